"""Forgetting the cycles of all other candidates, once one holds without constraints."""

from newsolver.logic.results import YES
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.requests import Reply
from newsolver.search_graph.structures.candidates import Candidate
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult


class DiscardOtherCandidates(SearchGraph[Goal, RichResult]):
    """1.96 does so only among where-clauses, and 1.85 not at all."""

    def start_search(self, root: Goal) -> None:
        super().start_search(root)
        self._tried: dict[StackEntry, list[Candidate]] = {}
        if self.rules.discards_candidates and self.guards.discard_candidates:
            self.counts_usages = True
            self.watched_candidates().on_start.append(self._tally)

    def _tally(self, candidate: Candidate) -> None:
        top = self.stack.entries[-1]
        candidate.tally = top.tally = []
        self._tried.setdefault(top, []).append(candidate)

    def end_run(self, top: StackEntry, result: Outcome) -> Reply:
        tried = self._tried.pop(top, ())
        if tried and result is YES and top.heads:
            self.candidates.keep_first(tried, YES)
        return super().end_run(top, result)
