"""Our search graph, driven by the requests of a trace.

It decides each request and each end of a run as it always does. Where the trace has something
else, that is reported, and then the trace's way is taken.
"""

from abc import abstractmethod
from typing import NamedTuple

from newsolver.logic.results import MAYBES
from newsolver.search_graph import Evaluation, SearchGraph
from newsolver.search_graph.requests import Reply
from newsolver.search_graph.structures import values
from newsolver.search_graph.structures.endings import Ending
from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry
from newsolver.search_graph.structures.sets import EMPTY, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.traces.debug_text import RecordedResult
from newsolver.traces.records import Answer, RecordedGoal, Request
from newsolver.traces.replay.adoption import adopt_stored, global_entry_for, provisional_entry_for
from newsolver.traces.replay.agreement import (
    answer_text,
    is_as_recorded,
    is_same_kind,
    is_same_result,
    recorded_text,
)

_RERUN = "another run"
_ENDINGS = {
    None: _RERUN,
    Ending.FIXPOINT: "a fixpoint",
    Ending.UNUSED: "an end, as an unused head,",
    Ending.BAIL: "a bail on ambiguity",
    Ending.OVERFLOW: "a fixpoint overflow",
    Ending.UNCHECKED: "an end without a fixpoint",
}


class TraceEnds(Exception):
    """The trace stops in the middle of this search."""


class _Differs(Exception):
    """Its argument says what we were about to answer a request with."""


class Turn(NamedTuple):
    request: Request
    #: Of the request in the whole trace, from 1.
    number: int


class TraceDrivenGraph(SearchGraph[RecordedGoal, RecordedResult]):
    """Plays one search at a time. `root_replayer.py` fills in what all searches share."""

    #: The request that is being answered, and those on the stack.
    turn: Turn
    turns: list[Turn]
    #: This many goals, from the bottom of the stack, have learnt from an entry that was made up.
    #: What they know is only a guess, so it is not compared.
    _unsure = 0

    @abstractmethod
    def begin(self, request: Request) -> Turn:
        """`request` is next. Sets its goal."""

    @abstractmethod
    def search_apart(self, request: Request) -> None: ...

    @abstractmethod
    def is_checked(self) -> bool:
        """Whether the trace has all that it takes to compare this search."""

    @abstractmethod
    def diverge(self, turn: Turn, recorded: str, replayed: str) -> None: ...

    def play(self, root: Request) -> None:
        self.turns, self._unsure = [], 0
        self.solve(self._goal_of(root), root.available_depth)

    def recorded_run(self) -> Evaluation[RecordedGoal, RecordedResult]:
        """The next run of the top of the stack. It takes no notice of our answers."""
        requests, result = self.turns[-1].request.run(self.stack.entries[-1].run)
        for request in requests:
            if request.starts_search:
                self.search_apart(request)
            else:
                yield self._goal_of(request), request.step
        if result is None:
            raise TraceEnds
        return result

    def _goal_of(self, request: Request) -> RecordedGoal:
        if request.is_undecided:
            raise TraceEnds
        self.turn = self.begin(request)
        assert request.goal
        return request.goal

    def recorded_depth(self, request: Request) -> int:
        """What the top of the stack leaves to `request`, even where it would overflow."""
        parent = self.stack.entries[-1]
        if self.has_free_goals and request.input.is_normalizing:
            return parent.available_depth
        if parent.overflowed and self.guards.divide_depth:
            return parent.available_depth // self.overflow_divisor
        return max(parent.available_depth - 1, 0)

    # Requests

    def request(self, parent: StackEntry, goal: values.Goal, step: Rank) -> Reply:
        try:
            return super().request(parent, goal, step)
        except _Differs as ours:
            return self._as_recorded(
                str(ours), parent, step, self.recorded_depth(self.turn.request)
            )

    def request_query(self, goal: values.Goal, depth: int) -> Reply:
        try:
            return super().request_query(goal, depth)
        except _Differs as ours:
            return self._as_recorded(str(ours), None, EMPTY, depth)

    def _as_recorded(self, ours: str, parent: StackEntry | None, step: Rank, depth: int) -> Reply:
        request, goal = self.turn.request, values.Goal(self.turn.request.goal)
        if not request.is_taken_on_trust:
            self.diverge(self.turn, recorded_text(request), ours)
        if request.answer is Answer.EVALUATION:
            return self.enter(goal, step, depth)
        if parent and request.answer is Answer.OVERFLOW:
            return super().overflow(parent, goal, step)
        self._unsure = len(self.turns)
        if parent and request.answer is Answer.CYCLE:
            head = self.stack.entries[min(request.head or 0, parent.index)]
            return super().cycle(parent, head, step)
        if parent and request.answer is Answer.PROVISIONAL_HIT:
            return super().provisional_hit(parent, provisional_entry_for(request, self), step)
        return super().global_hit(parent, global_entry_for(request, self), step, depth)

    def overflow(self, parent: StackEntry, goal: values.Goal, step: Rank) -> values.Outcome:
        if self.turn.request.answer is not Answer.OVERFLOW:
            raise _Differs(answer_text(Answer.OVERFLOW))
        return super().overflow(parent, goal, step)

    def provisional_hit(
        self, parent: StackEntry, entry: ProvisionalEntry, step: Rank
    ) -> values.Outcome:
        if not is_as_recorded(entry, self.turn.request, self.rules):
            record = entry.record
            facts = record.result, record.highest_head, self.rules.kinds[record.path_from_head]
            raise _Differs(answer_text(Answer.PROVISIONAL_HIT, *facts))
        return super().provisional_hit(parent, entry, step)

    def global_hit(
        self, parent: StackEntry | None, entry: GlobalEntry, step: Rank, depth: int
    ) -> values.Outcome:
        if not is_as_recorded(entry, self.turn.request, self.rules):
            required = entry.required_depth
            raise _Differs(answer_text(Answer.GLOBAL_HIT, entry.result, required_depth=required))
        return super().global_hit(parent, entry, step, depth)

    def cycle(self, parent: StackEntry, head: StackEntry, step: Rank) -> values.Outcome:
        request, path = self.turn.request, self.stack.path_from(head.index, step)
        if request.answer is not Answer.CYCLE or request.head != head.index:
            raise _Differs(f"a cycle to the goal at depth {head.index}")
        result = super().cycle(parent, head, step)
        if not is_same_kind(path, request.path, self.rules) or not is_same_result(
            result, request.result
        ):
            ours = answer_text(Answer.CYCLE, result, head.index, self.rules.kinds[path])
            self.diverge(self.turn, recorded_text(request), ours)
        return result

    def enter(self, goal: values.Goal, step: Rank, depth: int) -> StackEntry:
        if self.turn.request.answer is not Answer.EVALUATION:
            raise _Differs(answer_text(Answer.EVALUATION))
        self.turns.append(self.turn)
        super().enter(goal, step, depth)
        entry = self.stack.entries[-1]
        # An experiment may have put a run of its own there.
        entry.evaluation = self.evaluator.evaluate(goal, self)
        return entry

    # The end of a run

    def end_run(self, top: StackEntry, result: values.Outcome) -> Reply:
        request = self.turns[-1].request
        if top.run > len(request.reruns):
            for difference in adopt_stored(self, top, request):
                self._differ_at_the_top(*difference)
        if not top.is_head and (request.reruns or request.has_no_fixpoint):
            self._differ_at_the_top("a cycle head", "a goal that no cycle has come back to")
            top.is_head, self._unsure = True, len(self.turns)
        # The trace may have taken this head from a child whose subgoals still have entries on it.
        top.is_head = top.is_head or self.provisional.has_any_on(top)
        return super().end_run(top, result)

    def ending_of(self, head: StackEntry, result: values.Outcome) -> Ending | None:
        """A trace shows reruns and fixpoint overflows. The other endings all look alike in it."""
        ours, request = super().ending_of(head, result), self.turns[-1].request
        theirs: Ending | None
        if head.run <= len(request.reruns):
            theirs, words = None, _RERUN
        elif request.has_no_fixpoint:
            theirs, words = Ending.OVERFLOW, _ENDINGS[Ending.OVERFLOW]
        elif ours in (None, Ending.OVERFLOW):
            theirs, words = Ending.BAIL if result in MAYBES else Ending.FIXPOINT, "an end"
        else:
            return ours
        if ours is not theirs:
            after = f"after run {head.run}"
            self._differ_at_the_top(f"{words} {after}", f"{_ENDINGS[ours]} {after}")
        return theirs

    def insert_provisional(self, finished: StackEntry, result: values.Outcome) -> ProvisionalEntry:
        entry, stored = super().insert_provisional(finished, result), self.turns[-1].request.stored
        path, theirs = entry.record.path_from_head, stored.path_from_head if stored else None
        if theirs and not is_same_kind(path, theirs, self.rules):
            words = "an entry whose path from its head is"
            self._differ_at_the_top(f"{words} {theirs}", f"{words} {self.rules.kinds[path]}")
            entry.record.path_from_head = self.rules.rank[theirs]
        return entry

    def finish(self, finished: StackEntry, result: values.Outcome) -> values.Outcome:
        result = super().finish(finished, result)
        if not self.turns.pop().request.stored and not self.is_checked():
            # The trace lacks the line with its entry, and ours is only a guess.
            self.global_cache.forget(finished.goal)
        self._unsure = min(self._unsure, len(self.turns))
        return result

    def _differ_at_the_top(self, recorded: str, replayed: str) -> None:
        if len(self.turns) > self._unsure:
            self.diverge(self.turns[-1], recorded, replayed)
