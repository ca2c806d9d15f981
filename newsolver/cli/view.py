from pathlib import Path, PurePath

import click

from newsolver.cli import examples, options
from newsolver.cli.progress import working
from newsolver.cli.reading import Reading
from newsolver.cli.runs import fed, scenario_in
from newsolver.cli.terminal import say
from newsolver.decisions.page import page_of, start_of_every_page
from newsolver.decisions.page.data import Collector
from newsolver.decisions.page.highlights import Problem
from newsolver.files import (
    STANDARD_INPUT,
    can_take,
    display_name,
    names_in,
    output_folder,
    protecting_inputs,
    writing,
)
from newsolver.scenarios.setup import Setup
from newsolver.syntax.source import Source


@click.command(epilog=examples("view fixtures/caches/rebase-keeps-an-entry.goals --out page.html"))
@options.file
@options.goal
@click.option("--out", metavar="PAGE.html", help="Default: FILE's name with .html, in this folder.")
@click.option("--source", metavar="FILE", help="For a saved log: the scenario, to show beside it.")
@options.root
@options.depth
@options.setup()
@options.reading
@protecting_inputs()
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
    program, problems = None, list[Problem]()
    if reading.syntax_of(file) == "rust" and goal is None and depth is None:
        # Scenarios of the other syntaxes do without the front end, and start-up time counts.
        from newsolver.cli.whole_files import as_checked

        program, setup, problems = as_checked(file, reading, setup)
    program = program or scenario_in(file, reading, setup, depth, goal)
    text = Source.read(source).text if source else program.text if program else ""
    if not out:
        stem = Path(file).resolve().name if Path(file).is_dir() else PurePath(file).stem
        names = names_in(output_folder(), "decisions" if file == STANDARD_INPUT else stem, ".html")
        out = str(next(each for each in names if can_take(each, start_of_every_page())))
    collector = Collector()
    with fed(collector, file, program, setup, depth, root):
        with working(f"writing {out}"):
            page = page_of(collector, PurePath(display_name(file)).name, text, problems)
        if out == STANDARD_INPUT:
            print(page, end="")
        else:
            with writing(out, can_take(Path(out), start_of_every_page())) as stream:
                stream.write(page.encode())
            say(f"Wrote {out}; open it in a browser.")
