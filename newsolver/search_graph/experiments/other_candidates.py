"""Forgetting the cycles of all other candidates, once one holds without constraints."""

from collections.abc import Hashable, Sequence

from newsolver.logic.results import YES
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.requests import Reply
from newsolver.search_graph.structures.candidates import Candidate, Candidates
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult


class DiscardOtherCandidates(SearchGraph[Goal, RichResult]):
    """1.96 does so only among where-clauses, and 1.85 not at all."""

    def start_search(self, root: Goal) -> None:
        super().start_search(root)
        self._all = _AllCandidates(self)
        if self.rules.discards_candidates and self.guards.discard_candidates:
            self.wants_candidates = self.counts_usages = True
            self.candidates = self._all

    def end_run(self, top: StackEntry, result: Outcome) -> Reply:
        tried = self._all.tried.pop(top, ())
        if result is YES and top.heads:
            Candidates.keep_first(self._all, tried, YES)
        return super().end_run(top, result)


class _AllCandidates(Candidates):
    def __init__(self, graph: DiscardOtherCandidates) -> None:
        super().__init__(graph.stack, graph.observer)
        self.tried: dict[StackEntry, list[Candidate]] = {}

    def start(self, label: object, line: int | None = None, discardable: bool = False) -> Candidate:
        candidate = super().start(label, line, discardable=True)
        self.tried.setdefault(self._entries[-1], []).append(candidate)
        return candidate

    def keep_first(self, tried: Sequence[Candidate], winning: Hashable) -> None:
        """The end of the run sees to these too."""
