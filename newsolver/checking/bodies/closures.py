"""Closures and `async`: their signatures, and what they hold."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from newsolver.checking.bodies.coercion import infer_as
from newsolver.checking.bodies.patterns import bind_pattern
from newsolver.checking.bodies.state import Expected, Frame, Inference, type_of
from newsolver.checking.bodies.uses import Await, Mode, Use
from newsolver.checking.diagnosis import nested_goals
from newsolver.checking.session import Coroutine
from newsolver.logic.results import YES
from newsolver.logic.rust_items.bodies import Annotation, AsyncBlock, Binding, Closure, Node
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import (
    COPY,
    FN,
    FN_MUT,
    FN_ONCE,
    FN_TRAITS,
    FUTURE,
    STD,
)
from newsolver.logic.rust_rules.objects import bounds_of
from newsolver.logic.types.binders import body_of, bound_over, mentions, under_binder
from newsolver.logic.types.terms import (
    ALIASES,
    ERROR,
    PARAMETERS,
    STATIC,
    UNIT,
    VARIABLES,
    Gap,
    Kind,
    Term,
    implemented,
    leaves,
    reference,
    scalar,
    substitute,
    tuple_of,
    well_formed,
)


@type_of.register
def _closure(node: Closure, body: Inference, expected: Expected) -> Term:
    guide = body.guide(expected, node.span)
    pointer, trait = _expected_signature(body, guide) if guide else (None, None)
    annotations = [*(each for _, each in node.parameters), node.output]
    if pointer and len(body_of(pointer).args) != len(annotations):
        message = "this closure takes another number of arguments than expected"
        guide = body.error(node.span, "E0593", message)
    if guide is ERROR:
        pointer = Term(Kind.FUNCTION, "", (ERROR,) * len(annotations))
    if not (pointer and _fits_annotations(body, pointer, annotations)):
        pointer = _written_signature(body, annotations)
    *inputs, output = body.table.for_some(pointer).args
    with _capturing(body, Frame(output)) as captured:
        for (pattern, annotation), given in zip(node.parameters, inputs, strict=True):
            # What is written is known even where an alias that equals it is not yet.
            of = body.written(annotation.type) if annotation and given.flags & ALIASES else given
            body.require(well_formed(of), "the closure's parameter", pattern.span)
            if not isinstance(pattern, Binding) or pattern.by_reference:
                body.require_sized(of, "the closure's parameter", pattern.span)
            body.passed.append((of, pattern.span))
            bind_pattern(body, pattern, of, is_irrefutable=True)
        infer_as(body, node.body, output)
        body.require_sized(output, "the result of", node.span)
    kind = scalar(trait) if trait else body.table.fresh()
    parts, name = body.table.fresh(), _name(body, "closure", node)
    body.capturing.update([name] * bool(captured))

    def analyse() -> None:
        modes = {_effective_mode(body, each) for each in captured}
        if not trait:
            needed = FN_ONCE if Mode.CONSUME in modes else FN_MUT if Mode.WRITE in modes else FN
            body.table.unify(kind, scalar(needed))
        body.table.unify(parts, tuple_of(*_captures(body, captured, node.moves)))

    body.after_fallback.append(analyse)
    return Term(Kind.CLOSURE, name, (kind, pointer, parts))


def _name(body: Inference, what: str, node: Node) -> str:
    """Unique, though a macro can write several at one place."""
    place = body.session.place(node.span)
    name = f"{{{what}@{place.line}:{place.column}}}"
    count = body.session.closure_names[name] = body.session.closure_names.get(name, 0) + 1
    return name if count == 1 else f"{name}#{count}"


def _bounds_on(body: Inference, of: Term) -> list[Term]:
    """What is expected of a type: the undecided goals about an unknown, or an object's bounds."""
    if of.kind is Kind.DYNAMIC:
        return bounds_of(body.table.resolve(of))
    waiting = body.goals.waiting_on(of) if of.kind is Kind.VARIABLE else []
    bounds = [each for goal in waiting for each in nested_goals(body.goals, goal, of)]
    return body.session.lookup.elaborated(reversed(bounds))


def _expected_signature(body: Inference, expected: Term) -> tuple[Term | None, str | None]:
    """The signature and the `Fn` trait that the closure's place asks for."""
    if body_of(expected).kind is Kind.FUNCTION:
        return under_binder(
            body.table.resolve(expected), lambda each: Term(each.kind, "", each.args)
        ), FN
    pointer, traits = None, []
    for bound in _bounds_on(body, expected):
        predicate = body_of(bound)
        if predicate.name in FN_TRAITS:
            traits.append(predicate.name)
        elif predicate.kind is Kind.PROJECTS_TO and predicate.args[0].name[0] == FN_ONCE:
            inputs, output = predicate.args[0].args[1], predicate.args[1]
            is_finite = not mentions(tuple_of(inputs, output), (expected,), VARIABLES)
            if pointer is None and inputs.kind is Kind.TUPLE and is_finite:
                pointer = under_binder(
                    bound, lambda e: Term(Kind.FUNCTION, "", (*e.args[0].args[1].args, e.args[1]))
                )
    return pointer, min(traits, key=FN_TRAITS.index, default=None)


def _fits_annotations(body: Inference, pointer: Term, annotations: list[Annotation | None]) -> bool:
    snapshot = body.table.snapshot()
    for annotation, of in zip(annotations, body.table.for_some(pointer).args, strict=True):
        if annotation and not body.relate(
            body.written(annotation.type), of, annotation.span, at_once=True
        ):
            body.table.roll_back(snapshot)
            return False
    return True


def _written_signature(body: Inference, annotations: list[Annotation | None]) -> Term:
    """A lifetime that a parameter's type leaves out is chosen at each call."""
    parameters = leaves(tuple_of(*(each.type for each in annotations[:-1] if each)), PARAMETERS)
    elided = [body.written(each) for each in parameters if each.name.startswith("'_#")]
    types = tuple(body.written(each.type) if each else body.table.fresh() for each in annotations)
    return bound_over(elided, Term(Kind.FUNCTION, "", types))


# Captures


@contextmanager
def _capturing(body: Inference, frame: Frame) -> Iterator[list[Use]]:
    """For the body of a closure or a coroutine. After it, the list has its uses of outer locals."""
    uses, captured = body.uses, list[Use]()
    first_use, first_local = len(uses.all), len(uses.lives)
    scope, temporaries = len(uses.in_scope), len(uses.temporaries)
    with body.entering(frame):
        yield captured
    uses.end_scope(scope)
    uses.keep_temporaries(temporaries)
    captured += (e for e in uses.all[first_use:] if uses.lives[e.local].number < first_local)


def _has(body: Inference, trait: str, of: Term) -> bool:
    return body.goals.result_of(implemented(trait, of), None) is YES


def _effective_mode(body: Inference, use: Use) -> Mode:
    if use.mode is Mode.CONSUME and (use.is_shared or _has(body, COPY, use.value)):
        return Mode.READ
    return Mode.READ if use.is_shared and use.mode is Mode.WRITE else use.mode


def _captures(body: Inference, uses: list[Use], moves: bool) -> list[Term]:
    """From the edition 2021 on, a closure captures the places that it uses, not whole locals."""
    is_precise, captures = body.crate.edition >= 2021, dict[Term, None]()
    for use in uses:
        mode, whole = _effective_mode(body, use), body.locals[use.local]
        if moves or mode is Mode.CONSUME:
            captures[use.owned if is_precise else whole] = None
        elif mode or not is_precise:
            place = use.borrowed if is_precise else whole
            captures[reference(place, STATIC, mode is Mode.WRITE)] = None
    return list(captures)


# Coroutines


@type_of.register
def _async_block(node: AsyncBlock, body: Inference, expected: Expected) -> Term:
    guide = body.guide(expected, node.span)
    bounds = _bounds_on(body, guide) if guide else []
    outputs = (
        e.args[1] for e in bounds if e.kind is Kind.PROJECTS_TO and e.args[0].name[0] == FUTURE
    )
    output = next(outputs, None) or body.table.fresh()
    return coroutine(body, node, output, node.moves, lambda: infer_as(body, node.body, output))


def coroutine(
    body: Inference,
    node: Node,
    output: Term,
    moves: bool,
    check: Callable[[], object],
    given: tuple[Term, ...] = (),
    span: Span | None = None,
    returned_as: Term | None = None,
) -> Term:
    """`check` checks its body. It holds the types `given`, as an `async fn` does its arguments."""
    uses, parts = body.uses, body.table.fresh()
    whole = Term(Kind.COROUTINE, _name(body, "async", node), (output, parts))
    if returned_as:
        # A recursive call needs to know its output.
        body.demand(whole, returned_as, span or node.span)
    first_use, first_local, first_await = len(uses.all), len(uses.lives), len(uses.awaits)
    frame = Frame(output, is_async=True, first_temporary=len(uses.temporaries))
    with _capturing(body, frame) as captured:
        check()
    own_uses, awaits = uses.all[first_use:], uses.awaits[first_await:]
    own_locals = list(uses.lives)[first_local:]
    spans = {local: during for local in own_locals if (during := uses.awaits_during(local))}
    del uses.awaits[first_await:]
    for local in spans:
        uses.lives[local].last_await = uses.lives[local].first_await

    def analyse() -> None:
        by_local: dict[Binding, list[tuple[int, Use]]] = {}
        for time, use in enumerate(own_uses, first_use):
            by_local.setdefault(use.local, []).append((time, use))
        taken = [*given, *_captures(body, captured, moves)]
        surely = [*taken, *(each.future for each in awaits)]
        perhaps = [of for each in awaits for of in each.temporaries]
        for local, during in spans.items():
            is_live = _is_surely_live(body, local, by_local.get(local, []), during)
            (surely if is_live else perhaps).append(body.locals[local])
        doubt = Gap(
            "await", "whether a value lives across an `await`", body.session.place(node.span)
        )
        unsure = (Term(Kind.PERHAPS, doubt, (each,)) for each in _distinct(body, perhaps, surely))
        held = tuple_of(*_distinct(body, surely, []), *unsure)
        # A coroutine that holds itself needs nothing more for that.
        own = {body.table.shallow(parts): UNIT}
        if mentions(body.table.resolve(tuple_of(*taken)), own, VARIABLES):
            body.error(node.span, "E0308", "mismatched types: this future captures itself")
        body.table.unify(parts, substitute(held, own, VARIABLES))
        body.coroutines.append(Coroutine(whole, span or node.span, surely[len(taken) :], UNIT))

    body.after_fallback.append(analyse)
    return whole


def _distinct(body: Inference, types: list[Term], known: list[Term]) -> Iterator[Term]:
    seen = set(map(body.table.resolve, known))
    return (each for each in dict.fromkeys(map(body.table.resolve, types)) if each not in seen)


def _is_surely_live(
    body: Inference, local: Binding, uses: list[tuple[int, Use]], during: list[Await]
) -> bool:
    """It is used after an `await`, or it is never moved and has to be dropped after one."""
    if not local.mutable and any(time >= during[0].time and use.mode for time, use in uses):
        return True
    is_moved = any(_effective_mode(body, use) is Mode.CONSUME for _, use in uses)
    is_borrowed = any(
        use.mode in (Mode.READ, Mode.WRITE)
        and not use.is_behind_a_pointer
        and time < during[-1].time
        for time, use in uses
    )
    return not is_moved and (is_borrowed or _has(body, f"{STD}Drop", body.locals[local]))
