"""Results of cycle participants, which are valid only while their heads are on the stack."""

from collections.abc import Iterable
from dataclasses import dataclass

from sortedcontainers import SortedList

from newsolver.limits import MAX_PROVISIONAL_ENTRIES, past_limit
from newsolver.search_graph.structures.sets import (
    GoalMask,
    GoalNumber,
    HeadKinds,
    Heads,
    NestedGoals,
    Rank,
)
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.usage_counts import UsageCounts
from newsolver.search_graph.structures.values import Goal, Outcome


@dataclass(slots=True, init=False, eq=False, repr=False)
class ProvisionalEntry:
    id: int
    goal: Goal
    number: GoalNumber
    record: "Record"


@dataclass(slots=True, init=False, eq=False, repr=False)
class Record:
    """All that a provisional entry knows, apart from its goal.

    Entries that a rebase leaves alike share one record, and from then on move as one. That keeps a
    long ladder of heads linear: each rebase moves one record, not every entry above the head.
    """

    entries: list[ProvisionalEntry]
    result: Outcome
    #: The kind of the path from the highest head to the entry's goal.
    path_from_head: Rank
    # The rest is what the goal's `StackEntry` had when it was done.
    overflowed: bool
    heads: Heads
    head_paths: HeadKinds
    head_usages: HeadKinds
    usage_counts: UsageCounts | None
    nested_goals: NestedGoals

    @property
    def highest_head(self) -> int:
        return self.heads.highest()

    def merged_with(self, twin: "Record") -> "Record":
        """One record for the entries of both. The smaller group moves."""
        small, large = (self, twin) if len(self.entries) < len(twin.entries) else (twin, self)
        for entry in small.entries:
            entry.record = large
        large.entries += small.entries
        return large


class ProvisionalCache:
    __slots__ = ("_heads", "_size", "by_goal", "by_highest_head", "goals", "heads_moved", "scanned")

    def __init__(self) -> None:
        #: Each goal's entries, oldest first.
        self.by_goal: dict[Goal, list[ProvisionalEntry]] = {}
        self.by_highest_head: dict[int, list[Record]] = {}
        #: The keys of that. Heads finish from the top of the stack down, so they go from the end.
        self._heads: SortedList[int] = SortedList()
        #: The goals that have an entry.
        self.goals: GoalMask = 0
        self._size = 0
        #: What rustc would do, for estimates of its time. It looks at every entry when a goal is
        #: done, and each entry has a map of its heads that it fills anew at a rebase.
        self.scanned = self.heads_moved = 0

    def insert(
        self, entry_id: int, finished: StackEntry, result: Outcome, path_from_head: Rank
    ) -> ProvisionalEntry:
        self._size += 1
        self.scanned += self._size
        if self._size > MAX_PROVISIONAL_ENTRIES:
            raise past_limit("the number of provisional entries", MAX_PROVISIONAL_ENTRIES)
        entry = ProvisionalEntry()
        entry.id = entry_id
        entry.goal = finished.goal
        entry.number = finished.number
        record = entry.record = Record()
        record.entries = [entry]
        record.result = result
        record.path_from_head = path_from_head
        record.overflowed = finished.overflowed
        record.heads = finished.heads
        record.head_paths = finished.head_paths
        record.head_usages = finished.head_usages
        record.usage_counts = finished.usage_counts
        record.nested_goals = finished.nested_goals
        self.by_goal.setdefault(entry.goal, []).append(entry)
        self.goals |= 1 << entry.number
        self.file((record,))
        return entry

    def has_any_on(self, head: StackEntry) -> bool:
        return head.index in self.by_highest_head

    def take_with_highest_head(self, head: StackEntry) -> list[Record]:
        """Those records for `head`, the top of the stack.

        The caller files each of them again, or removes its entries.
        """
        return self.by_highest_head.pop(self._heads.pop()) if self.has_any_on(head) else []

    def file(self, records: Iterable[Record]) -> None:
        for record in records:
            head = record.heads.highest()
            self.heads_moved += len(record.entries) * record.heads.bit_count()
            if head in self.by_highest_head:
                self.by_highest_head[head].append(record)
            else:
                self.by_highest_head[head] = [record]
                self._heads.add(head)

    def remove(self, entry: ProvisionalEntry) -> None:
        self._size -= 1
        entries = self.by_goal[entry.goal]
        entries.remove(entry)
        if not entries:
            del self.by_goal[entry.goal]
            self.goals ^= 1 << entry.number

    def clear(self) -> None:
        # An entry and its record refer to each other; parted, they are freed at once.
        for records in self.by_highest_head.values():
            for record in records:
                record.entries.clear()
        self.by_highest_head.clear()
        self._heads.clear()
        self.by_goal.clear()
        self.goals = 0
        self._size = 0
