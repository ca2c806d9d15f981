"""The scenarios that a campaign starts from, and the file in which it keeps what it has learned.

Such a file holds `.goals` programs, with an empty line after each.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from newsolver.errors import FileError
from newsolver.files import can_take, writing
from newsolver.logic.ground import GroundProgram
from newsolver.search_graph import RuleSet
from newsolver.search_graph.rule_sets import base_of
from newsolver.syntax import parse
from newsolver.syntax.goals.writer import write_program
from newsolver.syntax.source import Source

#: The small `.goals` files of `fixtures/`. `python tests/measure.py corpus` writes it anew.
SHIPPED = Path(__file__).with_name("scenarios.txt")

_TITLE = "# Programs for newsolver's fuzzer to start from.\n\n"


@cache
def shipped() -> list[GroundProgram]:
    return read_corpus(SHIPPED)


def read_corpus(path: Path) -> list[GroundProgram]:
    text = Source.read(path).text
    if not text.startswith(_TITLE):
        raise FileError(f"{path} was not written by `fuzz --keep`; --corpus takes scenarios")
    programs = (parse(each) for each in text.split("\n\n")[1:] if each.strip())
    return [each for each in programs if isinstance(each, GroundProgram)]


def write_corpus(path: Path, programs: Iterable[GroundProgram]) -> None:
    texts = dict.fromkeys(write_program(each).replace("\n\n", "\n") for each in programs)
    with writing(path, can_take(path, _TITLE.encode())) as stream:
        stream.write((_TITLE + "\n".join(texts)).encode())


def under(rules: RuleSet, programs: Iterable[GroundProgram]) -> Iterator[GroundProgram]:
    """Those that `rules` can run, whatever rules they were written for."""

    def adapted(program: GroundProgram) -> GroundProgram:
        queries = tuple(
            each._replace(edited=adapted(each.edited))
            if isinstance(each.edited, GroundProgram)
            else each
            for each in program.queries
        )
        settings = program.settings._replace(rules=base_of(rules))
        return replace(program, settings=settings, queries=queries)

    for program in programs:
        needs_kinds = program.cases or any(each.first_explicit_step for each in program.versions())
        if program.queries and (rules.has_step_kinds or not needs_kinds):
            yield adapted(program)
