"""What a review has found, and its verdict."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from newsolver.fuzz.campaigns.batches import Search
from newsolver.fuzz.campaigns.campaign import Report
from newsolver.review.costs import TOO_SLOW, Cost, Growth
from newsolver.review.counterexamples import ChangedAnswer
from newsolver.review.sides import Sides
from newsolver.shrinking.faults import Finding

UNSOUND, SLOWER, NOT_EXERCISED, NO_FAULT = "unsound", "slower", "not-exercised", "no-fault-found"


class RustTest(NamedTuple):
    #: What it shows, as in `the fault`.
    about: str
    path: Path
    #: What the installed compiler made of it, in a few words.
    confirmation: str
    is_confirmed: bool


class Unsoundness(NamedTuple):
    finding: Finding
    path: Path
    #: The first decision that differs: that of the base, and that of the patch.
    parting: tuple[str, str] | None
    replay: str
    #: Whether the base breaks a property on this program too.
    is_in_the_base: bool


@dataclass
class Review:
    sides: Sides
    search: Search
    fuzzed: Report
    fault: Unsoundness | None = None
    changed_answers: list[tuple[ChangedAnswer, Path]] = field(default_factory=list)
    #: Of each workload, and of each family at its largest size.
    costs: list[Cost] = field(default_factory=list)
    #: The families on which the ratio keeps growing, with a saved program of each.
    losses: list[tuple[Growth, Path]] = field(default_factory=list)
    gains: list[Growth] = field(default_factory=list)
    #: How many ladders the hunts tried.
    ladders: int = 0
    tests: list[RustTest] = field(default_factory=list)
    #: Why the fault has no test for rustc.
    no_test: str | None = None

    @property
    def too_costly(self) -> list[Cost]:
        return [each for each in self.costs if each.ratio > TOO_SLOW]

    @property
    def verdict(self) -> str:
        if self.fault:
            return UNSOUND
        if self.too_costly or self.losses:
            return SLOWER
        changes_work = self.gains or any(
            each.ratio != 1
            or (each.base and each.patch and each.base.verdicts != each.patch.verdicts)
            for each in self.costs
        )
        return NO_FAULT if self.fuzzed.changed or changes_work else NOT_EXERCISED
