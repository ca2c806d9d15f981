"""One solution from those of several clauses."""

from typing import NamedTuple

from newsolver.engines.chalk.solutions import UNGUIDED, Solution, Strength
from newsolver.logic.types.terms import ALL_VARIABLES, Term, leaves, substitute, variable

_FIRM = (Strength.UNIQUE, Strength.DEFINITE)


class Ranked(NamedTuple):
    solution: Solution
    low_priority: bool


def merged(goal: Term, variables: list[Term], total: Ranked, new: Ranked) -> Ranked:
    """High priority beats low if both leave the projection's arguments the same."""
    if total.low_priority == new.low_priority:
        return Ranked(_combined(total.solution, new.solution), total.low_priority)
    high, low = (new, total) if total.low_priority else (total, new)
    if _inputs(goal, variables, high.solution) is _inputs(goal, variables, low.solution):
        return high
    return Ranked(_combined(high.solution, low.solution), False)


def _combined(first: Solution, second: Solution) -> Solution:
    if first == second or first.is_trivially_unique:
        return first
    if second.is_trivially_unique:
        return second
    if first.strength in _FIRM and second.strength in _FIRM and first.values is second.values:
        return Solution(Strength.DEFINITE, first.values)
    return UNGUIDED


def _inputs(goal: Term, variables: list[Term], solution: Solution) -> Term:
    """The goal's projection under `solution`. Its variables are compared by number alone."""
    values = solution.values.args if solution.values else variables
    projection = substitute(goal.args[0], dict(zip(variables, values, strict=True)), ALL_VARIABLES)
    numbered = {
        each: variable(each.name[0], 0, each.kind) for each in leaves(projection, ALL_VARIABLES)
    }
    return substitute(projection, numbered, ALL_VARIABLES)
