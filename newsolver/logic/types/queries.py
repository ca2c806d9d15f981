"""The outer layers of a query."""

from collections.abc import Sequence

from newsolver.logic.types.inference import SIGNS_BY_KIND, Table
from newsolver.logic.types.terms import (
    PLACEHOLDERS,
    VARIABLES,
    Kind,
    Term,
    all_of,
    leaves,
    parameter,
    substitute,
)


def peel(goal: Term, table: Table) -> tuple[list[Term], list[Term], Term]:
    """Strip the leading `exists`, `forall` and `if`: the hypotheses, the unknowns and the rest."""
    hypotheses: list[Term] = []
    unknowns: list[Term] = []
    while True:
        if goal.kind is Kind.EXISTS:
            values = table.fresh_for(goal.name)
            unknowns += values.values()
            goal = substitute(goal.args[0], values)
        elif goal.kind is Kind.FORALL:
            goal = substitute(goal.args[0], table.placeholders_for(goal.name))
        elif goal.kind is Kind.ASSUMING:
            hypotheses += goal.args[0].args
            goal = goal.args[1]
        else:
            return hypotheses, unknowns, goal


def quantified(
    parameters: Sequence[str], hypotheses: Sequence[Term], holes: Sequence[str], bounds: list[Term]
) -> Term:
    """For all `parameters`, given `hypotheses`, there are `holes` for which `bounds` hold."""
    goal = Term(Kind.EXISTS, tuple(holes), (all_of(*bounds),))
    goal = Term(Kind.ASSUMING, None, (all_of(*hypotheses), goal))
    return Term(Kind.FORALL, tuple(parameters), (goal,))


def as_query(canonical: Term) -> Term:
    """A canonical goal with a quantifier for each of its placeholders and type variables."""
    parameters = {each: each.name[2] for each in leaves(canonical, PLACEHOLDERS)}
    holes = {
        e: f"{SIGNS_BY_KIND.get(e.kind, '')}_#{e.name[0]}" for e in leaves(canonical, VARIABLES)
    }
    names = {each: parameter(name) for each, name in (parameters | holes).items()}
    goal = substitute(canonical, names, PLACEHOLDERS | VARIABLES)
    env, goal = goal.args if goal.kind is Kind.ASSUMING else (all_of(), goal)
    return quantified(list(parameters.values()), env.args, list(holes.values()), [goal])
