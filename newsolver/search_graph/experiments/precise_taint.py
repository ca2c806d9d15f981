"""Tainting only the entries whose result really rests on the head that bailed."""

from dataclasses import dataclass, field

from newsolver.logic.results import YES
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.structures.candidates import Candidate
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
        self.reliance: list[_Reliance] = []
        self.watched_candidates().on_start.append(self._start_candidate)
        self.candidates.on_finish.append(self._finish_candidate)
        self._rests_on: dict[Record, Heads] = {}

    def _start_candidate(self, candidate: Candidate) -> None:
        self.reliance[-1].in_candidate = NO_HEADS

    def _finish_candidate(self, candidate: Candidate) -> None:
        used = self.reliance[-1]
        if candidate.result is YES:
            used.proofs.append(used.in_candidate or NO_HEADS)
        used.in_candidate = None

    def enter(self, goal: Goal, step: Rank, depth: int) -> StackEntry:
        self.reliance.append(_Reliance())
        return super().enter(goal, step, depth)

    def cycle(self, parent: StackEntry, head: StackEntry, step: Rank) -> Outcome:
        self.reliance[-1].add(Heads.of(head.index))
        return super().cycle(parent, head, step)

    def provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> Outcome:
        self.reliance[-1].add(self._rests_on.get(entry.record, entry.record.heads))
        return super().provisional_hit(parent, entry, step)

    def rerun(self, head: StackEntry, result: Outcome) -> StackEntry:
        # The next run starts from this result, so it rests on all that this one did.
        used = self.reliance[-1].every
        self.reliance[-1] = _Reliance(used, used)
        return super().rerun(head, result)

    def taints(self, record: Record, head: StackEntry, ending: Ending) -> bool:
        if head.index not in self._rests_on.get(record, record.heads):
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
