"""Handing Hypothesis a failure that bulk search found, for it to shrink."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from random import Random
from tempfile import TemporaryDirectory
from typing import TypeVar

from hypothesis import HealthCheck, Phase, Verbosity, configuration, find, settings
from hypothesis import strategies as st
from hypothesis.internal.conjecture.providers import AVAILABLE_PROVIDERS, HypothesisProvider

from newsolver.fuzz.generators.dice import Dice, replaying
from newsolver.fuzz.strategies import DrawnDice

T = TypeVar("T")

_BACKEND = "newsolver-rolls"
_rolls: ContextVar[Iterator[int]] = ContextVar("rolls")


class RecordedRolls(HypothesisProvider):
    """A backend that "generates" the recorded rolls. Hypothesis shrinks with its own."""

    def draw_integer(self, min_value: int | None = None, *bounds: object, **options: object) -> int:
        return next(_rolls.get(), min_value or 0)

    def draw_boolean(self, p: float = 0.5) -> bool:
        return True


AVAILABLE_PROVIDERS[_BACKEND] = f"{__name__}.{RecordedRolls.__name__}"


class _PrunableDice(DrawnDice):
    """Hypothesis may also strike out any optional thing, which leaves the other rolls in step."""

    def several(self, make: Callable[[], T], least: int, most: int, more: int) -> list[T]:
        made = super().several(make, least, most, more)
        return made[:least] + [each for each in made[least:] if self.draw(st.booleans())]


@st.composite
def _prunable(draw: st.DrawFn, generator: Callable[[Dice], T]) -> T:
    return generator(_PrunableDice(draw))


class _OutOfTries(BaseException):
    """Not an `Exception`, which Hypothesis would take for a second failure."""


@contextmanager
def _leaving_no_folder() -> Iterator[None]:
    """Hypothesis keeps caches in `.hypothesis/`, even without a database."""
    usual = vars(configuration).get("__hypothesis_home_directory")
    with TemporaryDirectory(prefix="newsolver-") as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(usual)


def shrink(
    generator: Callable[[Dice], T],
    rolls: list[int],
    keeps: Callable[[T], bool],
    most_tries: int = 200,
) -> T:
    """Simplify what `generator` makes of `rolls`, for as long as `keeps` holds."""
    best, tries = generator(replaying(rolls)), 0

    def still_keeps(value: T) -> bool:
        nonlocal best, tries
        tries += 1
        if tries > most_tries:
            raise _OutOfTries
        if kept := keeps(value):
            best = value
        return kept

    from_the_rolls = settings(
        backend=_BACKEND,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(Phase.generate, Phase.shrink),
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    _rolls.set(iter(rolls))
    with _leaving_no_folder(), suppress(_OutOfTries):
        find(_prunable(generator), still_keeps, settings=from_the_rolls, random=Random(0))
    return best
