"""Tracking every nested goal, so that an overflowed provisional entry can be used anywhere."""

from collections.abc import Hashable
from typing import Any

from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.paths import Rank
from newsolver.search_graph.provisional_cache import ProvisionalEntry
from newsolver.search_graph.stack import StackEntry


class TrackAllNested(SearchGraph[Any, Any]):
    def enter(self, goal: Hashable, step: Rank, depth: int) -> Any:
        super().enter(goal, step, depth)
        self.stack.start_tracking(self.stack.entries[-1])

    def may_use_overflowed(self, parent: StackEntry, head: int) -> bool:
        return True

    def may_rival(self, entry: ProvisionalEntry) -> bool:
        return True
