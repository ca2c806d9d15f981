"""The ways that an evaluator tries to prove the goal on top of the stack."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from newsolver.search_graph.stack import Stack
from newsolver.search_graph.usage_counts import Usage, subtract

if TYPE_CHECKING:
    from newsolver.search_graph.narrator import Narrator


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

    __slots__ = ("_entries", "_narrator")

    def __init__(self, stack: Stack, narrator: "Narrator | None") -> None:
        self._entries = stack.entries
        self._narrator = narrator

    def start(self, label: object, line: int | None = None, discardable: bool = False) -> Candidate:
        top = self._entries[-1]
        candidate = Candidate()
        candidate.label, candidate.line = label, line
        candidate.tally = top.tally = [] if discardable and top.usage_counts is not None else None
        if self._narrator:
            self._narrator.candidate("candidate.try", candidate)
        return candidate

    def finish(self, candidate: Candidate, result: Any) -> None:
        candidate.result = result
        self._entries[-1].tally = None
        if self._narrator:
            self._narrator.candidate("candidate.done", candidate, result=result)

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
        top = self._entries[-1]
        if candidate.tally is not None and top.usage_counts is not None:
            # rustc means to lower the goal's own usages too, but changes a copy.
            subtract(top.usage_counts, top.head_usages, candidate.tally)
            if self._narrator:
                self._narrator.candidate("candidate.discard", candidate)
