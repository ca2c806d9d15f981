"""Goals and results, as the search graph sees them: it hashes and compares them, and no more."""

from collections.abc import Generator
from typing import NewType

from newsolver.logic.results import PathKind, Result

Goal = NewType("Goal", object)
#: A result of the evaluator's own making, such as a substitution.
RichResult = NewType("RichResult", object)
Outcome = Result | RichResult

#: One run of a goal: it yields each subgoal with its step, is sent the result, and returns its own.
PausedRun = Generator[tuple[Goal, PathKind], Outcome, Outcome]
