"""The outer layers of a query."""

from newsolver.logic.inference import Table
from newsolver.logic.terms import Kind, Term, substitute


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
