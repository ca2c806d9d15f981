"""The body of a function or a constant as plain data, with its macros expanded.

The parser makes these nodes. What a `Name`, an `Annotation` or a `Binding` means is filled in
once all items are known.
"""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from newsolver.logic.rust_items.spans import Span
from newsolver.logic.types.terms import ERROR, Term


@dataclass(slots=True, eq=False, repr=False)
class Node:
    span: Span


class Expression(Node):
    __slots__ = ()


class Pattern(Node):
    __slots__ = ()


@dataclass(slots=True, eq=False, repr=False)
class Annotation(Node):
    """A written type. Each `_` and elided lifetime is one of the body's `holes`."""

    type: Term = ERROR
    #: For a const argument of a function, whose type only the callee knows.
    value: "Body | None" = None
    #: Set on every const argument: its own type if it is a name, and else `ERROR`.
    constant_type: Term | None = None


# What a path can mean


class Arguments(NamedTuple):
    """A turbofish."""

    lifetimes: tuple[Term, ...] = ()
    types: tuple[Annotation, ...] = ()


class Value(NamedTuple):
    """A free function, a constant or a static."""

    name: str
    arguments: Arguments


class Constructor(NamedTuple):
    """A struct or a variant. `variant` is `None` where the type says which struct it is."""

    type: Term
    variant: str | None


class Associated(NamedTuple):
    """`Type::name`, or with a `trait_ref`, `<Type as Trait>::name`."""

    type: Term
    name: str
    arguments: Arguments
    trait_ref: Term | None = None


class ConstParameter(NamedTuple):
    type: Term


class Unknown(NamedTuple):
    problem: str
    #: Nothing could supply the name, and that has been reported.
    is_an_error: bool = False


class TraitsInScope(NamedTuple):
    names: frozenset[str] = frozenset()
    #: An import that is not modelled may have brought in more.
    incomplete: bool = False


@dataclass(slots=True, eq=False, repr=False)
class Name(Expression):
    meaning: "Meaning" = Unknown("a name")  # noqa: RUF009
    traits: TraitsInScope = TraitsInScope()  # noqa: RUF009


# Patterns


@dataclass(slots=True, eq=False, repr=False)
class Binding(Pattern):
    """A lone name. It declares a local, unless it turns out to be a constant or a unit variant."""

    name: str
    #: `&` or `&mut` after `ref`.
    by_reference: str | None = None
    mutable: bool = False
    inner: Pattern | None = None
    constant: Name | None = None
    #: In `A(x) | B(x)`, the first `x`.
    same_as: "Binding | None" = None


Meaning = Binding | Value | Constructor | Associated | ConstParameter | Unknown


class Wildcard(Pattern):
    __slots__ = ()


class Rest(Pattern):
    __slots__ = ()


@dataclass(slots=True, eq=False, repr=False)
class ValuePattern(Pattern):
    """A literal or a constant, or the ends of a range."""

    values: list[Expression]
    is_range: bool = False


@dataclass(slots=True, eq=False, repr=False)
class TuplePattern(Pattern):
    parts: list[Pattern]
    constructor: Name | None = None


@dataclass(slots=True, eq=False, repr=False)
class StructPattern(Pattern):
    constructor: Name
    fields: list[tuple[str, Pattern]]
    has_rest: bool = True


@dataclass(slots=True, eq=False, repr=False)
class ReferencePattern(Pattern):
    inner: Pattern
    mutable: bool


@dataclass(slots=True, eq=False, repr=False)
class SlicePattern(Pattern):
    parts: list[Pattern]


@dataclass(slots=True, eq=False, repr=False)
class Assignee(Pattern):
    """A place in `(a, b.c) = value`."""

    place: Expression


@dataclass(slots=True, eq=False, repr=False)
class OrPattern(Pattern):
    choices: list[Pattern]


# Expressions


class LiteralKind(Enum):
    INTEGER = auto()
    FLOAT = auto()
    BOOL = auto()
    CHAR = auto()
    BYTE = auto()
    STRING = auto()
    BYTES = auto()
    C_STRING = auto()


@dataclass(slots=True, eq=False, repr=False)
class Literal(Expression):
    kind: LiteralKind
    suffix: str = ""
    #: Of a byte string.
    length: int = 0
    #: Of a number, without its suffix; or of a `bool` or a character.
    text: str = ""


@dataclass(slots=True, eq=False, repr=False)
class Call(Expression):
    callee: Expression
    arguments: list[Expression]


@dataclass(slots=True, eq=False, repr=False)
class MethodCall(Expression):
    receiver: Expression
    #: Its meaning is `Associated`, with no type.
    method: Name
    arguments: list[Expression]


@dataclass(slots=True, eq=False, repr=False)
class Field(Expression):
    base: Expression
    name: str
    name_span: Span


@dataclass(slots=True, eq=False, repr=False)
class Index(Expression):
    base: Expression
    index: Expression


@dataclass(slots=True, eq=False, repr=False)
class Unary(Expression):
    """`-`, `!` or `*`."""

    operator: str
    operand: Expression


@dataclass(slots=True, eq=False, repr=False)
class Borrow(Expression):
    #: `&`, `&mut`, `*const` or `*mut`.
    pointer: str
    operand: Expression


@dataclass(slots=True, eq=False, repr=False)
class Binary(Expression):
    """Also `=`, `+=` and the like."""

    operator: str
    left: Expression
    right: Expression
    operator_span: Span


@dataclass(slots=True, eq=False, repr=False)
class Cast(Expression):
    operand: Expression
    target: Annotation


@dataclass(slots=True, eq=False, repr=False)
class Tuple(Expression):
    parts: list[Expression]


@dataclass(slots=True, eq=False, repr=False)
class Array(Expression):
    parts: list[Expression]
    #: In `[part; length]`.
    length: Annotation | None = None


@dataclass(slots=True, eq=False, repr=False)
class StructValue(Expression):
    constructor: Name
    fields: list[tuple[str, Expression]]
    base: Expression | None = None


@dataclass(slots=True, eq=False, repr=False)
class Let(Expression):
    """A statement, or a condition as in `if let`."""

    pattern: Pattern
    annotation: Annotation | None
    value: Expression | None
    otherwise: Expression | None = None
    is_condition: bool = False


@dataclass(slots=True, eq=False, repr=False)
class Block(Expression):
    #: Each with whether a `;` follows it.
    statements: list[tuple[Expression, bool]]
    tail: Expression | None
    label: str | None = None
    is_const: bool = False


@dataclass(slots=True, eq=False, repr=False)
class If(Expression):
    condition: Expression
    then: Expression
    otherwise: Expression | None


class Arm(NamedTuple):
    pattern: Pattern
    guard: Expression | None
    value: Expression


@dataclass(slots=True, eq=False, repr=False)
class Match(Expression):
    subject: Expression
    arms: list[Arm]


@dataclass(slots=True, eq=False, repr=False)
class Loop(Expression):
    """`loop`; with a `head`, `while head`; with a `pattern` too, `for pattern in head`."""

    body: Expression
    label: str | None
    head: Expression | None = None
    pattern: Pattern | None = None


@dataclass(slots=True, eq=False, repr=False)
class Jump(Expression):
    """`return`, `break` or `continue`."""

    keyword: str
    label: str | None
    value: Expression | None


@dataclass(slots=True, eq=False, repr=False)
class Postfix(Expression):
    """`?` or `await`."""

    operator: str
    operand: Expression
    operator_span: Span


@dataclass(slots=True, eq=False, repr=False)
class Closure(Expression):
    parameters: list[tuple[Pattern, Annotation | None]]
    output: Annotation | None
    body: Expression
    moves: bool


@dataclass(slots=True, eq=False, repr=False)
class AsyncBlock(Expression):
    body: Expression
    moves: bool


#: Stands for the trait of an argument that gives a width or a precision.
COUNT = "usize"


@dataclass(slots=True, eq=False, repr=False)
class Format(Expression):
    """`format_args!`: each argument, with the traits that its placeholders need."""

    arguments: list[tuple[Expression, list[str]]]


class Underscore(Expression):
    """`_`, or the `..` of a struct without a base: both stand only on the left of `=`."""

    __slots__ = ()


@dataclass(slots=True, eq=False, repr=False)
class Unsupported(Expression):
    construct: str


@dataclass(slots=True, eq=False, repr=False)
class Body:
    parameters: list[Pattern]
    value: Expression
    #: The parameters that stand for `_` and for elided lifetimes.
    holes: list[str] = field(default_factory=list)
    #: The path of its module, as in `shapes::`. That decides which private members it sees.
    module: str = ""
