"""`crosscheck --decisions`."""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterable

from newsolver.cli import BAD_INPUT, FOUND_SOMETHING
from newsolver.cli.reading import with_queries
from newsolver.cli.terminal import complain, say, say_json, styled
from newsolver.cli.trace_recording import unit_of
from newsolver.cli.traces import warning
from newsolver.errors import Error, Place, UnsupportedError
from newsolver.logic.ground import GroundProgram
from newsolver.rustc.decisions import ANALYZER_DEPTH, DecisionCheck, compare_scenario, compare_trace
from newsolver.rustc.export import depth_of
from newsolver.rustc.processes import CompilerError, scratch_folder
from newsolver.rustc.recording import FOR_A_FILE, Allowance, record, why_empty
from newsolver.rustc.tracers import Tracer
from newsolver.scenarios.setup import Setup
from newsolver.syntax import read_source, syntax_of
from newsolver.syntax.rust.configuration import Build
from newsolver.syntax.source import Source
from newsolver.traces import Trace


def crosscheck_decisions(
    paths: Iterable[str],
    tracer: Tracer,
    timeout: float,
    setup: Setup,
    reading: tuple[str | None, Build, str | None],
    as_json: bool,
) -> None:
    """`reading` is the syntax, the build, and a goal to ask."""
    tally: Counter[str] = Counter(agree=0, disagree=0)
    for path in paths:
        try:
            found = _compare(path, tracer, FOR_A_FILE._replace(seconds=timeout), setup, *reading)
        except Error as error:
            error.place = error.place or Place(path)
            complain("error", str(error))
            tally["files not checked"] += 1
            continue
        tally["disagree" if found.difference else "agree"] += 1
        if as_json:
            say_json({"file": path, "agrees": not found.difference} | found._asdict())
        elif found.difference:
            print(styled("DISAGREE", fg="red", bold=True), styled(f"{path}: {found.difference}"))
        else:
            end = f", up to where {tracer.name} was stopped" * found.is_cut_off
            words = f"{path}: {found.requests:,} requests under {found.rules}{end}"
            print(styled("agree   ", fg="green"), styled(words))
    if not as_json:
        say(f"{', '.join(f'{count} {what}' for what, count in tally.items())} ({tracer.name})")
    if tally["disagree"] or tally["files not checked"]:
        sys.exit(FOUND_SOMETHING if tally["disagree"] else BAD_INPUT)


def _compare(
    path: str,
    tracer: Tracer,
    allowance: Allowance,
    setup: Setup,
    syntax: str | None,
    build: Build,
    goal: str | None,
) -> DecisionCheck:
    source, syntax = Source.read(path), syntax or syntax_of(path)
    if syntax == "goals":
        program = with_queries(read_source(source, syntax, build), goal)
        assert isinstance(program, GroundProgram)
        found = compare_scenario(program, tracer, setup, allowance, warning)
        if found.overflows and any(
            depth_of(program, q.depth) > ANALYZER_DEPTH for q in program.queries
        ):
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
