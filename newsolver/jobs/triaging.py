"""`triage`."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from newsolver import files
from newsolver.checking import CHECK_RULES
from newsolver.engines.setup import Setup
from newsolver.errors import Error, Place, UsageError
from newsolver.feedback import progress, warn
from newsolver.jobs.checking import builds_of
from newsolver.jobs.inputs import crates_in
from newsolver.jobs.minimizing import watched_shrinking
from newsolver.jobs.reading import PLAINLY, source_of
from newsolver.logic.rust_items.items import Crate
from newsolver.rustc.compiler import Compiler, files_of, flags_for
from newsolver.rustc.processes import UnusableCompiler
from newsolver.syntax import read_source, syntax_of
from newsolver.syntax.rust.configuration import Build, configuration_of
from newsolver.syntax.rust.reader import code_in, with_its_tests
from newsolver.syntax.source import Source
from newsolver.triage import findings, runs
from newsolver.triage.findings import Triaged
from newsolver.triage.reasons import Evidence, reason_for
from newsolver.triage.runs import Ending, Pair, Subject, Toolchain
from newsolver.triage.shrinking import shrunk_test

_NO_COMPILER = (
    "No rustc was found, so the old solver's answer is missing and the next solver's is only "
    "newsolver's. Install one with rustup, or give --rustc PATH."
)


class _Program(NamedTuple):
    build: Build
    subject: Subject
    #: `None` if newsolver cannot read it.
    crate: Crate | None
    notes: list[str]


@files.protecting_inputs()
def triage(
    path: str,
    *,
    rustc: str | Sequence[str] = (),
    build: Build = PLAINLY.build,
    seconds: float = runs.DEFAULT_SECONDS,
    megabytes: int = runs.DEFAULT_MEGABYTES,
    shrink: str | None = None,
    show: Callable[[Triaged], object] = lambda found: None,
) -> Triaged:
    """Run a report on real compilers under both solvers, and say why they differ.

    `shrink` is the file for a UI test; with `-`, it is only given back. `show` gets the findings
    before the shrinking starts.
    """
    if not 0 < seconds < math.inf:
        raise UsageError("--time must be a number above 0")
    programs = list(_programs(path, build))
    if shrink:
        files.refuse_an_input(shrink)
    named = [rustc] if isinstance(rustc, str) else rustc
    compilers = list(map(Compiler, named)) or runs.installed_compilers()
    toolchains = [Toolchain(each, seconds, megabytes) for each in compilers]
    program, pairs = _most_telling(programs, toolchains, must_run=bool(named))
    found = _judged(program, pairs)
    show(found)
    if not shrink:
        return found
    if not (pair := findings.telling(pairs)) or not pair.differs:
        raise UsageError("nothing to shrink: no compiler's solvers differ on it", Place(found.file))

    def put(test: str) -> None:
        if shrink != files.STANDARD_INPUT:
            files.write_text(shrink, test)

    with watched_shrinking(program.subject.text, put) as on_try:
        put(test := shrunk_test(program.subject, pair, on_try))
    return found._replace(test=test)


def _programs(path: str, build: Build) -> Iterator[_Program]:
    crates = crates_in(path, build)
    if not crates and Path(path).is_dir():
        raise UsageError("give one report, Rust file or Cargo folder", Place(path))
    if not crates and Path(path).suffix.lower() in (".goals", ".chalk"):
        raise UsageError(f"this is no Rust but {syntax_of(path)}; see `export`", Place(path))
    for root, own in crates or [(path, build)]:
        source = source_of(root)
        yield from (_program(source, each) for each in builds_of(source, own))


def _program(source: Source, build: Build) -> _Program:
    code, _ = code_in(source, build.block, [])
    build = build if build.cargo else with_its_tests(build, code.text)
    configuration = configuration_of(source.edited(code.text), build, code.edition)
    flags = flags_for(configuration.edition, configuration.named_cfg)
    flags += ["--test"] * ("test" in configuration.named_cfg)
    flags += (f"-Zcrate-attr={each}" for each in configuration.attributes)
    notes = [f"rustc was not given `{flag}`." for flag, _ in configuration.unknown_flags]
    if "#![feature" in code.text:
        notes.append("Each compiler was told to take `#![feature]`, as a nightly does.")
    if configuration.least_recursion_limit:
        flags.append(f"-Zmin-recursion-limit={configuration.least_recursion_limit}")
    crate, texts = None, {source.name: code.text}
    try:
        program = read_source(source, "rust", build)
        if isinstance(program, Crate):
            crate, texts = program, files_of(program) | {source.name: program.text}
    except Error as error:
        notes.append(f"newsolver cannot read it: {error}")
    notes += (f"The code on line {each} is in no block, and was left out." for each in code.skipped)
    text = texts.pop(source.name)
    codec, _, newline = source.encoding
    is_as_saved = source.is_file and text == source.text and codec == "utf-8" and newline != "\r"
    path = Path(source.name) if is_as_saved and Path(source.name).is_file() else None
    return _Program(build, Subject(source.name, text, flags, texts, path), crate, notes)


def _most_telling(
    programs: list[_Program], toolchains: list[Toolchain], must_run: bool
) -> tuple[_Program, list[Pair]]:
    """The first on which the solvers differ, or else the first that fails, or else the first."""
    tried: list[tuple[_Program, list[Pair]]] = []
    with progress() as show:
        for program in programs:
            tried.append((program, pairs := []))
            for each in toolchains:
                show(None, f"{each.compiler.version} on {program.subject.name}")
                try:
                    pairs.append(each.run_both(program.subject))
                except UnusableCompiler as error:
                    if must_run:
                        raise
                    program.notes.append(f"{error.message}.")
            if any(each.differs for each in pairs):
                break
    if len(programs) == 1:
        return tried[0]
    program, pairs = max(tried, key=lambda each: _interest(*each))
    program.notes.append(
        f"Programs tried: {len(tried)} of {len(programs)}. --block and --revision choose one."
    )
    return program, pairs


def _interest(program: _Program, pairs: list[Pair]) -> tuple[bool, bool]:
    if not pairs and program.crate:
        return False, bool(Setup(rules=CHECK_RULES).report(program.crate).errors)
    fails = any(each.next.outcome is not Ending.COMPILES for each in pairs)
    return any(each.differs for each in pairs), fails


def _judged(program: _Program, pairs: list[Pair]) -> Triaged:
    build, subject, crate, notes = program
    pair = findings.telling(pairs)
    rules = pair.toolchain.compiler.rules if pair else CHECK_RULES
    hangs = pair is not None and pair.next.outcome is Ending.HANGS
    warn(crate.notices if crate else ())
    with progress(f"checking {subject.name}"):
        ours = findings.reports_of(crate, rules, hangs) if crate else {}
        reason = reason_for(Evidence(subject, pair, crate, ours.get(rules)))
    disagreements = (
        findings.disagreement(crate, ours[each.toolchain.compiler.rules], each.next)
        for each in pairs
        if crate
    )
    if not pair:
        notes.append(_NO_COMPILER)
    disputes = list(filter(None, disagreements))
    return Triaged(subject.name, build.block, build.revision, pairs, ours, reason, disputes, notes)
