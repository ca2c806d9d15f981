"""Which candidate decided one run of a goal, and which request decided that candidate."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from newsolver.decisions.tree import Node, NodeKind
from newsolver.decisions.vocabulary import RERUNS

Rank = Callable[[Node], int]

_VERDICTS = {"Unique": "yes", "No": "no", "Ambiguous": "maybe"}
_CONSTANTS = {"yes": "yes", "no": "no", "maybe": "maybe:ambiguity"}
_NEGATED = re.compile(r"\bnot \{([^{}]*)")
_TRAIT = re.compile(r": (\w+)|^\s*(\w+)\s*$")
_NEGATIONS = {"yes": "no", "no": "yes"}


class Run(NamedTuple):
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


def runs_of(goal: Node) -> list[Run]:
    runs, start = list[Run](), 0
    for index, child in enumerate(goal.children):
        if (event := child.event)["event"] in RERUNS:
            children, start = goal.children[start:index], index + 1
            runs.append(Run(goal, len(runs) + 1, children, event["result"], event["seq"]))
    return [*runs, Run(goal, len(runs) + 1, goal.children[start:], goal.result, goal.end)]


def verdict(result: str | None) -> str:
    word = re.split(r"[\s:;]", result or "")[0]
    return _VERDICTS.get(word, word)


def deciding_candidate(candidates: list[Node], result: str | None, rank: Rank) -> Node | None:
    """One proof is enough for `yes`, so the most solid is told. Otherwise, the least solid."""
    exact = [each for each in candidates if each.result == result]
    # An overflow spreads to a merged result; an ambiguity may come from the merging itself.
    alike = exact or [each for each in candidates if verdict(each.result) == verdict(result)]
    if verdict(result) == "yes":
        return min(alike, key=rank, default=None)
    return max(reversed(alike), key=lambda e: (rank(e), *_telling(e)), default=None)


def _telling(candidate: Node) -> tuple[bool, bool]:
    """chalk adds clauses of its own to every trait; those have no line."""
    return len(candidate.children) > 0, candidate.event.get("line") is not None


def deciding_condition(
    conditions: list[Condition], result: str | None, rank: Rank
) -> Condition | None:
    exact = [each for each in conditions if each.value == result]
    alike = exact or [each for each in conditions if verdict(each.value) == verdict(result)]
    if verdict(result) == "yes":
        alike = [each for each in conditions if each.request and verdict(each.value) == "yes"]
    return max(reversed(alike), key=lambda e: rank(e.request) if e.request else 0, default=None)


def plain_conditions(children: list[Node]) -> list[Condition]:
    """A goal that is asked again counts with its last answer."""
    requests = {each.event["goal"]: each for each in children if each.kind is NodeKind.GOAL}
    return [Condition(each, each.result, goal) for goal, each in requests.items()]


def with_negations(conditions: list[Condition], clause: str) -> list[Condition]:
    """chalk logs a goal under `not` as any other. It is known by its trait."""
    negated = set(_TRAIT.findall(" ".join(_NEGATED.findall(clause))))
    negated -= set(_TRAIT.findall(_NEGATED.sub("", clause.rpartition(" :- ")[2])))

    def turned(each: Condition) -> Condition:
        value = _NEGATIONS.get(verdict(each.value), each.value)
        return Condition(each.request, value, f"{each.text} to have no solution")

    return [turned(e) if negated & set(_TRAIT.findall(e.text)) else e for e in conditions]


def clause_conditions(candidate: Node) -> Iterator[Condition]:
    """The literals of a `.goals` clause, as far as the search graph evaluated them."""
    requests = (each for each in candidate.children if each.kind is NodeKind.GOAL)
    for literal in candidate.text.partition(" :- ")[2].split(", "):
        request = None if literal in _CONSTANTS else next(requests, None)
        value = request.result if request else _CONSTANTS.get(literal)
        if " is " in literal:
            value = "yes" if verdict(value) == literal.split()[-1] else "no"
        elif literal.startswith("not "):
            value = _NEGATIONS.get(value or "", value)
        yield Condition(request, value, literal)
        if value == "no":
            return
