"""A log without `written_by` says what a condition means only in the text of its clause."""

import re

from newsolver.events import LoggedLiteral

_CONSTANTS = {"yes": "yes", "no": "no", "maybe": "maybe:ambiguity"}
_NEGATED = re.compile(r"\bnot \{([^{}]*)")
_TRAIT = re.compile(r": (\w+)|^\s*(\w+)\s*$")


def literals_in(clause: str) -> list[LoggedLiteral]:
    """Of a `.goals` clause."""

    def literal(text: str) -> LoggedLiteral:
        if text in _CONSTANTS:
            return {"text": text, "constant": _CONSTANTS[text]}
        if " is " in text:
            return {"text": text, "test": text.split()[-1]}
        return {"text": text, "negated": text.startswith("not ")}

    return list(map(literal, clause.partition(" :- ")[2].split(", ")))


def is_negated_in(clause: str, goal: str) -> bool:
    """A goal under a `not` of chalk's is known by its trait."""
    negated = set(_TRAIT.findall(" ".join(_NEGATED.findall(clause))))
    negated -= set(_TRAIT.findall(_NEGATED.sub("", clause.rpartition(" :- ")[2])))
    return not negated.isdisjoint(_TRAIT.findall(goal))
