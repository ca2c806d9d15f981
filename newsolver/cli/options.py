"""Arguments that several commands share."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from pathlib import Path
from typing import Any

import click

from newsolver.cli.reading import Reading, crates_in
from newsolver.cli.terminal import warn
from newsolver.engines import ENGINES
from newsolver.errors import Error, FileError
from newsolver.files import STANDARD_INPUT
from newsolver.limits import DEFAULT_BUDGET
from newsolver.scenarios.setup import Setup
from newsolver.search_graph import DEFAULT_RULES, GUARDS, RULE_SETS, rule_set
from newsolver.search_graph.rule_sets.variants import is_variant
from newsolver.syntax import EXTENSIONS, SYNTAXES
from newsolver.syntax.rust.configuration import EDITIONS, Build

file = click.argument("file")
goal = click.argument("goal", required=False)
paths = click.argument("paths", metavar="PATH...", nargs=-1, required=True)


def rules_option(text: str, multiple: bool = False) -> "Decorator":
    text = (
        f"{', '.join(RULE_SETS)}, or your own module:Class. {text} rustc-1.100 comes from reading "
        "its source, and has not been run against it."
    )
    return click.option(
        "--rules", metavar="NAME", multiple=multiple, callback=_find_variants, help=text
    )


def _find_variants(context: click.Context, option: click.Parameter, value: object) -> object:
    """A variant's module may lie in the current folder, as for `python -m`."""
    names = value if isinstance(value, tuple) else (value or "",)
    value = tuple(map(_in_full, value)) if isinstance(value, tuple) else _in_full(value)
    if any(is_variant(str(each)) for each in names) and str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    return value


def _in_full(name: object) -> object:
    """`1.96` is short for `rustc-1.96`."""
    return f"rustc-{name}" if f"rustc-{name}" in RULE_SETS else name


syntax = click.option("--syntax", type=click.Choice(SYNTAXES), help="Default: by extension.")
depth = click.option(
    "--depth", type=int, metavar="N", help="The available depth. Default: the file's, or 128."
)
rules = rules_option(f"Default: the file's, or {DEFAULT_RULES}.")
engine = click.option("--engine", type=click.Choice(ENGINES), default="next", help="Default: next.")
without = click.option("--without", metavar="GUARD", multiple=True, help="Switch a guard off.")
experiments = click.option(
    "--with",
    "experiments",
    metavar="NAME",
    multiple=True,
    callback=_find_variants,
    help="Switch an experiment on, or your own module:Class.",
)
rustc = click.option(
    "--rustc", default="rustc", metavar="PATH", help="The compiler. Default: rustc."
)
analyzer = click.option(
    "--rust-analyzer", "analyzer", metavar="PATH", help="Default: the one on the PATH."
)
root = click.option(
    "--root", type=click.IntRange(1), metavar="N", help="For a trace: only its Nth root."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")
full = click.option("--full", is_flag=True, help="Do not fold a huge tree.")
routine = click.option("--sized", "routine", is_flag=True, help="Show plain `Sized` goals too.")

Command = Callable[..., None]
Decorator = Callable[[Command], Command]


def budget(default: int = DEFAULT_BUDGET) -> Decorator:
    text = f"The most goal evaluations for one query. Default: {default}."
    return click.option("--budget", type=click.IntRange(1), default=default, metavar="N", help=text)


def setup(default_budget: int = DEFAULT_BUDGET) -> Decorator:
    """The options that make a `Setup`, which the command gets as `setup`."""
    return _bundled(
        "setup", _setup, Setup._fields, rules, engine, without, experiments, budget(default_budget)
    )


def _setup(**settings: Any) -> Setup:
    chosen = Setup(**settings).checked()
    if chosen.rules and chosen.engine != "next":
        warn([f"--rules belongs to the engine `next`, so it changes nothing on {chosen.engine}"])
    for guard in (GUARDS[name] for name in chosen.without):
        if chosen.rules and guard.only_in not in (None, rule_set(chosen.rules).release):
            warn([f"{chosen.rules} has no guard `{guard.name}`, so this changes nothing"])
    return chosen


def flags_of(setup: Setup) -> list[str]:
    """The options that choose its rules, guards and experiments again."""
    pairs = [("--rules", str(setup.rules))] if setup.rules else []
    pairs += (("--without", each) for each in setup.without)
    pairs += (("--with", each) for each in setup.experiments)
    return [word for pair in pairs for word in pair]


def _bundled(
    name: str, make: Callable[..., object], fields: Iterable[str], *options: Decorator
) -> Decorator:
    """Options whose values the command gets as one argument."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_bundle(**arguments: Any) -> None:
            bundle = make(**{field: arguments.pop(field) for field in fields})
            command(**{name: bundle}, **arguments)

        decorated: Command = with_bundle
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


build = _bundled(
    "build",
    Build,
    ("edition", "revision", "cfg", "block"),
    click.option(
        "--edition", type=click.Choice(EDITIONS), help="Default: the Rust file's, or 2021."
    ),
    click.option("--revision", metavar="NAME", help="One of the Rust file's `//@ revisions`."),
    click.option("--cfg", metavar="NAME[=VALUE]", multiple=True, help="Set a `cfg` in Rust."),
    click.option(
        "--block", type=click.IntRange(1), metavar="N", help="One block of a pasted report."
    ),
)
reading = _bundled(
    "reading",
    Reading,
    Reading._fields,
    click.option(
        "--obligations",
        is_flag=True,
        help="Ask what `check` does of a Rust file. Default: if it has no query.",
    ),
    click.option("--line", type=click.IntRange(1), metavar="N", help="Ask one line's obligations."),
    click.option(
        "--at-error",
        type=click.IntRange(1),
        metavar="N",
        help="Ask the goal of `check`'s Nth error.",
    ),
    build,
    syntax,
)


def scenario_files(paths: Iterable[str], endings: Iterable[str] = EXTENSIONS) -> Iterator[str]:
    for path in paths:
        if path == STANDARD_INPUT or not Path(path).is_dir():
            yield path
            continue
        found = sorted(_files_under(Path(path), set(endings)))
        if not found:
            raise FileError(f"{path} holds no {', '.join(endings)} file")
        yield from map(str, found)


def _files_under(folder: Path, endings: set[str]) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        # What Cargo builds is not the user's.
        folders[:] = [each for each in folders if each != "target" or "Cargo.toml" not in names]
        files = (Path(parent, name) for name in names if not name.startswith("."))
        yield from (each for each in files if each.suffix.lower() in endings and each.is_file())


def rust_inputs(
    paths: Iterable[str], build: Build, endings: Iterable[str] = (".rs",)
) -> Iterator[tuple[str, Build | Error]]:
    """As `scenario_files`, but a folder with a `Cargo.toml` is the roots of its crates."""
    for path in paths:
        given = Path(path).parent if Path(path).name == "Cargo.toml" else Path(path)
        projects = [] if path == STANDARD_INPUT else list(_projects_under(given))
        if projects != [given]:
            files = scenario_files([path], endings)
            yield from ((e, build) for e in files if set(projects).isdisjoint(Path(e).parents))
        crates: dict[tuple[str, Build | Error], None] = {}
        for project in map(str, projects):
            try:
                crates |= dict.fromkeys(crates_in(project, build))
            except Error as error:
                crates[project, error] = None
        yield from crates


def _projects_under(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders.sort()
        if "Cargo.toml" in names:
            folders.clear()
            yield Path(parent)
