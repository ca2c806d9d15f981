"""The candidates that the compiler has built in, apart from those of trait objects."""

from collections.abc import Iterator

from newsolver.engines.traits.attempts import Attempt, Source, matched
from newsolver.engines.traits.conditions import Conditions
from newsolver.engines.traits.responses import AMBIGUOUS, Certainty
from newsolver.errors import UnsupportedError
from newsolver.logic.results import CYCLE
from newsolver.logic.rust_items.traits import FN_ONCE, FN_TRAITS, FUTURE, SIZED, STD, UNPIN, Trait
from newsolver.logic.rust_rules.built_in import built_in_conditions
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import (
    ALIASES,
    FREE_REGIONS,
    NUMBER_VARIABLE_KINDS,
    Kind,
    Term,
    implemented,
    projects_to,
    subterms,
    tuple_of,
)

#: The library implements these for every function pointer.
_OF_FUNCTION_POINTERS = {
    f"{STD}{name}" for name in ("Debug", "Pointer", "Hash", "PartialEq", "Eq", "PartialOrd", "Ord")
}


def built_in_attempts(subject: Term, trait: Trait, shared: Conditions) -> Iterator[Attempt]:
    """`subject` is a trait goal or a projection, with its self type normalized."""
    of = subject.args[0]
    attempt = None
    if trait.name in FN_TRAITS:
        attempt = _call(subject, trait.name, shared)
    elif trait.name == FUTURE and of.kind is Kind.COROUTINE:
        value = of.args[0] if subject.kind is Kind.PROJECTION else None
        attempt = Attempt(Source.BUILT_IN, _name(FUTURE), shared.copy(), value)
    elif trait.name in _OF_FUNCTION_POINTERS and body_of(of).kind is Kind.FUNCTION:
        clause = implemented(trait.name, *[of] * len(subject.args))
        attempt = _by_clause(subject, clause, trait.name, shared)
    elif subject.kind is Kind.IMPLEMENTED:
        attempt = _structural(trait, of, shared)
    if attempt:
        yield attempt


def _name(trait: str) -> str:
    return f"built-in {trait.removeprefix(STD)}"


def _by_clause(subject: Term, clause: Term, trait: str, base: Conditions) -> Attempt | None:
    attempt = matched(subject, clause, Source.BUILT_IN, base)
    return attempt and attempt._replace(origin=_name(trait))


def _structural(trait: Trait, of: Term, shared: Conditions) -> Attempt | None:
    """A type has the trait if its parts have."""
    lookup = shared.context.lookup
    if not trait.auto:
        parts = built_in_conditions(trait.name, of, lookup.adt)
    elif of.kind in NUMBER_VARIABLE_KINDS:
        # One of the number types may have a negative impl.
        return Attempt(Source.BUILT_IN, "auto impl", shared.copy(), certainty=AMBIGUOUS)
    elif lookup.impls(trait.name, of) or (of.kind is Kind.COROUTINE and trait.name == UNPIN):
        return None
    elif of.kind is Kind.OPAQUE:
        declares_it = implemented(trait.name, of) in lookup.alias_bounds(of)
        parts = None if declares_it else (lookup.hidden_type(of),)
    else:
        parts = lookup.components(of)
    if trait.auto and of.kind is Kind.COROUTINE and shared.context.release.sees_through_for_free:
        # Our goal for what it holds is that of a tuple, which elsewhere takes a level.
        parts = of.args[-1].args if of.args[-1].kind is Kind.TUPLE else parts
    if parts is None:
        return None
    if of.kind is Kind.OPAQUE and trait.auto and any(map(_ties_lifetimes, _held_in(parts[0]))):
        raise UnsupportedError("an associated type with a lifetime, held across an `await`")
    conditions = shared.copy()
    if of.kind is Kind.OPAQUE and trait.auto and _holds_a_type_being_defined(parts[0], shared):
        return Attempt(Source.BUILT_IN, "auto impl", conditions, certainty=Certainty(CYCLE))
    for number, part in enumerate(parts):
        # `Sized` looks at the last part alone.
        conditions.add(implemented(trait.name, part), source=-1 if trait.name == SIZED else number)
    source = Source.TRIVIAL if trait.name == SIZED else Source.BUILT_IN
    return Attempt(source, "auto impl" if trait.auto else _name(trait.name), conditions)


def _held_in(hidden: Term) -> Iterator[Term]:
    """The types that the futures in `hidden` hold, for those futures that have an alias."""
    futures = (each for each in subterms(hidden, ALIASES) if each.kind is Kind.COROUTINE)
    return (each for future in futures for each in future.args[1].args)


def _ties_lifetimes(held: Term) -> bool:
    """A future forgets which of its lifetimes are the same, and an impl may need them to be."""
    projections = (each.args for each in subterms(held, ALIASES) if each.kind is Kind.PROJECTION)
    return any(
        subject.flags & FREE_REGIONS and any(each.flags & FREE_REGIONS for each in others)
        for subject, *others in projections
    )


def _holds_a_type_being_defined(hidden: Term, shared: Conditions) -> bool:
    """A future holds its values for any lifetimes. So each time that rustc asks, it meets the
    opaque type with new ones, which is news to it, and it never comes to rest."""
    env = shared.context.env.args
    defined = {each.args[0].name for each in env if each.kind is Kind.DEFINES}
    for held in _held_in(hidden) if defined else ():
        opaques = (e for e in subterms(held, ALIASES) if e.kind is Kind.OPAQUE)
        if any(e.name in defined and any(arg.is_region for arg in e.args) for e in opaques):
            if held.kind is Kind.PERHAPS:
                raise held.name.error()
            return True
    return False


def _call(subject: Term, trait: str, shared: Conditions) -> Attempt | None:
    of = subject.args[0]
    if of.kind is Kind.CLOSURE:
        kind, pointer, _ = of.args
        if kind.kind is Kind.VARIABLE and trait != FN_ONCE:
            # Which `Fn` traits it has is known only once its body has been looked at.
            return Attempt(Source.BUILT_IN, _name(trait), shared.copy(), certainty=AMBIGUOUS)
        if trait != FN_ONCE and FN_TRAITS.index(kind.name) > FN_TRAITS.index(trait):
            return None
    else:
        pointer = shared.context.lookup.pointer_of(of) if of.kind is Kind.FUNCTION_ITEM else of
    if body_of(pointer).kind is not Kind.FUNCTION or body_of(pointer).name:
        return None
    conditions = shared.copy()
    *inputs, output = conditions.table.for_some(pointer).args
    clause = subject.with_args((of, tuple_of(*inputs)))
    if subject.kind is Kind.PROJECTION:
        clause = projects_to(clause, output)
    if attempt := _by_clause(subject, clause, trait, conditions):
        attempt.conditions.add(implemented(SIZED, output))
    return attempt
