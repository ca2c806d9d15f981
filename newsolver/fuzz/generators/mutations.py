"""Small random changes to a program. None of them knows of any fault."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TypeVar

from newsolver.fuzz.generators.dice import Dice
from newsolver.fuzz.generators.sketches import Edge, Sketch, Way
from newsolver.limits import DEFAULT_DEPTH
from newsolver.logic.ground import Literal, goal_name
from newsolver.logic.results import AMBIGUITY, NO, VERDICTS, YES, PathKind
from newsolver.search_graph import RuleSet

T = TypeVar("T")

_STEPS = (*[PathKind.INDUCTIVE] * 4, *[PathKind.UNKNOWN, PathKind.COINDUCTIVE] * 2, PathKind.FORCED)
_CONSTANTS = [Literal(None, constant=each) for each in (NO, NO, AMBIGUITY, YES)]
_STRETCHES = (1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 8, 12)
_literal = cache(Literal)


def mutated(dice: Dice, sketch: Sketch, rules: RuleSet, gently: bool = False) -> Sketch:
    """After one change, or a few."""
    # A program that never runs out of depth mostly stays so, or all would drift to that kind.
    is_about_depth = sketch.is_about_depth() or (not gently and dice.chance(20))
    while True:
        sketch = dice.pick(_CHANGES if is_about_depth else _CHANGES_OF_CYCLES)(
            _Changes(dice, sketch, rules)
        )
        if not dice.chance(30 if gently else 55):
            return sketch


def spliced(dice: Dice, sketch: Sketch, other: Sketch) -> Sketch:
    """With some clauses of `other`, whose goals are merged with its own of the same name."""
    ways = list(sketch.ways)
    for way in other.ways:
        if dice.chance(50):
            ways.insert(dice.roll(len(ways) + 1), way)
    return sketch._replace(ways=tuple(ways))


def trimmed(sketch: Sketch) -> Iterator[Sketch]:
    """Each way to do without one part, the large parts first."""

    def without_one(parts: tuple[T, ...]) -> Iterator[tuple[T, ...]]:
        return (parts[:place] + parts[place + 1 :] for place in range(len(parts)))

    ways = sketch.ways
    yield from (sketch._replace(queries=each) for each in without_one(sketch.queries) if each)
    yield from (sketch._replace(ways=each) for each in without_one(ways))
    for place, way in enumerate(ways):
        plainer = [way._replace(edges=each) for each in without_one(way.edges)]
        plainer += [way._replace(env=False)] * way.env
        plainer += (
            way._replace(edges=(*way.edges[:at], Edge(edge.literal), *way.edges[at + 1 :]))
            for at, edge in enumerate(way.edges)
            if edge.stretch
        )
        yield from (sketch._replace(ways=(*ways[:place], e, *ways[place + 1 :])) for e in plainer)


def _deeper(depth: int, levels: int) -> int:
    return depth if depth >= DEFAULT_DEPTH else max(depth + levels, 0)


def _asking_for(goal: str, model: Literal) -> Literal:
    return _literal(goal, model.step, model.test, only_forces=model.only_forces)


class _Changes:
    def __init__(self, dice: Dice, sketch: Sketch, rules: RuleSet) -> None:
        self.dice, self.rules = dice, rules
        self.sketch = sketch if sketch.ways else sketch._replace(ways=(Way(sketch.goals()[0]),))
        self.goals = self.sketch.goals()

    # Clauses

    def add_clause(self) -> Sketch:
        edges = self.dice.several(self._edge, 1, 3, 35) if self.dice.chance(85) else []
        way = Way(self.dice.pick(self.goals), tuple(edges), self.dice.chance(10))
        return self.sketch._replace(ways=self._with(self.sketch.ways, way))

    def remove_clause(self) -> Sketch:
        return self.sketch._replace(ways=self._changed(self.sketch.ways, lambda way: ()))

    def move_clause(self) -> Sketch:
        return self.sketch._replace(ways=self._moved(self.sketch.ways))

    def switch_env(self) -> Sketch:
        return self._in_a_way(lambda way: way._replace(env=not way.env))

    def add_rival(self) -> Sketch:
        """Two `env` clauses of one goal, of which one may be discarded."""

        def with_rival(way: Way) -> tuple[Way, ...]:
            rival = Way(way.head, tuple(self.dice.several(self._edge, 0, 2, 40)), env=True)
            return self._with((way._replace(env=True),), rival)

        return self.sketch._replace(ways=self._changed(self.sketch.ways, with_rival))

    def split_clause(self) -> Sketch:
        def halves(way: Way) -> tuple[Way, ...]:
            cut = self.dice.roll(len(way.edges) + 1)
            return way._replace(edges=way.edges[:cut]), way._replace(edges=way.edges[cut:])

        return self.sketch._replace(ways=self._changed(self.sketch.ways, halves))

    # Edges

    def add_edge(self) -> Sketch:
        return self._in_a_way(lambda way: way._replace(edges=self._with(way.edges, self._edge())))

    def add_ending(self) -> Sketch:
        ending = Edge(self.dice.pick(_CONSTANTS[:3]))
        return self._in_a_way(lambda way: way._replace(edges=(*way.edges, ending)))

    def add_deep_constant(self) -> Sketch:
        """Its result depends on the depth that is left."""
        edge = Edge(self.dice.pick(_CONSTANTS), self.dice.pick(_STRETCHES))
        return self._in_a_way(lambda way: way._replace(edges=self._with(way.edges, edge)))

    def ask_last(self) -> Sketch:
        """One more request at the end of a goal lays bare what the earlier ones have cached."""
        dice, ways = self.dice, list(self.sketch.ways)
        head = self.sketch.queries[-1][0] if dice.chance(75) else dice.pick(self.goals)
        edge = Edge(self._asking(dice.pick([e for e in self.goals if e != head] or [head]), 35))
        last = max((place for place, way in enumerate(ways) if way.head == head), default=None)
        if last is not None and dice.chance(50):
            edges = ways[last].edges
            replaces = edges and (not edges[-1].literal.goal or dice.chance(25))
            ways[last] = ways[last]._replace(edges=(*(edges[:-1] if replaces else edges), edge))
        else:
            if last is not None and dice.chance(30):
                ways[last] = ways[last]._replace(edges=(*ways[last].edges, Edge(_CONSTANTS[0])))
            ways.append(Way(head, (edge,)))
        return self.sketch._replace(ways=tuple(ways))

    def redirect_edge(self) -> Sketch:
        goal = self.dice.pick(self.goals)
        return self._in_an_edge(lambda e: (Edge(_asking_for(goal, e.literal), e.stretch),))

    def remove_edge(self) -> Sketch:
        return self._in_an_edge(lambda edge: ())

    def move_edge(self) -> Sketch:
        return self._in_a_way(lambda way: way._replace(edges=self._moved(way.edges)))

    def replace_edge(self) -> Sketch:
        return self._in_an_edge(lambda edge: (self._edge(),))

    def change_step(self) -> Sketch:
        return self._in_an_edge(lambda e: (Edge(self._asking(e.literal.goal, 75), e.stretch),))

    def stretch(self) -> Sketch:
        length = self.dice.pick(_STRETCHES) if self.dice.chance(85) else 0
        return self._in_an_edge(lambda edge: (Edge(edge.literal, length),))

    def stretch_and_deepen(self) -> Sketch:
        """What lies behind the edge has the same depth as before, and all else has more."""
        length, (*earlier, (goal, depth)) = self.dice.pick(_STRETCHES), self.sketch.queries
        sketch = self._in_an_edge(lambda edge: (Edge(edge.literal, edge.stretch + length),))
        return sketch._replace(queries=(*earlier, (goal, _deeper(depth, length))))

    def nudge_stretch(self) -> Sketch:
        change = self.dice.pick((-1, 1))
        return self._in_an_edge(lambda edge: (Edge(edge.literal, max(edge.stretch + change, 0)),))

    # Goals

    def add_goal_on_an_edge(self) -> Sketch:
        goal, added = self._new_goal(), list[Way]()

        def through(edge: Edge) -> tuple[Edge, ...]:
            added.append(Way(goal, (edge,)))
            return (Edge(self._asking(goal)),)

        sketch = self._in_an_edge(through)
        return sketch._replace(ways=(*sketch.ways, *added))

    def add_goal_under_a_query(self) -> Sketch:
        """A new goal is asked in its place. It asks for the old one, and is perhaps a head too."""
        goal, (*earlier, (old, depth)) = self._new_goal(), self.sketch.queries
        length = self.dice.pick((0, *_STRETCHES)) if depth < DEFAULT_DEPTH else 0
        first, second = Edge(self._asking(old), length), self._edge()
        back = Edge(self._asking(goal))
        sketch = self._in_a_way(lambda way: way._replace(edges=self._with(way.edges, back)))
        bodies = [(first, second)] if self.dice.chance(50) else [(first,), (second,)]
        return sketch._replace(
            ways=(*sketch.ways, *(Way(goal, each) for each in bodies)),
            queries=(*earlier, (goal, _deeper(depth, length + 1))),
        )

    def add_cached_goal(self) -> Sketch:
        """A new goal is asked first, so that the request for it may be a global hit."""
        goal, dice = self._new_goal(), self.dice
        edge, (*_, (asked, _)) = Edge(self._asking(goal)), self.sketch.queries
        if dice.chance(50):
            ways = self._in_a_way(lambda way: way._replace(edges=self._with(way.edges, edge))).ways
        else:
            ways = (*self.sketch.ways, Way(dice.pick((asked, dice.pick(self.goals))), (edge,)))
        ways += (Way(goal, (Edge(self._asking(dice.pick(self.goals))),)),)
        queries = (goal, DEFAULT_DEPTH), *self.sketch.queries[-4:]
        return self.sketch._replace(ways=ways, queries=queries)

    def switch_case(self) -> Sketch:
        old = self.dice.pick(self.goals)
        return self.sketch.renamed(old, old[0].swapcase() + old[1:])

    def merge_goals(self) -> Sketch:
        return self.sketch.renamed(self.dice.pick(self.goals), self.dice.pick(self.goals))

    def pass_over_goal(self) -> Sketch:
        """Those that asked for it ask for one of its subgoals."""
        way = self.dice.pick(self.sketch.ways)
        subgoals = [each.literal.goal for each in way.edges if each.literal.goal]
        others = self.sketch.only({*self.goals} - {way.head})
        return others.renamed(way.head, self.dice.pick(subgoals or self.goals))

    def switch_normalizing(self) -> Sketch:
        if not self.rules.normalizing_is_free:
            return self.switch_case()
        goals = {*self.sketch.normalizing} ^ {self.dice.pick(self.goals)}
        return self.sketch._replace(normalizing=tuple(sorted(goals)))

    # Queries and limits

    def add_query(self) -> Sketch:
        query = self.dice.pick(self.goals), self._depth()
        return self.sketch._replace(queries=self._with(self.sketch.queries[-5:], query))

    def ask_again(self) -> Sketch:
        """The first answer may leave an entry that the second has too little depth for."""
        *_, (goal, _) = queries = self.sketch.queries[-4:]
        return self.sketch._replace(queries=(*queries, (goal, self._depth())))

    def warm_up(self) -> Sketch:
        query = self.dice.pick(self.goals), DEFAULT_DEPTH
        return self.sketch._replace(queries=(query, *self.sketch.queries[-4:]))

    def remove_query(self) -> Sketch:
        queries = self._changed(self.sketch.queries, lambda query: ())
        return self.sketch._replace(queries=queries or self.sketch.queries)

    def change_goal_asked(self) -> Sketch:
        return self._in_a_query(lambda query: (self.dice.pick(self.goals), query[1]))

    def change_depth(self) -> Sketch:
        return self._in_a_query(lambda query: (query[0], self._depth()))

    def nudge_depth(self) -> Sketch:
        change = self.dice.pick((-2, -1, -1, 1, 1, 2))
        return self._in_a_query(lambda query: (query[0], _deeper(query[1], change)))

    def change_limits(self) -> Sketch:
        limit, divisor = self.dice.pick((8, 8, 8, 1, 2, 3)), self.dice.pick((4, 2, 1))
        settings = self.sketch.settings._replace(fixpoint_limit=limit, overflow_divisor=divisor)
        return self.sketch._replace(settings=settings)

    # The parts of a change

    def _depth(self) -> int:
        """Often one at which this program may overflow."""
        longest = len(self.goals) + sum(e.stretch for way in self.sketch.ways for e in way.edges)
        return DEFAULT_DEPTH if self.dice.chance(35) else self.dice.roll(longest + 2)

    def _new_goal(self) -> str:
        taken = {each.lower() for each in self.goals}
        number = next(n for n in range(len(taken) + 1) if goal_name(n, False) not in taken)
        return goal_name(number, self.dice.chance(50))

    def _edge(self) -> Edge:
        dice = self.dice
        if dice.chance(40) and (edges := dice.pick(self.sketch.ways).edges):
            # One like those that it has, so that a program keeps its style.
            model, goal = dice.pick(edges), dice.pick(self.goals)
            return Edge(_asking_for(goal, model.literal), model.stretch)
        literal = dice.pick(_CONSTANTS) if dice.chance(12) else self._asking(dice.pick(self.goals))
        return Edge(literal, dice.pick(_STRETCHES) if dice.chance(8) else 0)

    def _asking(self, goal: str | None, unusual: int = 25) -> Literal:
        dice = self.dice
        if goal is None:
            return dice.pick(_CONSTANTS)
        if not dice.chance(unusual):
            return _literal(goal)
        # The oracle knows no truth for a program with `is`, so that is rare.
        if dice.chance(15):
            return _literal(goal, None, dice.pick(VERDICTS))
        step = dice.pick(_STEPS) if self.rules.has_step_kinds else None
        return _literal(goal, step, only_forces=step is PathKind.FORCED)

    def _in_a_way(self, change: Callable[[Way], Way]) -> Sketch:
        return self.sketch._replace(ways=self._changed(self.sketch.ways, lambda e: (change(e),)))

    def _in_an_edge(self, change: Callable[[Edge], tuple[Edge, ...]]) -> Sketch:
        return self._in_a_way(lambda way: way._replace(edges=self._changed(way.edges, change)))

    def _in_a_query(self, change: Callable[[tuple[str, int]], tuple[str, int]]) -> Sketch:
        queries = self._changed(self.sketch.queries, lambda query: (change(query),))
        return self.sketch._replace(queries=queries)

    def _changed(self, parts: Sequence[T], change: Callable[[T], tuple[T, ...]]) -> tuple[T, ...]:
        if not parts:
            return ()
        place = self.dice.roll(len(parts))
        return (*parts[:place], *change(parts[place]), *parts[place + 1 :])

    def _with(self, parts: Sequence[T], new: T) -> tuple[T, ...]:
        place = self.dice.roll(len(parts) + 1)
        return (*parts[:place], new, *parts[place:])

    def _moved(self, parts: tuple[T, ...]) -> tuple[T, ...]:
        if len(parts) < 2:
            return parts
        place = self.dice.roll(len(parts))
        return self._with((*parts[:place], *parts[place + 1 :]), parts[place])


def _weighted(weights: dict[T, int]) -> list[T]:
    return [each for each, weight in weights.items() for _ in range(weight)]


_CHANGES_OF_CYCLES = _weighted(
    {
        _Changes.remove_clause: 7,
        _Changes.remove_edge: 9,
        _Changes.remove_query: 4,
        _Changes.add_clause: 10,
        _Changes.move_clause: 3,
        _Changes.switch_env: 2,
        _Changes.add_rival: 3,
        _Changes.split_clause: 2,
        _Changes.add_edge: 10,
        _Changes.add_ending: 4,
        _Changes.ask_last: 18,
        _Changes.redirect_edge: 6,
        _Changes.merge_goals: 2,
        _Changes.pass_over_goal: 3,
        _Changes.move_edge: 3,
        _Changes.replace_edge: 3,
        _Changes.change_step: 10,
        _Changes.add_goal_on_an_edge: 5,
        _Changes.add_goal_under_a_query: 4,
        _Changes.switch_case: 4,
        _Changes.switch_normalizing: 2,
        _Changes.warm_up: 1,
        _Changes.change_goal_asked: 4,
        _Changes.change_limits: 1,
    }
)
_CHANGES = _CHANGES_OF_CYCLES + _weighted(
    {
        _Changes.add_deep_constant: 6,
        _Changes.add_cached_goal: 10,
        _Changes.stretch: 6,
        _Changes.stretch_and_deepen: 10,
        _Changes.add_goal_under_a_query: 4,
        _Changes.nudge_stretch: 6,
        _Changes.add_query: 3,
        _Changes.ask_again: 2,
        _Changes.warm_up: 6,
        _Changes.change_depth: 6,
        _Changes.nudge_depth: 8,
    }
)
