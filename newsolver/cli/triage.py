import click

from newsolver import jobs
from newsolver.cli import examples, options
from newsolver.cli.terminal import say, say_json, say_table, styled
from newsolver.syntax.rust.configuration import Build
from newsolver.triage import report
from newsolver.triage.findings import Triaged
from newsolver.triage.runs import DEFAULT_MEGABYTES, DEFAULT_SECONDS


@click.command(epilog=examples("triage fixtures/triage/stable-passes-by-a-warm-cache.rs"))
@click.argument("path")
@click.option("--rustc", metavar="PATH", multiple=True, help="Default: each installed compiler.")
@click.option("--time", "seconds", default=DEFAULT_SECONDS, help="Seconds for a run. Default: 10.")
@options.number("--memory", default=DEFAULT_MEGABYTES, help="Megabytes for a run. Default: 4000.")
@click.option("--shrink", metavar="FILE.rs", help="Write the smallest file as a UI test; - prints.")
@options.build
@options.as_json
def triage(
    path: str,
    rustc: tuple[str, ...],
    seconds: float,
    memory: int,
    shrink: str | None,
    build: Build,
    as_json: bool,
) -> None:
    """Run a report on real compilers under the old solver and the next, and say why they differ.

    PATH is a bug report as it was pasted, a Rust file or a Cargo folder; - is standard input.
    """
    show = (lambda found: None) if as_json else _say
    found = jobs.triage(
        path, rustc=rustc, build=build, seconds=seconds, megabytes=memory, shrink=shrink, show=show
    )
    if as_json:
        say_json(report.as_json(found))
    elif found.test:
        say(f"\n{found.test.rstrip()}" if shrink == "-" else f"\nWrote the UI test {shrink}.")


def _say(found: Triaged) -> None:
    say(report.title(found))
    say_table(report.table(found), "  ")
    for title, lines in report.paragraphs(found):
        print("\n" + styled(title, bold=True), *map(styled, lines), sep="\n", flush=True)
