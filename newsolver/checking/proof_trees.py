"""Work that rustc does only for its messages, and that can still make it hang.

Once two impls overlap, it looks for the cause in the proof tree of each of their conditions: it
evaluates every nested goal of every candidate anew, as a root, ten levels down. It does so even
for a marker trait, whose impls may overlap. No verdict depends on this, so it has a search graph of
its own here, and a large tree is only sampled.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import permutations
from random import Random
from typing import TypeVar

from newsolver.checking.goals import Goals
from newsolver.checking.overlap import overlap_of
from newsolver.checking.session import Session
from newsolver.checking.work import Account
from newsolver.engines.setup import Setup
from newsolver.engines.traits.canonical import COHERENCE_ENV, CanonicalGoal, canonical_goal, split
from newsolver.engines.traits.conditions import Condition, Conditions
from newsolver.errors import BudgetError, LimitError, UnsupportedError
from newsolver.logic.types.inference import Table
from newsolver.logic.types.terms import ALIAS_KINDS, Kind, Term

T = TypeVar("T")

_LEVELS = 10
_LEAST_SAMPLE = 8
_LITTLE_DEPTH = 2

#: The goals of one level of all the trees, each with the pairs of impls that lead to it.
Level = dict[CanonicalGoal, set[int]]


def account_for_proof_trees(session: Session, options: Setup, effort: int) -> None:
    """This takes up to about twice `effort` evaluations."""
    budget = min(effort // 3 + 1, session.engine.budget.limit)
    aside = Session(session.crate, options._replace(budget=budget))
    _Walk(aside, session, 2 * effort, budget).run()
    session.evaluations += aside.evaluations


class _Walk:
    """Of all the trees at once, as they share many goals."""

    def __init__(self, aside: Session, session: Session, allowance: int, budget: int) -> None:
        #: For one goal.
        self._budget = budget
        self._aside = aside
        self._pairs = session.overlaps
        self._accounts = [session.accounts[cause] for _, _, cause in session.overlaps]
        self._allowance = allowance
        #: rustc caches a goal's proof tree too.
        self._nested: dict[CanonicalGoal, list[CanonicalGoal]] = {}
        self._random = Random(0)
        #: How many goals of the real level each one of the sample stands for.
        self._scale = 1.0

    def run(self) -> None:
        level = self._below(
            {number: {number} for number in range(len(self._pairs))}, self._roots, 3
        )
        seen: defaultdict[CanonicalGoal, set[int]] = defaultdict(set)
        for levels_left in range(_LEVELS, 0, -1):
            level = {goal: new for goal, pairs in level.items() if (new := pairs - seen[goal])}
            for goal, pairs in level.items():
                seen[goal] |= pairs
            level = self._below(level, self._nested_goals, min(levels_left, 4))

    def _below(
        self, level: dict[T, set[int]], expand: Callable[[T], list[CanonicalGoal]], shares: int
    ) -> Level:
        """The next level, for one of that many `shares` of the allowance that is left."""
        aside, below = self._aside, defaultdict[CanonicalGoal, set[int]](set)
        limit = aside.evaluations + (self._allowance - aside.evaluations) / shares
        costs: list[tuple[Account, int, int]] = []
        for each in self._random.sample(list(level), len(level)):
            least = _LEAST_SAMPLE if aside.evaluations < self._allowance else 2
            if aside.evaluations > limit and len(costs) >= least:
                break
            bulk = aside.allowance.bulk
            (nested, evaluations), pairs = self._expanded(each, expand), level[each]
            self._accounts[min(pairs)].bulk += aside.allowance.bulk - bulk
            for goal in nested:
                below[goal] |= pairs
            costs.append((self._accounts[min(pairs)], len(nested) * len(pairs), evaluations))
        self._scale *= len(level) / len(costs) if costs else 1
        for account, visits, evaluations in costs:
            account.visits += self._scale * visits
            account.evaluations_to_visit += self._scale * evaluations
        return below

    def _expanded(
        self, each: T, expand: Callable[[T], list[CanonicalGoal]]
    ) -> tuple[list[CanonicalGoal], int]:
        """Also the evaluations that it takes, or a guess at those if they are past the budget."""
        aside = self._aside
        before, depth = aside.evaluations, aside.depth
        with suppress(UnsupportedError, LimitError):
            with suppress(BudgetError):
                return expand(each), aside.evaluations - before
            # Little depth is enough to see which goals are nested in it.
            aside.depth = min(depth, _LITTLE_DEPTH)
            try:
                return expand(each), 4 * self._budget
            finally:
                aside.depth = depth
        return [], aside.evaluations - before

    def _roots(self, pair: int) -> list[CanonicalGoal]:
        overlap = overlap_of(self._aside, *self._pairs[pair])
        return self._canonical(overlap.conditions if overlap else ())

    def _nested_goals(self, goal: CanonicalGoal) -> list[CanonicalGoal]:
        """Those of each candidate, with all that its evaluation inferred."""
        if goal not in self._nested:
            found: list[CanonicalGoal] = []

            def note(candidate: Conditions, asked: list[Condition]) -> None:
                predicates = *_normalizations(goal, candidate.table), *(e.predicate for e in asked)
                found.extend(self._canonical(map(candidate.table.resolve, predicates)))

            engine = self._aside.engine
            self._aside.forget(goal)
            engine.evaluator.watchers = {goal: note}
            try:
                self._aside.solve(goal, None, self._aside.depth)
            finally:
                engine.evaluator.watchers = {}
            if (predicate := split(goal)[1]).kind is Kind.NORMALIZES_TO:
                # rustc settles the conditions that such a goal hands on, each of them as a root.
                goals = Goals(self._aside, COHERENCE_ENV)
                left = goals.settle([goals.table.instantiate(predicate)], None)
                goals.settle(left or (), None)
            self._nested[goal] = found
        return self._nested[goal]

    def _canonical(self, predicates: Iterable[Term]) -> list[CanonicalGoal]:
        uniquifies = self._aside.release.uniquifies_regions
        return [
            canonical_goal(COHERENCE_ENV, each, 0, uniquifies)[0]
            for each in predicates
            if each.kind is not Kind.OUTLIVES
        ]


def _normalizations(goal: CanonicalGoal, table: Table) -> Iterator[Term]:
    """Those that relate an alias. Once they hold, they are not among its conditions."""
    predicate = split(goal)[1]
    for alias, other in permutations(predicate.args) if predicate.kind is Kind.EQUAL else ():
        if alias.kind in ALIAS_KINDS:
            value = table.fresh() if other.kind in ALIAS_KINDS else other
            yield Term(Kind.NORMALIZES_TO, None, (alias, value))
