"""Coercions, and following `Deref`."""

from collections.abc import Iterator
from itertools import pairwise

from newsolver.checking.bodies.state import Expected, Inference
from newsolver.checking.bodies.uses import Mode
from newsolver.checking.session import Cause
from newsolver.logic.results import YES
from newsolver.logic.rust_items.bodies import Expression
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import (
    BOOL,
    CHAR,
    FLOATS,
    INTEGERS,
    NEVER,
    SIZED,
    STD,
    UNSIZE,
    outer_shape,
)
from newsolver.logic.types.binders import body_of, under_binder
from newsolver.logic.types.terms import (
    BOUND_REGIONS,
    ERROR,
    UNIT,
    Kind,
    Term,
    implemented,
    subterms,
)

DEREF, BOX = f"{STD}Deref", f"{STD}Box"
#: These coerce when what they point at is unsized, and these when what they hold coerces.
_POINTERS = {
    f"{STD}{name}"
    for name in ("Box", "Rc", "Arc", "Weak", "sync::Weak", "NonNull", "Ref", "RefMut")
}
_WRAPPERS = {f"{STD}{name}" for name in ("Pin", "Cell", "RefCell", "UnsafeCell")}
_WEAKER = {
    "&mut": ("&mut", "&", "*mut", "*const"),
    "&": ("&", "*const"),
    "*mut": ("*mut", "*const"),
    "*const": ("*const",),
}
_CALLABLE = (Kind.FUNCTION_ITEM, Kind.CLOSURE)


def class_of(of: Term) -> str | None:
    """Which kind of scalar it is, if any."""
    if of.kind is Kind.INTEGER_VARIABLE or (of.kind is Kind.SCALAR and of.name in INTEGERS):
        return "integer"
    if of.kind is Kind.FLOAT_VARIABLE or (of.kind is Kind.SCALAR and of.name in FLOATS):
        return "float"
    return of.name if of in (BOOL, CHAR) else None


def is_reference(of: Term) -> bool:
    return of.kind is Kind.POINTER and of.name[0] == "&"


def autoderef(body: Inference, of: Term, span: Span) -> Iterator[Term]:
    """`of`, then what each `*` would make of it. The last may be an unknown."""
    of = body.known(of, span)
    for _ in range(body.session.depth + 1):
        yield of
        if is_reference(of):
            of = body.known(of.args[0], span)
        elif target := overloaded_deref(body, of, span):
            of = target
        else:
            return
    body.error(span, "E0055", f"reached the recursion limit while dereferencing `{body.text(of)}`")
    yield ERROR


def overloaded_deref(body: Inference, of: Term, span: Span) -> Term | None:
    if of.kind in (Kind.VARIABLE, Kind.ERROR):
        return None
    if of.kind is Kind.ADT and of.name == BOX:
        return body.known(of.args[0], span)
    if not body.goals.may_hold(implemented(DEREF, of), Cause("dereferencing", span)):
        return None
    return body.known(Term(Kind.PROJECTION, (DEREF, "Target"), (of,)), span)


def note_derefs(body: Inference, node: Expression, steps: list[Term]) -> None:
    """That the place `node` is used after the dereferences that led through `steps`."""
    for pointer, pointee in pairwise(steps):
        body.uses.step(node, node, pointee, way_through(pointer))


def way_through(pointer: Term) -> str:
    """How `*` gets to what it points at, in the words of `Uses.step`."""
    return (
        pointer.name if pointer.kind is Kind.POINTER else "box" if pointer.name == BOX else "call"
    )


def infer_value(body: Inference, node: Expression, expected: Term | None = None) -> Term:
    """The type of an expression that is not coerced, except that `!` becomes an unknown."""
    of = body.infer(node, expected)
    return coerce(body, node, of, body.table.fresh()) if of is NEVER else of


def infer_as(body: Inference, node: Expression, target: Term) -> Term:
    """The type of an expression that is coerced to `target`."""
    return coerce(body, node, body.infer(node, target), target)


def coerce(body: Inference, node: Expression, source: Term, target: Term) -> Term:
    if not try_coerce(body, node, source, target):
        body.mismatch(body.known(source, node.span), body.known(target, node.span), blamed(node))
    return target


def blamed(node: Expression) -> Span:
    while tail := getattr(node, "tail", None):
        node = tail
    return node.span


def try_coerce(body: Inference, node: Expression, source: Term, target: Term) -> bool:
    span = node.span
    source, target = body.known(source, span), body.known(target, span)
    if source is NEVER:
        body.diverging += [target] * (target.kind is Kind.VARIABLE)
        return True
    if Kind.VARIABLE not in (source.kind, target.kind) and ERROR not in (source, target):
        if source.kind is Kind.POINTER and source.name == "&mut" and target.kind is Kind.POINTER:
            note_derefs(body, node, [source, source.args[0]])
            body.uses.use_as(node, Mode.WRITE if "mut" in target.name else Mode.READ)
        if _try_unsizing(body, source, target, span):
            return True
        if source.kind is Kind.POINTER and target.kind is Kind.POINTER:
            return target.name in _WEAKER[source.name] and _try_reborrow(body, source, target, span)
        if body_of(target).kind is Kind.FUNCTION and (pointer := as_pointer(body, source, span)):
            if body_of(target).name == "unsafe " + body_of(pointer).name:
                pointer = under_binder(
                    pointer, lambda each: Term(each.kind, body_of(target).name, each.args)
                )
            source = pointer
    return body.relate(source, target, span, at_once=True)


def as_pointer(body: Inference, of: Term, span: Span) -> Term | None:
    """The function pointer type that `of` coerces to."""
    if of.kind is Kind.FUNCTION_ITEM:
        # What an alias needs of a bound lifetime must be known when that is chosen.
        pointer = body.session.lookup.pointer_of(of)
        return pointer if pointer.kind is Kind.BINDER else body.normalized(pointer, span)
    if of.kind is Kind.CLOSURE:
        return of.args[1] if of.name not in body.capturing else None
    return of if body_of(of).kind is Kind.FUNCTION else None


def _try_reborrow(body: Inference, source: Term, target: Term, span: Span) -> bool:
    def fits(pointee: Term) -> bool:
        pair = pointee, target.args[0]
        # Behind `*mut`, only an equal type is a subtype.
        first, second = (
            Term(Kind.POINTER, "*mut", (e,)) if "mut" in target.name else e for e in pair
        )
        return body.relate(first, second, span, at_once=True)

    steps = autoderef(body, source.args[0], span) if is_reference(target) else source.args[:1]
    return any(map(fits, steps))


def _try_unsizing(body: Inference, source: Term, target: Term, span: Span) -> bool:
    pointees = _pointees(body, source, target, span)
    if not pointees or not _may_unsize(body, *pointees, span):
        return False
    body.require(implemented(f"{STD}CoerceUnsized", source, target), "the coercion of", span)
    body.goals.select()
    return True


def _pointees(body: Inference, source: Term, target: Term, span: Span) -> tuple[Term, Term] | None:
    """What two pointers point at, if the one can become the other by unsizing that."""
    if source.kind is Kind.POINTER and target.kind is Kind.POINTER:
        index = 0 if target.name in _WEAKER[source.name] else None
    else:
        is_known = source.kind is Kind.ADT and source.name in _POINTERS | _WRAPPERS
        index = -1 if is_known and source.constructor == target.constructor else None
    if index is None:
        return None
    inner = body.known(source.args[index], span), body.known(target.args[index], span)
    return _pointees(body, *inner, span) if source.name in _WRAPPERS else inner


def _may_unsize(body: Inference, source: Term, target: Term, span: Span) -> bool:
    """rustc commits to unsizing by the shapes alone. Then its conditions can still fail."""
    if source.kind is Kind.VARIABLE:
        sized = implemented(SIZED, source)
        return target.kind is Kind.DYNAMIC and sized in body.goals.waiting_on(source)
    if target.kind is Kind.DYNAMIC and source.kind is not Kind.DYNAMIC:
        return source is not ERROR
    is_struct = source.kind is Kind.ADT and source.constructor == target.constructor
    if is_struct:
        if body.table.resolve(source) is body.table.resolve(target):
            return False
    elif (source.kind, target.kind) not in ((Kind.ARRAY, Kind.SLICE), (Kind.DYNAMIC, Kind.DYNAMIC)):
        return False
    result = body.goals.result_of(
        implemented(UNSIZE, source, target), Cause("the coercion of", span)
    )
    if result.verdict != "maybe" or not is_struct:
        return result is YES or (result.verdict == "maybe" and source.kind is Kind.DYNAMIC)
    tails = (body.crate.components(each) or [each] for each in (source, target))
    first, second = (body.known(each[-1], span) for each in tails)
    return first is not source and _may_unsize(body, first, second, span)


def _outline(of: Term) -> set[object]:
    """The constructors in it, without lifetimes and binders."""
    parts = (each for each in subterms(of) if not each.is_region and each.kind is not Kind.BINDER)
    return {each.constructor for each in parts}


class Branches:
    """The one type of several values, as of the arms of a `match`."""

    def __init__(self, body: Inference, expected: Expected, span: Span) -> None:
        self._body = body
        firm = body.firm(expected)
        firm = firm and body.known(firm, span)
        #: What each branch may expect. An unknown would be decided by the first alone.
        self.expected = None if firm and firm.kind is Kind.VARIABLE else expected
        self._type = firm if firm and self.expected else body.table.fresh()
        self._values: list[tuple[Expression, Term]] = []
        self._has_any = False

    def add(self, node: Expression, of: Term) -> None:
        body = self._body
        if body.known(of, node.span) is NEVER:
            return
        if not self._has_any:
            coerce(body, node, of, self._type)
        elif not self._has_equal_binders(node, of) or not (
            try_coerce(body, node, of, self._type) or self._try_widening(node, of)
        ):
            body.mismatch(of, self._type, blamed(node))
        self._has_any = True
        self._values.append((node, of))

    def add_unit(self, span: Span, code: str | None = None) -> None:
        """For a branch that has no expression."""
        self._has_any = True
        if not self._body.relate(UNIT, self._type, span):
            if code and not self._body.has_error(self._type):
                self._body.error(span, code, "this `if` has a value, but no `else`")
            else:
                self._body.mismatch(UNIT, self._type, span)

    def _has_equal_binders(self, node: Expression, of: Term) -> bool:
        """Neither branch of two function pointers may be more general than the other."""
        body = self._body
        pair = body.table.resolve(of), body.table.resolve(self._type)
        has_a_binder = any(each.kind is Kind.BINDER for each in pair)
        is_pair = has_a_binder or pair[0].flags & pair[1].flags & BOUND_REGIONS
        if self.expected or not is_pair or outer_shape(pair[0]) != outer_shape(pair[1]):
            return True
        with body.goals.probe():
            first, second = (Term(Kind.POINTER, "*mut", (each,)) for each in pair)
            is_equal = body.relate(first, second, node.span)
        # If they differ in more than their lifetimes, one may still be coerced to the other.
        return is_equal or _outline(pair[0]) != _outline(pair[1])

    def _try_widening(self, node: Expression, of: Term) -> bool:
        body = self._body
        of, so_far = body.known(of, node.span), body.known(self._type, node.span)
        if of.kind in _CALLABLE and so_far.kind in _CALLABLE:
            # A closure takes the signature of the function beside it, which may be unsafe.
            wider = as_pointer(body, so_far if of.kind is Kind.CLOSURE else of, node.span)
            if wider and not try_coerce(body, node, of, wider):
                return False
        else:
            wider = None if self.expected else of
        if wider and self._values and try_coerce(body, self._values[0][0], so_far, wider):
            self._type = wider
            return True
        return False

    @property
    def type(self) -> Term:
        return self._type if self._has_any else NEVER
