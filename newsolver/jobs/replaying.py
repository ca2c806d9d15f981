"""Reading and replaying a trace, for every command that takes one."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

import orjson

from newsolver.engines.setup import Setup
from newsolver.errors import UsageError
from newsolver.feedback import progress, warning
from newsolver.files import display_name
from newsolver.recording import Event
from newsolver.traces import Replay, Trace

#: The events of a larger root wait in a file, and not in memory.
_MOST_BYTES_IN_MEMORY = 1 << 24


@contextmanager
def watched_trace(stream: BinaryIO, file: str) -> Iterator[Trace]:
    """It shows progress as it is read."""
    trace = Trace(stream, display_name(file), warning)
    with progress() as show:
        trace.on_progress = lambda lines: show(_share_read(stream), f"line {lines:,}")
        yield trace


def _share_read(stream: BinaryIO) -> float | None:
    with suppress(OSError, ZeroDivisionError):
        return stream.tell() / os.fstat(stream.fileno()).st_size
    return None


def replay_of(trace: Trace, setup: Setup, depth: int | None, is_strict: bool = False) -> Replay:
    if setup.engine != "next":
        raise UsageError("a trace is replayed on the engine `next`")
    _, rules, without, experiments, _ = setup
    return Replay(trace, rules, without, experiments, depth=depth, is_strict=is_strict)


def replayed_events(replay: Replay, root: int | None) -> Iterator[Event]:
    """Of all roots, or of the one with that number."""
    with tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY) as spool:

        def write(event: Event) -> None:
            spool.write(orjson.dumps(event, option=orjson.OPT_APPEND_NEWLINE))

        replay.log_to([write], root)
        for each in replay:
            if spool.tell():
                spool.seek(0)
                yield from map(orjson.loads, spool)
                spool.seek(0)
                spool.truncate()
            if each.number == root:
                return
