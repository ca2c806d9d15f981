import sys

import click

from newsolver import jobs
from newsolver.cli import FOUND_SOMETHING, examples, options
from newsolver.cli.terminal import complain, say
from newsolver.engines.setup import Setup
from newsolver.jobs.reading import Reading


@click.command(
    epilog=examples(
        "minimize fixtures/caches/bail-taints-entries.goals --event provisional.taint",
        "minimize fixtures/caches/second-entry-is-reused.goals --disagree rustc-1.96",
        "minimize fixtures/questions/typed-queries.rs --error E0277",
    )
)
@options.file
@options.goal
@options.setup()
@click.option("--error", metavar="TEXT", help="Keep an error of `check` with this code or text.")
@click.option("--event", metavar="NAME[/REASON]", help="Keep this event in the decision log.")
@click.option("--work", type=click.IntRange(1), metavar="N", help="Keep at least N evaluations.")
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
@options.reading
def minimize(
    file: str,
    goal: str | None,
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
    reading: Reading,
) -> None:
    """Shrink a scenario while its fault, or a chosen error, event, work or disagreement, stays.

    With no choice, what stays is the first of: a broken property; a result that the guards which
    are off change; a verdict on which 1.85 and 1.96 differ; the first error of a Rust file.
    With --confirm, the exit status is 1 if rustc rejects the result for a new reason.
    """
    found = jobs.minimize(
        file,
        goal,
        aim=jobs.Aim(event, disagree, needless, exportable, error, work, slow=slow),
        setup=setup,
        reading=reading,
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
