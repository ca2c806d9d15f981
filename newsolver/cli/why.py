from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import click

from newsolver.cli import examples, options
from newsolver.cli.reading import NothingToAsk, Reading
from newsolver.cli.runs import events_of_run, fed, is_scenario, refuse_root, scenario_in
from newsolver.cli.terminal import say, say_json, styled
from newsolver.decisions.difference import Difference, first_difference
from newsolver.decisions.explanation import Explanation, NeverAsked, explain
from newsolver.decisions.explanation.history import History, said
from newsolver.decisions.selection import goal_key
from newsolver.decisions.vocabulary import sentence
from newsolver.errors import LimitError
from newsolver.logic.programs import Program
from newsolver.recording import Event, feed
from newsolver.scenarios.faults import setup_of_fault
from newsolver.scenarios.setup import Setup

if TYPE_CHECKING:
    from newsolver.checking import Diagnostic


@click.command(
    epilog=examples(
        "why fixtures/questions/typed-queries.rs", "why fixtures/caches/taint-is-needless.goals C"
    )
)
@options.file
@click.argument("goal", required=False)
@click.option(
    "--at", type=int, metavar="EVENT", help="The request at this event. Default: the last."
)
@options.root
@options.depth
@options.setup()
@options.as_json
@options.reading
def why(
    file: str,
    goal: str | None,
    at: int | None,
    root: int | None,
    depth: int | None,
    setup: Setup,
    as_json: bool,
    reading: Reading,
) -> None:
    """Say why a Rust file fails; or why GOAL had its result, and why it was evaluated again.

    For a Rust file, this starts from the errors of `check`, under its rules. FILE may also be a
    log from `solve --log`, a trace of the real search graph, or a scenario to run. GOAL is a query
    or a goal of a tree; any other is asked of the scenario. Without one, it is the first query that
    does not hold, or else the last query.
    """
    whole = reading
    if reading.syntax_of(file) == "rust" and depth is None and root is None:
        # Scenarios of the other syntaxes do without the front end, and start-up time counts.
        from newsolver.cli import whole_files

        if found := whole_files.checked(file, reading, setup):
            if at is None and (numbers := _errors_meant(found.report.errors, goal, reading)):
                whole_files.explain_errors(file, found, numbers, as_json)
                return
            if reading.obligations or not whole_files.is_a_scenario(found.program):
                if goal is None and at is None and reading.line is reading.at_error is None:
                    whole_files.explain_a_pass(file, found, as_json)
                    return
                reading, setup = found.reading, found.setup
                whole = reading._replace(obligations=True)
    run = _Run(file, setup, depth, root, as_json)
    try:
        run.explain(scenario_in(file, whole, setup, depth), goal, at)
    except (NeverAsked, NothingToAsk):
        if goal is None or at is not None or not is_scenario(file, reading):
            raise
        run.explain(reading.queries(file, setup, goal), goal, at)


def _errors_meant(errors: "Sequence[Diagnostic]", goal: str | None, reading: Reading) -> list[int]:
    return [
        number
        for number, each in enumerate(errors, 1)
        if reading.at_error in (None, number) and reading.line in (None, each.line, each.asked_on)
        if goal is None or goal_key(goal) == goal_key(each.goal or "")
    ]


class _Run(NamedTuple):
    file: str
    setup: Setup
    depth: int | None
    root: int | None
    as_json: bool

    def explain(self, program: Program | None, goal: str | None, at: int | None) -> None:
        file, setup, depth, root, as_json = self
        history = History()
        if program and not as_json and (faulty := setup_of_fault(program, setup)).without:
            refuse_root(file, root)
            with events_of_run(program, faulty, depth) as events:
                difference = _beside_all_guards(_shown_to(history, events), program, faulty, depth)
                feed(history, events)
                _say_explanation(explain(history, goal, at))
            if difference:
                _say_what_the_guards_do(difference, faulty)
            return
        with fed(history, file, program, setup, depth, root):
            (_explanation_as_json if as_json else _say_explanation)(explain(history, goal, at))


def _explanation_as_json(found: Explanation) -> None:
    lists = {name: [e._asdict() for e in getattr(found, name)] for name in ("result", "repeats")}
    say_json(found._asdict() | lists)


def _say_explanation(found: Explanation) -> None:
    for number, reason in enumerate(found.result):
        print(styled(f"  {reason}") if number else styled(str(reason), bold=True))
    print(styled(_counts(found), bold=True))
    for reason in found.repeats:
        say(f"  {reason}")


def _counts(found: Explanation) -> str:
    if not found.requests:
        return f"{found.goal} is answered without being a goal of the search."
    runs = f", in {found.runs:,} runs" * (found.runs > found.evaluations)
    asked, evaluated = _times(found.requests), _times(found.evaluations)
    if not found.evaluations:
        return f"{found.goal} is asked for {asked}, and never evaluated."
    return f"{found.goal} is asked for {asked} and evaluated {evaluated}{runs}."


def _shown_to(history: History, events: Iterator[Event]) -> Iterator[Event]:
    for event in events:
        history(event)
        yield event


def _beside_all_guards(
    unguarded: Iterator[Event], program: Program, setup: Setup, depth: int | None
) -> Difference | None:
    with suppress(LimitError), events_of_run(program, setup._replace(without=()), depth) as guarded:
        return first_difference(guarded, unguarded)
    return None


def _say_what_the_guards_do(difference: Difference, setup: Setup) -> None:
    if difference.first.answers != difference.second.answers:
        guards = " and ".join(setup.without)
        print(styled(f"With {guards} on, an answer changes. The runs part here:", bold=True))
        for event in difference.second.decisions[:1]:
            say(f"  off: {said(event)}")
        for event in difference.first.decisions[:1]:
            say(f"  on:  {sentence(event)}")


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count:,} times")
