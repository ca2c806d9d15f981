"""A goal tree as lines of text."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from newsolver.decisions.tree import Node, NodeKind

FOLDED_LINES = 200
_FOLDED_LEVELS = 40
_FOLDED_CHILDREN = 40
_BULLETS = {NodeKind.GOAL: "- ", NodeKind.CANDIDATE: "+ ", NodeKind.NOTE: "* "}


class Line(NamedTuple):
    level: int
    kind: NodeKind
    text: str
    result: str | None = None
    remarks: str = ""

    @property
    def bullet(self) -> str:
        return "  " * self.level + _BULLETS[self.kind]

    def __str__(self) -> str:
        result = "" if self.result is None else f" => {self.result}"
        return f"{self.bullet}{self.text}{result}{self.remarks}"


class Layout(NamedTuple):
    lines: list[Line]
    #: How many lines were folded away.
    folded: int


def layout(tree: Node, fold: bool = False, line_numbers: bool = True) -> Layout:
    """Without `line_numbers`, the lines do not change when a file's items move."""
    shown = _shown_children(tree) if fold else {}
    lines, folded = [], 0
    pending: list[tuple[Node | list[Node], int]] = [(tree, -1)]
    while pending:
        node, level = pending.pop()
        if isinstance(node, list):
            count = sum(1 + sum(1 for _ in child.walk()) for child in node)
            folded += count
            lines.append(Line(level, NodeKind.NOTE, f"... {count:,} more"))
            continue
        if level >= 0:
            lines.append(node_line(node, level, line_numbers))
        cut = shown.get(node, len(node.children))
        if rest := node.children[cut:]:
            pending.append((rest, level + 1))
        pending += ((child, level + 1) for child in reversed(node.children[:cut]))
    return Layout(lines, folded)


def node_line(node: Node, level: int, line_numbers: bool = True) -> Line:
    remarks = "".join(f"  [{remark}]" for remark in _remarks(node, line_numbers))
    return Line(level, node.kind, node.text, node.result, remarks)


def _remarks(node: Node, line_numbers: bool) -> Iterator[str]:
    candidate = node.single_candidate if node.names_candidate else node
    if candidate and candidate.kind is NodeKind.CANDIDATE:
        line = candidate.event.get("line") if line_numbers else None
        place = f"{file}:{line}" if (file := candidate.event.get("file")) else f"line {line}"
        if parts := [candidate.text] * node.names_candidate + [place] * bool(line):
            yield ", ".join(parts)
    yield from node.remarks


def _shown_children(tree: Node) -> dict[Node, int]:
    """How many children of each node fit, filling the top levels first."""
    if sum(1 for _ in tree.walk()) <= FOLDED_LINES:
        return {}
    shown, room = {}, FOLDED_LINES
    queue = deque([(tree, 0)])
    while queue:
        node, level = queue.popleft()
        count = min(len(node.children), _FOLDED_CHILDREN, room) if level < _FOLDED_LEVELS else 0
        shown[node] = count
        room -= count
        queue += ((child, level + 1) for child in node.children[:count])
    return shown
