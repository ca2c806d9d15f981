import click

from newsolver.cli import examples, options
from newsolver.cli.reading import Reading
from newsolver.cli.runs import events_of
from newsolver.cli.terminal import say, styled
from newsolver.decisions import explanation
from newsolver.scenarios.setup import Setup


@click.command(epilog=examples("why fixtures/caches/taint-is-needless.goals C"))
@options.file
@click.argument("goal", required=False)
@click.option(
    "--at", type=int, metavar="EVENT", help="The request at this event. Default: the last."
)
@options.depth
@options.setup()
@options.reading
def why(
    file: str, goal: str | None, at: int | None, depth: int | None, setup: Setup, reading: Reading
) -> None:
    """Say why GOAL had its result, and why it was evaluated again.

    FILE is a log from `solve --log`, or a scenario to run. GOAL is a query, or a goal of a tree.
    Without one, it is the first query that does not hold, or else the last query.
    """
    with events_of(file, reading, setup, depth) as events:
        found = explanation.why(events, goal, at)
        asked, evaluated = _times(found.requests), _times(found.evaluations)
        print(styled(f"{found.goal} is asked for {asked} and evaluated {evaluated}.", bold=True))
        for reason in found.result:
            say(f"  {reason}")
        if found.repeats:
            print(styled("Why no cached result would do:", bold=True))
        for reason in found.repeats:
            say(f"  {reason}")


def _times(count: int) -> str:
    return {0: "never", 1: "once", 2: "twice"}.get(count, f"{count:,} times")
