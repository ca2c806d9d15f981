"""`view`."""

from collections.abc import Callable
from itertools import count
from pathlib import Path, PurePath

from newsolver import files
from newsolver.decisions.page import page_of, start_of_every_page
from newsolver.decisions.page.data import Collector
from newsolver.decisions.page.highlights import Problem
from newsolver.engines.setup import USUAL, Setup
from newsolver.feedback import progress, warn
from newsolver.jobs.reading import PLAINLY, Reading, asking_errors, is_a_scenario
from newsolver.jobs.runs import fed, scenario_in
from newsolver.logic.programs import Program
from newsolver.syntax.source import Source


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
    text = Source.read(source).text if source else program.text if program else ""
    out, collector = out or _new_name(file), Collector()
    with fed(collector, file, program, setup, depth, root):
        with progress(f"writing {out}"):
            page = page_of(collector, PurePath(files.display_name(file)).name, text, problems)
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
        )
        for each in errors
    ]
    if shows_errors:
        return asking_errors(found.program, found.setup, errors), found.setup, problems
    return found.reading.obligations_in(found.program, found.setup), found.setup, problems
