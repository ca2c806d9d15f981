"""What `check` found in one file."""

from enum import StrEnum
from typing import NamedTuple

from newsolver.checking.work import BYTES_PER_NESTED_GOAL, Hotspot
from newsolver.errors import Place
from newsolver.logic.types.terms import Term


class LinkKind(StrEnum):
    # One goal needs the next.
    BOUND = "bound"
    FIELD = "field"
    PART = "part"
    WHERE_CLAUSE = "where-clause"
    # What a trail ends at.
    NO_IMPL = "no-impl"
    MISMATCH = "mismatch"
    RULE = "rule"
    CHOICE = "choice"
    RING = "ring"
    HIDING = "hiding"
    # Of an overflow.
    LIMIT = "limit"
    GROWTH = "growth"
    CHAIN = "chain"
    ADVICE = "advice"


class Link(NamedTuple):
    """One step from an error toward its cause."""

    kind: LinkKind
    text: str
    #: What in the file makes this step, if anything does.
    place: Place | None = None
    #: The goal that it leads to, or that it says has no impl.
    goal: str | None = None


class Diagnostic(NamedTuple):
    """An error that rustc would report."""

    place: Place
    #: How many characters of the line it is about.
    width: int
    #: rustc's, such as `E0277`.
    code: str | None
    message: str
    #: The root goal that did not hold, and its result. Some errors come from no goal.
    goal: str | None = None
    result: str | None = None
    #: One sentence on the cause.
    why: str | None = None
    #: The line whose obligations hold `goal`, if the search graph was asked for it.
    asked_on: int | None = None
    #: From `goal` to the cause. `why` is its gist. It is left out if `check` has no `effort`.
    trail: tuple[Link, ...] = ()
    #: The item or expression that asks for `goal`, and `goal` as the search graph had it.
    origin: str | None = None
    root: Term | None = None

    @property
    def label(self) -> str:
        return f"error[{self.code}]" if self.code else "error"

    @property
    def line(self) -> int:
        return self.place.line


class Unchecked(NamedTuple):
    """Something that is not modelled, or past a limit. Whatever needs it was not checked."""

    place: Place
    construct: str

    @property
    def line(self) -> int:
        return self.place.line


class Retry(NamedTuple):
    """A goal that rustc 1.100 accepts, with a warning, only at twice the recursion limit."""

    place: Place
    goal: str
    limit: int

    @property
    def line(self) -> int:
        return self.place.line


class Report(NamedTuple):
    file: str
    revision: str | None
    rules: str
    errors: tuple[Diagnostic, ...]
    unchecked: tuple[Unchecked, ...]
    #: How many times a goal was run, reruns included.
    evaluations: int
    #: Whether the work says that rustc would take ten seconds or more.
    slow_in_rustc: bool
    #: Whether some obligation is unchecked for its cost.
    is_past_budget: bool = False
    #: An estimate. Only its order of magnitude means anything.
    rustc_seconds: float = 0
    #: Where most of that time goes, the most first.
    hotspots: tuple[Hotspot, ...] = ()
    #: If it was asked for: the least at which no goal overflows; `None` if no limit helps.
    least_recursion_limit: int | None = None
    #: Which of a pasted report's blocks of Rust this is, if it has several.
    block: int | None = None
    warnings: tuple[Retry, ...] = ()
    #: The sizes of the `nested_goals` of all global entries, added up.
    nested_goals: int = 0

    @property
    def rustc_megabytes(self) -> int:
        """An estimate of the memory that those nested goals take in rustc."""
        return round(self.nested_goals * BYTES_PER_NESTED_GOAL / 1e6)

    @property
    def verdict(self) -> str:
        """`fails`, `incomplete` or `passes`."""
        return "fails" if self.errors else "incomplete" if self.unchecked else "passes"
