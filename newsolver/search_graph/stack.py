"""The goals that are being evaluated, lowest first."""

from collections.abc import Generator, Hashable
from typing import Any

from newsolver.limits import MAX_STACK_HEIGHT, past_limit
from newsolver.logic.results import PathKind
from newsolver.search_graph.paths import EMPTY, Mask, PathSets, Rank, members
from newsolver.search_graph.usages import Usages


class StackEntry:
    __slots__ = (
        "available_depth",
        "earlier_run_overflowed",
        "evaluation",
        "first_read",
        "goal",
        "goal_bit",
        "head_paths",
        "heads",
        "index",
        "is_head",
        "nested_goals",
        "overflowed",
        "provisional_result",
        "required_depth",
        "run",
        "shadowed",
        "step",
        "usages",
    )

    #: The current run, paused at its latest request.
    evaluation: Generator[tuple[Any, PathKind], Any, Any]
    #: Where this goal's reads begin in `GlobalCache.reads`.
    first_read: int
    #: The next lower entry that was reached by the same kind of step.
    shadowed: int
    #: The bit of the goal in `nested_goals`, or 0 while nothing tracks it.
    goal_bit: Mask

    def __init__(
        self, goal: Hashable, index: int, step: Rank, available_depth: int, usages: Usages
    ) -> None:
        self.goal = goal
        self.index = index
        #: The kind of the step that led into this goal.
        self.step = step
        self.available_depth = available_depth
        self.run = 1
        #: What a cycle to this goal is answered with; none in the first run.
        self.provisional_result: Any = None

        # The rest grows as requests are answered, and is only complete once the goal is done.
        self.required_depth = 0
        self.overflowed = False
        self.earlier_run_overflowed = False
        #: Whether a cycle has used this goal as its head in the current run.
        self.is_head = False
        #: The lower entries that this one depends on, by index.
        self.heads: Mask = 0
        #: The paths from this entry to each head, for rules that follow them.
        self.head_paths = PathSets()
        #: The usages of this entry itself and, for rules that hand them down, of its heads.
        self.usages = usages
        #: Empty until this goal meets a cycle or an overflow; from then on it holds itself too.
        self.nested_goals = PathSets()


class Stack:
    """The stack, with constant-time answers to what the search graph asks of it."""

    __slots__ = ("_last_step", "_numbered", "by_goal", "entries", "goal_numbers", "tracked")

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

    def push(self, goal: Hashable, step: Rank, available_depth: int, usages: Usages) -> StackEntry:
        index = len(self.entries)
        if index >= MAX_STACK_HEIGHT:
            raise past_limit("the number of goals on the stack", MAX_STACK_HEIGHT)
        entry = self.by_goal[goal] = StackEntry(goal, index, step, available_depth, usages)
        self.entries.append(entry)
        entry.shadowed = self._last_step[step]
        self._last_step[step] = index
        if goal in self.goal_numbers:
            entry.goal_bit = 1 << self.goal_numbers[goal]
            self.tracked |= entry.goal_bit
        else:
            entry.goal_bit = 0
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
        kind = len(last_step) - 1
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
