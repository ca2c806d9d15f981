"""Roots to rows. What many requests share stands once in `values`, and is given by its number."""

import io
from collections.abc import Hashable
from zipfile import ZipFile

import orjson

from newsolver.traces.debug_text import Input
from newsolver.traces.index.files import MOST_BYTES
from newsolver.traces.index.tables import TableWriter
from newsolver.traces.records import UNSEEN, Answer, RecordedGoal, Root, Stored
from newsolver.traces.replay import Replay

#: A smaller trace is read about as fast as an index.
LEAST_REQUESTS = 5_000


class _Numbers(dict[Hashable, int]):
    def __init__(self, table: TableWriter) -> None:
        super().__init__({None: 0})
        self._table = table

    def __missing__(self, value: Hashable) -> int:
        row: object = value
        if isinstance(value, RecordedGoal):
            row = self[value.input], value.number
        elif isinstance(value, Input):
            facts = value.rest, value.variables, value.mode, value.run, value.is_free
            row = None if value is UNSEEN else (self[value.env], *facts)
        number = self[value] = self._table.add(row)
        return number


class IndexWriter:
    """It is given each root once that has been played and profiled."""

    def __init__(self) -> None:
        self._bytes = io.BytesIO()
        self._archive = ZipFile(self._bytes, "w")
        self._roots, self._values = (TableWriter(self._archive, e) for e in ("roots", "values"))
        self._numbers = _Numbers(self._values)
        self._last_evaluated_in: dict[RecordedGoal | None, int] = {}
        self._requests = 0

    def add(self, root: Root) -> None:
        if self._bytes.tell() > MOST_BYTES:
            return
        numbers, last_evaluated_in = self._numbers, self._last_evaluated_in
        rows, needed, pending, evaluation = [], set(), [root.request], Answer.EVALUATION
        while pending:
            each = pending.pop()
            if each.children:
                pending += reversed(each.children)
            # A goal can meet only its own entries. The root that made one needs the one before.
            needed.add(last_evaluated_in.get(each.goal, root.number))
            if each.answer is evaluation:
                last_evaluated_in[each.goal] = root.number
            # fmt: off
            rows.append((
                len(each.children), numbers[each.goal or each.input], each.goal is not None,
                numbers[each.step], each.line, numbers[each.answer], numbers[each.result],
                each.head, each.path, each.required_depth, each.was_refused,
                each.reruns and [(count, numbers[result]) for count, result in each.reruns],
                each.has_no_fixpoint, each.stored and self._stored(each.stored),
                each.starts_search, each.origin and numbers[each.origin], each.is_asked_again,
                each.candidate and numbers[each.candidate], each.available_depth,
                each.is_taken_on_trust,
            ))
            # fmt: on
        self._requests += root.size
        facts = root.size, root.is_whole, root.start, (*root.guesses,), root.work
        self._roots.add((list(needed), *facts, rows))

    def _stored(self, stored: Stored) -> object:
        nested = stored.nested_goals
        pairs = None if nested is None else [(self._numbers[e], nested[e]) for e in nested]
        return stored.overflowed, stored.heads, stored.path_from_head, stored.required_depth, pairs

    def finished(self, replay: Replay) -> bytes | None:
        """`None` if it is not worth keeping."""
        trace = replay.trace
        self._roots.flush()
        self._values.flush()
        facts = {
            "roots": self._roots.count,
            "rules": replay.reference.variant.rule_set.name,
            "writer": trace.writer,
            "runs": trace.runs,
            "hides_a_missing_start": trace.hides_a_missing_start,
            "warnings": trace.warnings,
        }
        self._archive.writestr("facts", orjson.dumps(facts))
        self._archive.close()
        is_worth_it = self._requests >= LEAST_REQUESTS and self._bytes.tell() <= MOST_BYTES
        return self._bytes.getvalue() if is_worth_it and not trace.is_interleaved else None
