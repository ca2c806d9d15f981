"""Writing for people. Users' text is never read as markup or as a control sequence."""

import json
import sys
from collections.abc import Sequence
from typing import Any, TextIO

import click

from newsolver.errors import printable
from newsolver.feedback import takes_colour
from newsolver.files import STANDARD_INPUT
from newsolver.search_graph import RULE_SETS

_RESULT_COLOURS = {
    "yes": "green",
    "Unique": "green",
    "no": "red",
    "No": "red",
    "maybe": "yellow",
    "Ambiguous": "yellow",
}


def styled(text: str, stream: TextIO | None = None, **style: Any) -> str:
    text = printable(text)
    return click.style(text, **style) if text and takes_colour(stream) else text


def styled_result(result: str) -> str:
    word = result.replace(":", " ").replace(";", " ").partition(" ")[0]
    return styled(result, fg=_RESULT_COLOURS.get(word), bold=True)


def say(text: str = "") -> None:
    print(printable(text))


def say_caveat(rules: str | None) -> None:
    """For rules that have not been run against a compiler."""
    if rules in RULE_SETS and (caveat := RULE_SETS[rules].caveat):
        print(styled(f"The rules {rules} {caveat}.", dim=True))


def say_json(value: object) -> None:
    print(json.dumps(value))


def complain(severity: str, message: str) -> None:
    sys.stdout.flush()
    colour = "red" if severity == "error" else "yellow"
    prefix = styled(f"{severity}:", sys.stderr, fg=colour, bold=True)
    print(prefix, printable(message), file=sys.stderr)


def say_table(rows: Sequence[Sequence[str]], indent: str = "") -> None:
    """Columns as wide as their text; the first row is the heading."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for number, row in enumerate(rows):
        cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        line = indent + "  ".join(cells).rstrip()
        print(printable(line) if number else styled(line, bold=True))


def counted(count: int, noun: str, plural: str = "s") -> str:
    return f"{count:,} {noun}{plural * (count != 1)}"


def as_argument(path: str) -> str:
    """A word that starts with a dash would be read as an option."""
    return f"./{path}" if path.startswith("-") and path != STANDARD_INPUT else path


def retry_warning(goal: str, limit: int, holds: bool = True) -> str:
    outcome = "holds" if holds else "has its result"
    return f"`{goal}` overflows the recursion limit of {limit:,}, and {outcome} only at twice that"
