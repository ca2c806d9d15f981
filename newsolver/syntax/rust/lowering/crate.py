"""All items of a crate, lowered in the order in which they need each other."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import TypeVar

from newsolver.errors import Error, internal_failure
from newsolver.limits import MAX_NESTING, past_limit
from newsolver.logic.rust_items.bodies import Unsupported
from newsolver.logic.rust_items.items import (
    AdtItem,
    ConstantItem,
    FunctionItem,
    ImplItem,
    Item,
    TraitItem,
    Unmodelled,
)
from newsolver.logic.rust_items.traits import Adt, Trait
from newsolver.logic.rust_rules.implied_bounds import inferred_outlives
from newsolver.logic.types.terms import ERROR, GAPS, leaves
from newsolver.syntax.rust.library import Library
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.doubts import doubts_about, traits_with_unknown_impls
from newsolver.syntax.rust.lowering.functions import Owner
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
        self._library = cache(library)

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
        self.items: list[Item] = []
        #: The impls that could not be lowered, each with words for why.
        self.lost_impls: list[tuple[tree.Item, str]] = []
        definitions = bodies = 0
        # A constant in a type can hold items, so each list may make the other grow.
        while outline.definitions[definitions:] or self.bodies[bodies:]:
            new, definitions = outline.definitions[definitions:], len(outline.definitions)
            self.trait_definitions |= {each.name: each for each in new if each.sort == "trait"}
            for each in new:
                self._add(each)
            for owner, body, context in self.bodies[bodies:]:
                outline.declare_blocks(body, context.scope, context.scope.prefix)
                owner.body = body.body
                try:
                    self.resolve_body(body, context, outline.block_scopes)
                except Exception as error:
                    owner.body.value = Unsupported(owner.span, _problem(error))
                bodies += 1
        self.items += self.anonymous.values()
        self._infer_outlives()
        self.doubts = doubts_about(outline, self.items, self.lost_impls, unit)
        names = (*self.traits.own, *library.trait_names())
        for name, doubt in traits_with_unknown_impls(outline, self.lost_impls, names, unit):
            self.traits.own[name] = replace(self.traits[name], gap=doubt)

    def _add(self, definition: Definition) -> None:
        """A function or an impl can be lost by itself. Too much rests on a type or a trait."""
        try:
            items = list(self._lower(definition))
            for item in items:
                if isinstance(item, TraitItem | ImplItem):
                    item.members.all()
        except Exception as error:
            problem = _problem(error)
            if definition.sort in (*ADT_SORTS, "trait"):
                raise
            self._unit.unmodelled.append(Unmodelled(problem, definition.syntax.span))
            if isinstance(definition.syntax, tree.Impl):
                self.lost_impls.append((definition.syntax, problem))
            definition.sort = "unknown"
        else:
            self.items += items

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
            if isinstance(impl, ImplItem):
                yield impl
            elif impl is not ERROR:
                self._unit.unmodelled.append(Unmodelled(impl.name.problem, written.span))
        elif isinstance(written, tree.Function | tree.Constant):
            owner = Owner(Context(definition.scope))
            value = self.values[definition.name] = self.value_item(definition.name, written, owner)
            yield value
        elif "lazy_type_alias" in self._unit.features:
            yield self.lazy_alias(definition)
        else:
            unknown = leaves(self.alias_value(definition), GAPS)
            self._unit.unmodelled += (Unmodelled(e.name.problem, written.span) for e in unknown[:1])

    def _infer_outlives(self) -> None:
        """A struct need not write `T: 'a` for its field `&'a T`."""
        inferred = inferred_outlives(self.adts.own, self.adts, self.traits)
        for item in self.items:
            if isinstance(item, AdtItem) and (given := inferred.get(item.name)):
                item.generics.given = given
                self.adts.own[item.name] = replace(
                    self.adts.own[item.name], where=item.generics.where
                )


def _problem(error: Exception) -> str:
    if isinstance(error, RecursionError):
        return past_limit("the nesting of definitions", MAX_NESTING).message
    return (error if isinstance(error, Error) else internal_failure(error)).message
