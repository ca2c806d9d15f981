"""Proving one clause, or one compound goal, in rounds."""

from collections.abc import Generator
from typing import NamedTuple

from newsolver.engines.chalk.clauses import Clause
from newsolver.engines.chalk.goals import InEnv, in_env
from newsolver.engines.chalk.inference import Inference, Key
from newsolver.engines.chalk.solutions import NO_SOLUTION, UNGUIDED, GiveUp, Solution, Strength
from newsolver.limits import CHALK_SIZE_LIMITS
from newsolver.logic.results import AMBIGUITY
from newsolver.logic.types.inference import is_identity
from newsolver.logic.types.terms import Kind, Term, all_of, substitute
from newsolver.syntax.chalk.printer import goal_text

SIZE_LIMIT = CHALK_SIZE_LIMITS["recursive"]


class Request(NamedTuple):
    goal: InEnv
    #: The cycles found inside a negation are not passed up.
    negated: bool = False


Solving = Generator[Request, Solution, Solution]


class Fulfillment:
    def __init__(self, goal: InEnv, size_limit: int | None = None) -> None:
        self.size_limit = size_limit or SIZE_LIMIT
        self.env, self.goal = goal.args
        self.inference, self.variables = Inference.around(goal)
        #: Leaves and negations still to prove; they are taken from the end.
        self.entries: list[Request] = []
        #: Entries that were too big, and so were dropped.
        self.too_big: list[InEnv] = []

    def match(self, clause: Clause) -> bool:
        """Unify the goal with the head of `clause`, and take on its conditions."""
        values = self.inference.fresh_for(clause.parameters)
        equalities = self.inference.match(self.goal, substitute(clause.head, values))
        conditions = (substitute(each, values) for each in clause.conditions)
        self.inference.constraints += [self.goal] * clause.constrains
        return equalities is not None and all(map(self.add, (*equalities, *conditions)))

    def add(self, goal: Term, env: Term | None = None) -> bool:
        """Flatten `goal` into entries. False if an `=` in it fails."""
        env, inference = env or self.env, self.inference
        match goal.kind:
            case Kind.EXISTS | Kind.FORALL:
                return self.add(inference.opened(goal), env)
            case Kind.ASSUMING:
                return self.add(goal.args[1], all_of(*env.args, *goal.args[0].args))
            case Kind.ALL:
                return all(self.add(part, env) for part in goal.args)
            case Kind.EQUAL:
                equalities = inference.equate(goal.args[:1], goal.args[1:])
                return equalities is not None and all(self.add(each, env) for each in equalities)
        negated = goal.kind is Kind.NOT
        entry = in_env(env, goal.args[0] if negated else goal)
        if inference.is_too_big(entry, self.size_limit):
            self.too_big.append(inference.resolve(entry))
        else:
            self.entries.append(Request(entry, negated))
        return True

    def solve(self) -> Solving:
        progress = True
        while progress:
            progress, ambiguous = False, []
            # Ambiguous entries are kept in the order tried, so the rounds alternate direction.
            for entry in reversed(self.entries):
                if entry.negated:
                    solution = yield from self._refute(entry.goal)
                else:
                    key = self.inference.key(entry.goal)
                    solution = yield Request(key.goal)
                    progress |= self._learn(key, solution)
                if solution == NO_SOLUTION:
                    return NO_SOLUTION
                if solution.is_ambiguous:
                    ambiguous.append(entry)
            self.entries = ambiguous
        return (yield from self._conclude())

    def _learn(self, key: Key, solution: Solution) -> bool:
        if solution.strength is Strength.SUGGESTED or not solution.says_something:
            return False
        assert solution.values
        self.inference.take_answer(key, all_of(*solution.values.args, *solution.constraints))
        return True

    def _refute(self, goal: InEnv) -> Solving:
        inverted = self.inference.inverted(goal)
        if inverted is None:
            return UNGUIDED
        solution = yield Request(self.inference.key(inverted).goal, negated=True)
        if solution.is_ambiguous:
            return UNGUIDED
        return Solution(Strength.UNIQUE) if solution == NO_SOLUTION else NO_SOLUTION

    def _conclude(self) -> Solving:
        if self.too_big:
            return UNGUIDED
        inference, count = self.inference, len(self.variables)
        whole, _ = inference.canonical(all_of(*self.variables, *inference.constraints))
        values = all_of(*whole.args[:count])
        if not self.entries:
            constraints = sorted(set(whole.args[count:]), key=goal_text)
            return Solution(Strength.UNIQUE, values, constraints=tuple(constraints))
        if not is_identity(values.args):
            return Solution(Strength.DEFINITE, values)
        for entry in reversed(self.entries):
            if not entry.negated:
                solution = yield Request(self.inference.key(entry.goal).goal)
                if solution == NO_SOLUTION:
                    raise GiveUp(
                        AMBIGUITY, "chalk would abort: an ambiguous goal failed when asked again"
                    )
                if solution.values:
                    return Solution(Strength.SUGGESTED, values)
        return UNGUIDED
