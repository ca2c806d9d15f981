"""The crates that `cargo check` would compile in a folder, and how."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from newsolver.errors import FileError, Place
from newsolver.files import note_input, note_input_folder
from newsolver.rustc.cargo import MANIFEST, Built, Cargo, UnitGraph, variables_of
from newsolver.rustc.packages import Package, Target, is_project, package_in, packages_in


class Unit(NamedTuple):
    """One crate."""

    root: Path
    edition: str
    cfg: tuple[str, ...] = ()
    #: The root of each, by its name.
    dependencies: Mapping[str, Path] = {}
    #: Whether it was asked for, and is not just a dependency.
    is_member: bool = True
    built: Built = Built()
    #: As in a `Target`.
    kind: str = "lib"
    #: Its package's id, which starts with `path+` unless Cargo downloads the package.
    package: str = ""
    #: What Cargo sets in the compiler's environment.
    variables: Mapping[str, str] = {}
    #: The compiler's flags from its profile.
    flags: str = ""
    #: Words for what may make it compile otherwise than these fields say.
    unknown: tuple[str, ...] = ()
    #: Its dependencies that are not on this machine.
    missing: tuple[str, ...] = ()


def units_in(cargo: Cargo) -> list[Unit]:
    """Those that were asked for come first, and a package's library before its programs."""
    if Cargo.is_installed() and (graph := cargo.unit_graph()):
        units = list(_units_by_cargo(graph, cargo))
    else:
        units = list(_units_by_path(packages_in(cargo.folder, cargo)))
    if not units:
        raise FileError("it has no crate to compile", Place(str(cargo.folder / MANIFEST)))
    root = Path(cargo.workspace["workspace_root"]) if Cargo.is_installed() else cargo.folder
    for name in (MANIFEST, "Cargo.lock"):
        note_input(root / name)
    folders = (each.variables.get("CARGO_MANIFEST_DIR", each.root.parent) for each in units)
    for folder in {cargo.folder, *folders}:
        note_input_folder(folder)
    kinds = ["lib", "proc-macro", "bin", "custom-build"]
    return sorted(units, key=lambda e: (not e.is_member, e.package, kinds.index(e.kind), e.root))


def _units_by_cargo(graph: UnitGraph, cargo: Cargo) -> Iterator[Unit]:
    packages = {each["id"]: each for each in cargo.workspace["packages"]}
    if any(each["pkg_id"] not in packages for each in graph["units"]):
        packages = {each["id"]: each for each in (cargo.resolved() or cargo.workspace)["packages"]}
    targets = [Target.of(each["target"]) for each in graph["units"]]
    for index, (facts, target) in enumerate(zip(graph["units"], targets, strict=True)):
        if facts["mode"] == "run-custom-build":
            continue
        package, profile = facts["pkg_id"], facts["profile"]
        flags = ["-Cdebug-assertions=no"] * (not profile["debug_assertions"])
        flags += [f"-Cpanic={profile['panic']}"] * (profile["panic"] != "unwind")
        needed = {
            each["extern_crate_name"]: targets[each["index"]] for each in facts["dependencies"]
        }
        variables = variables_of(packages[package]) if package in packages else {}
        yield _unit(target, facts["features"], package, variables)._replace(
            dependencies={name: each.root for name, each in needed.items() if each.is_library},
            is_member=index in graph["roots"],
            flags=" ".join(flags),
            unknown=(f"the target `{facts['platform']}`",) * bool(facts["platform"]),
        )


def _units_by_path(members: list[Package]) -> Iterator[Unit]:
    """Each package has its default features, and the dependencies that are given by a path."""
    packages, pending = {each.folder: each for each in members}, list(members)
    while pending:
        package, needed, missing = pending.pop(), dict[str, Path](), []
        for name, folder in package.dependencies.items():
            if not folder or not is_project(folder):
                missing.append(name)
                continue
            if folder not in packages:
                pending.append(packages.setdefault(folder, package_in(folder)))
            needed.update((name, e.root) for e in packages[folder].targets if e.is_library)
        own = {each.name: each.root for each in package.targets if each.is_library}
        is_member = package in members
        guessed = ("the features of a dependency; run `cargo fetch`",) * (not is_member)
        for target in filter(None, (*package.targets, package.script)):
            if is_member or target.kind != "bin":
                name = f"path+{package.folder}"
                yield _unit(target, package.features, name, package.variables)._replace(
                    dependencies=needed if target.is_library else needed | own,
                    is_member=is_member and target is not package.script,
                    unknown=(*package.unknown, *guessed),
                    missing=tuple(missing),
                )


def _unit(
    target: Target, features: Iterable[str], package: str, variables: Mapping[str, str]
) -> Unit:
    cfg = tuple(f'feature="{each}"' for each in features)
    variables = {**variables, "CARGO_CRATE_NAME": target.name}
    return Unit(
        target.root, target.edition, cfg, kind=target.kind, package=package, variables=variables
    )


def listed(names: Iterable[str]) -> str:
    names = sorted(set(names))
    return ", ".join(names[:5]) + ", …" * (len(names) > 5)
