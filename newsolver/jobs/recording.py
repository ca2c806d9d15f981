"""From a source file or a Cargo folder to a trace in a file."""

import re
import time
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import NamedTuple

from newsolver.archives import packing
from newsolver.errors import FileError, Place, UsageError
from newsolver.feedback import progress, warning
from newsolver.files import (
    STANDARD_INPUT,
    Encoding,
    names_in,
    note_input,
    note_input_folder,
    output_folder,
    refuse_an_input,
    reserved,
    writing,
)
from newsolver.jobs.reading import with_queries
from newsolver.logic.ground import GroundProgram
from newsolver.rustc.cargo import MANIFEST
from newsolver.rustc.decisions import for_the_analyzer
from newsolver.rustc.export import as_rust
from newsolver.rustc.packages import is_project
from newsolver.rustc.processes import Command, OutOfTime, scratch_folder
from newsolver.rustc.recording import (
    FOR_A_FILE,
    FOR_A_PROJECT,
    MEGABYTE,
    Allowance,
    record,
    why_empty,
)
from newsolver.rustc.tracers import Analyzer, Tracer, tracer_of
from newsolver.rustc.units import Unit
from newsolver.syntax import read_source, reports
from newsolver.syntax.rust.configuration import Build, configuration_of
from newsolver.syntax.rust.flags import as_rustc_spells
from newsolver.syntax.rust.reader import code_in
from newsolver.syntax.source import Source

_NEEDS_ITS_FOLDER = re.compile(r"\bmod\s+[\w#]+\s*;|\binclude\w*!")


class RecordingOptions(NamedTuple):
    save: str | None = None
    seconds: float | None = None
    megabytes: int | None = None
    runs_code: bool = False
    analyzer: str | None = None
    rustc: str | None = None
    build: Build = Build()


class Recorded(NamedTuple):
    file: str
    tracer: str
    seconds: float
    size: int
    stopped_at: str | None


def is_source(path: str) -> bool:
    file, endings = Path(path), (".rs", ".goals", *reports.ENDINGS)
    return file.is_dir() or file.name == MANIFEST or file.suffix.lower() in endings


def recorded(path: str, how: RecordingOptions, outputs: Iterable[str] = ()) -> Recorded:
    """`outputs` are the files that the caller will write."""
    if how.save == STANDARD_INPUT:
        raise UsageError("--save needs a file, since the trace is read back from it")
    source = Path(path).parent if Path(path).name == MANIFEST else Path(path)
    usual = FOR_A_PROJECT if source.is_dir() else FOR_A_FILE
    allowance = Allowance(how.seconds or usual.seconds, how.megabytes or usual.megabytes)
    tracer, start = tracer_of(how.analyzer, how.rustc), time.monotonic()
    tracer.deadline = start + allowance.seconds
    tracer.cfg = tuple(map(as_rustc_spells, how.build.cfg))
    with scratch_folder() as scratch, progress() as show:
        try:
            command = _command_for(source, tracer, how, scratch)
        except OutOfTime:
            problem = f"Cargo was stopped after {allowance.seconds:g} s, before the first request"
            raise OutOfTime(f"{problem}; raise --time", Place(path)) from None
        for each in outputs:
            refuse_an_input(each)
        target = nullcontext(how.save) if how.save else reserved(_names_for(source, outputs))
        with target as file, writing(file) as stream, packing(stream, str(file)) as out:

            def on_progress(size: int) -> None:
                show(None, f"recording with {tracer.name}: {size // MEGABYTE:,} MB")

            # The Rust for a `.goals` file has other lines than that file.
            name = "exported.rs" if source.suffix.lower() == ".goals" else path
            recording = record(
                command,
                out,
                allowance,
                on_progress,
                start=start,
                keeps_interrupted=True,
                copies={scratch / "lib.rs": name},
            )
            if not recording.has_requests:
                # An earlier trace in that file is kept.
                raise FileError(why_empty(recording, tracer), Place(path))
    if recording.status and tracer.name != "rustc":
        warning(f"{tracer.name} ended with status {recording.status}: {recording.last_line}")
    return Recorded(str(file), tracer.name, recording.seconds, recording.size, recording.stopped_at)


def _names_for(source: Path, taken: Iterable[str]) -> Iterator[Path]:
    whole, others = source.resolve(), {Path(each).resolve() for each in taken}
    stem = whole.name if source.is_dir() else source.stem
    if not source.is_dir() and whole.parent.name == "src":
        stem = f"{whole.parent.parent.name}-{stem}"
    return (e for e in names_in(output_folder(), stem, ".trace.gz") if e.resolve() not in others)


def _command_for(path: Path, tracer: Tracer, how: RecordingOptions, scratch: Path) -> Command:
    if path.is_dir():
        if not is_project(path):
            raise FileError(f"{path} has no {MANIFEST}; give a Cargo folder, or one file")
        return tracer.for_project(path, how.runs_code, scratch, warning)
    source, root = Source.read(path), scratch / "lib.rs"
    if path.suffix.lower() == ".goals":
        program = with_queries(read_source(source, "goals", how.build))
        assert isinstance(program, GroundProgram)
        if isinstance(tracer, Analyzer):
            program = for_the_analyzer(program)
        root.write_text(as_rust(program), "utf-8")
        return tracer.for_file(Unit(root, "2021"), False, scratch, warning)
    return tracer.for_file(unit_of(source, how.build, scratch), True, scratch, warning)


def unit_of(source: Source, build: Build, scratch: Path) -> Unit:
    """rust-analyzer reads all files beside a crate's root, so a lone file is copied away."""
    (text, edition, *_), root = code_in(source, build.block, [])[0], Path(source.name)
    configuration = configuration_of(source, build, edition)
    is_plain = source.encoding.codec == Encoding().codec and text == source.text
    if needs_folder := source.is_file and _NEEDS_ITS_FOLDER.search(source.text):
        # Only the tracer knows which of these it reads.
        note_input_folder(root.parent, ".rs")
        for name in re.findall(r'"([^"\n]+)"', text):
            note_input(root.parent / name)
    if not (is_plain and needs_folder):
        (root := scratch / "lib.rs").write_text(text, "utf-8")
    return Unit(
        root, str(configuration.edition), tuple(map(as_rustc_spells, configuration.named_cfg))
    )
