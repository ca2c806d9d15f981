"""Shrinking a `.goals` program, one change at a time, for as long as it stays interesting."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, combinations
from typing import Any

from newsolver.errors import Error
from newsolver.logic.cases import Case
from newsolver.logic.ground import Clause, GroundProgram, Literal, goal_name, is_coinductive
from newsolver.logic.programs import Program, Query, Settings
from newsolver.logic.results import AMBIGUITY, NO
from newsolver.shrinking.deleting import Interesting, delete_runs

#: Merging goals tries every pair, so it waits until few are left.
_MOST_GOALS_TO_MERGE = 16


def reduce_ground(program: GroundProgram, interesting: Interesting) -> GroundProgram:
    """A local minimum: no single clause, literal, query or setting can go."""

    def keep(candidate: GroundProgram) -> bool:
        nonlocal program
        with suppress(Error):
            if candidate != program and interesting(candidate):
                program = candidate
                return True
        return False

    def with_clauses(kept: Sequence[Clause]) -> GroundProgram:
        identities = set(map(id, kept))
        return _map_clauses(program, lambda clause: clause if id(clause) in identities else None)

    while True:
        before = program
        asked = program.queries_in_force()
        delete_runs(asked, lambda kept: bool(kept) and keep(_asking(program, kept)))
        clauses = {id(c): c for version in program.versions() for c in version.clauses}
        delete_runs(list(clauses.values()), lambda kept: keep(with_clauses(kept)))
        delete_runs(list(program.cases), lambda kept: keep(_with(program, cases=tuple(kept))))
        delete_runs(
            list(program.normalizing), lambda kept: keep(_with(program, normalizing=tuple(kept)))
        )
        while any(keep(candidate) for candidate in _simplifications(program)):
            pass
        if program == before:
            return program


def tidy(program: GroundProgram) -> GroundProgram:
    """Goals renamed A, b, C and so on as the queries reach them, and clauses in that order."""
    order: dict[str, None] = {}
    pending = [str(query.goal) for query in reversed(program.queries)]
    while pending:
        if (goal := pending.pop()) not in order:
            order[goal] = None
            clauses = program.definitions.get(goal, ())
            pending += reversed([part.goal for c in clauses for part in c.body if part.goal])
    rank = {goal: number for number, goal in enumerate(order | dict.fromkeys(program.goals()))}
    program = replace(program, clauses=tuple(sorted(program.clauses, key=lambda c: rank[c.head])))
    return _rename(program, {goal: goal_name(rank[goal], is_coinductive(goal)) for goal in rank})


def _asking(program: GroundProgram, asked: Sequence[tuple[Query, Program]]) -> GroundProgram:
    """`program` with these queries, each asked of the version that it is paired with."""
    versions = [version for _, version in asked if isinstance(version, GroundProgram)]
    queries = [
        query._replace(edited=None if version.clauses == earlier.clauses else version)
        for (query, _), version, earlier in zip(
            asked, versions, [versions[0], *versions], strict=False
        )
    ]
    return replace(program, clauses=versions[0].clauses, queries=tuple(queries))


def _map_versions(
    program: GroundProgram, change: Callable[[GroundProgram], GroundProgram]
) -> GroundProgram:
    queries = tuple(
        query._replace(edited=change(query.edited))
        if isinstance(query.edited, GroundProgram)
        else query
        for query in program.queries
    )
    return change(replace(program, queries=queries))


def _with(program: GroundProgram, **fields: Any) -> GroundProgram:
    """With those fields in each of its versions."""
    return _map_versions(program, partial(replace, **fields))


def _map_clauses(program: GroundProgram, new: Callable[[Clause], Clause | None]) -> GroundProgram:
    return _map_versions(
        program, lambda each: replace(each, clauses=tuple(filter(None, map(new, each.clauses))))
    )


def _rename(program: GroundProgram, names: dict[str, str]) -> GroundProgram:
    def renamed(clause: Clause) -> Clause:
        body = (replace(p, goal=names[p.goal]) if p.goal in names else p for p in clause.body)
        return Clause(names.get(clause.head, clause.head), tuple(body), clause.env)

    def renamed_case(case: Case) -> Case:
        steps = (step._replace(goal=names.get(step.goal, step.goal)) for step in case.steps)
        return Case(names.get(case.head, case.head), tuple(steps), case.result)

    if program.cases or program.normalizing:
        normalizing = dict.fromkeys(names.get(goal, goal) for goal in program.normalizing)
        cases = tuple(map(renamed_case, program.cases))
        program = _with(program, cases=cases, normalizing=tuple(normalizing))
    goals = [names.get(query.text, query.text) for query in program.queries]
    queries = (q._replace(goal=g, text=g) for q, g in zip(program.queries, goals, strict=True))
    return _map_clauses(replace(program, queries=tuple(queries)), renamed)


def _simplifications(program: GroundProgram) -> Iterator[GroundProgram]:
    plain = Settings(program.settings.rules)
    for name in ("depth", "fixpoint_limit", "overflow_divisor"):
        yield _with(program, settings=program.settings._replace(**{name: getattr(plain, name)}))
    for index, query in enumerate(program.queries):
        lower = (0, query.depth // 2, query.depth - 1) if query.depth else ()
        for depth in (None, *lower):
            queries = list(program.queries)
            queries[index] = query._replace(depth=depth)
            yield replace(program, queries=tuple(queries))
        yield from _without_the_root(program, index)
    for clause in dict.fromkeys(c for version in program.versions() for c in version.clauses):
        for simpler in _simpler_clauses(clause):
            yield _map_clauses(program, partial(_swapped, clause, simpler))
    for case in program.cases:
        yield from _simpler_cases(program, case)
    goals = program.goals()
    if len(goals) <= _MOST_GOALS_TO_MERGE:
        yield from (_rename(program, {late: early}) for early, late in combinations(goals, 2))
        for goal, (only, *others) in program.definitions.items():
            if not others and all(part.goal != goal for part in only.body):
                yield _map_clauses(program, partial(_inlined, only))


def _without_the_root(program: GroundProgram, index: int) -> Iterator[GroundProgram]:
    """A query asks for a subgoal, and its own goal's clauses go."""
    query = program.queries[index]
    rest = _map_clauses(program, lambda each: None if each.head == query.goal else each)
    needed = (part.goal for c in program.definitions.get(query.text, ()) for part in c.body)
    for goal in dict.fromkeys(each for each in needed if each and each != query.goal):
        queries = list(rest.queries)
        queries[index] = queries[index]._replace(goal=goal, text=goal)
        if len(rest.clauses) < len(program.clauses):
            yield replace(rest, queries=tuple(queries))


def _simpler_cases(program: GroundProgram, case: Case) -> Iterator[GroundProgram]:
    """`case` becomes a clause; or all cases of its goal do without one of its subgoals."""
    others = _with(program, cases=tuple(each for each in program.cases if each is not case))
    clause = Clause(case.head, tuple(Literal(step.goal, step.kind) for step in case.steps))
    yield _map_versions(others, lambda each: replace(each, clauses=(*each.clauses, clause)))
    for goal in dict.fromkeys(step.goal for step in case.steps):
        cases = (
            replace(each, steps=tuple(step for step in each.steps if step.goal != goal))
            if each.head == case.head
            else each
            for each in program.cases
        )
        yield _with(program, cases=tuple(cases))


def _inlined(definition: Clause, clause: Clause) -> Clause | None:
    """`clause` with the body of `definition` in place of its head, which goes."""
    plain = Literal(definition.head)
    parts = (definition.body if part == plain else (part,) for part in clause.body)
    return None if clause is definition else replace(clause, body=tuple(chain(*parts)))


def _swapped(old: Clause, new: Clause, clause: Clause) -> Clause:
    return new if clause is old else clause


def _simpler_clauses(clause: Clause) -> Iterator[Clause]:
    if clause.env:
        yield replace(clause, env=False)
    for index, literal in enumerate(clause.body):
        simpler: list[tuple[Literal, ...]] = [()]
        if literal.goal:
            simpler += [(Literal(None, constant=NO),), (Literal(None, constant=AMBIGUITY),)]
        if literal.test:
            simpler.append((replace(literal, test=None),))
        if literal.step:
            simpler.append((replace(literal, step=None, only_forces=False),))
        for parts in simpler:
            yield replace(clause, body=clause.body[:index] + parts + clause.body[index + 1 :])
