"""One scenario through both newsolver and rustc."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from newsolver.engines.setup import Setup
from newsolver.errors import Place, UnsupportedError
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program, Query
from newsolver.logic.rust_items.items import Crate
from newsolver.rustc.compiler import Compiler, CompilerError, Diagnostic
from newsolver.rustc.export import as_rust, depth_of
from newsolver.solver import Answer
from newsolver.syntax import parse


class NoVerdictError(CompilerError):
    """rustc's errors do not say what it makes of a query."""


class Comparison(NamedTuple):
    answer: Answer
    #: rustc's verdict.
    verdict: str

    @property
    def agrees(self) -> bool:
        return self.answer.verdict == self.verdict


class Crosscheck(NamedTuple):
    comparisons: list[Comparison]
    #: rustc's errors that are not about a query. They may have changed its verdicts.
    other_errors: list[Diagnostic]


def crosscheck(program: Program, compiler: Compiler, setup: Setup | None = None) -> Crosscheck:
    """The rules are the compiler's, whatever `setup` says."""
    if program.syntax == "chalk":
        raise UnsupportedError("rustc cannot read chalk's syntax", Place(program.file))
    verdicts: list[str] = []
    other_errors: list[Diagnostic] = []
    if isinstance(program, GroundProgram):
        # A Rust file has one recursion limit and no edits, so each stretch gets its own.
        for (version, depth), asked in groupby(
            program.queries_in_force(), lambda pair: (pair[1], depth_of(program, pair[0].depth))
        ):
            assert isinstance(version, GroundProgram)
            queries = tuple(query._replace(edited=None, depth=depth) for query, _ in asked)
            exported = parse(as_rust(replace(version, queries=queries)), "rust")
            verdicts += _verdicts(exported, compiler, counts_retries=False)[0]
    else:
        verdicts, other_errors = _verdicts(program, compiler)
    answers = (setup or Setup())._replace(rules=compiler.rules).solver(program).run()
    comparisons = list(map(Comparison, answers, verdicts))
    for query, (answer, verdict) in zip(program.queries, comparisons, strict=True):
        # An error in the same function hides ambiguities, and so does a coherence error anywhere.
        function = query.extent.function if query.extent else ()
        hiding = [error for error in other_errors if error.line in function or not error.verdict]
        if hiding and (answer.verdict, verdict) == ("maybe", "yes"):
            problem = f"rustc's error on line {hiding[0].line} would hide an ambiguity here"
            raise NoVerdictError(f"{problem}: {hiding[0].message}", query.place)
    return Crosscheck(comparisons, other_errors)


def _verdicts(
    program: Program, compiler: Compiler, counts_retries: bool = True
) -> tuple[list[str], list[Diagnostic]]:
    """An error hides the ambiguities in its function. So once a query has failed, it is blanked
    out, and the rest of that function is compiled again.

    Unless it `counts_retries`, a goal that holds only at twice the limit is an overflow.
    """
    assert isinstance(program, Crate)
    queries, text = program.queries, program.text
    verdicts: dict[Query, str] = {}
    other_errors = None
    while True:
        found = compiler.errors_of if counts_retries else compiler.diagnostics_of
        errors = [each for each in found(program, text) if each.file == program.file]
        failed = {}
        for query in queries:
            if query not in verdicts and (own := [e for e in errors if _is_in(e, query)]):
                failed[query] = _verdict(own)
        if other_errors is None:
            other_errors = [e for e in errors if not any(_is_in(e, query) for query in queries)]
        verdicts |= failed
        spoiled = {query.extent.function for query in failed if query.extent}
        left = (each.extent.function for each in queries if each.extent and each not in verdicts)
        if spoiled.isdisjoint(left):
            return [verdicts.get(query, "yes") for query in queries], other_errors
        text = _blanked(text, failed)


def _verdict(errors: list[Diagnostic]) -> str:
    for error in errors:
        if error.verdict is None:
            raise NoVerdictError(f"rustc rejects the query on line {error.line}: {error.message}")
    return "no" if any(error.verdict == "no" for error in errors) else "maybe"


def _is_in(error: Diagnostic, query: Query) -> bool:
    extent = query.extent
    return extent is not None and extent.start <= (error.line, error.column) < extent.end


def _blanked(text: str, queries: Iterable[Query]) -> str:
    """`text` with `()` for each of the calls, and everything else where it was."""
    lines = [list(line) for line in text.split("\n")]
    for start, end, _ in filter(None, (query.extent for query in queries)):
        for number in range(start[0], end[0] + 1):
            line = lines[number - 1]
            first = start[1] - 1 if number == start[0] else 0
            last = end[1] - 1 if number == end[0] else len(line)
            line[first:last] = " " * (last - first)
        lines[start[0] - 1][start[1] - 1 : start[1] + 1] = "()"
    return "\n".join(map("".join, lines))
