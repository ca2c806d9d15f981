"""Asking Cargo about a stranger's folder. Only `build` and `checking` run any of its code.

Cargo starts elsewhere, and keeps its lock file and all that it builds in a scratch folder.
"""

import json
import re
import shutil
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple, TypedDict

from newsolver.errors import FileError, Place
from newsolver.rustc.cargo_settings import settings_of
from newsolver.rustc.processes import Command, Finished, find_program, finished, output_of

MANIFEST = "Cargo.toml"
#: For questions, which take Cargo a moment unless another Cargo holds its lock.
_USUAL_SECONDS = 120

#: Any crate may be the one that hangs, so none is checked. Cargo sets this variable for a build
#: script, which may run rustc to see what it supports.
_SKIP_CHECKS = """case "$CARGO_CFG_TARGET_ARCH: $* " in
:*" --emit=dep-info,metadata "*) exit 0 ;;
esac
exec "$@"
"""
_NOT_FETCHED = re.compile(r"--offline|offline mode")
_SEARCHED_A_PATH = re.compile(r"location searched: (?:/|\w:\\|file:)")


class TargetFacts(TypedDict):
    name: str
    kind: list[str]
    src_path: str
    edition: str


class DependencyFacts(TypedDict, total=False):
    name: str
    rename: str | None
    kind: str | None
    optional: bool
    features: list[str]
    path: str


class PackageFacts(TypedDict):
    id: str
    manifest_path: str
    edition: str
    targets: list[TargetFacts]
    features: dict[str, list[str]]
    dependencies: list[DependencyFacts]


class Workspace(TypedDict):
    workspace_root: str
    workspace_members: list[str]
    packages: list[PackageFacts]
    resolve: dict[str, list[dict[str, object]]]


class _Edge(TypedDict):
    index: int
    extern_crate_name: str


class UnitFacts(TypedDict):
    """One run of rustc, or of a build script."""

    pkg_id: str
    target: TargetFacts
    mode: str
    platform: str | None
    profile: dict[str, object]
    features: list[str]
    dependencies: list[_Edge]


class UnitGraph(TypedDict):
    units: list[UnitFacts]
    #: Those that were asked for. The others are their dependencies.
    roots: list[int]


class Built(NamedTuple):
    """Of one package."""

    cfg: tuple[str, ...] = ()
    environment: tuple[tuple[str, str], ...] = ()
    #: The compiled procedural macros.
    macros: str | None = None


class Cargo:
    def __init__(self, folder: Path, scratch: Path, deadline: float | None = None) -> None:
        self.folder, self.scratch = folder.resolve(), scratch
        self.settings = settings_of(folder)
        self._place = Place(str(folder / MANIFEST))
        self._deadline = deadline or time.monotonic() + _USUAL_SECONDS
        self._without_dev_dependencies: list[str] = []

    @staticmethod
    def is_installed() -> bool:
        """rustup puts a `cargo` on the `PATH` that may only say that it is not."""
        return _help_of_check(find_program("cargo")) is not None

    @cached_property
    def workspace(self) -> Workspace:
        """The members, as their manifests have them. This resolves no dependency."""
        done = self._run(self._command("metadata", "--format-version=1", "--no-deps"))
        if done.status:
            raise self._rejection(done)
        workspace: Workspace = json.loads(done.output)
        return workspace

    @property
    def is_the_root(self) -> bool:
        """A workspace's own folder stands for all its members, and any other for itself."""
        return Path(self.workspace["workspace_root"]) == self.folder

    def unit_graph(self) -> UnitGraph | None:
        """What `cargo check` would compile. `None` if that needs a download.

        `cargo metadata` merges the features that tests and build scripts need with the others.
        """
        for self._without_dev_dependencies in ([], ["-Zavoid-dev-deps"]):
            done = self._run(self._check("--unit-graph"))
            if not done.status:
                graph: UnitGraph = json.loads(done.output)
                for unit in graph["units"]:
                    unit["pkg_id"] = _as_in_metadata(unit["pkg_id"])
                return graph
            if not _NOT_FETCHED.search(done.errors) or _SEARCHED_A_PATH.search(done.errors):
                raise self._rejection(done)
        return None

    def resolved(self) -> Workspace | None:
        """With the dependencies too, if all of them are on this machine."""
        host = [f"--filter-platform={name.strip()}"] if (name := ask_rustc("host-tuple")) else []
        done = self._run(self._resolving("metadata", "--format-version=1", *host))
        return None if done.status else json.loads(done.output)

    def build(self) -> dict[str, Built] | None:
        """Runs the build scripts, and compiles the procedural macros. By the id of each package."""
        done = self._run(self.checking(_SKIP_CHECKS, "--message-format=json"))
        return None if done.status else _what_was_built(done.output)

    def checking(self, wrapper: str, *flags: str, rustc: Path | None = None) -> Command:
        """`cargo check`, with a shell script around each run of rustc."""
        (script := self.scratch / "wrap-rustc").write_text(f"#!/bin/sh\n{wrapper}", "utf-8")
        script.chmod(0o700)
        command = self._check(*flags)
        chosen = {"RUSTC_WRAPPER": str(script)} | ({"RUSTC": str(rustc)} if rustc else {})
        return command._replace(environment={**command.environment, **chosen})

    def _check(self, *flags: str) -> Command:
        scope = ["--workspace"] * self.is_the_root
        return self._resolving("check", *scope, *self._without_dev_dependencies, *flags)

    def _resolving(self, *arguments: str) -> Command:
        """Cargo writes what it resolves to a lock file, so it gets a copy."""
        own = Path(self.workspace["workspace_root"], "Cargo.lock")
        copy = self.scratch / "Cargo.lock"
        if own.is_file():
            shutil.copyfile(own, copy)
        if "--lockfile-path" in (_help_of_check(find_program("cargo")) or ""):
            lock = [f"--lockfile-path={copy}"]
        else:
            lock = ["-Zlockfile-path", f"--config=resolver.lockfile-path={json.dumps(str(copy))}"]
        command = self._command(*arguments, "-Zunstable-options", *lock)
        return command._replace(environment={**command.environment, "RUSTC_BOOTSTRAP": "1"})

    def _command(self, *arguments: str) -> Command:
        rustc, target = str(find_program("rustc") or "rustc"), f"{self.scratch}/target"
        environment = {"RUSTC": rustc, "RUSTC_WRAPPER": "", "RUSTC_WORKSPACE_WRAPPER": ""}
        environment |= {"CARGO_TARGET_DIR": target, "CARGO_BUILD_BUILD_DIR": target}
        flags = ["--offline", "--color=never", f"--manifest-path={self.folder / MANIFEST}"]
        flags += (f"--config={each}" for each in self.settings.sources)
        return Command([find_program("cargo") or "cargo", *arguments, *flags], environment)

    def _run(self, command: Command) -> Finished:
        return finished(command, self._deadline)

    def _rejection(self, done: Finished) -> FileError:
        before, _, cause = done.errors.partition("error: ")
        if "unknown `-Z` flag specified: lockfile-path" in cause:
            return FileError("reading a folder takes Cargo 1.82 or later", self._place)
        words = "\n".join(filter(str.strip, (cause or before).split("\n")))[:2_000]
        return FileError(f"Cargo rejects it: {words}", self._place)


@cache
def _help_of_check(cargo: Path | None) -> str | None:
    return output_of([cargo, "check", "--help"]) if cargo else None


def _as_in_metadata(package: str) -> str:
    """The unit graph of Cargo 1.85 spells an id as `name version (source)`."""
    if not (old := re.fullmatch(r"(\S+) (\S+) \(([^#]*).*\)", package)):
        return package
    name, version, source = old.groups()
    is_named = source.partition("?")[0].endswith(f"/{name}")
    return f"{source}#{version}" if is_named else f"{source}#{name}@{version}"


def _what_was_built(output: str) -> dict[str, Built]:
    built: defaultdict[str, Built] = defaultdict(Built)
    for message in _messages(output):
        match message:
            case {"package_id": str(name), "out_dir": str(out), "cfgs": [*cfg], "env": [*env]}:
                variables = (("OUT_DIR", out), *map(tuple, env))
                built[name] = built[name]._replace(cfg=tuple(cfg), environment=variables)
            case {
                "package_id": str(name),
                "target": {"kind": ["proc-macro"]},
                "filenames": [str(file), *_],
            } if not file.endswith(".rmeta"):
                built[name] = built[name]._replace(macros=file)
    return dict(built)


def _messages(output: str) -> Iterator[object]:
    for line in output.splitlines():
        with suppress(ValueError):
            yield json.loads(line)


def variables_of(package: Mapping[str, object]) -> dict[str, str]:
    """Those that Cargo sets for a package's code, which reads them with `env!`."""
    manifest, authors = Path(str(package["manifest_path"])), package.get("authors")
    number, _, prerelease = str(package.get("version", "0.0.0")).partition("+")[0].partition("-")
    fields = "name version description homepage repository license license_file rust_version readme"
    values = {name.upper(): str(package.get(name) or "") for name in fields.split()}
    values |= zip(
        ("VERSION_MAJOR", "VERSION_MINOR", "VERSION_PATCH"), number.split("."), strict=False
    )
    values["VERSION_PRE"] = prerelease
    values["AUTHORS"] = ":".join(authors) if isinstance(authors, list) else ""
    places = {"CARGO_MANIFEST_DIR": str(manifest.parent), "CARGO_MANIFEST_PATH": str(manifest)}
    return places | {f"CARGO_PKG_{name}": value for name, value in values.items()}


def sysroot() -> Path | None:
    return Path(text.strip()) if (text := ask_rustc("sysroot")) else None


@cache
def ask_rustc(question: str) -> str | None:
    return output_of(["rustc", "--print", question])
