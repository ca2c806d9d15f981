"""`crosscheck`: of verdicts and errors with a real rustc, or of each decision with a tracer."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from newsolver.checking import DEFAULT_EFFORT
from newsolver.engines.setup import USUAL, Setup
from newsolver.errors import Error, Place, UnsupportedError, UsageError
from newsolver.feedback import warning
from newsolver.jobs.inputs import rust_inputs, scenario_files
from newsolver.jobs.reading import PLAINLY, Reading, with_queries
from newsolver.jobs.recording import unit_of
from newsolver.limits import DEFAULT_BUDGET
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program
from newsolver.logic.rust_items.items import Crate
from newsolver.rustc.compiler import DEFAULT_TIMEOUT, Compiler, CompilerFault
from newsolver.rustc.crosscheck import Comparison, NoVerdictError
from newsolver.rustc.crosscheck import crosscheck as compare_queries
from newsolver.rustc.decisions import ANALYZER_DEPTH, DecisionCheck, compare_scenario, compare_trace
from newsolver.rustc.export import depth_of
from newsolver.rustc.processes import CompilerError, scratch_folder
from newsolver.rustc.recording import FOR_A_FILE, record, why_empty
from newsolver.rustc.tracers import Tracer, tracer_of
from newsolver.rustc.whole_files import FileComparison, compare_errors
from newsolver.search_graph import rule_set
from newsolver.syntax import read_source, syntax_of
from newsolver.syntax.rust.configuration import revisions_of
from newsolver.syntax.source import Source
from newsolver.traces import Trace

NO_ANSWER = "hang or crash rustc"
NOT_CHECKED = "files not checked"
_ENDINGS = ".goals", ".rs"


class Crosschecked(NamedTuple):
    file: str
    #: `agree`, `disagree`, `incomplete`, `NO_ANSWER` or `NOT_CHECKED`.
    outcome: str
    #: What was compared; for the last two outcomes, words and an error.
    detail: Comparison | FileComparison | DecisionCheck | str | Error


def crosscheck(
    *paths: str,
    goal: str | None = None,
    compiler: Compiler | None = None,
    reading: Reading = PLAINLY,
    budget: int = DEFAULT_BUDGET,
) -> Iterator[Crosschecked]:
    """Compare each query, and each file's errors, under the rules of the compiler's version."""
    compiler = compiler or Compiler("rustc")
    if caveat := rule_set(compiler.rules).caveat:
        warning(f"{compiler.version} is judged by the rules {compiler.rules}, which {caveat}")
    elif not compiler.has_exact_rules:
        warning(f"{compiler.version} has no rule set of its own; {compiler.rules} is the nearest")
    setup = Setup(rules=compiler.rules, budget=budget)
    for path, build in rust_inputs(paths, reading.build, _ENDINGS):
        try:
            if isinstance(build, Error):
                raise build
            for program in _programs(path, reading._replace(build=build), goal):
                try:
                    yield from _compared(program, compiler, setup, reading.obligations)
                except CompilerFault as fault:
                    words = fault.message + _what_check_expects(program, setup)
                    yield Crosschecked(program.file, NO_ANSWER, words)
        except Error as error:
            yield _not_checked(path, error)


def _not_checked(path: str, error: Error) -> Crosschecked:
    error.place = error.place or Place(path)
    return Crosschecked(path, NOT_CHECKED, error)


def _programs(path: str, reading: Reading, goal: str | None) -> Iterator[Program]:
    source, syntax, build = Source.read(path), reading.syntax or syntax_of(path), reading.build
    has_revisions = syntax == "rust" and not build.revision
    revisions: Sequence[str | None] = revisions_of(source) if has_revisions else []
    for revision in revisions or [build.revision]:
        program = read_source(source, syntax, build._replace(revision=revision))
        if isinstance(program, Crate) and program.block and not build.block:
            warning(f"{path}: only its first block of Rust is compared; --block picks another")
        if goal is not None and isinstance(program, Crate):
            raise UsageError("rustc is asked only what a Rust file itself asks; add a call")
        yield program if goal is None else with_queries(program, goal)


def _compared(
    program: Program, compiler: Compiler, setup: Setup, only_errors: bool
) -> Iterator[Crosschecked]:
    comparisons: list[Comparison] = []
    if not isinstance(program, Crate):
        comparisons = compare_queries(with_queries(program), compiler, setup).comparisons
    elif program.queries and not only_errors:
        # A call that is more than a query is still compared, as one of the file's errors.
        with suppress(UnsupportedError, NoVerdictError):
            comparisons = compare_queries(with_queries(program), compiler, setup).comparisons
    for each in comparisons:
        yield Crosschecked(program.file, "agree" if each.agrees else "disagree", each)
    if isinstance(program, Crate):
        whole = compare_errors(program, compiler, setup)
        if not comparisons or whole.outcome == "disagree" or whole.their_warnings:
            yield Crosschecked(program.file, whole.outcome, whole)


def _what_check_expects(program: Program, setup: Setup) -> str:
    report = setup.report(program, DEFAULT_EFFORT) if isinstance(program, Crate) else None
    if not (report and report.slow_in_rustc and report.hotspots):
        return ""
    worst = report.hotspots[0]
    return f"; `check` expects that, from {worst.burden} on line {worst.place.line}"


def crosscheck_decisions(
    *paths: str,
    goal: str | None = None,
    tracer: Tracer | None = None,
    setup: Setup = USUAL,
    reading: Reading = PLAINLY,
    timeout: float = DEFAULT_TIMEOUT,
) -> Iterator[Crosschecked]:
    """Compare each request with the search graph of rust-analyzer, or of a debug rustc."""
    tracer = tracer or tracer_of(None, None)
    for path in scenario_files(paths, _ENDINGS):
        try:
            found = _decisions(path, goal, tracer, timeout, setup, reading)
            yield Crosschecked(path, "disagree" if found.difference else "agree", found)
        except Error as error:
            yield _not_checked(path, error)


def _decisions(
    path: str, goal: str | None, tracer: Tracer, timeout: float, setup: Setup, reading: Reading
) -> DecisionCheck:
    allowance = FOR_A_FILE._replace(seconds=timeout)
    source, syntax, build = Source.read(path), reading.syntax or syntax_of(path), reading.build
    if syntax == "goals":
        program = with_queries(read_source(source, syntax, build), goal)
        assert isinstance(program, GroundProgram)
        found = compare_scenario(program, tracer, setup, allowance, warning)
        deepest = max(depth_of(program, each.depth) for each in program.queries)
        if found.overflows and deepest > ANALYZER_DEPTH:
            warning(Place(program.file).annotate(f"it was compared at the depth {ANALYZER_DEPTH}"))
        return found
    if syntax != "rust" or goal is not None:
        raise UnsupportedError(f"{tracer.name} is asked only what a Rust file itself asks")
    with scratch_folder() as scratch, tempfile.TemporaryFile() as stream:
        command = tracer.for_file(unit_of(source, build, scratch), True, scratch, warning)
        if not (recording := record(command, stream, allowance)).has_requests:
            raise CompilerError(why_empty(recording, tracer, "--timeout"))
        stream.seek(0)
        return compare_trace(Trace(stream, source.name, warning), setup)
