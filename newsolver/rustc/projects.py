"""A `rust-project.json`, which tells rust-analyzer of crates without its running Cargo."""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple, TypedDict

from newsolver.archives import Warn
from newsolver.errors import FileError, Place
from newsolver.rustc.processes import output_of
from newsolver.syntax.rust.manifests import MANIFEST, Package, is_project, package_in, packages_in

_LIBRARY = ("core", "alloc", "std")
_LIBRARY_SOURCE = "lib/rustlib/src/rust/library"


class Unit(NamedTuple):
    """One crate."""

    root: Path
    edition: str
    cfg: tuple[str, ...] = ()
    #: The root of each, by its name.
    dependencies: Mapping[str, Path] = {}
    #: Whether its bodies are checked.
    is_member: bool = True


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


class _Metadata(NamedTuple):
    """What `cargo metadata` says."""

    packages: list[_Package]
    nodes: list[_Node]
    members: list[str]


def project_text(units: Iterable[Unit], library: Path | None) -> str:
    """Each unit depends on the crates in `library`, if there is one."""
    common = {name: library / name / "src/lib.rs" for name in _LIBRARY} if library else {}
    crates = {
        root: Unit(root, "2024", (), dict(list(common.items())[:index]), is_member=False)
        for index, root in enumerate(common.values())
    }
    crates |= {u.root: u._replace(dependencies={**common, **u.dependencies}) for u in units}
    indices = {root: index for index, root in enumerate(crates)}
    listed = [
        {
            "root_module": str(unit.root.absolute()),
            "edition": unit.edition,
            "cfg": [*(_target_cfg() if library else ()), *unit.cfg],
            "deps": [
                {"crate": indices[root], "name": name}
                for name, root in unit.dependencies.items()
                if root in indices
            ],
            "is_workspace_member": unit.is_member,
        }
        for unit in crates.values()
    ]
    return json.dumps({"crates": listed})


def library_source(analyzer: Path) -> Path | None:
    places = (
        os.environ.get("RUST_SRC_PATH"),
        analyzer.resolve().parent.parent / _LIBRARY_SOURCE,
        (sysroot := _sysroot()) and sysroot / _LIBRARY_SOURCE,
    )
    found = (Path(each) for each in places if each)
    return next((each for each in found if (each / "core/src/lib.rs").is_file()), None)


def units_of(folder: Path, warn: Warn) -> list[Unit]:
    packages = packages_in(folder)
    if not packages:
        raise FileError("it has no library and no program", Place(str(folder / MANIFEST)))
    needs_cargo = any(each.dependencies for each in packages)
    if needs_cargo and (metadata := _metadata_of(folder)):
        return _units_by_cargo(metadata)
    units, missing = _units_by_path(packages)
    if missing:
        names = ", ".join(sorted(missing)[:5]) + ", …" * (len(missing) > 5)
        warn(
            f"Cargo cannot find the dependencies offline, so goals that need {names} are missing "
            "from the trace; run `cargo fetch` first"
        )
    return units


def _metadata_of(folder: Path) -> _Metadata | None:
    """The folder's own settings could name any program as the toolchain, or as rustc."""
    if not (sysroot := _sysroot()):
        return None
    settings = {"RUSTC": str(sysroot / "bin/rustc"), "RUSTC_WRAPPER": ""}
    command = [str(sysroot / "bin/cargo"), "metadata", "--format-version=1", "--offline"]
    command += [f"--filter-platform={host.strip()}"] if (host := _ask_rustc("host-tuple")) else []
    output = output_of(command, settings | {"RUSTC_WORKSPACE_WRAPPER": ""}, folder)
    try:
        facts = json.loads(output or "")
        return _Metadata(facts["packages"], facts["resolve"]["nodes"], facts["workspace_members"])
    except (ValueError, KeyError, TypeError):
        return None


def _units_by_cargo(metadata: _Metadata) -> list[Unit]:
    targets = {each["id"]: each["targets"] for each in metadata.packages}
    libraries = {
        package: target
        for package, listed in targets.items()
        for target in listed
        if any(kind.endswith("lib") for kind in target["kind"])
    }
    units = []
    for node in metadata.nodes:
        is_member, library = node["id"] in metadata.members, libraries.get(node["id"])
        needed = {
            each["name"]: Path(libraries[each["pkg"]]["src_path"])
            for each in node["deps"]
            if each["pkg"] in libraries and any(not k["kind"] for k in each["dep_kinds"])
        }
        own = {library["name"].replace("-", "_"): Path(library["src_path"])} if library else {}
        for target in targets[node["id"]]:
            if target is library or (is_member and "bin" in target["kind"]):
                root, cfg = Path(target["src_path"]), _feature_cfg(node["features"])
                dependencies = needed if target is library else needed | own
                units.append(Unit(root, target["edition"], cfg, dependencies, is_member))
    return units


def _units_by_path(members: list[Package]) -> tuple[list[Unit], set[str]]:
    """Also the names of the dependencies that are not given by a path."""
    packages = {each.folder.resolve(): each for each in members}
    units, missing, pending = [], set(), list(members)
    while pending:
        package, needed = pending.pop(), dict[str, Path]()
        for name, folder in package.dependencies.items():
            if not folder or not is_project(folder):
                missing.add(name)
                continue
            if folder.resolve() not in packages:
                pending.append(packages.setdefault(folder.resolve(), package_in(folder)))
            for target in packages[folder.resolve()].targets:
                if target.is_library:
                    needed[name] = target.root
        is_member, cfg = package in members, _feature_cfg(package.features)
        own = {each.name: each.root for each in package.targets if each.is_library}
        for target in package.targets:
            dependencies = needed if target.is_library else needed | own
            units.append(Unit(target.root, package.edition, cfg, dependencies, is_member))
    return units, missing


def _feature_cfg(features: Iterable[str]) -> tuple[str, ...]:
    return tuple(f'feature="{each}"' for each in features)


def _sysroot() -> Path | None:
    return Path(text.strip()) if (text := _ask_rustc("sysroot")) else None


def _target_cfg() -> list[str]:
    return (_ask_rustc("cfg") or "").splitlines()


@cache
def _ask_rustc(question: str) -> str | None:
    with tempfile.TemporaryDirectory(prefix="newsolver-") as elsewhere:
        return output_of(["rustc", "--print", question], folder=Path(elsewhere))
