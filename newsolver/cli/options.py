"""Arguments that several commands share."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from newsolver.cli.terminal import warn
from newsolver.errors import FileError, Place, UsageError
from newsolver.files import STANDARD_INPUT
from newsolver.logic.programs import Program, Query
from newsolver.scenarios.setup import Setup
from newsolver.syntax import EXTENSIONS, load, parse_goal, reader

File = Annotated[
    str, typer.Argument(metavar="FILE", help="A .goals, .rs or .chalk file; - is standard input.")
]
Paths = Annotated[
    list[str], typer.Argument(metavar="PATH", help="Scenario files, or folders of them.")
]
Goal = Annotated[
    str | None, typer.Argument(metavar="GOAL", help="A goal to ask instead of the file's queries.")
]
Syntax = Annotated[
    str | None,
    typer.Option("--syntax", metavar="NAME", help="goals, rust or chalk. Default: by extension."),
]
Depth = Annotated[
    int | None,
    typer.Option("--depth", metavar="N", help="The available depth. Default: the file's, or 128."),
]
Rules = Annotated[
    str | None,
    typer.Option(
        "--rules", metavar="NAME", help="rustc-1.85 or rustc-1.96. Default: the file's, or 1.85."
    ),
]
Engine = Annotated[str, typer.Option("--engine", metavar="NAME", help="next, recursive or slg.")]
Without = Annotated[
    list[str] | None,
    typer.Option("--without", metavar="GUARD", help="Switch a guard off. May be repeated."),
]
With = Annotated[
    list[str] | None,
    typer.Option("--with", metavar="EXPERIMENT", help="Switch an experiment on. May be repeated."),
]
Budget = Annotated[
    int, typer.Option("--budget", metavar="N", help="The most goal evaluations for one query.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
Full = Annotated[bool, typer.Option("--full", help="Do not fold a huge tree.")]
Routine = Annotated[bool, typer.Option("--sized", help="Show plain `Sized` goals too.")]


def setup_from(
    engine: str,
    rules: str | None,
    without: list[str] | None,
    experiments: list[str] | None,
    budget: int,
) -> Setup:
    return Setup(engine, rules, tuple(without or ()), tuple(experiments or ()), budget)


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


def scenario_files(paths: Iterable[str]) -> Iterator[str]:
    for path in paths:
        if path == STANDARD_INPUT or not Path(path).is_dir():
            yield path
            continue
        found = sorted(
            file
            for file in Path(path).rglob("*")
            if file.suffix.lower() in EXTENSIONS and not file.name.startswith(".") and file.is_file()
        )
        if not found:
            raise FileError(f"{path} holds no {', '.join(EXTENSIONS)} file")
        yield from map(str, found)


def refuse_overwrite(output: str, source: str) -> None:
    if Path(output).exists() and Path(source).exists() and Path(output).samefile(source):
        raise UsageError(f"writing {output} would overwrite the input")
