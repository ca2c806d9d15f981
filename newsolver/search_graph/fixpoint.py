"""Whether a cycle head is done after a run, and how."""

from typing import TYPE_CHECKING, Any

from newsolver.search_graph.rules import BAIL, FIXPOINT, OVERFLOW, UNCHECKED, UNUSED, Ending
from newsolver.search_graph.stack import StackEntry

if TYPE_CHECKING:
    from newsolver.search_graph.graph import SearchGraph


def ending_of(graph: "SearchGraph[Any, Any]", head: StackEntry, result: Any) -> Ending | None:
    """The first case that applies decides. `None` means that `head` runs again."""
    if head.run == 1:
        if graph.rules.guess_was_right(head.usages, result):
            return FIXPOINT
    elif result == head.provisional_result:
        return FIXPOINT
    if not head.usages:
        return UNUSED
    if graph.evaluator.is_ambiguous(result) and graph.guards.bail_on_ambiguity:
        return BAIL
    if head.run >= graph.fixpoint_limit:
        return OVERFLOW
    if head.heads and not graph.guards.rerun_all_heads:
        return UNCHECKED
    return None
