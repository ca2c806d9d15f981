"""Rust's structs, enums, traits and impls as the items of a program."""

from collections.abc import Iterator
from dataclasses import replace

from tree_sitter import Node

from newsolver.logic.terms import (
    PARAMETERS,
    PROJECTIONS,
    Kind,
    Term,
    implemented,
    leaves,
    parameter,
    subterms,
)
from newsolver.logic.traits import (
    CLONE,
    COPY,
    SIZED,
    Adt,
    AssociatedType,
    AssociatedValue,
    Impl,
    Trait,
    self_type,
)
from newsolver.syntax.rust.attributes import Attributes
from newsolver.syntax.rust.cst import child, child_of_type, parts, with_attributes
from newsolver.syntax.rust.generics import Generics
from newsolver.syntax.rust.names import Item
from newsolver.syntax.rust.outline import Outline
from newsolver.syntax.rust.types import ASSOCIATED_TYPES, SELF, Types, generics_of

_DERIVABLE = {"Clone": CLONE, "Copy": COPY}


class Items:
    def __init__(self, outline: Outline, types: Types) -> None:
        self._outline = outline
        self._file = outline.file
        self._types = types
        self.adts = {item.name: self._adt(item) for item in outline.adts}
        self.traits = {item.name: self._trait(item) for item in outline.traits}
        self.impls = [impl for item in outline.impls if (impl := self._impl(item))]
        self.impls += (impl for item in outline.adts for impl in self._derived(item))

    def _adt(self, item: Item) -> Adt:
        generics = generics_of(item)
        fields = list(self._fields(item.node.child_by_field_name("body"), generics))
        if gap := self._outline.gaps.get(item):
            fields.append(gap)
        where = tuple(self._types.where_clauses(generics))
        return Adt(item.name, generics.names, where, tuple(fields), item.node.type == "struct_item")

    def _fields(self, body: Node | None, generics: Generics) -> Iterator[Term]:
        for node, attribute_nodes in with_attributes(body):
            if attribute_nodes:
                attributes = Attributes(self._file, attribute_nodes)
                if attributes.is_configured_out():
                    continue
                if gap := attributes.gap():
                    yield gap
            if node.type == "enum_variant":
                yield from self._fields(node.child_by_field_name("body"), generics)
            else:
                written = child(node, "type") if node.type == "field_declaration" else node
                yield self._types.type(written, generics)

    def _derived(self, item: Item) -> Iterator[Impl]:
        """`derive` bounds each type parameter, and each field type that projects from one."""
        if not item.attributes:
            return
        generics, adt = generics_of(item), self.adts[item.name]
        assert generics.self_type
        bounded = [parameter(each.name) for each in generics.own if not each.is_const]
        bounded += (
            each
            for field in adt.fields
            for each in subterms(field, PROJECTIONS)
            if each.kind is Kind.PROJECTION and each.args[0].kind is Kind.PARAMETER
        )
        gaps = [self._outline.gaps[item]] if item in self._outline.gaps else []
        attributes = Attributes(self._file, item.attributes)
        derives = attributes.derives()
        # A packed struct's fields cannot be borrowed, so cloning it copies them.
        copied = bounded if attributes.matching(r"repr\(.*packed.*") else []
        if gaps:
            derives = [(name, item.node) for name in _DERIVABLE]
        for name, node in derives:
            if trait := _DERIVABLE.get(name):
                where = dict.fromkeys(
                    (*gaps, *adt.where, *(implemented(trait, t) for t in bounded))
                )
                where |= dict.fromkeys(implemented(COPY, each) for each in copied)
                header = implemented(trait, generics.self_type)
                yield Impl(adt.parameters, header, tuple(where), place=self._file.place(node))

    def _trait(self, item: Item) -> Trait:
        generics, node = generics_of(item), item.node
        supertraits = parts(node.child_by_field_name("bounds"))
        where = (
            *self._types.predicates(SELF, supertraits, generics),
            *self._types.where_clauses(generics),
        )
        associated_types = tuple(
            self._associated_type(item, member, where)
            for member in parts(node.child_by_field_name("body"))
            if member.type in ASSOCIATED_TYPES
        )
        auto = self._file.is_auto(node)
        coinductive = auto or "rustc_coinductive" in Attributes(self._file, item.attributes)
        gap = self._outline.gaps.get(item)
        trait = Trait(item.name, generics.names, where, associated_types, auto, coinductive)
        return replace(trait, gap=gap.name) if gap else trait

    def _associated_type(self, trait: Item, node: Node, where: tuple[Term, ...]) -> AssociatedType:
        generics = Generics(trait.scope, node, generics_of(trait))
        name = self._file.name(child(node, "name"))
        arguments = tuple(map(parameter, generics.names))
        projection = Term(Kind.PROJECTION, (trait.name, name), arguments)
        written = parts(node.child_by_field_name("bounds"))
        bounds = [implemented(SIZED, projection)] * self._types.is_sized_by_default(written)
        bounds += self._types.predicates(projection, written, generics)
        # The trait's `where Self::Name: Bound` is a bound of the type too.
        bounds += (each for each in where if each.args and self_type(each) is projection)
        own_where = tuple(self._types.where_clauses(generics))
        return AssociatedType(name, generics.own_names, tuple(bounds), own_where)

    def _impl(self, item: Item) -> Impl | None:
        node, types, generics = item.node, self._types, generics_of(item)
        generics.self_type = types.type(child(node, "type"), generics)
        written_trait = node.child_by_field_name("trait")
        if written_trait is None:
            return None
        header = types.trait_ref(written_trait, generics.self_type, generics)
        if header.kind is Kind.OPAQUE:
            # No goal can ask for a trait that is not modelled.
            return None
        generics.self_trait = header
        for part in (written_trait, child(node, "type")):
            if "'static" in self._file.text(part):
                self._file.warn(part, "lifetimes are erased, so this impl applies to any")
        where = _projections_first(types.where_clauses(generics), header)
        if gap := self._outline.gaps.get(item):
            where.insert(0, gap)
        return Impl(
            generics.names,
            header,
            tuple(where),
            tuple(self._values(item, types.traits[header.name])),
            positive=child_of_type(node, "!") is None,
            place=self._file.place(node),
        )

    def _values(self, impl: Item, trait: Item) -> Iterator[AssociatedValue]:
        """A value for each of the trait's associated types; one that is not given is a gap."""
        given = {}
        for node, attributes in with_attributes(impl.node.child_by_field_name("body")):
            if node.type == "type_item":
                generics = Generics(impl.scope, node, generics_of(impl))
                value = self._types.type(child(node, "type"), generics)
                value = Attributes(self._file, attributes).gap() or value
                given[self._file.name(child(node, "name"))] = generics.own_names, value
        for node in parts(trait.node.child_by_field_name("body")):
            if node.type in ASSOCIATED_TYPES:
                name = trait.scope.file.name(child(node, "name"))
                declared = Generics(trait.scope, node).own_names
                if name in given and len(given[name][0]) == len(declared):
                    yield AssociatedValue(name, *given[name])
                else:
                    problem = f"this impl does not give the associated type `{name}` as declared"
                    if node.type == "type_item":
                        problem = f"newsolver does not model the default of the type `{name}`"
                    yield AssociatedValue(name, declared, self._file.gap(impl.node, problem, False))


def _projections_first(where: list[Term], header: Term) -> list[Term]:
    """rustc's order: each `Name = Type` swaps to the front once its inputs are determined."""
    determined, front = set(leaves(header, PARAMETERS)), 0
    while True:
        before = front
        for index in range(front, len(where)):
            if where[index].kind is not Kind.PROJECTS_TO:
                continue
            projection, value = where[index].args
            is_own = projection.name[0] == header.name and projection.args == header.args
            if not is_own and determined.issuperset(leaves(projection, PARAMETERS)):
                determined.update(leaves(value, PARAMETERS))
                where[front], where[index] = where[index], where[front]
                front += 1
        if front == before:
            return where
