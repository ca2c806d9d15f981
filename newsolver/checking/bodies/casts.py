"""`as`. rustc checks a cast only once all types are known, so it tells inference nothing before."""

from newsolver.checking.bodies.coercion import as_pointer, class_of, is_reference, try_coerce
from newsolver.checking.bodies.state import Expected, Hint, Inference, type_of
from newsolver.checking.session import Use
from newsolver.logic.rust_items.bodies import Associated, Cast, Constructor, Expression, Name
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import CHAR, SIZED, STR, U8
from newsolver.logic.rust_rules.built_in import unsized_tail
from newsolver.logic.types.terms import UNIT, Kind, Term, implemented

_SLICE = Term(Kind.SLICE, None, (U8,))


@type_of.register
def _cast(node: Cast, body: Inference, expected: Expected) -> Term:
    target = body.annotated(node.target)
    source = body.infer(node.operand, Hint(target))
    if (known := body.known(target, node.span)) is STR or known.kind in (Kind.SLICE, Kind.DYNAMIC):
        return body.error(
            node.span, "E0620", f"`{body.text(target)}` is unsized, so nothing can be cast to it"
        )
    body.casts.append(lambda: _check_cast(body, node, source, target))
    return target


def _check_cast(body: Inference, node: Cast, source: Term, target: Term) -> None:
    source, target = body.needed(source, node.span), body.needed(target, node.span)
    meaning = node.operand.meaning if isinstance(node.operand, Name) else None
    if source.kind is Kind.ADT and isinstance(meaning, Associated | Constructor):
        name = meaning.name if isinstance(meaning, Associated) else meaning.variant
        variants = body.crate.adts[source.name].variants
        body.named += (Use(each.name, source) for each in variants if each.name == name)
    if body.has_error(source, target) or try_coerce(body, node.operand, source, target):
        return
    if code := _cast_error(body, source, target, node.span):
        message = f"`{body.text(source)}` cannot be cast to `{body.text(target)}`"
        body.error(node.span, code, message)


def _is_raw(of: Term) -> bool:
    return of.kind is Kind.POINTER and not is_reference(of)


def _cast_error(body: Inference, source: Term, target: Term, span: Span) -> str | None:
    before, after = class_of(source), class_of(target)
    is_function = source.kind is not Kind.CLOSURE and as_pointer(body, source, span) is not None
    adt = body.crate.adts[source.name] if source.kind is Kind.ADT else None
    if adt and not adt.is_struct and not adt.fields:
        return None if after == "integer" else "E0606" if after else "E0605"
    if not (before or is_function or source.kind is Kind.POINTER) or not (after or _is_raw(target)):
        return "E0605"
    if _is_raw(target):
        is_address = is_function or before == "integer" or source.kind is Kind.POINTER
        return _pointer_cast_error(body, source, target, span) if is_address else "E0606"
    if after in ("bool", "char"):
        return None if (source, target) == (U8, CHAR) else "E0054" if after == "bool" else "E0604"
    is_wide = _is_raw(source) and _tail(body, source.args[0], span) is not None
    is_fine = before in ("integer", "float") or (after == "integer" and not is_reference(source))
    return None if is_fine and not is_wide else "E0606"


def _tail(body: Inference, of: Term, span: Span) -> Term | None:
    """What a pointer to `of` has beside its address; `None` if it is thin."""
    tail = unsized_tail(body.table.resolve(body.known(of, span)), body.session.lookup.adt)
    tail = tail and body.known(tail, span)
    if tail is None or body.goals.may_hold(implemented(SIZED, tail), None):
        return None
    if tail.kind in (Kind.ADT, Kind.TUPLE):
        return _tail(body, tail, span)
    return _SLICE if tail is STR or tail.kind is Kind.SLICE else tail


def _pointer_cast_error(body: Inference, source: Term, target: Term, span: Span) -> str | None:
    pointee = body.known(source.args[0], span) if source.kind is Kind.POINTER else UNIT
    if is_reference(source):
        is_first = pointee.kind is Kind.ARRAY and body.relate(pointee.args[0], target.args[0], span)
        return None if is_first and (source.name, target.name) != ("&", "*mut") else "E0606"
    before, after = _tail(body, pointee, span), _tail(body, target.args[0], span)
    if after is None:
        return None
    if before is None:
        return "E0607" if source.kind is Kind.POINTER else "E0606"
    if not (Kind.DYNAMIC is before.kind is after.kind):
        return None if body.relate(before, after, span) else "E0606"
    if after.name is None:
        return None
    if before.name != after.name:
        return "E0606"
    if try_coerce(body, Expression(span), *(target.with_args((each,)) for each in (before, after))):
        return None
    raise body.session.unsupported(span, "a cast that changes the bounds of a trait object")
