"""What every program has, whatever its syntax: settings and queries."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from newsolver.errors import Place

#: What a file may choose as its rules.
RULE_SET_NAMES = ("rustc-1.85", "rustc-1.96", "rustc-1.100", "rustc-1.101")


class Settings(NamedTuple):
    """A file's directives. A flag or an argument overrides them."""

    rules: str | None = None
    depth: int | None = None
    fixpoint_limit: int = 8
    overflow_divisor: int = 4


class Extent(NamedTuple):
    """Where a Rust call starts and ends, by line and column, and the lines of its function."""

    start: tuple[int, int]
    end: tuple[int, int]
    function: range


class Query(NamedTuple):
    goal: Hashable
    text: str
    depth: int | None = None
    place: Place | None = None
    #: The line on which the query's text ends; expectations follow it.
    last_line: int = 0
    #: A result or verdict written in the query itself.
    expected: str | None = None
    #: The program in force from this query on, if the file edits it just before.
    edited: "Program | None" = None
    extent: Extent | None = None
    #: For an obligation of a Rust file, the item or expression that asks it.
    origin: str | None = None

    @property
    def line(self) -> int | None:
        return self.place.line if self.place else None


class _Printer(Protocol):
    def text(self, text: str, /) -> None: ...


@dataclass(frozen=True, kw_only=True)
class Program:
    syntax: str
    file: str = "<text>"
    #: What it was read from, if it was.
    text: str = field(default="", compare=False, repr=False)
    settings: Settings = Settings()  # noqa: RUF009
    queries: tuple[Query, ...] = ()
    #: Doubts that came up while reading, each with its place.
    notices: tuple[str, ...] = ()

    def _repr_pretty_(self, printer: "_Printer", cycle: bool) -> None:
        """How Hypothesis shows a falsifying example: as a call that makes it again."""
        if not self.text:
            printer.text(repr(self))
            return
        text = self.text.replace("\\", "\\\\").replace('"""', r"\"\"\"")
        printer.text(f'newsolver.parse("""\n{text}""", "{self.syntax}")')

    def queries_in_force(self) -> "list[tuple[Query, Program]]":
        """Each query, with the program that the edits before it have left."""
        pairs = []
        version = self
        for query in self.queries:
            version = query.edited or version
            pairs.append((query, version))
        return pairs

    def can_ask(self, goal: object) -> bool:
        """Whether `goal` is a goal object in which every name means something here."""
        return isinstance(goal, str)

    def warnings(self) -> list[str]:
        """What is allowed in this program but probably not meant."""
        return list(self.notices)
