from typing import Unpack

import click

from newsolver import jobs
from newsolver.cli import examples, options
from newsolver.cli.terminal import say, say_json, styled
from newsolver.decisions.explanation import Explanation
from newsolver.decisions.explanation.history import said
from newsolver.decisions.vocabulary import sentence
from newsolver.jobs.explaining import Why, WhyItFails, WhyItPasses, WhyThatResult


@click.command(
    epilog=examples(
        "why fixtures/questions/typed-queries.rs", "why fixtures/caches/taint-is-needless.goals C"
    )
)
@click.option(
    "--at", type=int, metavar="EVENT", help="The request at this event. Default: the last."
)
@options.root
@options.depth
@options.setup()
@options.as_json
@options.scenario
def why(at: int | None, root: int | None, as_json: bool, **run: Unpack[options.Run]) -> None:
    """Say why a Rust file fails; or why GOAL had its result, and why it was evaluated again.

    For a Rust file, this starts from the errors of `check`, under its rules. FILE may also be a
    log from `solve --log`, a trace of the real search graph, or a scenario to run. GOAL is a query
    or a goal of a tree; any other is asked of the scenario. Without one, it is the first query that
    does not hold, or else the last query.
    """

    def show(why: Why) -> None:
        if isinstance(why, WhyThatResult):
            _say_of_a_goal(why, as_json)
        else:
            _say_of_a_file(why.found.reading.path_of(why.found.program, run["file"]), why, as_json)

    jobs.why(**run, at=at, root=root, show=show)


def _say_of_a_file(file: str, why: WhyItFails | WhyItPasses, as_json: bool) -> None:
    # Scenarios of the other syntaxes do without the front end, and start-up time counts.
    from newsolver.cli.whole_files import explain_errors, say_why_it_passes

    if isinstance(why, WhyItFails):
        explain_errors(file, why.found, why.numbers, as_json)
    else:
        say_why_it_passes(file, why, as_json)


def _say_of_a_goal(why: WhyThatResult, as_json: bool) -> None:
    found, without, difference = why
    if as_json:
        lists = {key: [e._asdict() for e in getattr(found, key)] for key in ("result", "repeats")}
        say_json(found._asdict() | lists)
        return
    for number, reason in enumerate(found.result):
        print(styled(f"  {reason}") if number else styled(str(reason), bold=True))
    print(styled(_counts(found), bold=True))
    for reason in found.repeats:
        say(f"  {reason}")
    if difference and difference.first.answers != difference.second.answers:
        guards = " and ".join(without)
        print(styled(f"With {guards} on, an answer changes. The runs part here:", bold=True))
        for event in difference.second.decisions[:1]:
            say(f"  off: {said(event)}")
        for event in difference.first.decisions[:1]:
            say(f"  on:  {sentence(event)}")


def _counts(found: Explanation) -> str:
    if not found.requests:
        return f"{found.goal} is answered without being a goal of the search."
    runs = f", in {found.runs:,} runs" * (found.runs > found.evaluations)
    asked, evaluated = _times(found.requests), _times(found.evaluations)
    if not found.evaluations:
        return f"{found.goal} is asked for {asked}, and never evaluated."
    return f"{found.goal} is asked for {asked} and evaluated {evaluated}{runs}."


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count:,} times")
