"""What Cargo knows of a project: its packages, and what their build scripts and macros make."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple, TypedDict

from newsolver.rustc.processes import output_of

#: The project's own crates may be what hangs, so they are not checked. Cargo sets this variable
#: for a build script, which may run rustc to see what it supports.
_SKIPPING_WRAPPER = """#!/bin/sh
case "$CARGO_CFG_TARGET_ARCH: $* " in :*" --emit=dep-info,metadata "*) exit 0 ;; esac
exec "$@"
"""
_BUILD_SECONDS = 3_600


class _Target(TypedDict):
    name: str
    kind: list[str]
    src_path: str
    edition: str


class _Package(TypedDict):
    id: str
    targets: list[_Target]


class _Dependency(TypedDict):
    name: str
    pkg: str
    dep_kinds: list[dict[str, str | None]]


class _Node(TypedDict):
    id: str
    deps: list[_Dependency]
    features: list[str]


class Metadata(NamedTuple):
    """What `cargo metadata` says."""

    packages: list[_Package]
    nodes: list[_Node]
    members: list[str]


class Built(NamedTuple):
    """Of one package."""

    cfg: tuple[str, ...] = ()
    environment: tuple[tuple[str, str], ...] = ()
    #: The compiled procedural macros.
    macros: str | None = None


def metadata_of(folder: Path) -> Metadata | None:
    flags = [f"--filter-platform={host.strip()}"] if (host := ask_rustc("host-tuple")) else []
    output = _cargo(folder, "metadata", "--format-version=1", "--offline", *flags)
    try:
        facts = json.loads(output or "")
        return Metadata(facts["packages"], facts["resolve"]["nodes"], facts["workspace_members"])
    except (ValueError, KeyError, TypeError):
        return None


def build(folder: Path, scratch: Path) -> dict[str, Built] | None:
    """Runs the build scripts, and compiles the procedural macros. By the id of each package."""
    (wrapper := scratch / "skip-checks").write_text(_SKIPPING_WRAPPER, "utf-8")
    wrapper.chmod(0o700)
    flags = (
        "--workspace",
        "--offline",
        "--message-format=json",
        f"--target-dir={scratch / 'target'}",
    )
    if (output := _cargo(folder, "check", *flags, wrapper=str(wrapper))) is None:
        return None
    built: dict[str, Built] = {}
    for message in _messages(output):
        match message:
            case {
                "package_id": str(name),
                "out_dir": str(out),
                "cfgs": list(cfg),
                "env": list(env),
            }:
                variables = (("OUT_DIR", out), *map(tuple, env))
                built[name] = built.get(name, Built())._replace(
                    cfg=tuple(cfg), environment=variables
                )
            case {
                "package_id": str(name),
                "target": {"kind": ["proc-macro"]},
                "filenames": [str(file), *_],
            } if not file.endswith(".rmeta"):
                built[name] = built.get(name, Built())._replace(macros=file)
    return built


def _messages(output: str) -> Iterator[object]:
    for line in output.splitlines():
        with suppress(ValueError):
            yield json.loads(line)


def _cargo(folder: Path, *arguments: str, wrapper: str = "") -> str | None:
    """The folder's own settings could name any program as the toolchain, or as rustc."""
    if not (root := sysroot()):
        return None
    settings = {"RUSTC": str(root / "bin/rustc"), "RUSTC_WRAPPER": ""}
    settings["RUSTC_WORKSPACE_WRAPPER"] = wrapper
    return output_of([root / "bin/cargo", *arguments], settings, folder, _BUILD_SECONDS)


def sysroot() -> Path | None:
    return Path(text.strip()) if (text := ask_rustc("sysroot")) else None


@cache
def ask_rustc(question: str) -> str | None:
    with tempfile.TemporaryDirectory(prefix="newsolver-") as elsewhere:
        return output_of(["rustc", "--print", question], folder=Path(elsewhere))
