"""Operators, indexing and fields."""

from newsolver.checking.bodies.assignees import as_pattern
from newsolver.checking.bodies.calls import as_expectation
from newsolver.checking.bodies.coercion import (
    autoderef,
    class_of,
    coerce,
    infer_as,
    note_derefs,
    overloaded_deref,
    way_through,
)
from newsolver.checking.bodies.patterns import bind_pattern
from newsolver.checking.bodies.state import Expected, Inference, type_of
from newsolver.checking.bodies.uses import Mode
from newsolver.logic.rust_items.bodies import (
    Assignee,
    Binary,
    Borrow,
    Expression,
    Field,
    Index,
    Name,
    Unary,
)
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import BOOL, STD, USIZE, bind, is_local
from newsolver.logic.types.terms import ERROR, UNIT, Kind, Term, implemented, reference

_ARITHMETIC = {"+": "Add", "-": "Sub", "*": "Mul", "/": "Div", "%": "Rem"}
_BITWISE = {"&": "BitAnd", "|": "BitOr", "^": "BitXor"}
_SHIFTS = {"<<": "Shl", ">>": "Shr"}
_COMPARISONS = dict.fromkeys(("==", "!="), "PartialEq") | dict.fromkeys(
    ("<", ">", "<=", ">="), "PartialOrd"
)
_TRAITS = _ARITHMETIC | _BITWISE | _SHIFTS
_INDEX = f"{STD}Index"


def _is_place(node: Expression) -> bool:
    return isinstance(node, Name | Field | Index) or (
        isinstance(node, Unary) and node.operator == "*"
    )


@type_of.register
def _binary(node: Binary, body: Inference, expected: Expected) -> Term:
    operator = node.operator
    if operator in ("&&", "||"):
        infer_as(body, node.left, BOOL)
        diverges = body.diverges
        infer_as(body, node.right, BOOL)
        body.diverges = diverges
        return BOOL
    is_assignment = operator not in _TRAITS and operator not in _COMPARISONS
    if operator == "=" and not isinstance(pattern := as_pattern(node.left), Assignee):
        of = infer_as(body, node.right, body.table.fresh())
        bind_pattern(body, pattern, of, is_irrefutable=True, is_assignment=True)
        return UNIT
    left = body.infer(node.left)
    if is_assignment:
        body.uses.use_as(node.left, Mode.WRITE)
        if not _is_place(node.left):
            code = "E0070" if operator == "=" else "E0067"
            body.error(node.operator_span, code, "this cannot be assigned to")
    if operator != "=":
        result = _overloaded(body, node, left, is_assignment)
        return UNIT if is_assignment else result
    infer_as(body, node.right, left)
    body.require_sized(left, "the assignment to", node.left.span)
    return UNIT


def _overloaded(body: Inference, node: Binary, left: Term, is_assignment: bool) -> Term:
    symbol = node.operator.removesuffix("=") if is_assignment else node.operator
    trait = STD + (_COMPARISONS.get(symbol) or _TRAITS[symbol] + "Assign" * is_assignment)
    if not is_assignment:
        left = coerce(body, node.left, left, body.table.fresh())
    left, right = body.known(left, node.left.span), body.table.fresh()
    goal = implemented(trait, left, right)
    if obligation := body.try_require(goal, "the operator in", node.span):
        obligation.span = node.operator_span
        body.goals.select()
    right = body.known(infer_as(body, node.right, right), node.right.span)
    if symbol in _COMPARISONS:
        body.uses.use_as(node.left, Mode.READ)
        body.uses.use_as(node.right, Mode.READ)
    if body.has_error(left, right):
        return BOOL if symbol in _COMPARISONS else ERROR
    if not obligation:
        code = "E0368" if is_assignment else "E0369"
        return _cannot_apply(body, node.operator, goal, code, node.operator_span)
    if symbol in _COMPARISONS or is_assignment:
        result = BOOL
    else:
        result = Term(Kind.PROJECTION, (trait, "Output"), (left, right))
    return _as_built_in(body, node, symbol, left, right, result)


def _cannot_apply(body: Inference, operator: str, goal: Term, code: str, span: Span) -> Term:
    message = f"the operator `{operator}` cannot be applied to `{body.text(goal.args[0])}`"
    return body.error(span, code, message, goal, "no impl or where-clause gives that")


def _as_built_in(
    body: Inference, node: Binary, symbol: str, left: Term, right: Term, result: Term
) -> Term:
    """With scalars on both sides rustc knows more than the impls say, as of `1 + x`."""
    left, right = (body.table.shallow(e.args[0]) if e.name == "&" else e for e in (left, right))
    classes = {class_of(left), class_of(right)}
    if symbol in _COMPARISONS:
        is_built_in = None not in classes
    elif classes == {"float"}:
        is_built_in = symbol not in _SHIFTS
    else:
        is_built_in = classes == {"integer"} or (classes == {"bool"} and symbol in _BITWISE)
    if is_built_in and symbol not in _SHIFTS:
        body.demand(right, left, node.right.span)
    if is_built_in and result is not BOOL:
        body.demand(left, result, node.span)
        return left
    return result


@type_of.register
def _unary(node: Unary, body: Inference, expected: Expected) -> Term:
    is_deref = node.operator == "*"
    of = body.needed(body.infer(node.operand, None if is_deref else expected), node.span)
    if of is ERROR:
        return ERROR
    if is_deref:
        target = of.args[0] if of.kind is Kind.POINTER else overloaded_deref(body, of, node.span)
        if target is None:
            return body.error(
                node.span, "E0614", f"`{body.text(of)}` cannot be dereferenced", about=[of]
            )
        body.uses.step(node.operand, node, target, way_through(of))
        return target
    trait = STD + ("Neg" if node.operator == "-" else "Not")
    if not body.try_require(goal := implemented(trait, of), "the operator in", node.span):
        return _cannot_apply(body, node.operator, goal, "E0600", node.span)
    return of if class_of(of) else Term(Kind.PROJECTION, (trait, "Output"), (of,))


@type_of.register
def _borrow(node: Borrow, body: Inference, expected: Expected) -> Term:
    pointer = body.firm(expected) and body.guide(expected, node.span)
    pointee = pointer.args[0] if pointer and pointer.kind is Kind.POINTER else None
    is_a_value = not _is_place(node.operand)
    inner = as_expectation(body, pointee, node.span) if pointee and is_a_value else pointee
    of = body.infer(node.operand, inner)
    body.uses.use_as(node.operand, Mode.WRITE if "mut" in node.pointer else Mode.READ)
    if node.pointer[0] == "*":
        return Term(Kind.POINTER, node.pointer, (of,))
    return reference(of, body.table.fresh_region(), node.pointer == "&mut")


@type_of.register
def _field(node: Field, body: Inference, expected: Expected) -> Term:
    steps, private = [], None
    for of in autoderef(body, body.needed(body.infer(node.base), node.base.span), node.span):
        steps.append(of := body.needed(of, node.span))
        if of is ERROR:
            return ERROR
        field = _field_type(body, of, node.name)
        if field and _is_visible(body, of, node.name):
            note_derefs(body, node.base, steps)
            body.uses.step(node.base, node, field)
            return field
        private = private or field
    if private:
        # That is an error of privacy, which is not looked for.
        return private
    code = "E0610" if class_of(steps[0]) else "E0609"
    return body.error(
        node.name_span, code, f"no field `{node.name}` on `{body.text(steps[0])}`", about=steps
    )


def _is_visible(body: Inference, of: Term, name: str) -> bool:
    is_own = of.kind is Kind.ADT and is_local(of.name)
    return not is_own or body.sees(dict(body.crate.adts[of.name].variants[0].private).get(name, ""))


def _field_type(body: Inference, of: Term, name: str) -> Term | None:
    if of.kind is Kind.TUPLE:
        return of.args[int(name)] if name in map(str, range(len(of.args))) else None
    adt = body.crate.adts[of.name] if of.kind is Kind.ADT else None
    if not adt or not (adt.is_struct or adt.is_union) or name not in adt.variants[0].field_names:
        return None
    (variant,) = adt.variants
    # The model's own named fields stand for private ones.
    is_visible = is_local(adt.name) or variant.bracket == "(" or adt.name.startswith(f"{STD}Range")
    field = variant.fields[variant.field_names.index(name)]
    return body.written_with(field, bind(adt.parameters, of.args)) if is_visible else None


@type_of.register
def _index(node: Index, body: Inference, expected: Expected) -> Term:
    base, index = body.infer(node.base), body.infer(node.index)
    steps = []
    for of in autoderef(body, body.needed(base, node.base.span), node.span):
        steps.append(of := body.needed(of, node.span))
        if of is ERROR or body.has_error(index):
            return ERROR
        if element := _element_type(body, node, of, index):
            note_derefs(body, node.base, steps)
            body.uses.step(node.base, node, element, "call")
            return element
    return body.error(node.span, "E0608", f"cannot index into `{body.text(base)}`", about=steps)


def _element_type(body: Inference, node: Index, of: Term, index: Term) -> Term | None:
    known = body.known(index, node.index.span)
    if of.kind in (Kind.ARRAY, Kind.SLICE) and (
        known is USIZE or known.kind is Kind.INTEGER_VARIABLE
    ):
        body.demand(index, USIZE, node.index.span)
        return of.args[0]
    wanted = body.table.fresh()
    obligation = body.try_require(implemented(_INDEX, of, wanted), "the indexing", node.span)
    if not obligation:
        return None
    obligation.span = node.index.span
    coerce(body, node.index, index, wanted)
    return Term(Kind.PROJECTION, (_INDEX, "Output"), (of, wanted))
