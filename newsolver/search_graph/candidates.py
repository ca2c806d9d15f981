"""The ways that an evaluator tries to prove the goal on top of the stack."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from newsolver.search_graph.usages import CountedUsages, Tally

if TYPE_CHECKING:
    from newsolver.search_graph.graph import SearchGraph


class Candidate(NamedTuple):
    #: Shown by its `str`.
    label: object
    line: int | None
    tally: Tally | None


class Candidates:
    """Reporting candidates is only needed while `SearchGraph.wants_candidates`."""

    def __init__(self, graph: "SearchGraph[Any, Any]") -> None:
        self.graph = graph

    def start(self, label: object, line: int | None = None, discardable: bool = False) -> Candidate:
        usages = self.graph.stack.entries[-1].usages
        tally: Tally | None = None
        if isinstance(usages, CountedUsages):
            tally = usages.tally = Counter() if discardable else None
        candidate = Candidate(label, line, tally)
        self._narrate("candidate.try", candidate)
        return candidate

    def finish(self, candidate: Candidate, result: Any) -> None:
        usages = self.graph.stack.entries[-1].usages
        if isinstance(usages, CountedUsages):
            usages.tally = None
        self._narrate("candidate.done", candidate, result)

    def keep_first(self, tried: Sequence[tuple[Candidate, Any]], winning: Any) -> None:
        """If one of `tried` had the `winning` result, discard all but the first that had."""
        winner = next((candidate for candidate, result in tried if result is winning), None)
        for candidate, _ in tried:
            if winner and candidate is not winner:
                self.discard(candidate)

    def discard(self, candidate: Candidate) -> None:
        """Forget the cycles of a candidate that cannot change the goal's result."""
        top = self.graph.stack.entries[-1]
        if candidate.tally is not None and isinstance(top.usages, CountedUsages):
            # rustc means to lower the goal's own usages too, but changes a copy.
            top.usages.discard(candidate.tally, top.heads)
            self._narrate("candidate.discard", candidate)

    def _narrate(self, event: str, candidate: Candidate, result: Any = None) -> None:
        if self.graph.log.enabled:
            self.graph.narrator.candidate(event, str(candidate.label), candidate.line, result)
