"""The candidates of trait objects: their own bounds, and coercing to them."""

from collections.abc import Iterator
from itertools import compress

from newsolver.engines.traits.attempts import Attempt, Source, matched
from newsolver.engines.traits.conditions import Conditions
from newsolver.engines.traits.responses import AMBIGUOUS
from newsolver.logic.rust_items.traits import SIZED, UNSIZE, bind, instantiated
from newsolver.logic.rust_rules.elaboration import super_predicates, supertraits
from newsolver.logic.rust_rules.objects import bounds_of, is_projection_bound, object_bound
from newsolver.logic.types.binders import body_of, has_loose_regions, mentions
from newsolver.logic.types.terms import (
    ALIASES,
    Kind,
    Term,
    implemented,
    outlives,
    parameter,
    rewrite,
    substitute,
)


def object_attempts(subject: Term, shared: Conditions) -> Iterator[Attempt]:
    """`dyn Trait` has the trait if it meets what the trait asks of any impl."""
    of, lookup = subject.args[0], shared.context.lookup
    bounds = bounds_of(of)
    if of.name:
        bounds = [*bounds[1:], *supertraits(bounds[0], lookup.declared_trait)]
    for bound in bounds:
        if attempt := matched(subject, bound, Source.OBJECT, shared):
            trait_ref = subject if attempt.value is None else lookup.program.trait_ref_of(subject)
            if not lookup.is_dyn_compatible(trait_ref.name):
                return
            is_clear = _require_of_object(trait_ref, attempt.conditions)
            yield attempt if is_clear else attempt._replace(certainty=AMBIGUOUS)


def _require_of_object(trait_ref: Term, conditions: Conditions) -> bool:
    """Add the supertraits and the bounds of the associated types. False if that is ambiguous."""
    of, lookup = trait_ref.args[0], conditions.context.lookup
    trait = lookup.trait(trait_ref.name)
    required = super_predicates(trait_ref, lookup.declared_trait, only_self=True)
    for declared in trait.associated_types:
        if declared.name not in trait.sized_only:
            required += instantiated(declared.bounds, bind(trait.parameters, trait_ref.args))
    bounds, is_clear = bounds_of(of), True

    def as_named(each: Term) -> Term | None:
        """Normalizing it instead would ask for the very goal that is being proved."""
        nonlocal is_clear
        if each.kind is not Kind.PROJECTION or each.args[0] is not of or has_loose_regions(each):
            return None
        fitting = [b for b in bounds if matched(each, b, Source.OBJECT, conditions)]
        if len(fitting) != 1:
            is_clear &= not fitting
            return None
        projection, value = conditions.table.for_some(fitting[0]).args
        conditions.equate(each.args, projection.args)
        return value

    named = []
    for predicate in required:
        body = conditions.table.for_all(predicate)
        if body.kind is Kind.PROJECTS_TO:
            projection, value = body.args
            inside = tuple(rewrite(each, ALIASES, as_named) for each in projection.args)
            body = body.with_args((projection.with_args(inside), rewrite(value, ALIASES, as_named)))
        else:
            body = rewrite(body, ALIASES, as_named)
        named.append(body)
    for each in named if is_clear else ():
        conditions.add(each)
    return is_clear


def unsizing_attempts(source: Term, target: Term, shared: Conditions) -> Iterator[Attempt]:
    if source.kind is Kind.DYNAMIC and target.kind is Kind.DYNAMIC:
        yield from _upcasts(source, target, shared)
        return
    conditions = shared.copy()
    if target.kind is Kind.VARIABLE:
        yield Attempt(Source.BUILT_IN, "built-in Unsize", conditions, certainty=AMBIGUOUS)
    elif _unsizes(source, target, conditions):
        yield Attempt(Source.BUILT_IN, "built-in Unsize", conditions)


def _unsizes(source: Term, target: Term, conditions: Conditions) -> bool:
    lookup = conditions.context.lookup
    if target.kind is Kind.DYNAMIC:
        conditions.add(implemented(SIZED, source))
        for bound in (*bounds_of(target, source), outlives(source, target.args[0])):
            conditions.add(bound)
        return not target.name or lookup.is_dyn_compatible(target.name)
    if source.kind is Kind.ARRAY and target.kind is Kind.SLICE:
        return conditions.equate(source.args[:1], target.args)
    if source.kind is not Kind.ADT or source.constructor != target.constructor:
        return False
    adt = lookup.adt(source.name)
    if not adt.is_struct or not adt.fields:
        return False
    # Only the parameters that the last field has to itself may change.
    *others, last = adt.fields
    is_fixed = [
        each.is_region
        or not mentions(last, (each,))
        or any(mentions(other, (each,)) for other in others)
        for each in map(parameter, adt.parameters)
    ]
    fixed = [list(compress(side.args, is_fixed)) for side in (source, target)]
    tails = (substitute(last, bind(adt.parameters, side.args)) for side in (source, target))
    conditions.add(implemented(UNSIZE, *tails))
    return not all(is_fixed) and conditions.equate(*fixed)


def _upcasts(source: Term, target: Term, shared: Conditions) -> Iterator[Attempt]:
    """One candidate for each supertrait that could be the target's principal."""
    traits = shared.context.lookup.declared_trait
    above = supertraits(bounds_of(source)[0], traits) if source.name else []
    has = [*source.args[1:], *map(object_bound, above)]
    wanted = target.args[2 if target.name else 1 :]
    if any(not is_projection_bound(each) and each not in has for each in wanted):
        return
    principals = [object_bound(each) for each in above if body_of(each).name == target.name]
    for principal in principals if target.name else [None]:
        conditions = shared.copy()
        conditions.add(outlives(source.args[0], target.args[0]))
        if principal and not _is_as_general(principal, target.args[1], conditions):
            continue
        attempt = Attempt(Source.BUILT_IN, "built-in upcast", conditions)
        for each in filter(is_projection_bound, wanted):
            fitting = [own for own in has if _is_as_general(own, each, conditions.copy())]
            if not fitting:
                break
            if len(fitting) > 1:
                attempt = attempt._replace(certainty=AMBIGUOUS)
            else:
                _is_as_general(fitting[0], each, conditions)
        else:
            yield attempt


def _is_as_general(given: Term, wanted: Term, conditions: Conditions) -> bool:
    wanted = conditions.table.for_all(wanted)
    return conditions.equate([conditions.table.for_some(given)], [wanted])
