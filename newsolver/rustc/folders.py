"""From a Cargo folder to the roots of its crates, each with all that our reader must know."""

import os
import re
from contextlib import suppress
from pathlib import Path

from newsolver.errors import Error
from newsolver.rustc.cargo import Cargo
from newsolver.rustc.processes import scratch_folder
from newsolver.rustc.units import Unit, listed, units_in
from newsolver.syntax.rust.configuration import Build, FromCargo
from newsolver.syntax.rust.flags import flags_in
from newsolver.syntax.source import Source

#: A build script that can neither fail nor set anything.
_IDLE_SCRIPT = re.compile(
    r'fn main\(\) ?\{( ?println!\("cargo::?(rerun-if|rustc-check-cfg)([^"\\{}]|\\")*"\);?)* ?\}'
)


def crates_of(folder: Path, chosen: Build) -> list[tuple[str, Build]]:
    """All that `cargo check` would compile, but for the packages that it downloads."""
    with scratch_folder() as scratch:
        units = units_in(cargo := Cargo(folder, scratch))
    units = [each for each in units if each.package.startswith("path+")]
    scripts = {each.package for each in units if each.kind == "custom-build" and not _is_idle(each)}
    own_cfg = flags_in(cargo.settings.flags).cfg
    crates, seen = [], set[str]()
    for unit in units:
        is_script, unchecked = unit.kind == "custom-build", []
        if is_script and unit.package in scripts:
            unchecked.append("what this build script does, as it is not run")
        if unit.kind == "proc-macro":
            unchecked.append("the rules for a crate of procedural macros")
        if unit.missing and unit.package not in seen:
            unchecked.append(f"the dependencies that are not at hand: {listed(unit.missing)}")
        seen.add(unit.package)
        facts = FromCargo(
            is_a_program=unit.kind in ("bin", "custom-build"),
            flags=f"{unit.flags} {cargo.settings.flags}",
            unchecked=tuple(unchecked),
            doubts=(*unit.unknown, *cargo.settings.unknown),
            may_lack_cfg=unit.package in scripts and not is_script and not chosen.cfg,
        )
        cfg = (*(each.replace('"', "") for each in (*unit.cfg, *own_cfg)), *chosen.cfg)
        build = chosen._replace(edition=chosen.edition or unit.edition, cfg=cfg, cargo=facts)
        crates.append((_as_the_user_would(unit.root, folder), build))
    return list(dict.fromkeys(crates))


def _is_idle(script: Unit) -> bool:
    with suppress(Error):
        code = re.sub(r"(?m)^\s*//.*", "", Source.read(script.root).text)
        return _IDLE_SCRIPT.fullmatch(" ".join(code.split())) is not None
    return False


def _as_the_user_would(file: Path, folder: Path) -> str:
    """Cargo gives whole paths, with links followed."""
    if file.is_relative_to(folder.resolve()):
        return str(folder / file.relative_to(folder.resolve()))
    return str(file) if folder.is_absolute() else os.path.relpath(file)
