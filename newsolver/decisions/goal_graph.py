"""Which goal asked for which, with the edges that closed a cycle marked by its kind."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from newsolver.decisions.vocabulary import cycle_kind, meaning
from newsolver.decisions.vocabulary.roles import Role
from newsolver.errors import printable
from newsolver.recording import Event, feed

#: Mermaid refuses to draw more, unless it is configured to.
MOST_MERMAID_EDGES = 500


class Edge(NamedTuple):
    source: int
    target: int
    #: The kind of the cycle that it closed, if it did.
    cycle: str | None


@dataclass
class GoalGraph:
    """A sink. Goals are numbered as they first appear."""

    goals: dict[str, int] = field(default_factory=dict)
    #: Each edge, with how many events came before its first use.
    edges: dict[Edge, int] = field(default_factory=dict)
    _events: int = 0

    @classmethod
    def of(cls, events: Iterable[Event]) -> "GoalGraph":
        graph = cls()
        feed(graph, events)
        return graph

    def __call__(self, event: Event) -> None:
        if meaning(event).role in (Role.OPEN, Role.LEAF) and not event.get("routine"):
            source = event["under"] and self.goals.setdefault(event["under"], len(self.goals))
            target = self.goals.setdefault(event["goal"], len(self.goals))
            if isinstance(source, int):
                self.edges.setdefault(Edge(source, target, cycle_kind(event)), self._events)
        self._events += 1

    def mermaid(self) -> Iterator[str]:
        yield "graph TB"
        for goal, number in self.goals.items():
            yield f'    g{number}["{_mermaid_text(goal)}"]'
        for source, target, cycle in self.edges:
            arrow = f'-. "{_mermaid_text(cycle)} cycle" .->' if cycle else "-->"
            yield f"    g{source} {arrow} g{target}"

    def dot(self) -> Iterator[str]:
        yield "digraph goals {"
        yield "    node [shape=box];"
        for goal, number in self.goals.items():
            yield f'    g{number} [label="{_dot_text(goal)}"];'
        for source, target, cycle in self.edges:
            style = cycle and f' [style=dashed, constraint=false, label="{_dot_text(cycle)} cycle"]'
            yield f"    g{source} -> g{target}{style or ''};"
        yield "}"


def _mermaid_text(text: str) -> str:
    return "".join(c if c.isalnum() or c in " ,?_." else f"#{ord(c)};" for c in printable(text))


def _dot_text(text: str) -> str:
    escapes = {"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": " "}
    return "".join(escapes.get(character, character) for character in printable(text))
