import sys
from typing import Unpack

import click

from newsolver import jobs
from newsolver.cli import FOUND_SOMETHING, examples, options
from newsolver.cli.terminal import complain, say
from newsolver.engines.setup import Setup


@click.command(
    epilog=examples(
        "minimize fixtures/caches/bail-taints-entries.goals --event provisional.taint",
        "minimize fixtures/caches/second-entry-is-reused.goals --disagree rustc-1.96",
        "minimize fixtures/questions/typed-queries.rs --error E0277",
    )
)
@options.setup()
@click.option("--error", metavar="TEXT", help="Keep an error of `check` with this code or text.")
@click.option("--event", metavar="NAME[/REASON]", help="Keep this event in the decision log.")
@options.number("--work", help="Keep at least N evaluations.")
@click.option("--slow", is_flag=True, help="Keep a Rust file slow in rustc, by `check`'s estimate.")
@click.option(
    "--disagree",
    metavar="SETUP",
    help="Keep a verdict different under SETUP, such as `rustc-1.96`, `slg` or `without rebase`; "
    "or with `rustc`, in the real compiler.",
)
@click.option("--needless", is_flag=True, help="Keep a needless `maybe`.")
@click.option("--exportable", is_flag=True, help="End with a scenario that `export` accepts.")
@click.option("--confirm", is_flag=True, help="Give the result to a real rustc too.")
@options.rustc
@click.option("--out", metavar="FILE", help="Write the result here. Default: standard output.")
@options.scenario
def minimize(
    setup: Setup,
    error: str | None,
    event: str | None,
    work: int | None,
    slow: bool,
    disagree: str | None,
    needless: bool,
    exportable: bool,
    confirm: bool,
    rustc: str,
    out: str | None,
    **scenario: Unpack[options.Scenario],
) -> None:
    """Shrink a scenario while its fault, or a chosen error, event, work or disagreement, stays.

    With no choice, a Rust file that expects nothing keeps its first error. Otherwise what stays is
    the first of: a broken property; a result that the guards which are off change; a verdict on
    which 1.85 and 1.96 differ.
    With --confirm, the exit status is 1 if rustc rejects the result for a new reason.
    """
    found = jobs.minimize(
        **scenario,
        aim=jobs.Aim(event, disagree, needless, exportable, error, work, slow=slow),
        setup=setup,
        out=out,
        confirm=confirm,
        rustc=rustc,
        show=lambda text: say(text.rstrip("\n").expandtabs(4)),
    )
    if found.compiler:
        print(f"{found.compiler}: {', '.join(sorted(found.errors)) or 'no error'}", file=sys.stderr)
    if new := sorted(found.new_errors):
        complain("warning", f"the file that you gave did not have: {', '.join(new)}")
        sys.exit(FOUND_SOMETHING)
