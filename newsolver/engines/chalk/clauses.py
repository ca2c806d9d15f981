"""The clauses that a program's items stand for."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from newsolver.engines.chalk.goals import from_env, lowered
from newsolver.logic.rust_items.traits import (
    Adt,
    AssociatedType,
    CustomClause,
    Impl,
    Signature,
    Trait,
    TraitProgram,
    self_type,
)
from newsolver.logic.rust_rules.objects import identity
from newsolver.logic.types.inference import SIGNS_BY_KIND
from newsolver.logic.types.terms import ALL_VARIABLES, Kind, Term, leaves, parameter, substitute

#: A name that no program can give a parameter.
FRESH = "$X"


class Clause(NamedTuple):
    parameters: tuple[str, ...]
    head: Term
    #: As stored. Both solvers start from the end.
    conditions: tuple[Term, ...] = ()
    low_priority: bool = False
    line: int | None = None
    #: Whether the head holds only as a constraint, which is left to the caller.
    constrains: bool = False


def as_conditions(where: Iterable[Term]) -> tuple[Term, ...]:
    """A where clause is always wrapped in a `forall`, usually an empty one."""
    wrapped = (
        each if each.kind is Kind.FORALL else Term(Kind.FORALL, (), (each,)) for each in where
    )
    return tuple(map(lowered, wrapped))


def custom_clause(clause: CustomClause) -> Clause:
    conditions = tuple(map(lowered, reversed(clause.conditions)))
    line = clause.place.line if clause.place else None
    return Clause(clause.parameters, clause.head, conditions, line=line)


def hypothesis_clause(hypothesis: Term) -> Clause:
    names, clause = unquantified(hypothesis)
    return Clause(names, clause.args[0], clause.args[1:])


def impl_clause(impl: Impl) -> Clause:
    line = impl.place.line if impl.place else None
    return Clause(impl.parameters, impl.header, as_conditions(impl.where), line=line)


def value_clauses(impl: Impl, program: TraitProgram) -> Iterator[Clause]:
    for value in impl.values:
        arguments = (*impl.header.args, *map(parameter, value.parameters))
        projection = Term(Kind.PROJECTION, (impl.header.name, value.name), arguments)
        declared, values = program.declaration_of(projection)
        own_where = (substitute(each, values) for each in as_conditions(declared.where))
        yield Clause(
            (*impl.parameters, *value.parameters),
            Term(Kind.NORMALIZES_TO, None, (projection, value.value)),
            (*as_conditions(impl.where), *own_where),
            line=impl.place.line if impl.place else None,
        )


def from_env_rule(trait: Trait) -> Clause:
    return Clause(trait.parameters, identity(trait), (from_env(identity(trait)),))


def trait_clauses(trait: Trait) -> Iterator[Clause]:
    """What assuming the trait brings in."""
    yield from _implied(trait.parameters, trait.where, from_env(identity(trait)))
    for declared in trait.associated_types:
        yield from declaration_clauses(trait, declared)


def type_clauses(of: Term, item: Adt | Signature) -> Iterator[Clause]:
    """What assuming a type of `item` brings in."""
    assumed = of.with_args(tuple(map(parameter, item.parameters)))
    return _implied(item.parameters, item.where, from_env(assumed))


def outlives_clause(leaf: Term) -> Clause:
    names = "'$A" if leaf.args[0].is_region else "$A", "'$B"
    return Clause(names, leaf.with_args(tuple(map(parameter, names))), constrains=True)


def declaration_clauses(trait: Trait, declared: AssociatedType) -> Iterator[Clause]:
    names = (*trait.parameters, *declared.parameters)
    projection = Term(Kind.PROJECTION, (trait.name, declared.name), tuple(map(parameter, names)))
    rigid = Term(Kind.RIGID, projection.name, projection.args)
    where = as_conditions(declared.where)
    yield Clause(names, Term(Kind.PROJECTS_TO, None, (projection, rigid)), low_priority=True)
    yield from _implied(names, (identity(trait), *declared.where), from_env(rigid))
    yield from _implied(names, declared.bounds, from_env(identity(trait)), *where)
    for own, bound in map(unquantified, declared.bounds):
        if bound.kind is not Kind.GAP and self_type(bound) is projection:
            yield Clause((*names, *own), _with_self_type(bound, rigid), where)
    sides = (projection, parameter(FRESH))
    normalizes = Term(Kind.NORMALIZES_TO, None, sides)
    yield Clause((*names, FRESH), Term(Kind.PROJECTS_TO, None, sides), (normalizes,))


def through_projection(goal: Term) -> Clause:
    """The one clause for a trait goal or projection equality whose self type is a projection."""
    head, names = generalized(goal)
    if head.kind is Kind.PROJECTS_TO:
        names = (*names, "$Y")
        head = head.with_args((head.args[0], parameter("$Y")))
    equality = Term(Kind.PROJECTS_TO, None, (self_type(head), parameter(FRESH)))
    return Clause((*names, FRESH), head, (_with_self_type(head, parameter(FRESH)), equality))


def generalized(goal: Term) -> tuple[Term, tuple[str, ...]]:
    """`goal` as the head of a clause: a parameter for each variable."""
    values = {
        each: parameter(f"{SIGNS_BY_KIND.get(each.kind, '')}$G{each.name[0]}")
        for each in leaves(goal, ALL_VARIABLES)
    }
    return substitute(goal, values, ALL_VARIABLES), tuple(each.name for each in values.values())


def _implied(names: tuple[str, ...], where: Iterable[Term], *given: Term) -> Iterator[Clause]:
    for own, implied in map(unquantified, where):
        if implied.kind is not Kind.GAP:
            head = from_env(implied) if implied.kind is Kind.IMPLEMENTED else implied
            yield Clause((*names, *own), head, given)


def unquantified(term: Term) -> tuple[tuple[str, ...], Term]:
    return (term.name, term.args[0]) if term.kind is Kind.FORALL else ((), term)


def _with_self_type(predicate: Term, subject: Term) -> Term:
    if predicate.kind is Kind.PROJECTS_TO:
        subject = _with_self_type(predicate.args[0], subject)
    return predicate.with_args((subject, *predicate.args[1:]))
