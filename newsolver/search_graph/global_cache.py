"""Results of roots, kept across queries, with what each read of the program."""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass
from typing import Any

from newsolver.search_graph.paths import PackedPathSets, PathSets, pack, unpack
from newsolver.search_graph.stack import StackEntry

#: The key for the fixpoint limit and overflow divisor, read by a cycle or an overflow.
LIMITS = "the limits"

_LONG_MASK = 1 << 4096


@dataclass(slots=True, init=False, eq=False, repr=False)
class GlobalEntry:
    id: int
    goal: Any
    result: Any
    overflowed: bool
    #: With overflow, this is the exact depth that the goal had.
    required_depth: int
    #: Keys of the program that the evaluation read, and the global entries that it used.
    reads: list[Hashable]
    #: `nested_goals`, packed if its masks are long.
    stored_nested_goals: PathSets | PackedPathSets

    @property
    def nested_goals(self) -> PathSets:
        nested = self.stored_nested_goals
        return nested if isinstance(nested, dict) else unpack(nested)

    @property
    def slot(self) -> int | None:
        return self.required_depth if self.overflowed else None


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
        entry = GlobalEntry()
        entry.id = entry_id
        entry.goal = finished.goal
        entry.result = result
        entry.overflowed = finished.overflowed
        slot = finished.available_depth if finished.overflowed else None
        entry.required_depth = finished.required_depth if slot is None else slot
        nested = finished.nested_goals
        entry.stored_nested_goals = pack(nested) if finished.goal_bit > _LONG_MASK else nested
        entry.reads = self.reads[finished.first_read :]
        if not finished.heads:
            self.reads[finished.first_read :] = (entry,)
        self._history.append(entry)
        if entry.goal in self.by_goal:
            self.by_goal[entry.goal][slot] = entry
        else:
            self.by_goal[entry.goal] = {slot: entry}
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
            if entries.get(entry.slot) is entry:
                del entries[entry.slot]
                if not entries:
                    del self.by_goal[entry.goal]
            yield entry, cause
        self._history = [entry for entry in self._history if entry not in stale]
