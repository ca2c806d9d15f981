"""Reading a trace, one root at a time."""

import io
import os
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import BinaryIO

from newsolver.archives import Warn, rejoined, unpacked
from newsolver.errors import ParseError, Place
from newsolver.files import LEGACY_CODEC, display_name, reading, sniff_encoding
from newsolver.limits import MAX_ROOT_REQUESTS, MAX_TRACE_LINE_BYTES, past_limit
from newsolver.traces.reading.building import Forest, RootTooLarge
from newsolver.traces.reading.layouts import Layout, Tree, layout_of
from newsolver.traces.reading.places import NO_SETTING, setting_of_body
from newsolver.traces.records import Root

_RELEASE_WARNING = "static max level"
_TERMINAL_CODE = re.compile(r"\x1b\[[\d;]*[mK]")
#: What a CI puts before each line: a time, as GitHub, GitLab and Jenkins write it. Or what
#: PowerShell puts before a program's standard error.
_PREFIX = re.compile(
    r"\ufeff?(?:\[?(?:\d{4}-\d\d-\d\d[T ])?\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?\]?"
    r"(?: \d\d[OE]\+?)? |[\w.-]+ : )"
)
_CARGO_STARTS_A_CRATE = re.compile(r" *(?:Compiling|Checking|Running) [\w`]")
#: With so many breaks, the lines are taken to be those of several threads.
_BREAKS_OF_THREADS = 3
_NO_TRACE = (
    "this is no trace of the search graph: no line has an `evaluate_goal` span. rustc writes one "
    "with RUSTC_LOG=rustc_type_ir::search_graph=debug and -Znext-solver, and rust-analyzer with "
    "RA_LOG=ra_ap_rustc_type_ir::search_graph=debug"
)
HOW_TO_GET_A_TRACE = (
    "No release of rustc has debug logging. Build one with `rust.debug-logging = true` in "
    "bootstrap.toml, or let `newsolver trace` record your crate with rust-analyzer (Debian's "
    "package rust-web-analyzer can log)"
)
_CUT_OFF = "the trace is cut off before its first request"
_NO_REQUEST = (
    "the trace has roots, but no request; add rustc_type_ir::search_graph=debug to RUSTC_LOG"
)
_THREADS = (
    "the spans stop fitting together here, and often later: several threads or compilers wrote at "
    "once, or many lines are lost. No decision is compared, and the figures are rough. Record with "
    "-Zthreads=1 and --jobs=1, or with RUSTC_LOG_THREAD_IDS=1"
)
_LOST_LINES = "lines are lost here, so this root is not compared"
_NO_DEBUG_LOGGING = f"this compiler cannot write a trace. {HOW_TO_GET_A_TRACE}"


class Trace:
    """Iterating gives the roots, once. Only one of them is in memory at a time."""

    def __init__(self, stream: BinaryIO, name: str, warn: Warn = warnings.warn) -> None:
        self.name = name
        #: Is told the number of lines read, now and then.
        self.on_progress: Callable[[int], object] = lambda lines: None
        #: Whether it stops inside a request. Known once all roots have been read.
        self.is_cut_off = False
        #: `rustc` or `rust-analyzer`, once the first root has been read.
        self.writer = ""
        #: The rules of an earlier replay, if its findings come with the roots.
        self.replayed_under: str | None = None
        self.warnings: list[str] = []
        self._stream, self._warn = stream, warn
        self._forest = Forest()
        self._layout: Layout | None = None

    def warn(self, message: str) -> None:
        self.warnings.append(message)
        self._warn(message)

    @property
    def line(self) -> int:
        """How many lines have been read."""
        return self._forest.line

    @property
    def is_interleaved(self) -> bool:
        """Whether the lines so far are too jumbled for any decision to be compared."""
        return len(self._forest.breaks) >= _BREAKS_OF_THREADS

    @property
    def runs(self) -> int:
        """Of the compiler, so far."""
        return self._forest.texts.run + 1

    @property
    def hides_a_missing_start(self) -> bool:
        """A line that repeats all spans around it looks the same whatever came before."""
        return not isinstance(self._layout, Tree)

    def __iter__(self) -> Iterator[Root]:
        forest = self._forest
        problem, line = _NO_TRACE, ""
        try:
            for forest.line, line in enumerate(self._lines(), 1):
                if len(line) >= MAX_TRACE_LINE_BYTES:
                    place = Place(self.name, forest.line)
                    raise past_limit("the length of a line", MAX_TRACE_LINE_BYTES, place)
                if not forest.line % 256:
                    self.on_progress(forest.line)
                # Nearly every line of rustc's is indented and plain, and long or an event.
                is_usual = line[0] == " " and (len(line) >= 200 or " DEBUG " in line)
                if not is_usual or "\x1b" in line or "\r" in line[:400]:
                    line = self._as_written(line)
                if layout := self._layout or layout_of(line, forest):
                    self._layout, self.writer = layout, layout.writer
                    layout.read(line)
                    while forest.roots:
                        yield forest.roots.popleft()
                elif _RELEASE_WARNING in line:
                    problem = _NO_DEBUG_LOGGING
        except RootTooLarge:
            size = f"newsolver's limit of {MAX_ROOT_REQUESTS:,} requests"
            self.warn(Place(self.name, forest.line).annotate(f"a root is past {size}; read so far"))
        # Where each line has all its spans, a root can be cut off before it shows.
        self.is_cut_off = self._layout is not None and self._layout.is_cut_in(line)
        for builder in forest.builders:
            self.is_cut_off |= bool(builder.stack)
            builder.end()
        if not forest.count:
            if self._layout:
                problem = _CUT_OFF if self.is_cut_off else _NO_REQUEST
            raise ParseError(problem, Place(self.name))
        self._warn_of_what_was_not_read()
        yield from forest.roots

    def _as_written(self, line: str) -> str:
        """Without what a terminal, Cargo or a CI has added."""
        if "\x1b" in line:
            line = _TERMINAL_CODE.sub("", line)
        if prefix := _PREFIX.match(line):
            line = line[prefix.end() :]
        if "\r" in line[:400]:
            # A progress bar ends by going back to the start of the line.
            line = line[:-2].rpartition("\r")[2] + line[-2:]
        if len(line) < 1_000:
            if _CARGO_STARTS_A_CRATE.match(line) and not any(
                e.stack for e in self._forest.builders
            ):
                self._forest.texts.start_another_run()
            elif "processing: " in line:
                self._forest.body = setting_of_body(line) or NO_SETTING
        return line

    def _warn_of_what_was_not_read(self) -> None:
        forest = self._forest
        if forest.not_understood:
            names = ", ".join(f"`{each}`" for each in sorted(forest.not_understood)[:5])
            self.warn(Place(self.name).annotate(f"not understood, and so not compared: {names}"))
        if self.is_interleaved:
            self.warn(Place(self.name, forest.breaks[0]).annotate(_THREADS))
        elif forest.breaks:
            self.warn(Place(self.name, forest.breaks[0]).annotate(_LOST_LINES))

    def _lines(self) -> Iterator[str]:
        stream = unpacked(self._stream, self.name, self.warn)
        start = stream.read(400)
        encoding = sniff_encoding(start)
        has_only_returns = b"\n" not in (start := start + stream.read(1 << 18)) and b"\r" in start
        start = start.removeprefix(encoding.mark)
        if encoding.codec != "utf-8" or has_only_returns:
            with io.TextIOWrapper(rejoined(start, stream), encoding.codec, "replace") as text:
                yield from iter(partial(text.readline, MAX_TRACE_LINE_BYTES), "")
            return
        # For long lines, this is several times as fast as a text stream.
        next_line = partial(stream.readline, MAX_TRACE_LINE_BYTES)
        for line in chain(io.BytesIO(start + next_line()), iter(next_line, b"")):
            try:
                yield line.decode()
            except UnicodeDecodeError:
                yield line.decode(LEGACY_CODEC, "replace")


@contextmanager
def open_trace(path: str | os.PathLike[str], warn: Warn = warnings.warn) -> Iterator[Trace]:
    """The file may be compressed, and `-` is standard input."""
    with reading(path) as stream:
        yield Trace(stream, display_name(path), warn)
