from contextlib import suppress

import click

from newsolver.cli import examples, options
from newsolver.cli.reading import NothingToAsk, Reading
from newsolver.cli.runs import events_of_run, fed, is_scenario, scenario_in
from newsolver.cli.terminal import say, styled
from newsolver.decisions.difference import first_difference
from newsolver.decisions.explanation import NeverAsked, explain
from newsolver.decisions.explanation.history import History, said
from newsolver.decisions.vocabulary import sentence
from newsolver.errors import LimitError
from newsolver.logic.programs import Program
from newsolver.scenarios.faults import setup_of_fault
from newsolver.scenarios.setup import Setup


@click.command(epilog=examples("why fixtures/caches/taint-is-needless.goals C"))
@options.file
@click.argument("goal", required=False)
@click.option(
    "--at", type=int, metavar="EVENT", help="The request at this event. Default: the last."
)
@options.root
@options.depth
@options.setup()
@options.reading
def why(
    file: str,
    goal: str | None,
    at: int | None,
    root: int | None,
    depth: int | None,
    setup: Setup,
    reading: Reading,
) -> None:
    """Say why GOAL had its result, and why it was evaluated again.

    FILE is a log from `solve --log`, a trace of the real search graph, or a scenario to run. GOAL
    is a query or a goal of a tree; any other is asked of the scenario. Without one, it is the first
    query that does not hold, or else the last query.
    """
    try:
        _explain(file, scenario_in(file, reading, setup, depth), goal, at, setup, depth, root)
    except (NeverAsked, NothingToAsk):
        if goal is None or at is not None or not is_scenario(file, reading):
            raise
        _explain(file, reading.queries(file, setup, goal), goal, at, setup, depth)


def _explain(
    file: str,
    program: Program | None,
    goal: str | None,
    at: int | None,
    setup: Setup,
    depth: int | None,
    root: int | None = None,
) -> None:
    history = History()
    with fed(history, file, program, setup, depth, root):
        found = explain(history, goal, at)
        for number, reason in enumerate(found.result):
            print(styled(f"  {reason}") if number else styled(str(reason), bold=True))
        asked, evaluated = _times(found.requests), _times(found.evaluations)
        print(styled(f"{found.goal} is asked for {asked} and evaluated {evaluated}.", bold=True))
        for reason in found.repeats:
            say(f"  {reason}")
    if program and (faulty := setup_of_fault(program, setup)).without:
        _say_what_the_guards_do(program, faulty, depth)


def _say_what_the_guards_do(program: Program, setup: Setup, depth: int | None) -> None:
    with (
        suppress(LimitError),
        events_of_run(program, setup._replace(without=()), depth) as guarded,
        events_of_run(program, setup, depth) as unguarded,
    ):
        difference = first_difference(guarded, unguarded)
        if difference and difference.first.answers != difference.second.answers:
            guards = " and ".join(setup.without)
            print(styled(f"With {guards} on, an answer changes. The runs part here:", bold=True))
            for event in difference.second.decisions[:1]:
                say(f"  off: {said(event)}")
            for event in difference.first.decisions[:1]:
                say(f"  on:  {sentence(event)}")


def _times(count: int) -> str:
    return {0: "never", 1: "once", 2: "twice"}.get(count, f"{count:,} times")
