"""How much work one item may take, so that `check` ends within seconds on any small file."""

from newsolver.errors import BudgetError
from newsolver.limits import Budget
from newsolver.logic.types.terms import VARIABLES, Term, leaves

#: After one obligation has used up its budget, later ones get this part of it.
_SHARE_AFTER_EXHAUSTION = 10
#: An item that has used up its allowance still gets this part for each obligation.
_LEAST_SHARE = 400
#: So many where-clauses make an evaluation take twice as long.
_CLAUSES_PER_EVALUATION = 16
#: A smaller budget is not about time, and holds for each obligation as it stands.
_LEAST_FOR_AN_ITEM = 50_000
#: Past so many unknown types in one goal, they take the time, and not the number of goals.
_MANY_UNKNOWNS = 32
#: About 15 seconds of rustc's, and at most 10 of ours.
_MOST_BULK = 300_000_000


class Allowance:
    def __init__(self, per_obligation: int) -> None:
        self._first = self.per_obligation = per_obligation
        #: The work on goals with many unknowns, so far.
        self.bulk = 0
        #: The size of the largest goal.
        self.largest = 0
        self.renew()

    def renew(self) -> None:
        self._left = self.per_obligation * 1.1
        self._most_bulk = self.bulk + _MOST_BULK * self.per_obligation // self._first

    def weigh(self, predicate: Term) -> None:
        """Of each goal that is evaluated. rustc's time grows with the square of its unknowns."""
        if predicate.size <= _MANY_UNKNOWNS:
            return
        self.largest = max(self.largest, predicate.size)
        if (count := len(leaves(predicate, VARIABLES))) > _MANY_UNKNOWNS:
            self.bulk += count * (count + 1_000)
            if self.bulk > self._most_bulk:
                raise BudgetError("gave up on goals that have ever more unknown types")

    def limit(self, budget: Budget, where_clauses: int) -> float:
        """Set `budget` for the next obligation, and give the weight of each of its evaluations."""
        weight, budget.limit = 1 + where_clauses / _CLAUSES_PER_EVALUATION, self.per_obligation
        if self._first >= _LEAST_FOR_AN_ITEM:
            left = max(int(self._left / weight), self._first // _LEAST_SHARE)
            budget.limit = min(self.per_obligation, left)
        return weight

    @property
    def is_used_up(self) -> bool:
        return self._first >= _LEAST_FOR_AN_ITEM and self._left < 0

    def spend(self, evaluations: float) -> None:
        self._left -= evaluations

    def note_exhaustion(self) -> None:
        self.per_obligation = max(1, self._first // _SHARE_AFTER_EXHAUSTION)
