"""What all the ways of shrinking share."""

from collections.abc import Callable
from typing import TypeVar

from newsolver.logic.programs import Program

T = TypeVar("T")
Interesting = Callable[[Program], bool]
Reader = Callable[[str], Program]


def delete_runs(items: list[T], keep: Callable[[list[T]], bool]) -> None:
    """Try without each half of `items`, then each quarter, down to each single one."""
    length = max(1, len(items) // 2)
    while length:
        start = 0
        while start < len(items):
            if keep(rest := items[:start] + items[start + length :]):
                items = rest
            else:
                start += length
        length //= 2
