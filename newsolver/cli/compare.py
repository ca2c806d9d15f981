import sys

import click

from newsolver import jobs
from newsolver.cli import FOUND_SOMETHING, examples, options
from newsolver.cli.terminal import say, say_caveat, say_json, say_table, styled
from newsolver.jobs.reading import Reading
from newsolver.properties.all_engines import Comparison, Opinion
from newsolver.search_graph import RULE_SETS


@click.command(
    epilog=examples(
        "compare fixtures/caches/two-heads-one-root.goals  # status 1",
        "compare fixtures/chalk/recursive-solver-is-incomplete.chalk  # status 1",
    )
)
@options.depth
@options.budget()
@options.as_json
@options.scenario
def compare(
    file: str, goal: str | None, depth: int | None, budget: int, as_json: bool, reading: Reading
) -> None:
    """Answer with each rule set, both of chalk's engines and the oracle, side by side.

    The exit status is 1 if the engines' verdicts differ, or the oracle contradicts one.
    """
    disagreed = False
    found = jobs.compare(file, goal, depth=depth, budget=budget, reading=reading)
    for number, each in enumerate(found):
        disagreed |= each.disagrees
        if as_json:
            opinions = [opinion._asdict() for opinion in each.opinions]
            say_json({"goal": each.goal, "disagree": each.disagrees, "opinions": opinions})
        else:
            _say_comparison(each, first=not number)
    if not as_json:
        for rules in RULE_SETS:
            say_caveat(rules)
        reading.say_what_is_hidden_in(file, goal)
    sys.exit(FOUND_SOMETHING if disagreed else 0)


def _say_comparison(comparison: Comparison, first: bool) -> None:
    if not first:
        say()
    print(styled(f"?- {comparison.goal}", bold=True))
    rows = map(_row, comparison.opinions)
    say_table([("", "engine", "verdict", "evaluations", "requests", "answer"), *rows])


def _row(opinion: Opinion) -> list[str]:
    counts = (opinion.evaluations, 11), (opinion.requests, 8)
    work = ("" if count is None else f"{count:>{width},}" for count, width in counts)
    sign, remark = ("!", f"  <- {opinion.mark}") if opinion.mark else ("", "")
    return [sign, opinion.who, opinion.verdict or "-", *work, opinion.answer + remark]
