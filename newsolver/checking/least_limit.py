"""The least `recursion_limit` with which no goal of a crate overflows."""

from collections.abc import Callable

from newsolver.checking.session import Session
from newsolver.logic.results import DEPTH

MOST_DEPTH_TRIED = 2_048


def least_limit(first: Session, checked_with: Callable[[int], Session], most: int) -> int | None:
    """`None` if no limit up to `most` will do.

    What a goal requires depends on what the global cache holds, and so on all goals before it.
    That is why the whole crate is checked with each limit that is tried.
    """
    enough, too_little = first, -1
    while _overflows(enough):
        if enough.depth >= most or enough.exhausted:
            return None
        too_little = enough.depth
        enough = checked_with(min(max(4 * enough.depth, 32), most))
    if enough.exhausted:
        return None
    least = enough.depth
    # The deepest goal is nearly always the answer, so two more checks settle it.
    guesses = [enough.deepest, enough.deepest - 1]
    while least - too_little > 1:
        guesses = [each for each in guesses if too_little < each < least]
        limit = guesses.pop(0) if guesses else (least + too_little) // 2
        session = checked_with(limit)
        # An overflow can also show as another error, such as a method that is not found.
        if _overflows(session) or session.findings() != enough.findings():
            too_little = limit
        else:
            least = limit
    return least


def _overflows(session: Session) -> bool:
    return bool(session.warnings) or any(e.result == DEPTH for e in session.errors.values())
