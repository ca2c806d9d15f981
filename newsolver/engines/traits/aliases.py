"""Relating aliases, and the values of those that no trait gives."""

from newsolver.engines.traits.conditions import Asking, Conditions
from newsolver.engines.traits.responses import AMBIGUOUS, Response
from newsolver.errors import UnsupportedError
from newsolver.logic.results import NO, PathKind
from newsolver.logic.rust_items.traits import instantiated
from newsolver.logic.types.regions import without_regions
from newsolver.logic.types.terms import (
    ALIAS_KINDS,
    ALIASES,
    VARIABLES,
    Kind,
    Term,
    substitute,
    well_formed,
)


def alias_relate(conditions: Conditions, goal: Term) -> Asking[Response]:
    """Normalize each side that is an alias, then make the two equal."""
    table = conditions.table
    sides = []
    for side in goal.args:
        sides.append(table.fresh() if side.kind in ALIAS_KINDS else side)
        if side.kind in ALIAS_KINDS:
            conditions.add(Term(Kind.NORMALIZES_TO, None, (side, sides[-1])), PathKind.INDUCTIVE)
    if not (yield from conditions.settle()):
        return NO
    left, right = (table.resolve(side) for side in sides)
    if right.kind in ALIAS_KINDS:
        left, right = right, left
    if left.kind not in ALIAS_KINDS:
        related = conditions.equate([left], [right])
    else:
        # An alias that is still there is rigid, and its arguments are related one by one.
        if right.kind is Kind.VARIABLE:
            fresh = (table.fresh_region() if e.is_region else table.fresh() for e in left.args)
            rigid = left.with_args(tuple(fresh))
            table.unify(right, rigid)
            right = rigid
        related = left.constructor == right.constructor and conditions.equate(left.args, right.args)
    return (yield from conditions.respond()) if related else NO


def free_alias_value(conditions: Conditions, of: Term, value: Term) -> Asking[Response]:
    alias, values = conditions.context.lookup.alias(of)
    assert alias.value
    for predicate in instantiated(alias.where, values):
        conditions.add(predicate, PathKind.UNKNOWN)
    related = conditions.equate([value], [substitute(alias.value, values)])
    return (yield from conditions.respond()) if related else NO


def opaque_value(conditions: Conditions, of: Term, value: Term) -> Asking[Response]:
    """An opaque type is its hidden type in the body that defines it, and rigid elsewhere."""
    context, table = conditions.context, conditions.table
    if context.in_coherence:
        return (yield from conditions.respond(AMBIGUOUS))
    for hypothesis in context.env.args:
        if hypothesis.kind is Kind.DEFINES and hypothesis.args[0].name == of.name:
            defined, hidden = hypothesis.args
            if without_regions(of) is without_regions(defined):
                return (yield from _defining_use(conditions, of, hidden, value))
            if of.flags & VARIABLES:
                return (yield from conditions.respond(AMBIGUOUS))
            raise UnsupportedError("a function's own `impl Trait`, with other type arguments")
    return (yield from conditions.respond()) if table.unify(value, of) else NO


def _defining_use(conditions: Conditions, of: Term, hidden: Term, value: Term) -> Asking[Response]:
    """Each use asks anew that the hidden type is well formed and meets the bounds."""
    alias, values = conditions.context.lookup.alias(of)
    if not conditions.equate([value], [hidden]):
        return NO
    for required in (well_formed(value), *instantiated(alias.bounds, values)):
        conditions.add(substitute(required, {of: value}, ALIASES), PathKind.UNKNOWN)
    return (yield from conditions.respond())
