import shlex
import sys
from pathlib import Path

import click

from newsolver import jobs
from newsolver.cli import FOUND_SOMETHING, examples, options
from newsolver.cli.hunt import hunt_for_work
from newsolver.cli.terminal import say, say_caveat, say_json, say_table, styled
from newsolver.decisions.vocabulary import decisions_of
from newsolver.engines.setup import Setup
from newsolver.errors import LimitError, UsageError
from newsolver.fuzz.campaigns.batches import THOROUGH_EVERY, Search
from newsolver.fuzz.campaigns.campaign import Report
from newsolver.jobs.fuzzing import BUDGET, DEFAULT_SECONDS, SAMPLE
from newsolver.limits import SLOW_SECONDS
from newsolver.properties import (
    DECISIONS_DIFFER,
    KNOWN_FAULT,
    NEEDLESS_MAYBE,
    RUSTC_DISAGREES,
    RUSTC_FAILS,
)
from newsolver.rustc.compiler import Compiler
from newsolver.rustc.tracers import tracer_of
from newsolver.search_graph.rule_sets.variants import is_variant
from newsolver.shrinking.faults import Finding

_RUSTC_SECONDS = 5


@click.command(
    epilog=examples(
        "fuzz --time 2",
        "fuzz --without taint-on-bail --seed 1 --out faults",
        "fuzz --hunt --without rebase --time 2",
    )
)
@options.setup(BUDGET)
@click.option("--seed", type=int, help="Reproduces a run. Default: a new one.")
@click.option("--examples", "most", type=click.IntRange(0), metavar="N", help="Stop at N programs.")
@click.option(
    "--time",
    "seconds",
    type=click.FloatRange(0),
    metavar="SECONDS",
    help=f"Stop searching after this long. Default: {DEFAULT_SECONDS}, without --examples.",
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
@click.option(
    "--jobs", "cores", type=click.IntRange(1, 256), metavar="N", help="Default: all cores."
)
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
    cores: int | None,
    scheduler: str | None,
    out: str,
    as_json: bool,
) -> None:
    """Check the caches on random programs, and shrink any fault to a few lines."""
    if hunt and (keep_going or past_known or needless or scheduler or decisions):
        raise UsageError("--hunt runs here on the engine `next`, and looks for nothing but work")
    if memory and not hunt:
        raise UsageError("--memory goes with --hunt, on .goals programs")
    if (decisions or analyzer) and not (crosscheck and decisions):
        raise UsageError("--decisions goes with --crosscheck, and --rust-analyzer with both")
    compiler = None
    if crosscheck and not decisions:
        compiler = Compiler(rustc, SLOW_SECONDS if hunt else _RUSTC_SECONDS)
    if hunt:
        found = hunt_for_work(setup, seed, syntax, (most, seconds), compiler, out, as_json, memory)
        sys.exit(FOUND_SOMETHING if found else 0)
    search, report, paths, newer = jobs.fuzz(
        setup,
        seed=seed,
        examples=most,
        seconds=seconds,
        keep_going=keep_going,
        past_known=past_known,
        needless=needless,
        syntax=syntax,
        compiler=compiler,
        tracer=tracer_of(analyzer, None if rustc == "rustc" else rustc) if decisions else None,
        jobs=cores,
        scheduler=scheduler,
        out=out,
    )
    (_say_json if as_json else _say_summary)(search, report, paths)
    for rules, count in () if as_json else newer.items():
        if count:
            say(f"Under --rules {rules}, {count} of {SAMPLE} such programs get another verdict.")
    if report.is_inconclusive and not report.faulty:
        cause = "were past --budget" + ", or got no verdict from rustc" * crosscheck
        raise LimitError(f"too few programs were checked: {report.skipped:,} {cause}")
    sys.exit(FOUND_SOMETHING if report.faulty else 0)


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
        return ["crosscheck", "--decisions", str(path), *search.setup.flags()]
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
        f"({report.rate:,} a second; {search.setup}; seed {search.seed}): {report.outcome}."
    )
    say(
        f"Needless maybes: {report.counts[NEEDLESS_MAYBE]:,}. "
        f"Programs too costly to check in full: {report.skipped:,}."
    )
    if search.past_known:
        say(f"Programs with the known fault, passed over: {report.counts[KNOWN_FAULT]:,}.")
    say_caveat(str(search.setup.rules))
