"""Ground programs that have cases."""

from collections.abc import Mapping
from typing import cast

from newsolver.logic.cases import FLAGGED_CYCLE, Case, Value, kind_of
from newsolver.logic.ground import GroundProgram, usual_step
from newsolver.logic.results import CYCLE, MAYBES
from newsolver.search_graph import Evaluation, Evaluator, Search
from newsolver.search_graph.structures.candidates import Candidate


class CaseEvaluator(Evaluator[str, Value]):
    """A goal follows the first of its cases that still fits. If none does, its clauses decide."""

    def __init__(self, program: GroundProgram, clauses: Evaluator[str, Value]) -> None:
        self._clauses = clauses
        self._cases: dict[str, list[Case]] = {}
        for case in program.cases:
            self._cases.setdefault(case.head, []).append(case)
        self._discards = any(step.is_discarded for each in program.cases for step in each.steps)

    def evaluate(self, goal: str, graph: Search) -> Evaluation[str, Value]:
        graph.read(goal)
        usual = usual_step(goal, graph.rules.steps_go_by_goal, self.is_normalizing(goal))
        cases, done = self._cases.get(goal, []), 0
        candidates: dict[int, Candidate] = {}
        while cases and done < len(cases[0].steps):
            step, cases = cases[0].steps[done], [each for each in cases if each.steps[done:]]
            is_reported = graph.wants_candidates or graph.counts_usages
            if is_reported and any(each.steps[done].is_discarded for each in cases):
                line = cases[0].place.line if cases[0].place else None
                candidates[done] = graph.candidates.start(f"{goal} :- {step.goal}", line, True)
            result = yield step.goal, step.kind or usual
            if done in candidates:
                graph.candidates.finish(candidates[done], result)
            seen = step.goal, step.kind, CYCLE if result == FLAGGED_CYCLE else result
            cases = [each for each in cases if each.steps[done].exchange == seen]
            done += 1
        if cases:
            for position, candidate in candidates.items():
                if cases[0].steps[position].is_discarded:
                    graph.candidates.discard(candidate)
            return cases[0].result
        # A clause sees only the kind of a result.
        run, reply = self._clauses.evaluate(goal, graph), None
        try:
            while True:
                reply = yield next(run) if reply is None else run.send(kind_of(reply))
        except StopIteration as end:
            return cast("Value", end.value)

    def is_ambiguous(self, result: Value) -> bool:
        return result in MAYBES or result == FLAGGED_CYCLE

    def is_normalizing(self, goal: str) -> bool:
        return self._clauses.is_normalizing(goal)

    def describe_candidate(self, label: object) -> Mapping[str, object]:
        return self._clauses.describe_candidate(label)

    def may_discard(self, root: str) -> bool:
        return self._discards or self._clauses.may_discard(root)
