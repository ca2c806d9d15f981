"""The clauses for chalk's `WellFormed`."""

from collections.abc import Iterable, Iterator

from newsolver.engines.chalk.clauses import Clause, generalized, unquantified
from newsolver.engines.chalk.goals import lowered
from newsolver.logic.rust_items.traits import SIZED, TraitProgram
from newsolver.logic.rust_rules.objects import identity
from newsolver.logic.types.terms import Kind, Term, implemented, outlives, parameter, well_formed


def well_formed_clauses(subject: Term, program: TraitProgram) -> Iterator[Clause]:
    """`subject` is a type or a trait goal."""
    match subject.kind:
        case Kind.IMPLEMENTED:
            trait = program.traits[subject.name]
            conditions = (*_all_well_formed(trait.where), identity(trait))
            yield Clause(trait.parameters, well_formed(identity(trait)), conditions)
        case Kind.ADT | Kind.FUNCTION_ITEM:
            is_adt = subject.kind is Kind.ADT
            item = program.adts[subject.name] if is_adt else program.signature_of(subject.name)
            of = subject.with_args(tuple(map(parameter, item.parameters)))
            yield Clause(item.parameters, well_formed(of), _all_well_formed(item.where))
        case Kind.PROJECTION | Kind.RIGID:
            trait = program.traits[subject.name[0]]
            declared = trait.associated_type(subject.name[1])
            names = (*trait.parameters, *declared.parameters)
            rigid = Term(Kind.RIGID, subject.name, tuple(map(parameter, names)))
            conditions = (well_formed(identity(trait)), *_all_well_formed(declared.where))
            yield Clause(names, well_formed(rigid), conditions)
        case _:
            of, names = generalized(subject)
            yield Clause(names, well_formed(of), tuple(_of_a_built_in_type(of, program)))


def _all_well_formed(where: Iterable[Term]) -> tuple[Term, ...]:
    """A bound must hold, and so must all that its trait asks for."""

    def stronger(clause: Term) -> Term:
        names, bound = unquantified(clause)
        bound = well_formed(bound) if bound.kind is Kind.IMPLEMENTED else bound
        return Term(Kind.FORALL, names, (bound,))

    return tuple(lowered(stronger(each)) for each in where)


def _of_a_built_in_type(of: Term, program: TraitProgram) -> Iterator[Term]:
    if of.kind not in (Kind.TUPLE, Kind.SLICE, Kind.ARRAY, Kind.POINTER):
        return
    elements = of.args if of.kind is Kind.TUPLE else of.args[:1]
    sized = elements[:-1] if of.kind in (Kind.TUPLE, Kind.POINTER) else elements
    if SIZED in program.traits:
        yield from (implemented(SIZED, each) for each in sized)
    yield from map(well_formed, elements)
    if of.kind is Kind.POINTER and of.args[1:]:
        yield outlives(*of.args)
