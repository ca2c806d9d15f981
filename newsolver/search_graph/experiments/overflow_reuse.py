"""Using an overflowed global entry at depths smaller than its own."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

from newsolver.logic.results import DEPTH
from newsolver.search_graph.global_cache import GlobalEntry
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.paths import Rank
from newsolver.search_graph.provisional_cache import ProvisionalEntry
from newsolver.search_graph.stack import StackEntry


class ReuseOverflow(SearchGraph[Any, Any]):
    """What ran out of depth would run out of less depth too."""

    def fits_smaller_depths(self, entry: GlobalEntry) -> bool:
        return entry.result is DEPTH

    def overflowed_entry_at(
        self, entries: dict[int | None, GlobalEntry], depth: int
    ) -> GlobalEntry | None:
        deeper = (
            entry
            for entry in entries.values()
            if entry.overflowed and entry.required_depth > depth and self.fits_smaller_depths(entry)
        )
        return super().overflowed_entry_at(entries, depth) or next(deeper, None)


class ReusePureOverflow(ReuseOverflow):
    """Only where every request below the goal ended in an overflow.

    With less depth the evaluator is then sent the very same results, so it cannot take another
    turn, and the search is a part of the one that was cached.
    """

    @cached_property
    def _pure(self) -> set[StackEntry | GlobalEntry]:
        return set()

    def fits_smaller_depths(self, entry: GlobalEntry) -> bool:
        return entry in self._pure

    def enter(self, goal: Hashable, step: Rank, depth: int) -> Any:
        super().enter(goal, step, depth)
        self._pure.add(self.stack.entries[-1])

    def cycle(self, parent: StackEntry, head: StackEntry, step: Rank) -> Any:
        self._pure.discard(parent)
        return super().cycle(parent, head, step)

    def provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> Any:
        self._pure.discard(parent)
        return super().provisional_hit(parent, entry, step)

    def global_hit(
        self, parent: StackEntry | None, entry: GlobalEntry, step: Rank, depth: int
    ) -> Any:
        if parent and not (entry in self._pure and entry.result is DEPTH):
            self._pure.discard(parent)
        return super().global_hit(parent, entry, step, depth)

    def finish(self, finished: StackEntry, result: Any) -> Any:
        super().finish(finished, result)
        if self.stack.entries and not (finished in self._pure and result is DEPTH):
            self._pure.discard(self.stack.entries[-1])
        self._pure.discard(finished)
        return result

    def insert_global(self, finished: StackEntry, result: Any) -> GlobalEntry:
        entry = super().insert_global(finished, result)
        if finished in self._pure:
            self._pure.add(entry)
        return entry
