"""A query as root goals, which are retried for as long as inference makes progress."""

from collections.abc import Collection, Hashable
from typing import Any

from newsolver.engines.base import Options, Outcome
from newsolver.engines.on_search_graph import SearchGraphEngine
from newsolver.engines.traits.conditions import (
    MOST_ROUNDS,
    NO_ENV,
    Asking,
    Condition,
    Conditions,
    Context,
    lacks,
)
from newsolver.engines.traits.evaluator import TraitEvaluator, answer_text
from newsolver.engines.traits.lookup import Lookup
from newsolver.engines.traits.releases import release_of
from newsolver.engines.traits.responses import CERTAIN, Certainty
from newsolver.logic.inference import Table
from newsolver.logic.programs import Program
from newsolver.logic.queries import peel
from newsolver.logic.results import AMBIGUITY, NO, YES
from newsolver.logic.terms import VARIABLES, Kind, Term, all_of
from newsolver.logic.traits import TraitProgram, conjuncts
from newsolver.syntax.rust.printer import bindings


class TraitEngine(SearchGraphEngine):
    def __init__(self, program: Program, options: Options) -> None:
        assert isinstance(program, TraitProgram)
        self._evaluator = TraitEvaluator(Lookup(program), release_of(options.rules))
        super().__init__(self._evaluator, program.settings, options)
        self._evaluator.lookup.read = self.graph.read

    def solve(self, goal: Term, available_depth: int) -> Outcome:
        lookup = self._evaluator.lookup
        table = Table()
        hypotheses, unknowns, bounds = peel(goal, table)
        env = self._environment(hypotheses)
        conditions = Conditions(Context(lookup, self._evaluator.release, env, ()), table, [])
        # Unlike a candidate's conditions, root goals keep their projections.
        conditions.pending += (Condition(bound, None) for bound in conjuncts(bounds))
        rounds = max(available_depth, MOST_ROUNDS)
        certainty = self._drive(self._settle_all(conditions, rounds), available_depth)
        if certainty is None:
            return Outcome(NO, str(NO))
        values = table.resolve(all_of(*unknowns))
        result = certainty.result
        if result is YES and values.flags & VARIABLES and lookup.program.syntax == "rust":
            # Rust must know every `_` in the end.
            result = AMBIGUITY
        inferred = bindings(values.args, self._evaluator.type_text)
        return Outcome(result, answer_text(result, inferred), inferred)

    def _settle_all(self, conditions: Conditions, rounds: int) -> Asking[Certainty | None]:
        certainty = yield from conditions.settle(rounds)
        # A `Normalize` goal may have handed on conditions that no round has looked at yet.
        return (yield from conditions.settle(rounds)) if certainty is CERTAIN else certainty

    def _environment(self, hypotheses: list[Term]) -> Term:
        """The where-clauses with all they imply. As in rustc, they are not normalized."""
        if not hypotheses:
            return NO_ENV
        for hypothesis in hypotheses:
            if hypothesis.kind not in (Kind.IMPLEMENTED, Kind.PROJECTS_TO):
                raise lacks(hypothesis)
        return all_of(*self._evaluator.lookup.elaborated(hypotheses))

    def _drive(self, asking: Asking[Certainty | None], depth: int) -> Certainty | None:
        """Answer each goal that `asking` asks for as a root."""
        try:
            goal, _ = next(asking)
            while True:
                goal, _ = asking.send(self.graph.solve(goal, depth))
        except StopIteration as done:
            certainty: Certainty | None = done.value
            return certainty

    def describe(self, goal: Any) -> str:
        return self._evaluator.type_text(peel(goal, Table())[2])

    def changes_in(self, program: Program) -> Collection[Hashable]:
        assert isinstance(program, TraitProgram)
        return self._evaluator.lookup.changes_to(Lookup(program))

    def adopt(self, program: Program) -> None:
        assert isinstance(program, TraitProgram)
        self._evaluator.lookup = Lookup(program)
        self._evaluator.lookup.read = self.graph.read
