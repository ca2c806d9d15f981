"""Structs, enums, traits and lazy aliases."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from newsolver.logic.rust_items.items import (
    AdtItem,
    ConstantItem,
    FunctionItem,
    Generics,
    Member,
    TraitItem,
    TypeItem,
    Written,
)
from newsolver.logic.rust_items.traits import (
    INTEGERS,
    Adt,
    Alias,
    AssociatedType,
    Trait,
    Variant,
    bind,
    self_type,
)
from newsolver.logic.types.binders import under_binder
from newsolver.logic.types.terms import Kind, Term, parameter, scalar, substitute
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.functions import FunctionLowering, Owner
from newsolver.syntax.rust.lowering.names import Definition
from newsolver.syntax.rust.lowering.types import parameter_names
from newsolver.syntax.rust.parsing import tree


class LazyMembers:
    """Those of a trait or an impl. Most of the library's are never looked at."""

    def __init__(self, written: list[tree.Item], lower: Callable[[tree.Item], Member]) -> None:
        readable = (tree.Function, tree.Constant, tree.TypeAlias)
        self._written = [each for each in written if isinstance(each, readable)]
        self._values = {e.name: e for e in self._written if not isinstance(e, tree.TypeAlias)}
        self._lower = lower
        self._lowered: dict[tree.Item, Member] = {}
        self.is_complete = len(self._written) == len(written)

    def lowered(self, written: tree.Item) -> Member:
        if written not in self._lowered:
            self._lowered[written] = self._lower(written)
        return self._lowered[written]

    def names(self) -> Sequence[str]:
        return list(self._values)

    def value(self, name: str) -> FunctionItem | ConstantItem | None:
        member = self.lowered(self._values[name]) if name in self._values else None
        assert not isinstance(member, TypeItem)
        return member

    def all(self) -> Sequence[tuple[str, Member]]:
        return [(each.name, self.lowered(each)) for each in self._written]


class LoweredTrait(NamedTuple):
    trait: Trait
    item: TraitItem
    #: The associated types that have a default, with it.
    defaults: dict[str, Term]


class ItemLowering(FunctionLowering):
    def __init__(self) -> None:
        super().__init__()
        self._traits: dict[Definition, LoweredTrait] = {}

    def generics_of(
        self, written: tree.Generics, context: Context, parent: Generics | None = None
    ) -> Generics:
        if not written.parameters and not written.clauses:
            return Generics(parent=parent)
        defaults = tuple(
            (each.name, Written(self.type(each.default, context), each.default.span))
            for each in written.parameters
            if each.default and not each.const_type
        )
        names = tuple(each.name for each in written.parameters)
        for each in written.parameters:
            if each.default and each.const_type:
                self.constant(each.default, self.type(each.const_type, context), context)
        generics = Generics(
            names, tuple(self.where_clauses(written, context)), parent, (), defaults
        )
        self.constants_in(written, context, generics)
        return generics

    def adt(self, definition: Definition) -> tuple[Adt, AdtItem]:
        written, context = definition.syntax, self.context_of(definition)
        assert isinstance(written, tree.Adt)
        generics = self.generics_of(written.generics, context)
        fields = tuple(
            tuple([Written(self.type(of, context), of.span) for _, of in variant.fields])
            for variant in written.variants
        )
        around, is_enum = definition.scope.module, written.keyword == "enum"
        for variant in written.variants:
            if variant.discriminant:
                self.anonymous_constant(
                    variant.discriminant, _tag_type(written), context, variant.name
                )
        variants = tuple(
            Variant(
                variant.name,
                tuple([name for name, _ in variant.fields]),
                tuple([e.term for e in own]),
                variant.bracket,
                () if is_enum else tuple((name, around(n).prefix) for name, n in variant.private),
                variant.discriminant is not None,
            )
            for variant, own in zip(written.variants, fields, strict=True)
        )
        adt = Adt(
            definition.name,
            generics.names,
            generics.where,
            tuple([each for variant in variants for each in variant.fields]),
            written.keyword == "struct",
            variants,
            bool(written.attributes and written.attribute("fundamental")),
            written.keyword == "union",
        )
        is_packed = "packed" in _representation(written)
        return adt, AdtItem(adt.name, written.span, generics, written.keyword, fields, is_packed)

    def lazy_alias(self, definition: Definition) -> TypeItem:
        written, context = definition.syntax, self.context_of(definition)
        assert isinstance(written, tree.TypeAlias)
        generics, value = self.generics_of(written.generics, context), self.alias_value(definition)
        alias = Alias(definition.name, generics.names, generics.where, value=value)
        context.scope.unit.aliases[definition.name] = alias
        span = (written.value or written).span
        return TypeItem(definition.name, written.span, generics, (), Written(value, span))

    def members(self, name: str, written: list[tree.Item], owner: Owner) -> LazyMembers:
        def lower(member: tree.Item) -> Member:
            if isinstance(member, tree.TypeAlias):
                return self._associated_type(member, owner)
            unique = owner.context.scope.unit.unique(f"{name}::{member.name}")
            assert isinstance(member, tree.Function | tree.Constant)
            return self.value_item(unique, member, owner)

        return LazyMembers(written, lower)

    def _associated_type(self, written: tree.TypeAlias, owner: Owner) -> TypeItem:
        context = owner.context.inside(written.generics)
        generics = self.generics_of(written.generics, context, owner.generics)
        item = TypeItem(written.name, written.span, generics)
        if written.value:
            item.value = Written(self.type(written.value, context), written.value.span)
        if owner.trait:
            arguments = tuple(map(parameter, generics.names))
            projection = Term(Kind.PROJECTION, (owner.trait, written.name), arguments)
            item.bounds = tuple(self.own_bounds(projection, written.bounds, context, written.span))
        return item

    def trait(self, definition: Definition) -> LoweredTrait:
        if definition in self._traits:
            return self._traits[definition]
        written, context = definition.syntax, self.context_of(definition)
        assert isinstance(written, tree.Trait) and context.self_trait
        self.trait_definitions[definition.name] = definition
        generics = self.generics_of(written.generics, context)
        generics.own_names = parameter_names(definition)
        # Supertraits go before the `Sized` bounds of the parameters.
        ordered = sorted(generics.own_where, key=lambda each: not _is_supertrait(each, written))
        generics.own_where = tuple(ordered)
        where, generics.given = generics.where, (context.self_trait,)
        owner = Owner(context, generics, definition.name)
        members = self.members(definition.name, written.members, owner)
        sized_only: set[str] = set()
        for each in written.members:
            count = len(owner.associated_types)
            if isinstance(each, tree.TypeAlias):
                self._declare_type(definition.name, members.lowered(each), where, owner)
            elif isinstance(each, tree.Function) and (each.is_async or each.returns_impl):
                members.lowered(each)
            if owner.associated_types[count:] and self.needs_sized_self(each, context):
                sized_only.update(declared.name for declared in owner.associated_types[count:])
        trait = Trait(
            definition.name,
            generics.names,
            where,
            tuple(owner.associated_types),
            written.auto,
            coinductive=written.auto or bool(written.attribute("rustc_coinductive")),
            marker=bool(written.attribute("marker")),
            fundamental=bool(written.attribute("fundamental")),
            sized_only=frozenset(sized_only),
            not_implied=frozenset(where).difference(self.outline_of(definition.name).where),
        )
        item = TraitItem(definition.name, written.span, generics, members, written.unsafe)
        self._traits[definition] = LoweredTrait(trait, item, owner.defaults)
        return self._traits[definition]

    def _declare_type(
        self, trait: str, item: Member, where: tuple[Term, ...], owner: Owner
    ) -> None:
        assert isinstance(item, TypeItem)
        names = item.generics.names
        projection = Term(Kind.PROJECTION, (trait, item.name), tuple(map(parameter, names)))
        inherited = (_as_bound_of(projection, len(item.generics.own_names), each) for each in where)
        bounds = (*(each.term for each in item.bounds), *filter(None, inherited))
        own_where = tuple(each.term for each in item.generics.own_where)
        owner.associated_types.append(
            AssociatedType(item.name, item.generics.own_names, bounds, own_where)
        )
        if item.value:
            owner.defaults[item.name] = item.value.term


def _is_supertrait(clause: Written, trait: tree.Trait) -> bool:
    is_about_self = clause.term.args and self_type(clause.term).name == "Self"
    return bool(is_about_self) and clause.span.start >= trait.span.end


def _representation(adt: tree.Adt) -> list[str]:
    return [t.text for each in adt.attributes if each.name == "repr" for t in each.arguments]


def _tag_type(enum: tree.Adt) -> Term:
    return scalar(next((each for each in _representation(enum) if each in INTEGERS), "isize"))


def _as_bound_of(projection: Term, own_count: int, clause: Term) -> Term | None:
    """A trait's `where Self::Name: Bound` is a bound of the type too, if it holds for all of it."""
    subject = self_type(clause) if clause.args else clause
    while subject.kind is Kind.PROJECTION and subject.args[0].kind is Kind.PROJECTION:
        subject = subject.args[0]
    split = len(projection.args) - own_count
    outer, own = subject.args[:split], subject.args[split:]
    if subject.constructor != projection.constructor or outer != projection.args[:split]:
        return None
    if len(set(own)) < len(own) or any(each.kind is not Kind.BOUND_REGION for each in own):
        return None

    def for_own_lifetimes(body: Term) -> Term:
        opened = self_type(body)
        while opened.name != projection.name:
            opened = opened.args[0]
        names = [each.name for each in opened.args[split:]]
        return substitute(body, bind(names, projection.args[split:]))

    return under_binder(clause, for_own_lifetimes)
