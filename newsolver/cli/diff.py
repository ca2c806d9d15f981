import sys
from collections.abc import Sequence
from dataclasses import asdict
from typing import TypeVar, Unpack

import click

from newsolver import jobs
from newsolver.cli import FOUND_SOMETHING, examples, options
from newsolver.cli.terminal import say, say_json, say_table, styled
from newsolver.cli.tree_output import say_event
from newsolver.decisions.difference import Difference, paired_answers, reads_the_same
from newsolver.engines import ENGINES
from newsolver.engines.setup import Setup
from newsolver.errors import UsageError
from newsolver.jobs.comparing import Diffed

T = TypeVar("T")

_MOST_ROWS = 8


@click.command(
    epilog=examples(
        "diff fixtures/caches/second-entry-is-reused.goals  # status 1",
        "diff fixtures/caches/bail-taints-entries.goals --without taint-on-bail  # status 1",
        "diff fixtures/caches/two-heads-one-root.goals --depth 2 --depth 8  # status 1",
    )
)
@options.file
@click.argument("other", metavar="[FILE]", required=False)
@options.goal
@options.rules_option("Once or twice.", multiple=True)
@click.option("--depth", "depths", type=int, multiple=True, metavar="N", help="Once or twice.")
@click.option("--engine", "engines", type=click.Choice(ENGINES), multiple=True, help="Likewise.")
@click.option("--without", metavar="GUARD", multiple=True, help="Switch a guard off in the second.")
@options.number(
    "--root", "roots", multiple=True, help="For traces: compare only these roots. Once or twice."
)
@options.experiments
@options.budget()
@options.as_json
@options.reading
def diff(
    other: str | None,
    rules: list[str],
    depths: list[int],
    engines: list[str],
    without: tuple[str, ...],
    roots: list[int],
    experiments: tuple[str, ...],
    budget: int,
    as_json: bool,
    **scenario: Unpack[options.Scenario],
) -> None:
    """Find the first decision at which two runs part, and what came of it.

    Give two logs, traces or scenarios. Or give one trace or scenario, with two --rules, two
    --depth, or a guard off. With none of those, a scenario runs under 1.85 and 1.96, and a saved
    fault with and without what causes it. GOAL takes the place of the queries. The exit status is
    1 if they part.
    """
    if max(len(rules), len(depths), len(engines), len(roots)) > 2:
        raise UsageError("give --rules, --depth, --engine and --root at most twice")
    (engine, other_engine), (first, second) = _both(engines), _both(rules)
    setups = (
        Setup(engine or "next", first, budget=budget),
        Setup(other_engine or "next", second, without, experiments, budget),
    )
    found = jobs.diff(
        **scenario,
        other=other,
        setups=setups,
        depths=_both(depths),
        roots=_both(roots),
        show=_say_as_json if as_json else _say_difference,
    )
    sys.exit(FOUND_SOMETHING if found.difference else 0)


def _both(values: Sequence[T]) -> tuple[T | None, T | None]:
    return (values[0], values[-1]) if values else (None, None)


def _say_difference(found: Diffed) -> None:
    say(f"-  {found.names[0]}\n+  {found.names[1]}" + "\n" * (not found.profiles))
    if found.profiles:
        from newsolver.cli.trace_output import say_sections
        from newsolver.traces.profile.screen import change_sections

        say_sections(change_sections(found.profiles))
        say("\nTo see where the decisions of two roots part, give --root." * bool(found.difference))
    elif found.difference:
        _say_parting(found.difference)
        _say_consequences(found.difference)
    else:
        say("The two runs take the same decisions.")


def _say_as_json(found: Diffed) -> None:
    facts: dict[str, object] = {"runs": found.names, "differ": bool(found.difference)}
    if difference := found.difference:
        facts |= {"stack": difference.stack, "context": difference.context}
        facts |= {"first": asdict(difference.first), "second": asdict(difference.second)}
    say_json(facts | (found.profiles.as_json() if found.profiles else {}))


def _say_parting(difference: Difference) -> None:
    stack = difference.stack
    shown = ["..."] * (len(stack) > _MOST_ROWS) + stack[-_MOST_ROWS:]
    print(styled(f"They part under {' > '.join(shown)}:" if stack else "They part:", bold=True))
    marks = styled("-", fg="red", bold=True), styled("+", fg="green", bold=True)
    for one, other in difference.before:
        if reads_the_same(one, other):
            say_event(one, " ", is_numbered=one["seq"] == other["seq"])
        else:
            # The same decision, on other facts.
            say_event(one, "<")
            say_event(other, ">")
    for mark, sequel in zip(marks, (difference.first, difference.second), strict=True):
        for event in sequel.decisions:
            say_event(event, mark)
        if not sequel.decisions:
            print(f"{mark}       (the log ends)")


def _say_consequences(difference: Difference) -> None:
    stack, first, second = difference.stack, difference.first, difference.second
    rows = [
        (goal, first.results.get(index, "unfinished"), second.results.get(index, "unfinished"))
        for index, goal in reversed(list(enumerate(stack)))
    ][:_MOST_ROWS]
    queries = [(f"?- {goal}", one, other) for goal, one, other in paired_answers(difference)]
    rows += [*queries[:1], *(row for row in queries[1:] if row[1] != row[2])][:_MOST_ROWS]
    rows.append(("evaluations from here", f"{first.evaluations:,}", f"{second.evaluations:,}"))
    say()
    say_table([("What came of it", "-", "+"), *rows])
