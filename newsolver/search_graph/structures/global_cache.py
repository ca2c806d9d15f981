"""Results of roots, kept across queries, with what each read of the program."""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property

from sortedcontainers import SortedList

from newsolver.search_graph.structures.sets import NestedGoals, PackedGoals
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome

#: The key for the fixpoint limit and overflow divisor, read by a cycle or an overflow.
LIMITS = "the limits"

#: The nested goals of a goal with a higher number are packed.
_MOST_UNPACKED = 4096


@dataclass(slots=True, init=False, eq=False, repr=False)
class GlobalEntry:
    id: int
    goal: Goal
    result: Outcome
    overflowed: bool
    #: With overflow, this is the exact depth that the goal had.
    required_depth: int
    #: Keys of the program that the evaluation read, and the global entries that it used.
    reads: list[Hashable]
    stored_nested_goals: NestedGoals | PackedGoals

    @property
    def nested_goals(self) -> NestedGoals:
        nested = self.stored_nested_goals
        return nested if isinstance(nested, NestedGoals) else nested.unpacked()

    @property
    def slot(self) -> int | None:
        return self.required_depth if self.overflowed else None


class GoalEntries(dict[int | None, GlobalEntry]):
    """One goal's entries. That without overflow is under `None`, the others under their depth."""

    @cached_property
    def _depths(self) -> "SortedList[int]":
        return SortedList(depth for depth in self if depth is not None)

    def overflowed_from(self, least_depth: int) -> Iterator[GlobalEntry]:
        """Those that overflowed with at least that depth, the one with the least first."""
        return (self[depth] for depth in self._depths.irange(least_depth))

    def replace(self, entry: GlobalEntry) -> GlobalEntry | None:
        """Store `entry`, and return what was in its place."""
        slot = entry.slot
        replaced, self[slot] = self.get(slot), entry
        # Most goals are never asked for their depths, so the list may not have been made.
        if slot is not None and not replaced and "_depths" in vars(self):
            self._depths.add(slot)
        return replaced

    def remove(self, entry: GlobalEntry) -> None:
        if entry.overflowed:
            self._depths.remove(entry.required_depth)
        del self[entry.slot]


class GlobalCache:
    __slots__ = ("_history", "by_goal", "nested_goals_stored", "reads")

    def __init__(self) -> None:
        self.by_goal: dict[Goal, GoalEntries] = {}
        #: What the goals on the stack have read so far. A root takes all since it was pushed,
        #: so the reads of a cycle belong to its root.
        self.reads: list[Hashable] = []
        #: Oldest first, so each entry comes after those that it used.
        self._history: list[GlobalEntry] = []
        #: Summed over all entries so far. rustc gives each entry a map of its own.
        self.nested_goals_stored = 0

    def insert(
        self, entry_id: int, finished: StackEntry, result: Outcome
    ) -> tuple[GlobalEntry, GlobalEntry | None]:
        """The new entry, and the one whose place it takes."""
        entry = GlobalEntry()
        entry.id = entry_id
        entry.goal = finished.goal
        entry.result = result
        entry.overflowed = finished.overflowed
        slot = finished.available_depth if finished.overflowed else None
        entry.required_depth = finished.required_depth if slot is None else slot
        if nested := finished.nested_goals:
            self.nested_goals_stored += nested.numbers().bit_count()
        entry.stored_nested_goals = nested.packed() if finished.number > _MOST_UNPACKED else nested
        entry.reads = self.reads[finished.first_read :]
        if not finished.heads:
            self.reads[finished.first_read :] = (entry,)
        self._history.append(entry)
        if entry.goal in self.by_goal:
            return entry, self.by_goal[entry.goal].replace(entry)
        entries = self.by_goal[entry.goal] = GoalEntries()
        entries[slot] = entry
        return entry, None

    def forget(self, goal: Hashable) -> None:
        """So that `goal` is evaluated again. The entries that used it stay."""
        self.by_goal.pop(Goal(goal), None)

    def invalidate(self, changed: Collection[Hashable]) -> Iterator[tuple[GlobalEntry, Hashable]]:
        """Drop the entries that read a `changed` key or a dropped entry; yield each with that."""
        stale = set(changed)
        for entry in self._history:
            cause = next((read for read in entry.reads if read in stale), None)
            if cause is None and LIMITS in stale and (entry.overflowed or entry.nested_goals):
                cause = LIMITS
            if cause is None:
                continue
            stale.add(entry)
            entries = self.by_goal.get(entry.goal)
            if entries and entries.get(entry.slot) is entry:
                entries.remove(entry)
                if not entries:
                    del self.by_goal[entry.goal]
            yield entry, cause
        self._history = [entry for entry in self._history if entry not in stale]
