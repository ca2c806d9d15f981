"""Tainting only the entries whose result really rests on the head that bailed."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from newsolver.logic.results import YES
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.structures.candidates import Candidate, Candidates
from newsolver.search_graph.structures.endings import Ending
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.structures.sets import NO_HEADS, Heads, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult


@dataclass
class _Reliance:
    """The heads whose provisional results a goal on the stack has used."""

    every: Heads = NO_HEADS
    outside_candidates: Heads = NO_HEADS
    in_candidate: Heads | None = None
    #: Those of each candidate of this run that gave `yes`.
    proofs: list[Heads] = field(default_factory=list)

    def add(self, heads: Heads) -> None:
        self.every |= heads
        if self.in_candidate is None:
            self.outside_candidates |= heads
        else:
            self.in_candidate |= heads


class PreciseTaint(SearchGraph[Goal, RichResult]):
    """A `yes` needs one proof. It rests only on the heads that this proof used."""

    shares_records = False

    def start_search(self, root: Goal) -> None:
        super().start_search(root)
        self.wants_candidates = True
        self.reliance: list[_Reliance] = []
        self.candidates = _WatchedCandidates(self)
        self._rests_on: dict[Record, Heads] = {}

    def enter(self, goal: Goal, step: Rank, depth: int) -> StackEntry:
        self.reliance.append(_Reliance())
        return super().enter(goal, step, depth)

    def cycle(self, parent: StackEntry, head: StackEntry, step: Rank) -> Outcome:
        self.reliance[-1].add(Heads.of(head.index))
        return super().cycle(parent, head, step)

    def provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> Outcome:
        self.reliance[-1].add(self._rests_on[entry.record])
        return super().provisional_hit(parent, entry, step)

    def rerun(self, head: StackEntry, result: Outcome) -> StackEntry:
        # The next run starts from this result, so it rests on all that this one did.
        used = self.reliance[-1].every
        self.reliance[-1] = _Reliance(used, used)
        return super().rerun(head, result)

    def taints(self, record: Record, head: StackEntry, ending: Ending) -> bool:
        if head.index not in self._rests_on[record]:
            return False
        self._rests_on[record] = head.heads
        return super().taints(record, head, ending)

    def finish(self, finished: StackEntry, result: Outcome) -> Outcome:
        used = self.reliance.pop()
        heads = used.every
        if result is YES and used.proofs:
            heads = used.outside_candidates.union(min(used.proofs))
        self._just_finished = heads.common(finished.heads)
        if self.reliance:
            self.reliance[-1].add(self._just_finished)
        return super().finish(finished, result)

    def insert_provisional(self, finished: StackEntry, result: Outcome) -> ProvisionalEntry:
        entry = super().insert_provisional(finished, result)
        self._rests_on[entry.record] = self._just_finished
        return entry


class _WatchedCandidates(Candidates):
    def __init__(self, graph: PreciseTaint) -> None:
        super().__init__(graph.stack, graph.observer)
        self._reliance = graph.reliance

    def start(self, label: object, line: int | None = None, discardable: bool = False) -> Candidate:
        self._reliance[-1].in_candidate = NO_HEADS
        return super().start(label, line, discardable)

    def finish(self, candidate: Candidate, result: Hashable) -> None:
        used = self._reliance[-1]
        if result is YES:
            used.proofs.append(used.in_candidate or NO_HEADS)
        used.in_candidate = None
        super().finish(candidate, result)
