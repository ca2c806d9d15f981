"""The programs that a campaign keeps: for each feature, the smallest that has it."""

from collections import Counter
from collections.abc import Collection, Iterable
from random import Random
from typing import NamedTuple

from newsolver.fuzz.generators.sketches import Sketch
from newsolver.fuzz.steering.probing import Nearness, Niche

#: How much of the mutating goes to programs that come so near to a fault.
SHARES = dict(zip(Nearness, (3, 3, 4, 2, 2, 1, 3, 3, 6, 8, 10), strict=True))
#: Once a patch is known to change a decision, the corners of rustc's own rules get less.
_SHARES_ONCE_IT_MATTERS = {Nearness.NOTHING: 1, Nearness.DECISION: 4, Nearness.DISPUTE: 1}


class Kept(NamedTuple):
    sketch: Sketch
    #: It counts the work too.
    size: int
    #: The niches in which it is the first program, or the smallest.
    niches: list[Niche]


class Pool:
    def __init__(self) -> None:
        self.sizes: dict[Niche, int] = {}
        self._programs: dict[int, dict[Niche, Sketch]] = {}
        self._meetings: Counter[Niche] = Counter()

    def add(self, kept: Iterable[Kept], meetings: Counter[Niche]) -> None:
        self._meetings.update(meetings)
        for sketch, size, niches in kept:
            for niche in niches:
                if size < self.sizes.get(niche, size + 1):
                    self.sizes[niche] = size
                    self._programs.setdefault(niche[0], {})[niche] = sketch

    def at(self, nearness: Nearness) -> Collection[Sketch]:
        return self._programs.get(nearness, {}).values()

    def parents(self, random: Random, count: int) -> list[Sketch]:
        """Rare features come first. Mutating a program makes its own less rare."""
        levels = sorted(self._programs)
        if not levels:
            return []
        shares = SHARES | (_SHARES_ONCE_IT_MATTERS if self.at(Nearness.DECISION) else {})
        drawn = Counter(random.choices(levels, [shares[Nearness(e)] for e in levels], k=count))
        chosen: list[Sketch] = []
        for level, share in drawn.items():
            programs = self._programs[level]
            weights = [
                (self._meetings[niche] + 20) ** -1 * self.sizes[niche] ** -2 for niche in programs
            ]
            chosen += random.choices(list(programs.values()), weights, k=share)
        return chosen

    def rarest(self, count: int) -> list[Sketch]:
        programs = {niche: each for own in self._programs.values() for niche, each in own.items()}
        ranked = sorted(programs, key=lambda niche: (-niche[0], self._meetings[niche]))
        return list(dict.fromkeys(map(programs.__getitem__, ranked)))[:count]
