"""Reading a `%case` line."""

import re
from collections.abc import Callable

from newsolver.errors import ParseError, Place
from newsolver.logic.cases import Case, Constrained, Step, Value
from newsolver.logic.results import AMBIGUITY, NO, PathKind, Result

_NAME = r"[^\s,:=]+"
_VALUE = rf"(?P<kind>{'|'.join(Result)}|maybe)(?:\s*\[(?P<number>[0-9]{{1,9}})\])?"
_START = re.compile(rf"%case\s+(?P<head>{_NAME})\s*(?P<has_steps>:-\s*)?")
_STEP = re.compile(
    rf"(?P<discarded>discarded\s+)?(?:(?P<step>{'|'.join(PathKind)})\s+)?"
    rf"(?P<goal>{_NAME})\s+is\s+{_VALUE}\s*(?P<goes_on>,\s*)?"
)
_END = re.compile(rf"=>\s*{_VALUE}\s*\.?\s*$")
_EXAMPLE = "%case A :- B is yes, c is maybe:cycle => yes [1]"


def read_case(text: str, place: Place, name: Callable[[str, Place], str]) -> Case:
    position = 0

    def at(offset: int) -> Place:
        return place._replace(column=place.column + offset)

    def take(pattern: re.Pattern[str], what: str) -> re.Match[str]:
        nonlocal position
        if not (match := pattern.match(text, position)):
            raise ParseError(f"expected {what}, as in `{_EXAMPLE}`", at(position))
        position = match.end()
        return match

    def value(match: re.Match[str]) -> Value:
        kind = AMBIGUITY if match["kind"] == "maybe" else Result(match["kind"])
        if kind is NO and match["number"]:
            raise ParseError("`no` has no constraints", at(match.start("number")))
        return Constrained(kind, int(match["number"])) if match["number"] else kind

    start = take(_START, "a goal")
    steps, goes_on = [], start["has_steps"]
    while goes_on:
        match = take(_STEP, "a goal, `is` and a result")
        goal, goes_on = name(match["goal"], at(match.start("goal"))), match["goes_on"]
        kind = PathKind(match["step"]) if match["step"] else None
        steps.append(Step(goal, kind, value(match), bool(match["discarded"])))
    head = name(start["head"], at(start.start("head")))
    return Case(head, tuple(steps), value(take(_END, "`=>` and a result")), place)
