"""The three ways in which a trace is laid out. Each turns lines into the calls of a `Builder`."""

import re
import sys
from functools import lru_cache
from typing import NamedTuple, Protocol

import orjson

from newsolver.traces.reading.building import EVENT, Builder, Forest
from newsolver.traces.reading.places import NO_SETTING, Setting, root_setting, setting_after

_MODULE = "rustc_type_ir::search_graph"
#: A span of the solver that is only ever opened for a new search.
_NEW_SEARCH = "evaluate_root_goal"
_STEP = "step_kind_from_parent="
_REQUEST = f"{_MODULE}::evaluate_goal"
_AFTER_THE_GOAL = f", {_STEP}"
_START = re.compile(
    r"(\d+:[\w.<>-]*|)([ \t│├└┌┐┘─]*+)"
    r"(?:(?:\d\w++ ++|)(TRACE|DEBUG|INFO|WARN|ERROR) ++|)([a-zA-Z0-9_:]*+)"
)
_LONGEST_KNOWN_START = 1_000
_FIELDS = "name", "input", "step_kind_from_parent"


class Layout(Protocol):
    #: The program that writes it.
    writer: str

    def read(self, line: str) -> None: ...

    def is_cut_in(self, last_line: str) -> bool:
        """Whether that is the start of a line about a request."""


def layout_of(line: str, forest: Forest) -> Layout | None:
    """`None` unless `line` shows a request, or the root around one."""
    if f"eval_ctxt::{_NEW_SEARCH}" in line and not line.lstrip().startswith("{"):
        return Tree(forest) if "rustc_next_trait_solver::" in line and " goal=" in line else None
    if "evaluate_goal" not in line or "step_kind_from_parent" not in line:
        return None
    if line.lstrip().startswith("{") and '"name":"evaluate_goal"' in line.replace('": "', '":"'):
        return JsonLines(forest)
    if Flat.SPAN in line:
        return Flat(forest)
    return Tree(forest) if f"{_MODULE}::evaluate_goal" in line else None


class Flat:
    """Each event repeats all the spans around it:

    DEBUG evaluate_goal{input=A step_kind_from_parent=Unknown}:evaluate_goal{…}: global cache hit
    """

    writer = "rust-analyzer"
    SPAN = "evaluate_goal{input="

    def __init__(self, forest: Forest) -> None:
        # Goals of rust-analyzer print alike too often for the guess.
        self._builder = Builder(forest, tells_runs_apart=False)
        self._forest = forest
        #: For each open request, the text of all spans up to its own.
        self._spans: list[str] = []

    def read(self, line: str) -> None:
        if (start := line.find(self.SPAN)) < 0:
            return
        spans, builder = self._spans, self._builder
        if not spans and line.endswith("}:", 0, start) and "DEBUG" not in line[:start]:
            # The line has lost its start, and with that the spans below this one.
            builder.lose_the_start()
            return
        kept = len(spans)
        while kept and not line.startswith(spans[kept - 1], start):
            kept -= 1
        position = start + len(spans[kept - 1]) if kept else start
        opened = []
        while not line.startswith(": ", position):
            goal = line.find(self.SPAN, position)
            step = line.find(_STEP, goal)
            position = line.find("}", step) + 1
            if goal < 0 or step < 0 or not position:
                # The event is in another span, or the line is cut off.
                return
            opened.append((goal + len(self.SPAN), step, position))
        if not (event := EVENT.match(line, position + 2)):
            return
        while len(spans) > kept:
            spans.pop()
            builder.abandon()
        for goal, step, end in opened:
            builder.open(
                line[goal : step - 1], line[step + len(_STEP) : end - 1], False, self._forest.body
            )
            spans.append(line[start:end])
        if builder.note(event):
            spans.pop()

    def is_cut_in(self, last_line: str) -> bool:
        return "evaluate_goal{" in last_line and not last_line.endswith(("\n", ")"))


class JsonLines:
    """Each event is an object, and lists all the spans around it."""

    writer = "rustc"

    def __init__(self, forest: Forest) -> None:
        self._builder = Builder(forest)
        self._spans: list[dict[str, object]] = []

    def read(self, line: str) -> None:
        match _parsed(line) if _MODULE in line else None:
            case {"target": str(target), "fields": dict(fields), "spans": [*around, dict(own)]}:
                if _MODULE in target and own.get("name") == "evaluate_goal":
                    self._take(fields, [each for each in (*around, own) if isinstance(each, dict)])

    def is_cut_in(self, last_line: str) -> bool:
        return last_line.startswith("{") and _parsed(last_line) is None

    def _take(self, fields: dict[str, object], spans: list[dict[str, object]]) -> None:
        message = fields.pop("message", "")
        text = " ".join((str(message), *(f"{name}={value}" for name, value in fields.items())))
        event = EVENT.match(text.lstrip())
        if event or message == "enter":
            self._follow(spans)
        if event and self._builder.note(event):
            self._spans.pop()

    def _follow(self, spans: list[dict[str, object]]) -> None:
        height, starts_search, setting = 0, False, NO_SETTING
        for span in spans:
            if (name := str(span.get("name"))) != "evaluate_goal":
                starts_search |= name == _NEW_SEARCH
                if name.startswith(_NEW_SEARCH):
                    is_stalled = str(span.get("stalled_on")).startswith("Some")
                    setting = root_setting(str(span.get("span")), is_stalled)
                elif name == "enter" and "source" in span:
                    setting = setting._replace(candidate=sys.intern(str(span["source"])))
                continue
            if self._spans[height : height + 1] != [span]:
                self._abandon_above(height)
                self._spans.append(span)
                goal, step = span.get("input"), span.get("step_kind_from_parent")
                later = (f"{key}={value}" for key, value in span.items() if key not in _FIELDS)
                self._builder.open(str(goal), " ".join((str(step), *later)), starts_search, setting)
            height, starts_search, setting = height + 1, False, setting._replace(candidate=None)
        self._abandon_above(height)

    def _abandon_above(self, height: int) -> None:
        while len(self._spans) > height:
            self._spans.pop()
            self._builder.abandon()


def _parsed(line: str) -> object:
    try:
        return orjson.loads(line)
    except ValueError:
        return None


class Tree:
    """A line for each span and each event, indented by the spans around it:

    rustc_type_ir::search_graph::evaluate_goal input=A, step_kind_from_parent=Unknown
      0ms DEBUG rustc_type_ir::search_graph global cache hit, required_depth=2
    """

    writer = "rustc"

    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        self._threads: dict[str, _Thread] = {}

    def read(self, line: str) -> None:
        # The first name has a `::`, and few lines differ up to its end.
        end = line.find(" ", line.find("::"))
        parse = _known_start if 0 < end < _LONGEST_KNOWN_START else _start_of
        thread_id, margin, level, name, end = parse(line[:end] if end > 0 else line)
        if not (thread := self._threads.get(thread_id)):
            if _MODULE not in name and _NEW_SEARCH not in name:
                return
            thread = self._threads[thread_id] = _Thread(Builder(self._forest))
        if level:
            if _MODULE in name and (event := EVENT.match(line, end + 1)):
                thread.note(event)
        elif name.endswith(_REQUEST):
            goal, step = line.find("input=", end), line.rfind(_AFTER_THE_GOAL)
            if 0 <= goal < step - len("input="):
                rest = line[step + len(_STEP) + 2 :].strip()
                thread.open(_Span(margin, line[goal + len("input=") : step], rest))
        elif "::" in name and name.startswith("rustc"):
            thread.pass_span(len(margin), name.endswith(_NEW_SEARCH))
            if _NEW_SEARCH in name:
                thread.settings.append((len(margin), setting_after(line)))
            elif name.endswith("probe::enter"):
                source = sys.intern(line.partition("source=")[2].strip())
                thread.settings.append((len(margin), thread.setting._replace(candidate=source)))
        elif not name and "──" in margin:
            thread.wraps = True

    def is_cut_in(self, last_line: str) -> bool:
        return f"{_MODULE}::evaluate_goal" in last_line and _STEP not in last_line


def _start_of(line: str) -> tuple[str, str, str, str, int]:
    """The thread, the margin, the level of an event, the name of a span or module, and its end."""
    start = _START.match(line)
    assert start
    return start[1], start[2], start[3], start[4], start.end()


_known_start = lru_cache(maxsize=4096)(_start_of)


class _Span(NamedTuple):
    margin: str
    goal: str
    step: str


class _Thread:
    """Spans are closed by their `return`. Indentation only tells an echo, or a lost line."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._spans: list[_Span] = []
        #: With `RUSTC_LOG_WRAPTREE`, the indentation starts again from the left.
        self.wraps = False
        #: With `RUSTC_LOG_ENTRY_EXIT`, a span is printed again as it closes. That looks like a
        #: second request for its goal, and only the next line tells the two apart.
        self._closed: _Span | None = None
        self._may_be_echo: _Span | None = None
        self._has_echoes = False
        self._leftmost = sys.maxsize
        #: The column of a span that starts a new search, until that has its root.
        self._new_search: int | None = None
        #: The open spans that say something of the requests inside them, with their columns.
        self.settings: list[tuple[int, Setting]] = []

    @property
    def setting(self) -> Setting:
        return self.settings[-1][1] if self.settings else NO_SETTING

    def open(self, span: _Span) -> None:
        if self._may_be_echo or self.settings or self._new_search is not None:
            self._see_span_at(len(span.margin))
        if self._spans and self._spans[-1] == span and not span.margin.strip():
            self._has_echoes = True
        elif span == self._closed and not span.margin.strip():
            self._may_be_echo = span
        else:
            self._push(span)

    def pass_span(self, column: int, starts_search: bool) -> None:
        self._see_span_at(column)
        if starts_search and not self.wraps:
            self._new_search = column

    def note(self, event: re.Match[str]) -> None:
        if self._may_be_echo:
            self._push(self._may_be_echo)
        if self._builder.note(event):
            self._closed = self._spans.pop()

    def _see_span_at(self, column: int) -> None:
        if self._may_be_echo and column > len(self._may_be_echo.margin):
            self._push(self._may_be_echo)
        self._may_be_echo = None
        if self._new_search is not None and column <= self._new_search:
            self._new_search = None
        while self.settings and column <= self.settings[-1][0]:
            if self.wraps and self._spans and len(self.settings) == 1:
                # The column says nothing then, but the root is still open.
                break
            self.settings.pop()

    def _push(self, span: _Span) -> None:
        while not self.wraps and self._spans and len(self._spans[-1].margin) >= len(span.margin):
            self._spans.pop()
            self._builder.abandon()
        if not self._spans and len(span.margin) < self._leftmost:
            if self._has_echoes or self._builder.has_a_gap:
                # It may be the echo of a span that was opened before the start of the trace.
                self._builder.lose_the_start()
            self._leftmost = len(span.margin)
        self._spans.append(span)
        self._builder.open(span.goal, span.step, self._new_search is not None, self.setting)
        if self.settings and self.setting.candidate:
            self.settings.append((len(span.margin), self.setting._replace(candidate=None)))
        self._closed = self._may_be_echo = self._new_search = None
