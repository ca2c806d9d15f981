"""Recording a trace of the real search graph, and stopping a hang."""

import io
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Timer
from typing import BinaryIO, NamedTuple

from newsolver.archives import Warn
from newsolver.errors import Place
from newsolver.rustc.processes import CompilerError, end, started
from newsolver.rustc.projects import Unit
from newsolver.rustc.tracers import Command, Tracer
from newsolver.traces.reading import HOW_TO_GET_A_TRACE, Trace

MEGABYTE = 1_000_000

_BLOCK = 1 << 20
#: These would send the trace somewhere else.
_DIVERSIONS = ("RA_LOG_FILE", "RUSTC_LOG_OUTPUT_TARGET")


class Allowance(NamedTuple):
    seconds: float
    megabytes: int


FOR_A_FILE, FOR_A_PROJECT = Allowance(20, 300), Allowance(600, 4_000)


class Recording(NamedTuple):
    seconds: float
    size: int
    has_requests: bool
    #: The limit at which it was stopped, in words.
    stopped_at: str | None
    #: The exit status, and the last words, of a program that ended by itself.
    status: int
    last_line: str


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="newsolver-") as folder:
        yield Path(folder)


def record(
    command: Command,
    out: BinaryIO,
    allowance: Allowance,
    on_progress: Callable[[int], object] = lambda size: None,
) -> Recording:
    for name in _DIVERSIONS:
        os.environ.pop(name, None)
    arguments, environment, folder = command
    start, size, most, tail = time.monotonic(), 0, allowance.megabytes * MEGABYTE, b""
    has_requests = False
    with started(arguments, environment, subprocess.DEVNULL, subprocess.PIPE, folder) as process:
        assert process.stderr
        timer = Timer(allowance.seconds, end, [process])
        timer.start()
        try:
            while size < most and (block := os.read(process.stderr.fileno(), _BLOCK)):
                out.write(block)
                has_requests = has_requests or b"step_kind_from_parent" in tail + block
                size, tail = size + len(block), (tail + block[-400:])[-400:]
                on_progress(size)
            status = process.wait() if size < most else 0
        finally:
            timer.cancel()
    seconds, stopped_at = time.monotonic() - start, None
    if size >= most:
        stopped_at = f"{allowance.megabytes:,} MB"
    elif status and seconds >= allowance.seconds:
        stopped_at = f"{allowance.seconds:g} s"
    last_line = tail.decode(errors="replace").strip().rpartition("\n")[2]
    return Recording(seconds, size, has_requests, stopped_at, status * (not stopped_at), last_line)


def why_empty(recording: Recording, tracer: Tracer) -> str:
    """For a recording that has no request."""
    if recording.stopped_at:
        return f"{tracer.name} was stopped after {recording.stopped_at}, before its first request"
    if recording.status and tracer.name != "rustc":
        return f"{tracer.name} failed with status {recording.status}: {recording.last_line}"
    if tracer.name == "rustc":
        failure = f". It ended with status {recording.status}: {recording.last_line}"
        return f"rustc logged no request. {HOW_TO_GET_A_TRACE}" + failure * bool(recording.status)
    return (
        f"{tracer.path} logged no request. It checks only the bodies of functions and constants, "
        "so ask for a goal in one. If there is one, this build cannot log; Debian's "
        "rust-web-analyzer can"
    )


def trace_of_text(
    text: str, tracer: Tracer, allowance: Allowance, warn: Warn, name: str = "<trace>"
) -> Trace:
    """Of a small crate that needs no library. It is kept in memory."""
    stream = io.BytesIO()
    with scratch_folder() as scratch:
        (root := scratch / "lib.rs").write_text(text, "utf-8")
        command = tracer.for_file(Unit(root, "2021"), False, scratch, warn)
        recording = record(command, stream, allowance)
    if not recording.has_requests:
        raise CompilerError(why_empty(recording, tracer), Place(name))
    stream.seek(0)
    return Trace(stream, name, warn)
