"""Programs of traits, types and impls, as Rust and chalk write them.

An item's terms refer to its parameters by name. Items compare equal wherever they stand.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from newsolver.errors import Place
from newsolver.logic.programs import Program
from newsolver.logic.terms import Gap, Kind, Term, parameter, substitute, subterms

#: Items of the modelled standard library have this before their names.
STD = "std::"
SIZED, COPY, CLONE = f"{STD}Sized", f"{STD}Copy", f"{STD}Clone"
SCALARS = [
    *("bool", "char", "isize", "usize"),
    *(f"{sign}{bits}" for sign in "iu" for bits in (8, 16, 32, 64, 128)),
    *(f"f{bits}" for bits in (16, 32, 64, 128)),
]

#: A trait, and the outer constructor of a self type; `None` stands for any type.
ImplKey = tuple[str, Any]


def bind(names: Sequence[str], values: Sequence[Term]) -> dict[Term, Term]:
    return dict(zip(map(parameter, names), values, strict=True))


def instantiated(terms: Sequence[Term], values: Mapping[Term, Term]) -> list[Term]:
    return [substitute(term, values) for term in terms]


@dataclass(frozen=True, slots=True)
class Adt:
    """A struct, enum or union."""

    name: str
    parameters: tuple[str, ...] = ()
    where: tuple[Term, ...] = ()
    #: Of all variants.
    fields: tuple[Term, ...] = ()
    is_struct: bool = True


@dataclass(frozen=True, slots=True)
class AssociatedType:
    name: str
    #: Its own, after those of the trait.
    parameters: tuple[str, ...] = ()
    #: Predicates about its projection.
    bounds: tuple[Term, ...] = ()
    where: tuple[Term, ...] = ()


@dataclass(frozen=True, slots=True)
class Trait:
    name: str
    #: `Self` is the first.
    parameters: tuple[str, ...] = ("Self",)
    #: Supertraits are the clauses about `Self`.
    where: tuple[Term, ...] = ()
    associated_types: tuple[AssociatedType, ...] = ()
    auto: bool = False
    coinductive: bool = False
    non_enumerable: bool = False
    #: Set if something that is not modelled, such as a macro, may implement it.
    gap: Gap | None = None

    def associated_type(self, name: str) -> AssociatedType:
        return next(each for each in self.associated_types if each.name == name)


@dataclass(frozen=True, slots=True)
class AssociatedValue:
    name: str
    parameters: tuple[str, ...]
    value: Term


@dataclass(frozen=True, slots=True)
class Impl:
    parameters: tuple[str, ...]
    header: Term
    where: tuple[Term, ...] = ()
    values: tuple[AssociatedValue, ...] = ()
    positive: bool = True
    place: Place | None = field(default=None, compare=False)

    @property
    def key(self) -> ImplKey:
        self_type = self.header.args[0]
        fits_any = self_type.kind in (Kind.PARAMETER, Kind.PROJECTION) or (
            self_type.kind is Kind.OPAQUE and not self_type.name.distinct
        )
        return self.header.name, None if fits_any else self_type.constructor


@dataclass(frozen=True, slots=True)
class CustomClause:
    """chalk's `forall<T> { Head if Conditions }`, with the conditions as written."""

    parameters: tuple[str, ...]
    head: Term
    conditions: tuple[Term, ...] = ()
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True, kw_only=True)
class TraitProgram(Program):
    adts: Mapping[str, Adt] = field(default_factory=dict)
    traits: Mapping[str, Trait] = field(default_factory=dict)
    impls: tuple[Impl, ...] = ()
    clauses: tuple[CustomClause, ...] = ()
    #: What the reader needs to resolve the names in a further goal.
    names: Any = field(default=None, compare=False, repr=False)

    @cached_property
    def impls_by_key(self) -> dict[ImplKey, list[Impl]]:
        index: dict[ImplKey, list[Impl]] = {}
        for impl in self.impls:
            index.setdefault(impl.key, []).append(impl)
        return index

    def can_ask(self, goal: object) -> bool:
        return isinstance(goal, Term) and all(
            self._arity(each) in (None, len(each.args)) for each in subterms(goal)
        )

    def _arity(self, term: Term) -> int | None:
        """-1 for a name that is not defined, and `None` for a term without one."""
        if term.kind in (Kind.ADT, Kind.IMPLEMENTED):
            item = self.adts.get(term.name) if term.kind is Kind.ADT else self.traits.get(term.name)
            return len(item.parameters) if item else -1
        if term.kind is not Kind.PROJECTION:
            return None
        trait = self.traits.get(term.name[0], Trait(""))
        own = (each.parameters for each in trait.associated_types if each.name == term.name[1])
        return next((len(trait.parameters) + len(each) for each in own), -1)

    def trait_ref_of(self, projection: Term) -> Term:
        """The trait goal that a projection projects from."""
        trait = self.traits[projection.name[0]]
        return Term(Kind.IMPLEMENTED, trait.name, projection.args[: len(trait.parameters)])

    def declaration_of(self, projection: Term) -> tuple[AssociatedType, dict[Term, Term]]:
        """The associated type of a projection, and the values of its parameters there."""
        trait = self.traits[projection.name[0]]
        declared = trait.associated_type(projection.name[1])
        return declared, bind((*trait.parameters, *declared.parameters), projection.args)

    def components(self, of: Term) -> Sequence[Term] | None:
        """The types that an auto trait asks about, or `None` for a type it cannot see into."""
        match of.kind:
            case Kind.ADT:
                adt = self.adts[of.name]
                return (
                    instantiated(adt.fields, bind(adt.parameters, of.args))
                    if of.args
                    else adt.fields
                )
            case Kind.SCALAR if of.name == "str":
                return (Term(Kind.SLICE, None, (Term(Kind.SCALAR, "u8"),)),)
            case Kind.ARRAY:
                return of.args[:1]
            case Kind.SCALAR | Kind.TUPLE | Kind.POINTER | Kind.SLICE:
                return of.args
        return None


def self_type(predicate: Term) -> Term:
    """Of a trait goal, or of a predicate about a projection."""
    return predicate.args[0] if predicate.kind is Kind.IMPLEMENTED else predicate.args[0].args[0]


def conjuncts(goal: Term) -> Iterator[Term]:
    if goal.kind is Kind.ALL:
        for part in goal.args:
            yield from conjuncts(part)
    else:
        yield goal
