import click

from newsolver.cli import examples, options
from newsolver.cli.terminal import say
from newsolver.files import write_text
from newsolver.fuzz.minimizing import Aim, minimized
from newsolver.scenarios.checking import Scenario
from newsolver.scenarios.setup import Setup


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
@options.syntax
def minimize(
    file: str,
    setup: Setup,
    event: str | None,
    disagree: str | None,
    needless: bool,
    exportable: bool,
    out: str | None,
    syntax: str | None,
) -> None:
    """Shrink a scenario while its fault, or a chosen event or disagreement, stays.

    With no choice, what stays is the first of: a broken property; a result that the guards which
    are off change; a verdict on which the two rule sets differ.
    """
    if out:
        options.refuse_overwrite(out, file)
    scenario = Scenario.read(file, syntax)
    options.with_queries(scenario.program)
    text = minimized(scenario, setup, Aim(event, disagree, needless, exportable))
    if out:
        write_text(out, text)
    else:
        say(text.rstrip("\n").expandtabs(4))
