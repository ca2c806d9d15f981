"""The two programs that can trace the real search graph, and how each is run."""

import os
import shutil
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from newsolver.archives import Warn
from newsolver.errors import Place, UsageError
from newsolver.rustc.cargo import sysroot
from newsolver.rustc.compiler import NIGHTLY
from newsolver.rustc.processes import CompilerError, output_of
from newsolver.rustc.projects import Unit, library_source, project_text, units_of

_ONLY_TYPES = ("--skip-mir-stats", "--skip-data-layout", "--skip-const-eval")
#: The project that we write lists all crates, and what their build scripts made.
_AS_LISTED = ("--disable-build-scripts", "--no-sysroot")


class Command(NamedTuple):
    """It writes a trace to standard error."""

    arguments: Sequence[str | Path]
    environment: Mapping[str, str]
    folder: Path


class Tracer(ABC):
    """Its methods may write to `scratch`, an empty folder."""

    name: str
    path: Path

    @abstractmethod
    def for_file(self, unit: Unit, needs_library: bool, scratch: Path, warn: Warn) -> Command: ...

    @abstractmethod
    def for_project(self, folder: Path, runs_code: bool, scratch: Path, warn: Warn) -> Command:
        """`runs_code` allows build scripts and procedural macros."""


def tracer_of(analyzer: str | None, rustc: str | None) -> Tracer:
    if analyzer and rustc:
        raise UsageError("give --rustc or --rust-analyzer, but not both")
    return DebugRustc(rustc) if rustc else Analyzer(analyzer)


class Analyzer(Tracer):
    name = "rust-analyzer"

    def __init__(self, command: str | None = None) -> None:
        # rustup puts one on the PATH that may only say that it is not installed.
        folders = sorted(os.get_exec_path(), key=lambda each: Path(each, "rustup").exists())
        places = [None] if command else folders
        found = filter(None, (shutil.which(command or self.name, path=each) for each in places))
        path = next((each for each in found if output_of([each, "--version"])), None)
        if path is None:
            raise CompilerError(
                f"`{command or self.name}` is missing, or does not run. Install Debian's "
                "rust-web-analyzer, or give --rust-analyzer PATH"
            )
        self.path = Path(path).absolute()

    def for_file(self, unit: Unit, needs_library: bool, scratch: Path, warn: Warn) -> Command:
        return self._listing([unit], needs_library, scratch, warn)

    def for_project(self, folder: Path, runs_code: bool, scratch: Path, warn: Warn) -> Command:
        units = units_of(folder.absolute(), warn, scratch if runs_code else None)
        return self._listing(units, True, scratch, warn)

    def _listing(
        self, units: list[Unit], needs_library: bool, scratch: Path, warn: Warn
    ) -> Command:
        library = library_source(self.path) if needs_library else None
        if needs_library and not library:
            warn(
                "the standard library's source is missing, and so are the goals that need it; "
                "install Debian's rust-web-src, or run `rustup component add rust-src`"
            )
        (scratch / "rust-project.json").write_text(project_text(units, library), "utf-8")
        arguments: list[str | Path] = [self.path, "analysis-stats", scratch]
        arguments += *_ONLY_TYPES, *_AS_LISTED
        # A macro is run by a program of the toolchain that compiled it.
        if any(each.built.macros for each in units) and (root := sysroot()):
            arguments += "--proc-macro-srv", root / "libexec/rust-analyzer-proc-macro-srv"
        else:
            arguments.append("--disable-proc-macros")
        return Command(arguments, {"RA_LOG": "ra_ap_rustc_type_ir::search_graph=debug"}, scratch)


class DebugRustc(Tracer):
    name = "rustc"
    _ENVIRONMENT = NIGHTLY | {"RUSTC_LOG": "rustc_type_ir::search_graph=debug"}

    def __init__(self, command: str) -> None:
        if not (path := shutil.which(command)):
            raise CompilerError(f"rustc is missing: `{command}` was not found")
        self.path = Path(path).absolute()

    def for_file(self, unit: Unit, needs_library: bool, scratch: Path, warn: Warn) -> Command:
        flags = ["-Znext-solver", "--crate-type=lib", "--crate-name=traced", "--emit=metadata"]
        flags += [f"--edition={unit.edition}", *(f"--cfg={each}" for each in unit.cfg)]
        return Command([self.path, *flags, unit.root.absolute()], self._ENVIRONMENT, scratch)

    def for_project(self, folder: Path, runs_code: bool, scratch: Path, warn: Warn) -> Command:
        if not runs_code:
            raise UsageError(
                "with --rustc, Cargo builds the project, and so runs any build scripts and "
                "procedural macros; give --build-scripts if you trust it",
                Place(str(folder)),
            )
        # Only the project's own crates go through this, so its dependencies write no trace.
        wrapper = scratch / "trace-rustc"
        log = f"RUSTC_LOG={self._ENVIRONMENT['RUSTC_LOG']}"
        wrapper.write_text(f'#!/bin/sh\n{log} exec "$@" -Znext-solver\n', "utf-8")
        wrapper.chmod(0o700)
        environment = NIGHTLY | {"RUSTC": str(self.path), "RUSTC_WORKSPACE_WRAPPER": str(wrapper)}
        arguments = ["cargo", "check", "--jobs=1", f"--target-dir={scratch / 'target'}"]
        return Command(arguments, environment, folder.absolute())
