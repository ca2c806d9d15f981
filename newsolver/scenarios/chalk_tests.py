"""Running tests in chalk's own form on its two engines."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from newsolver.engines.setup import Setup
from newsolver.errors import LimitError, UnsupportedError
from newsolver.logic.programs import Query
from newsolver.solver import Solver
from newsolver.syntax.chalk.reader import read_program, read_query
from newsolver.syntax.chalk.tests import Choice, Test, Yield, only
from newsolver.syntax.source import Source


class ChalkCheck(NamedTuple):
    expectation: Yield
    goal: str
    got: tuple[str, ...] = ()
    #: What kept it from being run.
    unmodelled: str | None = None

    @property
    def verdict(self) -> str:
        if self.unmodelled:
            return "not modelled"
        expected, is_prefix = self.expectation.expected, self.expectation.is_prefix
        if self.expectation.should_panic and any("would abort" in each for each in self.got):
            return "agreed"
        pairs = zip(expected, self.got, strict=False)
        agrees = len(expected) == len(self.got) and all(_fits(*pair, is_prefix) for pair in pairs)
        return "agreed" if agrees else "wrong"

    def complaint(self) -> Iterator[str]:
        yield f"{self.goal} ({self.expectation.choice.engine})"
        yield from (f"-{' '.join(each.split())}" for each in self.expectation.expected)
        yield from (f"+{each}" for each in self.got)

    @property
    def is_usual(self) -> bool:
        """Whether it expects a single solution, under the solver's default limits."""
        choice = self.expectation.choice
        return self.expectation.amount == "one" and choice == Choice(choice.engine)


def run_chalk_test(source: Source, test: Test, budget: int) -> Iterator[ChalkCheck]:
    """As in chalk, a solver keeps its caches until the choice of solver changes."""
    solver, choice, program = None, None, None
    for each in test.yields:
        goal = " ".join(source.text[each.start : each.end].split())
        try:
            program = program or read_program(only(source, test.start, test.end))
            query = read_query(only(source, each.start, each.end), program)
            if not solver or each.choice != choice:
                choice, limited = each.choice, replace(program, size_limit=each.choice.size_limit)
                solver = Setup(choice.engine, budget=budget).solver(limited)
            yield ChalkCheck(each, goal, _answers(solver, query, each))
        except (UnsupportedError, LimitError) as error:
            construct = error.message.removeprefix("newsolver does not model ").partition(". ")[0]
            yield ChalkCheck(each, goal, unmodelled=construct)


def _answers(solver: Solver, query: Query, expectation: Yield) -> tuple[str, ...]:
    if expectation.amount == "one":
        return (solver.solve(query, expectation.choice.depth).text,)
    most = len(expectation.expected) + (expectation.amount == "all")
    return tuple(each.text for each in islice(solver.answers(query), most))


def _fits(expected: str, got: str, is_prefix: bool) -> bool:
    """Spacing does not count. Older releases of chalk also printed the lists that are empty."""
    expected, got = ("".join(each.split()) for each in (expected, got))
    if not is_prefix:
        return expected == got
    for empty in (",lifetimeconstraints[]", "substitution[],", "substitution[]"):
        expected = expected.replace(empty, "")
    return got.startswith(expected.removesuffix(";"))
