"""One pass over a log, keeping what an explanation of one goal may need."""

from collections.abc import Iterable
from typing import NamedTuple

from newsolver.decisions import vocabulary
from newsolver.decisions.selection import goal_key
from newsolver.decisions.tree import Node, TreeBuilder
from newsolver.decisions.vocabulary import HITS, LOSSES
from newsolver.decisions.vocabulary.roles import Role
from newsolver.recording import Event

_STORES = ("provisional.insert", "global.insert", "recursive.exit")


class Reason(NamedTuple):
    sentence: str
    #: The number of the event that says so.
    event: int

    def __str__(self) -> str:
        return f"{self.sentence.removesuffix('.')} (event {self.event})."


class Origin(NamedTuple):
    """Where a cache entry's result came from."""

    evaluation: Node
    #: Each taint, with the evaluation of the head that caused it.
    taints: tuple[tuple[Event, Node], ...] = ()


class History:
    def __init__(self, events: Iterable[Event], goal: str) -> None:
        self.requests: list[Node] = []
        self.goals: dict[str, None] = {}
        #: The events by which the goal may have lost a cached result.
        self.losses: list[Event] = []
        #: For each cache hit.
        self.origins: dict[Node, Origin] = {}
        self._builder = TreeBuilder(routine=True)
        self._entries: dict[int, Origin] = {}
        self._wanted = goal_key(goal)
        for event in events:
            self._builder(event)
            self._follow_goal(event)
            self._follow_entry(event, event.get("entry", 0))

    def _follow_goal(self, event: Event) -> None:
        builder, name = self._builder, event["event"]
        is_wanted = goal_key(event.get("goal", "")) == self._wanted
        if vocabulary.meaning(event).role in (Role.OPEN, Role.LEAF):
            self.goals[event["goal"]] = None
            # A query as it is written stands for its root goals.
            is_root = not event["depth"] and not event.get("routine")
            if is_wanted or (is_root and goal_key(builder.tree.text) == self._wanted):
                self.requests.append(builder.latest)
        elif (name in LOSSES and is_wanted) or name in ("program.update", "query.abort"):
            self.losses.append(event)

    def _follow_entry(self, event: Event, entry: int) -> None:
        builder, name, origin = self._builder, event["event"], self._entries.get(entry)
        if name in _STORES and builder.closed:
            self._entries[entry] = Origin(builder.closed)
        elif name in HITS and origin:
            self.origins[builder.latest] = origin
        elif name == "provisional.taint" and origin:
            self._entries[entry] = Origin(origin.evaluation, (*origin.taints, (event, builder.top)))


def is_evaluation(node: Node) -> bool:
    return vocabulary.meaning(node.event).role is Role.OPEN


def goal_of(node: Node) -> str:
    return str(node.event.get("goal"))


def said(event: Event) -> Reason:
    return Reason(vocabulary.sentence(event), event["seq"])
