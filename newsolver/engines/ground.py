"""Ground clauses on the search graph."""

from collections.abc import Collection, Hashable
from typing import cast

from newsolver.engines.base import EngineAnswer
from newsolver.engines.cases import CaseEvaluator
from newsolver.engines.on_search_graph import SearchGraphEngine
from newsolver.engines.setup import Setup
from newsolver.errors import UnsupportedError, UsageError
from newsolver.events import LoggedLiteral
from newsolver.logic.cases import Constrained, Value
from newsolver.logic.ground import Clause, GroundProgram, Literal, usual_step
from newsolver.logic.programs import Program
from newsolver.logic.results import NO, YES, Result, most_doubtful
from newsolver.search_graph import RULE_SETS, Evaluation, Evaluator, RuleSet, Search
from newsolver.search_graph.structures.candidates import Candidate
from newsolver.search_graph.structures.values import Goal, RichResult

_NEGATION = {YES: NO, NO: YES}
_VERDICT = {result: result.verdict for result in Result}
_OUTCOMES = {result: EngineAnswer(result, str(result)) for result in Result}


class GroundEvaluator(Evaluator[str, Result]):
    def __init__(self, program: GroundProgram) -> None:
        self.adopt(program)

    def adopt(self, program: GroundProgram) -> None:
        self.definitions = program.definitions
        self._normalizing = frozenset(program.normalizing)
        self._with_rivals = program.goals_with_rival_env_clauses

    def evaluate(self, goal: str, graph: Search) -> Evaluation[str, Result]:
        """Try every clause, `env` clauses first, and the others only if those all fail."""
        graph.read(goal)
        step = usual_step(goal, graph.rules.steps_go_by_goal, goal in self._normalizing)
        reporting = graph.wants_candidates or (graph.counts_usages and goal in self._with_rivals)
        env_candidates: tuple[Candidate, ...] = ()
        best, in_env = NO, False
        for clause in self.definitions.get(goal, ()):
            if in_env and not clause.env and best is not NO:
                break
            in_env = clause.env
            if reporting:
                line = clause.place.line if clause.place else None
                candidate = graph.candidates.start(clause, line, in_env)
            result = YES
            for literal in clause.body:
                if literal.goal is None:
                    value = literal.constant
                else:
                    value = yield literal.goal, literal.step or step
                    if literal.test:
                        value = YES if _VERDICT[value] == literal.test else NO
                    elif literal.step and literal.negated:
                        value = _NEGATION.get(value, value)
                if value is NO:
                    result = NO
                    break
                if value is not YES:
                    result = value if result is YES else most_doubtful(value, result)
            if reporting:
                graph.candidates.finish(candidate, result)
                if in_env:
                    env_candidates += (candidate,)
            if result is YES or best is NO:
                best = result
            elif best is not YES:
                best = most_doubtful(best, result)
        if env_candidates:
            graph.candidates.keep_first(env_candidates, YES)
        return best

    def is_normalizing(self, goal: str) -> bool:
        return goal in self._normalizing

    def describe_candidate(self, label: object) -> dict[str, object]:
        body = label.body if isinstance(label, Clause) else ()
        if all(each.goal and not (each.test or each.step) for each in body):
            return {}
        return {"literals": list(map(_as_logged, body))}

    def may_discard(self, root: str) -> bool:
        return bool(self._with_rivals)


def _as_logged(literal: Literal) -> LoggedLiteral:
    logged = LoggedLiteral(text=str(literal))
    if literal.goal is None:
        logged["constant"] = str(literal.constant)
    elif literal.test:
        logged["test"] = literal.test
    elif literal.negated:
        logged["negated"] = True
    return logged


class GroundEngine(SearchGraphEngine[str]):
    def __init__(self, program: GroundProgram, options: Setup) -> None:
        _check_literals(program, options.rule_set)
        self._program, self._evaluator = program, GroundEvaluator(program)
        super().__init__(self._with_cases(), program.settings, options)

    def _with_cases(self) -> Evaluator[str, Value]:
        """Most programs have none, and do not pay for them."""
        program, clauses = self._program, cast("Evaluator[str, Value]", self._evaluator)
        return CaseEvaluator(program, clauses) if program.cases else clauses

    def solve(self, goal: str, available_depth: int) -> EngineAnswer:
        result = self.graph.solve(goal, available_depth)
        if type(result) is Constrained:
            return EngineAnswer(result.kind, str(result))
        return _OUTCOMES[result]

    def describe(self, goal: str) -> str:
        return str(goal)

    def changes_in(self, program: Program) -> Collection[Hashable]:
        if not isinstance(program, GroundProgram):
            raise UsageError("a solver cannot change to a program in another syntax")
        _check_literals(program, self.graph.rules)
        old, new = self._evaluator.definitions, program.definitions
        if _beside_clauses(program) != _beside_clauses(self._program):
            return {*self._program.goals(), *program.goals()}
        return {
            goal
            for goal in old.keys() | new.keys()
            if old.get(goal) != new.get(goal)
            and [c.meaning for c in old.get(goal, ())] != [c.meaning for c in new.get(goal, ())]
        }

    def adopt(self, program: Program) -> None:
        assert isinstance(program, GroundProgram)
        self._program = program
        self._evaluator.adopt(program)
        self.graph.evaluator = cast("Evaluator[Goal, RichResult]", self._with_cases())


def _beside_clauses(program: GroundProgram) -> tuple[list[str], set[str]]:
    return list(map(str, program.cases)), set(program.normalizing)


def _check_literals(program: GroundProgram, rules: RuleSet) -> None:
    clause = program.first_explicit_step
    if rules.has_step_kinds or not (clause or program.cases):
        return
    explicit = [(str(each), clause.place) for each in clause.body if each.step] if clause else []
    explicit += ((str(step), c.place) for c in program.cases for step in c.steps if step.kind)
    for literal, place in explicit[:1]:
        others = " or ".join(name for name, other in RULE_SETS.items() if other.has_step_kinds)
        message = f"`{literal}` needs the rules {others}; {rules.name} has no such literal"
        raise UnsupportedError(message, place)
