"""What `check` found in one file."""

from typing import NamedTuple

from newsolver.checking.work import Hotspot
from newsolver.errors import Place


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

    @property
    def verdict(self) -> str:
        """`fails`, `incomplete` or `passes`."""
        return "fails" if self.errors else "incomplete" if self.unchecked else "passes"
