"""Recording a trace of the real search graph, and stopping a hang."""

import io
import os
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from threading import Timer, current_thread, main_thread
from typing import BinaryIO, NamedTuple

from newsolver.archives import Warn
from newsolver.errors import Place
from newsolver.rustc.placing import PlacingWriter
from newsolver.rustc.processes import Command, CompilerError, Process, end, scratch_folder, started
from newsolver.rustc.tracers import Tracer
from newsolver.rustc.units import Unit
from newsolver.traces.reading import HOW_TO_GET_A_TRACE, Trace

MEGABYTE = 1_000_000

INTERRUPT = "Ctrl-C"

_BLOCK = 1 << 20


class Allowance(NamedTuple):
    seconds: float
    megabytes: int


FOR_A_FILE, FOR_A_PROJECT = Allowance(20, 300), Allowance(600, 4_000)


class Recording(NamedTuple):
    seconds: float
    size: int
    has_requests: bool
    #: The limit at which it was stopped, in words, or `INTERRUPT`.
    stopped_at: str | None
    #: The exit status, and the last words, of a program that ended by itself.
    status: int
    last_line: str


def record(
    command: Command,
    out: BinaryIO,
    allowance: Allowance,
    on_progress: Callable[[int], object] = lambda size: None,
    *,
    start: float | None = None,
    keeps_interrupted: bool = False,
    copies: Mapping[Path, str] | None = None,
) -> Recording:
    """The time counts from `start`, by `time.monotonic`, if something had to be built first.

    `copies` has the user's name for each file that the tracer reads a copy of.
    """
    arguments, environment, folder = command
    start, size, most, tail = start or time.monotonic(), 0, allowance.megabytes * MEGABYTE, b""
    has_requests, placing = False, PlacingWriter(out, copies or {})
    with (
        started(arguments, environment, subprocess.PIPE, subprocess.STDOUT, folder) as process,
        _ended_by_interrupt(process, keeps_interrupted) as interrupts,
    ):
        assert process.stdout
        timer = Timer(start + allowance.seconds - time.monotonic(), end, [process])
        timer.start()
        try:
            while size < most and (block := os.read(process.stdout.fileno(), _BLOCK)):
                placing.write(block)
                has_requests = has_requests or b"step_kind_from_parent" in tail + block
                size, tail = size + len(block), (tail + block[-400:])[-400:]
                on_progress(size)
            status = process.wait() if size < most else 0
        finally:
            timer.cancel()
            placing.flush()
    seconds, stopped_at = time.monotonic() - start, None
    if interrupts:
        if not has_requests:
            raise KeyboardInterrupt
        stopped_at = INTERRUPT
    elif size >= most:
        stopped_at = f"{allowance.megabytes:,} MB"
    elif status and seconds >= allowance.seconds:
        stopped_at = f"{allowance.seconds:g} s"
    last_line = tail.decode(errors="replace").strip().rpartition("\n")[2]
    return Recording(seconds, size, has_requests, stopped_at, status * (not stopped_at), last_line)


@contextmanager
def _ended_by_interrupt(process: Process, is_wanted: bool) -> Iterator[list[int]]:
    """Ctrl-C ends the program and not us, since an exception could cut a write in half."""
    interrupts: list[int] = []

    def on_interrupt(number: int, frame: object) -> None:
        interrupts.append(number)
        end(process)

    is_usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if takes_over := is_wanted and is_usual and current_thread() is main_thread():
        signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield interrupts
    finally:
        if takes_over:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def why_empty(recording: Recording, tracer: Tracer, time_option: str = "--time") -> str:
    """For a recording that has no request."""
    if recording.stopped_at:
        option = "--size" if recording.stopped_at.endswith("MB") else time_option
        return (
            f"{tracer.name} was stopped after {recording.stopped_at}, before its first request; "
            f"raise {option}"
        )
    if tracer.name == "rustc":
        failure = f". It ended with status {recording.status}: {recording.last_line}"
        return f"rustc logged no request. {HOW_TO_GET_A_TRACE}" + failure * bool(recording.status)
    if recording.status:
        return f"{tracer.name} failed with status {recording.status}: {recording.last_line}"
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
        raise CompilerError(why_empty(recording, tracer, "the time limit"), Place(name))
    stream.seek(0)
    return Trace(stream, name, warn)
