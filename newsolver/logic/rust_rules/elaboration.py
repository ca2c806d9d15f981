"""What predicates imply through supertraits."""

from collections.abc import Callable, Iterable

from newsolver.errors import LimitError
from newsolver.limits import MAX_IMPLIED_BOUNDS, past_limit
from newsolver.logic.rust_items.traits import SELF, Trait, bind, is_local, self_type
from newsolver.logic.types.binders import body_of, bound_over, unbound
from newsolver.logic.types.terms import GAPS, Kind, Term, leaves, substitute

#: Looks a trait up by name.
Traits = Callable[[str], Trait]

_BOUNDS = (Kind.IMPLEMENTED, Kind.PROJECTS_TO, Kind.OUTLIVES)


def elaborated(predicates: Iterable[Term], traits: Traits, only_self: bool = False) -> list[Term]:
    """`predicates`, last first as in rustc, each followed by what its supertraits imply.

    `only_self` leaves out the bounds of associated types, as in `trait A: B<Name: Bound>`.
    """
    implied = dict.fromkeys(each for each in predicates if each.kind is not Kind.GAP)
    most = len(implied) + MAX_IMPLIED_BOUNDS
    pending, ordered = list(implied), []
    while pending:
        ordered.append(predicate := pending.pop())
        if body_of(predicate).kind is not Kind.IMPLEMENTED:
            continue
        for new in super_predicates(predicate, traits, only_self):
            if new not in implied:
                implied[new] = None
                pending.append(new)
        if len(implied) > most:
            raise too_many_bounds()
    return ordered


def unknown_bound(predicates: Iterable[Term], traits: Traits) -> Term | None:
    """A gap among `predicates` or their supertraits. Anything may follow from it."""
    pending, seen = list(predicates), set[str]()
    while pending:
        if (each := body_of(pending.pop())).flags & GAPS:
            return leaves(each, GAPS)[0]
        if each.kind is Kind.IMPLEMENTED and each.name not in seen and is_local(each.name):
            seen.add(each.name)
            trait = traits(each.name)
            pending += (clause for clause in trait.where if clause not in trait.not_implied)
    return None


def too_many_bounds() -> LimitError:
    return past_limit("the number of bounds that supertraits imply", MAX_IMPLIED_BOUNDS)


def super_predicates(trait_ref: Term, traits: Traits, only_self: bool = False) -> list[Term]:
    trait = traits(body_of(trait_ref).name)
    clauses = [
        each
        for each in trait.where
        if _is_about_self(each, only_self) and each not in trait.not_implied
    ]
    if not clauses:
        return []
    regions, trait_ref = unbound(trait_ref)
    values = bind(trait.parameters, trait_ref.args)
    if not regions:
        return [substitute(each, values) for each in clauses]
    opened = map(unbound, clauses)
    return [bound_over({*regions, *own}, substitute(each, values)) for own, each in opened]


def supertraits(trait_ref: Term, traits: Traits) -> list[Term]:
    """`trait_ref`, then the traits that it implies of the same type."""
    implied = elaborated([trait_ref], traits, only_self=True)
    return [each for each in implied if body_of(each).kind is Kind.IMPLEMENTED]


def _is_about_self(clause: Term, only_self: bool) -> bool:
    """Whether a trait's where-clause bounds `Self`, or an associated type of `Self`."""
    if body_of(clause).kind not in _BOUNDS:
        return False
    subject = self_type(clause)
    while subject.kind is Kind.PROJECTION and not only_self:
        subject = subject.args[0]
    return subject is SELF
