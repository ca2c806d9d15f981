"""From the paths that a user gave to files, and to the crates of Cargo folders."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from newsolver.errors import Error, FileError
from newsolver.files import STANDARD_INPUT
from newsolver.syntax import EXTENSIONS
from newsolver.syntax.rust.configuration import Build


def scenario_files(paths: Iterable[str], endings: Iterable[str] = EXTENSIONS) -> Iterator[str]:
    for path in map(str, paths):
        if path == STANDARD_INPUT or not Path(path).is_dir():
            yield path
            continue
        found = sorted(_files_under(Path(path), set(endings)))
        if not found:
            raise FileError(f"{path} holds no {', '.join(endings)} file")
        yield from map(str, found)


def _files_under(folder: Path, endings: set[str]) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        # What Cargo builds is not the user's.
        folders[:] = [each for each in folders if each != "target" or "Cargo.toml" not in names]
        files = (Path(parent, name) for name in names if not name.startswith("."))
        yield from (each for each in files if each.suffix.lower() in endings and each.is_file())


def rust_inputs(
    paths: Iterable[str], build: Build, endings: Iterable[str] = (".rs",)
) -> Iterator[tuple[str, Build | Error]]:
    """As `scenario_files`, but a folder with a `Cargo.toml` is the roots of its crates."""
    for path in map(str, paths):
        given = Path(path).parent if Path(path).name == "Cargo.toml" else Path(path)
        projects = [] if path == STANDARD_INPUT else list(_projects_under(given))
        if projects != [given]:
            files = scenario_files([path], endings)
            yield from ((e, build) for e in files if set(projects).isdisjoint(Path(e).parents))
        crates: dict[tuple[str, Build | Error], None] = {}
        for project in map(str, projects):
            try:
                crates |= dict.fromkeys(crates_in(project, build))
            except Error as error:
                crates[project, error] = None
        yield from crates


def _projects_under(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders.sort()
        if "Cargo.toml" in names:
            folders.clear()
            yield Path(parent)


def crates_in(path: str, build: Build) -> list[tuple[str, Build]]:
    """The roots of a Cargo folder, each with how it is built; else nothing."""
    folder = Path(path).parent if Path(path).name == "Cargo.toml" else Path(path)
    if path == STANDARD_INPUT or not (folder / "Cargo.toml").is_file():
        return []
    from newsolver.rustc.folders import crates_of

    return crates_of(folder, build)
