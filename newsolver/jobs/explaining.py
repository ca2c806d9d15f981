"""`why`: of the errors of a Rust file, of a Rust file that has none, or of one goal."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from newsolver.decisions.difference import Difference, first_difference
from newsolver.decisions.explanation import Explanation, NeverAsked, explain
from newsolver.decisions.explanation.history import History
from newsolver.decisions.selection import goal_key
from newsolver.engines.setup import USUAL, Setup
from newsolver.errors import LimitError
from newsolver.feedback import warning
from newsolver.jobs.reading import PLAINLY, NothingToAsk, Reading, is_a_scenario
from newsolver.jobs.runs import events_of_run, fed, is_scenario, refuse_root, scenario_in
from newsolver.logic.programs import Program
from newsolver.recording import Event, feed
from newsolver.scenarios.faults import setup_of_fault

if TYPE_CHECKING:
    from newsolver.jobs.checking import Checked


class WhyItFails(NamedTuple):
    found: "Checked"
    #: Of the errors that were asked about, from 1.
    numbers: list[int]


class WhyItPasses(NamedTuple):
    found: "Checked"
    #: For each goal that a cycle comes back to, how often one does.
    heads: Counter[str]
    #: The evaluations of each root goal.
    costs: Counter[str]


class WhyThatResult(NamedTuple):
    explanation: Explanation
    #: The guards that are off, and where the run parts from one that has them on.
    without: tuple[str, ...] = ()
    difference: Difference | None = None


Why = WhyItFails | WhyItPasses | WhyThatResult


def why(
    file: str,
    goal: str | None = None,
    *,
    at: int | None = None,
    root: int | None = None,
    depth: int | None = None,
    setup: Setup = USUAL,
    reading: Reading = PLAINLY,
    show: Callable[[Why], object] = lambda found: None,
) -> Why:
    """`show` gets the answer too, even of a run that then ends in a `LimitError`."""
    whole = reading
    if reading.syntax_of(file) == "rust" and depth is None and root is None:
        # Scenarios of the other syntaxes do without the front end, and start-up time counts.
        from newsolver.jobs.checking import checked

        if found := checked(file, reading, setup):
            if about_the_file := at is None and _about_the_file(found, goal, reading):
                show(about_the_file)
                return about_the_file
            if reading.obligations or not is_a_scenario(found.program):
                file, reading, setup = found.reading.path_of(found.program, file), *found[2:]
                whole = reading._replace(obligations=True)

    def about(program: Program | None) -> WhyThatResult:
        history = History()
        if not program or not (faulty := setup_of_fault(program, setup)).without:
            with fed(history, file, program, setup, depth, root):
                show(told := WhyThatResult(explain(history, goal, at)))
            return told
        refuse_root(file, root)
        with events_of_run(program, faulty, depth) as events:
            difference, guarded = None, faulty._replace(without=())
            with suppress(LimitError), events_of_run(program, guarded, depth) as with_guards:
                difference = first_difference(with_guards, _shown_to(history, events))
            feed(history, events)
            show(told := WhyThatResult(explain(history, goal, at), faulty.without, difference))
        return told

    try:
        return about(scenario_in(file, whole, setup, depth))
    except (NeverAsked, NothingToAsk):
        if goal is None or at is not None or not is_scenario(file, reading):
            raise
        return about(reading.queries(file, setup, goal))


def _about_the_file(found: "Checked", goal: str | None, reading: Reading) -> Why | None:
    numbers = [
        number
        for number, each in enumerate(found.report.errors, 1)
        if reading.at_error in (None, number) and reading.line in (None, each.line, each.asked_on)
        if goal is None or goal_key(goal) == goal_key(each.goal or "")
    ]
    if numbers:
        return WhyItFails(found, numbers)
    is_whole = reading.obligations or not is_a_scenario(found.program)
    is_narrowed = goal is not None or reading.line or reading.at_error
    return why_it_passes(found) if is_whole and not is_narrowed else None


def why_it_passes(found: "Checked") -> WhyItPasses:
    heads, costs, asked = Counter[str](), Counter[str](), [""]

    def note(event: Event) -> None:
        if event["event"] == "query.start":
            asked[0] = event["goal"]
        elif event["event"] == "cycle":
            heads[event["goal"]] += 1
        elif event["event"] in ("goal.enter", "fixpoint.rerun") and not event.get("routine"):
            costs[asked[0]] += 1

    try:
        program = found.reading.obligations_in(found.program, found.setup)
        list(found.setup.solver(program, [note]).run())
    except LimitError as error:
        warning(str(error))
    return WhyItPasses(found, heads, costs)


def _shown_to(history: History, events: Iterator[Event]) -> Iterator[Event]:
    for event in events:
        history(event)
        yield event
