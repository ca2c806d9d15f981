"""Work that rustc does only for its messages, and that can still make it hang.

Once two impls overlap, it looks for the cause in the proof tree of each of their conditions: it
evaluates every nested goal of every candidate anew, as a root, ten levels down. It does so even
for a marker trait, whose impls may overlap. No verdict depends on this, so it has a search graph of
its own here, and a large tree is only sampled.
"""

from collections.abc import Iterable
from contextlib import suppress
from random import Random

from newsolver.checking.overlap import overlap_of
from newsolver.checking.session import Cause, Session
from newsolver.checking.work import SLOW_SECONDS, Account
from newsolver.engines import Options
from newsolver.engines.traits.canonical import COHERENCE_ENV, Goal, canonical_goal
from newsolver.engines.traits.conditions import Condition, Conditions
from newsolver.errors import LimitError, UnsupportedError
from newsolver.limits import Budget
from newsolver.logic.terms import Kind, Term
from newsolver.logic.traits import Impl

_LEVELS = 10
#: Past the allowance, this many goals stand for the rest of their level; past twice that, fewer.
_SAMPLE, _LEAST_SAMPLE = 12, 3


def account_for_proof_trees(session: Session, options: Options, allowance: int) -> None:
    """Trees are walked in full for `allowance` evaluations, and sampled for as many again."""
    budget = Budget(min(allowance, options.budget.limit))
    walker = _Walker(Session(session.crate, options._replace(budget=budget)), allowance)
    pairs = Random(0).sample(session.overlaps, len(session.overlaps))
    walked: list[Account] = []
    while pairs and walker.spent < 2 * allowance and walker.seconds < 3 * SLOW_SECONDS:
        first, second, cause = pairs.pop()
        walked.append(session.accounts[cause])
        with suppress(UnsupportedError, LimitError):
            walker.walk(first, second, cause, walked[-1])
    # The pairs that are left are taken to be like the others.
    for account in {id(each): each for each in walked}.values():
        account.visits *= 1 + len(pairs) / len(walked)
        account.evaluations_to_visit *= 1 + len(pairs) / len(walked)
    session.evaluations += walker.spent


class _Walker:
    def __init__(self, aside: Session, allowance: int) -> None:
        self._aside = aside
        self._allowance = allowance
        #: rustc caches a goal's proof tree too.
        self._nested: dict[Goal, list[Goal]] = {}
        self._random = Random(0)
        self.seconds = 0.0

    @property
    def spent(self) -> int:
        return self._aside.evaluations

    def walk(self, first: Impl, second: Impl, cause: Cause, account: Account) -> None:
        before, spent = account.seconds, self.spent
        try:
            overlap = overlap_of(self._aside, first, second, cause)
            account.evaluations_to_visit += self.spent - spent
            self._walk(self._canonical(overlap.conditions if overlap else ()), account)
        finally:
            self.seconds += account.seconds - before

    def _walk(self, level: list[Goal], account: Account) -> None:
        """`scale` is how many goals of the real level each one in `level` stands for."""
        seen, scale = set[Goal](), 1.0
        for levels_left in range(_LEVELS, 0, -1):
            level = [each for each in dict.fromkeys(level) if each not in seen]
            seen.update(level)
            self._random.shuffle(level)
            spent, below, done = self.spent, list[Goal](), 0
            share = (self._allowance - spent) / min(levels_left, 3)
            for goal in level:
                sample = _SAMPLE if self.spent < 2 * self._allowance else _LEAST_SAMPLE
                if done >= sample and self.spent - spent > share:
                    break
                below += self._nested_goals(goal)
                done += 1
            scale *= len(level) / done if done else 1
            account.visits += scale * len(below)
            account.evaluations_to_visit += scale * (self.spent - spent)
            level = below

    def _nested_goals(self, goal: Goal) -> list[Goal]:
        """Those of each candidate, with all that its evaluation inferred."""
        if goal not in self._nested:
            found = self._nested[goal] = []

            def note(candidate: Conditions, asked: list[Condition]) -> None:
                found.extend(self._canonical(candidate.table.resolve(e.predicate) for e in asked))

            engine = self._aside.engine
            engine.graph.global_cache.forget(goal)
            engine.evaluator.watchers = {goal: note}
            try:
                self._aside.solve(goal, None, self._aside.depth)
            finally:
                engine.evaluator.watchers = {}
        return self._nested[goal]

    def _canonical(self, predicates: Iterable[Term]) -> list[Goal]:
        uniquifies = self._aside.release.uniquifies_regions
        return [
            canonical_goal(COHERENCE_ENV, each, 0, uniquifies)[0]
            for each in predicates
            if each.kind is not Kind.OUTLIVES
        ]
