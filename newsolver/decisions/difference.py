"""The first decision at which two runs part, and what came of it."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from typing import NamedTuple

from newsolver.decisions import vocabulary
from newsolver.decisions.vocabulary import RERUNS
from newsolver.decisions.vocabulary.roles import Role
from newsolver.recording import Event

CONTEXT = 3


@dataclass
class Sequel:
    """One run from the parting on."""

    #: The decision that differs, and the next few. Empty if the log ends here.
    decisions: list[Event] = field(default_factory=list)
    #: The final result of each goal that was on the stack, by index.
    results: dict[int, str] = field(default_factory=dict)
    #: The goal and the answer of each query from the current one on.
    answers: list[tuple[str, str]] = field(default_factory=list)
    evaluations: int = 0


class Difference(NamedTuple):
    #: The last decisions that the runs share.
    context: list[Event]
    stack: list[str]
    first: Sequel
    second: Sequel


def first_difference(first: Iterable[Event], second: Iterable[Event]) -> Difference | None:
    """`None` if the runs take the same decisions with the same results.

    Depths, entry numbers and the names of path kinds are facts behind a decision, and do not count.
    """
    runs = _decisions(first), _decisions(second)
    context: deque[Event] = deque(maxlen=CONTEXT)
    stack: list[str] = []
    query = None
    for one, other in zip_longest(*runs):
        if one is None or other is None or _essence(one) != _essence(other):
            sequels = (
                _sequel(start, run, len(stack), query)
                for start, run in zip((one, other), runs, strict=True)
            )
            return Difference(list(context), stack, *sequels)
        context.append(one)
        if one["event"].startswith("query."):
            query = one["goal"] if one["event"] == "query.start" else None
        role = vocabulary.meaning(one).role
        del stack[one["depth"] :]
        if role is Role.OPEN:
            stack.append(one["goal"])
    return None


def _decisions(events: Iterable[Event]) -> Iterator[Event]:
    """A miss is left out, as what follows it says the same; so is a plain `Sized` goal."""
    for event in events:
        name = event["event"]
        if name != "log.header" and not name.endswith(".miss") and not event.get("routine"):
            yield event


def _essence(event: Event) -> tuple[object, ...]:
    return vocabulary.key(event), event.get("goal"), event.get("result"), event.get("candidate")


def _sequel(start: Event | None, rest: Iterator[Event], height: int, query: str | None) -> Sequel:
    sequel = Sequel(answers=[(query, "unfinished")] if query is not None else [])
    for event in chain([start] if start else [], rest):
        role = vocabulary.meaning(event).role
        if len(sequel.decisions) <= CONTEXT:
            sequel.decisions.append(event)
        sequel.evaluations += role is Role.OPEN or event["event"] in RERUNS
        if role is Role.CLOSE and event["depth"] < height:
            height = event["depth"]
            sequel.results[height] = event["result"]
        elif event["event"] == "query.start":
            sequel.answers.append((event["goal"], "unfinished"))
        elif event["event"] in ("query.end", "query.abort"):
            height = 0
            sequel.answers[-1:] = [(event["goal"], event.get("answer", "abandoned"))]
    return sequel
