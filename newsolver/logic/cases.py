"""Goals given by what they were seen to do, for what clauses cannot say of a recorded search."""

from dataclasses import dataclass
from typing import NamedTuple

from newsolver.errors import Place
from newsolver.logic.results import CYCLE, PathKind, Result


class Constrained(NamedTuple):
    """A result with constraints. A search graph needs to know only whether those differ."""

    kind: Result
    number: int

    def __str__(self) -> str:
        return f"{self.kind} [{self.number}]"


Value = Result | Constrained

#: It constrains nothing, so a head bails on it. But a flag such as `keep_constraints` tells it from
#: the first guess for a cycle. Only the search graph sees that: to a case, it is `maybe:cycle`.
FLAGGED_CYCLE = Constrained(CYCLE, 0)


def kind_of(value: Value) -> Result:
    return value.kind if isinstance(value, Constrained) else value


class Step(NamedTuple):
    """One request of a case, and the result on which the case goes on."""

    goal: str
    #: Where it is not the usual kind out of the case's head.
    kind: PathKind | None
    result: Value
    #: Whether its cycles are forgotten, as those of a discarded candidate are.
    is_discarded: bool = False

    @property
    def exchange(self) -> tuple[str, PathKind | None, Value]:
        """What is asked and answered. Whether it is discarded is decided later."""
        return self.goal, self.kind, self.result

    def __str__(self) -> str:
        words = "discarded" * self.is_discarded, self.kind, self.goal, "is", self.result
        return " ".join(str(word) for word in words if word)


@dataclass(frozen=True, slots=True)
class Case:
    """One run of a goal."""

    head: str
    steps: tuple[Step, ...]
    result: Value
    place: Place | None = None

    def __str__(self) -> str:
        steps = f" :- {', '.join(map(str, self.steps))}" if self.steps else ""
        return f"%case {self.head}{steps} => {self.result}"
