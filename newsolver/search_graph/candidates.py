"""The ways that an evaluator tries to prove the goal on top of the stack."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from newsolver.search_graph.usage_counts import Usage, subtract

if TYPE_CHECKING:
    from newsolver.search_graph.graph import SearchGraph


@dataclass(slots=True, init=False, eq=False, repr=False)
class Candidate:
    #: Shown by its `str`.
    label: object
    line: int | None
    #: The usages that the goal was handed while this candidate was evaluated.
    tally: list[Usage] | None
    result: Any


class Candidates:
    """An evaluator reports every candidate while `SearchGraph.wants_candidates`, and those that
    it may discard while `SearchGraph.counts_usages`."""

    def __init__(self, graph: "SearchGraph[Any, Any]") -> None:
        self.graph = graph

    def start(self, label: object, line: int | None = None, discardable: bool = False) -> Candidate:
        graph = self.graph
        candidate = Candidate()
        candidate.label, candidate.line = label, line
        candidate.tally = [] if discardable and graph.counts_usages else None
        graph.stack.entries[-1].tally = candidate.tally
        if graph.log.enabled:
            graph.narrator.candidate("candidate.try", str(label), line)
        return candidate

    def finish(self, candidate: Candidate, result: Any) -> None:
        graph = self.graph
        candidate.result = result
        graph.stack.entries[-1].tally = None
        if graph.log.enabled:
            graph.narrator.candidate("candidate.done", str(candidate.label), candidate.line, result)

    def keep_first(self, tried: Sequence[Candidate], winning: Any) -> None:
        """If one of `tried` had the `winning` result, discard all but the first that had."""
        for winner in tried:
            if winner.result is winning:
                for candidate in tried:
                    if candidate is not winner:
                        self.discard(candidate)
                return

    def discard(self, candidate: Candidate) -> None:
        """Forget the cycles of a candidate that cannot change the goal's result."""
        graph = self.graph
        top = graph.stack.entries[-1]
        if candidate.tally is not None and top.usage_counts is not None:
            # rustc means to lower the goal's own usages too, but changes a copy.
            subtract(top.usage_counts, top.head_usages, candidate.tally)
            if graph.log.enabled:
                graph.narrator.candidate("candidate.discard", str(candidate.label), candidate.line)
