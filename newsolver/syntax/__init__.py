"""Text to programs: the `.goals` notation, Rust and chalk."""

import os
import re
from collections.abc import Hashable, Iterable
from contextlib import AbstractContextManager
from functools import lru_cache
from importlib import import_module
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Protocol

from newsolver.errors import Place, UsageError, unknown_name
from newsolver.files import STANDARD_INPUT
from newsolver.limits import room_to_nest
from newsolver.logic.programs import Program
from newsolver.syntax.reports import is_named_as_a_report
from newsolver.syntax.rust.configuration import Build
from newsolver.syntax.source import Source

if TYPE_CHECKING:
    from newsolver.syntax.chalk.tests import Test

EXTENSIONS = {".goals": "goals", ".rs": "rust", ".chalk": "chalk"}
SYNTAXES = list(EXTENSIONS.values())

_SIGN_OF_CHALK_TESTS = re.compile(
    r"(?:\}\s*|!\s*[{(]\s*|^[^\S\n]*)(?:goal\s*\{|yields\w*\s*[\[{])", re.M
)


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


def parse(
    text: str,
    syntax: str = "goals",
    *,
    edition: str | int | None = None,
    revision: str | None = None,
    cfg: Iterable[str] = (),
) -> Program:
    """Read a program from text. The other arguments are for Rust, and override its directives."""
    return read_source(Source(text), syntax, Build.of(edition, revision, cfg))


def load(
    path: str | os.PathLike[str],
    syntax: str | None = None,
    *,
    edition: str | int | None = None,
    revision: str | None = None,
    cfg: Iterable[str] = (),
) -> Program:
    """Read a program from a file, in the syntax that its extension names. `-` is standard input."""
    build = Build.of(edition, revision, cfg)
    return read_source(Source.read(path), syntax or syntax_of(path), build)


def read_source(source: Source, syntax: str, build: Build | None = None) -> Program:
    module = reader(syntax)
    with _bounded(source):
        if tests := chalk_tests_in(source, syntax):
            from newsolver.syntax.chalk.reader import read_first_test

            return read_first_test(source, tests)
        if build in (None, Build()):
            return module.read_program(source)
        if syntax != "rust":
            raise UsageError(
                "an edition, a revision, a block and `cfg` are for Rust", Place(source.name)
            )
        from newsolver.syntax.rust.reader import read_program

        return read_program(source, build)


def chalk_tests_in(source: Source, syntax: str) -> "list[Test]":
    """chalk's own tests are Rust files, and its bug reports quote them."""
    if syntax == "goals" or not _may_hold_chalk_tests(source.text):
        return []
    from newsolver.syntax.chalk.tests import tests_in

    return tests_in(source)


@lru_cache(maxsize=1)
def _may_hold_chalk_tests(text: str) -> bool:
    """A report is asked about once for each of its blocks."""
    return _SIGN_OF_CHALK_TESTS.search(text) is not None


def syntax_of(path: str | os.PathLike[str]) -> str:
    if path == STANDARD_INPUT:
        return "goals"
    if syntax := EXTENSIONS.get(PurePath(path).suffix.lower()):
        return syntax
    if is_rust_by_name(path):
        return "rust"
    raise UsageError(
        f"cannot tell the syntax of {path}: name it {', '.join(EXTENSIONS)}, or give --syntax"
    )


def is_rust_by_name(path: str | os.PathLike[str]) -> bool:
    """A pasted report is taken to hold Rust, and so is a Cargo folder."""
    file = Path(path)
    is_project = file.name == "Cargo.toml" or (
        path != STANDARD_INPUT and (file / "Cargo.toml").is_file()
    )
    return file.suffix.lower() == ".rs" or is_named_as_a_report(file.name) or is_project


def parse_goal(text: str, program: Program) -> Hashable:
    """Read a goal in the syntax, and with the names, of `program`."""
    source = Source(text, "<goal>")
    with _bounded(source):
        return reader(program.syntax).read_goal(source, program)


def _bounded(source: Source) -> AbstractContextManager[None]:
    """Readers recurse along imports, supertraits and the like, which a file can make endless."""
    return room_to_nest("the nesting of definitions", Place(source.name))
