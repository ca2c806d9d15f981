"""Text to programs: the `.goals` notation, Rust and chalk."""

import os
from collections.abc import Hashable
from importlib import import_module
from pathlib import PurePath
from typing import Protocol

from newsolver.errors import UsageError, unknown_name
from newsolver.files import STANDARD_INPUT
from newsolver.logic.programs import Program
from newsolver.syntax.source import Source

EXTENSIONS = {".goals": "goals", ".rs": "rust", ".chalk": "chalk"}
SYNTAXES = list(EXTENSIONS.values())


class Reader(Protocol):
    """The module `reader` of each syntax."""

    def read_program(self, source: Source) -> Program: ...

    def read_goal(self, source: Source, program: Program) -> Hashable: ...

    #: Shows a user whose file has no query how to write one.
    QUERY_HELP: str


def reader(syntax: str) -> Reader:
    if syntax not in SYNTAXES:
        raise unknown_name("syntax", syntax, SYNTAXES)
    # Each parser is imported only when it is needed: start-up time counts.
    module: Reader = import_module(f"newsolver.syntax.{syntax}.reader")
    return module


def parse(text: str, syntax: str = "goals") -> Program:
    """Read a program from text."""
    return reader(syntax).read_program(Source(text))


def load(path: str | os.PathLike[str], syntax: str | None = None) -> Program:
    """Read a program from a file, in the syntax that its extension names. `-` is standard input."""
    source = Source.read(path)
    return reader(syntax or syntax_of(path)).read_program(source)


def syntax_of(path: str | os.PathLike[str]) -> str:
    if path == STANDARD_INPUT:
        return "goals"
    if syntax := EXTENSIONS.get(PurePath(path).suffix.lower()):
        return syntax
    raise UsageError(
        f"cannot tell the syntax of {path}: name it {', '.join(EXTENSIONS)}, or give --syntax"
    )


def parse_goal(text: str, program: Program) -> Hashable:
    """Read a goal in the syntax, and with the names, of `program`."""
    return reader(program.syntax).read_goal(Source(text, "<goal>"), program)
