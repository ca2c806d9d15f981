"""To drop a local, rustc looks at all that it owns. That can fail, or never end."""

from collections.abc import Sequence

from newsolver.checking.bodies.state import Inference
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import PHANTOM_DATA, STD, is_local
from newsolver.logic.types.terms import ALIASES, ERRORS, VARIABLES, Kind, Term

_MOST_TYPES = 2_000


def check_drops(body: Inference) -> None:
    finite = body.session.droppable
    for local, of in body.locals.items():
        of = body.table.resolve(of)
        if of.args and of not in finite and not of.flags & (VARIABLES | ERRORS):
            _check_drop(body, of, local.span)
            finite.add(of)


def _check_drop(body: Inference, start: Term, span: Span) -> None:
    pending, seen = [(start, 0, False)], set[Term]()
    while pending and len(seen) < _MOST_TYPES:
        of, depth, has_glue = pending.pop()
        if depth > body.session.depth and has_glue and of.height > start.height + 8:
            why = "each value of it owns one of a larger type"
            body.session.error(
                span, "E0320", f"overflow while dropping `{body.text(start)}`", why=why
            )
            return
        if of not in seen and of not in body.session.droppable:
            seen.add(of)
            has_glue |= of.kind is Kind.ADT and bool(body.session.lookup.impls(f"{STD}Drop", of))
            pending += ((each, depth + 1, has_glue) for each in _owned(body, of, span))


def _owned(body: Inference, of: Term, span: Span) -> Sequence[Term]:
    if (
        of.kind is Kind.PROJECTION
        and not of.args[0].flags & ALIASES
        and of.args[0].kind is not Kind.PLACEHOLDER
    ):
        known = body.table.resolve(body.known(of, span))
        return () if known.kind is Kind.PROJECTION else (known,)
    if of.kind in (Kind.TUPLE, Kind.ARRAY, Kind.SLICE) or of.name == PHANTOM_DATA:
        return of.args
    if of.kind is not Kind.ADT or of.name in (f"{STD}ManuallyDrop", f"{STD}MaybeUninit"):
        return ()
    owns_its_arguments = not is_local(of.name) and not any(each.is_region for each in of.args)
    is_pointer = of.name in (f"{STD}NonNull", f"{STD}Weak", f"{STD}sync::Weak")
    return (
        (() if is_pointer else of.args) if owns_its_arguments else body.crate.components(of) or ()
    )
