"""What a type or a predicate requires in order to be well formed."""

from collections.abc import Iterator, Sequence

from newsolver.logic.rust_items.traits import SIZED, Trait, TraitProgram, bind, instantiated
from newsolver.logic.rust_rules.elaboration import elaborated
from newsolver.logic.rust_rules.objects import bounds_of, identity
from newsolver.logic.types.binders import has_loose_regions, mentions, unbound
from newsolver.logic.types.terms import (
    Kind,
    Term,
    implemented,
    outlives,
    substitute,
    well_formed,
)

_TRIVIAL_KINDS = frozenset(
    (Kind.SCALAR, Kind.PLACEHOLDER, Kind.INTEGER_VARIABLE, Kind.FLOAT_VARIABLE, Kind.ERROR)
)


def is_trivially_well_formed(of: Term) -> bool:
    while of.kind is Kind.POINTER and len(of.args) == 1:
        of = of.args[0]
    return of.kind in _TRIVIAL_KINDS or (of.kind is Kind.TUPLE and not of.args)


def type_requirements(of: Term, program: TraitProgram) -> list[Term]:
    """Of the type and all types inside it. What uses a bound region is not checked."""
    required: list[Term] = []
    bound: list[Term] = []
    pending, seen = [of], set()
    while pending:
        each = pending.pop()
        if each not in seen:
            seen.add(each)
            if each.kind is Kind.BINDER:
                regions, each = unbound(each)
                bound += regions
            if each.args or each.kind not in _TRIVIAL_KINDS:
                required += own_requirements(each, program)
            pending += reversed(each.args[1:] if each.kind is Kind.CLOSURE else each.args)
    return _free_of(bound, required)


def _free_of(regions: list[Term], required: list[Term]) -> list[Term]:
    """Binders are opened first, so that none in a where-clause can capture their regions."""
    free = [each for each in required if not mentions(each, regions)] if regions else required
    return [each for each in free if not has_loose_regions(each)]


def own_requirements(of: Term, program: TraitProgram) -> Sequence[Term]:
    match of.kind:
        case Kind.ADT:
            adt = program.adts[of.name]
            return adt.where and instantiated(adt.where, bind(adt.parameters, of.args))
        case Kind.POINTER if len(of.args) == 2:
            return (outlives(*of.args),)
        case Kind.TUPLE:
            return [implemented(SIZED, each) for each in of.args[:-1]]
        case Kind.ARRAY | Kind.SLICE:
            return (implemented(SIZED, of.args[0]),)
        case Kind.PROJECTION:
            declared, values = program.declaration_of(of)
            trait_ref = program.trait_ref_of(of)
            of_trait = _trait_requirements(program.traits[trait_ref.name], trait_ref)
            return [*of_trait, *instantiated(declared.where, values)]
        case Kind.FREE_ALIAS | Kind.OPAQUE:
            alias = program.aliases[of.name]
            return instantiated(alias.where, bind(alias.parameters, of.args))
        case Kind.FUNCTION_ITEM:
            signature = program.signature_of(of.name)
            return instantiated(signature.where, bind(signature.parameters, of.args))
        case Kind.DYNAMIC if of.name:
            return [*_object_region_bounds(of, program), Term(Kind.DYN_COMPATIBLE, of.name)]
        case Kind.VARIABLE:
            return (well_formed(of),)
        case Kind.GAP:
            return (of,)
    return ()


def _object_region_bounds(of: Term, program: TraitProgram) -> Iterator[Term]:
    """With `trait A<'x>: 'x`, the type `dyn A<'x> + 'y` needs `'x: 'y`."""
    for each in elaborated(bounds_of(of)[:1], program.traits.__getitem__, only_self=True):
        if each.kind is Kind.OUTLIVES:
            yield outlives(each.args[1], of.args[0])


def _trait_requirements(trait: Trait, trait_ref: Term) -> list[Term]:
    values = bind(trait.parameters, trait_ref.args)
    return [substitute(each, values) for each in (*trait.where, identity(trait))]


def predicate_requirements(predicate: Term, program: TraitProgram) -> list[Term]:
    """A trait's requirements include the trait goal itself, which a where-clause then proves."""
    regions, body = unbound(predicate)
    if body.kind is Kind.IMPLEMENTED:
        required = _trait_requirements(program.traits[body.name], body)
        required += (well_formed(each) for each in body.args if not each.is_region)
    elif body.kind is Kind.PROJECTS_TO:
        projection, value = body.args
        required = [*own_requirements(projection, program), *type_requirements(value, program)]
        required += (well_formed(each) for each in projection.args if not each.is_region)
    elif body.kind is Kind.GAP:
        required = [body]
    else:
        types = (each for each in body.args if not each.is_region)
        required = [each for part in types for each in type_requirements(part, program)]
    return _free_of(regions, required)
