"""Results of cycle participants, valid only while their heads are on the stack."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from newsolver.limits import MAX_PROVISIONAL_ENTRIES, past_limit
from newsolver.search_graph.paths import Mask, PathSets, Rank
from newsolver.search_graph.stack import StackEntry
from newsolver.search_graph.usage_counts import UsageCounts


@dataclass(slots=True, init=False, eq=False, repr=False)
class ProvisionalEntry:
    id: int
    goal: Any
    goal_bit: Mask
    record: "Record"


@dataclass(slots=True, init=False, eq=False, repr=False)
class Record:
    """What an entry knows. Entries that a rebase leaves alike share one, and then move as one.

    That is what keeps a long ladder of heads linear: each rebase moves one record, not every
    entry above the head.
    """

    entries: list[ProvisionalEntry]
    result: Any
    #: The kind of the path from the highest head to the entry.
    path_from_head: Rank
    # These are taken over from the stack entry.
    overflowed: bool
    heads: Mask
    head_paths: PathSets
    head_usages: PathSets
    usage_counts: UsageCounts | None
    nested_goals: PathSets

    @property
    def highest_head(self) -> int:
        return self.heads.bit_length() - 1

    def merged_with(self, twin: "Record") -> "Record":
        """One record for the entries of both. The smaller group moves."""
        small, large = (self, twin) if len(self.entries) < len(twin.entries) else (twin, self)
        for entry in small.entries:
            entry.record = large
        large.entries += small.entries
        return large


class ProvisionalCache:
    __slots__ = ("_size", "by_goal", "by_highest_head", "goals")

    def __init__(self) -> None:
        #: Each goal's entries, oldest first.
        self.by_goal: dict[Hashable, list[ProvisionalEntry]] = {}
        #: Only an entry's highest head can be the next of its heads to finish or rerun.
        self.by_highest_head: dict[int, list[Record]] = {}
        #: The goals that have an entry.
        self.goals: Mask = 0
        self._size = 0

    def insert(
        self, entry_id: int, finished: StackEntry, result: Any, path_from_head: Rank
    ) -> ProvisionalEntry:
        self._size += 1
        if self._size > MAX_PROVISIONAL_ENTRIES:
            raise past_limit("the number of provisional entries", MAX_PROVISIONAL_ENTRIES)
        entry = ProvisionalEntry()
        entry.id = entry_id
        entry.goal = finished.goal
        entry.goal_bit = finished.goal_bit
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
        self.by_highest_head.setdefault(record.heads.bit_length() - 1, []).append(record)
        self.goals |= entry.goal_bit
        return entry

    def take_resting_on(self, head: StackEntry) -> list[Record]:
        """The records whose highest head is `head`. The caller files or removes each."""
        return self.by_highest_head.pop(head.index, [])

    def file(self, records: Iterable[Record]) -> None:
        for record in records:
            self.by_highest_head.setdefault(record.heads.bit_length() - 1, []).append(record)

    def remove(self, entry: ProvisionalEntry) -> None:
        self._size -= 1
        entries = self.by_goal[entry.goal]
        entries.remove(entry)
        if not entries:
            del self.by_goal[entry.goal]
            self.goals ^= entry.goal_bit

    def clear(self) -> None:
        # An entry and its record refer to each other; parted, they are freed at once.
        for records in self.by_highest_head.values():
            for record in records:
                record.entries.clear()
        self.by_goal.clear()
        self.by_highest_head.clear()
        self.goals = self._size = 0
