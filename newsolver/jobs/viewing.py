"""`view`."""

from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path, PurePath
from typing import TYPE_CHECKING

from newsolver import files
from newsolver.decisions.page import page_of, start_of_every_page
from newsolver.decisions.page.data import Collector
from newsolver.decisions.page.highlights import CauseStep, Problem
from newsolver.engines.setup import USUAL, Setup
from newsolver.feedback import progress, warn
from newsolver.jobs.reading import PLAINLY, Reading, asking_errors, is_a_scenario
from newsolver.jobs.runs import fed, is_a_trace, scenario_in
from newsolver.logic.programs import Program
from newsolver.logic.rust_items.items import Crate
from newsolver.syntax.source import Source

if TYPE_CHECKING:
    from newsolver.checking import Diagnostic


@files.protecting_inputs()
def view(
    file: str,
    goal: str | None = None,
    *,
    out: str | None = None,
    source: str | None = None,
    root: int | None = None,
    depth: int | None = None,
    setup: Setup = USUAL,
    reading: Reading = PLAINLY,
    show: Callable[[str], object] = lambda path: None,
) -> str:
    """Write the page, and give its path. `show` gets that too, even before a `LimitError`."""
    program, problems = None, list[Problem]()
    if reading.syntax_of(file) == "rust" and goal is None and depth is None:
        program, setup, problems = as_checked(file, reading, setup)
    program = program or scenario_in(file, reading, setup, depth, goal)
    profiled, title = None, PurePath(files.display_name(file)).name
    if not program and is_a_trace(file):
        from newsolver.jobs.trace_pages import profile_for_a_page

        profiled = profile_for_a_page(file, setup, depth, root, source)
    text = program.text if program else ""
    text = Source.read(source).text if source and not profiled else text
    out, collector = out or _new_name(file), Collector()
    with fed(collector, file, program, setup, depth, profiled.roots if profiled else root):
        others = program.sources.texts() if isinstance(program, Crate) else {}
        others = profiled.sources(collector.files) if profiled else others
        named = collector.files.union(e.file for each in problems for e in each.trail)
        with progress(f"writing {out}"):
            others = {name: each for name, each in others.items() if name in named}
            page = page_of(collector, title, text, problems, others, profiled and profiled.facts)
        if out == files.STANDARD_INPUT:
            print(page, end="")
        else:
            with files.writing(out, files.can_take(Path(out), start_of_every_page())) as stream:
                stream.write(page.encode())
            show(out)
    return out


def _new_name(file: str) -> str:
    stem = Path(file).resolve().name if Path(file).is_dir() else PurePath(file).stem
    stem = "decisions" if file == files.STANDARD_INPUT else stem
    names = files.names_in(files.output_folder(), stem, ".html")
    return str(next(each for each in names if files.can_take(each, start_of_every_page())))


def as_checked(
    file: str, reading: Reading, setup: Setup
) -> tuple[Program | None, Setup, list[Problem]]:
    """The goals that fail, or else all; no program for a scenario, which has its own queries."""
    # Scenarios of the other syntaxes do without the front end, and start-up time counts.
    from newsolver.jobs.checking import checked

    found = checked(file, reading, setup)
    if not found or (is_a_scenario(found.program) and not reading.chooses_obligations):
        return None, setup, []
    errors, numbers = found.report.errors, count()
    warn(found.program.notices)
    shows_errors = not reading.chooses_obligations and any(each.root for each in errors)
    problems = [
        Problem(
            f"line {each.line}: {each.label}: {each.message}",
            each.why or "",
            next(numbers) if each.root and shows_errors else None,
            tuple(_trail_of(each, found.program.file)),
        )
        for each in errors
    ]
    if shows_errors:
        return asking_errors(found.program, found.setup, errors), found.setup, problems
    return found.reading.obligations_in(found.program, found.setup), found.setup, problems


def _trail_of(error: "Diagnostic", root_file: str) -> Iterator[CauseStep]:
    steps = [(e.text, e.place, e.goal) for e in error.trail]
    for text, place, goal in ((error.message, error.place, error.goal), *steps):
        file = place.file if place and place.file != root_file else ""
        yield CauseStep(text, file, place.line if place else 0, goal)
