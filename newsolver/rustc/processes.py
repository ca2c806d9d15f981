"""The one place that starts other programs.

rustup and Cargo take settings from the folder that they start in, and those can name any program.
So a tool starts in no folder of ours or the user's, and is told which toolchain to use.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from newsolver.errors import Error

Process = subprocess.Popen[bytes]

#: These would send a trace somewhere else.
_DIVERSIONS = ("RA_LOG_FILE", "RUSTC_LOG_OUTPUT_TARGET")
_HOMES = ("CARGO_HOME", "RUSTUP_HOME")


class CompilerError(Error):
    """rustc is missing, timed out, crashed or stopped early: it gave no verdict."""


class UnusableCompiler(CompilerError):
    """It could not be started, whatever the file."""


class OutOfTime(CompilerError):
    """A program was stopped before its end."""


class Command(NamedTuple):
    arguments: Sequence[str | Path]
    #: It is added to ours.
    environment: Mapping[str, str] = {}
    #: A folder of our own to start in. Default: the root of the file system.
    folder: Path | None = None


class Finished(NamedTuple):
    status: int
    output: str
    errors: str


def search_path() -> list[str]:
    """A relative folder on the `PATH` is a stranger's once the user has changed into theirs."""
    return [each for each in os.get_exec_path() if Path(each).is_absolute()]


def find_program(name: str, folders: Sequence[str] | None = None) -> Path | None:
    found = shutil.which(name, path=os.pathsep.join(folders or search_path()))
    # On Windows, `which` looks in the current folder first.
    is_meant = found and (Path(found).is_absolute() or Path(name).name != name)
    return Path(found).absolute() if found and is_meant else None


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="newsolver-") as folder:
        yield Path(folder).absolute()


@contextmanager
def started(
    command: Sequence[str | Path],
    environment: Mapping[str, str],
    stdout: int = subprocess.PIPE,
    stderr: int = subprocess.STDOUT,
    folder: Path | None = None,
) -> Iterator[Process]:
    """Neither the program, nor its children, nor their temporary files outlive the block."""
    with scratch_folder() as scratch:
        try:
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
                env={**_users_environment(), "TMPDIR": str(scratch), **environment},
                cwd=folder or scratch.anchor,
                start_new_session=True,
            )
        except OSError as error:
            raise UnusableCompiler(f"cannot run {command[0]}: {error.strerror}") from None
        with process:
            try:
                yield process
            finally:
                end(process)


def _users_environment() -> dict[str, str]:
    kept = {name: value for name, value in os.environ.items() if name not in _DIVERSIONS}
    kept |= {name: str(Path(kept[name]).absolute()) for name in _HOMES if kept.get(name)}
    toolchain = kept.get("RUSTUP_TOOLCHAIN") or _default_toolchain()
    path = os.pathsep.join(search_path())
    return kept | {"PATH": path, "RUSTUP_TOOLCHAIN": toolchain, "RUSTUP_AUTO_INSTALL": "0"}


def rustup_home() -> Path:
    return Path(os.environ.get("RUSTUP_HOME") or Path.home() / ".rustup").absolute()


def _default_toolchain() -> str:
    """What `rustup default` has set."""
    with suppress(OSError, RuntimeError, ValueError, KeyError):
        settings = (rustup_home() / "settings.toml").read_text("utf-8")
        return str(tomllib.loads(settings)["default_toolchain"])
    return "stable"


def end(process: Process) -> None:
    """`rustc` is often a wrapper, and a build script may leave a child, so the whole group goes."""
    with suppress(OSError):
        os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()


def finished(command: Command, deadline: float, megabytes: int | None = None) -> Finished:
    """`deadline` is by `time.monotonic`. Only Linux can limit another program's memory."""
    arguments, environment, folder = command
    with started(arguments, environment, stderr=subprocess.PIPE, folder=folder) as process:
        if megabytes and sys.platform == "linux":
            import resource

            with suppress(OSError, ValueError):
                resource.prlimit(process.pid, resource.RLIMIT_AS, (megabytes << 20,) * 2)
                resource.prlimit(process.pid, resource.RLIMIT_CORE, (0, 0))
        try:
            outputs = process.communicate(timeout=max(0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            raise OutOfTime(f"{Path(arguments[0]).name} did not finish in time") from None
    return Finished(process.returncode, *(each.decode(errors="replace") for each in outputs))


def output_of(
    command: Sequence[str | Path],
    environment: Mapping[str, str] | None = None,
    folder: Path | None = None,
    seconds: float = 60,
) -> str | None:
    """The standard output of a command; `None` if it fails in any way."""
    with suppress(CompilerError):
        done = finished(Command(command, environment or {}, folder), time.monotonic() + seconds)
        return None if done.status else done.output
    return None
