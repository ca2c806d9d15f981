"""`diff` and `compare`."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, NamedTuple

from newsolver.decisions.difference import Difference, first_difference
from newsolver.engines.setup import USUAL, Setup
from newsolver.errors import UsageError
from newsolver.feedback import progress
from newsolver.files import STANDARD_INPUT
from newsolver.jobs.reading import PLAINLY, Reading
from newsolver.jobs.runs import events_of, events_of_run, is_a_trace, is_scenario, refuse_root
from newsolver.limits import DEFAULT_BUDGET
from newsolver.logic.programs import Program
from newsolver.scenarios.faults import setup_of_fault
from newsolver.search_graph import RULE_SETS

if TYPE_CHECKING:
    from newsolver.properties.all_engines import Comparison
    from newsolver.traces.profile.change import ProfileChange

#: How one run is set up, and its depth.
Side = tuple[Setup, int | None]


class Diffed(NamedTuple):
    #: What each of the two runs was.
    names: list[str]
    #: `None` if they take the same decisions.
    difference: Difference | None
    #: Of two whole traces whose work differs.
    profiles: "ProfileChange | None" = None


def diff(
    file: str,
    other: str | None = None,
    goal: str | None = None,
    *,
    setups: tuple[Setup, Setup] = (USUAL, USUAL),
    depths: Sequence[int | None] = (None, None),
    roots: Sequence[int | None] = (None, None),
    reading: Reading = PLAINLY,
    show: Callable[[Diffed], object] = lambda found: None,
) -> Diffed:
    """Where two runs part. `show` gets the answer too, even before a `LimitError`."""
    if file == other == STANDARD_INPUT:
        raise UsageError("standard input can be only one of the two files")
    if other and goal is None and is_scenario(file, reading) and _is_a_goal(other):
        other, goal = None, other
    first, second = ((each.checked(), depth) for each, depth in zip(setups, depths, strict=True))
    is_read_twice = (first != second or roots[0] != roots[1]) and file != STANDARD_INPUT
    if not other and is_read_twice and not is_scenario(file, reading):
        other = file
    with ExitStack() as stack:
        if other:
            runs, names = [], []
            for name, side, root in zip((file, other), (first, second), roots, strict=True):
                runs.append(stack.enter_context(events_of(name, reading, *side, goal, root=root)))
                names.append(f"{name}{f' root {root}' if root else ''} {_name(side)}".strip())
        elif is_scenario(file, reading):
            refuse_root(file, roots[0])
            program = reading.queries(file, first[0], goal)
            sides = _distinct(first, second, program)
            runs = [stack.enter_context(events_of_run(program, *side)) for side in sides]
            names = list(map(_name, sides))
        else:
            raise UsageError("a saved log or a trace needs a second file to be compared with")
        with progress("comparing"):
            found = Diffed(names, first_difference(*runs))
        if other and other != file and not any(roots) and found.difference:
            found = found._replace(profiles=_change_of_profile(file, other, reading))
        show(found)
    return found


def _change_of_profile(file: str, other: str, reading: Reading) -> "ProfileChange | None":
    if not all(not is_scenario(each, reading) and is_a_trace(each) for each in (file, other)):
        return None
    from newsolver.jobs.tracing import trace
    from newsolver.traces.profile.change import change_between

    before, after = (trace(each).profile for each in (file, other))
    change = before and after and change_between(before, after)
    return change if change and (change.by_line or change.by_trait or change.by_cause) else None


def _is_a_goal(word: str) -> bool:
    looks_like_a_file = word == STANDARD_INPUT or re.search(r"[/\\]|\w\.\w+$", word)
    return not looks_like_a_file and not os.path.lexists(word)


def _distinct(first: Side, second: Side, program: Program) -> list[Side]:
    """If nothing tells the runs apart, a saved fault's cause does, a lone depth, or the rules."""
    setup, depth = first
    if first == second and (saved := setup_of_fault(program, setup)) != setup:
        first, second = (saved._replace(without=(), experiments=()), depth), (saved, depth)
    if first == second and depth is not None and not first[0].rules:
        first = first[0], None
    elif first == second and first[0].engine != "next":
        raise UsageError("give a second file, two engines or two depths")
    elif first == second:
        first, second = ((first[0]._replace(rules=name), depth) for name in list(RULE_SETS)[:2])
    return [(setup.resolved(program), depth) for setup, depth in (first, second)]


def _name(side: Side) -> str:
    return str(side[0]) + ("" if side[1] is None else f" at depth {side[1]}")


def compare(
    file: str,
    goal: str | None = None,
    *,
    depth: int | None = None,
    budget: int = DEFAULT_BUDGET,
    reading: Reading = PLAINLY,
) -> Iterator["Comparison"]:
    """Answer each query with every rule set, both of chalk's engines and the oracle."""
    from newsolver.properties.all_engines import comparisons

    return comparisons(reading.queries(file, Setup(budget=budget), goal), depth, budget)
