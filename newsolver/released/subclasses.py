"""Keeps subclasses working that were written when heads and usages were plain integers.

A graph that has a user's class in it gets structures which take such values. They change nothing
for any other subclass. `masks.py` has the functions that the old ones import.
"""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from newsolver.search_graph import SearchGraph
from newsolver.search_graph.rule_sets.variants import users_classes
from newsolver.search_graph.structures.provisional_cache import (
    ProvisionalCache,
    ProvisionalEntry,
    Record,
)
from newsolver.search_graph.structures.sets import (
    BitSet,
    GoalNumber,
    HeadKinds,
    Heads,
    Kinds,
    NestedGoals,
    Rank,
)
from newsolver.search_graph.structures.stack import Stack, StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome

Method = Callable[..., object]

#: The methods whose job is to change the sets of their arguments.
_WRITERS = {
    *("note_cycle", "hand_down_heads", "note_provisional_hit", "prepare_rerun", "rebase"),
    *("cycle", "provisional_hit", "learn", "rerun", "finish"),
}
_FIELD_TYPES = {
    "heads": Heads,
    "usages": Kinds,
    "head_paths": HeadKinds,
    "head_usages": HeadKinds,
    "nested_goals": NestedGoals,
}


def _taking_masks(holder: type) -> type:
    """A subclass that turns a plain `int` or `dict` into its field's type as it is stored."""

    def field(slot: Any, wanted: type) -> property:
        def store(self: object, value: object) -> None:
            slot.__set__(self, value if isinstance(value, wanted) else wanted(value))

        return property(slot.__get__, store)

    slots = vars(holder)
    fields = {name: field(slots[name], of) for name, of in _FIELD_TYPES.items() if name in slots}
    return type(holder.__name__, (holder,), {"__slots__": (), **fields})


_ENTRY_OF_MASKS, _RECORD_OF_MASKS = _taking_masks(StackEntry), _taking_masks(Record)


class StackOfMasks(Stack):
    """Its entries share no set, as old code may write to any, and it takes plain masks."""

    __slots__ = ()

    def push(self, goal: Goal, step: Rank, available_depth: int) -> StackEntry:
        entry = super().push(goal, step, available_depth)
        entry.make_room_for_heads()
        entry.nested_goals = NestedGoals()
        return entry

    def number(self, entry: StackEntry) -> int:
        self._give_number(entry)
        return entry.goal_bit

    def goals_in(self, numbers: Iterable[GoalNumber] | int) -> list[Goal]:
        return super().goals_in(BitSet(numbers) if isinstance(numbers, int) else numbers)


class _StackForWriters(StackOfMasks):
    def push(self, goal: Goal, step: Rank, available_depth: int) -> StackEntry:
        entry = super().push(goal, step, available_depth)
        entry.__class__ = _ENTRY_OF_MASKS
        return entry


class _Cache(ProvisionalCache):
    take_resting_on = ProvisionalCache.take_with_highest_head


class _CacheForWriters(_Cache):
    def insert(
        self, entry_id: int, finished: StackEntry, result: Outcome, path_from_head: Rank
    ) -> ProvisionalEntry:
        entry = super().insert(entry_id, finished, result, path_from_head)
        entry.record.__class__ = _RECORD_OF_MASKS
        return entry


@cache
def _structures_for(graph: type, rules: type) -> tuple[type[Stack], type[ProvisionalCache]] | None:
    if not (classes := [*users_classes(graph), *users_classes(rules)]):
        return None
    writes = any(_WRITERS & vars(each).keys() for each in classes)
    return (_StackForWriters, _CacheForWriters) if writes else (StackOfMasks, _Cache)


def adapt(graph: SearchGraph[Any, Any]) -> None:
    classes: tuple[type, type] = type(graph), type(graph.rules)
    if structures := _structures_for(*classes):
        graph.stack, graph.provisional = structures[0](len(graph.rules.kinds)), structures[1]()


#: It was a base of these and of the rule sets, and nothing is asked of a subclass now.
Overridable = object
