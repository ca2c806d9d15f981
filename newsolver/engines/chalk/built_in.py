"""The clauses that chalk has for a type without any impl saying so."""

from collections.abc import Iterator, Sequence

from newsolver.engines.chalk.clauses import Clause, generalized, unquantified
from newsolver.errors import UnsupportedError
from newsolver.logic.rust_items.chalk_programs import FN_PTR, TUPLE
from newsolver.logic.rust_items.traits import (
    CLONE,
    COPY,
    FN_ONCE,
    FN_TRAITS,
    SELF,
    SIZED,
    TraitProgram,
    bind,
    self_type,
)
from newsolver.logic.rust_rules.built_in import built_in_conditions
from newsolver.logic.rust_rules.objects import bounds_of
from newsolver.logic.types.binders import body_of, unbound
from newsolver.logic.types.terms import Kind, Term, implemented, parameter, substitute, tuple_of

#: A goal of one of these flounders while its self type is unknown.
LANG_ITEMS = frozenset((SIZED, COPY, CLONE, TUPLE, FN_PTR, *FN_TRAITS))


def lang_item_clauses(trait: str, subject: Term, program: TraitProgram) -> Iterator[Clause]:
    of, names = generalized(subject)
    if trait in FN_TRAITS:
        yield from _call_clauses(trait, of, names, program)
    elif (parts := _parts(trait, of if of.args else subject, program)) is not None:
        yield structural_clause(trait, of, names, parts)


def structural_clause(
    trait: str, of: Term, names: tuple[str, ...], parts: Sequence[Term]
) -> Clause:
    """The trait holds for a type if it holds for that type's parts."""
    return Clause(names, implemented(trait, of), tuple(implemented(trait, each) for each in parts))


def _parts(trait: str, of: Term, program: TraitProgram) -> Sequence[Term] | None:
    if trait in (TUPLE, FN_PTR):
        return () if body_of(of).kind is (Kind.TUPLE if trait == TUPLE else Kind.FUNCTION) else None
    if trait in (COPY, CLONE) and of.kind is Kind.ARRAY:
        return of.args[:1]
    return built_in_conditions(trait, of, program.adts.__getitem__)


def _call_clauses(
    trait: str, of: Term, names: tuple[str, ...], program: TraitProgram
) -> Iterator[Clause]:
    pointer = of
    if of.kind is Kind.FUNCTION_ITEM:
        signature = program.signature_of(of.name)
        pointer = substitute(signature.pointer, bind(signature.parameters, of.args))
    regions, pointer = unbound(pointer)
    if pointer.kind is not Kind.FUNCTION or "unsafe" in pointer.name or "variadic" in pointer.name:
        return
    names, (*inputs, output) = (*names, *(each.name for each in regions)), pointer.args
    yield Clause(names, implemented(trait, of, tuple_of(*inputs)))
    for declared in program.traits[trait].associated_types if trait == FN_ONCE else ():
        projection = Term(Kind.PROJECTION, (trait, declared.name), (of, tuple_of(*inputs)))
        yield Clause(names, Term(Kind.NORMALIZES_TO, None, (projection, output)))


def object_clauses(subject: Term, program: TraitProgram) -> Iterator[Clause]:
    """A trait object has its bounds, and their supertraits."""
    of, names = generalized(subject)
    for regions, bound in map(unbound, bounds_of(of)):
        yield from _with_supertraits((*names, *(e.name for e in regions)), bound, program, ())


def _with_supertraits(
    names: tuple[str, ...], bound: Term, program: TraitProgram, below: tuple[str, ...]
) -> Iterator[Clause]:
    yield Clause(names, bound)
    if bound.kind is not Kind.IMPLEMENTED:
        return
    if bound.name in below:
        raise UnsupportedError("newsolver does not model a trait object with cyclic supertraits")
    trait = program.traits[bound.name]
    for own, implied in map(unquantified, trait.where):
        if implied.kind in (Kind.IMPLEMENTED, Kind.PROJECTS_TO) and self_type(implied) is SELF:
            # Two traits may give their `forall` parameters the same name.
            renamed = tuple(f"{name}#{len(below)}" for name in own)
            values = bind(trait.parameters, bound.args) | bind(own, list(map(parameter, renamed)))
            implied = substitute(implied, values)
            yield from _with_supertraits((*names, *renamed), implied, program, (*below, trait.name))
