"""Written types to terms. What is not modelled becomes a gap, not an error."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

from newsolver.errors import suggestion
from newsolver.limits import MAX_NESTING, past_limit
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import SCALARS, SELF, STD, USIZE, bind
from newsolver.logic.types.binders import bound_over, unique_lifetime
from newsolver.logic.types.terms import (
    ERROR,
    ERRORS,
    GAPS,
    STATIC,
    Kind,
    Term,
    implemented,
    parameter,
    scalar,
    substitute,
)
from newsolver.syntax.rust.lowering.context import Context, only_region
from newsolver.syntax.rust.lowering.names import ADT_SORTS, Definition, Resolved
from newsolver.syntax.rust.parsing import tree

PRIMITIVES = {name: scalar(name) for name in (*SCALARS, "str")}
_WITH_ALLOCATORS = {
    STD + name
    for name in (
        "Box",
        "Vec",
        "VecDeque",
        "Rc",
        "Arc",
        "Weak",
        "sync::Weak",
        "BTreeMap",
        "BTreeSet",
        "BinaryHeap",
        "LinkedList",
        "HashMap",
        "HashSet",
    )
}
_NO_ARGUMENTS = tree.Arguments([], [], [])


def parameter_names(definition: Definition) -> tuple[str, ...]:
    own = tuple(each.name for each in definition.syntax.generics.parameters)
    return ("Self", *own) if definition.sort == "trait" else own


class TypeLowering(ABC):
    def __init__(self) -> None:
        self._contexts: dict[Definition, Context] = {}
        self._aliases: dict[Definition, Term] = {}
        self._nesting = 0
        #: The aliases and defaults that are being read, one inside the other.
        self._open: list[int] = []

    @abstractmethod
    def constant(self, written: tree.Type, of: Term, context: Context) -> Term:
        """An array's length or a const argument, which must have the type `of`."""

    @abstractmethod
    def object_type(
        self, written: tree.BoundedType, context: Context, region: Term | None
    ) -> Term: ...

    @abstractmethod
    def projection(self, path: tree.Path, context: Context, infers: bool = False) -> Term:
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
                context.defines_a_type = True
            self._contexts[definition] = context
        return self._contexts[definition]

    def type(self, written: tree.Type, context: Context, object_region: Term | None = None) -> Term:
        """`object_region` is the lifetime that the surroundings give a trait object."""
        name = written.lone_name if type(written) is tree.Path else None
        known = context.scope.plain_types.get(name) if name else None
        if known and name not in context.parameters:
            return known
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
            if written.kind is Kind.ARRAY:
                element, length = written.parts
                parts = self.type(element, context), self.constant(length, USIZE, context)
                return Term(Kind.ARRAY, None, parts)
            inner = [self.type(each, context) for each in written.parts]
            return Term(written.kind, written.name, tuple(inner))
        if isinstance(written, tree.FunctionType):
            context, regions = context.binding(written.binder)
            inputs, output_context = self.inputs(written.inputs, context, regions)
            output = self.type(written.output, output_context)
            return bound_over(regions, Term(Kind.FUNCTION, written.qualifiers, (*inputs, output)))
        if isinstance(written, tree.ConstantExpression):
            return context.slip(written.span, "E0747", "a constant stands where a type is expected")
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

        context = replace(context, wants_lifetimes=False, impl_trait=None)

        def elide() -> Term:
            regions.append(unique_lifetime())
            return regions[-1]

        used: list[list[Term]] = [[] for _ in written]
        inputs = [
            self.type(each, replace(context, elide=elide, used_regions=own))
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
        takes_none = context.has_type(first) or first in PRIMITIVES or first == "Self"
        given = path.segments[0].arguments
        if takes_none and not path.base and given and any(given[:3]):
            return context.slip(path.span, "E0109", f"`{first}` takes no generic arguments")
        if path.base or context.has_type(first) or first == "Self":
            if count > 1 or path.base:
                return self.projection(path, context, infers_arguments)
            own = context.parameters.get(first) or context.self_type
            return own or self.unknown("type", path, context)
        if first == "_" and context.holes is not None:
            return context.hole()
        found = self.resolve(path, context)
        sort = found.definition.sort if found else "unknown"
        if count == 1 and first in PRIMITIVES and sort in ("unknown", "mod"):
            return context.scope.plain_types.setdefault(first, PRIMITIVES[first])
        if found is None or sort in ("unknown", "mod", "variant"):
            return self.unknown("type", path, context, found)
        if found.used < count:
            return context.gap(path.span, "this associated type needs `<Type as Trait>::`")
        if sort == "trait":
            bare = tree.BoundedType("", [tree.TraitBound(path, [])], path.span)
            return self.object_type(bare, context, object_region)
        if sort == "primitive":
            return PRIMITIVES[found.definition.name]
        of = self.applied(found.definition, path.segments[-1], context, infers_arguments)
        is_plain = path.lone_name and not found.definition.syntax.generics.parameters
        if is_plain and not of.flags & (GAPS | ERRORS) and context.scope.may_supply(first):
            context.scope.plain_types[first] = of
        return of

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
            value = item.value and self._without_a_cycle(item.value, context, "type alias")
            self._aliases[definition] = value or context.unmodelled(item.span, "extern types")
        return self._aliases[definition]

    def _without_a_cycle(self, written: tree.Type, context: Context, what: str) -> Term:
        if id(written) in self._open:
            return context.slip(
                written.span, "E0391", f"this {what} stands for a type that holds itself"
            )
        self._open.append(id(written))
        try:
            return self.type(written, context)
        finally:
            self._open.pop()

    def unknown(
        self,
        what: str,
        path: tree.Path,
        context: Context,
        found: Resolved | None = None,
        code: str | None = None,
    ) -> Term:
        names = [each.name for each in path.segments if each.name != "::"]
        name = "::".join(names)
        if found and isinstance(item := found.definition.written, tree.Unreadable):
            return context.gap(path.span, f"newsolver does not model {item.construct}: `{name}`")
        is_missing = not found and self._is_missing(path, context)
        known = context.scope.known_names("values" if what == "name" and not names[1:] else "types")
        hint = suggestion(names[0], known) if is_missing else ""
        if names[0] in context.scope.unit.unimported.types:
            hint = "; the standard library has one, which needs a `use`"
        problem = f"the {what} `{name}` is neither in this file nor in newsolver's library"
        # It is some other type than all that are known, unless it looks like an alias.
        distinct = names[-1][0].isupper() and not names[-1].endswith("Result")
        if is_missing:
            code = "E0433" if names[1:] else code or ("E0405" if what == "trait" else "E0425")
            # The prelude has derive macros of these names.
            code = "E0404" if code == "E0405" and name in ("Debug", "Hash") else code
            problem = f"cannot find the {what} `{names[0]}` in this scope{hint}"
            return context.slip(path.segments[0].span, code, problem, distinct)
        return context.gap(path.span, problem, distinct)

    def _is_missing(self, path: tree.Path, context: Context) -> bool:
        """A longer path that starts in lower case may lead into another crate."""
        first, unit = path.segments[0].name, context.scope.unit
        is_supplied = first in unit.unimported.types or first in unit.unimported.values
        is_elsewhere = first in context.parameters or (is_supplied and not unit.needs_imports)
        may_be_a_crate = path.segments[1:] and not first[0].isupper()
        if path.base or is_elsewhere or first in PRIMITIVES or may_be_a_crate:
            return False
        return not context.scope.may_supply(first)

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
            problem = wrong_count(owner.name, "type", len(wanted), len(types))
            # The library's types lack their allocators.
            if len(types) > len(wanted) and owner.name in _WITH_ALLOCATORS:
                return context.gap(segment.span, problem)
            if (wrong := context.slip(segment.span, "E0107", problem)) is not ERROR:
                return wrong
        count = len(declared) - len(wanted)
        if len(lifetimes) != count and (lifetimes or context.wants_lifetimes):
            problem = wrong_count(owner.name, "lifetime", count, len(lifetimes))
            code = "E0107" if lifetimes else "E0726"
            if (wrong := context.slip(segment.span, code, problem)) is not ERROR:
                return wrong
            lifetimes = [*lifetimes, *[tree.Lifetime("'static", segment.span)] * count]
        names = [*["Self"] * len(first), *(each.name for each in declared)]
        remaining_lifetimes, remaining_types = iter(lifetimes), iter(types)
        for each in declared:
            if each.is_lifetime:
                values.append(self.region(next(remaining_lifetimes, None), context, segment.span))
            elif (written := next(remaining_types, None)) is None:
                known = bind(names[: len(values)], values)
                values.append(
                    context.hole() if infers else substitute(self._default(each, owner), known)
                )
            elif each.const_type:
                of = self.type(each.const_type, Context(owner.scope))
                values.append(self.constant(written, of, context))
            else:
                outlived = _lifetime_bound(each.name, owner.syntax.generics)
                region = values[names.index(outlived)] if outlived in names[: len(values)] else None
                values.append(self.type(written, context, region))
        return values

    def _default(self, declared: tree.Parameter, owner: Definition) -> Term:
        if not declared.default:
            return ERROR
        context = self.context_of(owner)
        if declared.const_type:
            return self.constant(declared.default, self.type(declared.const_type, context), context)
        return self._without_a_cycle(declared.default, context, "default")


def wrong_count(name: str, sort: str, wanted: int, given: int) -> str:
    arguments = "argument" if wanted == 1 else "arguments"
    return f"`{name.removeprefix(STD)}` takes {wanted} {sort} {arguments}, not {given}"


def _lifetime_bound(name: str, generics: tree.Generics) -> str | None:
    """The `'a` of `T: 'a`."""
    bounds = (bound for clause in generics.clauses_on(name) for bound in clause.bounds)
    return next((each.name for each in bounds if isinstance(each, tree.Lifetime)), None)


def anonymous_lifetime(names: list[str], taken: int = 0) -> Term:
    """A new lifetime parameter for one that an item leaves out. It is added to `names`."""
    names.append(f"'_{taken + len(names)}")
    return parameter(names[-1])
