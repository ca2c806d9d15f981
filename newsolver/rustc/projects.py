"""A `rust-project.json`, which tells rust-analyzer of crates without its running Cargo."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

from newsolver.archives import Warn
from newsolver.rustc.cargo import Built, Cargo, ask_rustc, sysroot
from newsolver.rustc.processes import scratch_folder
from newsolver.rustc.units import Unit, listed, units_in
from newsolver.syntax.rust.flags import as_rustc_spells, flags_in

_LIBRARY = ("core", "alloc", "std")
_LIBRARY_SOURCE = "lib/rustlib/src/rust/library"


def project_text(units: Iterable[Unit], library: Path | None) -> str:
    """Each unit depends on the crates in `library`, if there is one."""
    common = {name: library / name / "src/lib.rs" for name in _LIBRARY} if library else {}
    crates = {
        root: Unit(root, "2024", (), dict(list(common.items())[:index]), is_member=False)
        for index, root in enumerate(common.values())
    }
    for unit in units:
        # Cargo may compile a crate a second time, for a build script.
        crates.setdefault(unit.root, unit._replace(dependencies={**common, **unit.dependencies}))
    indices = {root: index for index, root in enumerate(crates)}
    target_cfg = (ask_rustc("cfg") or "").splitlines() if library else []
    described = [
        {
            "root_module": str(unit.root.absolute()),
            "edition": unit.edition,
            "cfg": _cfg_of(unit, target_cfg),
            "deps": [
                {"crate": indices[root], "name": name}
                for name, root in unit.dependencies.items()
                if root in indices
            ],
            "is_workspace_member": unit.is_member,
            **_what_cargo_adds(unit),
        }
        for unit in crates.values()
    ]
    return json.dumps({"crates": described})


def _cfg_of(unit: Unit, target_cfg: list[str]) -> list[str]:
    flags = flags_in(unit.flags)
    kept = (each for each in target_cfg if each.replace('"', "") not in flags.unset)
    return [*kept, *unit.cfg, *unit.built.cfg, *map(as_rustc_spells, flags.cfg)]


def _what_cargo_adds(unit: Unit) -> dict[str, object]:
    variables = {**unit.variables, **dict(unit.built.environment)}
    facts: dict[str, object] = {"env": variables}
    # rust-analyzer opens no file outside these, not even for `include!`.
    folders = [variables[name] for name in ("CARGO_MANIFEST_DIR", "OUT_DIR") if name in variables]
    if folders:
        built = [str(Path(folders[0], "target"))]
        facts["source"] = {"include_dirs": [str(unit.root.parent), *folders], "exclude_dirs": built}
    if unit.built.macros:
        facts |= {"is_proc_macro": True, "proc_macro_dylib_path": unit.built.macros}
    return facts


def library_source(analyzer: Path) -> Path | None:
    places = (
        os.environ.get("RUST_SRC_PATH"),
        analyzer.resolve().parent.parent / _LIBRARY_SOURCE,
        (root := sysroot()) and root / _LIBRARY_SOURCE,
    )
    found = (Path(each).absolute() for each in places if each)
    return next((each for each in found if (each / "core/src/lib.rs").is_file()), None)


def units_of(
    folder: Path, warn: Warn, build_in: Path | None = None, deadline: float | None = None
) -> list[Unit]:
    """With `build_in`, build scripts and procedural macros are built there, and run."""
    with scratch_folder() as scratch:
        units = units_in(cargo := Cargo(folder, build_in or scratch, deadline))
    built = cargo.build() if build_in and Cargo.is_installed() else None
    if build_in and built is None:
        warn("`cargo check --offline` fails, so no build script or procedural macro is used")
    if missing := listed(name for each in units for name in each.missing):
        warn(
            f"Cargo cannot find the dependencies offline, so goals that need {missing} are missing "
            "from the trace; run `cargo fetch` first"
        )
    doubts = (words for each in units if each.is_member for words in each.unknown)
    for words in dict.fromkeys((*doubts, *cargo.settings.unknown)):
        warn(f"the trace takes no account of {words}")
    return [
        each._replace(
            built=(built or {}).get(each.package, Built()),
            flags=f"{each.flags} {cargo.settings.flags}",
        )
        for each in units
        if each.kind != "custom-build"
    ]
