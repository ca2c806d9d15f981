"""Impls, written and derived."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from newsolver.logic.rust_items.items import (
    AdtItem,
    FunctionItem,
    Generics,
    ImplItem,
    TypeItem,
    Unmodelled,
    Written,
)
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import (
    COPY,
    STD,
    Adt,
    AssociatedType,
    AssociatedValue,
    Impl,
    bind,
    is_local,
)
from newsolver.logic.rust_rules.implied_bounds import projects_from
from newsolver.logic.types.binders import body_of, has_loose_regions
from newsolver.logic.types.terms import (
    ALIASES,
    PARAMETERS,
    STATIC,
    Kind,
    Term,
    implemented,
    leaves,
    parameter,
    substitute,
    subterms,
)
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.functions import Owner
from newsolver.syntax.rust.lowering.items import ItemLowering, LazyMembers, LoweredTrait
from newsolver.syntax.rust.lowering.names import Definition
from newsolver.syntax.rust.lowering.types import anonymous_lifetime
from newsolver.syntax.rust.parsing import tree
from newsolver.syntax.rust.parsing.tokens import split_at_commas

DERIVABLE = ("Clone", "Copy", "Debug", "Default", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash")


class ImplLowering(ItemLowering):
    def lowered_trait(self, name: str) -> LoweredTrait:
        return self.trait(self.trait_definitions[name])

    def impl(self, definition: Definition) -> ImplItem | Term:
        """A gap if its trait is not known."""
        written = definition.syntax
        assert isinstance(written, tree.Impl)
        context = Context(definition.scope).inside(written.generics)
        names = [each.name for each in written.generics.parameters]
        in_header = replace(context, elide=lambda: anonymous_lifetime(names), wants_lifetimes=True)
        of = context.self_type = in_header.self_type = self.type(written.self_type, in_header)
        header = context.self_trait = written.trait and self.trait_ref(written.trait, of, in_header)
        if header and header.kind in (Kind.GAP, Kind.ERROR):
            return header
        where = self.where_clauses(written.generics, context)
        generics = Generics(tuple(names), tuple(_projections_first(where, header or of)))
        self.constants_in(written.generics, context, generics)
        owner_name = of.name if isinstance(of.name, str) else "impl"
        if not (of.kind is Kind.ADT and is_local(of.name)):
            # Both the library and a crate may have a function that reads as `u8::pow`.
            plain = owner_name.removeprefix(STD)
            owner_name = f"<{plain}>" if context.scope.unit.is_users else STD + plain
        members = self.members(owner_name, written.members, Owner(context, generics))
        item = ImplItem(
            definition.name, written.span, generics, Written(of, written.self_type.span), members
        )
        item.unsafe, item.from_macro = written.unsafe, written.from_macro
        if header and written.trait:
            item.trait_span = written.trait.span
            item.impl = Impl(
                generics.names,
                header,
                generics.where,
                () if written.negative else tuple(self._values(header, written, members, context)),
                positive=not written.negative,
                place=context.scope.unit.sources.place(written.span.start),
                reserved=bool(written.attribute("rustc_reservation_impl")),
            )
        return item

    def _values(
        self, header: Term, written: tree.Impl, members: LazyMembers, context: Context
    ) -> Iterator[AssociatedValue]:
        """One for each of the trait's associated types. One that is missing is a gap."""
        trait, trait_item, defaults = self.lowered_trait(header.name)
        for declared in trait.associated_types:
            name, is_returned, _ = declared.name.partition("::")
            sort = tree.Function if is_returned else tree.TypeAlias
            named = (each for each in written.members if each.name == name)
            given = next((e for e in named if isinstance(e, sort | tree.Unreadable)), None)
            member = members.lowered(given) if given and isinstance(given, sort) else None
            own = tuple(each + "#" for each in declared.parameters)
            values = bind(
                (*trait.parameters, *declared.parameters), (*header.args, *map(parameter, own))
            )
            value = None
            if isinstance(member, TypeItem) and member.value:
                if _sorts(member.generics.own_names) == _sorts(own):
                    own, value = member.generics.own_names, member.value.term
            elif isinstance(member, FunctionItem) and isinstance(
                method := trait_item.members.value(name), FunctionItem
            ):
                value = _returned_type(declared, trait.associated_types, method, member, values)
            elif given is None and declared.name in defaults:
                value = substitute(defaults[declared.name], values)
            elif given is None and declared.name in trait.sized_only:
                continue
            problem = f"this impl does not give the associated type `{declared.name}` as declared"
            yield AssociatedValue(declared.name, own, value or context.gap(written.span, problem))

    def derived(
        self, definition: Definition, adt: Adt, item: AdtItem, only: str | None = None
    ) -> Iterator[ImplItem]:
        """`derive` bounds each type parameter, and each field type that projects from one."""
        written, unit = definition.syntax, definition.scope.unit
        assert isinstance(written, tree.Adt)
        of = Term(Kind.ADT, adt.name, tuple(map(parameter, adt.parameters)))
        types = (e for e in written.generics.parameters if not (e.is_lifetime or e.const_type))
        bounded = [parameter(each.name) for each in types]
        bounded += (
            each
            for field in adt.fields
            for each in subterms(field, ALIASES)
            if each.kind is Kind.PROJECTION and each.args[0].kind is Kind.PARAMETER
            if not has_loose_regions(each)
        )
        for name, span in derives(written):
            if name not in DERIVABLE:
                unit.unmodelled.append(Unmodelled(f"`derive({name})`", span))
                continue
            if only not in (None, trait := STD + name):
                continue
            count = 1 + name.startswith("Partial")
            picks_a_variant = name == "Default" and written.keyword == "enum"
            bounds = [] if picks_a_variant else [implemented(trait, *[e] * count) for e in bounded]
            # A packed struct's fields cannot be borrowed, so what is derived copies them.
            if (item.is_packed or adt.is_union) and name != "Default":
                bounds += (implemented(COPY, each) for each in bounded)
            own = (Written(each, span) for each in dict.fromkeys(bounds) if each not in adt.where)
            generics = Generics(adt.parameters, (*item.generics.own_where, *own))
            generics.constants = item.generics.constants
            header, place = implemented(trait, *[of] * count), unit.sources.place(span.start)
            impl = Impl(adt.parameters, header, generics.where, place=place)
            members = self.members(adt.name, [], Owner(Context(definition.scope)))
            derived = ImplItem("impl", span, generics, Written(of, item.span), members, impl, span)
            fields = () if picks_a_variant or adt.is_union else chain.from_iterable(item.fields)
            derived.derived_from, derived.from_macro = tuple(fields), True
            yield derived


def derives(item: tree.Item) -> Iterator[tuple[str, Span]]:
    for attribute in item.attributes:
        if attribute.name == "derive":
            paths = filter(None, split_at_commas(attribute.arguments))
            yield from ((path[-1].text, path[0].span.to(path[-1].span)) for path in paths)


def _sorts(names: tuple[str, ...]) -> list[bool]:
    return [name[0] == "'" for name in names]


def _returned_type(
    declared: AssociatedType,
    siblings: tuple[AssociatedType, ...],
    method: FunctionItem,
    given: FunctionItem,
    values: dict[Term, Term],
) -> Term | None:
    """What an impl's method returns where the trait's says `impl Trait`."""
    parts: dict[Term, Term] = {}
    signatures = ((*each.inputs, each.output) for each in (method, given))
    for wanted, actual in zip(*signatures, strict=False):
        _pair_up(wanted.term, actual.term, parts)
    # An `impl Trait` inside the bounds of another is an associated type of that one.
    for sibling in reversed(siblings):
        for bound in map(body_of, sibling.bounds):
            if bound.kind is Kind.PROJECTS_TO and (outer := parts.get(bound.args[0].args[0])):
                projection = substitute(bound.args[0], values)
                parts.setdefault(bound.args[1], projection.with_args((outer, *projection.args[1:])))
    projections = (each for each in parts if each.kind is Kind.PROJECTION)
    value = next((parts[each] for each in projections if each.name[1] == declared.name), None)
    own_types = [
        [parameter(n) for n in f.generics.own_names if n[0] != "'"] for f in (given, method)
    ]
    if value is None or len(own_types[0]) != len(own_types[1]):
        return None
    own = {parameter(name) for name in (*given.generics.own_names, *given.late)}
    renaming = dict.fromkeys(own, STATIC)
    renaming |= {v: values[k] for k, v in parts.items() if v in own and k.is_region and k in values}
    renaming |= {ours: values[theirs] for ours, theirs in zip(*own_types, strict=True)}
    return substitute(value, renaming)


def _pair_up(wanted: Term, actual: Term, parts: dict[Term, Term]) -> None:
    if wanted.kind is Kind.PROJECTION or wanted.is_region:
        parts.setdefault(wanted, actual)
    elif wanted.constructor == actual.constructor and wanted.flags & PARAMETERS:
        for pair in zip(wanted.args, actual.args, strict=True):
            _pair_up(*pair, parts)


def _projections_first(where: list[Written], header: Term) -> list[Written]:
    """rustc's order: each `Name = Type` swaps to the front once its inputs are determined."""
    determined, front = set(leaves(header, PARAMETERS)), 0
    while True:
        before = front
        for index in range(front, len(where)):
            predicate = body_of(where[index].term)
            if predicate.kind is not Kind.PROJECTS_TO or projects_from(predicate, header):
                continue
            projection, value = predicate.args
            if determined.issuperset(leaves(projection, PARAMETERS)):
                determined.update(leaves(value, PARAMETERS))
                where[front], where[index] = where[index], where[front]
                front += 1
        if front == before:
            return where
