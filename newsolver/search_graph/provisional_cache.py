"""Results of cycle participants, valid only while their heads are on the stack."""

from collections.abc import Hashable, Iterable
from typing import Any

from newsolver.limits import MAX_PROVISIONAL_ENTRIES, past_limit
from newsolver.search_graph.paths import Mask, Rank
from newsolver.search_graph.stack import StackEntry


class ProvisionalEntry:
    __slots__ = ("goal", "goal_bit", "id", "record")

    def __init__(self, entry_id: int, goal: Hashable, goal_bit: Mask, record: "Record") -> None:
        self.id = entry_id
        self.goal = goal
        self.goal_bit = goal_bit
        self.record = record


class Record:
    """What an entry knows. Entries that a rebase leaves alike share one, and then move as one.

    That is what keeps a long ladder of heads linear: each rebase moves one record, not every
    entry above the head.
    """

    __slots__ = (
        "entries",
        "head_paths",
        "heads",
        "nested_goals",
        "overflowed",
        "path_from_head",
        "result",
        "usages",
    )

    def __init__(self, finished: StackEntry, result: Any, path_from_head: Rank) -> None:
        self.entries: list[ProvisionalEntry] = []
        self.result = result
        #: The kind of the path from the highest head to the entry.
        self.path_from_head = path_from_head
        self.overflowed = finished.overflowed
        self.heads = finished.heads
        self.head_paths = finished.head_paths
        self.usages = finished.usages
        self.nested_goals = finished.nested_goals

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

    def insert(self, entry_id: int, finished: StackEntry, record: Record) -> ProvisionalEntry:
        self._size += 1
        if self._size > MAX_PROVISIONAL_ENTRIES:
            raise past_limit("the number of provisional entries", MAX_PROVISIONAL_ENTRIES)
        entry = ProvisionalEntry(entry_id, finished.goal, finished.goal_bit, record)
        record.entries.append(entry)
        self.by_goal.setdefault(entry.goal, []).append(entry)
        self.goals |= entry.goal_bit
        self.by_highest_head.setdefault(record.heads.bit_length() - 1, []).append(record)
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
        self.by_goal.clear()
        self.by_highest_head.clear()
        self.goals = self._size = 0
