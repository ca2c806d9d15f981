"""What can go wrong, and where in the user's file."""

import os
from typing import NamedTuple

_EXCERPT_WIDTH = 100


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


class Place(NamedTuple):
    """A position in a file. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0
    line_text: str = ""

    def annotate(self, message: str) -> str:
        """`message` in a compiler's style: the position, then the line with a caret under it."""
        position = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        if not self.line_text.strip():
            return f"{position}: {message}"
        start = max(0, self.column - _EXCERPT_WIDTH * 3 // 4)
        text = self.line_text.replace("\t", " ")
        lines = [f"{position}: {message}", "    " + printable(text[start : start + _EXCERPT_WIDTH])]
        if self.column:
            lines.append("    " + " " * len(printable(text[start : self.column - 1])) + "^")
        return "\n".join(lines)


class Error(Exception):
    """The base of every error that newsolver raises for bad input."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return self.place.annotate(self.message) if self.place else self.message


class FileError(Error):
    """A file cannot be read, decoded or written."""


class ParseError(Error):
    """Text is not a program, goal or decision log."""


class UnsupportedError(Error):
    """A construct that the chosen syntax, engine or rules do not have."""


class UsageError(Error):
    """An argument is out of range, or names nothing."""


class InvariantError(Error):
    """A change to the search graph has left its stack or its caches in a state that cannot be."""


class LimitError(Error):
    """Input or work is past one of newsolver's own limits. This is never rustc's answer."""


class BudgetError(LimitError):
    """A query used up its budget of goal evaluations."""


def internal_failure(error: Exception, place: Place | None = None) -> UnsupportedError:
    """For a fault of newsolver's own. With `NEWSOLVER_TRACEBACK` set, this raises it again."""
    if os.environ.get("NEWSOLVER_TRACEBACK"):
        raise error
    cause = printable(f"{type(error).__name__}: {error}"[:200])
    advice = "please report it, with the output of a run with NEWSOLVER_TRACEBACK=1"
    return UnsupportedError(f"an internal failure of newsolver ({cause}); {advice}", place)


def suggestion(name: str, known: list[str]) -> str:
    """`; did you mean X?` for the nearest of `known`, or nothing if none is near."""
    import difflib

    near = [other for other in known if other.casefold() == name.casefold()]
    near = near or difflib.get_close_matches(name[:100], known[:5000], n=1)
    return f"; did you mean `{near[0]}`?" if near else ""


def unknown_name(what: str, name: object, known: list[str], place: Place | None = None) -> Error:
    hint = suggestion(str(name), known) or f"; choose from {', '.join(known)}"
    return UsageError(f"unknown {what} `{name}`{hint}", place)
