"""All items of a crate, lowered in the order in which they need each other."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from newsolver.logic.implied_bounds import inferred_outlives
from newsolver.logic.items import (
    AdtItem,
    ConstantItem,
    FunctionItem,
    ImplItem,
    Item,
    TraitItem,
    Unmodelled,
)
from newsolver.logic.terms import Gap, Term
from newsolver.logic.traits import Adt, Trait
from newsolver.syntax.rust.library import Library
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.functions import Owner
from newsolver.syntax.rust.lowering.impls import derives
from newsolver.syntax.rust.lowering.items import LoweredTrait
from newsolver.syntax.rust.lowering.mentions import Lowering
from newsolver.syntax.rust.lowering.names import ADT_SORTS, Definition, Unit
from newsolver.syntax.rust.lowering.outline import Outline
from newsolver.syntax.rust.parsing import tree

T = TypeVar("T")


class WithLibrary(Mapping[str, T]):
    """A crate's own items. The library's can be looked up too, but are not listed."""

    def __init__(self, library: Callable[[str], T]) -> None:
        self.own: dict[str, T] = {}
        self._library = library

    def __getitem__(self, name: str) -> T:
        return self.own.get(name) or self._library(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self.own)

    def __len__(self) -> int:
        return len(self.own)


class CrateLowering(Lowering):
    def __init__(self, outline: Outline, unit: Unit, library: Library) -> None:
        super().__init__()
        self._unit, self._library = unit, library
        self.adts: WithLibrary[Adt] = WithLibrary(library.adt)
        self.traits: WithLibrary[Trait] = WithLibrary(library.trait)
        self.values: dict[str, FunctionItem | ConstantItem] = {}
        self.trait_definitions |= {e.name: e for e in outline.definitions if e.sort == "trait"}
        self.items = [item for each in outline.definitions for item in self._lower(each)]
        for item in self.items:
            if isinstance(item, TraitItem | ImplItem):
                item.members.all()
        for owner, body, context in self.bodies:
            self.resolve_body(body, context, outline.block_scopes)
            owner.body = body.body
        self._infer_outlives()
        self._note_unreadable(outline)

    def lowered_trait(self, name: str) -> LoweredTrait:
        is_own = self.trait_definitions[name].scope.unit is self._unit
        return super().lowered_trait(name) if is_own else self._library.lowered_trait(name)

    def _lower(self, definition: Definition) -> Iterator[Item]:
        written = definition.syntax
        if definition.sort in ADT_SORTS:
            adt, item = self.adt(definition)
            self.adts.own[adt.name] = adt
            yield item
            yield from self.derived(definition, adt, item) if written.attributes else ()
        elif isinstance(written, tree.Trait):
            self.traits.own[definition.name], trait_item, _ = self.trait(definition)
            yield trait_item
        elif isinstance(written, tree.Impl):
            impl = self.impl(definition)
            if isinstance(impl, Term):
                self._unit.unmodelled.append(Unmodelled(impl.name.problem, written.span))
            else:
                yield impl
        elif isinstance(written, tree.Function | tree.Constant):
            owner = Owner(Context(definition.scope))
            value = self.values[definition.name] = (
                self.function_item(definition.name, written, owner)
                if isinstance(written, tree.Function)
                else self.constant_item(definition.name, written, owner)
            )
            yield value
        elif "lazy_type_alias" in self._unit.features:
            yield self.lazy_alias(definition)

    def _infer_outlives(self) -> None:
        """A struct need not write `T: 'a` for its field `&'a T`."""
        inferred = inferred_outlives(self.adts.own, self.adts, self.traits)
        for item in self.items:
            if isinstance(item, AdtItem) and (given := inferred.get(item.name)):
                item.generics.given = given
                self.adts.own[item.name] = replace(
                    self.adts.own[item.name], where=item.generics.where
                )

    def _note_unreadable(self, outline: Outline) -> None:
        """List what was passed over. A trait that it may implement has unknown impls."""
        unit = self._unit
        unit.unmodelled += (Unmodelled(each.construct, each.span) for each in outline.unreadable)
        doubts = [
            (word, each.construct, each.span)
            for each in outline.unreadable
            for word in each.may_implement
        ]
        for definition in outline.definitions:
            doubts += (
                (name, f"`derive({name})`", span)
                for name, span in derives(definition.syntax)
                if name in self.traits.own
            )
        by_word: dict[str, list[str]] = {}
        for name in (*self.traits.own, *self._library.trait_names()) if doubts else ():
            by_word.setdefault(name.rpartition("::")[2].partition("#")[0], []).append(name)
        for word, construct, span in doubts:
            problem = f"newsolver does not model {construct}, which may implement `{word}`"
            doubt = Gap(word, problem, unit.sources.place(span.start))
            for name in by_word.get(word, ()):
                self.traits.own[name] = replace(self.traits[name], gap=doubt)
        for scope, written in outline.imports:
            root = written.path[written.path[:1] == ["::"]] if written.path[1:] else "std"
            if root not in ("std", "core", "alloc") and not scope.imported(written):
                path = "::".join(each for each in written.path if each != "::")
                unit.unmodelled.append(Unmodelled(f"the import `{path}`", written.span))
