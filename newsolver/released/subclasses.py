"""Keeps subclasses working that were written when heads and usages were plain integers.

Nothing here is part of the algorithm. `masks.py` has the functions that such subclasses import.
"""

from collections.abc import Callable, Iterable
from functools import wraps

from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry, Record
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
from newsolver.search_graph.structures.values import Goal

Method = Callable[..., object]

#: The methods whose job is to change the sets of their arguments.
_WRITERS = (
    "note_cycle",
    "hand_down_heads",
    "note_provisional_hit",
    "prepare_rerun",
    "rebase",
    "cycle",
    "provisional_hit",
    "learn",
    "rerun",
    "finish",
)
_FIELD_TYPES = {
    "heads": Heads,
    "usages": Kinds,
    "head_paths": HeadKinds,
    "head_usages": HeadKinds,
    "nested_goals": NestedGoals,
}


class Overridable:
    """The base of the search graph and of the rule sets."""

    #: Whether this class was written outside the package.
    is_foreign = False

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls.__module__.startswith("newsolver."):
            return
        cls.is_foreign = True
        for name in vars(cls).keys() & _WRITERS:
            _wrap(cls, name, _with_typed_sets)
        if "request" in vars(cls):
            # Its `super().request(…)` was promised `None`, and no entry, for a goal that is pushed.
            _wrap(cls, "enter", _without_result)


class StackOfMasks(Stack):
    """Its entries share no set, as foreign code may write to any, and it takes plain masks."""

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


def _wrap(cls: type, name: str, wrapper: Callable[[Method], Method]) -> None:
    if hasattr(cls, name):
        setattr(cls, name, wrapper(getattr(cls, name)))


def _with_typed_sets(method: Method) -> Method:
    """`method` may leave a plain `int` or `dict` in a field."""

    @wraps(method)
    def typed(*arguments: object, **named: object) -> object:
        result = method(*arguments, **named)
        for each in (*arguments, *named.values()):
            holder = each.record if isinstance(each, ProvisionalEntry) else each
            for name, wanted in (
                _FIELD_TYPES.items() if isinstance(holder, StackEntry | Record) else ()
            ):
                if hasattr(holder, name) and not isinstance(getattr(holder, name), wanted):
                    setattr(holder, name, wanted(getattr(holder, name)))
        return result

    return typed


def _without_result(method: Method) -> Method:
    @wraps(method)
    def silent(*arguments: object, **named: object) -> None:
        method(*arguments, **named)

    return silent
