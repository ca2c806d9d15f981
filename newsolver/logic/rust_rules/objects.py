"""Trait objects: what `dyn Trait` says of itself."""

from collections.abc import Iterable

from newsolver.logic.rust_items.traits import SELF, Trait
from newsolver.logic.types.binders import body_of, mentions, under_binder
from newsolver.logic.types.terms import (
    PARAMETERS,
    Kind,
    Term,
    implemented,
    parameter,
    projects_to,
)


def dynamic(region: Term, principal: Term | None, others: Iterable[Term]) -> Term:
    """`dyn` of predicates about any one type. The order of the `others` does not count."""
    bounds = sorted(map(object_bound, others), key=_order)
    if principal is None:
        return Term(Kind.DYNAMIC, None, (region, *bounds))
    return Term(Kind.DYNAMIC, body_of(principal).name, (region, object_bound(principal), *bounds))


def _order(bound: Term) -> tuple[bool, str]:
    return not is_projection_bound(bound), str(body_of(bound).name)


def is_projection_bound(bound: Term) -> bool:
    return isinstance(body_of(bound).name, tuple)


def object_bound(predicate: Term) -> Term:
    """`predicate` without its self type."""

    def without_self(body: Term) -> Term:
        if body.kind is Kind.IMPLEMENTED:
            return Term(Kind.OBJECT_BOUND, body.name, body.args[1:])
        projection, value = body.args
        return Term(Kind.OBJECT_BOUND, projection.name, (*projection.args[1:], value))

    return under_binder(predicate, without_self)


def bounds_of(of: Term, subject: Term | None = None) -> list[Term]:
    """The bounds of the trait object `of`, the principal first, as said of it or of `subject`."""

    def with_self(bound: Term) -> Term:
        if not is_projection_bound(bound):
            return implemented(bound.name, subject or of, *bound.args)
        projection = Term(Kind.PROJECTION, bound.name, (subject or of, *bound.args[:-1]))
        return projects_to(projection, bound.args[-1])

    return [under_binder(each, with_self) for each in of.args[1:]]


def identity(trait: Trait) -> Term:
    """`Self: Trait<its parameters>`."""
    return implemented(trait.name, *map(parameter, trait.parameters))


def names_self(term: Term) -> bool:
    """Whether `Self` occurs other than as in `Self::Name`."""
    if term.kind is Kind.PROJECTION and term.args[0] is SELF:
        return False
    if not term.flags & PARAMETERS or not mentions(term, (SELF,)):
        return False
    return term is SELF or any(map(names_self, term.args))
