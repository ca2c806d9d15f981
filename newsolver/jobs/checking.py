"""`check`: each crate of a folder, each block of a report and each revision of a file."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from newsolver import checking
from newsolver.checking import CHECK_RULES, DEFAULT_EFFORT, Report, Unchecked
from newsolver.engines.setup import USUAL, Setup
from newsolver.errors import Error, Place, UsageError
from newsolver.feedback import progress, warn
from newsolver.files import display_name
from newsolver.jobs.inputs import crates_in, rust_inputs
from newsolver.jobs.reading import (
    PLAINLY,
    Reading,
    source_of,
    users_rules,
    with_users_rules,
)
from newsolver.logic.programs import Program
from newsolver.syntax import read_source
from newsolver.syntax.reports import has_clauses
from newsolver.syntax.rust.configuration import Build, revisions_of
from newsolver.syntax.rust.markdown import rust_blocks
from newsolver.syntax.source import Source


class CheckedPath(NamedTuple):
    path: str
    #: This chooses the same block and revision again.
    reading: Reading
    report: Report
    #: Why the file could not be read, or is past a limit. All of it is then unchecked.
    refusal: Error | None = None


def check(
    *paths: str, setup: Setup = USUAL, build: Build = PLAINLY.build, least_limit: bool = False
) -> Iterator[CheckedPath]:
    """Prove all that rustc would of Rust files, reports, Cargo folders and folders of files."""
    _, rules, without, experiments, budget = setup.checked()
    for path, own in rust_inputs(paths, build):
        try:
            if isinstance(own, Error):
                raise own
            source = Source.read(path)
            builds = builds_of(source, own)
        except Error as error:
            yield _refused(path, build, setup, error)
            continue
        for chosen in builds:
            try:
                program = with_users_rules(read_source(source, "rust", chosen))
                warn(program.notices)
                with progress(f"checking {source.name}") as show:
                    report = checking.check(
                        program,
                        rules,
                        without,
                        experiments=experiments,
                        budget=budget,
                        least_limit=least_limit,
                        on_progress=show,
                    )
                chosen = own._replace(revision=report.revision, block=report.block)
                yield CheckedPath(path, Reading(build=chosen), report)
            except Error as error:
                yield _refused(path, chosen, setup, error)


def builds_of(source: Source, build: Build) -> list[Build]:
    """One for each program of a report and each revision, as far as `build` leaves those open."""
    revisions: Sequence[str | None] = [] if build.revision else revisions_of(source)
    choices = product(_blocks(source, build), revisions or [build.revision])
    return [build._replace(block=block, revision=revision) for block, revision in choices]


def _blocks(source: Source, build: Build) -> Sequence[int | None]:
    blocks = [] if build.cargo else rust_blocks(source)
    numbers = [n for n, each in enumerate(blocks, 1) if not has_clauses(each.text)]
    if (blocks and not numbers) or (build.block or 0) in {*range(1, len(blocks) + 1)} - {*numbers}:
        raise UsageError("these are `.goals` clauses, which `solve` takes", Place(source.name))
    if build.block or all(each is blocks[0] for each in blocks):
        return [build.block]
    # Blocks that are read as one are checked once.
    return sorted({id(blocks[each - 1]): each for each in reversed(numbers)}.values())


def _refused(path: str, build: Build, setup: Setup, error: Error) -> CheckedPath:
    file, rules = display_name(path), str(setup.rules or users_rules() or CHECK_RULES)
    whole = Unchecked(error.place or Place(file), f"the whole file: {error.message}")
    report = Report(file, build.revision, rules, (), (whole,), 0, False)
    return CheckedPath(path, Reading(build=build), report, error)


class Checked(NamedTuple):
    program: Program
    report: Report
    #: These choose the same block, revision and rules again.
    reading: Reading
    setup: Setup


def checked(file: str, reading: Reading, setup: Setup) -> Checked | None:
    """The first crate or block that fails, else the first. Only of Rust, for the next solver."""
    if setup.engine != "next" or reading.syntax_of(file) != "rust":
        return None
    found = []
    for root, build in crates_in(file, reading.build) or [(file, reading.build)]:
        for block in _blocks(source_of(root), build):
            own = reading._replace(build=build._replace(block=block))
            if (program := own.program(root)).syntax != "rust":
                return None
            rules = setup.resolved(program, CHECK_RULES)
            with progress(f"checking {program.file}"):
                found.append(Checked(program, rules.report(program, DEFAULT_EFFORT), own, rules))
            if found[-1].report.errors:
                return found[-1]
    return found[0]
