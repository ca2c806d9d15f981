"""`trace`."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePath
from typing import NamedTuple

from newsolver import files
from newsolver.engines.setup import USUAL, Setup
from newsolver.errors import Place, UsageError
from newsolver.jobs.log_files import log_sinks
from newsolver.jobs.recording import Recorded, is_source, recorded
from newsolver.jobs.recording import RecordingOptions as RecordingOptions
from newsolver.jobs.replaying import excerpt_of, index_of, replay_of, watched_trace
from newsolver.traces import Replay
from newsolver.traces.extraction import Extraction, Sources
from newsolver.traces.extraction import extract as extracted
from newsolver.traces.index.files import keep
from newsolver.traces.index.writing import IndexWriter
from newsolver.traces.profile.folded import FoldedStacks
from newsolver.traces.profile.rankings import Profile
from newsolver.traces.profile.source_lines import SourceLines
from newsolver.traces.profile.summary import Summary
from newsolver.traces.records import Root
from newsolver.traces.replay import no_such_root

_AS_USUAL = RecordingOptions()


class Traced(NamedTuple):
    #: The trace: the one given, or the one that was recorded.
    file: str
    replay: Replay
    summary: Summary
    recording: Recorded | None
    #: With `extract`, the scenario and the number of its root.
    extraction: Extraction | None = None
    extracted_root: int = 0
    profile: Profile | None = None
    sources: SourceLines | None = None


@files.protecting_inputs()
def trace(
    path: str,
    *,
    setup: Setup = USUAL,
    how: RecordingOptions = _AS_USUAL,
    extract: str | None = None,
    log: str | None = None,
    root: int | None = None,
    depth: int | None = None,
    strict: bool = False,
    source: str | None = None,
    folded: str | None = None,
) -> Traced:
    """Replay a trace of the real search graph. Of a source file or a folder, record one first."""
    if how.seconds is not None and math.isnan(how.seconds):
        raise UsageError("--time must be a number")
    if how != _AS_USUAL and not is_source(path):
        raise UsageError(f"{path} is a trace; options for recording need a source file or a folder")
    outputs = [each for each in (extract, log, how.save, folded) if each]
    if len({Path(each).resolve() for each in outputs}) < len(outputs):
        raise UsageError("--extract, --log, --folded and --save each need a file of their own")
    files.note_input(path)
    for each in outputs:
        files.refuse_an_input(each)

    with log_sinks(log) as sinks:
        recording = recorded(path, how, outputs) if is_source(path) else None
        file = recording.file if recording else path
        with files.reading(file) as stream, watched_trace(stream, file) as opened:
            index = index_of(file, setup, depth, strict)
            replay = replay_of(excerpt_of(file, index, root) or opened, setup, depth, strict)
            replay.only, sources = root, Sources()
            replay.watch(summary := Summary())
            replay.log_to(sinks, root)
            if extract:
                replay.watch(sources, replay.reference.variant)
            recorded_at = Path(file).stat().st_mtime if index else math.inf
            profile, lines = Profile(), SourceLines(_places_of_sources(path, source), recorded_at)
            stacks = FoldedStacks(lines)
            roots = _profiled(replay, profile, stacks if folded else None, root)
            if index and not root and not index.exists():
                roots = _indexed(roots, replay, index)
            chosen = _played(roots, summary, root, keeps_one=bool(extract))
            if root and not (chosen and chosen.number == root):
                raise no_such_root(root, summary.roots, opened.name)
    if folded:
        files.write_text(folded, "".join(stacks.lines()))
    if not (extract and chosen):
        return Traced(file, replay, summary, recording, profile=profile, sources=lines)
    name = PurePath(opened.name).name
    scenario = extracted(chosen, sources, replay.reference.variant, name)
    if extract != files.STANDARD_INPUT:
        files.write_text(extract, scenario.text)
    return Traced(file, replay, summary, recording, scenario, chosen.number, profile, lines)


def costliest_root(file: str) -> tuple[int, str]:
    """Of a trace: the number of that root, and a scenario that makes its decisions."""
    traced = trace(file, extract=files.STANDARD_INPUT)
    if not traced.extraction:
        raise UsageError("this trace has no root", Place(file))
    if parting := traced.extraction.agreement.parting:
        raise UsageError(
            f"no scenario makes the decisions of its costliest root: {parting}", Place(file)
        )
    return traced.extracted_root, traced.extraction.text


def _places_of_sources(path: str, source: str | None) -> list[Path]:
    if source and not Path(source).exists():
        raise UsageError(f"--source: there is no {source}")
    if source:
        return [Path(source)]
    folder = Path(path).parent
    return [folder, Path(), folder / f"{Path(path).name.partition('.')[0]}.rs"]


def _profiled(
    replay: Replay, profile: Profile, stacks: FoldedStacks | None, only: int | None
) -> Iterator[Root]:
    for each in replay:
        if each.number == only:
            profile.forget_the_work()
        profile.add(each)
        if stacks and only in (None, each.number):
            stacks.add(each)
        yield each


def _indexed(roots: Iterable[Root], replay: Replay, index: Path) -> Iterator[Root]:
    writer = IndexWriter()
    for each in roots:
        writer.add(each)
        yield each
    if written := writer.finished(replay):
        keep(index, written)


def _played(
    roots: Iterable[Root], summary: Summary, root: int | None, keeps_one: bool
) -> Root | None:
    """Gives that root, or else the costliest. One whose start is missing cannot be run."""
    best: Root | None = None
    for each in roots:
        if each.number == root:
            summary.forget_earlier_roots()
        summary.add(each)
        if each.number == root:
            return each
        if keeps_one and (not best or (each.is_whole, each.size) > (best.is_whole, best.size)):
            best = each
    return best
