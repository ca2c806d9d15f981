"""newsolver's own limits. Past one it refuses; it never guesses what rustc would answer."""

from collections import Counter
from collections.abc import Callable, Hashable
from typing import Any

from newsolver.errors import BudgetError, LimitError, Place

DEFAULT_BUDGET = 200_000
MAX_FILE_BYTES = 4 * 2**20
MAX_LOG_LINE_BYTES = 16 * 2**20
MAX_UNSAVED_LOG_BYTES = 256 * 2**20
MAX_PAGE_EVENTS = 300_000
MAX_EDITED_CLAUSES = 2_000_000
MAX_NESTING = 150
MAX_TYPE_HEIGHT = 20_000
MAX_DEPTH = 1_000_000
MAX_STACK_HEIGHT = 30_000
MAX_DELAYED_SUBGOALS = 20_000
MAX_IMPLIED_BOUNDS = 2_000
MAX_PROVISIONAL_ENTRIES = 30_000


def past_limit(what: str, limit: int, place: Place | None = None) -> LimitError:
    return LimitError(f"{what} is past newsolver's limit of {limit:,}", place)


class Budget:
    """Counts the goal evaluations of one query, and ends a search that takes too many."""

    __slots__ = ("describe", "evaluated", "limit")

    def __init__(self, limit: int = DEFAULT_BUDGET, describe: Callable[[Any], str] = str) -> None:
        self.limit = limit
        self.describe = describe
        self.evaluated: list[Hashable] = []

    def spend(self, goal: Hashable) -> None:
        evaluated = self.evaluated
        if len(evaluated) >= self.limit:
            raise self._exhausted()
        evaluated.append(goal)

    def refund(self) -> None:
        """Take back the latest evaluation, which turned out not to be needed."""
        self.evaluated.pop()

    def renew(self) -> None:
        self.evaluated.clear()

    def _exhausted(self) -> BudgetError:
        busiest = Counter(self.evaluated).most_common(3)
        names = ", ".join(f"`{self.describe(goal)}` ({count:,})" for goal, count in busiest)
        return BudgetError(
            f"gave up after the budget of {self.limit:,} goal evaluations. This is newsolver's "
            f"limit, not rustc's answer. Busiest goals: {names}. Raise the budget (--budget) or "
            "lower the depth"
        )
