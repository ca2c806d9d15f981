"""What a reader should look at first, and which parts of a tree can wait."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from newsolver.deciding import verdict
from newsolver.decisions import vocabulary
from newsolver.decisions.tree import Node, NodeKind
from newsolver.recording import Event

#: The decisions that can change a result or cost much work, the weightiest first.
_WEIGHTY = (
    *("trace.diverge", "query.abort", "chalk.give_up", "fixpoint.overflow", "overflow"),
    *("provisional.taint", "fixpoint.bail", "fixpoint.rerun", "recursive.rerun", "global.refuse"),
    *("provisional.skip", "provisional.drop", "global.drop", "recursive.mixed_cycle"),
    *("recursive.graph_hit", "table.flounder", "recursive.flounder", "provisional.hit", "cycle"),
    *("recursive.cycle", "subgoal.cycle", "subgoal.delay", "provisional.rebase"),
)
_MOST_DECISIONS = 6


class CauseStep(NamedTuple):
    """One step from an error to its cause."""

    text: str
    #: The scenario's own file has no name, and the line 0 is none.
    file: str
    line: int
    goal: str | None


class Problem(NamedTuple):
    """An error of the file that the page is about."""

    title: str
    why: str
    #: The number of the query that asks its goal, from 0; `None` if none does.
    query: int | None
    #: The error's own place comes first.
    trail: tuple[CauseStep, ...] = ()


class Highlights:
    def __init__(self) -> None:
        self._first: dict[str, int] = {}
        self._counts: Counter[str] = Counter()

    def note(self, event: Event, step: int) -> None:
        if is_weighty(event):
            self._first.setdefault(key := vocabulary.key(event), step)
            self._counts[key] += 1

    def decisions(self) -> list[tuple[int, int]]:
        """The step of the first of each kind, and how many there are, in the order of the run."""
        keys = sorted(self._first, key=lambda key: _WEIGHTY.index(key.partition("/")[0]))
        return sorted((self._first[key], self._counts[key]) for key in keys[:_MOST_DECISIONS])


def is_weighty(event: Event) -> bool:
    return event.get("event") in _WEIGHTY and event.get("reason") != "root-done"


def routine_nodes(trees: list[Node]) -> Iterator[Node]:
    """Goals that hold with nothing weighty under them; none if that is all there is to see."""
    telling: set[Node] = set()
    nodes = [node for tree in trees for node in (tree, *(each for each, _ in tree.walk()))]
    for node in reversed(nodes):
        is_asked = node.kind in (NodeKind.GOAL, NodeKind.QUERY) and bool(node.text)
        fails = is_asked and verdict(node.result) not in ("yes", "answer")
        if fails or is_weighty(node.event) or not telling.isdisjoint(node.children):
            telling.add(node)
    if telling or sum(bool(tree.text) for tree in trees) > 1:
        yield from (each for each in nodes if each.children and each not in telling)
