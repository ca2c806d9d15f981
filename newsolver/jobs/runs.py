"""The events that a command looks at: of a saved log, of a trace, or of a scenario run just now."""

import math
import re
import tempfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

from newsolver import files
from newsolver.archives import rejoined, unpacked
from newsolver.decisions.reading import read_events
from newsolver.decisions.rebase_limit import RebaseLimitingSink
from newsolver.decisions.writing import json_lines_sink
from newsolver.engines.setup import USUAL, Setup
from newsolver.errors import LimitError, UsageError
from newsolver.feedback import progress, warning
from newsolver.files import display_name
from newsolver.jobs.reading import PLAINLY, Reading
from newsolver.limits import MAX_UNSAVED_LOG_BYTES, past_limit
from newsolver.logic.programs import Program
from newsolver.recording import Event, Sink, feed
from newsolver.scenarios.faults import setup_of_fault

_SIGN = re.compile(rb'"seq"|(?P<of_a_trace>step_kind_from_parent|static max level)')
_MOST_SNIFFED_BYTES = 1 << 26


def is_scenario(file: str, reading: Reading) -> bool:
    return reading.syntax_of(file) is not None


def scenario_in(
    file: str, reading: Reading, setup: Setup, depth: int | None, goal: str | None = None
) -> Program | None:
    """`None` for a saved log or a trace."""
    if is_scenario(file, reading):
        return reading.queries(file, setup, goal)
    if reading != Reading() or goal is not None:
        raise _needs_a_scenario(file)
    return None


def _needs_a_scenario(file: str) -> UsageError:
    return UsageError(
        f"{file} is a saved log; a goal to ask, and options that set up a run, need a scenario "
        "(`newsolver log` filters with --goal, --min-depth and --max-depth)"
    )


def refuse_root(file: str, root: object) -> None:
    if root is not None:
        raise UsageError(f"--root chooses a root of a trace, and {file} is none")


def saved_events(
    file: str,
    goals: Iterable[str] = (),
    setup: Setup = USUAL,
    depth: int | None = None,
    root: int | Collection[int] | None = None,
) -> Iterator[Event]:
    """Those of a decision log, or of a trace as it is replayed under `setup`."""
    name = display_name(file)
    with files.reading(file) as on_disk:
        is_trace, stream = _sniffed(unpacked(on_disk, name, warning))
        if is_trace:
            # Most runs read no trace, and start-up time counts.
            from newsolver.jobs.replaying import excerpt_of, index_of, replay_of, replayed_events
            from newsolver.traces import Trace

            excerpt = excerpt_of(file, index_of(file, setup, depth), root)
            trace = excerpt or Trace(stream, name, warning)
            yield from replayed_events(replay_of(trace, setup, depth), root)
            return
        if setup != Setup() or depth is not None:
            raise _needs_a_scenario(file)
        refuse_root(file, root)
        yield from read_events(stream, name, warning, goals)


def is_a_trace(file: str) -> bool:
    """A pipe cannot be read twice, so it is never taken for one."""
    if not Path(file).is_file():
        return False
    with files.reading(file) as on_disk:
        return _sniffed(unpacked(on_disk, file, lambda _: None))[0]


def _sniffed(stream: BinaryIO) -> tuple[bool, BinaryIO]:
    """Whether it is a trace, and the whole stream. Diagnostics may come before a trace."""
    start, sign = bytearray(), None
    while not sign and len(start) < _MOST_SNIFFED_BYTES and (block := stream.read(1 << 16)):
        start += block
        # Without its zero bytes, UTF-16 reads as ASCII.
        sign = _SIGN.search(start[-len(block) - 100 :].replace(b"\0", b""))
    return bool(sign and sign["of_a_trace"]), rejoined(bytes(start), stream)


class Needs(NamedTuple):
    """What a view will look at. Other events may be left out."""

    goals: Iterable[str] = ()
    #: In each query, as `RebaseLimitingSink` counts them.
    rebases: float = math.inf


_ALL = Needs()


def log(
    file: str,
    goal: str | None = None,
    *,
    root: int | None = None,
    depth: int | None = None,
    setup: Setup = USUAL,
    reading: Reading = PLAINLY,
    needs: Needs = _ALL,
) -> AbstractContextManager[Iterator[Event]]:
    """The events of a saved log, a trace or a scenario, for a `with` block."""
    return events_of(file, reading, setup, depth, goal, needs, root)


@contextmanager
def events_of(
    file: str,
    reading: Reading,
    setup: Setup,
    depth: int | None,
    goal: str | None = None,
    needs: Needs = _ALL,
    root: int | None = None,
) -> Iterator[Iterator[Event]]:
    if program := scenario_in(file, reading, setup, depth, goal):
        refuse_root(file, root)
        with events_of_run(program, setup_of_fault(program, setup), depth, needs) as events:
            yield events
    else:
        yield saved_events(file, needs.goals, setup, depth, root)


@contextmanager
def events_of_run(
    program: Program, setup: Setup, depth: int | None, needs: Needs = _ALL
) -> Iterator[Iterator[Event]]:
    """The run goes through a file, so that memory stays small."""
    with tempfile.TemporaryFile() as file, run_into(_Spool(file, needs), program, setup, depth):
        file.seek(0)
        yield read_events(file, program.file, goals=needs.goals)


class _Spool(RebaseLimitingSink):
    def __init__(self, file: BinaryIO, needs: Needs) -> None:
        super().__init__(needs.rebases)
        self._file = file
        self._write = json_lines_sink(file)

    def take(self, event: Event) -> None:
        self._write(event)
        if event["event"] == "query.start":
            self.start_anew()
        if self._file.tell() > MAX_UNSAVED_LOG_BYTES and event["event"] != "query.abort":
            raise past_limit("the size in bytes of a log that is not saved", MAX_UNSAVED_LOG_BYTES)


@contextmanager
def run_into(sink: Sink, program: Program, setup: Setup, depth: int | None) -> Iterator[None]:
    """If the run ends at a limit, its events are shown first and the error comes after: that run
    is the one most worth looking at."""
    solver, refusal = setup.solver(program, [sink]), None
    try:
        with progress(f"running {program.file}"):
            list(solver.run(depth))
    except LimitError as error:
        refusal = error
    try:
        yield
    except UsageError:
        if not refusal:
            raise
    if refusal:
        raise refusal


@contextmanager
def fed(
    sink: Sink,
    file: str,
    program: Program | None,
    setup: Setup,
    depth: int | None,
    root: int | Collection[int] | None = None,
) -> Iterator[None]:
    """`sink` gets the events of `program`, or else those of the log in `file`."""
    if program:
        refuse_root(file, root)
        with run_into(sink, program, setup_of_fault(program, setup), depth):
            yield
        return
    with progress(f"reading {file}"):
        feed(sink, saved_events(file, (), setup, depth, root))
    yield
