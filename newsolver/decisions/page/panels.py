"""The stack and the caches: each version of each row, with the steps for which it holds."""

from collections.abc import Callable
from dataclasses import dataclass

from newsolver.decisions.replay import PANELS, STACK, Replay, Row
from newsolver.recording import Event

_TITLES = {
    STACK: "Stack",
    "provisional": "Provisional cache",
    "global": "Global cache",
    "graph": "Search graph",
    "cache": "Cache",
    "tables": "Tables",
}
_COLUMNS = {
    "provisional": ("goal", "result", "heads", "path_from_head", "taint", "overflowed"),
    "global": ("goal", "result", "required_depth", "overflowed", "nested_goals"),
    "graph": ("goal", "dfn", "result", "minimum"),
    "cache": ("goal", "result"),
    "tables": ("goal", "answers", "coinductive", "lenient", "floundered"),
}
_STACK_COLUMNS = {
    "next": ("goal", "available_depth", "run", "provisional_result"),
    "recursive": ("goal", "dfn", "run", "provisional_result"),
    "slg": ("goal", "entry", "clock"),
}
#: Nested goals can be quadratic. Once the lists of a page have so many names, each gets only a few.
_MOST_LISTED, _FEW = 1_000_000, 8


@dataclass(slots=True)
class _Version:
    start: int
    end: int | None
    key: int
    row: Row


class Panels:
    def __init__(self, index_of: Callable[[object], int]) -> None:
        self.replay = Replay(self._on_change)
        self.versions: dict[str, list[_Version]] = {name: [] for name in _TITLES}
        self._index_of = index_of
        self._current: dict[tuple[str, int], _Version] = {}
        self._step = self._query_start = self._listed = 0

    def take(self, event: Event, step: int) -> None:
        self._step = step
        self.replay(event)
        if event["event"] == "query.start":
            self._query_start = step
        elif event["event"] in ("global.hit", "global.refuse"):
            self._note_an_earlier_entry(event)

    def _note_an_earlier_entry(self, event: Event) -> None:
        """One that was made before the log starts. All that is known of it is in `event`."""
        if ("global", key := event["entry"]) not in self._current:
            row: Row = {name: event.get(name) for name in _COLUMNS["global"][:-1]}
            row |= {"nested_goals": "not known", "is_earlier": True}
            # The replay of a trace gives the number 0 to each entry that it has not seen made.
            start, end = (self._query_start, None) if key else (self._step, self._step + 1)
            self.versions["global"].append(version := _Version(start, end, key, row))
            if key:
                self._current["global", key] = version

    def _on_change(self, panel: str, key: int, row: Row | None) -> None:
        if earlier := self._current.pop((panel, key), None):
            earlier.end = self._step
        if row is not None:
            version = self._current[panel, key] = _Version(self._step, None, key, row)
            self.versions[panel].append(version)

    def data(self, engine: str) -> list[dict[str, object]]:
        return [self._panel(name, engine) for name in (STACK, *PANELS[engine])]

    def _panel(self, name: str, engine: str) -> dict[str, object]:
        versions = self.versions[name]
        columns = [
            column
            for column in _COLUMNS.get(name) or _STACK_COLUMNS[engine]
            if any(self._index_of(each.row.get(column)) for each in versions)
        ]
        marks = ("is_head", "lowest_head") if name == STACK else ("is_earlier",)
        rows = [
            [e.start, e.end, e.key, [self._cell(e.row.get(column)) for column in columns]]
            + [e.row.get(mark) for mark in marks]
            for e in versions
        ]
        return {"name": name, "title": _TITLES[name], "columns": columns, "rows": rows}

    def _cell(self, value: object) -> int | list[int]:
        """A list is its length, and then its names."""
        if not isinstance(value, list):
            return self._index_of(value)
        self._listed += len(value)
        listed = value if self._listed <= _MOST_LISTED else value[:_FEW]
        return [len(value), *map(self._index_of, listed)]
