"""All that the page shows, worked out here so that its script only has to look it up."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from newsolver.decisions import vocabulary
from newsolver.decisions.goal_graph import GoalGraph
from newsolver.decisions.page.highlights import Highlights, routine_nodes
from newsolver.decisions.page.lessons import LESSONS
from newsolver.decisions.page.panels import Panels
from newsolver.decisions.page.texts import Texts
from newsolver.decisions.rebase_limit import RebaseLimitingSink
from newsolver.decisions.replay import PANELS
from newsolver.decisions.selection import goal_key
from newsolver.decisions.tree import Node, NodeKind, TreeBuilder
from newsolver.decisions.tree_text import node_line
from newsolver.decisions.vocabulary.roles import Role
from newsolver.limits import MAX_PAGE_EVENTS
from newsolver.recording import Event, SinkFull, feed

#: Two or more of these in a row are folded into one line.
_GROUPED = {"provisional.rebase": "rebased", "provisional.drop": "dropped"}
_MISSES = ("provisional.miss", "global.miss")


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
        #: The file and the line of the query, and of each candidate that is being tried.
        self._places = [("", 0)]
        #: Those that a step names. The scenario's own has no name.
        self.files = {""}
        self.words = Texts()
        self.texts, self.text = self.words.indices, self.words.index
        self.steps: list[list[int]] = []
        self.trees: list[Node] = []
        self.builder = TreeBuilder(routine=True)
        self.graph = GoalGraph()
        self.highlights = Highlights()
        self.panels = Panels(self.text)
        self.replay, self.versions = self.panels.replay, self.panels.versions
        #: For each step, the line of the tree that it is about, if it is known yet.
        self._nodes: list[Node | None] = []
        self._goals_of_candidates: dict[Node, Node] = {}

    def take(self, event: Event) -> None:
        if (step := len(self.steps)) >= MAX_PAGE_EVENTS:
            self.is_cut_short = True
            raise SinkFull
        if self.ignores and self.sparse_from is None:
            self.sparse_from = step
        number, event = event["seq"], self.words.shortened(event)
        event["seq"], top = step, self.builder.top
        self.builder(event)
        if not self.trees or self.trees[-1] is not self.builder.tree:
            self.trees.append(self.builder.tree)
        self._nodes.append(self._node_of(event, top))
        self.graph(event)
        self.highlights.note(event, step)
        self.panels.take(event, step)
        file, line = self._place(event)
        texts = file, event["event"], vocabulary.sentence(event), event.get("goal"), event["under"]
        self.steps.append([number, event.get("entry", 0), line, *map(self.text, texts)])

    def _node_of(self, event: Event, top: Node) -> Node | None:
        """`top` is what was open before `event`."""
        role, builder = vocabulary.meaning(event).role, self.builder
        if event["event"] in _MISSES or role is Role.BEFORE:
            return None
        if role in (Role.OPEN, Role.LEAF):
            return builder.latest
        if role is Role.TRY:
            self._goals_of_candidates[builder.top] = top
        if role is Role.NOTE and top.children:
            return top.children[-1]
        if role is Role.AFTER and builder.closed:
            return builder.closed
        return top if role in (Role.CLOSE, Role.TRIED) else builder.top

    def _place(self, event: Event) -> tuple[str, int]:
        places, name = self._places, event["event"]
        # The `line` of a trace's root is one of the trace.
        is_traced = self.builder.header.get("syntax") == "trace"
        line = event.get("source_line") if is_traced else event.get("line")
        own = event.get("file", ""), line or 0
        self.files.add(own[0])
        if name == "query.start":
            places[:] = [own]
        elif name == "candidate.try":
            places.append(own if own[1] else places[-1])
        return places.pop() if name == "candidate.done" and len(places) > 1 else places[-1]

    def step_of(self, goal: str, query: int) -> int | None:
        """Where that goal is first asked for in the query with that number, or before it."""
        wanted, queries = goal_key(goal), [each for each in self.trees if each.text]
        for tree in queries[query::-1]:
            for node, _ in tree.walk():
                own = node.event.get("goal", "")
                if (
                    node.kind is NodeKind.GOAL
                    and goal_key(self.words.wholes.get(own, own)) == wanted
                ):
                    return node.event["seq"]
        return None

    def data(self) -> dict[str, object]:
        header = self.builder.header
        engine = header["engine"] if header.get("engine") in PANELS else "next"
        self.builder.finish()
        routine = set(routine_nodes(self.trees))
        rows, positions = list[object](), dict[Node | None, int]()
        for node, level, group in (line for tree in self.trees for line in _lines_of(tree)):
            positions[node] = len(rows)
            rows.append(self._row(node, level, group, node in routine))
        return {
            "setup": vocabulary.setup_text(header),
            "isCutShort": self.is_cut_short,
            "sparseFrom": self.sparse_from,
            "lessons": LESSONS,
            "steps": self.steps,
            "nodes": rows,
            "nodeOfStep": self._positions_of_steps(positions),
            "queries": [self._query(positions[e], e.event) for e in self.trees if e.text],
            "highlights": self.highlights.decisions(),
            "panels": self.panels.data(engine),
            "goals": list(map(self.text, self.graph.goals)),
            "edges": [[*edge, step] for edge, step in self.graph.edges.items()],
            "wholes": self.words.wholes,
            "texts": list(self.texts),
        }

    def _row(self, node: Node, level: int, group: str | None, is_routine: bool) -> list[object]:
        if group:
            return [
                level,
                node.event["seq"],
                None,
                self.text("group"),
                self.text(group),
                0,
                0,
                True,
            ]
        line = node_line(node, level)
        texts = map(self.text, (line.kind.value, line.text, line.result, line.remarks.strip()))
        return [level, node.event["seq"], node.end, *texts, is_routine]

    def _query(self, position: int, start: Event) -> list[object]:
        return [position, start.get("root"), self.text(start.get("origin"))]

    def _positions_of_steps(self, positions: dict[Node | None, int]) -> list[int]:
        """A look-up is about the request that it is made for, and that comes later."""
        found, later = [], -1
        for node in reversed(self._nodes):
            if node:
                # A goal's only candidate has no line of its own.
                later = positions.get(node, positions.get(self._goals_of_candidates.get(node), -1))
            found.append(later)
        return found[::-1]


def _lines_of(tree: Node) -> Iterator[tuple[Node, int, str | None]]:
    """Each with its level. The line of a group has its words, and comes before its first node."""
    pending: list[tuple[Node, int, str | None]] = [(tree, 0, None)] * bool(
        tree.children or tree.text
    )
    while pending:
        yield (line := pending.pop())
        (node, level, group), below = line, list[tuple[Node, int, str | None]]()
        for name, alike in groupby(() if group else node.children, lambda e: e.event["event"]):
            nodes = list(alike)
            if is_group := name in _GROUPED and len(nodes) > 1:
                below.append((nodes[0], level + 1, f"{len(nodes):,} entries {_GROUPED[name]}"))
            below += ((each, level + 1 + is_group, None) for each in nodes)
        pending += reversed(below)
