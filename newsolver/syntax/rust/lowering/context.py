"""What the names in a type mean at one place, and what may be left out there."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from newsolver.logic.rust_items.items import Slip
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.types.binders import unique_lifetime
from newsolver.logic.types.terms import ERROR, Term, gap, parameter
from newsolver.syntax.rust.lowering.names import Scope
from newsolver.syntax.rust.parsing import tree


@dataclass(slots=True, eq=False, repr=False)
class Context:
    scope: Scope
    #: Types, constants and lifetimes, by name.
    parameters: dict[str, Term] = field(default_factory=dict)
    #: Those that declare the parameters, the outermost first.
    generics: tuple[tree.Generics, ...] = ()
    self_type: Term | None = None
    #: The trait that `Self::Name` looks in first.
    self_trait: Term | None = None
    #: Gives the region for a lifetime that is left out.
    elide: Callable[[], Term | None] | None = None
    #: As in an impl's header, where a type's lifetimes must at least be written `'_`.
    wants_lifetimes: bool = False
    #: Collects the lifetimes of a function's inputs, for those of its output.
    used_regions: list[Term] | None = None
    #: In a body, the parameters that have stood for `_`.
    holes: list[str] | None = None
    #: Whether this is the definition of `self_type`, and no impl.
    defines_a_type: bool = False
    #: Gives the type for an `impl Trait`.
    impl_trait: "Callable[[tree.BoundedType, Context], Term] | None" = None

    def inside(self, generics: tree.Generics) -> "Context":
        """That of an item with these generics, which may stand in the current one."""
        own = {each.name: parameter(each.name) for each in generics.parameters}
        parameters, all_generics = self.parameters | own, (*self.generics, generics)
        return Context(self.scope, parameters, all_generics, self.self_type, self.self_trait)

    def in_block(self, scope: Scope) -> "Context":
        """That of a block of a body, whose items hide the parameters of the same name."""
        parameters = {
            name: each
            for name, each in self.parameters.items()
            if scope is self.scope
            or not scope.hides(name, "types" if self.has_type(name) else "values", self.scope)
        }
        return replace(self, scope=scope, parameters=parameters)

    def binding(self, names: Iterable[str]) -> tuple["Context", list[Term]]:
        """That under `for<names>`, and the regions that stand for those."""
        regions = {name: unique_lifetime() for name in names}
        if not regions:
            return self, []
        return replace(self, parameters=self.parameters | regions), list(regions.values())

    def inferring(self, holes: list[str]) -> "Context":
        """That of a body, where whatever is left out is inferred."""
        inner = replace(self, holes=holes, used_regions=None, impl_trait=None)
        inner.elide = lambda: inner.hole("'_")
        return inner

    def hole(self, prefix: str = "_") -> Term:
        assert self.holes is not None
        self.holes.append(f"{prefix}#{len(self.holes)}")
        return parameter(self.holes[-1])

    def has_type(self, name: str) -> bool:
        """Whether a type parameter has this name. A const parameter does not hide a type."""
        return name in self.parameters and not self.constant_named(name)

    def constant_named(self, name: str | None) -> tree.Parameter | None:
        if name not in self.parameters:
            return None
        return next((e for e in self.declarations() if e.name == name and e.const_type), None)

    def declarations(self) -> Iterator[tree.Parameter]:
        return (each for generics in self.generics for each in generics.parameters)

    def bounds_on(self, name: str) -> Iterator[tuple[tree.TraitBound, list[str]]]:
        """The trait bounds of a parameter, each with the binder of its clause."""
        for generics in self.generics:
            for _, bounds, binder in generics.clauses_on(name):
                yield from ((b, binder) for b in bounds if isinstance(b, tree.TraitBound))

    def gap(self, span: Span, problem: str, distinct: bool = False) -> Term:
        sources = self.scope.unit.sources
        return gap(sources.excerpt(span), problem, sources.place(span.start), distinct)

    def slip(self, span: Span, code: str | None, message: str, distinct: bool = False) -> Term:
        unit = self.scope.unit
        unit.slips.append(Slip(code, message, span))
        return ERROR if unit.goes_past_slips else self.gap(span, message, distinct)

    @contextmanager
    def trying(self) -> Iterator[None]:
        """For a reading that may not be the one that was meant: its slips are not reported."""
        unit = self.scope.unit
        count, unmodelled = len(unit.slips), len(unit.unmodelled)
        yield
        del unit.slips[count:], unit.unmodelled[unmodelled:]

    def unmodelled(self, span: Span, what: str) -> Term:
        excerpt = self.scope.unit.sources.excerpt(span)
        return self.gap(span, f"newsolver does not model {what}: `{excerpt}`")


def only_region(inputs: list[list[Term]]) -> Term | None:
    """The lifetime that an output's elided ones take, given those of each input."""
    having = [set(regions) for regions in inputs if regions]
    return having[0].pop() if len(having) == 1 and len(having[0]) == 1 else None
