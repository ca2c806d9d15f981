"""The syntax of items and types. Bodies are parsed straight into `logic.bodies`."""

from dataclasses import dataclass, field
from typing import NamedTuple

from newsolver.logic.rust_items import bodies
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.types.terms import Kind
from newsolver.syntax.rust.parsing.tokens import Token


class Attribute(NamedTuple):
    name: str
    #: What stands in its brackets, or after its `=`.
    arguments: list[Token]
    span: Span


# Types and bounds


class Lifetime(NamedTuple):
    name: str
    span: Span


class Arguments(NamedTuple):
    """`<'a, T, Name = U>`. `Fn(A) -> R` is read as `Fn<(A,), Output = R>`."""

    lifetimes: list[Lifetime]
    types: "list[Type]"
    constraints: "list[Constraint]"
    parenthesized: bool = False


class Segment(NamedTuple):
    name: str
    span: Span
    arguments: Arguments | None = None


class Constraint(NamedTuple):
    """`Name = value`, or `Name: bounds`."""

    segment: Segment
    value: "Type | None"
    bounds: "list[Bound]"


class Path(NamedTuple):
    """The first segment is `::` if the path starts so."""

    segments: list[Segment]
    span: Span
    #: For `<base as trait>::segments`.
    base: "Type | None" = None
    trait: "Path | None" = None

    @property
    def lone_name(self) -> str | None:
        is_lone = len(self.segments) == 1 and not self.base and not self.segments[0].arguments
        return self.segments[0].name if is_lone else None


class Compound(NamedTuple):
    """A tuple, a pointer, an array, a slice or `!`, with the kind and name of its term."""

    kind: Kind
    name: str | None
    parts: "list[Type]"
    span: Span
    lifetime: Lifetime | None = None


class FunctionType(NamedTuple):
    binder: list[str]
    qualifiers: str
    inputs: "list[Type]"
    output: "Type"
    span: Span


class BoundedType(NamedTuple):
    """`dyn` or `impl`."""

    keyword: str
    bounds: "list[Bound]"
    span: Span


class ConstantExpression(NamedTuple):
    tokens: list[Token]
    span: Span
    #: `None` where it is only skimmed.
    body: "BodySyntax | None" = None


class UnknownType(NamedTuple):
    construct: str
    span: Span


Type = Path | Compound | FunctionType | BoundedType | ConstantExpression | UnknownType


class TraitBound(NamedTuple):
    path: Path
    binder: list[str]
    #: As in `?Sized`.
    relaxed: bool = False


class Captures(NamedTuple):
    """`use<'a, T>`."""

    lifetimes: list[Lifetime]


Bound = TraitBound | Lifetime | Captures


class Parameter(NamedTuple):
    name: str
    span: Span
    default: Type | None = None
    const_type: Type | None = None

    @property
    def is_lifetime(self) -> bool:
        return self.name[0] == "'"


class Clause(NamedTuple):
    """`for<binder> subject: bounds`, after a parameter or after `where`."""

    subject: Type | Lifetime
    bounds: list[Bound]
    binder: list[str]


class Generics(NamedTuple):
    parameters: list[Parameter]
    clauses: list[Clause]

    def clauses_on(self, name: str) -> list[Clause]:
        return [
            e for e in self.clauses if isinstance(e.subject, Path) and e.subject.lone_name == name
        ]


# Bodies


@dataclass(slots=True, eq=False, repr=False)
class BlockItems:
    outer: "BlockItems | None"
    items: "list[Item]" = field(default_factory=list)


@dataclass(slots=True, eq=False, repr=False)
class Mention:
    """A node of a body that waits to be told what its path or type means."""

    node: bodies.Name | bodies.Annotation | bodies.Binding
    syntax: Type
    block: BlockItems
    #: `value`, `struct` or `method`, for a name.
    role: str = "value"
    #: The nearest binding of that name.
    local: bodies.Binding | None = None
    #: If the name is called, the whole call.
    call: Span | None = None
    #: The block in which `local` is declared. An item of a block further in hides it.
    local_block: BlockItems | None = None


class BodySyntax(NamedTuple):
    body: bodies.Body
    mentions: list[Mention]
    #: Each after those around it.
    blocks: list[BlockItems]


# Items


@dataclass(slots=True, eq=False, repr=False)
class Item:
    name: str
    #: Of its head.
    span: Span
    generics: Generics
    attributes: list[Attribute] = field(default_factory=list, kw_only=True)
    public: bool = field(default=False, kw_only=True)
    #: If it is not public, how many modules further out it is visible.
    reach: int = field(default=0, kw_only=True)
    #: Where its last token ends.
    end: int = field(default=0, kw_only=True)

    def attribute(self, name: str) -> Attribute | None:
        return next((each for each in self.attributes if each.name == name), None)


class Variant(NamedTuple):
    name: str
    #: `(`, `{`, or nothing for a unit.
    bracket: str
    fields: list[tuple[str, Type]]
    is_default: bool = False
    #: The fields that are not visible everywhere, each with its `reach`.
    private: tuple[tuple[str, int], ...] = ()
    discriminant: ConstantExpression | None = None


@dataclass(slots=True, eq=False, repr=False)
class Adt(Item):
    keyword: str
    variants: list[Variant]


@dataclass(slots=True, eq=False, repr=False)
class Trait(Item):
    """Its supertraits are the first of its clauses."""

    members: list[Item]
    auto: bool
    unsafe: bool


@dataclass(slots=True, eq=False, repr=False)
class Impl(Item):
    trait: Path | None
    self_type: Type
    members: list[Item]
    negative: bool
    unsafe: bool
    from_macro: bool


@dataclass(slots=True, eq=False, repr=False)
class Function(Item):
    inputs: list[Type]
    output: Type
    has_self: bool
    qualifiers: str
    is_async: bool
    variadic: bool
    returns_impl: bool
    body: BodySyntax | None
    is_const: bool = False


@dataclass(slots=True, eq=False, repr=False)
class Constant(Item):
    #: `const`, `static` or `static mut`.
    keyword: str
    type: Type
    body: BodySyntax | None


@dataclass(slots=True, eq=False, repr=False)
class TypeAlias(Item):
    """Also an associated type."""

    bounds: list[Bound]
    value: Type | None


@dataclass(slots=True, eq=False, repr=False)
class Module(Item):
    items: list[Item]


@dataclass(slots=True, eq=False, repr=False)
class Import(Item):
    """Its name is `*` for a glob."""

    path: list[str]
    may_be_a_macro: bool = False
    #: It is an `extern crate`.
    is_crate: bool = False


@dataclass(slots=True, eq=False, repr=False)
class Unreadable(Item):
    """An item that is not modelled. It has a name if it declares one."""

    construct: str
    #: The words in it, if it may hold an impl.
    may_implement: frozenset[str]
    #: It may hold anything, as a module does whose file is missing.
    is_hidden_code: bool = False


def no_generics() -> Generics:
    return Generics([], [])
