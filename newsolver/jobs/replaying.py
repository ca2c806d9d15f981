"""Reading and replaying a trace, for every command that takes one."""

import os
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import orjson

from newsolver.engines.setup import Setup
from newsolver.errors import UsageError
from newsolver.feedback import progress, warning
from newsolver.files import display_name
from newsolver.recording import Event
from newsolver.search_graph.rule_sets import base_of
from newsolver.traces import Replay, Trace
from newsolver.traces.index.files import index_path
from newsolver.traces.replay import numbers_of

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


def index_of(file: str, setup: Setup, depth: int | None, is_strict: bool = False) -> Path | None:
    """Where the index of a trace lies, if it has one."""
    return index_path(file, setup.rules and base_of(setup.rule_set), depth, is_strict)


def excerpt_of(file: str, index: Path | None, root: int | Collection[int] | None) -> Trace | None:
    """All that those roots need, if an index has it."""
    if not (root and index and index.exists()):
        return None
    from newsolver.traces.index.reading import excerpt_from

    return excerpt_from(index, numbers_of(root), display_name(file), warning)


def replayed_events(replay: Replay, root: int | Collection[int] | None) -> Iterator[Event]:
    """Of all roots, or of those with these numbers."""
    last = max(numbers_of(root), default=None)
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
            if each.number == last:
                return
