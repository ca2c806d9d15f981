import hashlib
import math
import secrets
import shlex
import sys
from pathlib import Path

import click

from newsolver.cli import FOUND_SOMETHING, examples, options
from newsolver.cli.progress import progress_bar
from newsolver.cli.terminal import say, say_caveat, say_json, say_table, styled, warn
from newsolver.decisions.vocabulary import decisions_of
from newsolver.errors import FileError, LimitError, UsageError
from newsolver.files import can_take, names_in, write_text
from newsolver.fuzz.campaigns.batches import THOROUGH_EVERY, Search
from newsolver.fuzz.campaigns.campaign import Campaign, Report
from newsolver.fuzz.campaigns.workers import usable_cores
from newsolver.fuzz.generators.goals_shapes import EXPORTABLE_SHAPES
from newsolver.limits import SLOW_SECONDS
from newsolver.properties import (
    DECISIONS_DIFFER,
    KNOWN_FAULT,
    NEEDLESS_MAYBE,
    RUSTC_DISAGREES,
    RUSTC_FAILS,
)
from newsolver.rustc.compiler import Compiler
from newsolver.scenarios.setup import Setup
from newsolver.search_graph import DEFAULT_RULES, GUARDS
from newsolver.search_graph.rule_sets.variants import is_variant
from newsolver.shrinking.faults import Finding
from newsolver.syntax import EXTENSIONS

_DEFAULT_SECONDS = 10
_BUDGET = 1_000
_RUSTC_SECONDS = 5


@click.command(
    epilog=examples(
        "fuzz --time 2",
        "fuzz --without taint-on-bail --seed 1 --out faults",
        "fuzz --hunt --without rebase --time 2",
    )
)
@options.setup(_BUDGET)
@click.option("--seed", type=int, help="Reproduces a run. Default: a new one.")
@click.option("--examples", "most", type=click.IntRange(0), metavar="N", help="Stop at N programs.")
@click.option(
    "--time",
    "seconds",
    type=click.FloatRange(0),
    metavar="SECONDS",
    help=f"Stop searching after this long. Default: {_DEFAULT_SECONDS}, without --examples.",
)
@click.option("--keep-going", is_flag=True, help="Do not stop at the first fault.")
@click.option("--past-known", is_flag=True, help="Only count a release's known fault, and go on.")
@click.option("--needless", is_flag=True, help="Also search for a needless `maybe`.")
@click.option("--hunt", is_flag=True, help="Steer toward the most work instead, in one process.")
@click.option("--memory", is_flag=True, help="With --hunt: toward the most nested goals stored.")
@click.option(
    "--syntax", type=click.Choice(["goals", "rust"]), default="goals", help="What to generate."
)
@click.option(
    "--crosscheck", is_flag=True, help="Generate Rust, and compare with a real rustc too."
)
@click.option(
    "--decisions",
    is_flag=True,
    help="With --crosscheck: compare each request with rust-analyzer's search graph instead.",
)
@options.rustc
@options.analyzer
@click.option("--jobs", type=click.IntRange(1, 256), metavar="N", help="Default: all cores.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@click.option("--out", default="faults", metavar="DIR", help="Where faults go. Default: faults.")
@options.as_json
def fuzz(
    setup: Setup,
    seed: int | None,
    most: int | None,
    seconds: float | None,
    keep_going: bool,
    past_known: bool,
    needless: bool,
    hunt: bool,
    memory: bool,
    syntax: str,
    crosscheck: bool,
    decisions: bool,
    rustc: str,
    analyzer: str | None,
    jobs: int | None,
    scheduler: str | None,
    out: str,
    as_json: bool,
) -> None:
    """Check the caches on random programs, and shrink any fault to a few lines."""
    if seconds is not None and math.isnan(seconds):
        raise UsageError("--time must be a number")
    if Path(out).exists() and not Path(out).is_dir():
        raise FileError(f"cannot write faults to {out}: it is not a folder")
    if hunt and (keep_going or past_known or needless or scheduler or setup.engine != "next"):
        raise UsageError("--hunt runs here on the engine `next`, and looks for nothing but work")
    if memory and (not hunt or syntax != "goals" or crosscheck):
        raise UsageError("--memory goes with --hunt, on .goals programs")
    if hunt and setup.budget < _BUDGET:
        raise UsageError(f"--hunt needs a --budget of at least {_BUDGET}")
    if (decisions or analyzer) and not (crosscheck and decisions):
        raise UsageError("--decisions goes with --crosscheck, and --rust-analyzer with both")
    if decisions and (hunt or syntax != "goals" or setup.engine != "next"):
        raise UsageError("--decisions compares .goals programs on the engine `next`, with no hunt")
    compiler = None
    if crosscheck and not decisions:
        compiler = Compiler(rustc, SLOW_SECONDS if hunt else _RUSTC_SECONDS)
    if compiler:
        if setup.rules not in (None, compiler.rules):
            raise UsageError(f"{compiler.version} goes with the rules {compiler.rules}")
        syntax, setup = "rust", setup._replace(rules=compiler.rules)
    if syntax == "rust" and setup.engine != "next":
        raise UsageError("Rust is fuzzed on the engine `next`")
    if "overflow-by-size" in setup.experiments and syntax != "rust":
        warn(["overflow-by-size changes only Rust goals; add --syntax rust to try it"])
    seed = secrets.randbelow(10**9) if seed is None else seed
    search = Search(_with_rules(setup), seed, syntax, needless, compiler, past_known)
    if decisions:
        from newsolver.rustc.tracers import tracer_of

        search = search._replace(
            setup=setup._replace(rules=setup.rules or "rustc-1.96"),
            shapes=EXPORTABLE_SHAPES,
            tracer=tracer_of(analyzer, None if rustc == "rustc" else rustc),
        )
    seconds = _DEFAULT_SECONDS if seconds is None and most is None else seconds
    folder = _Folder(out)
    if hunt:
        from newsolver.cli.hunt import hunt_for_work

        limits = most, seconds
        found = hunt_for_work(
            search.setup, seed, syntax, limits, compiler, folder.save, as_json, memory
        )
        warn(folder.problems)
        sys.exit(FOUND_SOMETHING if found else 0)
    with progress_bar() as show:

        def on_progress(report: Report) -> None:
            folder.keep(report.findings)
            done = max(report.examples / most if most else 0, report.seconds / (seconds or 1e9))
            show(
                done, f"{report.examples:,} programs, {_rate(report):,} a second, {_faults(report)}"
            )

        jobs = jobs or usable_cores()
        report = Campaign(search, most, seconds, keep_going, jobs, scheduler, on_progress).run()
    paths = folder.keep(report.findings)
    warn([*report.warnings, *folder.problems])
    (_say_json if as_json else _say_summary)(search, report, paths)
    if report.is_inconclusive and not report.faulty:
        cause = "were past --budget" + ", or got no verdict from rustc" * crosscheck
        raise LimitError(f"too few programs were checked: {report.skipped:,} {cause}")
    sys.exit(FOUND_SOMETHING if report.faulty else 0)


def _with_rules(setup: Setup) -> Setup:
    """Without a choice of rules, those that have the guards which are off."""
    if setup.engine != "next":
        return setup._replace(rules=None)
    needed = [GUARDS[name].only_in for name in setup.without if GUARDS[name].only_in]
    return setup._replace(rules=setup.rules or next(iter(needed), DEFAULT_RULES))


def _rate(report: Report) -> int:
    return round(report.examples / report.seconds) if report.seconds else 0


def _faults(report: Report) -> str:
    count = report.faulty.total()
    return "1 fault" if count == 1 else f"{count:,} faults" if count else "no fault"


class _Folder:
    """Saves each finding as it comes. If that fails, the summary still shows it."""

    def __init__(self, path: str) -> None:
        self._path = Path(path)
        self._saved: dict[Finding, Path] = {}
        self.problems: set[str] = set()

    def keep(self, findings: list[Finding]) -> list[Path]:
        for finding in findings:
            if finding not in self._saved:
                self._saved[finding] = self.save(finding)
        return [self._saved[finding] for finding in findings]

    def save(self, finding: Finding) -> Path:
        """Named by content, so that no run overwrites another's finding, or an edited one."""
        digest = hashlib.sha256(finding.scenario.encode()).hexdigest()[:8]
        extension = next(ending for ending, name in EXTENSIONS.items() if name == finding.syntax)
        names = names_in(self._path, f"{finding.property}-{digest}", extension)
        path = next(e for e in names if can_take(e, finding.scenario.encode(), is_all=True))
        try:
            self._path.mkdir(parents=True, exist_ok=True)
            write_text(path, finding.scenario)
        except (OSError, FileError) as error:
            self.problems.add(f"a finding was not saved: {error}")
        return path


def _decisions(search: Search, report: Report) -> dict[str, int]:
    return {name: report.counts[name] for name in decisions_of(search.setup.engine)}


def _say_json(search: Search, report: Report, paths: list[Path]) -> None:
    faults = [
        {**finding._asdict(), "file": str(path)}
        for finding, path in zip(report.findings, paths, strict=True)
    ]
    say_json(
        {
            "examples": report.examples,
            "faults": faults,
            "faulty_examples": report.faulty.total(),
            "skipped": report.skipped,
            "needless_maybes": report.counts[NEEDLESS_MAYBE],
            "known_faults": report.counts[KNOWN_FAULT],
            "decisions": _decisions(search, report),
            "seed": search.seed,
            "engine": search.setup.engine,
            "rules": search.setup.rules,
            "without": search.setup.without,
            "experiments": search.setup.experiments,
            "seconds": round(report.seconds, 3),
            "interrupted": report.interrupted,
        }
    )


def _variants(search: Search) -> list[str]:
    """A file may name a variant only if an option does too."""
    setup = search.setup
    named = [("--rules", str(setup.rules)), *(("--with", each) for each in setup.experiments)]
    return [word for pair in named if is_variant(pair[1]) for word in pair]


def _replaying(finding: Finding, path: Path, search: Search) -> list[str]:
    if finding.property == DECISIONS_DIFFER:
        return ["crosscheck", "--decisions", str(path), *options.flags_of(search.setup)]
    command = "crosscheck" if finding.property in (RUSTC_FAILS, RUSTC_DISAGREES) else "test"
    return [command, str(path), *_variants(search)]


def _say_summary(search: Search, report: Report, paths: list[Path]) -> None:
    rows = [(name, f"{count:>9,}") for name, count in _decisions(search, report).items()]
    if not report.findings:
        # They say what a clean run has covered.
        say_table(
            [(f"Decisions, in a sample of 1 program in {THOROUGH_EVERY}", "  reached"), *rows]
        )
    for finding, path in zip(report.findings, paths, strict=True):
        print(
            "\n" * (finding is not report.findings[0])
            + styled(f"{finding.property}: {finding.explanation}", fg="red", bold=True)
        )
        say("\n".join(f"    {line}" for line in finding.scenario.splitlines()[1:]))
        say(f"Replay it with: {shlex.join(['newsolver', *_replaying(finding, path, search)])}")
        if finding.is_known:
            say("Search on past it with --past-known.")
    stopped = "Interrupted after" if report.interrupted else "Checked"
    say(
        f"\n{stopped} {report.examples:,} programs in {report.seconds:.1f} s "
        f"({_rate(report):,} a second; {search.setup}; seed {search.seed}): {_faults(report)}."
    )
    say(
        f"Needless maybes: {report.counts[NEEDLESS_MAYBE]:,}. "
        f"Programs too costly to check in full: {report.skipped:,}."
    )
    if search.past_known:
        say(f"Programs with the known fault, passed over: {report.counts[KNOWN_FAULT]:,}.")
    say_caveat(str(search.setup.rules))
