"""The two programs that can trace the real search graph, and how each is run."""

import shlex
from abc import ABC, abstractmethod
from pathlib import Path

from newsolver.archives import Warn
from newsolver.errors import Place, UsageError
from newsolver.rustc.cargo import Cargo, sysroot
from newsolver.rustc.compiler import NIGHTLY
from newsolver.rustc.processes import Command, CompilerError, find_program, output_of, search_path
from newsolver.rustc.projects import library_source, project_text, units_of
from newsolver.rustc.units import Unit, listed, units_in
from newsolver.syntax.rust.flags import as_rustc_spells, flags_in

_ONLY_TYPES = ("--skip-mir-stats", "--skip-data-layout", "--skip-const-eval")
#: The project that we write lists all crates, and what their build scripts made.
_AS_LISTED = ("--disable-build-scripts", "--no-sysroot", "--no-test")
#: Around each run of rustc. Dependencies and build scripts write no trace. Cargo would store a
#: copy of all that rustc writes to standard error, so the trace goes past it, to Cargo's own.
_TRACE_MEMBERS = """case "$CARGO_PRIMARY_PACKAGE:$CARGO_CFG_TARGET_ARCH: $* " in
1::*" --emit=dep-info,metadata "*) RUSTC_LOG={log} exec "$@" {flags} 2>&9 ;;
esac
unset RUSTC_LOG
exec "$@"
"""
_WITH_PLACES = "rustc_type_ir::search_graph=debug,rustc_next_trait_solver::solve::eval_ctxt=debug"
#: The lines of two threads could not be told apart.
_SOLVER_FLAGS = "-Znext-solver", "-Zthreads=1"
_WITH_DESCRIPTOR_9 = ("/bin/sh", "-c", 'exec "$@" 9>&2', "sh")


class Tracer(ABC):
    """Its commands write a trace to standard error, and files only to `scratch`."""

    name: str
    path: Path
    #: For a folder: when its build must end, by `time.monotonic`, and more `cfg`s for its crates.
    deadline: float | None = None
    cfg: tuple[str, ...] = ()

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
        folders = sorted(search_path(), key=lambda each: Path(each, "rustup").exists())
        found = filter(None, (find_program(command or self.name, [each]) for each in folders))
        path = next((each for each in found if output_of([each, "--version"])), None)
        if path is None:
            raise CompilerError(
                f"`{command or self.name}` is missing, or does not run. Install Debian's "
                "rust-web-analyzer, or give --rust-analyzer PATH"
            )
        self.path = path

    def for_file(self, unit: Unit, needs_library: bool, scratch: Path, warn: Warn) -> Command:
        return self._listing([unit], needs_library, scratch, warn)

    def for_project(self, folder: Path, runs_code: bool, scratch: Path, warn: Warn) -> Command:
        units = units_of(folder, warn, scratch if runs_code else None, self.deadline)
        units = [each._replace(cfg=each.cfg + self.cfg * each.is_member) for each in units]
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
        # With `-v -v` it names each body on standard output, before it checks it.
        arguments: list[str | Path] = [self.path, "-v", "-v", "analysis-stats", scratch]
        arguments += *_ONLY_TYPES, *_AS_LISTED
        # A macro is run by a program of the toolchain that compiled it.
        if any(each.built.macros for each in units) and (root := sysroot()):
            arguments += "--proc-macro-srv", root / "libexec/rust-analyzer-proc-macro-srv"
        else:
            arguments.append("--disable-proc-macros")
        return Command(arguments, {"RA_LOG": "ra_ap_rustc_type_ir::search_graph=debug"})


class DebugRustc(Tracer):
    name = "rustc"
    _ENVIRONMENT = NIGHTLY | {"RUSTC_LOG": _WITH_PLACES}

    def __init__(self, command: str) -> None:
        if not (path := find_program(command)):
            raise CompilerError(f"rustc is missing: `{command}` was not found")
        self.path = path

    def for_file(self, unit: Unit, needs_library: bool, scratch: Path, warn: Warn) -> Command:
        flags = [*_SOLVER_FLAGS, "--crate-type=lib", "--crate-name=traced", "--emit=metadata"]
        flags += [f"--edition={unit.edition}", *(f"--cfg={each}" for each in unit.cfg)]
        return Command(
            [self.path, *flags, f"--out-dir={scratch}", unit.root.absolute()], self._ENVIRONMENT
        )

    def for_project(self, folder: Path, runs_code: bool, scratch: Path, warn: Warn) -> Command:
        if not runs_code:
            raise UsageError(
                "with --rustc, Cargo builds the project, and so runs any build scripts and "
                "procedural macros; give --build-scripts if you trust it",
                Place(str(folder)),
            )
        if not Cargo.is_installed():
            raise CompilerError("recording a folder with --rustc needs Cargo, which is missing")
        cargo = Cargo(folder, scratch, self.deadline)
        if missing := listed(name for each in units_in(cargo) for name in each.missing):
            raise CompilerError(f"Cargo cannot find {missing} offline; run `cargo fetch` first")
        cfg = map(as_rustc_spells, (*flags_in(cargo.settings.flags).cfg, *self.cfg))
        flags = shlex.join([*_SOLVER_FLAGS, *(f"--cfg={each}" for each in cfg)])
        wrapper = _TRACE_MEMBERS.format(log=self._ENVIRONMENT["RUSTC_LOG"], flags=flags)
        arguments, environment, _ = cargo.checking(wrapper, "--jobs=1", "--quiet", rustc=self.path)
        return Command([*_WITH_DESCRIPTOR_9, *arguments], {**environment, **NIGHTLY})
