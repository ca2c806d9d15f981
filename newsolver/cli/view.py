from pathlib import PurePath

import click

from newsolver.cli import examples, options
from newsolver.cli.reading import Reading
from newsolver.cli.runs import events_of
from newsolver.cli.terminal import say
from newsolver.decisions.page import html_page
from newsolver.files import STANDARD_INPUT, display_name, write_text
from newsolver.scenarios.setup import Setup


@click.command(epilog=examples("view fixtures/caches/rebase-keeps-an-entry.goals --out page.html"))
@options.file
@click.option("--out", metavar="PAGE.html", help="Default: FILE's name with .html, in this folder.")
@options.depth
@options.setup()
@options.reading
def view(file: str, out: str | None, depth: int | None, setup: Setup, reading: Reading) -> None:
    """Write one HTML file in which to step through the decisions, the stack and the caches.

    FILE is a log from `solve --log`, or a scenario to run.
    """
    out = out or f"{'decisions' if file == STANDARD_INPUT else PurePath(file).stem}.html"
    options.refuse_overwrite(out, file)
    with events_of(file, reading, setup, depth) as events:
        page = html_page(events, PurePath(display_name(file)).name)
        if out == STANDARD_INPUT:
            print(page, end="")
        else:
            write_text(out, page)
            say(f"Wrote {out}; open it in a browser.")
