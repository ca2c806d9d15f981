"""Shrinking a file in chalk's syntax, as text."""

import re
from collections.abc import Sequence
from contextlib import suppress

from newsolver.errors import Error
from newsolver.logic.programs import Program
from newsolver.shrinking.deleting import Interesting, Reader, delete_runs
from newsolver.syntax import parse

_BRACKETS = dict.fromkeys("({[", 1) | dict.fromkeys(")}]", -1)


def reduce_text(program: Program, interesting: Interesting, read: Reader | None = None) -> Program:
    """Whole items, then lines, then the entries of lists."""

    def keep(pieces: Sequence[str]) -> bool:
        nonlocal program
        text = "".join(pieces)
        with suppress(Error):
            candidate = read(text) if read else parse(text, program.syntax)
            if candidate.queries and interesting(candidate):
                program = candidate
                return True
        return False

    while True:
        before = program
        for split in (_items, _lines, _list_entries):
            delete_runs(split(program.text), keep)
        if program is before:
            return program


def _lines(text: str) -> list[str]:
    return text.splitlines(keepends=True)


def _items(text: str) -> list[str]:
    """Runs of lines whose brackets balance."""
    items, level = [""], 0
    for line in _lines(text):
        items[-1] += line
        level += sum(_BRACKETS.get(character, 0) for character in line)
        if level <= 0:
            items.append("")
    return items[:-1] if not items[-1] else items


def _list_entries(text: str) -> list[str]:
    """`text` cut around each `where`, after each comma, and before each brace."""
    pieces = re.split(r"(?<=,)|(?<= where)|(?= where | \{|\n)", text)
    return [piece for piece in pieces if piece]
