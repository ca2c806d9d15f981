"""rustc's own fixpoint until reruns really nest, and only then rounds.

Nested reruns evaluate the same goals over and over. A head whose part of its cycle has had 32 runs
for each goal does not run again, but gives up, as at the fixpoint limit. If that leaves the root of
the cycle ambiguous, the root's goal is solved once more, in a search of its own that takes rounds.
`notes/experiments.md` says why this is sound, and `nested-heads-take-rounds` shows it.
"""

from dataclasses import dataclass

from newsolver.search_graph.experiments.one_fixpoint import OneFixpointPerCycle
from newsolver.search_graph.experiments.size_overflow import OverflowBySize
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.structures.endings import Ending
from newsolver.search_graph.structures.sets import GoalMask, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult


@dataclass(slots=True)
class _Cycle:
    """What has happened in the part of a cycle that is above one stack entry."""

    goals: GoalMask = 0
    runs: int = 0
    has_given_up: bool = False


class _Rounds(OneFixpointPerCycle):
    def finish(self, finished: StackEntry, result: Outcome) -> Outcome:
        self.last_finished = finished
        return super().finish(finished, result)


class _RoundsBySize(OverflowBySize, _Rounds):
    pass


class RoundsWhenNested(SearchGraph[Goal, RichResult]):
    most_runs_per_goal = 32

    def start_search(self, root: Goal) -> None:
        super().start_search(root)
        self._cycles: list[_Cycle] = []

    def enter(self, goal: Goal, step: Rank, depth: int) -> StackEntry:
        self._cycles.append(_Cycle())
        return super().enter(goal, step, depth)

    def ending_of(self, head: StackEntry, result: Outcome) -> Ending | None:
        ending, cycle = super().ending_of(head, result), self._cycles[-1]
        if ending is None and cycle.runs > self.most_runs_per_goal * cycle.goals.bit_count():
            cycle.has_given_up = True
            return Ending.OVERFLOW
        return ending

    def finish(self, finished: StackEntry, result: Outcome) -> Outcome:
        cycle = self._cycles.pop()
        if finished.heads:
            # A root tells its parent nothing, since a global hit for it could not.
            below = self._cycles[-1]
            below.goals |= cycle.goals | 1 << finished.number
            below.runs += cycle.runs + finished.run
            below.has_given_up |= cycle.has_given_up
        elif cycle.has_given_up and self.evaluator.is_ambiguous(result):
            result = self._in_rounds(finished, result)
        return super().finish(finished, result)

    def _in_rounds(self, root: StackEntry, was: Outcome) -> Outcome:
        """That search shares no stack and no cache, so only the goal and its depth decide it."""
        rounds = (_RoundsBySize if isinstance(self, OverflowBySize) else _Rounds)(
            self.evaluator,
            self.rules,
            fixpoint_limit=self.fixpoint_limit,
            overflow_divisor=self.overflow_divisor,
            without=self.guards.off,
            budget=self.budget,
        )
        rounds.read = self.read
        result = rounds.solve(root.goal, root.available_depth)
        self.requests += rounds.requests
        root.overflowed |= rounds.last_finished.overflowed
        root.required_depth = max(root.required_depth, rounds.last_finished.required_depth)
        self.observer.decide("fixpoint.rounds", root.goal, was=was, result=result)
        return result
