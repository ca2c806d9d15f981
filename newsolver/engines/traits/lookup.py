"""Reading the program. Every lookup is noted, found or not, so that an edit can be traced."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

from newsolver.errors import UnsupportedError
from newsolver.limits import MAX_IMPLIED_BOUNDS, past_limit
from newsolver.logic.terms import Kind, Term, substitute
from newsolver.logic.traits import (
    STD,
    Adt,
    AssociatedType,
    Impl,
    ImplKey,
    Trait,
    TraitProgram,
    bind,
    conjuncts,
    self_type,
)

#: The key for the file's recursion limit.
RECURSION_LIMIT = ("the recursion limit", "")


class Lookup:
    read: Callable[[Hashable], None]

    def __init__(self, program: TraitProgram) -> None:
        self.program = program
        self.impls_by_key = (
            _impls_with_clauses(program) if program.clauses else program.impls_by_key
        )

    def trait(self, name: str) -> Trait:
        self.read(("trait", name))
        trait = self.program.traits[name]
        if trait.gap:
            raise trait.gap.error()
        return trait

    def adt(self, name: str) -> Adt:
        self.read(("type", name))
        return self.program.adts[name]

    def components(self, of: Term) -> Sequence[Term] | None:
        if of.kind is Kind.ADT:
            self.read(("type", of.name))
        return self.program.components(of)

    def declaration_of(self, projection: Term) -> tuple[AssociatedType, dict[Term, Term]]:
        self.trait(projection.name[0])
        return self.program.declaration_of(projection)

    def impls(self, trait: str, of: Term) -> list[Impl]:
        """The impls that could match a self type: those for its constructor, then blanket ones."""
        specific, blanket = (trait, of.constructor), (trait, None)
        self.read(specific)
        self.read(blanket)
        return [*self.impls_by_key.get(specific, ()), *self.impls_by_key.get(blanket, ())]

    def elaborated(self, predicates: Iterable[Term]) -> list[Term]:
        """`predicates`, last first as in rustc, each followed by what its supertraits imply."""
        implied = dict.fromkeys(each for each in predicates if each.kind is not Kind.OPAQUE)
        pending, ordered = list(implied), []
        while pending:
            ordered.append(predicate := pending.pop())
            if predicate.kind is not Kind.IMPLEMENTED:
                continue
            self.read(("trait", predicate.name))
            trait = self.program.traits[predicate.name]
            values = bind(trait.parameters, predicate.args)
            for clause in trait.where:
                if _is_about_self(clause) and (new := substitute(clause, values)) not in implied:
                    implied[new] = None
                    pending.append(new)
            if len(implied) > MAX_IMPLIED_BOUNDS:
                raise past_limit("the number of bounds that supertraits imply", MAX_IMPLIED_BOUNDS)
        return ordered

    def changes_to(self, other: "Lookup") -> set[Hashable]:
        old, new = self.program, other.program
        changed: set[Hashable] = set(_differing(self.impls_by_key, other.impls_by_key))
        changed.update(("trait", name) for name in _differing(old.traits, new.traits))
        changed.update(("type", name) for name in _differing(old.adts, new.adts))
        if old.settings.depth != new.settings.depth:
            changed.add(RECURSION_LIMIT)
        return changed


def describe_key(key: Any) -> str:
    first, second = key
    if isinstance(second, str):
        return f"{first} {second.removeprefix(STD)}".strip()
    types = "any type" if second is None else second[1] or f"{second[0].name.lower()}s"
    return f"the impls of {first.removeprefix(STD)} for {str(types).removeprefix(STD)}"


def _differing(old: Mapping[Any, Any], new: Mapping[Any, Any]) -> list[Any]:
    return [key for key in old.keys() | new.keys() if old.get(key) != new.get(key)]


def _is_about_self(clause: Term) -> bool:
    """Whether a trait's where-clause bounds `Self`, or an associated type of `Self`."""
    if clause.kind not in (Kind.IMPLEMENTED, Kind.PROJECTS_TO):
        return False
    subject = self_type(clause)
    while subject.kind is Kind.PROJECTION:
        subject = subject.args[0]
    return subject.kind is Kind.PARAMETER and subject.name == "Self"


def _impls_with_clauses(program: TraitProgram) -> dict[ImplKey, list[Impl]]:
    """chalk's custom clauses count as impls, where they prove a trait."""
    index = {key: list(impls) for key, impls in program.impls_by_key.items()}
    for clause in program.clauses:
        if clause.head.kind is not Kind.IMPLEMENTED:
            message = "the next solver has only clauses that prove a trait; use chalk's engines"
            raise UnsupportedError(message, clause.place)
        where = tuple(part for each in clause.conditions for part in conjuncts(each))
        impl = Impl(clause.parameters, clause.head, where, place=clause.place)
        index.setdefault(impl.key, []).append(impl)
    return index
