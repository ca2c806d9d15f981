"""The smallest repair of the fault of rustc 1.100."""

from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, RichResult


class CountCycleDepth(SearchGraph[Goal, RichResult]):
    """A request that would be refused at depth 0 requires a level, whatever answers it."""

    def note_dependence(self, parent: StackEntry, goal: Goal) -> None:
        super().note_dependence(parent, goal)
        if self.takes_depth(goal):
            parent.required_depth = max(parent.required_depth, 1)
