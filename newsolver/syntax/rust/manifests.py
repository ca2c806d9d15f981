"""The crates of a folder with a `Cargo.toml`. Nothing of the folder is run."""

import os
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from newsolver.errors import ParseError, Place
from newsolver.syntax.source import Source

MANIFEST = "Cargo.toml"

Table = Mapping[str, object]


class Target(NamedTuple):
    """A library or a program: one crate."""

    name: str
    root: Path
    is_library: bool


class Package(NamedTuple):
    folder: Path
    edition: str
    #: Those that are on by default.
    features: tuple[str, ...]
    targets: tuple[Target, ...]
    #: By the name that the code uses, with its folder if it is given by a path.
    dependencies: Mapping[str, Path | None]


def is_project(path: str | os.PathLike[str]) -> bool:
    return Path(path, MANIFEST).is_file()


def packages_in(folder: Path) -> list[Package]:
    """Its own package, and the members of its workspace."""
    manifest = _read(folder)
    workspace = _table(manifest, "workspace")
    excluded = {folder / each for each in _texts(workspace, "exclude")}
    members = [
        member
        for pattern in _texts(workspace, "members")
        for member in _matches(folder, pattern)
        if is_project(member) and member not in excluded
    ]
    found = map(package_in, dict.fromkeys((folder, *members)))
    return [each for each in found if each.targets]


def package_in(folder: Path) -> Package:
    manifest = _read(folder)
    package = _table(manifest, "package")
    root, workspace = _workspace_of(folder, manifest)
    edition = package.get("edition", "2015")
    if isinstance(edition, dict):
        edition = _table(workspace, "package").get("edition", "2015")
    features = _default_features(_table(manifest, "features"))

    dependencies: dict[str, Path | None] = {}
    for name in (declared := _table(manifest, "dependencies")):
        facts, base = _table(declared, name), folder
        is_off = facts.get("optional") and not {name, f"dep:{name}"} & features
        if facts.get("workspace"):
            facts, base = _table(_table(workspace, "dependencies"), name), root
        if not is_off:
            path = facts.get("path")
            dependencies[_identifier(name)] = base / path if isinstance(path, str) else None
    named = tuple(sorted(each for each in features if not each.startswith("dep:")))
    targets = tuple(_targets(folder, manifest)) if package else ()
    return Package(folder, str(edition), named, targets, dependencies)


def _matches(folder: Path, pattern: str) -> list[Path]:
    is_pattern = any(mark in pattern for mark in "*?[") and not Path(pattern).is_absolute()
    return sorted(folder.glob(pattern)) if is_pattern else [folder / pattern]


def _workspace_of(folder: Path, manifest: Table) -> tuple[Path, Table]:
    if "workspace" in manifest:
        return folder, _table(manifest, "workspace")
    for above in filter(is_project, folder.resolve().parents):
        if workspace := _table(_read(above), "workspace"):
            return above, workspace
    return folder, {}


def _default_features(features: Table) -> set[str]:
    found: set[str] = set()
    pending = ["default"] if "default" in features else []
    while pending:
        # `serde/std` switches the dependency `serde` on, and `serde?/std` does not.
        name, is_of_a_dependency, _ = pending.pop().partition("/")
        if is_of_a_dependency and name not in features:
            name = f"dep:{name}"
        if name not in found and not name.endswith("?"):
            found.add(name)
            pending += _texts(features, name)
    return found


def _targets(folder: Path, manifest: Table) -> Iterator[Target]:
    name, library = str(_table(manifest, "package").get("name", "")), _table(manifest, "lib")
    if (root := folder / str(library.get("path", "src/lib.rs"))).is_file():
        yield Target(_identifier(str(library.get("name", name))), root, True)
    programs = {folder / "src/main.rs": name}
    programs |= {each: each.stem for each in sorted(folder.glob("src/bin/*.rs"))}
    programs |= {each: each.parent.name for each in sorted(folder.glob("src/bin/*/main.rs"))}
    listed = manifest.get("bin")
    for each in listed if isinstance(listed, list) else ():
        if isinstance(each, dict) and "path" in each:
            programs[folder / str(each["path"])] = str(each.get("name", name))
    yield from (
        Target(_identifier(n), root, False) for root, n in programs.items() if root.is_file()
    )


def _read(folder: Path) -> Table:
    source = Source.read(folder / MANIFEST)
    try:
        return tomllib.loads(source.text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ParseError(f"this is no manifest: {error}", Place(source.name)) from None


def _table(table: Table, name: str) -> Table:
    value = table.get(name)
    return value if isinstance(value, dict) else {}


def _texts(table: Table, name: str) -> list[str]:
    value = table.get(name)
    return [each for each in value if isinstance(each, str)] if isinstance(value, list) else []


def _identifier(name: str) -> str:
    return name.replace("-", "_")
