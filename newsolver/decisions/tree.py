"""The goal tree of each query, from its events."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from newsolver.decisions.vocabulary import label, meaning
from newsolver.decisions.vocabulary.roles import Role
from newsolver.recording import Event, SinkFull

#: How many events, and names listed in them, a tree that will be folded takes in.
FOLDED_CAPACITY = 150_000


class NodeKind(StrEnum):
    QUERY = "query"
    GOAL = "goal"
    CANDIDATE = "candidate"
    NOTE = "note"


@dataclass(slots=True, eq=False)
class Node:
    kind: NodeKind
    text: str
    #: The event that made this node; `end` is the number of the one that gave its result.
    event: Event
    end: int | None = None
    result: str | None = None
    #: A goal's only candidate, whose subgoals hang directly under the goal.
    single_candidate: "Node | None" = None
    names_candidate: bool = False
    remarks: tuple[str, ...] = ()
    children: list["Node"] = field(default_factory=list)

    def walk(self) -> Iterator[tuple["Node", int]]:
        """The nodes below this one in order, each with its level."""
        pending = [(child, 0) for child in reversed(self.children)]
        while pending:
            node, level = pending.pop()
            yield node, level
            pending += ((child, level + 1) for child in reversed(node.children))


class TreeBuilder:
    """A sink that grows `tree`, the tree of the latest query.

    With a `capacity` it stops early on a huge query and sets `cut_short`, so that showing a
    tree never costs much more than the search itself.
    """

    def __init__(
        self, capacity: int | None = None, routine: bool = False, folds: bool = True
    ) -> None:
        #: Whether a goal's only candidate gives way to its subgoals.
        self.folds = folds
        self.capacity = capacity
        self.routine = routine
        self.header: Event = {}
        self._start({"goal": "", "seq": 0})

    def _start(self, event: Event) -> None:
        self.tree = Node(NodeKind.QUERY, event["goal"], event)
        self.cut_short = False
        self._load = 0
        self._open = [self.tree]
        #: The goal that was last asked for, and the one that was last popped.
        self.latest = self.tree
        self.closed: Node | None = None
        self._before: list[Node] = []

    @property
    def top(self) -> Node:
        return self._open[-1]

    def __call__(self, event: Event) -> None:
        match event["event"]:
            case "log.header":
                self.header = event
                self._start({"goal": "", "seq": 0})
            case "query.start":
                self._start(event)
            case "query.abort" | "chalk.give_up":
                self._add(event, Role.NOTE)
                self.finish()
            case "query.end":
                self.tree.result, self.tree.end = event["answer"], event["seq"]
            case _:
                self._add(event, meaning(event).role)
                self._weigh(event)

    def _weigh(self, event: Event) -> None:
        if self.capacity is not None:
            self._load += 1 + sum(len(value) for value in event.values() if type(value) is list)
            if self._load > self.capacity and self.tree.children:
                self.cut_short = True
                raise SinkFull

    def _add(self, event: Event, role: Role) -> None:
        top = self._open[-1]
        hidden = event.get("routine") and not self.routine
        match role:
            case Role.OPEN | Role.LEAF:
                node = self.latest = Node(NodeKind.GOAL, label(event), event, children=self._before)
                self._before = []
                if (env := event.get("env")) and env != top.event.get("env"):
                    node.remarks = (f"given {env}",)
                if not hidden:
                    top.children.append(node)
                if role is Role.OPEN:
                    self._open.append(node)
                else:
                    self._settle(node, event)
            case Role.TRY:
                top.children.append(Node(NodeKind.CANDIDATE, label(event), event))
                self._open.append(top.children[-1])
            case Role.TRIED if top.kind is NodeKind.CANDIDATE:
                self._settle(self._open.pop(), event)
            case Role.CLOSE if top.kind is NodeKind.GOAL:
                self.closed = self._open.pop()
                self._settle(self.closed, event)
                self._fold_single_candidate(self.closed)
            case Role.AFTER if self.closed:
                self.closed.remarks += (label(event),)
            case Role.BEFORE:
                self._before.append(Node(NodeKind.NOTE, label(event), event, event["seq"]))
            case Role.NOTE if not hidden:
                top.children.append(Node(NodeKind.NOTE, label(event), event, event["seq"]))

    def _settle(self, node: Node, event: Event) -> None:
        node.result, node.end = event.get("result"), event["seq"]

    def _fold_single_candidate(self, goal: Node) -> None:
        candidates = [child for child in goal.children if child.kind is NodeKind.CANDIDATE]
        if not self.folds or len({(node.text, node.event.get("line")) for node in candidates}) != 1:
            return
        goal.children = [
            node
            for child in goal.children
            for node in (child.children if child.kind is NodeKind.CANDIDATE else [child])
        ]
        goal.single_candidate = candidates[0]
        # The one clause of a `.goals` goal is plain from the subgoals under it.
        goal.names_candidate = self.header.get("syntax") != "goals"

    def finish(self) -> Node:
        """The tree, tidied even if its query never ended."""
        while len(self._open) > 1:
            if (node := self._open.pop()).kind is NodeKind.GOAL:
                self._fold_single_candidate(node)
        return self.tree


class QueryTree(NamedTuple):
    tree: Node
    header: Event
    #: Whether it stops early, at the capacity.
    cut_short: bool


def trees(
    events: Iterable[Event], capacity: int | None = None, routine: bool = False
) -> Iterator[QueryTree]:
    builder = TreeBuilder(capacity, routine)
    for event in events:
        name = event["event"]
        if name in ("query.start", "log.header") and (builder.tree.text or builder.tree.children):
            yield QueryTree(builder.finish(), builder.header, builder.cut_short)
        if not builder.cut_short or name in ("log.header", "query.start", "query.end"):
            with suppress(SinkFull):
                builder(event)
    if builder.tree.text or builder.tree.children:
        yield QueryTree(builder.finish(), builder.header, builder.cut_short)
