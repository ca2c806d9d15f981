"""Literals, tuples, arrays, structs and format arguments."""

from newsolver.checking.bodies.calls import as_expectation, check_argument, expected_parts
from newsolver.checking.bodies.coercion import Branches, coerce, infer_as, infer_value
from newsolver.checking.bodies.paths import variant_of
from newsolver.checking.bodies.state import Expected, Hint, Inference, type_of
from newsolver.checking.bodies.uses import Mode
from newsolver.logic.rust_items.bodies import (
    COUNT,
    Array,
    Associated,
    Block,
    Expression,
    Format,
    Literal,
    LiteralKind,
    Name,
    StructValue,
    Tuple,
    Underscore,
    Unsupported,
    Value,
)
from newsolver.logic.rust_items.items import ConstantItem
from newsolver.logic.rust_items.traits import (
    BOOL,
    CHAR,
    COPY,
    FLOATS,
    INTEGERS,
    STD,
    STR,
    U8,
    USIZE,
)
from newsolver.logic.types.terms import (
    ERROR,
    STATIC,
    Kind,
    Term,
    implemented,
    reference,
    scalar,
    tuple_of,
)

_FIXED = {
    LiteralKind.BOOL: BOOL,
    LiteralKind.CHAR: CHAR,
    LiteralKind.BYTE: U8,
    LiteralKind.STRING: reference(STR, STATIC),
    LiteralKind.C_STRING: reference(Term(Kind.ADT, f"{STD}CStr"), STATIC),
}


@type_of.register
def _unsupported(node: Unsupported, body: Inference, expected: Expected) -> Term:
    raise body.session.unsupported(node.span, node.construct)


@type_of.register
def _underscore(node: Underscore, body: Inference, expected: Expected) -> Term:
    return body.error(node.span, None, "`_` and a bare `..` can stand only on the left of `=`")


@type_of.register
def _literal(node: Literal, body: Inference, expected: Expected) -> Term:
    if node.kind in _FIXED:
        return _FIXED[node.kind]
    if node.kind is LiteralKind.BYTES:
        return reference(Term(Kind.ARRAY, None, (U8, scalar(str(node.length)))), STATIC)
    if node.suffix:
        return scalar(node.suffix)
    is_integer = node.kind is LiteralKind.INTEGER
    if guide := body.guide(expected, node.span):
        if guide.kind is Kind.SCALAR and guide.name in (INTEGERS if is_integer else FLOATS):
            return guide
        is_cast = is_integer and isinstance(expected, Hint)
        if is_cast and (guide is CHAR or guide.kind is Kind.POINTER):
            return U8 if guide is CHAR else USIZE
    kind = Kind.INTEGER_VARIABLE if is_integer else Kind.FLOAT_VARIABLE
    body.numbers.append(body.table.fresh(0, kind))
    return body.numbers[-1]


@type_of.register
def _tuple(node: Tuple, body: Inference, expected: Expected) -> Term:
    guide = body.firm(expected) and body.guide(expected, node.span)
    wanted = guide.args if guide and guide.kind is Kind.TUPLE else ()
    parts = [
        infer_as(body, each, wanted[index]) if index < len(wanted) else infer_value(body, each)
        for index, each in enumerate(node.parts)
    ]
    if parts:
        body.require_sized(tuple_of(*parts), "the tuple", node.span)
    return tuple_of(*parts)


@type_of.register
def _array(node: Array, body: Inference, expected: Expected) -> Term:
    guide = body.guide(expected, node.span)
    wanted = guide.args[0] if guide and guide.kind in (Kind.ARRAY, Kind.SLICE) else None
    wanted = wanted and body.firm(as_expectation(body, wanted, node.span))
    elements = Branches(body, wanted, node.span)
    for each in node.parts:
        elements.add(each, body.infer(each, wanted))
    element = wanted if node.parts and wanted and elements.expected else body.table.fresh()
    if node.parts:
        coerce(body, node.parts[0], elements.type, element)
    length = body.written(node.length.type) if node.length else scalar(str(len(node.parts)))
    body.require_sized(element, "the array", node.span)
    if node.length and not _is_constant(body, node.parts[0]):
        body.before_fallback.append(lambda: _require_copy(body, node, element, length))
    return Term(Kind.ARRAY, None, (element, length))


def _require_copy(body: Inference, node: Array, element: Term, length: Term) -> None:
    goal, length = implemented(COPY, element), body.needed(length, node.span)
    if length.kind is Kind.CONSTANT and not body.goals.may_hold(goal, None):
        raise length.name.error()
    if length.name not in ("0", "1") and length is not ERROR:
        body.require(goal, "the repeated value", node.parts[0].span)


def _is_constant(body: Inference, node: Expression) -> bool:
    if isinstance(node, Block):
        return node.is_const
    item = body.named[-1].item if isinstance(node, Name) and body.named else None
    is_named = isinstance(node, Name) and isinstance(node.meaning, Value | Associated)
    return is_named and isinstance(item, ConstantItem) and not item.is_static


@type_of.register
def _struct(node: StructValue, body: Inference, expected: Expected) -> Term:
    of, variant = variant_of(body, node.constructor)
    names, types = (variant.field_names, variant.fields) if variant else ((), ())
    types = body.normalized(tuple_of(*types), node.span).args
    hints = expected_parts(body, of, types, expected, node.span)
    for name, value in node.fields:
        if name in names:
            check_argument(body, value, types[names.index(name)], hints[names.index(name)])
            continue
        body.infer(value, ERROR)
        if variant:
            body.error(value.span, "E0560", f"`{variant.name}` has no field named `{name}`")
    missing = set(names).difference(name for name, _ in node.fields)
    is_union = variant and body.crate.adts[of.name].is_union
    if len(dict(node.fields)) < len(node.fields):
        body.error(node.span, "E0062", "a field is given twice")
    if is_union and len(node.fields) != 1:
        body.error(node.span, "E0784", "a union takes exactly one field")
    if node.base:
        infer_as(body, node.base, of)
    elif missing and not is_union and len(node.fields) < len(names):
        body.error(node.constructor.span, "E0063", f"the field `{min(missing)}` is missing")
    body.require_sized(of, "the struct", node.span)
    return of


@type_of.register
def _format(node: Format, body: Inference, expected: Expected) -> Term:
    types = [body.infer(value) for value, _ in node.arguments]
    for (value, traits), of in zip(node.arguments, types, strict=True):
        body.uses.use_as(value, Mode.READ)
        for trait in traits:
            if trait == COUNT:
                body.demand(of, USIZE, value.span)
            else:
                body.require(implemented(STD + trait, of), "the formatting of", value.span)
    return Term(Kind.ADT, f"{STD}Arguments", (body.table.fresh_region(),))
