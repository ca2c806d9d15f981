"""What becomes of the provisional entries whose highest head is done, or is run again."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from newsolver.search_graph.paths import EMPTY
from newsolver.search_graph.provisional_cache import Record
from newsolver.search_graph.rules import NO_REBASING, RERUN, ROOT_DONE, Ending
from newsolver.search_graph.stack import StackEntry

if TYPE_CHECKING:
    from newsolver.search_graph.graph import SearchGraph


def clear_for_rerun(graph: "SearchGraph[Any, Any]", head: StackEntry) -> None:
    """Drop the entries that used the provisional result which the rerun replaces."""
    for record in graph.provisional.take_resting_on(head):
        if graph.rules.rests_on(record, head):
            graph.drop(record, head, RERUN)
        else:
            graph.provisional.file((record,))


def rebase(graph: "SearchGraph[Any, Any]", head: StackEntry, ending: Ending, result: Any) -> None:
    """Move the entries of the finished `head` onto its own heads, or drop them.

    `head` is still the top of the stack.
    """
    if not head.index and not graph.log.enabled and graph.shares_records:
        graph.provisional.clear()
        return
    records = graph.provisional.take_resting_on(head)
    if not head.heads or not graph.guards.rebase:
        for record in records:
            graph.drop(record, head, NO_REBASING if head.heads else ROOT_DONE)
        return

    rules, log = graph.rules, graph.log
    path_to_head = graph.stack.path_from(head.heads.bit_length() - 1, EMPTY)
    survivors = []
    for record in records:
        tainted = False
        if rules.rests_on(record, head):
            if reason := rules.blocks_rebase(
                record, head, ending, result, graph.stack, graph.guards
            ):
                graph.drop(record, head, reason)
                continue
            tainted = graph.taints(record, head, ending)
        rules.rebase(record, head, path_to_head)
        record.heads = head.heads
        if log.enabled:
            graph.narrator.provisional_rebase(record, head)
        if tainted:
            before, record.result = record.result, result
            if log.enabled:
                graph.narrator.provisional_taint(record, head, ending, before)
        survivors.append(record)
    # A log follows each entry on its own, so that every event is one step of one entry.
    share = len(survivors) > 1 and graph.shares_records and not log.enabled
    graph.provisional.file(_merge_alike(graph, survivors) if share else survivors)


def _merge_alike(graph: "SearchGraph[Any, Any]", records: list[Record]) -> list[Record]:
    alike: dict[Hashable, Record] = {}
    for record in records:
        key = record.result, record.path_from_head, record.overflowed, graph.rules.likeness(record)
        alike[key] = alike[key].merged_with(record) if key in alike else record
    return list(alike.values())
