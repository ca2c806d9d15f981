"""To drop a value, rustc looks at all that it owns. That can fail, or never end."""

from collections.abc import Sequence

from newsolver.checking.bodies.state import Inference
from newsolver.logic.rust_items.bodies import Binding, Field, Index, Node, Unary
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import PHANTOM_DATA, STD, is_local
from newsolver.logic.types.terms import ALIASES, ERRORS, VARIABLES, Kind, Term

_MOST_TYPES = 2_000


def check_drops(body: Inference) -> None:
    """Each local is blamed, but of the values without a name only the first."""
    named = {body.table.resolve(of): local.span for local, of in reversed(body.locals.items())}
    if not [of for of, span in reversed(named.items()) if _overflows(body, of, span)]:
        values = ((of, node.span) for node, of in body.typed if not _is_place(body, node))
        any(_overflows(body, body.table.resolve(of), at) for of, at in (*body.passed, *values))


def _is_place(body: Inference, node: Node) -> bool:
    is_deref = isinstance(node, Unary) and node.operator == "*"
    return is_deref or isinstance(node, Field | Index | Binding) or node in body.uses.of_place


def _overflows(body: Inference, start: Term, span: Span) -> bool:
    session = body.session
    if not start.args or start in session.droppable or start.flags & (VARIABLES | ERRORS):
        return False
    pending, seen = [(start, 0)], set[Term]()
    while pending and len(seen) < _MOST_TYPES:
        of, depth = pending.pop()
        if depth > session.depth and of.height > start.height + 8:
            # rustc stops at a type of infinite size.
            if all(each.code != "E0072" for each in session.errors.values()):
                why = "each value of it owns one of a larger type"
                message = f"overflow while dropping `{body.text(start)}`"
                session.error(span, "E0320", message, why=why)
            return True
        if of not in seen and of not in session.droppable:
            seen.add(of)
            pending += ((each, depth + 1) for each in _owned(body, of, span))
    session.droppable.add(start)
    return False


def _owned(body: Inference, of: Term, span: Span) -> Sequence[Term]:
    if (
        of.kind is Kind.PROJECTION
        and not of.args[0].flags & ALIASES
        and of.args[0].kind is not Kind.PLACEHOLDER
    ):
        known = body.table.resolve(body.known(of, span))
        return () if known.kind is Kind.PROJECTION else (known,)
    if of.kind is Kind.ARRAY and of.args[1].name == "0":
        return ()
    if of.kind in (Kind.TUPLE, Kind.ARRAY, Kind.SLICE) or of.name == PHANTOM_DATA:
        return of.args
    if of.kind is not Kind.ADT or of.name in (f"{STD}ManuallyDrop", f"{STD}MaybeUninit"):
        return ()
    if is_local(of.name) or any(each.is_region for each in of.args):
        return body.crate.components(of) or ()
    is_pointer = of.name in (f"{STD}NonNull", f"{STD}Weak", f"{STD}sync::Weak")
    return () if is_pointer else of.args
