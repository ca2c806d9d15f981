"""A hunt for the ladder on which the work of a change moves furthest from that of its base."""

from newsolver.fuzz.hunting import Hunt, Ladders
from newsolver.fuzz.hunting.ladders import Ladder, simplest
from newsolver.review.costs import Growth, growth_of
from newsolver.review.sides import Sides
from newsolver.review.workloads import Family

_RUNGS = 7, 14, 28, 56
#: Enough for a square at the most rungs.
_MOST_EVALUATIONS = 5_000


class RatioHunt(Hunt[Ladder]):
    """It climbs toward more work under `setup` than under `base`."""

    def growth(self, ladder: Ladder) -> Growth:
        assert self.base
        family = Family("ladder", ladder.pattern(), lambda n: ladder._replace(rungs=n).program())
        sides = Sides(self.base, self.setup)
        return growth_of(family._replace(sizes=_RUNGS), sides, _MOST_EVALUATIONS)

    def _blows_up(self, program: Ladder, work: float | None = None, times: int = 2) -> bool:
        work = self._work(program, self.setup) if work is None else work
        return work > 1.3 * self._base_work(program) and self.growth(program).gets_worse


def hunted(sides: Sides, seed: int, seconds: float, for_gain: bool) -> tuple[Growth | None, int]:
    """The family that it found, and how many ladders it tried."""
    less, more = reversed(sides) if for_gain else sides
    hunt = RatioHunt(Ladders(), more, seed, base=less)
    ladder = hunt.best(None, seconds)
    if hunt.interrupted:
        raise KeyboardInterrupt
    if not ladder:
        return None, hunt.examples
    family, costs = hunt.growth(simplest(ladder, lambda each: hunt.growth(each).gets_worse))
    if for_gain:
        costs = [each._replace(base=each.patch, patch=each.base) for each in costs]
    return Growth(family, costs), hunt.examples
