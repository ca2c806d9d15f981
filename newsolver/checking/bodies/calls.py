"""Calls of functions, closures and methods."""

from collections.abc import Sequence

from newsolver.checking.bodies.coercion import (
    autoderef,
    blamed,
    is_reference,
    note_derefs,
    try_coerce,
)
from newsolver.checking.bodies.lookup import Lookup, instance_of
from newsolver.checking.bodies.paths import (
    Instantiated,
    instantiate,
    path_value,
    require_sized_later,
)
from newsolver.checking.bodies.state import Expected, Hint, Inference, type_of
from newsolver.checking.bodies.uses import Mode
from newsolver.logic.rust_items.bodies import (
    Associated,
    Call,
    Closure,
    Expression,
    MethodCall,
    Name,
)
from newsolver.logic.rust_items.items import FunctionItem
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import FN_ONCE, FN_TRAITS, STR
from newsolver.logic.rust_rules.built_in import unsized_tail
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import (
    ERROR,
    PARAMETERS,
    VARIABLES,
    Kind,
    Term,
    implemented,
    leaves,
    tuple_of,
    well_formed,
)

_CALL_MODES = dict(zip(FN_TRAITS, (Mode.READ, Mode.WRITE, Mode.CONSUME), strict=True))


@type_of.register
def _call(node: Call, body: Inference, expected: Expected) -> Term:
    if isinstance(node.callee, Name):
        callee = path_value(body, node.callee, node.span)
        body.typed.append((node.callee, callee.type))
        _blame_arguments(body, callee, node.arguments)
    else:
        callee = Instantiated(body.infer(node.callee))
    steps = []
    for of in autoderef(body, body.needed(callee.type, node.callee.span), node.callee.span):
        steps.append(of := body.needed(of, node.callee.span))
        if of is ERROR:
            break
        if signature := _signature_of(body, of, node):
            note_derefs(body, node.callee, steps)
            return _apply(body, signature, node.arguments, expected, node.span)
    else:
        message = f"expected a function, found `{body.text(callee.type)}`"
        body.error(node.callee.span, "E0618", message, about=steps)
    return _give_up(body, node.arguments)


def _give_up(body: Inference, arguments: Sequence[Expression]) -> Term:
    for each in arguments:
        body.infer(each, ERROR)
    return ERROR


def _signature_of(body: Inference, of: Term, node: Call) -> Sequence[Term] | None:
    """The inputs, then the output."""
    pointer = body.session.lookup.pointer_of(of) if of.kind is Kind.FUNCTION_ITEM else of
    if of.kind is Kind.CLOSURE:
        pointer = of.args[1]
        body.uses.use_as(node.callee, Mode.READ)
        body.after_fallback.append(
            lambda: body.uses.use_as(
                node.callee, _CALL_MODES.get(body.table.shallow(of.args[0]).name, Mode.READ)
            )
        )
    if body_of(pointer).kind is Kind.FUNCTION:
        return body.table.for_some(body.table.resolve(pointer)).args
    if is_reference(of):
        return None
    inputs = tuple_of(*(body.table.fresh() for _ in node.arguments))
    for trait, mode in _CALL_MODES.items():
        if body.try_require(implemented(trait, of, inputs), "the call", node.span):
            body.uses.use_as(node.callee, mode)
            return *inputs.args, Term(Kind.PROJECTION, (FN_ONCE, "Output"), (of, inputs))
    any_inputs = body.table.fresh()
    if body.goals.may_hold(implemented(FN_ONCE, of, any_inputs), None):
        body.error(node.span, "E0057", "this function takes another number of arguments")
        return [ERROR] * (len(node.arguments) + 1)
    return None


@type_of.register
def _method_call(node: MethodCall, body: Inference, expected: Expected) -> Term:
    span, meaning = node.method.span, node.method.meaning
    assert isinstance(meaning, Associated)
    steps = list(autoderef(body, body.needed(body.infer(node.receiver), node.receiver.span), span))
    last, derefs = steps[-1], len(steps)
    is_raw = last.kind is Kind.POINTER and body.crate.edition > 2015
    if body.needed(last, span) is ERROR or (is_raw and body.needed(last.args[0], span) is ERROR):
        return _give_up(body, node.arguments)
    if last.kind is Kind.ARRAY:
        steps.append(Term(Kind.SLICE, None, last.args[:1]))
    pick = Lookup(body, node.method, steps, is_method=True).pick()
    if pick is None:
        return _give_up(body, node.arguments)
    method, source = pick.candidate
    assert isinstance(method, FunctionItem)
    values = instance_of(body, source).values
    callee = instantiate(body, method, values, meaning.arguments, span, node.span)
    if callee.type is ERROR:
        return _give_up(body, node.arguments)
    for obligation, _ in callee.bounds:
        obligation.has_exact_regions = False
    receiver, *signature = body.table.for_some(body.session.lookup.pointer_of(callee.type)).args
    body.demand(pick.receiver, receiver, span)
    _note_receiver(body, node.receiver, steps[: min(pick.derefs + 1, derefs)], pick.receiver)
    _blame_arguments(body, callee, [None, *node.arguments])
    body.typed.append((node.method, callee.type))
    output = _apply(body, signature, node.arguments, expected, span)
    if pick.receiver is steps[0]:
        body.uses.temporaries.pop(node.receiver, None)
    return output


def _note_receiver(body: Inference, node: Expression, steps: list[Term], receiver: Term) -> None:
    is_reborrowed = receiver is steps[-1] and is_reference(receiver)
    note_derefs(body, node, [*steps, receiver.args[0]] if is_reborrowed else steps)
    if is_reference(receiver):
        body.uses.use_as(node, Mode.WRITE if receiver.name == "&mut" else Mode.READ)


def _blame_arguments(
    body: Inference, callee: Instantiated, arguments: Sequence[Expression | None]
) -> None:
    """A bound that fails is shown at the one argument that decides its parameter."""
    if not callee.bounds:
        return
    inputs = body_of(body.crate.signature_of(callee.type.name).pointer).args[:-1]
    for obligation, subject in callee.bounds:
        deciding = [
            each
            for each, of in zip(arguments, inputs, strict=False)
            if subject in leaves(of, PARAMETERS)
        ]
        if len(deciding) == 1 and deciding[0]:
            obligation.span = blamed(deciding[0])


def _apply(
    body: Inference,
    signature: Sequence[Term],
    arguments: Sequence[Expression],
    expected: Expected,
    span: Span,
) -> Term:
    declared = signature[:-1]
    *inputs, output = signature = body.normalized(tuple_of(*signature), span).args
    if len(inputs) != len(arguments):
        body.error(
            span, "E0061", f"this function takes {len(inputs)} arguments, not {len(arguments)}"
        )
        _give_up(body, arguments)
        return output
    hints = expected_parts(body, output, inputs, expected, span)
    for each, argument in zip(declared, arguments, strict=True):
        body.require(well_formed(each), "the argument", argument.span)
    # Closures go last, so that the other arguments can say what they take.
    for closures in (False, True):
        for argument, formal, hint in zip(arguments, inputs, hints, strict=True):
            if isinstance(argument, Closure) == closures:
                body.goals.select()
                check_argument(body, argument, formal, hint)
    for argument in arguments:
        body.uses.temporaries.pop(argument, None)
    body.require(well_formed(output), "the result of", span)
    spans = *(each.span for each in arguments), span
    require_sized_later(body, "the value", list(zip(signature, spans, strict=True)))
    return output


def expected_parts(
    body: Inference, whole: Term, parts: Sequence[Term], expected: Expected, span: Span
) -> Sequence[Term]:
    """What `parts` would be if `whole` had the expected type. It need not have it."""
    firm = body.firm(expected)
    if firm is None or not body.table.resolve(whole).flags & VARIABLES:
        return parts
    body.goals.select()
    with body.goals.probe():
        if not body.relate(whole, firm, span, at_once=True):
            return parts
        hints = [body.table.resolve(each) for each in parts]
        # A hint such as `Vec<[T]>` comes from a coercion that is yet to be made.
        return hints if body.goals.settle([well_formed(whole)], None) is not None else parts


def as_expectation(body: Inference, of: Term, span: Span) -> Expected:
    """No value has an unsized type, but one may be coerced to it behind a pointer."""
    tail = unsized_tail(body.table.resolve(body.known(of, span)), body.session.lookup.adt)
    return Hint(of) if tail and (tail is STR or tail.kind in (Kind.SLICE, Kind.DYNAMIC)) else of


def check_argument(body: Inference, argument: Expression, formal: Term, hint: Term) -> None:
    expected = as_expectation(body, hint, argument.span)
    actual, target = body.infer(argument, expected), body.firm(expected) or formal
    if not try_coerce(body, argument, actual, target):
        body.mismatch(actual, target, blamed(argument))
    elif target is not body.table.shallow(formal):
        body.demand(target, formal, argument.span)
