"""A global cache that misses on purpose, to show that single hits cannot be observed."""

from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.sets import Rank
from newsolver.search_graph.structures.values import Goal, RichResult


class RecheckHits(SearchGraph[Goal, RichResult]):
    _hits = 0

    def find_global(self, goal: Goal, step: Rank, depth: int) -> GlobalEntry | None:
        entry = super().find_global(goal, step, depth)
        if entry:
            self._hits += 1
        return entry if self._hits % 2 == 0 else None
