"""Tracking every nested goal, so that an overflowed provisional entry can be used anywhere."""

from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry
from newsolver.search_graph.structures.sets import Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, RichResult


class TrackAllNested(SearchGraph[Goal, RichResult]):
    def enter(self, goal: Goal, step: Rank, depth: int) -> StackEntry:
        entry = super().enter(goal, step, depth)
        self.stack.start_tracking(entry)
        return entry

    def may_use_overflowed(self, parent: StackEntry, head: int) -> bool:
        return True

    def may_rival(self, entry: ProvisionalEntry) -> bool:
        return True
