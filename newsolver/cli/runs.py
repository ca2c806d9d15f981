"""The events that a command looks at: those of a saved log, or of a scenario run just now."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath

from newsolver.cli.reading import Reading
from newsolver.cli.terminal import complain
from newsolver.decisions.reading import read_events, read_log
from newsolver.decisions.writing import json_lines_sink
from newsolver.errors import LimitError, UsageError
from newsolver.limits import MAX_UNSAVED_LOG_BYTES, past_limit
from newsolver.logic.programs import Program
from newsolver.recording import Event
from newsolver.scenarios.faults import setup_of_fault
from newsolver.scenarios.setup import Setup
from newsolver.syntax import EXTENSIONS


def is_scenario(file: str, reading: Reading) -> bool:
    return reading.syntax is not None or PurePath(file).suffix.lower() in EXTENSIONS


@contextmanager
def events_of(
    file: str, reading: Reading, setup: Setup, depth: int | None
) -> Iterator[Iterator[Event]]:
    if is_scenario(file, reading):
        program = reading.queries(file, setup)
        with events_of_run(program, setup_of_fault(program, setup), depth) as events:
            yield events
    elif setup != Setup() or depth is not None or reading != Reading():
        raise UsageError(
            f"{file} is a saved log, and options that set up a run need a scenario "
            "(`newsolver log` filters by depth with --min-depth and --max-depth)"
        )
    else:
        yield read_log(file, lambda message: complain("warning", message))


@contextmanager
def events_of_run(program: Program, setup: Setup, depth: int | None) -> Iterator[Iterator[Event]]:
    """The run goes through a file, so that memory stays small. If it ends at a limit, its events
    are shown first and the error comes after: that run is the one most worth looking at."""
    with tempfile.TemporaryFile() as spool:
        write, refusal = json_lines_sink(spool), None

        def write_within_limit(event: Event) -> None:
            write(event)
            if spool.tell() > MAX_UNSAVED_LOG_BYTES and event["event"] != "query.abort":
                raise past_limit(
                    "the size in bytes of a log that is not saved", MAX_UNSAVED_LOG_BYTES
                )

        try:
            list(setup.solver(program, [write_within_limit]).run(depth))
        except LimitError as error:
            refusal = error
            if not spool.tell():
                raise
        spool.seek(0)
        yield read_events(spool, program.file)
    if refusal:
        raise refusal
