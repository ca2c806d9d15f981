"""Rows to some roots, and the earlier ones whose cache entries those can meet."""

import io
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import orjson

from newsolver.archives import Warn
from newsolver.logic.results import PathKind, Result
from newsolver.search_graph.structures.sets import Kinds
from newsolver.traces.debug_text import Input, RecordedResult, Response
from newsolver.traces.index.tables import Table
from newsolver.traces.reading import Trace
from newsolver.traces.records import (
    UNSEEN,
    Answer,
    Guesses,
    Head,
    Origin,
    RecordedGoal,
    Request,
    Root,
    Stored,
)
from newsolver.traces.replay import no_such_root


def excerpt_from(index: Path, roots: Collection[int], name: str, warn: Warn) -> "Excerpt | None":
    """`None` if there is no such index, or it is damaged."""
    with suppress(OSError, BadZipFile, KeyError, ValueError, EOFError, RuntimeError):
        archive = ZipFile(io.BytesIO(index.read_bytes()))
        if archive.testzip() is None:
            with suppress(OSError):
                index.touch()
            return Excerpt(archive, roots, name, warn)
    return None


class Excerpt(Trace):
    """Its roots keep the numbers that they have in the whole trace."""

    def __init__(self, archive: ZipFile, roots: Collection[int], name: str, warn: Warn) -> None:
        super().__init__(io.BytesIO(), name, warn)
        self._facts = orjson.loads(archive.read("facts"))
        self.writer, self.replayed_under = self._facts["writer"], self._facts["rules"]
        self._roots, self._values = Table(archive, "roots"), Table(archive, "values")
        # Goals and inputs are compared by identity, and share their where-clauses.
        self._goal, self._input = cache(self._new_goal), cache(self._new_input)
        self._env = cache(self._values.__getitem__)
        if (last := max(roots)) > self._facts["roots"]:
            raise no_such_root(last, self._facts["roots"], name)
        self._numbers = set(roots)
        for number in range(last, 0, -1):
            if number in self._numbers:
                self._numbers.update(self._roots[number][0])

    @property
    def runs(self) -> int:
        return int(self._facts["runs"])

    @property
    def hides_a_missing_start(self) -> bool:
        return bool(self._facts["hides_a_missing_start"])

    def __iter__(self) -> Iterator[Root]:
        for each in self._facts["warnings"]:
            self.warn(each)
        for number in sorted(self._numbers):
            _, size, is_whole, start, guesses, work, rows = self._roots[number]
            later: list[Request] = []
            for row in reversed(rows):
                later.append(self._request([later.pop() for _ in range(row[0])], *row[1:]))
            self.is_cut_off = later[0].result is None
            yield Root(number, later[0], size, is_whole, tuple(start), Guesses(*guesses), work)

    def _request(self, children: list[Request], asked: int, is_named: bool, *row: Any) -> Request:
        step, line, answer, result, head, path, required_depth, was_refused, reruns = row[:9]
        has_no_fixpoint, stored, starts_search, origin, is_asked_again, candidate = row[9:15]
        available_depth, is_taken_on_trust = row[15:]
        goal = self._goal(asked) if is_named else None
        return Request(
            goal.input if goal else self._input(asked),
            PathKind(self._values[step]),
            line,
            Answer(self._values[answer]),
            self._result(result) if result else None,
            head,
            path and PathKind(path),
            required_depth,
            was_refused,
            children,
            tuple((count, self._result(each)) for count, each in reruns),
            has_no_fixpoint,
            stored and self._stored(*stored),
            starts_search,
            Origin(*self._values[origin]) if origin else None,
            is_asked_again,
            self._values[candidate] if candidate else None,
            goal,
            available_depth,
            is_taken_on_trust,
        )

    def _new_goal(self, number: int) -> RecordedGoal:
        text, twin = self._values[number]
        return RecordedGoal(self._input(text), twin)

    def _new_input(self, number: int) -> Input:
        if (row := self._values[number]) is None:
            return UNSEEN
        env, rest, variables, *facts = row
        return Input(self._env(env), rest, variables and tuple(variables), *facts)

    def _result(self, number: int) -> RecordedResult:
        if isinstance(row := self._values[number], str):
            return Result(row)
        kind, certainty, values, constraints, variables = row
        return Response(Result(kind), certainty, values, constraints, variables and (*variables,))

    def _stored(self, *row: Any) -> Stored:
        overflowed, heads, path, required_depth, nested = row
        return Stored(
            overflowed,
            tuple(Head(position, Kinds(paths), Kinds(usages)) for position, paths, usages in heads),
            path and PathKind(path),
            required_depth,
            None if nested is None else {self._input(e): Kinds(kinds) for e, kinds in nested},
        )
