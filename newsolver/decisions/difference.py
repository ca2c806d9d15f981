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
_NOT_ASKED = "not asked"

_STORED: dict[str, tuple[str, ...]] = {
    "global.insert": ("overflowed", "nested_goals"),
    "provisional.insert": ("overflowed", "heads"),
}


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
    #: The last decisions that the runs share, of those that read the same in both.
    context: list[Event]
    stack: list[str]
    first: Sequel
    second: Sequel
    #: The last decisions before the parting, as each run took them.
    before: tuple[tuple[Event, Event], ...] = ()


def first_difference(first: Iterable[Event], second: Iterable[Event]) -> Difference | None:
    """`None` if the runs take the same decisions with the same results.

    What an entry is stored with counts. Available depths, entry numbers and the names of path
    kinds are facts behind a decision, and do not.
    """
    runs = _decisions(first), _decisions(second)
    before: deque[tuple[Event, Event]] = deque(maxlen=CONTEXT)
    stack: list[str] = []
    query = None
    for one, other in zip_longest(*runs):
        if one is None or other is None or _essence(one) != _essence(other):
            ours = _sequel(one, runs[0], len(stack), query)
            theirs = _sequel(other, runs[1], len(stack), query)
            context = [pair[0] for pair in before if reads_the_same(*pair)]
            return Difference(context, stack, ours, theirs, tuple(before))
        before.append((one, other))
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
    fields = _STORED.get(event["event"], ())
    if event["event"] == "global.insert" and not event.get("overflowed"):
        # An overflowed entry's depth is only the one that was available.
        fields += ("required_depth",)
    return vocabulary.key(event), *map(event.get, ("goal", "result", "candidate", *fields))


def paired_answers(difference: Difference) -> list[tuple[str, str, str]]:
    """Each query from the parting on, with its two answers. Queries are paired by their goals."""
    others: dict[str, deque[str]] = {}
    for goal, answer in difference.second.answers:
        others.setdefault(goal, deque()).append(answer)
    pairs = [
        (goal, answer, others[goal].popleft() if others.get(goal) else _NOT_ASKED)
        for goal, answer in difference.first.answers
    ]
    return pairs + [(goal, _NOT_ASKED, each) for goal, left in others.items() for each in left]


def reads_the_same(one: Event, other: Event) -> bool:
    return vocabulary.sentence(one) == vocabulary.sentence(other)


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
