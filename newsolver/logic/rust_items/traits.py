"""Programs of traits, types and impls, as Rust and chalk write them.

An item's terms refer to its parameters by name. Items compare equal wherever they stand.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from newsolver.errors import Place
from newsolver.logic.programs import Program
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import (
    ALIAS_KINDS,
    Gap,
    Kind,
    Term,
    parameter,
    scalar,
    substitute,
    subterms,
)

#: Items of the modelled standard library have this before their names.
STD = "std::"
SIZED, COPY, CLONE = f"{STD}Sized", f"{STD}Copy", f"{STD}Clone"
FN, FN_MUT, FN_ONCE = FN_TRAITS = f"{STD}Fn", f"{STD}FnMut", f"{STD}FnOnce"
FUTURE, UNPIN, UNSIZE, PHANTOM_DATA = (
    f"{STD}{name}" for name in ("Future", "Unpin", "Unsize", "PhantomData")
)
INTEGERS = [f"{sign}{bits}" for sign in "iu" for bits in ("size", 8, 16, 32, 64, 128)]
FLOATS = [f"f{bits}" for bits in (16, 32, 64, 128)]
SCALARS = ["bool", "char", *INTEGERS, *FLOATS]
SELF = parameter("Self")
BOOL, CHAR, STR, NEVER, USIZE, U8 = map(scalar, ("bool", "char", "str", "!", "usize", "u8"))

#: A trait, and the `outer_shape` of a self type; `None` stands for any type.
ImplKey = tuple[str, Hashable]


_SHAPELESS = ALIAS_KINDS | {Kind.PARAMETER, Kind.CONSTANT, Kind.ERROR}


def outer_shape(of: Term) -> Hashable:
    """Equal for two types that could unify. `None` for a type that could become any other."""
    kind = of.kind
    if kind in _SHAPELESS or (kind is Kind.GAP and not of.name.distinct):
        return None
    return body_of(of).constructor


def bind(names: Sequence[str], values: Sequence[Term]) -> dict[Term, Term]:
    return dict(zip(map(parameter, names), values, strict=True))


def instantiated(terms: Sequence[Term], values: Mapping[Term, Term]) -> list[Term]:
    return [substitute(term, values) for term in terms]


class Variant(NamedTuple):
    """A struct is its own only variant."""

    name: str
    #: In a tuple variant, `0`, `1` and so on.
    field_names: tuple[str, ...]
    fields: tuple[Term, ...]
    #: `(`, `{`, or nothing for a unit.
    bracket: str
    #: The fields that only one module sees, each with the path of that.
    private: tuple[tuple[str, str], ...] = ()
    has_discriminant: bool = False


@dataclass(frozen=True, slots=True)
class Adt:
    """A struct, enum or union."""

    name: str
    parameters: tuple[str, ...] = ()
    where: tuple[Term, ...] = ()
    #: Of all variants.
    fields: tuple[Term, ...] = ()
    is_struct: bool = True
    variants: tuple[Variant, ...] = ()
    #: Coherence takes it for the type that it wraps, as it does `Box<T>`.
    fundamental: bool = False
    is_union: bool = False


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
    #: Its impls may overlap.
    marker: bool = False
    #: No other crate can add an impl of it in a later version.
    fundamental: bool = False
    #: The associated types that a trait object does not name, as they need `Self: Sized`.
    sized_only: frozenset[str] = frozenset()
    #: Those of `where` that are written about another type than `Self`. An impl must meet them,
    #: but they do not follow from a bound.
    not_implied: frozenset[Term] = frozenset()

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
    #: It counts only for coherence, where it may apply.
    reserved: bool = False

    @property
    def key(self) -> ImplKey:
        return self.header.name, outer_shape(self.header.args[0])


@dataclass(frozen=True, slots=True)
class Alias:
    """An opaque type, which has `bounds`, or a lazy type alias, which has a `value`."""

    name: str
    parameters: tuple[str, ...]
    where: tuple[Term, ...] = ()
    bounds: tuple[Term, ...] = ()
    value: Term | None = None


class Signature(NamedTuple):
    """What the type of a function or a constructor stands for."""

    parameters: tuple[str, ...]
    where: tuple[Term, ...]
    #: A `FUNCTION`, under a binder if some lifetimes are chosen at each call.
    pointer: Term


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
    aliases: Mapping[str, Alias] = field(default_factory=dict)
    #: What is known so far of the types behind opaque ones.
    hidden_types: Mapping[str, Term] = field(default_factory=dict)
    #: What the reader needs to resolve the names in a further goal.
    names: Any = field(default=None, compare=False, repr=False)

    @cached_property
    def impls_by_trait(self) -> dict[str, list[Impl]]:
        index: dict[str, list[Impl]] = {}
        for impl in self.impls:
            index.setdefault(impl.header.name, []).append(impl)
        return index

    def library_impls(self, trait: str, shape: Hashable) -> Sequence[Impl]:
        """Those of `impls_of` that the program did not write, for types of one `outer_shape`."""
        return ()

    def impls_of(self, trait: str) -> Sequence[Impl]:
        """Those of a library too, which `impls` leaves out."""
        return self.impls_by_trait.get(trait, ())

    def signature_of(self, function: str | tuple[str, str]) -> Signature:
        raise KeyError(function)

    def can_ask(self, goal: object) -> bool:
        return isinstance(goal, Term) and all(
            self._arity(each) in (None, len(each.args)) for each in subterms(goal)
        )

    def _arity(self, term: Term) -> int | None:
        """-1 for a name that is not defined, and `None` for a term without one."""
        if term.kind in (Kind.ADT, Kind.IMPLEMENTED):
            item = (self.adts if term.kind is Kind.ADT else self.traits).get(term.name)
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
                if not of.args:
                    return adt.fields
                return instantiated(adt.fields, bind(adt.parameters, of.args))
            case Kind.SCALAR if of is STR:
                return (Term(Kind.SLICE, None, (U8,)),)
            case Kind.ARRAY | Kind.POINTER:
                return of.args[:1]
            case Kind.SCALAR | Kind.TUPLE | Kind.SLICE:
                return of.args
            case Kind.FUNCTION | Kind.BINDER | Kind.FUNCTION_ITEM:
                return ()
            case Kind.CLOSURE | Kind.COROUTINE:
                return of.args[-1:]
        return None


def self_type(predicate: Term) -> Term:
    """What a predicate is about. For `T: Trait<Name = U>`, that is `T`."""
    predicate = body_of(predicate)
    is_about_a_projection = predicate.kind in (Kind.PROJECTS_TO, Kind.NORMALIZES_TO)
    return predicate.args[0].args[0] if is_about_a_projection else predicate.args[0]


def is_local(name: str) -> bool:
    return not name.startswith(STD)


def conjuncts(goal: Term) -> Iterator[Term]:
    if goal.kind is Kind.ALL:
        for part in goal.args:
            yield from conjuncts(part)
    else:
        yield goal
