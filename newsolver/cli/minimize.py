from collections.abc import Callable
from dataclasses import replace

import click

from newsolver.cli import examples, options
from newsolver.cli.reading import Reading, obligations_of, with_queries
from newsolver.cli.terminal import say
from newsolver.files import write_text
from newsolver.fuzz.minimizing import Aim, minimized
from newsolver.logic.programs import Program
from newsolver.scenarios.checking import Scenario
from newsolver.scenarios.setup import Setup
from newsolver.syntax import read_source, syntax_of
from newsolver.syntax.source import Source


@click.command(
    epilog=examples(
        "minimize fixtures/caches/bail-taints-entries.goals --event provisional.taint",
        "minimize fixtures/caches/second-entry-is-reused.goals --disagree rustc-1.96",
    )
)
@options.file
@options.setup()
@click.option("--event", metavar="NAME[/REASON]", help="Keep this event in the decision log.")
@click.option(
    "--disagree",
    metavar="SETUP",
    help="Keep a verdict different under SETUP, such as `rustc-1.96`, `slg` or `without rebase`.",
)
@click.option("--needless", is_flag=True, help="Keep a needless `maybe`.")
@click.option("--exportable", is_flag=True, help="End with a scenario that `export` accepts.")
@click.option("--out", metavar="FILE", help="Write the result here. Default: standard output.")
@options.reading
def minimize(
    file: str,
    setup: Setup,
    event: str | None,
    disagree: str | None,
    needless: bool,
    exportable: bool,
    out: str | None,
    reading: Reading,
) -> None:
    """Shrink a scenario while its fault, or a chosen event or disagreement, stays.

    With no choice, what stays is the first of: a broken property; a result that the guards which
    are off change; a verdict on which the two rule sets differ.
    """
    if out:
        options.refuse_overwrite(out, file)
    scenario = Scenario.of(Source.read(file), reading.syntax or syntax_of(file), reading.build)
    asking = (
        _obligations(scenario.program, reading, setup)
        if reading.asks_obligations_of(scenario.program)
        else None
    )
    scenario = scenario._replace(
        program=with_queries(asking(scenario.program) if asking else scenario.program)
    )

    def read(text: str) -> Program:
        program = read_source(Source(text), scenario.program.syntax, reading.build)
        return asking(program) if asking else program

    text = minimized(scenario, setup, Aim(event, disagree, needless, exportable), read)
    if out:
        write_text(out, text)
    else:
        say(text.rstrip("\n").expandtabs(4))


def _obligations(original: Program, reading: Reading, setup: Setup) -> Callable[[Program], Program]:
    """Lines move as a file shrinks, so those of `--line` are known by what asks them."""
    origins = {each.origin for each in obligations_of(original, setup, reading.line).queries}

    def asking(program: Program) -> Program:
        program = obligations_of(program, setup)
        kept = (each for each in program.queries if reading.line is None or each.origin in origins)
        return replace(program, queries=tuple(kept))

    return asking
