"""A state machine that queries and edits one long-lived solver."""

from dataclasses import replace
from typing import Any

from hypothesis import note, reject
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from newsolver.engines.setup import Setup
from newsolver.errors import BudgetError
from newsolver.fuzz import strategies
from newsolver.logic.ground import GroundProgram
from newsolver.properties import known_to, wrong_verdict
from newsolver.syntax.goals.writer import write_program


class SolverMachine(RuleBasedStateMachine):
    """No answer is wrong, and a solver that kept its cache answers as a new one does.

    Subclass it and set `setup` to fuzz a variant of the rules, or override `make_solver` to fuzz
    an implementation of your own. That needs `solve(goal, depth).result`, and `update(program)`
    if it is to be edited.
    """

    setup = Setup(budget=2_000)
    solver: Any = None

    def make_solver(self, program: GroundProgram) -> Any:
        return self.setup.solver(program)

    @initialize(data=st.data())
    def load(self, data: st.DataObject) -> None:
        program = data.draw(strategies.programs(self.setup.rule_set))
        self.program = self.scenario = replace(program, queries=())
        self.goals = program.goals()
        self.solver = self.make_solver(self.program)
        self._edited = False

    @rule(data=st.data())
    def ask(self, data: st.DataObject) -> None:
        for query in data.draw(strategies.query_sequences(self.program, most=3)):
            asked = query._replace(edited=self.program if self._edited else None)
            self.scenario = replace(self.scenario, queries=(*self.scenario.queries, asked))
            self._edited = False
            try:
                result = self.solver.solve(query.goal, query.depth).result
                fresh = self.make_solver(self.program).solve(query.goal, query.depth).result
            except BudgetError:
                reject()
            known = known_to(self.setup, self.program)
            if wrong := wrong_verdict(query.text, result, known):
                self._fail(wrong[0])
            if result != fresh:
                self._fail(f"`{query.text}` is {result}, but {fresh} on a new solver.")

    @precondition(lambda self: hasattr(self.solver, "update"))
    @rule(data=st.data())
    def add_clause(self, data: st.DataObject) -> None:
        clause = data.draw(strategies.clauses(self.goals, self.setup.rule_set))
        self._update(replace(self.program, clauses=(*self.program.clauses, clause)))

    @precondition(lambda self: hasattr(self.solver, "update") and len(self.program.clauses) > 1)
    @rule(data=st.data())
    def remove_clause(self, data: st.DataObject) -> None:
        clauses = list(self.program.clauses)
        del clauses[data.draw(st.integers(0, len(clauses) - 1))]
        self._update(replace(self.program, clauses=tuple(clauses)))

    def _update(self, program: GroundProgram) -> None:
        self.program, self._edited = program, True
        self.solver.update(program)

    def _fail(self, explanation: str) -> None:
        note(f"As a scenario:\n{write_program(self.scenario)}")
        raise AssertionError(explanation)
