"""Written types to terms. What is not modelled becomes a gap, not an error."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

from newsolver.errors import suggestion
from newsolver.limits import MAX_NESTING, past_limit
from newsolver.logic.binders import bound_over, unique_lifetime
from newsolver.logic.spans import Span
from newsolver.logic.terms import STATIC, Kind, Term, implemented, parameter, scalar, substitute
from newsolver.logic.traits import SCALARS, SELF, STD, bind
from newsolver.syntax.rust.lowering.constants import constant_value
from newsolver.syntax.rust.lowering.context import Context, only_region
from newsolver.syntax.rust.lowering.names import ADT_SORTS, Definition, Resolved
from newsolver.syntax.rust.parsing import tree
from newsolver.syntax.rust.parsing.tokens import Sort, Token

PRIMITIVES = {name: scalar(name) for name in (*SCALARS, "str")}
_NO_ARGUMENTS = tree.Arguments([], [], [])


def parameter_names(definition: Definition) -> tuple[str, ...]:
    own = tuple(each.name for each in definition.syntax.generics.parameters)
    return ("Self", *own) if definition.sort == "trait" else own


class TypeLowering(ABC):
    def __init__(self) -> None:
        self._contexts: dict[Definition, Context] = {}
        self._aliases: dict[Definition, Term] = {}
        self._nesting = 0

    @abstractmethod
    def object_type(
        self, written: tree.BoundedType, context: Context, region: Term | None
    ) -> Term: ...

    @abstractmethod
    def projection(self, path: tree.Path, context: Context) -> Term:
        """`<T as Trait>::Name`, or `T::Name` with the trait taken from the bounds on `T`."""

    def context_of(self, definition: Definition) -> Context:
        """That inside a type, a trait or an alias."""
        if definition not in self._contexts:
            context = Context(definition.scope).inside(definition.syntax.generics)
            arguments = tuple(context.parameters.values())
            if definition.sort == "trait":
                context.self_type = SELF
                context.self_trait = implemented(definition.name, SELF, *arguments)
            elif definition.sort in ADT_SORTS:
                context.self_type = Term(Kind.ADT, definition.name, arguments)
            self._contexts[definition] = context
        return self._contexts[definition]

    def type(self, written: tree.Type, context: Context, object_region: Term | None = None) -> Term:
        """`object_region` is the lifetime that the surroundings give a trait object."""
        if self._nesting >= MAX_NESTING:
            what = "the nesting of this type, with its aliases and defaults,"
            raise past_limit(
                what, MAX_NESTING, context.scope.unit.sources.place(written.span.start)
            )
        self._nesting += 1
        try:
            return self._type(written, context, object_region)
        finally:
            self._nesting -= 1

    def _type(self, written: tree.Type, context: Context, object_region: Term | None) -> Term:
        if isinstance(written, tree.Path):
            return self.path_type(written, context, object_region)
        if isinstance(written, tree.Compound):
            if written.name in ("&", "&mut"):
                region = self.region(written.lifetime, context, written.span)
                pointee = self.type(written.parts[0], context, region)
                return Term(Kind.POINTER, written.name, (pointee, region))
            parts = tuple([self.type(each, context) for each in written.parts])
            return Term(written.kind, written.name, parts)
        if isinstance(written, tree.FunctionType):
            context, regions = context.binding(written.binder)
            inputs, output_context = self.inputs(written.inputs, context, regions)
            output = self.type(written.output, output_context)
            return bound_over(regions, Term(Kind.FUNCTION, written.qualifiers, (*inputs, output)))
        if isinstance(written, tree.ConstantExpression):
            return constant_value(written, context)
        if isinstance(written, tree.UnknownType):
            return context.unmodelled(written.span, written.construct)
        if written.keyword != "impl":
            return self.object_type(written, context, object_region)
        if context.impl_trait:
            return context.impl_trait(written, context)
        return context.unmodelled(written.span, "`impl Trait` in this place")

    def inputs(
        self, written: Sequence[tree.Type], context: Context, regions: list[Term]
    ) -> tuple[list[Term], Context]:
        """The inputs of `fn(…)` or `Fn(…)`, and the context of its output.

        Each lifetime that they leave out is a new one, which is added to `regions`.
        """

        context = replace(context, wants_lifetimes=False)

        def elide() -> Term:
            regions.append(unique_lifetime())
            return regions[-1]

        used: list[list[Term]] = [[] for _ in written]
        inputs = [
            self.type(each, replace(context, elide=elide, used_regions=own, impl_trait=None))
            for each, own in zip(written, used, strict=True)
        ]
        return inputs, replace(context, elide=lambda: only_region(used), used_regions=None)

    def region(self, written: tree.Lifetime | None, context: Context, span: Span) -> Term:
        name = written.name if written else "'_"
        region = STATIC if name == "'static" else context.parameters.get(name)
        if region is None and (name == "'_" or context.holes is not None):
            region = context.elide() if context.elide else None
        if region is None:
            problem = "a lifetime is missing" if name == "'_" else f"`{name}` is not declared"
            return context.gap(written.span if written else span, problem)
        if context.used_regions is not None:
            context.used_regions.append(region)
        return region

    def path_type(
        self,
        path: tree.Path,
        context: Context,
        object_region: Term | None = None,
        infers_arguments: bool = False,
    ) -> Term:
        first, count = path.segments[0].name, len(path.segments)
        if path.base or first in context.parameters or first == "Self":
            if count > 1 or path.base:
                return self.projection(path, context)
            return (
                context.parameters.get(first)
                or context.self_type
                or self.unknown("type", path, context)
            )
        if first == "_" and context.holes is not None:
            return context.hole()
        found = self.resolve(path, context)
        sort = found.definition.sort if found else "unknown"
        if count == 1 and first in PRIMITIVES and sort in ("unknown", "mod"):
            return PRIMITIVES[first]
        if found is None or sort in ("unknown", "mod", "variant"):
            return self.unknown("type", path, context, found)
        if found.used < count:
            return context.gap(path.span, "this associated type needs `<Type as Trait>::`")
        if sort == "trait":
            bare = tree.BoundedType("", [tree.TraitBound(path, [])], path.span)
            return self.object_type(bare, context, object_region)
        if sort == "primitive":
            return PRIMITIVES[found.definition.name]
        return self.applied(found.definition, path.segments[-1], context, infers_arguments)

    def resolve(self, path: tree.Path, context: Context) -> Resolved | None:
        return context.scope.resolve([each.name for each in path.segments], "types", path.span)

    def applied(
        self, definition: Definition, segment: tree.Segment, context: Context, infers: bool
    ) -> Term:
        """A struct, an enum or an alias, with the arguments of `segment`."""
        arguments = self.arguments(definition, segment, context, infers=infers)
        if isinstance(arguments, Term):
            return arguments
        if definition.sort != "type":
            return Term(Kind.ADT, definition.name, tuple(arguments))
        if "lazy_type_alias" in definition.scope.unit.features:
            return Term(Kind.FREE_ALIAS, definition.name, tuple(arguments))
        return substitute(
            self.alias_value(definition), bind(parameter_names(definition), arguments)
        )

    def alias_value(self, definition: Definition) -> Term:
        if definition not in self._aliases:
            item, context = definition.syntax, self.context_of(definition)
            assert isinstance(item, tree.TypeAlias)
            value = self.type(item.value, context) if item.value else None
            self._aliases[definition] = value or context.unmodelled(item.span, "extern types")
        return self._aliases[definition]

    def unknown(
        self, what: str, path: tree.Path, context: Context, found: Resolved | None = None
    ) -> Term:
        names = [each.name for each in path.segments if each.name != "::"]
        name = "::".join(names)
        if found and isinstance(item := found.definition.written, tree.Unreadable):
            return context.gap(path.span, f"newsolver does not model {item.construct}: `{name}`")
        hint = (
            suggestion(name, context.scope.known_names("types"))
            if context.holes is not None
            else ""
        )
        problem = f"the {what} `{name}` is neither in this file nor in newsolver's library{hint}"
        # It is some other type than all that are known, unless it looks like an alias.
        distinct = names[-1][0].isupper() and not names[-1].endswith("Result")
        return context.gap(path.span, problem, distinct)

    def arguments(
        self,
        owner: Definition,
        segment: tree.Segment,
        context: Context,
        first: Sequence[Term] = (),
        infers: bool = False,
    ) -> list[Term] | Term:
        """`first`, those written, then the defaults; or a gap, if their number is wrong.

        With `infers`, as in an expression, leaving all of them out leaves each to inference.
        """
        declared, values = owner.syntax.generics.parameters, list(first)
        lifetimes, types, _, _ = segment.arguments or _NO_ARGUMENTS
        if not declared and not types and not lifetimes:
            return values
        wanted = [each for each in declared if not each.is_lifetime]
        infers = infers and not types
        required = 0 if infers else sum(each.default is None for each in wanted)
        if not required <= len(types) <= len(wanted):
            return context.gap(
                segment.span, wrong_count(owner.name, "type", len(wanted), len(types))
            )
        count = len(declared) - len(wanted)
        if len(lifetimes) != count and (lifetimes or context.wants_lifetimes):
            return context.gap(
                segment.span, wrong_count(owner.name, "lifetime", count, len(lifetimes))
            )
        names = [*["Self"] * len(first), *(each.name for each in declared)]
        remaining_lifetimes, remaining_types = iter(lifetimes), iter(types)
        for each in declared:
            if each.is_lifetime:
                values.append(self.region(next(remaining_lifetimes, None), context, segment.span))
            elif (written := next(remaining_types, None)) is None:
                assert infers or each.default
                default = (
                    self.type(each.default, self.context_of(owner))
                    if each.default and not infers
                    else None
                )
                known = bind(names[: len(values)], values)
                values.append(substitute(default, known) if default else context.hole())
            elif each.const_type:
                values.append(self.constant(written, context))
            else:
                outlived = _lifetime_bound(each.name, owner.syntax.generics)
                region = values[names.index(outlived)] if outlived in names[: len(values)] else None
                values.append(self.type(written, context, region))
        return values

    def constant(self, written: tree.Type, context: Context) -> Term:
        """A const argument. A lone name looks like a type to the parser."""
        if isinstance(written, tree.Path) and (name := written.lone_name):
            written = tree.ConstantExpression([Token(name, Sort.WORD, *written.span)], written.span)
        return self.type(written, context)


def wrong_count(name: str, sort: str, wanted: int, given: int) -> str:
    arguments = "argument" if wanted == 1 else "arguments"
    return f"`{name.removeprefix(STD)}` takes {wanted} {sort} {arguments}, not {given}"


def _lifetime_bound(name: str, generics: tree.Generics) -> str | None:
    """The `'a` of `T: 'a`."""
    for subject, bounds, _ in generics.clauses:
        if isinstance(subject, tree.Path) and subject.lone_name == name:
            for bound in bounds:
                if isinstance(bound, tree.Lifetime):
                    return bound.name
    return None


def anonymous_lifetime(names: list[str], taken: int = 0) -> Term:
    """A new lifetime parameter for one that an item leaves out. It is added to `names`."""
    names.append(f"'_{taken + len(names)}")
    return parameter(names[-1])
