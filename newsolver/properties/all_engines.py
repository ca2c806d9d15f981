"""The same queries on every engine, and what the oracle says of them."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from newsolver.engines.setup import Setup
from newsolver.errors import Error, LimitError, UnsupportedError
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program, Query
from newsolver.properties import known_to, wrong_verdict
from newsolver.search_graph import RULE_SETS, rule_set

#: The oracle's fixpoints are plain iterations, cubic at worst.
_MOST_CLAUSES_FOR_ORACLE = 1_000
_ORACLE_WORDS = {"yes": "surely holds", "no": "cannot hold", "maybe": "not decided"}


class Opinion(NamedTuple):
    who: str
    #: `None` where the engine lacks a construct, or hit a limit; `answer` then says so.
    verdict: str | None
    answer: str
    evaluations: int | None = None
    requests: int | None = None
    #: How it disagrees, if it does.
    mark: str | None = None


class Comparison(NamedTuple):
    goal: str
    opinions: list[Opinion]

    @property
    def disagrees(self) -> bool:
        return any(opinion.mark for opinion in self.opinions)


def comparisons(program: Program, depth: int | None, budget: int) -> Iterator[Comparison]:
    setups = [Setup(rules=name, budget=budget) for name in RULE_SETS]
    setups += [Setup(engine, budget=budget) for engine in ("recursive", "slg")]
    runs = [_opinions(program, setup, depth) for setup in setups]
    for query, version in program.queries_in_force():
        given = [next(run) for run in runs]
        if all(isinstance(each, Error) for each in given):
            raise next(each for each in given if isinstance(each, Error))
        opinions = [
            Opinion(str(setup), None, each.message.partition(". ")[0])
            if isinstance(each, Error)
            else each
            for setup, each in zip(setups, given, strict=True)
        ]
        yield Comparison(query.text, _judged(query, version, setups, opinions))


def _opinions(program: Program, setup: Setup, depth: int | None) -> Iterator[Opinion | Error]:
    solver = None
    for query, version in program.queries_in_force():
        try:
            solver = solver or setup.solver(version)
            if solver.program is not version:
                solver.update(version)
            answer = solver.solve(query, depth)
            yield Opinion(
                str(setup), answer.verdict, answer.text, answer.evaluations, answer.requests
            )
        except (UnsupportedError, LimitError) as error:
            yield error


def _judged(
    query: Query, program: Program, setups: list[Setup], opinions: list[Opinion]
) -> list[Opinion]:
    """`opinions` with their marks, then those of the oracle."""
    usual = Counter(each.verdict for each in opinions if each.verdict).most_common(1)[0][0]
    marks = ["differs" if each.verdict not in (usual, None) else None for each in opinions]
    oracles = []
    if isinstance(program, GroundProgram) and len(program.clauses) <= _MOST_CLAUSES_FOR_ORACLE:
        for index, (setup, opinion) in enumerate(zip(setups, opinions, strict=True)):
            known = known_to(setup, program) if opinion.verdict else None
            if known and wrong_verdict(query.text, str(opinion.verdict), known):
                marks[index] = "wrong, by the oracle"
            has_own_truth = not setup.rules or rule_set(setup.rules).release == setup.rules
            if known and setup.engine != "slg" and has_own_truth:
                who, verdict = f"oracle, {setup.rules or 'chalk'}", known.verdict(query.text)
                oracles.append(Opinion(who, verdict, _ORACLE_WORDS[verdict]))
    return [each._replace(mark=mark) for each, mark in zip(opinions, marks, strict=True)] + oracles
