"""A Rust crate as `check` needs it: each item, with where its types and predicates were written."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol

from newsolver.logic.rust_items.bodies import Body
from newsolver.logic.rust_items.spans import SourceMap, Span
from newsolver.logic.rust_items.traits import Impl, Signature, TraitProgram
from newsolver.logic.types.terms import Kind, Term, parameter


class Written(NamedTuple):
    """A type or a predicate."""

    term: Term
    span: Span


@dataclass(slots=True, eq=False, repr=False)
class Generics:
    """An item's parameters and where-clauses. `parent` has those of the impl or trait around."""

    own_names: tuple[str, ...] = ()
    own_where: tuple[Written, ...] = ()
    parent: "Generics | None" = None
    #: What is given without being a where-clause: in a trait, that `Self` implements it.
    given: tuple[Term, ...] = ()
    defaults: tuple[tuple[str, Written], ...] = ()
    #: The names of its own const parameters.
    constants: tuple[str, ...] = ()
    constant_types: tuple[Term, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.parent.names, *self.own_names) if self.parent else self.own_names

    @property
    def all_constants(self) -> tuple[str, ...]:
        return (*self.parent.constants, *self.constants) if self.parent else self.constants

    @property
    def where(self) -> tuple[Term, ...]:
        outer = self.parent.where if self.parent else ()
        return (*outer, *[each.term for each in self.own_where], *self.given)


@dataclass(slots=True, eq=False, repr=False)
class Item:
    name: str
    #: Of its head, as in `impl<T> Trait for T`.
    span: Span
    generics: Generics


@dataclass(slots=True, eq=False, repr=False)
class AdtItem(Item):
    keyword: str
    #: For each variant.
    fields: tuple[tuple[Written, ...], ...]
    is_packed: bool = False


@dataclass(slots=True, eq=False, repr=False)
class FunctionItem(Item):
    """`name` is unique in the crate. `generics` leave out the `late` lifetimes."""

    late: tuple[str, ...]
    inputs: tuple[Written, ...]
    output: Written
    signature: Signature
    has_self: bool
    #: How many of its last parameters stand for `impl Trait` arguments.
    anonymous: int = 0
    variadic: bool = False
    returns_opaque: bool = False
    #: The opaque types that its body defines, each applied to its own parameters.
    opaques: tuple[Term, ...] = ()
    #: What holds only inside it: in a trait, that each `impl Trait` is its own opaque type.
    assumes: tuple[Term, ...] = ()
    #: For an `async fn`, what its body gives.
    awaited: Written | None = None
    has_body: bool = False
    body: Body | None = None
    is_const: bool = False
    needs_cpu_features: bool = False
    #: For a member of an inherent impl without `pub`, the path of the module that sees it.
    private_to: str = ""


@dataclass(slots=True, eq=False, repr=False)
class ConstantItem(Item):
    type: Written
    #: It is a `static` that all threads share.
    shared: bool = False
    has_body: bool = False
    body: Body | None = None
    is_static: bool = False
    private_to: str = ""
    #: For an array's length or a discriminant in the definition of a type, that type.
    part_of: str | None = None


@dataclass(slots=True, eq=False, repr=False)
class TypeItem(Item):
    """An associated type, in a trait or an impl, or a lazy type alias."""

    bounds: tuple[Written, ...] = ()
    value: Written | None = None


Member = FunctionItem | ConstantItem | TypeItem


class Members(Protocol):
    """Those of a trait or an impl, by name. A library reads each when it is first needed."""

    #: False if a macro that is not modelled may give it more.
    is_complete: bool

    def names(self) -> Sequence[str]: ...

    def value(self, name: str) -> FunctionItem | ConstantItem | None: ...

    def all(self) -> Sequence[tuple[str, Member]]: ...


@dataclass(slots=True, eq=False, repr=False)
class TraitItem(Item):
    members: Members
    unsafe: bool = False


@dataclass(slots=True, eq=False, repr=False)
class ImplItem(Item):
    self_type: Written
    members: Members
    #: Both are `None` in an inherent impl.
    impl: Impl | None = None
    trait_span: Span | None = None
    unsafe: bool = False
    #: For a `derive`, the types that must have the trait too.
    derived_from: tuple[Written, ...] | None = None
    from_macro: bool = False


class Unmodelled(NamedTuple):
    construct: str
    span: Span


class Slip(NamedTuple):
    """An error that the reader finds by itself, such as a name that nothing defines."""

    code: str | None
    message: str
    span: Span


class Doubts(NamedTuple):
    """What may make an error right, though it could not be read. Each value names a construct."""

    #: Code of which nothing is known, such as a module whose file is missing.
    anywhere: str | None = None
    #: By the name of a type or a trait that may have more impls than are known.
    items: Mapping[str, str] = {}
    #: Items that an attribute macro may rewrite.
    spans: Sequence[tuple[Span, str]] = ()
    #: By error code.
    codes: Mapping[str, str] = {}
    #: A feature that may unlock members of the library.
    library: str | None = None
    #: A flag or a setting that may change which code is compiled at all.
    of_the_build: str | None = None


class Library(Protocol):
    """The model of the standard library."""

    def impls_of(self, trait: str) -> Sequence[Impl]: ...

    def impls_for(self, trait: str, shape: Hashable) -> Sequence[Impl]: ...

    def trait_item(self, name: str) -> TraitItem: ...

    def inherent_impls(self, of: Term) -> Sequence[ImplItem]: ...

    def signature_of(self, function: str) -> Signature: ...

    def value(self, name: str) -> FunctionItem | ConstantItem: ...

    def may_lack_anywhere(self, member: str) -> bool: ...

    def traits_with(self, member: str) -> Sequence[str]:
        """The traits that have a function or constant of this name."""

    def may_lack(self, owner: str | Term, member: str) -> bool:
        """Whether the real type or trait `owner` has such a member that the model leaves out."""


#: The fields of a crate that may have been replaced since it was read.
_SET_LATER = ("file", "settings", "queries", "notices", "hidden_types", "impls")


@dataclass(frozen=True, kw_only=True)
class Crate(TraitProgram):
    library: Library = field(compare=False, repr=False)
    sources: SourceMap = field(compare=False, repr=False)
    read_again: "Callable[..., Crate]" = field(compare=False, repr=False)
    #: In source order, each before the items in its body.
    items: tuple[Item, ...] = field(default=(), compare=False, repr=False)
    #: The free functions, constants and statics, by name.
    values: Mapping[str, FunctionItem | ConstantItem] = field(compare=False, repr=False)
    signatures: Mapping[str, Signature] = field(compare=False, repr=False)
    unmodelled: tuple[Unmodelled, ...] = field(default=(), compare=False, repr=False)
    slips: tuple[Slip, ...] = field(default=(), compare=False, repr=False)
    doubts: Doubts = field(default=Doubts(), compare=False, repr=False)
    features: frozenset[str] = frozenset()
    #: The features that the crate may use, but that are not modelled.
    unknown_features: tuple[tuple[str, Span], ...] = field(default=(), compare=False)
    edition: int = 2021
    revision: str | None = None
    #: What the user and the directives set, each as `name` or `name=value`.
    cfg: tuple[str, ...] = ()
    #: Which of a pasted report's blocks of Rust this is, if it has several.
    block: int | None = None
    #: Whether it starts at `main`. In a library, that is a function like any other.
    is_a_program: bool = True

    def __reduce__(self) -> tuple[object, ...]:
        """Its items lead into the whole library, so it is pickled as its text."""
        return _restored, (self.read_again, {name: getattr(self, name) for name in _SET_LATER})

    def past_slips(self) -> "Crate":
        """As rustc goes on with it. A query is refused where it needs what a slip left unknown."""
        if not self.slips:
            return self
        crate = self.read_again(goes_past_slips=True)
        return replace(crate, file=self.file, settings=self.settings, notices=self.notices)

    @cached_property
    def _trait_items(self) -> dict[str, TraitItem]:
        return {item.name: item for item in self.items if isinstance(item, TraitItem)}

    def trait_item(self, name: str) -> TraitItem:
        return self._trait_items.get(name) or self.library.trait_item(name)

    def impls_of(self, trait: str) -> Sequence[Impl]:
        return [*self.library.impls_of(trait), *self.impls_by_trait.get(trait, ())]

    def library_impls(self, trait: str, shape: Hashable) -> Sequence[Impl]:
        return self.library.impls_for(trait, shape)

    def signature_of(self, function: str | tuple[str, str]) -> Signature:
        if isinstance(function, tuple):
            adt = self.adts[function[0]]
            fields = next(each.fields for each in adt.variants if each.name == function[1])
            of = Term(Kind.ADT, adt.name, tuple(map(parameter, adt.parameters)))
            return Signature(adt.parameters, adt.where, Term(Kind.FUNCTION, "", (*fields, of)))
        return self.signatures.get(function) or self.library.signature_of(function)


def _restored(read: Callable[[], Crate], fields: Mapping[str, object]) -> Crate:
    crate = read()
    vars(crate).update(fields)
    return crate
