"""Choosing, from many random programs, one in which a rare decision of the caches matters."""

from contextlib import suppress
from functools import lru_cache
from random import Random

from newsolver.decisions import vocabulary
from newsolver.errors import LimitError
from newsolver.fuzz.generators.dice import seeded
from newsolver.fuzz.generators.goals_programs import ground_program
from newsolver.fuzz.generators.goals_shapes import PROBING_SHAPES
from newsolver.logic.ground import GroundProgram
from newsolver.recording import Event
from newsolver.search_graph import RuleSet
from newsolver.solver import Solver

_CANDIDATES, _BUDGET = 25, 200
#: These keep an entry from a request. The others change or remove it, for a later request to see.
_AT_A_REQUEST = (
    "provisional.skip/path-differs",
    "provisional.skip/overflowed",
    "global.refuse/nested-provisional",
    "global.refuse/too-little-depth",
)
_BEFORE_A_REQUEST = (
    "provisional.taint/bail",
    "provisional.taint/fixpoint-overflow",
    "provisional.drop/path-changes",
    "provisional.drop/unused-head",
    "provisional.drop/rerun",
)


@lru_cache(maxsize=64)
def eventful_program(seed: int, rules: RuleSet) -> GroundProgram:
    """It is judged under `rules` with all guards on, and each seed favours other decisions."""
    random = Random(seed)
    dice = seeded(random)
    weights = {key: random.random() ** 3 for key in (*_AT_A_REQUEST, *_BEFORE_A_REQUEST)}
    programs = (ground_program(dice, dice.pick(PROBING_SHAPES), rules) for _ in range(_CANDIDATES))
    return max(programs, key=lambda each: sum(map(weights.__getitem__, _telling(each, rules))))


def _telling(program: GroundProgram, rules: RuleSet) -> list[str]:
    """The decisions without which some request would have had another result."""
    found: set[str] = set()
    results: dict[int, str] = {}
    #: For each goal, the decisions about its entries, each with the result that it withheld.
    withheld: dict[str, list[tuple[str, str]]] = {}

    def follow(event: Event) -> None:
        key = vocabulary.key(event)
        if key in _AT_A_REQUEST or key in _BEFORE_A_REQUEST:
            withheld.setdefault(event["goal"], []).append((key, results[event["entry"]]))
        elif key in ("provisional.insert", "global.insert"):
            results[event["entry"]] = event["result"]
        elif key in ("goal.exit", "provisional.hit"):
            earlier = withheld.pop(event["goal"], ())
            found.update(decision for decision, result in earlier if result != event["result"])

    with suppress(LimitError):
        list(Solver(program, rules=rules, budget=_BUDGET, sinks=[follow]).run())
    return sorted(found)
