import click

from newsolver import jobs
from newsolver.cli import examples, options
from newsolver.cli.terminal import say
from newsolver.engines.setup import Setup
from newsolver.jobs.reading import Reading


@click.command(epilog=examples("view fixtures/caches/rebase-keeps-an-entry.goals --out page.html"))
@options.file
@options.goal
@click.option("--out", metavar="PAGE.html", help="Default: FILE's name with .html, in this folder.")
@click.option("--source", metavar="FILE", help="For a saved log: the scenario, to show beside it.")
@options.root
@options.depth
@options.setup()
@options.reading
def view(
    file: str,
    goal: str | None,
    out: str | None,
    source: str | None,
    root: int | None,
    depth: int | None,
    setup: Setup,
    reading: Reading,
) -> None:
    """Write one HTML file in which to step through the decisions, the stack and the caches.

    FILE is a log from `solve --log`, a trace of the real search graph, or a scenario to run, with
    GOAL in place of its queries. For a Rust file, it shows the goals that `check` reports, under
    its rules; or all its goals, if none fails.
    """
    jobs.view(
        file,
        goal,
        out=out,
        source=source,
        root=root,
        depth=depth,
        setup=setup,
        reading=reading,
        show=lambda path: say(f"Wrote {path}; open it in a browser."),
    )
