"""`solve`."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from itertools import islice, pairwise
from typing import NamedTuple

from newsolver.engines.setup import USUAL, Setup
from newsolver.errors import Error
from newsolver.feedback import progress
from newsolver.files import protecting_inputs
from newsolver.jobs.log_files import log_sinks
from newsolver.jobs.reading import PLAINLY, Reading
from newsolver.logic.programs import Program, Query
from newsolver.recording import Sink
from newsolver.scenarios.faults import setup_of_fault
from newsolver.search_graph.rule_sets import newer_than
from newsolver.solver import Answer


class Solved(NamedTuple):
    program: Program
    query: Query
    answer: Answer
    setup: Setup
    #: Where nobody chose the rules: the answers of the newer ones at which the verdict changes.
    newer: tuple[Answer, ...] = ()
    #: With `answers`, those that the SLG engine found.
    listed: tuple[Answer, ...] = ()


def solve(
    file: str,
    goal: str | None = None,
    *,
    depth: int | None = None,
    setup: Setup = USUAL,
    reading: Reading = PLAINLY,
    log: str | None = None,
    log_style: str = "json",
    sinks: Iterable[Sink] = (),
    answers: int | None = None,
    tries_newer_rules: bool = True,
) -> Iterator[Solved]:
    """Answer the queries in `file`, or `goal`, one at a time."""
    with ExitStack() as stack:
        with protecting_inputs():
            program = reading.queries(file, setup, goal)
            setup = setup_of_fault(program, setup)
            setup.variants()  # Their files are inputs too.
            sinks = [*stack.enter_context(log_sinks(log, log_style)), *sinks]
        if answers:
            yield from _listed(program, setup, sinks, answers)
            return
        is_left_open = setup.engine == "next" and not (setup.rules or program.settings.rules)
        found, newer = setup.solver(program, sinks).run(depth), NewerRules(program, setup, depth)
        for query in program.queries:
            with progress(f"solving {query.text}"):
                answer = next(found)
                changes = newer.changes(answer) if is_left_open and tries_newer_rules else ()
            yield Solved(program, query, answer, setup._replace(rules=answer.rules), changes)


class NewerRules:
    """Answers a program's queries under the newer rule sets too, for as long as they have any."""

    def __init__(self, program: Program, setup: Setup, depth: int | None = None) -> None:
        def run(rules: str) -> Iterator[Answer]:
            with suppress(Error):
                yield from setup._replace(rules=rules).solver(program).run(depth)

        self._runs = list(map(run, newer_than(setup.resolved(program).rule_set)))

    def changes(self, answer: Answer) -> tuple[Answer, ...]:
        """For the next query: each answer whose verdict is not that of the rules before it."""
        answers = [answer, *(each for run in self._runs for each in islice(run, 1))]
        return tuple(new for old, new in pairwise(answers) if new.verdict != old.verdict)


def other_verdict(answer: Answer) -> str:
    return f"Under --rules {answer.rules} the verdict is {answer.verdict}."


def _listed(program: Program, setup: Setup, sinks: list[Sink], most: int) -> Iterator[Solved]:
    solver = setup.solver(program, sinks)
    for query in program.queries:
        if query.edited:
            solver.update(query.edited)
        found = tuple(islice(solver.answers(query), most))
        # The aggregate comes from a solver of its own: enumerating has filled the tables.
        yield Solved(program, query, setup.solver(solver.program).solve(query), setup, (), found)
