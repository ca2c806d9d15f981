"""Running a scenario against its expectations."""

import difflib
import os
from collections.abc import Iterator
from typing import NamedTuple

from newsolver.decisions.tree import TreeBuilder
from newsolver.decisions.tree_text import layout
from newsolver.engines.setup import Setup
from newsolver.errors import UnsupportedError
from newsolver.logic.programs import Program, Query
from newsolver.scenarios.expectations import Expectation, read_expectations
from newsolver.solver import Answer
from newsolver.syntax import read_source, syntax_of
from newsolver.syntax.rust.configuration import Build
from newsolver.syntax.source import Source


class Check(NamedTuple):
    """An expectation, and what really happened."""

    query: Query
    expectation: Expectation
    answer: Answer
    tree: list[str] | None

    @property
    def passed(self) -> bool:
        tree_agrees = self.expectation.tree in (None, self.tree)
        return tree_agrees and self.expectation.holds_for(self.answer)

    def complaint(self) -> Iterator[str]:
        """What is wrong, as lines; those of a tree's diff start with `-`, `+` or a space."""
        expectation, answer = self.expectation, self.answer
        under = expectation.setup or answer.rules or answer.engine
        if expectation.is_a_slip(answer):
            yield f"{self.query.text} ({under}): `{expectation.claim}` names no possible result"
        elif not expectation.holds_for(answer):
            got = expectation.claim_for(answer)
            yield f"{self.query.text} ({under}): expected {expectation.claim}, got {got}"
        if expectation.tree not in (None, self.tree):
            yield f"{self.query.text} ({under}): the tree differs"
            expected, actual = expectation.tree or [], self.tree or []
            yield from difflib.unified_diff(expected, actual, "expected", "actual", lineterm="")


class Scenario(NamedTuple):
    source: Source
    program: Program
    expectations: list[Expectation]

    @classmethod
    def read(cls, path: str | os.PathLike[str], syntax: str | None = None) -> "Scenario":
        return cls.of(Source.read(path), syntax or syntax_of(path))

    @classmethod
    def of(cls, source: Source, syntax: str, build: Build | None = None) -> "Scenario":
        program = read_source(source, syntax, build)
        return cls(source, program, read_expectations(source, program))

    def check(
        self, setup: Setup | None = None, fill_in: bool = False, all_trees: bool = False
    ) -> list[Check]:
        """Check each expectation. `fill_in` also answers the queries that have none."""
        stated = {e.query_index for e in self.expectations if e.claim is not None or e.tree}
        by_setup: dict[Setup, list[Expectation]] = {}
        for expectation in self.expectations:
            is_stated = expectation.claim is not None or expectation.tree
            if is_stated or (fill_in and expectation.query_index not in stated):
                line = expectation.claim_span[0] + 1 if expectation.claim_span else 1
                amended = (setup or Setup()).amended(expectation.setup, self.source.place(line))
                by_setup.setdefault(amended, []).append(expectation)
        checks = [
            check
            for amended, expectations in by_setup.items()
            for check in self._run(amended, expectations, all_trees)
        ]
        return sorted(checks, key=lambda check: check.expectation.query_index)

    def _run(
        self, setup: Setup, expectations: list[Expectation], all_trees: bool
    ) -> Iterator[Check]:
        """All queries run, expected or not, as each leaves its mark on the caches."""
        builder = TreeBuilder()
        logged = all_trees or any(expectation.tree for expectation in expectations)
        solver = setup.solver(self.program, [builder] if logged else [])
        by_query: dict[int, list[Expectation]] = {}
        for expectation in expectations:
            by_query.setdefault(expectation.query_index, []).append(expectation)
        for index, query in enumerate(self.program.queries[: max(by_query) + 1]):
            if query.edited:
                solver.update(query.edited)
            try:
                answer = solver.solve(query)
            except UnsupportedError:
                if index in by_query:
                    raise
            for expectation in by_query.get(index, ()):
                tree = None
                if expectation.tree or (all_trees and expectation is by_query[index][0]):
                    tree = list(map(str, layout(builder.tree, line_numbers=False).lines))
                yield Check(query, expectation, answer, tree)
