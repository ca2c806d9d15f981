"""A climb toward more work, by changing a few of the dice rolls that made the best program."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from random import Random
from typing import Generic, NamedTuple, Protocol, TypeVar

from newsolver.engines.setup import Setup
from newsolver.errors import Error, UsageError
from newsolver.fuzz.generators.dice import Dice, recording
from newsolver.scenarios.faults import title_of_fault
from newsolver.search_graph import RULE_SETS
from newsolver.search_graph.experiments import EXPERIMENTS
from newsolver.shrinking.faults import Finding

T = TypeVar("T")

BLOWS_UP = "work-blows-up"
TAMED = 1 / 8

_MOST_CHANGES = 3


class ProgramFamily(Protocol[T]):
    """A kind of program, and how its work is measured."""

    syntax: str
    #: What `work` counts, and what `growth` varies.
    unit: str
    dimension: str
    #: From this much work on, a program has blown up.
    too_much: float
    #: A climb starts anew after this many tries without a gain.
    patience: int
    #: A change tames a program if it leaves at most this share of the work.
    tamed: float

    def generate(self, dice: Dice) -> T: ...

    def size(self, program: T) -> int: ...

    def work(self, program: T, setup: Setup) -> float: ...

    def keeps_growing(self, program: T, setup: Setup, work: float, times: int) -> bool:
        """Whether its `work` grows steeply as the program gets that many `times` as long."""

    def shrunk(self, program: T, setup: Setup, keeps: Callable[[T], bool]) -> T: ...

    def growth(self, program: T) -> Sequence[tuple[int, T]]:
        """The program at growing depths."""

    def scenario(self, program: T, setup: Setup) -> str: ...


class BlowUp(NamedTuple):
    finding: Finding
    work: float
    #: The work at each depth.
    growth: list[tuple[int, float]]
    #: The work after each single change to the setup, the least first.
    remedies: list[tuple[str, float]]
    tamed: float = TAMED

    @property
    def tamed_by(self) -> list[str]:
        return [change for change, work in self.remedies if work <= self.work * self.tamed]


@dataclass
class Hunt(Generic[T]):
    quarry: ProgramFamily[T]
    setup: Setup
    seed: int = 0
    #: Called after each program, with the number tried and the most work so far.
    on_progress: Callable[[int, float], object] = lambda examples, work: None
    examples: int = 0
    most_work: float = 0
    seconds: float = 0
    interrupted: bool = False
    #: Only the work beyond that of this setup counts. By default, it has the guards that are off.
    base: Setup | None = None

    def __post_init__(self) -> None:
        if self.setup.without and not self.base:
            self.base = self.setup._replace(without=())

    def run(self, examples: int | None, seconds: float | None) -> BlowUp | None:
        """Ctrl-C ends the climb, and its best program is still shrunk."""
        found = self.best(examples, seconds)
        return None if found is None else self._described(found)

    def best(self, examples: int | None, seconds: float | None) -> T | None:
        start, best, found = time.monotonic(), 0.0, None
        try:
            for score, work, program in self._climb() if examples != 0 else ():
                self.examples += 1
                self.seconds = time.monotonic() - start
                if score > best and self._blows_up(program, work, times=3):
                    best, found = score, program
                self.on_progress(self.examples, self.most_work)
                if self.examples == examples or (seconds is not None and self.seconds >= seconds):
                    break
        except KeyboardInterrupt:
            self.interrupted = True
        return found

    def _climb(self) -> Iterator[tuple[float, float, T]]:
        random = Random(self.seed)
        while True:
            rolls, best, idle = list[int](), 0.0, 0
            while idle < self.quarry.patience:
                # Some tries are new programs, so that a poor start does not hold the climb back.
                is_new = not rolls or random.random() < 0.2
                tried: list[int] = []
                dice = recording(_changed([] if is_new else rolls, random), tried)
                program = self.quarry.generate(dice)
                work = self._work(program, self.setup)
                score = self._score(program, work)
                idle = 0 if score > best else idle + 1
                if score >= best:
                    rolls, best = tried, score
                yield score, work, program

    def _score(self, program: T, work: float) -> float:
        self.most_work = max(self.most_work, work)
        if self.base:
            return work / self._base_work(program) - self.quarry.size(program) / 10_000
        return work / self.quarry.size(program)

    def _work(self, program: T, setup: Setup) -> float:
        with suppress(Error):
            return self.quarry.work(program, setup)
        return 0

    def _base_work(self, program: T) -> float:
        return self._work(program, self.base or self.setup) or float("inf")

    def _blows_up(self, program: T, work: float | None = None, times: int = 2) -> bool:
        """Twice the length is enough while shrinking. A climb would take a jump for growth."""
        work = self._work(program, self.setup) if work is None else work
        if work < self.quarry.too_much:
            return False
        if self.base:
            return self._base_work(program) <= work * TAMED
        return self.quarry.keeps_growing(program, self.setup, work, times)

    def _described(self, program: T) -> BlowUp:
        quarry, setup = self.quarry, self.setup
        program = quarry.shrunk(program, setup, self._blows_up)
        work = self._work(program, setup)
        growth = [(depth, self._work(each, setup)) for depth, each in quarry.growth(program)]
        remedies = [(change, self._work(program, each)) for change, each in _changes_to(setup)]
        explanation = f"This takes {work:,.0f} {quarry.unit}."
        marker = "#" if quarry.syntax == "goals" else "//"
        title = f"{marker} {title_of_fault(BLOWS_UP, setup, explanation)}"
        scenario = f"{title}\n{quarry.scenario(program, setup)}"
        finding = Finding(BLOWS_UP, explanation, scenario, quarry.syntax)
        remedies = sorted((each for each in remedies if each[1]), key=lambda each: each[1])
        return BlowUp(finding, work, growth, remedies, quarry.tamed)


def _changed(rolls: list[int], random: Random) -> Dice:
    """Dice that repeat `rolls` with a few changes, and then go on at random."""
    changed = rolls.copy()
    for _ in range(random.randint(1, _MOST_CHANGES) if rolls else 0):
        changed[random.randrange(len(changed))] = random.randrange(1 << 16)
    remaining = iter(changed)
    return Dice(lambda sides: next(remaining, random.randrange(sides)) % sides)


def _changes_to(setup: Setup) -> Iterator[tuple[str, Setup]]:
    for guard in setup.without:
        others = tuple(each for each in setup.without if each != guard)
        yield f"the guard {guard}", setup._replace(without=others)
    for rules in RULE_SETS:
        if rules != setup.rules:
            yield f"the rules {rules}", setup._replace(rules=rules)
    for name, experiment in EXPERIMENTS.items():
        if experiment.holds and name not in setup.experiments:
            with suppress(UsageError):
                more = setup._replace(experiments=(*setup.experiments, name))
                yield f"the experiment {name}", more.checked()
