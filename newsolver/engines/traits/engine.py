"""A query as root goals, which are retried for as long as inference makes progress."""

from collections.abc import Callable, Collection, Hashable, Sequence
from functools import partial

from newsolver.engines.base import EngineAnswer
from newsolver.engines.on_search_graph import SearchGraphEngine
from newsolver.engines.setup import Setup
from newsolver.engines.traits.canonical import NO_ENV, split
from newsolver.engines.traits.conditions import (
    MOST_ROUNDS,
    Asking,
    Condition,
    Conditions,
    Context,
    T,
    lacks,
)
from newsolver.engines.traits.evaluator import TraitEvaluator, answer_text
from newsolver.engines.traits.lookup import Lookup
from newsolver.engines.traits.releases import release_of
from newsolver.engines.traits.responses import (
    CERTAIN,
    Certainty,
    Constrained,
    Response,
    certainty_of,
)
from newsolver.logic.programs import Program
from newsolver.logic.results import AMBIGUITY, NO
from newsolver.logic.rust_items.traits import TraitProgram, conjuncts
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.inference import Table
from newsolver.logic.types.queries import peel
from newsolver.logic.types.terms import VARIABLES, Kind, Term, all_of, subterms
from newsolver.syntax.rust.printer import bindings

_HYPOTHESES = (Kind.IMPLEMENTED, Kind.PROJECTS_TO, Kind.OUTLIVES)
#: rustc has goals of these names too, with other rules.
_OTHER_IN_CHALK = (Kind.WELL_FORMED, Kind.DYN_COMPATIBLE)


def drive(asking: Asking[T], answer: Callable[[Term], Response]) -> T:
    """Run `asking` to its end, with each goal that it asks for as a root."""
    try:
        goal, _ = next(asking)
        while True:
            goal, _ = asking.send(answer(goal))
    except StopIteration as done:
        outcome: T = done.value
        return outcome


class TraitEngine(SearchGraphEngine[Term]):
    def __init__(self, program: Program, options: Setup) -> None:
        assert isinstance(program, TraitProgram)
        self.evaluator = TraitEvaluator(Lookup(program), release_of(options.rule_set))
        super().__init__(self.evaluator, program.settings, options)
        self.evaluator.lookup.read = self.graph.read
        self._retried: list[str] = []

    def solve(self, goal: Term, available_depth: int) -> EngineAnswer:
        if goal.kind is Kind.ROOT:
            return self._solve_root(goal.args[0], available_depth)
        if self.evaluator.lookup.program.syntax == "chalk":
            for each in subterms(goal):
                if each.kind in _OTHER_IN_CHALK:
                    raise lacks(each)
        table, self._retried = Table(), []
        hypotheses, unknowns, bounds = peel(goal, table)
        env = self.environment(hypotheses)
        certainty = self._prove(list(conjuncts(bounds)), env, table, available_depth)
        values = table.resolve(all_of(*unknowns))
        if self.evaluator.lookup.program.syntax == "rust" and certainty is CERTAIN:
            if values.flags & VARIABLES:
                # Rust must know every `_` in the end.
                certainty = Certainty(AMBIGUITY)
            elif self.evaluator.release.proves_again:
                certainty = self._prove_again(bounds, env, table, available_depth)
        if certainty is None:
            return EngineAnswer(NO, str(NO))
        inferred = bindings(values.args, self.evaluator.type_text)
        text, retried = answer_text(certainty.result, inferred), dict.fromkeys(self._retried)
        return EngineAnswer(certainty.result, text, inferred, None, tuple(retried))

    def _solve_root(self, goal: Term, depth: int) -> EngineAnswer:
        response = self.graph.solve(goal, depth)
        values = response.values if isinstance(response, Constrained) else ()
        inferred = bindings(values, self.evaluator.type_text)
        text = self.evaluator.describe_result(response)
        return EngineAnswer(certainty_of(response).result, text, inferred)

    def root_conditions(self, env: Term, table: Table) -> Conditions:
        evaluator = self.evaluator
        context = Context(evaluator.lookup, evaluator.release, env, (), table.universe)
        return Conditions(context, table, [])

    def _prove(self, bounds: list[Term], env: Term, table: Table, depth: int) -> Certainty | None:
        conditions = self.root_conditions(env, table)
        # Unlike a candidate's conditions, root goals keep their aliases.
        conditions.pending += (Condition(bound, None) for bound in bounds)
        asking = self._settle_all(conditions, max(depth, MOST_ROUNDS))
        certainty = drive(asking, lambda goal: self._ask_as_root(goal, depth))
        return CERTAIN if certainty == CERTAIN else certainty

    def _prove_again(self, bounds: Term, env: Term, table: Table, depth: int) -> Certainty | None:
        """rustc does so once each `_` is known. It joins the log only if it changes the answer."""
        known = [table.resolve(each) for each in conjuncts(bounds) if each.flags & VARIABLES]
        if not known:
            return CERTAIN
        aside = TraitEngine(
            self.evaluator.lookup.program, self.setup._replace(budget=self.budget.limit)
        )
        if aside._prove(known, env, table.copy(), depth) is CERTAIN:
            return CERTAIN
        return self._prove(known, env, table, depth)

    def _settle_all(self, conditions: Conditions, rounds: int) -> Asking[Certainty | None]:
        certainty = yield from conditions.settle(rounds)
        # A `Normalize` goal may have handed on conditions that no round has looked at yet.
        return (yield from conditions.settle(rounds)) if certainty is CERTAIN else certainty

    def environment(self, hypotheses: Sequence[Term]) -> Term:
        """The where-clauses with all they imply. As in rustc, they are not normalized."""
        if not hypotheses:
            return NO_ENV
        for hypothesis in hypotheses:
            if body_of(hypothesis).kind not in _HYPOTHESES:
                raise lacks(hypothesis)
        return all_of(*self.evaluator.lookup.elaborated(hypotheses))

    def _ask_as_root(self, goal: Term, depth: int) -> Response:
        response, warns = self.with_retry(partial(self.graph.solve, goal), depth)
        if warns:
            self._retried.append(self.evaluator.describe_goal(goal))
        return response

    def with_retry(self, solve: Callable[[int], Response], depth: int) -> tuple[Response, bool]:
        """From 1.100 on, a root that overflows is asked again with twice the depth.

        The second result stands unless it is an overflow too, and then rustc warns.
        """
        response = solve(depth)
        if not (self.graph.rules.retries_overflow and certainty_of(response).is_overflow):
            return response, False
        deeper = solve(2 * depth)
        return (response, False) if certainty_of(deeper).is_overflow else (deeper, True)

    def describe(self, goal: Term) -> str:
        if goal.kind is Kind.ROOT:
            return self.evaluator.type_text(split(goal.args[0])[1])
        return self.evaluator.type_text(peel(goal, Table())[2])

    def changes_in(self, program: Program) -> Collection[Hashable]:
        assert isinstance(program, TraitProgram)
        return self.evaluator.lookup.changes_to(Lookup(program))

    def adopt(self, program: Program) -> None:
        assert isinstance(program, TraitProgram)
        self.evaluator.lookup = Lookup(program)
        self.evaluator.lookup.read = self.graph.read
