"""Blocks, `let`, branches, loops and jumps."""

from collections.abc import Iterator
from contextlib import contextmanager

from newsolver.checking.bodies.coercion import Branches, coerce, infer_as, infer_value
from newsolver.checking.bodies.patterns import bind_pattern, binds_by_reference
from newsolver.checking.bodies.state import Expected, Inference, Target, type_of
from newsolver.checking.bodies.uses import Await
from newsolver.logic.rust_items.bodies import Block, Expression, If, Jump, Let, Loop, Match, Postfix
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import BOOL, FUTURE, NEVER, STD
from newsolver.logic.types.terms import ERROR, UNIT, Kind, Term, implemented, projects_to

_INTO_ITERATOR, _ITERATOR = f"{STD}IntoIterator", f"{STD}Iterator"
_TRY, _INTO_FUTURE = f"{STD}Try", f"{STD}IntoFuture"


@contextmanager
def _scope(body: Inference) -> Iterator[None]:
    count = len(body.uses.in_scope)
    yield
    body.uses.end_scope(count)


@contextmanager
def _breakable(
    body: Inference, label: str | None, is_loop: bool, values: Branches | None
) -> Iterator[Target]:
    def accept(value: Expression | None, span: Span) -> None:
        if value and values:
            values.add(value, body.infer(value, values.expected))
        elif values:
            values.add_unit(span)
        elif value:
            body.error(span, "E0571", "only a `loop` or a block can be left with a value")

    body.frame.targets.append(Target(label, is_loop, accept))
    yield body.frame.targets[-1]
    body.frame.targets.pop()


@type_of.register
def _block(node: Block, body: Inference, expected: Expected) -> Term:
    if node.label is None:
        return block_type(body, node, expected, node.span)
    values = Branches(body, expected, node.span)
    with _breakable(body, node.label, False, values) as target:
        values.add(node, block_type(body, node, values.expected, node.span))
    body.diverges &= not target.is_left
    return values.type


def block_type(body: Inference, node: Block, expected: Expected, blame: Span) -> Term:
    """`blame` is where to say that a value is missing."""
    firm = body.firm(expected)
    with _scope(body):
        for statement, has_semicolon in node.statements:
            count = len(body.uses.temporaries)
            of = body.infer(statement, None if has_semicolon else UNIT)
            if not has_semicolon:
                coerce(body, statement, of, UNIT)
            body.uses.keep_temporaries(count)
        if node.tail:
            of = body.infer(node.tail, expected)
            return coerce(body, node.tail, of, firm) if firm else of
    if body.diverges:
        return NEVER
    if firm and not body.relate(UNIT, firm, blame):
        return body.mismatch(UNIT, firm, blame)
    return firm or UNIT


@type_of.register
def _let(node: Let, body: Inference, expected: Expected) -> Term:
    of = body.annotated(node.annotation) if node.annotation else None
    if node.value and (node.is_condition or binds_by_reference(node.pattern)):
        actual = infer_value(body, node.value, of)
        if of:
            body.demand(actual, of, node.value.span)
        of = actual
    elif node.value:
        of = infer_as(body, node.value, of or body.table.fresh())
    if node.otherwise:
        diverges = body.diverges
        infer_as(body, node.otherwise, NEVER)
        body.diverges = diverges
    of, is_irrefutable = of or body.table.fresh(), not (node.is_condition or node.otherwise)
    bind_pattern(body, node.pattern, of, node.value, is_irrefutable=is_irrefutable)
    return BOOL if node.is_condition else UNIT


@type_of.register
def _if(node: If, body: Inference, expected: Expected) -> Term:
    values = Branches(body, expected, node.span)
    with _scope(body):
        infer_as(body, node.condition, BOOL)
        before, body.diverges = body.diverges, False
        values.add(node.then, body.infer(node.then, values.expected))
    in_then, body.diverges = body.diverges, False
    if node.otherwise:
        values.add(node.otherwise, body.infer(node.otherwise, values.expected))
    else:
        values.add_unit(node.span, "E0317")
    body.diverges = before or (in_then and body.diverges)
    return values.type


@type_of.register
def _match(node: Match, body: Inference, expected: Expected) -> Term:
    subject = infer_value(body, node.subject)
    before, in_all = body.diverges, True
    values = Branches(body, None if body.firm(expected) is UNIT else expected, node.span)
    use, modes = body.uses.of_place.get(node.subject), []
    for pattern, guard, value in node.arms:
        with _scope(body):
            bind_pattern(body, pattern, subject, node.subject)
            modes += [(use.mode, use.value)] if use else []
            if guard:
                infer_as(body, guard, BOOL)
            body.diverges = False
            values.add(value, body.infer(value, values.expected))
            in_all &= body.diverges
    if use and modes:
        use.mode, use.value = max(modes, key=lambda each: each[0])
    body.diverges = before or in_all
    return values.type


@type_of.register
def _loop(node: Loop, body: Inference, expected: Expected) -> Term:
    values = None if node.head else Branches(body, expected, node.span)
    with _scope(body):
        if node.head and node.pattern:
            bind_pattern(body, node.pattern, _item_of(body, node.head))
        before = body.diverges
        with _breakable(body, node.label, True, values) as target:
            if node.head and not node.pattern:
                infer_as(body, node.head, BOOL)
            infer_as(body, node.body, UNIT)
    body.diverges = before
    return UNIT if values is None else values.type if target.is_left else NEVER


def _passed(body: Inference, node: Expression) -> Term:
    """The type of a value that a desugaring hands to a function."""
    of = infer_as(body, node, body.table.fresh())
    body.uses.temporaries.pop(node, None)
    return of


def _project(body: Inference, trait: str, name: str, of: Term, what: str, span: Span) -> Term:
    value = body.table.fresh()
    body.require(projects_to(Term(Kind.PROJECTION, (trait, name), (of,)), value), what, span)
    return value


def _item_of(body: Inference, node: Expression) -> Term:
    of = _passed(body, node)
    body.require(implemented(_INTO_ITERATOR, of), "the loop over", node.span)
    body.goals.select()
    if body.goals.failed and body.goals.failed[-1].cause.span is node.span:
        return ERROR
    iterator = _project(body, _INTO_ITERATOR, "IntoIter", of, "the loop over", node.span)
    body.uses.temporaries[node] = iterator
    return _project(body, _ITERATOR, "Item", iterator, "the loop over", node.span)


@type_of.register
def _jump(node: Jump, body: Inference, expected: Expected) -> Term:
    frame = body.frame
    if node.keyword == "return":
        if frame.output is None:
            body.error(node.span, "E0572", "`return` stands outside a function")
        elif node.value:
            infer_as(body, node.value, frame.output)
        elif not body.relate(UNIT, frame.output, node.span):
            body.error(node.span, "E0069", "`return;` in a function that returns a value")
        return NEVER
    targets = [e for e in frame.targets if (e.label == node.label if node.label else e.is_loop)]
    if not targets:
        raise body.session.unsupported(node.span, f"a `{node.keyword}` that leaves nothing")
    if node.keyword == "break":
        targets[-1].is_left = True
        targets[-1].accept(node.value, node.span)
    return NEVER


@type_of.register
def _postfix(node: Postfix, body: Inference, expected: Expected) -> Term:
    """Both are a `match` to rustc, whose arm is coerced to what is expected."""
    of, firm = body.known(_postfix_value(node, body), node.span), body.firm(expected)
    body.diverges |= of is NEVER
    is_coerced = firm and firm is not UNIT and firm.kind is not Kind.VARIABLE
    return coerce(body, node, of, firm) if firm and is_coerced else of


def _postfix_value(node: Postfix, body: Inference) -> Term:
    of, span = _passed(body, node.operand), node.span
    trait, what = (_TRY, "the `?` in") if node.operator == "?" else (_INTO_FUTURE, "the `await` in")
    obligation = body.require(implemented(trait, of), what, span)
    body.goals.select()
    if obligation in body.goals.failed or body.has_error(of):
        return ERROR
    if node.operator == "?":
        if body.frame.output is None:
            raise body.session.unsupported(span, "a `?` outside a function")
        residual = _project(body, _TRY, "Residual", of, what, span)
        body.require(
            implemented(f"{STD}FromResidual", body.frame.output, residual), what, span
        ).span = node.operator_span
        return _project(body, _TRY, "Output", of, what, span)
    if not body.frame.is_async:
        body.error(node.operator_span, "E0728", "`await` stands outside `async`")
    future = _project(body, _INTO_FUTURE, "IntoFuture", of, what, span)
    if not body.diverges and not body.dead:
        temporaries = list(body.uses.temporaries.values())[body.frame.first_temporary :]
        body.uses.awaits.append(Await(len(body.uses.all), future, temporaries))
    return _project(body, FUTURE, "Output", future, what, span)
