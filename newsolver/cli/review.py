import sys

import click

from newsolver import jobs
from newsolver.cli import FOUND_SOMETHING, examples, options
from newsolver.cli.terminal import say, say_json
from newsolver.engines.setup import Setup
from newsolver.jobs.reviewing import DEFAULT_SECONDS
from newsolver.review import report
from newsolver.review.findings import NO_FAULT


@click.command(epilog=examples("review --without clear-on-rerun --time 3  # status 1"))
@options.experiments
@options.without
@options.rules_option("Default: rustc-1.96. Given alone, it is set beside the release before it.")
@click.option("--base", metavar="WORDS", help='As in "rustc-1.96 with inherit-overflow".')
@click.option("--workload", metavar="PATH", multiple=True, help="Also a scenario, folder or trace.")
@click.option("--time", "seconds", type=float, default=DEFAULT_SECONDS, help="Default: 60 seconds.")
@options.seed
@options.cores
@options.out
@options.rustc
@click.option("--markdown", is_flag=True, help="Print Markdown, for a pull request.")
@click.option("--full", is_flag=True, help="Show every workload that changes.")
@options.as_json
@options.gathered("change", Setup)
def review(
    change: Setup,
    base: str | None,
    workload: tuple[str, ...],
    seconds: float,
    seed: int | None,
    cores: int | None,
    out: str,
    rustc: str,
    markdown: bool,
    full: bool,
    as_json: bool,
) -> None:
    """Judge a change to the search graph: its soundness, its answers and its cost."""
    beside = Setup().amended(base) if base else None
    found = jobs.review(
        change, beside, workload, seconds=seconds, seed=seed, jobs=cores, out=out, rustc=rustc
    )
    if as_json:
        say_json(report.as_json(found))
    else:
        say("\n".join(report.as_lines(found, markdown, full)))
    sys.exit(0 if found.verdict == NO_FAULT else FOUND_SOMETHING)
