"""Results of roots, kept across queries, with what each read of the program."""

from collections.abc import Collection, Hashable, Iterator
from typing import Any

from newsolver.search_graph.paths import PathSets
from newsolver.search_graph.stack import StackEntry

#: The key for the fixpoint limit and overflow divisor, read by a cycle or an overflow.
LIMITS = "the limits"

_LONGEST_UNPACKED = 1 << 4096


class GlobalEntry:
    __slots__ = ("_nested", "goal", "id", "overflowed", "reads", "required_depth", "result")

    def __init__(
        self, entry_id: int, finished: StackEntry, result: Any, reads: list[Hashable]
    ) -> None:
        self.id = entry_id
        self.goal = finished.goal
        self.result = result
        self.overflowed = finished.overflowed
        self.required_depth = (
            finished.available_depth if finished.overflowed else finished.required_depth
        )
        #: Keys of the program that the evaluation read, and the global entries that it used.
        self.reads = reads
        nested = finished.nested_goals
        self._nested = nested.pack() if finished.goal_bit > _LONGEST_UNPACKED else nested

    @property
    def nested_goals(self) -> PathSets:
        nested = self._nested
        return nested if isinstance(nested, PathSets) else PathSets.unpack(nested)


class GlobalCache:
    __slots__ = ("_history", "by_goal", "reads")

    def __init__(self) -> None:
        #: A goal's entry without overflow is under `None`, the others under their exact depth.
        self.by_goal: dict[Hashable, dict[int | None, GlobalEntry]] = {}
        #: What the goals on the stack have read so far. A root takes all since it was pushed,
        #: so the reads of a cycle belong to its root.
        self.reads: list[Hashable] = []
        #: Oldest first, so each entry comes after those that it used.
        self._history: list[GlobalEntry] = []

    def insert(self, entry_id: int, finished: StackEntry, result: Any) -> GlobalEntry:
        entry = GlobalEntry(entry_id, finished, result, self.reads[finished.first_read :])
        if not finished.heads:
            self.reads[finished.first_read :] = (entry,)
        self._history.append(entry)
        self.by_goal.setdefault(entry.goal, {})[_slot(entry)] = entry
        return entry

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
            entries = self.by_goal.get(entry.goal, {})
            if entries.get(_slot(entry)) is entry:
                del entries[_slot(entry)]
                if not entries:
                    del self.by_goal[entry.goal]
            yield entry, cause
        self._history = [entry for entry in self._history if entry not in stale]


def _slot(entry: GlobalEntry) -> int | None:
    return entry.required_depth if entry.overflowed else None
