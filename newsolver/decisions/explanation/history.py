"""One pass over a log, keeping what an explanation may need."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from newsolver.decisions import vocabulary
from newsolver.decisions.rebase_limit import RebaseLimitingSink
from newsolver.decisions.selection import is_spelling_of
from newsolver.decisions.tree import Node, TreeBuilder
from newsolver.decisions.vocabulary import HITS, LOSSES, RERUNS
from newsolver.decisions.vocabulary.roles import Role
from newsolver.recording import Event

_STORES = ("provisional.insert", "global.insert", "recursive.exit")
#: The ways in which a head does not get what its cycles assumed.
UPSETS = (*RERUNS, *(f"fixpoint.{end}" for end in ("bail", "overflow", "unused", "unchecked")))


class Reason(NamedTuple):
    sentence: str
    #: The number of the event that says so.
    event: int

    def __str__(self) -> str:
        return f"{self.sentence.removesuffix('.')} (event {self.event})."


class Footing(IntEnum):
    """The least solid thing under a result. Where several subgoals decide it, that one is told."""

    FACTS = 0
    GUESS = 1
    CACHE = 2
    #: A result that was kept or used though what it rested on had changed.
    STALE = 3


class Origin(NamedTuple):
    """Where a cache entry's result came from, and what has happened to it."""

    evaluation: Node
    stored: Event
    rebase: Event | None = None
    #: The last taint, with the evaluation of the head that caused it.
    taint: tuple[Event, Node] | None = None


class History(RebaseLimitingSink):
    """A sink."""

    def __init__(self) -> None:
        super().__init__()
        self.queries: list[Node] = []
        self.last_event = 0
        #: By goal, as it is written.
        self.requests: dict[str, list[Node]] = {}
        #: The events by which a goal may have lost a cached result.
        self.losses: list[Event] = []
        #: For each cache hit.
        self.origins: dict[Node, Origin] = {}
        #: For each cycle: its head, and how many runs that had finished.
        self.heads: dict[Node, tuple[Node, int]] = {}
        self.footings: dict[Node, Footing] = {}
        self._builder = TreeBuilder(routine=True, folds=False)
        self._entries: dict[int, Origin] = {}
        self._stack: list[Node] = []
        self._askers: dict[Node, Node] = {}
        self._upsets: dict[Node, list[Event]] = {}

    @property
    def header(self) -> Event:
        return self._builder.header

    def take(self, event: Event) -> None:
        builder, name, role = self._builder, event["event"], vocabulary.meaning(event).role
        top, self.last_event = builder.top, event["seq"]
        builder(event)
        if name == "log.header":
            # Another solver goes on, which numbers its entries anew.
            self._entries.clear()
        elif name == "query.start":
            self.queries.append(builder.tree)
            self._stack.clear()
        elif role in (Role.OPEN, Role.LEAF):
            self._follow_request(builder.latest, top, role)
        elif role in (Role.CLOSE, Role.TRIED) and top is not builder.top:
            self._rest(builder.top, self.footings.get(top, Footing.FACTS))
            del self._stack[len(self._stack) - (role is Role.CLOSE) :]
        elif name in UPSETS:
            self._upsets.setdefault(top, []).append(event)
            self._rest(top, Footing.STALE if name == "fixpoint.unchecked" else Footing.FACTS)
        elif name in LOSSES or name in ("program.update", "query.abort"):
            self.losses.append(event)
        self._follow_entry(event, top)

    def _follow_request(self, node: Node, top: Node, role: Role) -> None:
        event = node.event
        self.requests.setdefault(event["goal"], []).append(node)
        self._askers[node] = self._stack[-1] if self._stack else self._builder.tree
        if role is Role.OPEN:
            self._stack.append(node)
        elif event["event"] in HITS:
            if origin := self._entries.get(event.get("entry", 0)):
                self.origins[node] = origin
            self.footings[node] = Footing.STALE if self._is_stale(node) else Footing.CACHE
        elif 0 <= event.get("head_depth", -1) < len(self._stack):
            head = self._stack[event["head_depth"]]
            self.heads[node] = head, sum(e["event"] in RERUNS for e in self._upsets.get(head, ()))
            self.footings[node] = Footing.GUESS
        self._rest(top, self.footings.get(node, Footing.FACTS))

    def _rest(self, node: Node, footing: Footing) -> None:
        if footing > self.footings.get(node, Footing.FACTS):
            self.footings[node] = footing

    def _is_stale(self, hit: Node) -> bool:
        event = hit.event
        if event["event"] == "global.hit":
            lacks = event["required_depth"] - event["available_depth"]
            return bool(lacks > 0 or (lacks and event.get("overflowed")))
        return bool(self._upsets) and any(self.upsets_before(hit))

    def _follow_entry(self, event: Event, top: Node) -> None:
        name, entry = event["event"], event.get("entry", 0)
        if name in _STORES and self._builder.closed:
            self._entries[entry] = Origin(self._builder.closed, event)
        elif name == "provisional.taint" and entry in self._entries:
            self._entries[entry] = self._entries[entry]._replace(taint=(event, top))
        elif name == "provisional.rebase" and entry in self._entries:
            self._entries[entry] = self._entries[entry]._replace(rebase=event)

    def upsets_before(self, hit: Node) -> Iterator[Event]:
        """Those of the goals that were on the stack when the entry was made, from then to `hit`."""
        if hit.event["event"] == "provisional.hit" and (origin := self.origins.get(hit)):
            start, end, node = origin.stored["seq"], hit.event["seq"], origin.evaluation
            while node in self._askers:
                node = self._askers[node]
                yield from (e for e in self._upsets.get(node, ()) if start < e["seq"] < end)

    def requests_for(self, goal: str) -> list[Node]:
        """A query as it is written stands for its root goals."""
        found = {
            n for text, nodes in self.requests.items() if is_spelling_of(goal, text) for n in nodes
        }
        for query in (each for each in self.queries if is_spelling_of(goal, each.text)):
            roots = (each for each in query.children if each in self._askers)
            found.update(each for each in roots if not each.event.get("routine"))
        return sorted(found, key=lambda each: each.event["seq"])

    def query_of(self, node: Node) -> Node:
        while node in self._askers:
            node = self._askers[node]
        return node


def is_evaluation(node: Node) -> bool:
    return vocabulary.meaning(node.event).role is Role.OPEN


def goal_of(node: Node) -> str:
    return str(node.event.get("goal"))


def said(event: Event) -> Reason:
    return Reason(vocabulary.sentence(event), event["seq"])
