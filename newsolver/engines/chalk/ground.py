"""A `.goals` program in chalk's terms: each goal a leaf without types, each clause a custom one."""

from newsolver.errors import UnsupportedError
from newsolver.logic.ground import Clause, GroundProgram, Literal
from newsolver.logic.results import AMBIGUITY, NO, YES
from newsolver.logic.rust_items.traits import CustomClause, TraitProgram
from newsolver.logic.types.terms import Kind, Term, implemented


def as_trait_program(program: GroundProgram) -> TraitProgram:
    for case in program.cases[:1]:
        raise UnsupportedError("chalk's engines take clauses, and no `%case`", case.place)
    return TraitProgram(syntax=program.syntax, clauses=tuple(map(_custom_clause, program.clauses)))


def _custom_clause(clause: Clause) -> CustomClause:
    if clause.env:
        raise UnsupportedError("chalk prefers no clause, so it has no `env`", clause.place)
    conditions = (
        _condition(part, clause) for part in clause.body if part.goal or part.constant is not YES
    )
    return CustomClause((), implemented(clause.head), tuple(conditions), clause.place)


def _condition(literal: Literal, clause: Clause) -> Term:
    if literal.test or (literal.step and not literal.negated) or literal.constant is AMBIGUITY:
        raise UnsupportedError(f"chalk has no such literal as `{literal}`", clause.place)
    # `no` is a reserved word, so no clause proves it.
    leaf = implemented(literal.goal or str(NO))
    return Term(Kind.NOT, None, (leaf,)) if literal.negated else leaf
