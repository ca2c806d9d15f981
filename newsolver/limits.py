"""newsolver's own limits. Past one it refuses; it never guesses what rustc would answer."""

import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from threading import Lock
from typing import Any

from newsolver.errors import BudgetError, LimitError, Place, UsageError

#: That of rustc, and no limit of our own.
DEFAULT_DEPTH = 128
DEFAULT_BUDGET = 200_000
MAX_FILE_BYTES = 4 * 2**20
MAX_LOG_LINE_BYTES = 16 * 2**20
MAX_TRACE_LINE_BYTES = 64 * 2**20
MAX_ROOT_REQUESTS = 1_500_000
MAX_UNSAVED_LOG_BYTES = 256 * 2**20
MAX_PAGE_EVENTS = 300_000
MAX_EDITED_CLAUSES = 2_000_000
MAX_NESTING = 150
MAX_EXPRESSION_DEPTH = 1_000
MAX_MACRO_TOKENS = 500_000
MAX_MACRO_DEPTH = 300
MAX_MODULE_FILES = 1_000
MAX_TYPE_HEIGHT = 20_000
MAX_DEPTH = 1_000_000
MAX_STACK_HEIGHT = 30_000
MAX_DELAYED_SUBGOALS = 20_000
MAX_IMPLIED_BOUNDS = 2_000
MAX_PROVISIONAL_ENTRIES = 30_000


#: From this many seconds on, rustc counts as slow.
SLOW_SECONDS = 10
#: The largest types that chalk's engines work with, unless a file says otherwise.
CHALK_SIZE_LIMITS = {"slg": 10, "recursive": 30}

PAST_A_LIMIT = "is past newsolver's limit of"


def past_limit(what: str, limit: int, place: Place | None = None) -> LimitError:
    return LimitError(f"{what} {PAST_A_LIMIT} {limit:,}", place)


#: Enough Python frames for input that nests up to the limits above.
_FRAMES = 15_000
_lock = Lock()
#: The recursion limit that each caller of `room_to_nest` found, for as long as it is inside.
_earlier_limits: list[int] = []


@contextmanager
def room_to_nest(what: str, place: Place | None = None) -> Iterator[None]:
    """For code that recurses on its input. What still runs out of frames is refused."""
    with _lock:
        _earlier_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_earlier_limits[0], _FRAMES))
    try:
        yield
    except RecursionError:
        raise past_limit(what, MAX_NESTING, place) from None
    finally:
        with _lock:
            earlier = _earlier_limits.pop()
            if not _earlier_limits:
                sys.setrecursionlimit(earlier)


class Budget:
    """Counts the goal evaluations of one query, and ends a search that takes too many."""

    __slots__ = ("describe", "evaluated", "limit")

    def __init__(self, limit: int = DEFAULT_BUDGET, describe: Callable[[Any], str] = str) -> None:
        self.limit = limit
        self.describe = describe
        self.evaluated: list[Hashable] = []

    @classmethod
    def of(cls, limit: int) -> "Budget":
        """From a user's argument."""
        if not isinstance(limit, int) or limit < 1:
            raise UsageError(f"the budget must be a whole number of at least 1, not {limit!r}")
        return cls(limit)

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
