"""Outlives bounds that need not be written, because a type would be ill formed without them."""

from collections.abc import Iterator, Mapping

from newsolver.logic.rust_items.traits import Adt, Trait, bind, instantiated
from newsolver.logic.types.binders import body_of, has_loose_regions
from newsolver.logic.types.terms import (
    ALIAS_KINDS,
    PARAMETERS,
    STATIC,
    VARIABLE_KINDS,
    Kind,
    Term,
    outlives,
    subterms,
)

_WHOLE_KINDS = {Kind.PARAMETER, Kind.PLACEHOLDER, *VARIABLE_KINDS, *ALIAS_KINDS}
#: Fields that keep wrapping their parameters in new projections would never settle.
_MOST_ROUNDS = 32


def components(of: Term) -> Iterator[Term]:
    """A type outlives a region if all these do: its regions, parameters and aliases."""
    pending, seen = [of], set()
    while pending:
        each = pending.pop()
        if each in seen or each is STATIC or each.kind is Kind.BOUND_REGION:
            continue
        seen.add(each)
        if each.is_region or (each.kind in _WHOLE_KINDS and not has_loose_regions(each)):
            yield each
        else:
            pending += reversed(each.args)


def constrained_by(term: Term) -> Iterator[Term]:
    """The parameters that a type determines: not those that only an alias mentions."""
    pending, seen = [term], set()
    while pending:
        each = pending.pop()
        if each.kind is Kind.PARAMETER:
            yield each
        elif each.flags & PARAMETERS and each not in seen:
            seen.add(each)
            pending += each.args if each.kind not in ALIAS_KINDS - {Kind.FREE_ALIAS} else ()


def projects_from(predicate: Term, header: Term) -> bool:
    """Whether it is about an associated type of that very impl, and so determines nothing."""
    body = body_of(predicate)
    alias = body.args[0] if body.kind is Kind.PROJECTS_TO else None
    return alias is not None and (alias.name[0], alias.args) == (header.name, header.args)


def split_outlives(predicate: Term) -> list[Term]:
    longer, shorter = predicate.args
    return [outlives(each, shorter) for each in components(longer) if each is not shorter]


def inferred_outlives(
    own: Mapping[str, Adt], adts: Mapping[str, Adt], traits: Mapping[str, Trait]
) -> dict[str, tuple[Term, ...]]:
    """For each of the types `own`, what its fields need of its parameters. Never `'static`."""
    with_lifetimes = [adt for adt in own.values() if adt.parameters and adt.parameters[0][0] == "'"]
    inferred: dict[str, dict[Term, None]] = {adt.name: {} for adt in with_lifetimes}

    def needs(of: Term) -> list[Term]:
        if of.kind is Kind.POINTER and len(of.args) == 2:
            return [outlives(*of.args)]
        if of.kind is Kind.ADT:
            adt = adts[of.name]
            names, where = adt.parameters, (*adt.where, *inferred.get(of.name, ()))
        elif of.kind is Kind.PROJECTION:
            names, where = traits[of.name[0]].parameters, traits[of.name[0]].where
        else:
            return []
        bounds = [each for each in where if each.kind is Kind.OUTLIVES]
        return instantiated(bounds, bind(names, of.args[: len(names)]))

    # Backwards first, as a type tends to use those that follow it; then the other way.
    for _ in range(_MOST_ROUNDS):
        with_lifetimes.reverse()
        before = sum(map(len, inferred.values()))
        for adt in with_lifetimes:
            inferred[adt.name] |= dict.fromkeys(
                each
                for field in adt.fields
                for part in subterms(field)
                for needed in needs(part)
                if needed.args[1].kind is Kind.PARAMETER
                for each in split_outlives(needed)
                if each not in adt.where
            )
        if sum(map(len, inferred.values())) == before:
            break
    return {name: tuple(bounds) for name, bounds in inferred.items()}
