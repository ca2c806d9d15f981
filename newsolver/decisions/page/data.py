"""All that the page shows, worked out here so that its script only has to look it up."""

from collections.abc import Iterable
from typing import Any

from newsolver.decisions import vocabulary
from newsolver.decisions.goal_graph import GoalGraph
from newsolver.decisions.page.highlights import Highlights, routine_nodes
from newsolver.decisions.page.lessons import LESSONS
from newsolver.decisions.rebase_limit import RebaseLimitingSink
from newsolver.decisions.replay import PANELS, STACK, Replay, Row
from newsolver.decisions.tree import Node, TreeBuilder
from newsolver.decisions.tree_text import node_line
from newsolver.limits import MAX_PAGE_EVENTS
from newsolver.recording import Event, SinkFull, feed

_TITLES = {
    STACK: "Stack",
    "provisional": "Provisional cache",
    "global": "Global cache",
    "graph": "Search graph",
    "cache": "Cache",
    "tables": "Tables",
}
_COLUMNS = {
    "provisional": ("goal", "result", "heads", "path_from_head", "taint", "overflowed"),
    "global": ("goal", "result", "required_depth", "overflowed", "nested_goals"),
    "graph": ("goal", "dfn", "result", "minimum"),
    "cache": ("goal", "result"),
    "tables": ("goal", "answers", "coinductive", "lenient", "floundered"),
}
_STACK_COLUMNS = {
    "next": ("goal", "available_depth", "run", "provisional_result"),
    "recursive": ("goal", "dfn", "run", "provisional_result"),
    "slg": ("goal", "entry", "clock"),
}


def page_data(events: Iterable[Event]) -> dict[str, object]:
    return collected(events).data()


def collected(events: Iterable[Event]) -> "Collector":
    collector = Collector()
    feed(collector, events)
    return collector


class Collector(RebaseLimitingSink):
    """A sink. Texts are given by their index in `texts`, and moments by the index of their step."""

    def __init__(self) -> None:
        super().__init__()
        self.is_cut_short = False
        #: The step from which rebases are left out.
        self.sparse_from: int | None = None
        #: The source lines of the query and of the candidates that are being tried.
        self._lines: list[int] = [0]
        self.texts: dict[str, int] = {"": 0}
        self.steps: list[list[int]] = []
        self.trees: list[Node] = []
        self.builder = TreeBuilder()
        self.graph = GoalGraph()
        self.highlights = Highlights()
        self.replay = Replay(self._on_change)
        #: Each version of each row, with the steps from which and until which it holds.
        self.versions: dict[str, list[list[Any]]] = {name: [] for name in _TITLES}
        self._current: dict[tuple[str, int], list[object]] = {}

    def text(self, value: object) -> int:
        text = "" if value is None or value is False else "yes" if value is True else value
        return self.texts.setdefault(vocabulary.value_text(text), len(self.texts))

    def take(self, event: Event) -> None:
        if len(self.steps) >= MAX_PAGE_EVENTS:
            self.is_cut_short = True
            raise SinkFull
        if self.ignores and self.sparse_from is None:
            self.sparse_from = len(self.steps)
        numbered = event | {"seq": len(self.steps)}
        self.builder(numbered)
        if not self.trees or self.trees[-1] is not self.builder.tree:
            self.trees.append(self.builder.tree)
        self.graph(event)
        self.highlights.note(event, len(self.steps))
        self.replay(event)
        texts = event["event"], vocabulary.sentence(event), event.get("goal"), event["under"]
        self.steps.append(
            [event["seq"], event.get("entry", 0), self._line(event), *map(self.text, texts)]
        )

    def _line(self, event: Event) -> int:
        lines, name = self._lines, event["event"]
        if name == "query.start":
            lines[:] = [event.get("line") or 0]
        elif name == "candidate.try":
            lines.append(event.get("line") or lines[-1])
        return lines.pop() if name == "candidate.done" and len(lines) > 1 else lines[-1]

    def _on_change(self, panel: str, key: int, row: Row | None) -> None:
        if earlier := self._current.pop((panel, key), None):
            earlier[1] = len(self.steps)
        if row is not None:
            version = self._current[panel, key] = [len(self.steps), None, key, row]
            self.versions[panel].append(version)

    def data(self) -> dict[str, object]:
        header = self.builder.header
        engine = header.get("engine") if header.get("engine") in PANELS else "next"
        self.builder.finish()
        routine = set(routine_nodes(self.trees))
        return {
            "setup": vocabulary.setup_text(header),
            "isCutShort": self.is_cut_short,
            "sparseFrom": self.sparse_from,
            "lessons": LESSONS,
            "steps": self.steps,
            "nodes": [row for tree in self.trees for row in self._tree_rows(tree, routine)],
            "highlights": self.highlights.decisions(),
            "panels": [self._panel(name, str(engine)) for name in (STACK, *PANELS[str(engine)])],
            "goals": list(map(self.text, self.graph.goals)),
            "edges": [[*edge, step] for edge, step in self.graph.edges.items()],
            "texts": list(self.texts),
        }

    def _tree_rows(self, tree: Node, routine: set[Node]) -> Iterable[list[object]]:
        if not tree.children and not tree.text:
            return
        for node, level in ((tree, -1), *tree.walk()):
            line = node_line(node, level + 1)
            texts = map(self.text, (line.kind.value, line.text, line.result, line.remarks.strip()))
            yield [line.level, node.event["seq"], node.end, *texts, node in routine]

    def _panel(self, name: str, engine: str) -> dict[str, object]:
        columns = [
            column
            for column in _COLUMNS.get(name) or _STACK_COLUMNS[engine]
            if any(self.text(row.get(column)) for *_, row in self.versions[name])
        ]
        rows = [
            [start, end, key, [self.text(row.get(column)) for column in columns]]
            + ([row["is_head"], row["lowest_head"]] if name == STACK else [])
            for start, end, key, row in self.versions[name]
        ]
        return {"name": name, "title": _TITLES[name], "columns": columns, "rows": rows}
