"""Functions that have become methods of `Cargo`."""

import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from newsolver.errors import Error
from newsolver.files import note_input, protecting_inputs, refuse_an_input
from newsolver.rustc.cargo import Built, Cargo, PackageFacts
from newsolver.rustc.processes import scratch_folder


class Metadata(NamedTuple):
    packages: list[PackageFacts]
    nodes: list[dict[str, object]]
    members: list[str]


def metadata_of(folder: Path) -> Metadata | None:
    with suppress(Error), scratch_folder() as scratch:
        if facts := Cargo(folder, scratch).resolved():
            return Metadata(
                facts["packages"], facts["resolve"]["nodes"], facts["workspace_members"]
            )
    return None


def refuse_overwrite(output: str, source: str) -> None:
    with protecting_inputs():
        note_input(source)
        refuse_an_input(output)


def build(folder: Path, scratch: Path) -> dict[str, Built] | None:
    with suppress(Error):
        return Cargo(folder, scratch, time.monotonic() + 3_600).build()
    return None
