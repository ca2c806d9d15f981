"""Running rustc with the next solver, and reading its verdicts off its errors."""

import json
import math
import re
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from newsolver.errors import UsageError
from newsolver.logic.rust_items.items import Crate
from newsolver.rustc.processes import Command, OutOfTime, find_program, finished, scratch_folder
from newsolver.rustc.processes import CompilerError as CompilerError
from newsolver.rustc.processes import UnusableCompiler as UnusableCompiler
from newsolver.search_graph import rule_set
from newsolver.syntax.rust.flags import as_rustc_spells

DEFAULT_TIMEOUT = 60.0
#: With these, any rustc takes `-Z` flags, and leaves no report of a crash behind.
NIGHTLY = {"RUSTC_BOOTSTRAP": "1", "RUSTC_ICE": "0"}

#: The releases in between were on the way from one rule set to the next, and get the nearer one.
_RULES_FROM = ((101, "rustc-1.101"), (99, "rustc-1.100"), (88, "rustc-1.96"), (0, "rustc-1.85"))
#: The warning for a goal that holds only at twice the recursion limit.
RETRY_LINT = "recursion_depth_exceeding_limit"
_CHECKED_RELEASES = (85, 95, 96)
_VERDICTS = dict.fromkeys(("E0277", "E0271"), "no") | dict.fromkeys(
    ("E0275", "E0282", "E0283", "E0284", RETRY_LINT), "maybe"
)
_FLAGS = ("--emit=metadata", "--error-format=json", "--crate-name=scenario")
_NEXT_SOLVER = ("-Znext-solver", "--crate-type=lib")
_NO_MEMORY = re.compile(
    r"^[^{\n]*(?:memory allocation of|out of memory|Cannot allocate memory|allocate stack)", re.M
)
#: What a shell, such as that of a wrapper, exits with then.
_NOT_STARTED = (126, 127)
#: As the level of a message, or outside any: a message may quote the file.
_CRASH = re.compile(
    r'"level":"error: internal compiler error"|^[^{\n]*internal compiler error', re.M
)
_QUIET = ("--cap-lints=allow", "-Zdeduplicate-diagnostics=no")


class CompilerFault(CompilerError):
    """rustc runs, but this file makes it hang or crash."""


class CompilerHang(CompilerFault):
    """It ran out of its time or its memory."""


class Diagnostic(NamedTuple):
    line: int
    column: int
    code: str | None
    message: str
    file: str = ""

    @property
    def verdict(self) -> str | None:
        """What this error says of a query that it points at."""
        return _VERDICTS.get(self.code or "")


class Said(NamedTuple):
    status: int
    output: str
    #: The errors, and the warnings whose code is `RETRY_LINT`.
    diagnostics: list[Diagnostic]


class Compiler:
    def __init__(self, command: str = "rustc", timeout: float = DEFAULT_TIMEOUT) -> None:
        if math.isnan(timeout):
            raise UsageError("the time-out must be a number")
        path = find_program(command)
        if path is None:
            raise CompilerError(f"rustc is missing: `{command}` was not found; give --rustc PATH")
        self._path, self._timeout = str(path), timeout
        status, output = self._run("--version")
        version = re.search(r"rustc 1\.(\d+)\S*", output)
        if status or not version:
            raise CompilerError(f"`{command} --version` names no rustc: {output.strip()[:200]}")
        self.version = version[0]
        self.minor = minor = int(version[1])
        self.rules = next(rules for first, rules in _RULES_FROM if minor >= first)
        self._lints = [f"--force-warn={RETRY_LINT}"] * rule_set(self.rules).retries_overflow
        #: Whether the rules are known to be this release's own, not just the nearest.
        self.has_exact_rules = minor in _CHECKED_RELEASES

    def errors(self, text: str) -> list[Diagnostic]:
        """The errors in `text`, which rustc has type-checked to the end."""
        edition = re.search(r"^//@ *edition *: *(\d{4})", text, re.MULTILINE)
        flags = ["--edition", edition[1] if edition else "2021"]
        return [e for e in self._diagnostics({"scenario.rs": text}, flags) if e.code != RETRY_LINT]

    def errors_of(self, crate: Crate, text: str | None = None) -> list[Diagnostic]:
        """The same for a crate with its modules and `cfg`s, or with `text` as its root file."""
        return [each for each in self.diagnostics_of(crate, text) if each.code != RETRY_LINT]

    def diagnostics_of(self, crate: Crate, text: str | None = None) -> list[Diagnostic]:
        """The errors, and the warnings whose code is `RETRY_LINT`."""
        files = files_of(crate) | {crate.file: crate.text if text is None else text}
        return self._diagnostics(files, flags_for(crate.edition, crate.cfg))

    def _diagnostics(self, files: dict[str, str], flags: list[str]) -> list[Diagnostic]:
        root, text = next(iter(files.items()))
        # rustc must complain of this last line, or it never got as far as function bodies.
        last_line = text.count("\n") + 2
        files = files | {root: text + "\nfn newsolver_canary() -> u8 { true }\n"}
        _, output, errors = self.said(files, [*_NEXT_SOLVER, *_QUIET, *self._lints, *flags])
        if not any((error.file, error.line) == (root, last_line) for error in errors):
            first = (
                f"line {errors[0].line}: {errors[0].message}" if errors else output.strip()[:200]
            )
            raise CompilerError(f"rustc stopped before it reached the queries: {first}")
        return [
            error
            for error in errors
            if error.line and (error.file, error.line) != (root, last_line)
        ]

    def said(
        self,
        files: Mapping[str, str | Path],
        flags: Sequence[str],
        seconds: float | None = None,
        megabytes: int | None = None,
    ) -> Said:
        """Type-check the first of `files`. A text is copied away, and a path is read in place."""
        with scratch_folder() as folder:
            names = {}
            for name, each in files.items():
                if isinstance(each, str):
                    place = Path(name).resolve() if len(files) > 1 else Path("/scenario.rs")
                    (copy := Path(folder, *place.parts[1:])).parent.mkdir(
                        parents=True, exist_ok=True
                    )
                    copy.write_text(each, "utf-8")
                names[(copy if isinstance(each, str) else each).resolve()] = name
            options = *_FLAGS, *flags, f"--out-dir={folder}", str(next(iter(names)))
            status, output = self._run(*options, seconds=seconds, megabytes=megabytes)
            errors = [error for line in output.split("\n") if (error := _diagnostic(line, names))]
        if status in _NOT_STARTED:
            raise UnusableCompiler(f"cannot run {self._path}: {output.strip()[:200]}")
        if status not in (0, 1) or _CRASH.search(output):
            if megabytes and _NO_MEMORY.search(output):
                raise CompilerHang(f"rustc ran out of its {megabytes:,} MB")
            reason = re.search(
                r"(internal compiler error|panicked at|SIG\w+|fatal)[^\"\n]*", output
            )
            raise CompilerFault(
                f"rustc crashed: {reason[0][:200] if reason else f'status {status}'}"
            )
        return Said(status, output, errors)

    def _run(
        self, *arguments: str, seconds: float | None = None, megabytes: int | None = None
    ) -> tuple[int, str]:
        seconds = seconds or self._timeout
        try:
            command = Command([self._path, *arguments], NIGHTLY)
            done = finished(command, time.monotonic() + seconds, megabytes)
        except OutOfTime:
            raise CompilerHang(f"rustc timed out after {seconds:g} s") from None
        return done.status, done.output + done.errors


def files_of(crate: Crate) -> dict[str, str]:
    texts = crate.sources.texts()
    return {name: each for name, each in texts.items() if name not in ("<goal>", "<flags>")}


def flags_for(edition: int, cfg: Iterable[str]) -> list[str]:
    return ["--edition", str(edition), *(f"--cfg={as_rustc_spells(each)}" for each in cfg)]


def _diagnostic(line: str, names: dict[Path, str]) -> Diagnostic | None:
    """`names` has the user's name for each file that rustc was given."""
    try:
        message = json.loads(line)
        code, root = (message["code"] or {}).get("code"), next(iter(names.values()))
        if message["level"] != "error" and code != RETRY_LINT:
            return None
        span = next((each for each in message["spans"] if each["is_primary"]), None)
        # What a macro of the library wrote is shown at its call.
        while span and "file_name" in span and Path(span["file_name"]).resolve() not in names:
            span = (span["expansion"] or {}).get("span")
        if span is None:
            return Diagnostic(0, 0, code, message["message"], root)
        file = names.get(Path(span.get("file_name", "")).resolve(), root)
        return Diagnostic(span["line_start"], span["column_start"], code, message["message"], file)
    except (ValueError, KeyError, TypeError):
        return None
