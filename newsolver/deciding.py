"""Which request decided the result of one run of a goal. `check` and `why` both ask this.

Results are the words of the log, so it serves a live search and a saved log of any engine alike.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")
R = TypeVar("R")

_VERDICTS = {"Unique": "yes", "No": "no", "Ambiguous": "maybe"}


class Part(NamedTuple, Generic[T]):
    """A candidate of a run, or a request of a candidate."""

    subject: T
    result: str | None
    #: Of several parts that can have decided a result, the highest is told first.
    interest: tuple[int, ...]


def verdict(result: str | None) -> str:
    word = re.split(r"[\s:;]", result or "")[0]
    return _VERDICTS.get(word, word)


def deciding(parts: Iterable[Part[T]], result: str | None) -> list[T]:
    """The parts with that very result, or else with its verdict: merging may change the rest."""
    ranked = sorted(parts, key=lambda each: each.interest, reverse=True)
    exact = [each.subject for each in ranked if each.result == result]
    return exact or [each.subject for each in ranked if verdict(each.result) == verdict(result)]


def deciding_requests(
    candidates: Iterable[tuple[Part[T], list[Part[R]]]], result: str | None
) -> Iterator[tuple[T, R | None]]:
    """Each candidate that can have decided `result`, with each such request of it, or with none."""
    whole = (Part((each.subject, own), each.result, each.interest) for each, own in candidates)
    for candidate, requests in deciding(whole, result):
        found: list[R | None] = [*deciding(requests, result)]
        yield from ((candidate, each) for each in found or [None])
