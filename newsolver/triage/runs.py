"""The installed compilers, and what each makes of a file under each solver."""

import os
import re
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from newsolver.rustc.compiler import RETRY_LINT, Compiler, CompilerFault, CompilerHang, Diagnostic
from newsolver.rustc.processes import (
    CompilerError,
    UnusableCompiler,
    find_program,
    rustup_home,
    search_path,
)

#: Both are chosen explicitly, as the default differs between releases. The overlap check has used
#: the next solver since 1.84, so `coherence` is what a stable compiler does.
SOLVER_FLAGS = {"old": "-Znext-solver=coherence", "next": "-Znext-solver=globally"}
DEFAULT_SECONDS, DEFAULT_MEGABYTES = 10.0, 4_000
OVERFLOW_CODE = "E0275"

_MAIN = re.compile(r"\bfn\s+main\s*\(")
_LIMIT = re.compile(r'(#!\[\s*recursion_limit\s*=\s*")\d+')
#: It is too old, or lacks its library.
_UNUSABLE = re.compile(
    r"`next-solver`|`--edition`|edition \d+ is unstable|crate for `(?:std|core)`"
)


class Ending(StrEnum):
    COMPILES = "compiles"
    FAILS = "fails"
    #: It ran out of its time or its memory.
    HANGS = "hangs"
    CRASHES = "crashes"


class Subject(NamedTuple):
    """What a compiler is given."""

    name: str
    text: str
    flags: Sequence[str]
    #: The texts of its other files.
    modules: Mapping[str, str] = {}
    #: Where `text` lies as it stands, beside all that it includes.
    path: Path | None = None

    @property
    def names_its_kind(self) -> bool:
        return "--test" in self.flags or "crate_type" in " ".join((self.text, *self.flags))

    def edited(self, text: str) -> "Subject":
        return self._replace(text=text, path=None)

    def with_limit(self, limit: int) -> "Subject":
        text, count = _LIMIT.subn(rf"\g<1>{limit}", self.text)
        return self.edited(text if count else f'#![recursion_limit = "{limit}"]{text}')


class CompilerRun(NamedTuple):
    version: str
    solver: str
    outcome: Ending
    seconds: float
    #: With the warnings of a goal that holds only at twice the recursion limit.
    diagnostics: tuple[Diagnostic, ...] = ()
    #: How it hung or crashed.
    fault: str | None = None

    @property
    def errors(self) -> list[Diagnostic]:
        return [each for each in self.diagnostics if each.code != RETRY_LINT]

    @property
    def codes(self) -> list[str]:
        return sorted({each.code for each in self.errors if each.code})


class Toolchain(NamedTuple):
    """A compiler, and the limits of each of its runs."""

    compiler: Compiler
    seconds: float = DEFAULT_SECONDS
    megabytes: int = DEFAULT_MEGABYTES

    def run(self, subject: Subject, solver: str) -> CompilerRun:
        if subject.names_its_kind:
            return self._run(subject, solver)
        # A report seldom says whether it is a program, and a library needs no `main`.
        if _MAIN.search(subject.text) and "E0601" not in (run := self._run(subject, solver)).codes:
            return run
        return self._run(subject, solver, "--crate-type=lib")

    def _run(self, subject: Subject, solver: str, *flags: str) -> CompilerRun:
        root: dict[str, str | Path] = {subject.name: subject.path or subject.text}
        files = root | {
            name: Path(name) if subject.path else e for name, e in subject.modules.items()
        }
        flags = SOLVER_FLAGS[solver], *subject.flags, *flags
        version, start = self.compiler.version, time.monotonic()
        try:
            status, _, said = self.compiler.said(files, flags, self.seconds, self.megabytes)
        except CompilerFault as fault:
            ending = Ending.HANGS if isinstance(fault, CompilerHang) else Ending.CRASHES
            return CompilerRun(version, solver, ending, time.monotonic() - start, (), fault.message)
        for each in said:
            if each.line <= 1 and _UNUSABLE.search(each.message):
                raise UnusableCompiler(f"{version} cannot be used: {each.message}")
        ending = Ending.FAILS if status else Ending.COMPILES
        said = [each for each in said if not each.message.startswith("aborting due to")]
        return CompilerRun(version, solver, ending, time.monotonic() - start, tuple(said))

    def run_both(self, subject: Subject) -> "Pair":
        with ThreadPoolExecutor(min(2, os.cpu_count() or 1)) as pool:
            return Pair(self, *pool.map(lambda solver: self.run(subject, solver), SOLVER_FLAGS))


class Pair(NamedTuple):
    toolchain: Toolchain
    old: CompilerRun
    next: CompilerRun

    @property
    def differs(self) -> bool:
        return self.old.outcome != self.next.outcome


def installed_compilers() -> list[Compiler]:
    """Those of rustup and those on the `PATH`, one of each version, the oldest first."""
    of_rustup = (str(each) for each in sorted(rustup_home().glob("toolchains/*/bin")))
    found: dict[str, Compiler] = {}
    for folder in dict.fromkeys((*search_path(), *of_rustup)):
        if path := find_program("rustc", [folder]):
            with suppress(CompilerError):
                compiler = Compiler(str(path))
                found.setdefault(compiler.version, compiler)
    return sorted(found.values(), key=lambda each: (each.minor, each.version))
