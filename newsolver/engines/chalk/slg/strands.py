"""The strands that a table starts with, and the one that refines a root's answer."""

from collections.abc import Iterator

from newsolver.engines.chalk.database import Seen
from newsolver.engines.chalk.goals import InEnv, in_env
from newsolver.engines.chalk.inference import Inference
from newsolver.engines.chalk.slg.tables import Answer, Literal, Strand
from newsolver.logic.types.terms import Kind, Term, all_of, substitute


def clause_strands(goal: InEnv, seen: Seen) -> Iterator[Strand]:
    """One for each clause that matches a leaf. Its conditions are not flattened."""
    env, leaf = goal.args
    for clause in (*seen.own, *seen.custom, *seen.hypotheses):
        inference, variables = Inference.around(goal)
        values = inference.fresh_for(clause.parameters)
        equalities = inference.match(leaf, substitute(clause.head, values))
        if equalities is not None:
            inference.constraints += [leaf] * clause.constrains
            subgoals = (*equalities, *(substitute(each, values) for each in clause.conditions))
            yield Strand(inference, variables, [_literal(env, each) for each in subgoals], clause)


def compound_strands(goal: InEnv) -> Iterator[Strand]:
    """The single strand of a compound goal, flattened right to left, unless an `=` fails."""
    inference, variables = Inference.around(goal)
    subgoals = []
    pending = [(goal.args[0], goal.args[1])]
    while pending:
        env, part = pending.pop()
        match part.kind:
            case Kind.EXISTS | Kind.FORALL:
                pending.append((env, inference.opened(part)))
            case Kind.ASSUMING:
                pending.append((all_of(*env.args, *part.args[0].args), part.args[1]))
            case Kind.ALL:
                pending += ((env, each) for each in part.args)
            case Kind.EQUAL:
                equalities = inference.equate(part.args[:1], part.args[1:])
                if equalities is None:
                    return
                subgoals += [_literal(env, each) for each in equalities]
            case _:
                subgoals.append(_literal(env, part))
    yield Strand(inference, variables, subgoals, "the goal's parts")


def refinement_strand(answer: Answer) -> Strand:
    """Proves the delayed subgoals of `answer`."""
    inference, _ = Inference.around(answer.term)
    inference.constraints += answer.constraints
    subgoals = list(map(Literal, answer.delayed))
    values = list(answer.values.args)
    return Strand(inference, values, subgoals, "refinement", ambiguous=answer.ambiguous)


def _literal(env: Term, goal: Term) -> Literal:
    negative = goal.kind is Kind.NOT
    return Literal(in_env(env, goal.args[0] if negative else goal), negative)
