"""A random walk among the tiny programs that come near a fault.

The pool keeps the smallest program of each kind, and a fault is often a few changes from there,
none of which is a gain by itself. A walk takes any change that loses little, and so gets across.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from newsolver.fuzz.generators.dice import Dice
from newsolver.fuzz.generators.mutations import mutated
from newsolver.fuzz.generators.sketches import Edge, Sketch, Way
from newsolver.fuzz.steering.probing import Nearness, Probed
from newsolver.limits import DEFAULT_DEPTH
from newsolver.logic.ground import Literal, usual_step
from newsolver.logic.programs import Settings
from newsolver.logic.results import PathKind
from newsolver.search_graph import RuleSet

#: A change that loses n points is taken once in e^n times.
_POINTS = dict(zip(Nearness, (0, 20, 22, 25, 29, 31, 30, 38, 24, 32, 36), strict=True))
#: Up to this size a program loses no points: about six clauses and seven edges. More for chains.
_TINY, _TINY_WITH_DEPTH = 56, 84
_CHEAP_REQUESTS = 40
#: A walk ends after so many steps, or after so many in which the patch changed no decision.
_LONGEST, _PATIENCE = 250, 100
#: Most walks try so many new programs as their start. Those of the pool are often of one family,
#: which comes near a fault in a way that leads nowhere.
_NEW_STARTS = 500

_INDUCTIVE, _UNKNOWN, _COINDUCTIVE, _FORCED = PathKind
#: A walk keeps to one of these sets of steps. With fewer kinds, there are more hits and fewer
#: `maybe`s; but some faults need three.
_PALETTES = (
    *[(_COINDUCTIVE,)] * 3,
    *[(_COINDUCTIVE, _INDUCTIVE)] * 2,
    (_COINDUCTIVE, _INDUCTIVE, _UNKNOWN),
    (_COINDUCTIVE, _INDUCTIVE, _FORCED),
)


@dataclass
class Stand:
    """Where a walk is. One batch hands it to a later one."""

    place: Sketch | None = None
    points: float = 0
    palette: tuple[PathKind, ...] = ()
    steps: int = 0
    #: Since the patch last changed a decision.
    idle_steps: int = 0
    #: How many more new programs are tried as its start, before those of the pool are.
    new_starts: int = 0


class Walk:
    def __init__(self, dice: Dice, rules: RuleSet, stand: Stand) -> None:
        self._dice, self._rules, self.stand = dice, rules, replace(stand)

    def sketches(self, new: Callable[[], Sketch], known: Sequence[Sketch]) -> Iterator[Sketch]:
        """`learn` must be told of each that could be probed, before the next is taken."""
        dice, seen = self._dice, set[Sketch]()
        while True:
            if self.stand.steps > _LONGEST or self.stand.idle_steps > _PATIENCE:
                self.stand = Stand(new_starts=_NEW_STARTS * dice.chance(70))
            stand = self.stand
            if stand.place:
                sketch = mutated(dice, stand.place, self._rules, gently=True)
            else:
                stand.palette, stand.new_starts = dice.pick(_PALETTES), stand.new_starts - 1
                is_new = stand.new_starts > 0 or not known or dice.chance(30)
                sketch = new() if is_new else dice.pick(known)
                sketch = sketch if dice.chance(15) else _without_limits(sketch)
            if (sketch := self._painted(sketch)) not in seen:
                seen.add(sketch)
                stand.steps += bool(stand.place)
                stand.idle_steps += bool(stand.place)
                yield sketch

    def learn(self, sketch: Sketch, probed: Probed) -> None:
        stand, nearness = self.stand, Nearness(max(probed.niches, default=(0,))[0])
        if nearness is Nearness.NOTHING:
            return
        if probed.changes_a_decision:
            stand.idle_steps = 0
        sketch = sketch.only(probed.reached)
        excess = sketch.size() - (_TINY_WITH_DEPTH if sketch.is_about_depth() else _TINY)
        points = (
            _POINTS[nearness] - max(excess, 0) / 2 - max(probed.requests - _CHEAP_REQUESTS, 0) / 5
        )
        chance = math.exp(min(points - stand.points, 0))
        if not stand.place or self._dice.roll(1_000) < int(1_000 * chance):
            stand.place, stand.points = sketch, points

    def _painted(self, sketch: Sketch) -> Sketch:
        """Without depth, only a wrong verdict can show; and with `is` no verdict is known."""
        keeps_tests, rules = sketch.is_about_depth(), self._rules

        def painted(way: Way, edge: Edge) -> Edge:
            literal = edge.literal
            if edge.stretch and not keeps_tests:
                edge = Edge(literal)
            if not literal.goal or (keeps_tests and literal.test):
                return edge
            is_normalizing = way.head in sketch.normalizing
            step = literal.step or usual_step(way.head, rules.steps_go_by_goal, is_normalizing)
            if rules.has_step_kinds and step not in self.stand.palette:
                step = self._dice.pick(self.stand.palette)
            elif not (literal.test or literal.negated):
                return edge
            plain = Literal(literal.goal, step, only_forces=step is _FORCED)
            return Edge(plain if rules.has_step_kinds else Literal(literal.goal), edge.stretch)

        return sketch.with_edges(painted)


def _without_limits(sketch: Sketch) -> Sketch:
    asked = ((sketch.queries[-1][0], DEFAULT_DEPTH),)
    return sketch._replace(queries=asked, settings=Settings(sketch.settings.rules))
