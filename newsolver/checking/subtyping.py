"""Subtyping, which in Rust is about lifetimes alone."""

from newsolver.checking.goals import Goals
from newsolver.logic.rust_rules.variance import Variance
from newsolver.logic.types.inference import Deferred
from newsolver.logic.types.terms import (
    ALIAS_KINDS,
    BOUND_REGIONS,
    FREE_REGIONS,
    VARIABLE_KINDS,
    Kind,
    Term,
    outlives,
)


def is_subtype(goals: Goals, sub: Term, sup: Term, deferred: Deferred) -> bool:
    """Leaves what that needs of lifetimes in the table, and of aliases in `deferred`."""
    table = goals.table
    pending, seen = [(sub, sup, Variance.COVARIANT)], set()
    while pending:
        entry = left, right, variance = pending.pop()
        left, right = table.resolve(left), table.resolve(right)
        if left is right or not variance or entry in seen:
            continue
        seen.add(entry)
        if variance is Variance.CONTRAVARIANT:
            left, right = right, left
        kinds = {left.kind, right.kind}
        is_plain = not (left.flags | right.flags) & (FREE_REGIONS | BOUND_REGIONS)
        if variance is Variance.INVARIANT or is_plain or kinds & _UNIFIED:
            if not table.unify(left, right, deferred):
                return False
        elif left.is_region:
            table.constraints.append(outlives(left, right))
        elif Kind.BINDER in kinds:
            right = table.for_all(right)
            pending.append((table.for_some(left), right, Variance.COVARIANT))
        elif left.constructor != right.constructor:
            return False
        else:
            variances = goals.session.variances.of_arguments(left)
            pending += reversed(list(zip(left.args, right.args, variances, strict=True)))
    return True


_UNIFIED = {*VARIABLE_KINDS, *ALIAS_KINDS, Kind.ERROR, Kind.GAP}
