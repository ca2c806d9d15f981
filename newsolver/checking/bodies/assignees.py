"""The left side of an assignment that takes a value apart, as the pattern that it stands for."""

from newsolver.logic.rust_items.bodies import (
    Array,
    Assignee,
    Associated,
    Call,
    Constructor,
    Expression,
    Name,
    Pattern,
    Rest,
    SlicePattern,
    StructPattern,
    StructValue,
    Tuple,
    TuplePattern,
    Underscore,
    Wildcard,
)
from newsolver.logic.rust_items.traits import STD


def as_pattern(node: Expression) -> Pattern:
    """An `Assignee` for a plain place."""
    match node:
        case Underscore():
            return Wildcard(node.span)
        case Tuple():
            return TuplePattern(node.span, list(map(as_pattern, node.parts)))
        case Array(length=None):
            return SlicePattern(node.span, list(map(as_pattern, node.parts)))
        case Call(callee=Name() as name) if _names_a_variant(name):
            return TuplePattern(node.span, list(map(as_pattern, node.arguments)), name)
        case StructValue(constructor=Name(meaning=Constructor(type=of))) if (
            of.name == f"{STD}RangeFull"
        ):
            return Rest(node.span)
        case StructValue():
            fields = [(name, as_pattern(value)) for name, value in node.fields]
            return StructPattern(node.span, node.constructor, fields, node.base is not None)
        case Name(meaning=Constructor()):
            return StructPattern(node.span, node, [])
    return Assignee(node.span, node)


def _names_a_variant(name: Name) -> bool:
    if isinstance(name.meaning, Associated):
        return name.meaning.name[0].isupper()
    return isinstance(name.meaning, Constructor)
