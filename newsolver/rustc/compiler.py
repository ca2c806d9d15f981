"""Running rustc with the next solver, and reading its verdicts off its errors."""

import json
import math
import os
import re
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from newsolver.errors import Error, UsageError

DEFAULT_TIMEOUT = 60.0

#: 1.86 to 1.95 were on the way from one rule set to the other; this is about halfway.
_FIRST_WITH_NEWER_RULES = 88
_CHECKED_RELEASES = (85, 95, 96)
_VERDICTS = dict.fromkeys(("E0277", "E0271"), "no") | dict.fromkeys(
    ("E0275", "E0282", "E0283", "E0284"), "maybe"
)
_FLAGS = ("-Znext-solver", "--crate-type=lib", "--emit=metadata", "--error-format=json")
_QUIET = ("--cap-lints=allow", "-Zdeduplicate-diagnostics=no")


class CompilerError(Error):
    """rustc is missing, timed out, crashed or stopped early: it gave no verdict."""


class Diagnostic(NamedTuple):
    line: int
    column: int
    code: str | None
    message: str

    @property
    def verdict(self) -> str | None:
        """What this error says of a query that it points at."""
        return _VERDICTS.get(self.code or "")


class Compiler:
    def __init__(self, command: str = "rustc", timeout: float = DEFAULT_TIMEOUT) -> None:
        if math.isnan(timeout):
            raise UsageError("the time-out must be a number")
        path = shutil.which(command)
        if path is None:
            raise CompilerError(f"rustc is missing: `{command}` was not found; give --rustc PATH")
        self._path, self._timeout = str(Path(path).absolute()), timeout
        status, output = self._run("--version")
        version = re.search(r"rustc 1\.(\d+)\S*", output)
        if status or not version:
            raise CompilerError(f"`{command} --version` names no rustc: {output.strip()[:200]}")
        self.version = version[0]
        minor = int(version[1])
        self.rules = "rustc-1.96" if minor >= _FIRST_WITH_NEWER_RULES else "rustc-1.85"
        #: Whether the rules are known to be this release's own, not just the nearest.
        self.has_exact_rules = minor in _CHECKED_RELEASES

    def errors(self, text: str) -> list[Diagnostic]:
        """The errors in `text`, which rustc has type-checked to the end."""
        edition = re.search(r"^//@ *edition *: *(\d{4})", text, re.MULTILINE)
        # rustc must complain of this last line, or it never got as far as function bodies.
        last_line = text.count("\n") + 2
        with tempfile.TemporaryDirectory(prefix="newsolver-") as folder:
            source = Path(folder, "scenario.rs")
            source.write_text(text + "\nfn newsolver_canary() -> u8 { true }\n", "utf-8")
            options = ("--edition", edition[1] if edition else "2021", "--out-dir", folder)
            status, output = self._run(*_FLAGS, *_QUIET, *options, str(source))
        if status not in (0, 1) or "internal compiler error" in output:
            reason = re.search(
                r"(internal compiler error|panicked at|SIG\w+|fatal)[^\"\n]*", output
            )
            raise CompilerError(
                f"rustc crashed: {reason[0][:200] if reason else f'status {status}'}"
            )
        errors = [error for line in output.splitlines() if (error := _diagnostic(line))]
        if not any(error.line == last_line for error in errors):
            first = (
                f"line {errors[0].line}: {errors[0].message}" if errors else output.strip()[:200]
            )
            raise CompilerError(f"rustc stopped before it reached the queries: {first}")
        return [error for error in errors if 0 < error.line != last_line]

    def _run(self, *arguments: str) -> tuple[int, str]:
        environment = os.environ | {"RUSTC_BOOTSTRAP": "1", "RUSTC_ICE": "0"}
        try:
            process = subprocess.Popen(
                [self._path, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env=environment,
                start_new_session=True,
            )
        except OSError as error:
            raise CompilerError(f"cannot run {self._path}: {error.strerror}") from None
        with process:
            try:
                output, _ = process.communicate(timeout=self._timeout)
            except subprocess.TimeoutExpired:
                raise CompilerError(f"rustc timed out after {self._timeout:g} s") from None
            finally:
                _end(process)
        return process.returncode, output.decode(errors="replace")


def _end(process: "subprocess.Popen[bytes]") -> None:
    """`rustc` is often a wrapper, so the whole group goes."""
    if process.returncode is None:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()


def _diagnostic(line: str) -> Diagnostic | None:
    try:
        message = json.loads(line)
        if message["level"] != "error":
            return None
        spans = [span for span in message["spans"] if span["is_primary"]]
        row, column = (spans[0]["line_start"], spans[0]["column_start"]) if spans else (0, 0)
        return Diagnostic(row, column, (message["code"] or {}).get("code"), message["message"])
    except (ValueError, KeyError, TypeError):
        return None
