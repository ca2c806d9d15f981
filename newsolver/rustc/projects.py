"""A `rust-project.json`, which tells rust-analyzer of crates without its running Cargo."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from newsolver.archives import Warn
from newsolver.errors import FileError, Place
from newsolver.rustc import cargo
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
    built: cargo.Built = cargo.Built()


def project_text(units: Iterable[Unit], library: Path | None) -> str:
    """Each unit depends on the crates in `library`, if there is one."""
    common = {name: library / name / "src/lib.rs" for name in _LIBRARY} if library else {}
    crates = {
        root: Unit(root, "2024", (), dict(list(common.items())[:index]), is_member=False)
        for index, root in enumerate(common.values())
    }
    crates |= {u.root: u._replace(dependencies={**common, **u.dependencies}) for u in units}
    indices = {root: index for index, root in enumerate(crates)}
    target_cfg = (cargo.ask_rustc("cfg") or "").splitlines() if library else []
    listed = [
        {
            "root_module": str(unit.root.absolute()),
            "edition": unit.edition,
            "cfg": [*target_cfg, *unit.cfg, *unit.built.cfg],
            "deps": [
                {"crate": indices[root], "name": name}
                for name, root in unit.dependencies.items()
                if root in indices
            ],
            "is_workspace_member": unit.is_member,
            **_what_was_built(unit),
        }
        for unit in crates.values()
    ]
    return json.dumps({"crates": listed})


def _what_was_built(unit: Unit) -> dict[str, object]:
    variables = dict(unit.built.environment)
    facts: dict[str, object] = {"env": variables}
    if "OUT_DIR" in variables:
        folders = [str(unit.root.absolute().parent), variables["OUT_DIR"]]
        facts["source"] = {"include_dirs": folders, "exclude_dirs": []}
    if unit.built.macros:
        facts |= {"is_proc_macro": True, "proc_macro_dylib_path": unit.built.macros}
    return facts


def library_source(analyzer: Path) -> Path | None:
    places = (
        os.environ.get("RUST_SRC_PATH"),
        analyzer.resolve().parent.parent / _LIBRARY_SOURCE,
        (sysroot := cargo.sysroot()) and sysroot / _LIBRARY_SOURCE,
    )
    found = (Path(each) for each in places if each)
    return next((each for each in found if (each / "core/src/lib.rs").is_file()), None)


def units_of(folder: Path, warn: Warn, build_in: Path | None = None) -> list[Unit]:
    """With `build_in`, build scripts and procedural macros are built there, and run."""
    packages = packages_in(folder)
    if not packages:
        raise FileError("it has no library and no program", Place(str(folder / MANIFEST)))
    needs_cargo = build_in or any(each.dependencies for each in packages)
    metadata = cargo.metadata_of(folder) if needs_cargo else None
    built = cargo.build(folder, build_in) if build_in and metadata else {}
    if built is None or (build_in and not metadata):
        warn("`cargo check --offline` fails, so no build script or procedural macro is used")
    if metadata:
        return _units_by_cargo(metadata, built or {})
    units, missing = _units_by_path(packages)
    if missing:
        names = ", ".join(sorted(missing)[:5]) + ", …" * (len(missing) > 5)
        warn(
            f"Cargo cannot find the dependencies offline, so goals that need {names} are missing "
            "from the trace; run `cargo fetch` first"
        )
    return units


def _units_by_cargo(metadata: cargo.Metadata, built: Mapping[str, cargo.Built]) -> list[Unit]:
    targets = {each["id"]: each["targets"] for each in metadata.packages}
    libraries = {
        package: target
        for package, listed in targets.items()
        for target in listed
        if any(kind.endswith(("lib", "proc-macro")) for kind in target["kind"])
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
                made = built.get(node["id"], cargo.Built())
                units.append(Unit(root, target["edition"], cfg, dependencies, is_member, made))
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
