"""The one source of chance for generators.

A generator only rolls dice, so the same definition serves bulk search from a seed and Hypothesis.
A lower roll always means a simpler program.
"""

from collections.abc import Callable, Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class Dice:
    def __init__(self, roll: Callable[[int], int]) -> None:
        #: A number from 0 to one less than its argument.
        self.roll = roll

    def chance(self, percent: int) -> bool:
        return percent > 0 and self.roll(100) >= 100 - percent

    def pick(self, choices: Sequence[T]) -> T:
        return choices[self.roll(len(choices))] if len(choices) > 1 else choices[0]

    def several(self, make: Callable[[], T], least: int, most: int, more: int) -> list[T]:
        """From `least` to `most` things, going on to another with the chance `more`."""
        made = [make() for _ in range(least)]
        while len(made) < most and self.roll(100) >= 100 - more:
            made.append(make())
        return made


def seeded(random: Random) -> Dice:
    fraction = random.random
    return Dice(lambda sides: int(fraction() * sides))


def recording(dice: Dice, rolls: list[int]) -> Dice:
    """`dice`, with each roll appended to `rolls`."""

    def roll(sides: int) -> int:
        rolls.append(dice.roll(sides))
        return rolls[-1]

    return Dice(roll)


def replaying(rolls: list[int]) -> Dice:
    remaining = iter(rolls)
    return Dice(lambda sides: next(remaining))
