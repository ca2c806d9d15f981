"""A global cache that misses on purpose, to show that single hits cannot be observed."""

from collections.abc import Hashable
from typing import Any

from newsolver.search_graph.global_cache import GlobalEntry
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.paths import Rank


class RecheckHits(SearchGraph[Any, Any]):
    _hits = 0

    def find_global(self, goal: Hashable, step: Rank, depth: int) -> GlobalEntry | None:
        entry = super().find_global(goal, step, depth)
        if entry:
            self._hits += 1
        return entry if self._hits % 2 == 0 else None
