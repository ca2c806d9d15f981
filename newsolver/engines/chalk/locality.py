"""The clauses for the predicates of the orphan rule, such as `IsLocal`."""

from collections.abc import Iterator

from newsolver.engines.chalk.clauses import Clause
from newsolver.errors import UnsupportedError
from newsolver.logic.rust_items.chalk_programs import ChalkProgram
from newsolver.logic.rust_items.traits import Trait
from newsolver.logic.rust_rules.objects import identity
from newsolver.logic.types.terms import Kind, Term, parameter


def locality_clauses(leaf: Term, program: ChalkProgram) -> Iterator[Clause]:
    subject = leaf.args[0]
    if subject.kind is Kind.IMPLEMENTED:
        yield from _impl_allowed(program.traits[subject.name], subject.name in program.upstream)
    elif subject.kind is Kind.ADT:
        adt, is_upstream = program.adts[subject.name], subject.name in program.upstream
        head = _is(leaf.name, subject.with_args(tuple(map(parameter, adt.parameters))))
        of_arguments = tuple(_is(leaf.name, each) for each in _types(adt.parameters))
        is_seen_through = is_upstream and adt.fundamental
        if leaf.name == "IsFullyVisible" or (is_seen_through and leaf.name == "IsUpstream"):
            yield Clause(adt.parameters, head, of_arguments)
        elif is_seen_through:
            yield from (Clause(adt.parameters, head, (each,)) for each in of_arguments)
        elif is_upstream == (leaf.name == "IsUpstream"):
            yield Clause(adt.parameters, head)
    elif subject.kind is not Kind.PLACEHOLDER:
        raise UnsupportedError(f"newsolver does not model `{leaf.name}` of a built-in type")


def _impl_allowed(trait: Trait, is_upstream: bool) -> Iterator[Clause]:
    """For another crate's trait, some type must be local, and those before it must hide nothing."""
    head, types = _is("LocalImplAllowed", identity(trait)), _types(trait.parameters)
    if not is_upstream:
        yield Clause(trait.parameters, head)
        return
    for index, local in enumerate(types):
        visible = (_is("IsFullyVisible", each) for each in types[:index])
        yield Clause(trait.parameters, head, (*visible, _is("IsLocal", local)))


def _is(predicate: str, subject: Term) -> Term:
    return Term(Kind.LOCALITY, predicate, (subject,))


def _types(names: tuple[str, ...]) -> list[Term]:
    return [parameter(name) for name in names if name[0] != "'"]
