from typing import Unpack

import click

from newsolver import jobs
from newsolver.cli import examples, options
from newsolver.cli.terminal import say


@click.command(epilog=examples("view fixtures/caches/rebase-keeps-an-entry.goals --out page.html"))
@click.option("--out", metavar="PAGE.html", help="Default: FILE's name with .html, in this folder.")
@click.option("--source", metavar="PATH", help="The scenario of a log, or the crate of a trace.")
@options.root
@options.depth
@options.setup()
@options.scenario
def view(out: str | None, source: str | None, root: int | None, **run: Unpack[options.Run]) -> None:
    """Write one HTML file in which to step through the decisions, the stack and the caches.

    FILE is a log from `solve --log`, a trace of the real search graph, or a scenario to run, with
    GOAL in place of its queries. For a Rust file, it shows the goals that `check` reports, under
    its rules; or all its goals, if none fails.
    """
    jobs.view(**run, out=out, source=source, root=root, show=_say_written)


def _say_written(path: str) -> None:
    say(f"Wrote {path}; open it in a browser.")
