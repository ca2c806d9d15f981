"""The ways that an evaluator tries to prove the goal on top of the stack."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from newsolver.search_graph.logging.observer import NOBODY, Observer
from newsolver.search_graph.structures.sets import Kinds
from newsolver.search_graph.structures.stack import Stack
from newsolver.search_graph.structures.usage_counts import Usage
from newsolver.search_graph.structures.values import RichResult


@dataclass(slots=True, init=False, eq=False, repr=False)
class Candidate:
    #: Shown by its `str`.
    label: object
    line: int | None
    #: The usages that the goal was handed while this candidate was evaluated.
    tally: list[Usage] | None
    result: Hashable


class Candidates:
    __slots__ = ("_entries", "_observer", "on_finish", "on_start")

    def __init__(self, stack: Stack, narrator: Observer | None) -> None:
        self._entries = stack.entries
        self._observer = narrator or NOBODY
        #: Experiments add to these, so that each is told of every candidate.
        self.on_start: list[Callable[[Candidate], object]] = []
        self.on_finish: list[Callable[[Candidate], object]] = []

    def start(self, label: object, line: int | None = None, discardable: bool = False) -> Candidate:
        top = self._entries[-1]
        candidate = Candidate()
        candidate.label, candidate.line = label, line
        candidate.tally = top.tally = [] if discardable and top.usage_counts is not None else None
        for hook in self.on_start:
            hook(candidate)
        self._observer.candidate_try(label, line)
        return candidate

    def finish(self, candidate: Candidate, result: Hashable) -> None:
        candidate.result = result
        self._entries[-1].tally = None
        for hook in self.on_finish:
            hook(candidate)
        self._observer.candidate_done(candidate.label, candidate.line, RichResult(result))

    def keep_first(self, tried: Sequence[Candidate], winning: Hashable) -> None:
        """If one of `tried` had the `winning` result, discard all but the first that had."""
        for winner in tried:
            if winner.result is winning:
                for candidate in tried:
                    if candidate is not winner:
                        self.discard(candidate)
                return

    def discard(self, candidate: Candidate) -> None:
        """Forget the cycles of a candidate that cannot change the goal's result.

            A                      no, and not the yes that its cycle was answered with
              B                    yes
                env B :- yes
                env B :- A         discarded, so A needs no second run (`discarded-candidate`)

        Before 1.101, cycles to the goal itself still count: rustc lowers their count in a copy.
        """
        top = self._entries[-1]
        if candidate.tally is not None and top.usage_counts is not None:
            top.usage_counts.subtract(candidate.tally, top.head_usages)
            if top.own_counts:
                top.own_counts -= Counter(kind for of, kind in candidate.tally if of == top.index)
                top.usages = Kinds.of(*top.own_counts)
            candidate.tally = None
            self._observer.candidate_discard(candidate.label, candidate.line)
