"""The runs, candidates and conditions of a logged goal, as `newsolver.deciding` takes them."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from newsolver.deciding import Part, deciding_requests, verdict
from newsolver.decisions.explanation.first_logs import is_negated_in, literals_in
from newsolver.decisions.tree import Node, NodeKind
from newsolver.decisions.vocabulary import RERUNS
from newsolver.events import LoggedLiteral

Rank = Callable[[Node], int]

_NEGATIONS = {"yes": "no", "no": "yes"}


class LoggedRun(NamedTuple):
    goal: Node
    number: int
    children: list[Node]
    result: str | None
    #: The number of the event that gives the result.
    end: int | None


class Condition(NamedTuple):
    #: `None` for a constant.
    request: Node | None
    #: What the candidate makes of it, which `is` and `not` change.
    value: str | None
    text: str


def runs_of(goal: Node) -> list[LoggedRun]:
    runs, start = list[LoggedRun](), 0
    for index, child in enumerate(goal.children):
        if (event := child.event)["event"] in RERUNS:
            children, start = goal.children[start:index], index + 1
            runs.append(LoggedRun(goal, len(runs) + 1, children, event["result"], event["seq"]))
    return [*runs, LoggedRun(goal, len(runs) + 1, goal.children[start:], goal.result, goal.end)]


def decided_by(
    tried: Iterable[tuple[Node | None, list[Condition]]], result: str | None, rank: Rank
) -> tuple[Node | None, Condition | None]:
    """One proof is enough for `yes`, so the most solid is told. Otherwise, the least solid.

    A goal that shows no candidates is given as `None`, with its requests.
    """
    holds = verdict(result) == "yes"

    def as_part(candidate: Node | None, place: int) -> Part[Node | None]:
        if candidate is None:
            return Part(None, result, ())
        # chalk adds clauses of its own to every trait; those have no line.
        telling = bool(candidate.children), candidate.event.get("line") is not None
        interest = (-rank(candidate),) if holds else (rank(candidate), *telling, place)
        return Part(candidate, candidate.result, interest)

    def as_parts(conditions: list[Condition]) -> list[Part[Condition]]:
        return [
            Part(each, value, (rank(each.request) if each.request else 0, place))
            for place, each in enumerate(conditions)
            if each.request or not holds
            for value in [result if holds and verdict(each.value) == "yes" else each.value]
        ]

    parts = ((as_part(each, place), as_parts(own)) for place, (each, own) in enumerate(tried))
    return next(deciding_requests(parts, result), (None, None))


def plain_conditions(children: list[Node]) -> list[Condition]:
    """A goal that is asked again counts with its last answer."""
    requests = {each.event["goal"]: each for each in children if each.kind is NodeKind.GOAL}
    found = (Condition(each, each.result, goal) for goal, each in requests.items())
    return [_turned(e) if e.request and e.request.event.get("negated") else e for e in found]


def _turned(condition: Condition) -> Condition:
    value = _NEGATIONS.get(verdict(condition.value), condition.value)
    return Condition(condition.request, value, f"{condition.text} to have no solution")


def with_negations(conditions: list[Condition], clause: str) -> list[Condition]:
    """For a log whose events do not say `negated`."""
    return [_turned(each) if is_negated_in(clause, each.text) else each for each in conditions]


def clause_conditions(candidate: Node, has_literals: bool = False) -> Iterator[Condition]:
    """The literals of a `.goals` clause, as far as the search graph evaluated them."""
    asked = [each for each in candidate.children if each.kind is NodeKind.GOAL]
    plain = [LoggedLiteral(text=each.event["goal"]) for each in asked]
    requests, logged = iter(asked), candidate.event.get("literals", plain)
    for literal in logged if has_literals else literals_in(candidate.text):
        request = None if "constant" in literal else next(requests, None)
        value = request.result if request else literal.get("constant")
        if "test" in literal:
            value = "yes" if verdict(value) == literal["test"] else "no"
        elif literal.get("negated"):
            value = _NEGATIONS.get(value or "", value)
        yield Condition(request, value, literal["text"])
        if value == "no":
            return
