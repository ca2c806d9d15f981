"""chalk's final answers."""

from enum import Enum
from typing import NamedTuple

from newsolver.engines.base import EngineAnswer
from newsolver.logic.results import AMBIGUITY, NO, YES, Result
from newsolver.logic.types.inference import is_identity
from newsolver.logic.types.terms import Term, all_of, refuse_gaps
from newsolver.syntax.chalk.printer import constraint_text, goal_text, substitution_text
from newsolver.syntax.rust.printer import bindings


class Strength(Enum):
    NONE = "No possible solution"
    UNIQUE = "Unique"
    DEFINITE = "Ambiguous; definite substitution"
    SUGGESTED = "Ambiguous; suggested substitution"
    UNGUIDED = "Ambiguous; no inference guidance"


class Solution(NamedTuple):
    strength: Strength
    #: A canonical `ALL` of the values of the goal's variables.
    values: Term | None = None
    #: The universes of its variables, where there may be more than occur in the values.
    binders: tuple[int, ...] = ()
    #: What a unique solution needs of lifetimes, in the numbering of `values`.
    constraints: tuple[Term, ...] = ()

    @property
    def is_ambiguous(self) -> bool:
        return self.strength not in (Strength.NONE, Strength.UNIQUE)

    @property
    def is_trivially_unique(self) -> bool:
        return self.strength is Strength.UNIQUE and not self.says_something

    @property
    def says_something(self) -> bool:
        return bool(self.constraints or (self.values and not is_identity(self.values.args)))

    def __str__(self) -> str:
        values = self.values.args if self.values else ()
        if self.strength is Strength.UNIQUE:
            needs = sorted(self.constraints, key=constraint_text)
            found = substitution_text(values, "substitution ", self.binders, needs)
            return f"Unique; {found}" if values or self.constraints else "Unique"
        text: str = self.strength.value
        return f"{text} {substitution_text(values, '', self.binders)}" if self.values else text

    def outcome(self) -> EngineAnswer:
        refuse_gaps(self.values or all_of())
        result = AMBIGUITY if self.is_ambiguous else NO if self == NO_SOLUTION else YES
        return EngineAnswer(
            result, str(self), bindings(self.values.args if self.values else (), goal_text)
        )


NO_SOLUTION, UNGUIDED = Solution(Strength.NONE), Solution(Strength.UNGUIDED)


class GiveUp(Exception):
    """chalk would crash here, or never return."""

    def __init__(self, result: Result, cause: str) -> None:
        self.result = result
        self.cause = cause

    def outcome(self) -> EngineAnswer:
        return EngineAnswer(self.result, f"maybe; {self.cause}", cause=self.cause)
