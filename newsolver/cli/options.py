"""Arguments that several commands share."""

import sys
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Any, NamedTuple, TypedDict, TypeVar

import click

from newsolver.engines import ENGINES
from newsolver.engines.setup import Setup
from newsolver.feedback import warn
from newsolver.jobs.reading import RULES_VARIABLE, Reading
from newsolver.limits import DEFAULT_BUDGET
from newsolver.search_graph import DEFAULT_RULES, GUARDS, RULE_SETS
from newsolver.search_graph.rule_sets import SHORT_NAMES
from newsolver.search_graph.rule_sets.variants import is_variant
from newsolver.syntax import SYNTAXES
from newsolver.syntax.rust.configuration import EDITIONS, Build

T = TypeVar("T", bound=NamedTuple)
Command = Callable[..., None]
Decorator = Callable[[Command], Command]

#: An option that takes a number from 1.
number = partial(click.option, type=click.IntRange(1), metavar="N")

file = click.argument("file")
goal = click.argument("goal", required=False)
paths = click.argument("paths", metavar="PATH...", nargs=-1, required=True)


def rules_option(text: str, multiple: bool = False) -> Decorator:
    text = (
        f"{', '.join(RULE_SETS)}, latest, or your own module:Class. {text} The last two releases "
        "come from their source, and have not been run against a compiler."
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
    return SHORT_NAMES.get(str(name), name)


syntax = click.option("--syntax", type=click.Choice(SYNTAXES), help="Default: by extension.")
depth = click.option(
    "--depth", type=int, metavar="N", help="The available depth. Default: the file's, or 128."
)
rules = rules_option(f"Default: the file's, or ${RULES_VARIABLE}, or {DEFAULT_RULES}.")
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
seed = click.option("--seed", type=int, help="Reproduces a run. Default: a new one.")
cores = number("--jobs", "cores", type=click.IntRange(1, 256), help="Default: all cores.")
out = click.option("--out", default="faults", metavar="DIR", help="For faults. Default: faults.")
root = number("--root", help="For a trace: only its Nth root.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")
full = click.option("--full", is_flag=True, help="Do not fold a huge tree.")
routine = click.option("--sized", "routine", is_flag=True, help="Show plain `Sized` goals too.")


def budget(default: int = DEFAULT_BUDGET) -> Decorator:
    text = f"The most goal evaluations for one query. Default: {default}."
    return number("--budget", default=default, help=text)


def setup(default_budget: int = DEFAULT_BUDGET) -> Decorator:
    """The options that make a `Setup`, which the command gets as `setup`."""
    choices = rules, engine, without, experiments, budget(default_budget)
    return _together(*choices, gathered("setup", Setup, _checked))


def _checked(given: Setup) -> Setup:
    chosen = given.checked()
    if chosen.rules and chosen.engine != "next":
        warn([f"--rules belongs to the engine `next`, so it changes nothing on {chosen.engine}"])
    for guard in (GUARDS[name] for name in chosen.without):
        if chosen.rules and guard.only_in and chosen.rule_set.release == "rustc-1.85":
            warn([f"{chosen.rules} has no guard `{guard.name}`, so this changes nothing"])
    return chosen


def gathered(name: str, kind: type[T], check: Callable[[T], T] = lambda given: given) -> Decorator:
    """The options above it that are named as fields of `kind` reach the command as one, `name`."""
    make: Callable[..., T] = kind

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_bundle(**arguments: Any) -> None:
            fields = {each: arguments.pop(each) for each in kind._fields if each in arguments}
            command(**{name: check(make(**fields))}, **arguments)

        return with_bundle

    return decorate


def _together(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for each in reversed(decorators):
            command = each(command)
        return command

    return decorate


build = _together(
    click.option(
        "--edition", type=click.Choice(EDITIONS), help="Default: the Rust file's, or 2021."
    ),
    click.option("--revision", metavar="NAME", help="One of the Rust file's `//@ revisions`."),
    click.option("--cfg", metavar="NAME[=VALUE]", multiple=True, help="Set a `cfg` in Rust."),
    number("--block", help="One block of a pasted report."),
    gathered("build", Build),
)
reading = _together(
    click.option(
        "--obligations",
        is_flag=True,
        help="Ask what `check` does of a Rust file. Default: if it has no query.",
    ),
    number("--line", help="Ask one line's obligations."),
    number("--at-error", help="Ask the goal of `check`'s Nth error."),
    build,
    syntax,
    gathered("reading", Reading),
)
scenario = _together(file, goal, reading)


class Scenario(TypedDict):
    """What `scenario` gives a command, under the names that `jobs` has for it."""

    file: str
    goal: str | None
    reading: Reading


class Run(Scenario):
    """With `depth` and `setup` too."""

    depth: int | None
    setup: Setup
