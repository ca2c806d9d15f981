"""A folder's packages, each by itself: all that is known where Cargo cannot resolve them."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from newsolver.errors import FileError, Place
from newsolver.rustc.cargo import (
    MANIFEST,
    Cargo,
    DependencyFacts,
    PackageFacts,
    TargetFacts,
    variables_of,
)
from newsolver.rustc.cargo_settings import Table, read_toml
from newsolver.rustc.processes import scratch_folder

#: All that a plain package's manifest has.
_PLAIN_TABLES = {"package", "features", "dependencies", "dev-dependencies", "badges", "lints"}
_PLAIN_KEYS = {
    *("name", "version", "edition", "authors", "description", "documentation", "readme"),
    *("homepage", "repository", "license", "license-file", "keywords", "categories"),
    *("publish", "metadata", "include", "exclude"),
}


class Target(NamedTuple):
    """One crate of a package."""

    name: str
    root: Path
    is_library: bool
    edition: str = "2015"
    #: `lib`, `proc-macro`, `bin` or `custom-build`, which is a build script.
    kind: str = "lib"

    @classmethod
    def of(cls, facts: TargetFacts) -> "Target":
        kind = next((each for each in facts["kind"] if not each.endswith("lib")), "lib")
        name, root = facts["name"].replace("-", "_"), Path(os.path.normpath(facts["src_path"]))
        return cls(name, root, kind in ("lib", "proc-macro"), facts["edition"], kind)


class Package(NamedTuple):
    folder: Path
    edition: str
    #: Those that are on by default.
    features: tuple[str, ...]
    #: Its library and programs.
    targets: tuple[Target, ...]
    #: By the name that the code uses, with its folder if it is given by a path.
    dependencies: Mapping[str, Path | None]
    script: Target | None = None
    variables: Mapping[str, str] = {}
    #: Words for what may make it compile otherwise than these fields say.
    unknown: tuple[str, ...] = ()


def is_project(path: str | os.PathLike[str]) -> bool:
    return Path(path, MANIFEST).is_file()


def packages_in(folder: Path, cargo: Cargo | None = None) -> list[Package]:
    """The members of a workspace, or else the folder's own package."""
    if not Cargo.is_installed():
        return [_plain_package(folder)]
    with scratch_folder() as scratch:
        cargo = cargo or Cargo(folder, scratch)
        members = cargo.workspace["packages"]
    found = (_package(each, members) for each in members)
    return [each for each in found if cargo.is_the_root or each.folder == cargo.folder]


def package_in(folder: Path) -> Package:
    for each in packages_in(folder):
        if each.folder == folder.resolve():
            return each
    raise FileError("it has no package of its own", Place(str(folder / MANIFEST)))


def _package(facts: PackageFacts, members: Iterable[PackageFacts] = ()) -> Package:
    folder, table = Path(facts["manifest_path"]).parent, facts["features"]
    on = _switched_on(table, ["default"])
    dependencies = {
        name.replace("-", "_"): Path(each["path"]) if "path" in each else None
        for each in facts["dependencies"]
        for name in [each.get("rename") or each["name"]]
        if not each.get("kind") and (not each.get("optional") or f"dep:{name}" in on)
    }
    features = tuple(sorted(on & table.keys()))
    targets = [Target.of(each) for each in facts["targets"] if _is_built(each, on)]
    asked = (name for member in members for name in _asked_of(folder, member))
    return Package(
        folder,
        facts["edition"],
        features,
        tuple(each for each in targets if each.is_library or each.kind == "bin"),
        dependencies,
        next((each for each in targets if each.kind == "custom-build"), None),
        variables_of(facts),
        tuple(
            f"the feature `{name}`, which another member may switch on; run `cargo fetch`"
            for name in sorted(set(asked) - on)
        ),
    )


def _is_built(target: Mapping[str, object], features: set[str]) -> bool:
    needed = target.get("required-features")
    return not isinstance(needed, list) or features.issuperset(needed)


def _switched_on(table: Mapping[str, list[str]], pending: list[str]) -> set[str]:
    found: set[str] = set()
    while pending:
        if (value := pending.pop()) not in found:
            found.add(value)
            # `serde/std` switches the dependency `serde` on, and `serde?/std` does not.
            name, is_of_a_dependency, _ = value.partition("/")
            pending += (name, f"dep:{name}") if is_of_a_dependency else table.get(name, ())
    return found


def _asked_of(folder: Path, member: PackageFacts) -> Iterator[str]:
    """The features that `member` may ask of the package in `folder`."""
    values = [value.partition("/") for each in member["features"].values() for value in each]
    for each in member["dependencies"]:
        if each.get("path") == str(folder):
            name = each.get("rename") or each["name"]
            yield from each["features"]
            yield from (feature for of, _, feature in values if feature and of.rstrip("?") == name)


def _plain_package(folder: Path) -> Package:
    """Without Cargo: crates in their usual places, and doubt about anything more."""
    manifest, folder = read_toml(folder / MANIFEST), folder.resolve()
    package, declared = _table(manifest, "package"), _table(manifest, "dependencies")
    name, edition = str(package.get("name")), package.get("edition", "2015")
    edition = edition if isinstance(edition, str) else "2021"
    roots = [("lib", name, folder / "src/lib.rs"), ("bin", name, folder / "src/main.rs")]
    roots += (("bin", each.stem, each) for each in sorted(folder.glob("src/bin/*.rs")))
    roots += (("bin", each.parent.name, each) for each in sorted(folder.glob("src/bin/*/main.rs")))
    roots.append(("custom-build", "build", folder / "build.rs"))
    targets = [
        TargetFacts(name=name, kind=[kind], src_path=str(root), edition=edition)
        for kind, name, root in roots
        if root.is_file()
    ]
    if not targets:
        place = Place(str(folder / MANIFEST))
        raise FileError("Cargo is not installed, and this is no plain package", place)
    dependencies = [
        DependencyFacts(name=each, optional=bool(_table(declared, each).get("optional")))
        for each in declared
    ]
    features = {
        name: list(map(str, values))
        for name, values in _table(manifest, "features").items()
        if isinstance(values, list)
    }
    more = [f"`[{each}]`" for each in manifest if each not in _PLAIN_TABLES]
    more += (
        f"`package.{key}`"
        for key, value in package.items()
        if key not in _PLAIN_KEYS or (isinstance(value, dict) and key != "metadata")
    )
    more += ["a package without a name"] * ("name" not in package)
    more += (
        f"the optional dependency `{each['name']}`" for each in dependencies if each["optional"]
    )
    more += (f"the manifest in {each}" for each in folder.parents if is_project(each))
    facts = PackageFacts(
        id=name,
        manifest_path=str(folder / MANIFEST),
        edition=edition,
        targets=targets,
        features=features,
        dependencies=dependencies,
    )
    return _package(facts)._replace(
        variables=variables_of({**package, **facts}),
        unknown=tuple(f"{each}, as Cargo is not installed" for each in more),
    )


def _table(table: Table, name: str) -> Table:
    value = table.get(name)
    return value if isinstance(value, dict) else {}
