"""A `.goals` program in the form that is mutated: a chain of goals is one edge with a length."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from newsolver.limits import DEFAULT_DEPTH
from newsolver.logic.ground import Clause, GroundProgram, Literal
from newsolver.logic.programs import Query, Settings
from newsolver.logic.results import NO, PathKind


class Edge(NamedTuple):
    literal: Literal
    #: How many goals stand before the literal, each of which only asks for the next.
    stretch: int = 0


class Way(NamedTuple):
    """A clause."""

    head: str
    edges: tuple[Edge, ...] = ()
    env: bool = False


class Sketch(NamedTuple):
    ways: tuple[Way, ...]
    #: Each goal that is asked, with its depth.
    queries: tuple[tuple[str, int], ...]
    settings: Settings
    normalizing: tuple[str, ...] = ()

    @classmethod
    def of(cls, program: GroundProgram) -> "Sketch":
        """Without its cases and edits."""
        usual = DEFAULT_DEPTH if program.settings.depth is None else program.settings.depth
        return cls(
            tuple(Way(e.head, tuple(map(Edge, e.body)), e.env) for e in program.clauses),
            tuple((e.text, usual if e.depth is None else e.depth) for e in program.queries),
            program.settings._replace(depth=None),
            program.normalizing,
        )

    def program(self) -> GroundProgram:
        clauses = [each for place, way in enumerate(self.ways) for each in _clauses(way, place)]
        return GroundProgram(
            settings=self.settings,
            clauses=tuple(clauses),
            normalizing=self.normalizing,
            queries=tuple([query_for(*each) for each in self.queries]),
        )

    def goals(self) -> list[str]:
        return list({each.head: None for each in self.ways}) or [self.queries[0][0]]

    def size(self) -> int:
        edges = sum(4 + edge.stretch for way in self.ways for edge in way.edges)
        return edges + 4 * (len(self.ways) + len(self.queries))

    def is_about_depth(self) -> bool:
        return any(depth < DEFAULT_DEPTH for _, depth in self.queries)

    def with_edges(self, change: Callable[[Way, Edge], Edge]) -> "Sketch":
        ways = [Way(e.head, tuple([change(e, edge) for edge in e.edges]), e.env) for e in self.ways]
        return self._replace(ways=tuple(ways))

    def renamed(self, old: str, new: str) -> "Sketch":
        def in_edge(_: Way, edge: Edge) -> Edge:
            literal, stretch = edge
            return Edge(replace(literal, goal=new), stretch) if literal.goal == old else edge

        ways = (e._replace(head=new) if e.head == old else e for e in self.with_edges(in_edge).ways)
        queries = ((new if goal == old else goal, depth) for goal, depth in self.queries)
        return self._replace(ways=tuple(ways), queries=tuple(queries))

    def only(self, goals: set[str]) -> "Sketch":
        """With the clauses of these goals alone."""
        return self._replace(ways=tuple(each for each in self.ways if each.head in goals))


def as_in_rust(sketch: Sketch) -> Sketch:
    """The nearest program that Rust can say. There `no` is a goal, and takes depth."""

    def plain(way: Way, edge: Edge) -> Edge:
        literal = edge.literal
        if literal.goal:
            keeps_step = literal.step is PathKind.INDUCTIVE and not sketch.is_about_depth()
            return Edge(Literal(literal.goal, literal.step if keeps_step else None), edge.stretch)
        return Edge(Literal("never"), edge.stretch) if literal.constant is NO else edge

    ways = tuple(each._replace(env=False) for each in sketch.with_edges(plain).ways)
    return Sketch(ways, sketch.queries, Settings(sketch.settings.rules))


@lru_cache(maxsize=1 << 10)
def query_for(goal: str, depth: int) -> Query:
    return Query(goal, goal, depth)


@lru_cache(maxsize=1 << 14)
def _clauses(way: Way, place: int) -> list[Clause]:
    """The goals of a chain start with the name of the head, so their steps are of its kind."""
    body, chains = list[Literal](), list[Clause]()
    for number, (literal, stretch) in enumerate(way.edges):
        links = [f"{way.head}_{place}_{number}_{each}" for each in range(stretch)]
        if not links:
            body.append(literal)
            continue
        body.append(Literal(links[0], literal.step, literal.test, only_forces=literal.only_forces))
        chains += (
            Clause(link, (_link(following, literal),))
            for link, following in zip(links, [*links[1:], literal.goal], strict=True)
        )
    return [Clause(way.head, tuple(body), way.env), *chains]


def _link(goal: str | None, edge: Literal) -> Literal:
    """It has the kind of step of `edge`, and passes the result on as it is."""
    forces = edge.step is PathKind.FORCED
    return Literal(goal, edge.step, only_forces=forces) if goal else edge
