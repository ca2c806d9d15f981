import sys
from typing import Any

import click

from newsolver import jobs
from newsolver.cli import FOUND_SOMETHING, examples, options
from newsolver.cli.fuzz_output import say_summary, summary_as_json
from newsolver.cli.hunt import hunt_for_work
from newsolver.cli.terminal import say, say_json
from newsolver.engines.setup import Setup
from newsolver.errors import LimitError, UsageError
from newsolver.jobs.fuzzing import BUDGET, DEFAULT_SECONDS, SAMPLE
from newsolver.limits import SLOW_SECONDS
from newsolver.rustc.compiler import Compiler
from newsolver.rustc.tracers import tracer_of

_RUSTC_SECONDS = 5


@click.command(
    epilog=examples(
        "fuzz --time 2",
        "fuzz --without taint-on-bail --seed 1 --out faults  # status 1",
        "fuzz --hunt --without provisional-cache --seed 1 --examples 100  # status 1",
    )
)
@options.setup(BUDGET)
@options.seed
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
@click.option("--stop-at-known", is_flag=True, help="End at the first fault of rustc's own.")
@click.option("--corpus", metavar="DIR", multiple=True, help="Start from these scenarios too.")
@click.option("--no-corpus", is_flag=True, help="Start from no saved scenario, not even our own.")
@click.option("--keep", metavar="FILE", help="Start from FILE, and save what is learned there.")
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
@options.cores
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@options.out
@options.as_json
def fuzz(
    setup: Setup,
    seed: int | None,
    most: int | None,
    seconds: float | None,
    no_corpus: bool,
    hunt: bool,
    memory: bool,
    syntax: str,
    crosscheck: bool,
    decisions: bool,
    rustc: str,
    analyzer: str | None,
    cores: int | None,
    out: str,
    as_json: bool,
    **for_faults: Any,
) -> None:
    """Check the caches on random programs, and shrink any fault to a few lines."""
    if hunt and (any(for_faults.values()) or decisions):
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
        syntax=syntax,
        compiler=compiler,
        tracer=tracer_of(analyzer, None if rustc == "rustc" else rustc) if decisions else None,
        jobs=cores,
        out=out,
        no_corpus=no_corpus,
        **for_faults,
    )
    if as_json:
        say_json(summary_as_json(search, report, paths))
    else:
        say_summary(search, report, paths, shows_known=for_faults["stop_at_known"])
    for rules, count in () if as_json else newer.items():
        if count:
            say(f"Under --rules {rules}, {count} of {SAMPLE} such programs get another verdict.")
    if report.is_inconclusive and not report.faulty:
        cause = "were past --budget" + ", or got no verdict from rustc" * crosscheck
        raise LimitError(f"too few programs were checked: {report.skipped:,} {cause}")
    sys.exit(FOUND_SOMETHING if report.faulty else 0)
