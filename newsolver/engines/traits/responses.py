"""What a trait goal answers: a certainty, and what it inferred."""

from collections.abc import Sequence
from typing import NamedTuple

from newsolver.logic.results import (
    AMBIGUITY,
    CYCLE,
    DEPTH,
    NO,
    YES,
    PathKind,
    Result,
    most_doubtful,
)
from newsolver.logic.types.terms import Term


class Certainty(NamedTuple):
    result: Result
    #: Set on an overflow that was merged with a real answer: callers keep what they inferred.
    keeps_constraints: bool = False

    @property
    def is_overflow(self) -> bool:
        return self.result is CYCLE or self.result is DEPTH

    def both(self, other: "Certainty", cycle_wins: bool = False) -> "Certainty":
        if self.is_overflow and other.is_overflow:
            keeps = self.keeps_constraints and other.keeps_constraints
            if cycle_wins and self.result is not other.result:
                return Certainty(CYCLE, keeps)
            return Certainty(most_doubtful(self.result, other.result), keeps)
        return self if most_doubtful(self.result, other.result) is self.result else other


CERTAIN, AMBIGUOUS = Certainty(YES), Certainty(AMBIGUITY)


class Constrained(NamedTuple):
    """A response that says more than a plain `Result` can."""

    certainty: Certainty
    #: The values of the goal's variables, the conditions handed to the caller, and the outlives
    #: constraints, in one canonical term. `None` if there is nothing to say of any.
    inferred: Term | None = None
    #: The step of each condition; `None` for an impl's, whose step depends on who asks.
    steps: tuple[PathKind | None, ...] = ()
    constraint_count: int = 0
    #: Whether the values say anything of types, and not only of regions.
    binds_types: bool = False

    @property
    def values(self) -> Sequence[Term]:
        return self._parts[: len(self._parts) - len(self.steps) - self.constraint_count]

    @property
    def conditions(self) -> Sequence[Term]:
        return self._parts[len(self.values) : len(self._parts) - self.constraint_count]

    @property
    def constraints(self) -> Sequence[Term]:
        return self._parts[len(self._parts) - self.constraint_count :]

    @property
    def _parts(self) -> Sequence[Term]:
        return self.inferred.args if self.inferred else ()


Response = Result | Constrained


def unconstrained(certainty: Certainty) -> Response:
    return Constrained(certainty) if certainty.keeps_constraints else certainty.result


def certainty_of(response: Response) -> Certainty:
    if isinstance(response, Constrained):
        return response.certainty
    return CERTAIN if response is YES else Certainty(response)


def holds(response: Response) -> bool:
    return certainty_of(response).result is YES


def constrains_nothing(response: Response) -> bool:
    return not isinstance(response, Constrained) or response.inferred is None


def merged(responses: Sequence[Response], keeps_constraints: bool) -> tuple[Response, bool]:
    """One response for all the candidates that count, and whether they agreed on it."""
    if not responses:
        return NO, False
    if YES in responses:
        return YES, True
    if all(response == responses[0] for response in responses):
        return responses[0], True
    doubt = AMBIGUITY
    for response in responses:
        doubt = most_doubtful(doubt, certainty_of(response).result)
    return unconstrained(Certainty(doubt, keeps_constraints and doubt is not AMBIGUITY)), False
