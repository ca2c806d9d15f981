"""The goals that are being evaluated, lowest first."""

from collections.abc import Generator, Hashable
from dataclasses import dataclass
from typing import Any

from newsolver.limits import MAX_STACK_HEIGHT, past_limit
from newsolver.logic.results import PathKind
from newsolver.search_graph.paths import EMPTY, Kinds, Mask, PathSets, Rank, members
from newsolver.search_graph.usage_counts import Usage, UsageCounts


@dataclass(slots=True, init=False, eq=False, repr=False)
class StackEntry:
    """A goal on the stack. What it has learnt is only complete once it is done.

    Like the caches' entries it has no `__init__`: filling it in place is markedly faster.
    """

    goal: Any
    index: int
    #: The kind of the step that led into this goal.
    step: Rank
    available_depth: int
    #: The current run, paused at its latest request.
    evaluation: Generator[tuple[Any, PathKind], Any, Any]
    run: int
    #: What a cycle to this goal is answered with. Set from the second run on.
    provisional_result: Any

    required_depth: int
    overflowed: bool
    earlier_run_overflowed: bool
    #: Whether this goal is a head of its current run, and the kinds of the cycles that used it.
    is_head: bool
    usages: Kinds
    #: The lower entries that this one depends on, by index.
    heads: Mask
    #: For rules that hand them down: the paths from here to each head, and how each was used.
    head_paths: PathSets
    head_usages: PathSets
    #: Kept only in a search that may discard a candidate, as is what the current one was handed.
    usage_counts: UsageCounts | None
    tally: list[Usage] | None
    #: Empty until this goal meets a cycle or an overflow; from then on it holds itself too.
    nested_goals: PathSets

    #: The bit of the goal in `nested_goals`, or 0 while nothing tracks it.
    goal_bit: Mask
    #: The next lower entry that was reached by the same kind of step.
    shadowed: int
    #: Where this goal's reads begin in `GlobalCache.reads`.
    first_read: int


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
        self.by_goal: dict[Hashable, StackEntry] = {}
        #: The goals on the stack that some `nested_goals` may hold.
        self.tracked: Mask = 0
        #: A goal gets its number when it is first tracked. Most goals never are.
        self.goal_numbers: dict[Hashable, int] = {}
        self._numbered: list[Hashable] = []
        #: For each rank, the highest entry that was reached by a step of that kind.
        self._last_step = [0] * ranks
        self._strongest = ranks - 1

    def push(self, goal: Hashable, step: Rank, available_depth: int) -> StackEntry:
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
        entry.required_depth = entry.usages = entry.heads = entry.goal_bit = 0
        entry.overflowed = entry.earlier_run_overflowed = entry.is_head = False
        entry.usage_counts = entry.tally = None
        entry.head_paths, entry.head_usages, entry.nested_goals = {}, {}, {}
        entry.shadowed = self._last_step[step]
        self._last_step[step] = index
        if goal in self.goal_numbers:
            entry.goal_bit = 1 << self.goal_numbers[goal]
            self.tracked |= entry.goal_bit
        return entry

    def pop(self) -> None:
        entry = self.entries.pop()
        del self.by_goal[entry.goal]
        self._last_step[entry.step] = entry.shadowed
        if entry.goal_bit:
            self.tracked ^= entry.goal_bit

    def clear(self) -> None:
        self.entries.clear()
        self.by_goal.clear()
        self.tracked = 0
        self._last_step = [0] * len(self._last_step)

    def path_from(self, index: int, step: Rank) -> Rank:
        """The kind of the path from entry `index` up the stack, and on through `step`."""
        last_step = self._last_step
        kind = self._strongest
        while kind > step and last_step[kind] <= index:
            kind -= 1
        return kind

    def number(self, entry: StackEntry) -> Mask:
        """Give the goal of `entry` its bit."""
        number = len(self._numbered)
        self._numbered.append(entry.goal)
        self.goal_numbers[entry.goal] = number
        entry.goal_bit = 1 << number
        self.tracked |= entry.goal_bit
        return entry.goal_bit

    def start_tracking(self, entry: StackEntry) -> None:
        """Make `entry` the first of its own `nested_goals`."""
        entry.nested_goals[EMPTY] = entry.goal_bit or self.number(entry)

    def goals_in(self, tracked: Mask) -> list[Hashable]:
        return [self._numbered[number] for number in members(tracked)]
