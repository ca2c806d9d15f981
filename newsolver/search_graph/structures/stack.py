"""The goals that are being evaluated. The query's goal is lowest, and has index 0."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from newsolver.limits import MAX_STACK_HEIGHT, past_limit
from newsolver.search_graph.structures.sets import (
    EMPTY,
    NO_HEADS,
    NO_KINDS,
    BitSet,
    GoalMask,
    GoalNumber,
    HeadKinds,
    Heads,
    Kinds,
    NestedGoals,
    Rank,
)
from newsolver.search_graph.structures.usage_counts import Usage, UsageCounts
from newsolver.search_graph.structures.values import Goal, Outcome, PausedRun

_UNNUMBERED: GoalNumber = -1
#: Most goals meet no cycle. They share these, which stay empty, until they need their own.
_NO_HEAD_KINDS, _NO_NESTED_GOALS = HeadKinds(), NestedGoals()


@dataclass(slots=True, init=False, eq=False, repr=False)
class StackEntry:
    """A goal on the stack, and what it has learnt so far.

    Like the caches' entries it has no `__init__`: filling it in place is markedly faster.
    """

    goal: Goal
    index: int
    #: The kind of the step from its parent to this goal.
    step: Rank
    available_depth: int
    #: The current run, paused at its latest request; and which run that is, from 1.
    evaluation: PausedRun
    run: int
    #: What a cycle to this goal is answered with. Set from the second run on.
    provisional_result: Outcome

    #: How many levels under this goal the search has gone.
    required_depth: int
    #: Whether a request under this goal was refused for want of depth.
    overflowed: bool
    earlier_run_overflowed: bool
    #: Whether a cycle has come back to this goal, and the kinds of the cycles that count.
    is_head: bool
    usages: Kinds
    #: The goals lower on the stack to which a cycle under this goal has come back.
    heads: Heads
    #: From 1.96 on, for each head: the paths from here to it, and the cycles that used it.
    head_paths: HeadKinds
    head_usages: HeadKinds
    #: Only in a search that may discard a candidate: `head_usages` as counts, and the usages that
    #: the current candidate has brought.
    usage_counts: UsageCounts | None
    tally: list[Usage] | None
    #: Likewise, from 1.101 on: `usages` as counts.
    own_counts: Counter[Rank] | None
    #: Empty until it meets a cycle, a provisional entry, an overflow or a child that has some.
    nested_goals: NestedGoals

    #: What stands for the goal in `nested_goals`. It gets one when it is first tracked.
    number: GoalNumber
    #: The index of the next lower entry that was reached by the same kind of step.
    shadowed: int
    #: Where this goal's reads begin in `GlobalCache.reads`.
    first_read: int

    def make_room_for_heads(self) -> None:
        """Before the first is added to `head_paths` and `head_usages`."""
        self.head_paths, self.head_usages = HeadKinds(), HeadKinds()

    def count_own_usages(self, kinds: Iterable[Rank]) -> None:
        if self.usage_counts is not None:
            self.own_counts = (self.own_counts or Counter()) + Counter(kinds)
            if self.tally is not None:
                self.tally += ((self.index, kind) for kind in kinds)

    @property
    def goal_bit(self) -> BitSet:
        return BitSet() if self.number == _UNNUMBERED else BitSet.of(self.number)


class Stack:
    """The stack, with constant-time answers to what the search graph asks of it."""

    __slots__ = (
        "_last_step",
        "_numbered",
        "_strongest",
        "by_goal",
        "entries",
        "goal_numbers",
        "tracked",
    )

    def __init__(self, ranks: int) -> None:
        self.entries: list[StackEntry] = []
        self.by_goal: dict[Goal, StackEntry] = {}
        #: The goals on the stack that some `nested_goals` may hold.
        self.tracked: GoalMask = 0
        self.goal_numbers: dict[Goal, GoalNumber] = {}
        self._numbered: list[Goal] = []
        #: For each kind, the index of the highest entry that was reached by such a step.
        self._last_step = [0] * ranks
        self._strongest = ranks - 1

    def push(self, goal: Goal, step: Rank, available_depth: int) -> StackEntry:
        index = len(self.entries)
        if index >= MAX_STACK_HEIGHT:
            raise past_limit("the number of goals on the stack", MAX_STACK_HEIGHT)
        entry = self.by_goal[goal] = StackEntry()
        self.entries.append(entry)
        entry.goal = goal
        entry.index = index
        entry.step = step
        entry.available_depth = available_depth
        entry.run = 1
        entry.required_depth = 0
        entry.overflowed = entry.earlier_run_overflowed = entry.is_head = False
        entry.usages = NO_KINDS
        entry.heads = NO_HEADS
        entry.head_paths = entry.head_usages = _NO_HEAD_KINDS
        entry.usage_counts = entry.tally = entry.own_counts = None
        entry.nested_goals = _NO_NESTED_GOALS
        entry.shadowed = self._last_step[step]
        self._last_step[step] = index
        entry.number = self.goal_numbers.get(goal, _UNNUMBERED)
        if entry.number != _UNNUMBERED:
            self.tracked |= 1 << entry.number
        return entry

    def pop(self) -> None:
        entry = self.entries.pop()
        del self.by_goal[entry.goal]
        self._last_step[entry.step] = entry.shadowed
        if entry.number != _UNNUMBERED:
            self.tracked ^= 1 << entry.number

    def clear(self) -> None:
        self.entries.clear()
        self.by_goal.clear()
        self.tracked = 0
        self._last_step = [0] * len(self._last_step)

    def path_from(self, index: int, step: Rank) -> Rank:
        """The kind of the path from entry `index` up to the top, and on through `step`."""
        last_step = self._last_step
        kind = self._strongest
        while kind > step and last_step[kind] <= index:
            kind -= 1
        return kind

    def start_tracking(self, entry: StackEntry) -> None:
        """Make `entry` the first of its own `nested_goals`, unless it has some already."""
        if not entry.nested_goals:
            if entry.number == _UNNUMBERED:
                self._give_number(entry)
            if entry.nested_goals is _NO_NESTED_GOALS:
                entry.nested_goals = NestedGoals()
            entry.nested_goals[EMPTY] = 1 << entry.number

    def track(self, parent: StackEntry, nested: StackEntry, path: Rank) -> None:
        """Add `nested` to the `nested_goals` of `parent`, which has started tracking."""
        if nested.number == _UNNUMBERED:
            self._give_number(nested)
        parent.nested_goals[path] = parent.nested_goals.get(path, 0) | 1 << nested.number

    def _give_number(self, entry: StackEntry) -> None:
        entry.number = self.number_of(entry.goal)

    def number_of(self, goal: Goal) -> GoalNumber:
        """What stands for `goal` in any `nested_goals` from now on."""
        number = self.goal_numbers.setdefault(goal, len(self._numbered))
        if number == len(self._numbered):
            self._numbered.append(goal)
        if entry := self.by_goal.get(goal):
            entry.number = number
            self.tracked |= 1 << number
        return number

    def for_another_search(self) -> Self:
        """An empty stack that numbers goals as this one does, to share a global cache with it."""
        other = type(self)(len(self._last_step))
        other.goal_numbers, other._numbered = self.goal_numbers, self._numbered
        return other

    def goals_in(self, numbers: Iterable[GoalNumber]) -> list[Goal]:
        return [self._numbered[number] for number in numbers]
