"""Where in a crate's files something stands."""

from bisect import bisect_right
from itertools import accumulate, repeat
from operator import add
from typing import NamedTuple

from newsolver.errors import Place, printable


class Span(NamedTuple):
    """Offsets into a `SourceMap`."""

    start: int
    end: int

    def to(self, last: "Span") -> "Span":
        """From this span to the end of `last`. Macros can put the two in any order."""
        return Span(self.start, last.end) if last.end >= self.end else self


class _File(NamedTuple):
    name: str
    text: str
    lines: list[str]
    line_starts: list[int]


class SourceMap:
    """The files of one crate, laid end to end."""

    def __init__(self) -> None:
        self._files: list[_File] = []
        self._starts: list[int] = []
        self.size = 0

    def add(self, name: str, text: str) -> int:
        """The offset at which the new file starts."""
        start, lines = self.size, text.split("\n")
        line_starts = list(accumulate(map(add, map(len, lines[:-1]), repeat(1)), initial=start))
        self._files.append(_File(name, text, lines, line_starts))
        self._starts.append(start)
        self.size += len(text) + 1
        return start

    def texts(self) -> dict[str, str]:
        return {file.name: file.text for file in self._files}

    def place(self, offset: int) -> Place:
        file = self._files[bisect_right(self._starts, offset) - 1]
        line = bisect_right(file.line_starts, offset)
        return Place(file.name, line, offset - file.line_starts[line - 1] + 1, file.lines[line - 1])

    def excerpt(self, span: Span) -> str:
        """The start of what `span` holds, on one line."""
        index = bisect_right(self._starts, span.start) - 1
        start = span.start - self._starts[index]
        text = self._files[index].text[start : start + min(span.end - span.start, 200)]
        text = " ".join(text.split())
        return printable(text if len(text) <= 60 else text[:57] + "...")
