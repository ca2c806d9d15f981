"""Where the work of a check goes, and how long the same would take rustc."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from newsolver.engines.traits.canonical import CanonicalGoal, split
from newsolver.errors import Place
from newsolver.limits import SLOW_SECONDS as SLOW_SECONDS
from newsolver.logic.rust_items.traits import STD
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import Kind

#: A type with more nodes than this counts as work, wherever it stands.
LARGE_TYPE = 1_000

# These are fitted to rustc 1.95 on the machine of notes/speed.md: see `tests/measure.py hangs`.
_SECONDS_PER_EVALUATION = 10e-6
#: Half as much again as was measured, since a sample tends to miss the worst parts of a tree.
_SECONDS_IN_A_PROOF_TREE = 45e-6
_SECONDS_PER_NODE = 0.2e-6
_SECONDS_PER_BULK = 0.05e-6
_SECONDS_PER_PENDING_GOAL = 0.17e-6
_SECONDS_PER_ENTRY_SCANNED, _SECONDS_PER_HEAD_MOVED = 0.06e-6, 0.27e-6
_SECONDS_PER_NESTED_GOAL, BYTES_PER_NESTED_GOAL = 0.25e-6, 100


class Burden(StrEnum):
    GOALS = "many goals"
    #: rustc shares the equal parts of a type, but not while it proves the type well formed.
    TYPES = "large types"
    #: As where each step of a proof doubles them.
    UNKNOWNS = "many unknowns"
    #: For two impls that overlap, rustc walks the proof tree of each condition, to say why.
    PROOF_TREES = "proof trees"
    #: Whenever inference may have learnt something, rustc goes through all undecided goals.
    PENDING_GOALS = "pending goals"
    #: rustc's provisional cache is one map, which it walks for each goal of a cycle.
    LARGE_CYCLE = "a large cycle"
    #: Each global entry above a cycle has a copy of all the goals between it and that cycle.
    NESTED_GOALS = "nested goals"


class Hotspot(NamedTuple):
    """The work that one item or expression causes."""

    place: Place
    origin: str
    burden: Burden
    evaluations: int
    #: An estimate. Only its order of magnitude means anything.
    rustc_seconds: float
    #: What is most of that work, in words.
    detail: str


@dataclass
class Account:
    """The work of one item or expression, so far."""

    #: The goal of each run.
    evaluated: list[CanonicalGoal] = field(default_factory=list)
    #: The nodes of the types that were proved well formed, written out in full.
    nodes: int = 0
    #: See `Allowance`.
    bulk: float = 0
    #: For proof trees: the goals that rustc would look at, and the evaluations that those take.
    visits: float = 0
    evaluations_to_visit: float = 0
    #: How often an undecided goal is looked at again.
    pending: int = 0
    #: See `ProvisionalCache`.
    scanned: int = 0
    heads_moved: int = 0
    nested_goals: int = 0

    def add(self, root: CanonicalGoal, evaluated: list[CanonicalGoal]) -> None:
        self.evaluated += evaluated
        if evaluated and (predicate := split(root)[1]).kind is Kind.WELL_FORMED:
            self.nodes += predicate.size

    @property
    def runs(self) -> Counter[str]:
        """How often each trait, or other kind of goal, was run."""
        return Counter(map(_topic, self.evaluated))

    def _seconds(self) -> dict[Burden, float]:
        of_cycles = self.scanned * _SECONDS_PER_ENTRY_SCANNED
        return {
            Burden.GOALS: len(self.evaluated) * _SECONDS_PER_EVALUATION,
            Burden.TYPES: self.nodes * _SECONDS_PER_NODE,
            Burden.UNKNOWNS: self.bulk * _SECONDS_PER_BULK,
            Burden.PROOF_TREES: (self.visits + self.evaluations_to_visit)
            * _SECONDS_IN_A_PROOF_TREE,
            Burden.PENDING_GOALS: self.pending * _SECONDS_PER_PENDING_GOAL,
            Burden.LARGE_CYCLE: of_cycles + self.heads_moved * _SECONDS_PER_HEAD_MOVED,
            Burden.NESTED_GOALS: self.nested_goals * _SECONDS_PER_NESTED_GOAL,
        }

    def burdens(self) -> Iterator[tuple[float, Burden, str]]:
        """Each with rustc's seconds, and words."""
        busiest = ", ".join(f"{topic} ({count:,})" for topic, count in self.runs.most_common(2))
        words = {
            Burden.GOALS: f"evaluations of {busiest}",
            Burden.TYPES: f"rustc walks {self.nodes:,} nodes of types, each repeated part in full",
            Burden.UNKNOWNS: "its goals grow to hold very many types that are still to be inferred",
            Burden.PROOF_TREES: f"rustc visits about {float(f'{self.visits:.2g}'):,.0f} nested "
            "goals, in case it must explain the overlap",
            Burden.PENDING_GOALS: f"rustc looks {self.pending:,} times at goals that still wait "
            "for a type",
            Burden.LARGE_CYCLE: f"rustc walks {self.scanned:,} cache entries, and moves "
            f"{self.heads_moved:,} heads",
            Burden.NESTED_GOALS: f"rustc's global cache stores {self.nested_goals:,} nested goals",
        }
        return ((seconds, burden, words[burden]) for burden, seconds in self._seconds().items())

    @property
    def seconds(self) -> float:
        return sum(self._seconds().values())

    def as_hotspot(self, place: Place, origin: str) -> Hotspot:
        _, burden, detail = max(self.burdens())
        return Hotspot(place, origin, burden, len(self.evaluated), self.seconds, detail)


def _topic(goal: CanonicalGoal) -> str:
    predicate = body_of(split(goal)[1])
    if predicate.kind is Kind.IMPLEMENTED:
        return f"`{predicate.name.removeprefix(STD)}`"
    return "well-formedness" if predicate.kind is Kind.WELL_FORMED else "aliases"
