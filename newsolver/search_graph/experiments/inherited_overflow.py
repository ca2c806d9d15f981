"""An entry that rests on a head which overflowed has overflowed too."""

from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.structures.endings import Ending
from newsolver.search_graph.structures.provisional_cache import ProvisionalCache
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult


def pass_on_overflow(head: StackEntry, provisional: ProvisionalCache) -> None:
    """With more depth `head` may never have asked for an entry's goal. That goal then meets no
    cycle and is in no `nested_goals`, so a global hit could hide a hit of the entry."""
    if head.overflowed or head.earlier_run_overflowed:
        for record in provisional.by_highest_head.get(head.index, ()):
            record.overflowed = True


class InheritOverflow(SearchGraph[Goal, RichResult]):
    def rebase_entries(self, head: StackEntry, ending: Ending, result: Outcome) -> None:
        pass_on_overflow(head, self.provisional)
        super().rebase_entries(head, ending, result)
