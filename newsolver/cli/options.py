"""Arguments that several commands share."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

import click

from newsolver.cli.terminal import warn
from newsolver.engines import ENGINES
from newsolver.errors import FileError, Place, UsageError
from newsolver.files import STANDARD_INPUT
from newsolver.limits import DEFAULT_BUDGET
from newsolver.logic.programs import Program, Query
from newsolver.scenarios.setup import Setup
from newsolver.search_graph import GUARDS, RULE_SETS
from newsolver.syntax import EXTENSIONS, SYNTAXES, load, parse_goal, reader

file = click.argument("file")
goal = click.argument("goal", required=False)
paths = click.argument("paths", metavar="PATH...", nargs=-1, required=True)
syntax = click.option("--syntax", type=click.Choice(SYNTAXES), help="Default: by extension.")
depth = click.option(
    "--depth", type=int, metavar="N", help="The available depth. Default: the file's, or 128."
)
rules = click.option(
    "--rules", type=click.Choice(list(RULE_SETS)), help="Default: the file's, or rustc-1.85."
)
engine = click.option("--engine", type=click.Choice(ENGINES), default="next", help="Default: next.")
rustc = click.option(
    "--rustc", default="rustc", metavar="PATH", help="The compiler. Default: rustc."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")
full = click.option("--full", is_flag=True, help="Do not fold a huge tree.")
routine = click.option("--sized", "routine", is_flag=True, help="Show plain `Sized` goals too.")

Command = Callable[..., None]


def budget(default: int = DEFAULT_BUDGET) -> Callable[[Command], Command]:
    text = f"The most goal evaluations for one query. Default: {default}."
    return click.option("--budget", type=click.IntRange(1), default=default, metavar="N", help=text)


def setup(default_budget: int = DEFAULT_BUDGET) -> Callable[[Command], Command]:
    """The options that make a `Setup`, which the command gets as `setup`."""
    setup_options: list[Callable[[Command], Command]] = [
        rules,
        engine,
        click.option("--without", metavar="GUARD", multiple=True, help="Switch a guard off."),
        click.option(
            "--with", "experiments", metavar="NAME", multiple=True, help="Switch an experiment on."
        ),
        budget(default_budget),
    ]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_setup(**arguments: Any) -> None:
            chosen = Setup(**{name: arguments.pop(name) for name in Setup._fields}).checked()
            for guard in (GUARDS[name] for name in chosen.without):
                if chosen.rules and guard.only_in not in (None, chosen.rules):
                    warn([f"{chosen.rules} has no guard `{guard.name}`, so this changes nothing"])
            command(setup=chosen, **arguments)

        decorated: Command = with_setup
        for option in reversed(setup_options):
            decorated = option(decorated)
        return decorated

    return decorate


def load_queries(file: str, syntax: str | None, goal: str | None = None) -> Program:
    """The program in `file`, asking `goal` if there is one. Warnings are shown."""
    return with_queries(load(file, syntax), goal)


def with_queries(program: Program, goal: str | None = None) -> Program:
    if goal is not None:
        query = Query(parse_goal(goal, program), " ".join(goal.split()))
        program = replace(program, queries=(query,))
    if not program.queries:
        hint = reader(program.syntax).QUERY_HELP
        raise UsageError(f"there is no query; {hint}", Place(program.file))
    warn(program.warnings())
    return program


def scenario_files(paths: Iterable[str], endings: Iterable[str] = EXTENSIONS) -> Iterator[str]:
    for path in paths:
        if path == STANDARD_INPUT or not Path(path).is_dir():
            yield path
            continue
        found = sorted(
            file
            for file in Path(path).rglob("*")
            if file.suffix.lower() in endings and not file.name.startswith(".") and file.is_file()
        )
        if not found:
            raise FileError(f"{path} holds no {', '.join(endings)} file")
        yield from map(str, found)


def refuse_overwrite(output: str, source: str) -> None:
    if Path(output).exists() and Path(source).exists() and Path(output).samefile(source):
        raise UsageError(f"writing {output} would overwrite the input")
