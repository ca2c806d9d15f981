"""Running another program, so that it never outlives its time or its caller."""

import os
import signal
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from newsolver.errors import Error

Process = subprocess.Popen[bytes]


class CompilerError(Error):
    """rustc is missing, timed out, crashed or stopped early: it gave no verdict."""


class UnusableCompiler(CompilerError):
    """It could not be started, whatever the file."""


@contextmanager
def started(
    command: Sequence[str | Path],
    environment: Mapping[str, str],
    stdout: int = subprocess.PIPE,
    stderr: int = subprocess.STDOUT,
    folder: Path | None = None,
) -> Iterator[Process]:
    """`environment` is added to ours."""
    try:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            env={**os.environ, **environment},
            cwd=folder,
            start_new_session=True,
        )
    except OSError as error:
        raise UnusableCompiler(f"cannot run {command[0]}: {error.strerror}") from None
    with process:
        try:
            yield process
        finally:
            end(process)


def end(process: Process) -> None:
    """`rustc` is often a wrapper, so the whole group goes."""
    if process.returncode is None:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()


def output_of(
    command: Sequence[str | Path],
    environment: Mapping[str, str] | None = None,
    folder: Path | None = None,
    seconds: float = 60,
) -> str | None:
    """The standard output of a command; `None` if it fails in any way."""
    with (
        suppress(UnusableCompiler, subprocess.TimeoutExpired),
        started(command, environment or {}, stderr=subprocess.DEVNULL, folder=folder) as process,
    ):
        output, _ = process.communicate(timeout=seconds)
        return None if process.returncode else output.decode(errors="replace")
    return None
