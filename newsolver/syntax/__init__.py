"""Text to programs: the `.goals` notation, Rust and chalk."""

import os
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import PurePath
from typing import Protocol

from newsolver.errors import Place, UsageError, unknown_name
from newsolver.files import STANDARD_INPUT
from newsolver.limits import MAX_NESTING, past_limit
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
    return read_source(Source(text), syntax)


def load(path: str | os.PathLike[str], syntax: str | None = None) -> Program:
    """Read a program from a file, in the syntax that its extension names. `-` is standard input."""
    return read_source(Source.read(path), syntax or syntax_of(path))


def read_source(source: Source, syntax: str) -> Program:
    with _bounded(source):
        return reader(syntax).read_program(source)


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
    source = Source(text, "<goal>")
    with _bounded(source):
        return reader(program.syntax).read_goal(source, program)


@contextmanager
def _bounded(source: Source) -> Iterator[None]:
    """Readers recurse along imports, supertraits and the like, which a file can make endless."""
    try:
        yield
    except RecursionError:
        raise past_limit("the nesting of definitions", MAX_NESTING, Place(source.name)) from None
