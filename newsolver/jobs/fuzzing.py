"""`fuzz`, and `fuzz --hunt`."""

import math
import secrets
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from newsolver.engines.setup import Setup
from newsolver.errors import LimitError, UsageError
from newsolver.feedback import progress, warn, warning
from newsolver.fuzz.campaigns.batches import Search
from newsolver.fuzz.campaigns.campaign import Campaign, Report
from newsolver.fuzz.campaigns.workers import usable_cores
from newsolver.fuzz.generators.goals_shapes import EXPORTABLE_SHAPES
from newsolver.fuzz.hunting import BlowUp, Crates, Hunt, Ladders
from newsolver.fuzz.hunting.ladders import HoardingLadders
from newsolver.fuzz.steering.corpus import read_corpus, shipped, write_corpus
from newsolver.fuzz.steering.patches import patch_in
from newsolver.jobs.fault_folder import FaultFolder
from newsolver.jobs.inputs import scenario_files
from newsolver.jobs.reading import users_rules
from newsolver.logic.ground import GroundProgram
from newsolver.rustc.compiler import Compiler, CompilerFault
from newsolver.rustc.tracers import Tracer
from newsolver.search_graph import DEFAULT_RULES, GUARDS
from newsolver.search_graph.rule_sets import newer_than
from newsolver.shrinking.faults import Finding
from newsolver.syntax import load

DEFAULT_SECONDS = 10
BUDGET = 1_000
#: So many programs are also solved under the newer rules, if nobody chose the rules.
SAMPLE = 100

_MOST_KEPT = 600
_USUAL = Setup(budget=BUDGET)


class Fuzzed(NamedTuple):
    search: Search
    report: Report
    #: Where each of the report's findings was saved.
    paths: list[Path]
    #: For each newer rule set, how many of `SAMPLE` programs get another verdict under it.
    newer: dict[str, int]


def fuzz(
    setup: Setup = _USUAL,
    *,
    seed: int | None = None,
    examples: int | None = None,
    seconds: float | None = None,
    keep_going: bool = False,
    past_known: bool = False,
    needless: bool = False,
    syntax: str = "goals",
    compiler: Compiler | None = None,
    tracer: Tracer | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str = "faults",
    corpus: Sequence[str] = (),
    no_corpus: bool = False,
    keep: str | None = None,
    stop_at_known: bool = False,
) -> Fuzzed:
    """Check the caches on random programs, shrink any fault, and save it in the folder `out`.

    It starts from our own scenarios, those in the folders `corpus`, and those in the file `keep`.
    """
    seconds, folder = _time_for(examples, seconds), FaultFolder(out)
    if tracer and (syntax != "goals" or setup.engine != "next"):
        raise UsageError("--decisions compares .goals programs on the engine `next`")
    chosen = setup.resolved(default="rustc-1.96") if tracer else setup
    search = _search(chosen, seed, syntax, compiler)
    search = search._replace(needless=needless, past_known=past_known)
    if tracer:
        search = search._replace(tracer=tracer, shapes=EXPORTABLE_SHAPES)
    uses_scenarios = search.can_be_steered and not no_corpus
    if (corpus or keep) and not uses_scenarios:
        raise UsageError("--corpus and --keep are for .goals programs, without --no-corpus")
    scenarios = starting_points(corpus, keep) if uses_scenarios else []
    with progress(at_once=True) as show:

        def on_progress(report: Report) -> None:
            folder.keep(report.findings)
            done = max(report.examples / (examples or 1e18), report.seconds / (seconds or 1e18))
            show(done, f"{report.examples:,} programs, {report.rate:,} a second, {report.outcome}")

        limits = examples, seconds, keep_going, jobs or usable_cores(), scheduler
        report = Campaign(search, *limits, on_progress, scenarios, stop_at_known).run()
    if keep:
        write_corpus(Path(keep), (each.program() for each in report.pool.rarest(_MOST_KEPT)))
    paths = folder.keep(report.findings)
    warn(report.warnings)
    is_left_open = search.setup.rules == DEFAULT_RULES and not (chosen.rules or compiler)
    newer = _other_verdicts(search) if is_left_open and not users_rules() else {}
    return Fuzzed(search, report, paths, newer)


def starting_points(folders: Iterable[str], keep: str | None = None) -> list[GroundProgram]:
    own = (load(each, "goals") for each in scenario_files(folders, [".goals"]))
    kept = read_corpus(Path(keep)) if keep and Path(keep).exists() else []
    return [*(each for each in own if isinstance(each, GroundProgram)), *shipped(), *kept]


def _time_for(examples: int | None, seconds: float | None) -> float | None:
    if seconds is not None and math.isnan(seconds):
        raise UsageError("--time must be a number")
    return DEFAULT_SECONDS if seconds is None and examples is None else seconds


def _search(setup: Setup, seed: int | None, syntax: str, compiler: Compiler | None) -> Search:
    if compiler:
        if setup.rules not in (None, compiler.rules):
            raise UsageError(f"{compiler.version} goes with the rules {compiler.rules}")
        syntax, setup = "rust", setup._replace(rules=compiler.rules)
    if syntax == "rust" and setup.engine != "next":
        raise UsageError("Rust is fuzzed on the engine `next`")
    if "overflow-by-size" in setup.checked().experiments and syntax != "rust":
        warning("overflow-by-size changes only Rust goals; add --syntax rust to try it")
    # Without a choice of rules, those that have the guards which are off.
    needed = (GUARDS[name].only_in for name in setup.without)
    default = users_rules() or next(filter(None, needed), DEFAULT_RULES)
    setup = setup.resolved(None, default) if setup.engine == "next" else setup._replace(rules=None)
    seed = secrets.randbelow(10**9) if seed is None else seed
    return Search(setup, seed, syntax, compiler=compiler)


def _other_verdicts(search: Search) -> dict[str, int]:
    plain = Setup(rules=search.setup.rules, budget=search.setup.budget)
    counts = dict.fromkeys(newer_than(plain.rule_set), 0)
    for number in range(SAMPLE):
        program = search.generate(number, search.dice(number))
        with suppress(LimitError):
            own = [each.verdict for each in plain.solver(program).run()]
            for rules in counts:
                answers = plain._replace(rules=rules).solver(program).run()
                counts[rules] += own != [each.verdict for each in answers]
    return counts


class Hunted(NamedTuple):
    hunt: Hunt[Any]
    found: BlowUp | None
    path: Path | None
    #: What the compiler made of it, in a sentence.
    confirmation: str | None


def hunt(
    setup: Setup = _USUAL,
    *,
    seed: int | None = None,
    examples: int | None = None,
    seconds: float | None = None,
    syntax: str = "goals",
    memory: bool = False,
    compiler: Compiler | None = None,
    out: str | Callable[[Finding], Path] = "faults",
) -> Hunted:
    """Steer toward the most work, or with `memory` toward the most nested goals stored."""
    if setup.engine != "next":
        raise UsageError("--hunt runs here on the engine `next`, and looks for nothing but work")
    if memory and (syntax != "goals" or compiler):
        raise UsageError("--memory goes with --hunt, on .goals programs")
    if setup.budget < BUDGET:
        raise UsageError(f"--hunt needs a --budget of at least {BUDGET}")
    limit, save = _time_for(examples, seconds), out if callable(out) else FaultFolder(out).save
    setup, seed, syntax, *_ = _search(setup, seed, syntax, compiler)
    ladders = HoardingLadders() if memory else Ladders()
    # A user's patch is not to blame for what blows up without it too.
    base = patch.base if setup.variants() and (patch := patch_in(setup)) else None
    run = Hunt[Any](Crates() if syntax == "rust" else ladders, setup, seed, base=base)
    with progress(at_once=True) as show:
        run.on_progress = lambda tried, work: show(
            max(tried / (examples or 1e18), run.seconds / (limit or 1e18)),
            f"{tried:,} programs; the most {run.quarry.unit}: {work:,.0f}",
        )
        found = run.run(examples, limit)
    path = save(found.finding) if found else None
    confirmation = _confirmed(compiler, found.finding) if found and compiler else None
    return Hunted(run, found, path, confirmation)


def _confirmed(compiler: Compiler, finding: Finding) -> str:
    try:
        compiler.errors(finding.scenario)
    except CompilerFault as fault:
        return f"Confirmed with {compiler.version}: {fault.message}."
    return f"Not confirmed: {compiler.version} finishes in time."
