import os
import re
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict
from itertools import zip_longest
from typing import TypeVar

import click

from newsolver.cli import FOUND_SOMETHING, examples, options
from newsolver.cli.progress import working
from newsolver.cli.reading import Reading
from newsolver.cli.runs import events_of, events_of_run, is_scenario, refuse_root
from newsolver.cli.terminal import say, say_json, say_table, styled
from newsolver.cli.tree_output import say_event
from newsolver.decisions.difference import Difference, first_difference, reads_the_same
from newsolver.engines import ENGINES
from newsolver.errors import UsageError
from newsolver.files import STANDARD_INPUT
from newsolver.scenarios.faults import setup_of_fault
from newsolver.scenarios.setup import Setup
from newsolver.search_graph import DEFAULT_RULES, RULE_SETS

T = TypeVar("T")
#: How one run is set up, and its depth.
Side = tuple[Setup, int | None]

_MOST_ROWS = 8


@click.command(
    epilog=examples(
        "diff fixtures/caches/second-entry-is-reused.goals",
        "diff fixtures/caches/bail-taints-entries.goals --without taint-on-bail",
        "diff fixtures/caches/two-heads-one-root.goals --depth 2 --depth 8",
    )
)
@options.file
@click.argument("other", metavar="[FILE]", required=False)
@options.goal
@options.rules_option("Once or twice.", multiple=True)
@click.option("--depth", "depths", type=int, multiple=True, metavar="N", help="Once or twice.")
@click.option("--engine", "engines", type=click.Choice(ENGINES), multiple=True, help="Likewise.")
@click.option("--without", metavar="GUARD", multiple=True, help="Switch a guard off in the second.")
@click.option(
    "--root",
    "roots",
    type=click.IntRange(1),
    multiple=True,
    metavar="N",
    help="For traces: compare only these roots. Once or twice.",
)
@options.experiments
@options.budget()
@options.as_json
@options.reading
def diff(
    file: str,
    other: str | None,
    goal: str | None,
    rules: list[str],
    depths: list[int],
    engines: list[str],
    without: tuple[str, ...],
    roots: list[int],
    experiments: tuple[str, ...],
    budget: int,
    as_json: bool,
    reading: Reading,
) -> None:
    """Find the first decision at which two runs part, and what came of it.

    Give two logs, traces or scenarios. Or give one trace or scenario, with two --rules, two
    --depth, or a guard off. With none of those, a scenario runs under 1.85 and 1.96, and a saved
    fault with and without what causes it. GOAL takes the place of the queries. The exit status is
    1 if they part.
    """
    if max(len(rules), len(depths), len(engines), len(roots)) > 2:
        raise UsageError("give --rules, --depth, --engine and --root at most twice")
    if file == other == STANDARD_INPUT:
        raise UsageError("standard input can be only one of the two files")
    if other and goal is None and is_scenario(file, reading) and _is_a_goal(other):
        other, goal = None, other
    engines = engines or ["next"]
    first = Setup(engines[0], _first(rules), budget=budget), _first(depths)
    second = (
        Setup(engines[-1], _first(rules[::-1]), without, experiments, budget),
        _first(depths[::-1]),
    )
    first[0].checked()
    second[0].checked()
    is_read_twice = (first != second or len(roots) > 1) and file != STANDARD_INPUT
    if not other and is_read_twice and not is_scenario(file, reading):
        other = file
    with ExitStack() as stack:
        if other:
            runs, names = [], []
            for name, side, root in (
                (file, first, _first(roots)),
                (other, second, _first(roots[::-1])),
            ):
                runs.append(stack.enter_context(events_of(name, reading, *side, goal, root=root)))
                names.append(f"{name}{f' root {root}' if root else ''} {_name(side)}".strip())
        elif is_scenario(file, reading):
            refuse_root(file, _first(roots))
            program = reading.queries(file, first[0], goal)
            if first == second and (saved := setup_of_fault(program, first[0])) != first[0]:
                first = saved._replace(without=(), experiments=()), first[1]
                second = saved, second[1]
            sides = _distinct(first, second, program.settings.rules or DEFAULT_RULES)
            runs = [stack.enter_context(events_of_run(program, *side)) for side in sides]
            names = list(map(_name, sides))
        else:
            raise UsageError("a saved log or a trace needs a second file to be compared with")
        with working("comparing"):
            difference = first_difference(*runs)
        if as_json:
            say_json({"runs": names, "differ": bool(difference)} | _as_json(difference))
            sys.exit(FOUND_SOMETHING if difference else 0)
        say(f"-  {names[0]}\n+  {names[1]}\n")
        if difference is None:
            say("The two runs take the same decisions.")
            return
        _say_parting(difference)
        _say_consequences(difference)
    sys.exit(FOUND_SOMETHING)


def _as_json(difference: Difference | None) -> dict[str, object]:
    if difference is None:
        return {}
    sequels = {"first": asdict(difference.first), "second": asdict(difference.second)}
    return {"stack": difference.stack, "context": difference.context} | sequels


def _is_a_goal(word: str) -> bool:
    looks_like_a_file = word == STANDARD_INPUT or re.search(r"[/\\]|\w\.\w+$", word)
    return not looks_like_a_file and not os.path.lexists(word)


def _first(values: Sequence[T]) -> T | None:
    return values[0] if values else None


def _distinct(first: Side, second: Side, usual_rules: str) -> list[Side]:
    """If nothing tells the runs apart, a lone --depth does, or else the rule set."""
    if first == second and first[1] is not None and not first[0].rules:
        first = first[0], None
    elif first == second and first[0].engine != "next":
        raise UsageError("give a second file, two engines or two depths")
    elif first == second:
        first, second = ((first[0]._replace(rules=name), first[1]) for name in list(RULE_SETS)[:2])
    return [
        (setup._replace(rules=setup.rules or usual_rules), depth)
        for setup, depth in (first, second)
    ]


def _name(side: Side) -> str:
    return str(side[0]) + ("" if side[1] is None else f" at depth {side[1]}")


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
    pairs = zip_longest(first.answers, second.answers, fillvalue=("", "not asked"))
    queries = [(f"?- {one[0] or other[0]}", one[1], other[1]) for one, other in pairs]
    rows += [*queries[:1], *(row for row in queries[1:] if row[1] != row[2])][:_MOST_ROWS]
    rows.append(("evaluations from here", f"{first.evaluations:,}", f"{second.evaluations:,}"))
    say()
    say_table([("What came of it", "-", "+"), *rows])
