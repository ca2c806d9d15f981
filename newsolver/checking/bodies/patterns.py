"""Patterns against the type of what they match."""

from collections.abc import Sequence

from newsolver.checking.bodies.coercion import class_of, coerce, is_reference
from newsolver.checking.bodies.paths import variant_of
from newsolver.checking.bodies.state import Inference
from newsolver.checking.bodies.uses import Mode
from newsolver.logic.rust_items.bodies import (
    Assignee,
    Binding,
    Expression,
    Literal,
    LiteralKind,
    OrPattern,
    Pattern,
    ReferencePattern,
    Rest,
    SlicePattern,
    StructPattern,
    TuplePattern,
    ValuePattern,
)
from newsolver.logic.types.terms import ERROR, Kind, Term, reference, scalar, tuple_of

_MODES = {None: Mode.CONSUME, "&": Mode.READ, "&mut": Mode.WRITE}


def bind_pattern(
    body: Inference,
    pattern: Pattern,
    of: Term,
    subject: Expression | None = None,
    *,
    is_irrefutable: bool = False,
    is_assignment: bool = False,
) -> None:
    """`subject` is the place that is matched, if it is one."""
    matching = _Matching(body, is_irrefutable, is_assignment)
    matching.check(pattern, of, None)
    if subject and (use := body.uses.of_place.get(subject)):
        use.mode = matching.mode
        if matching.moved and use.mode is Mode.CONSUME:
            use.value = tuple_of(*matching.moved)


def binds_by_reference(pattern: Pattern) -> bool:
    if isinstance(pattern, Binding):
        return pattern.by_reference is not None
    if isinstance(pattern, StructPattern):
        return any(binds_by_reference(each) for _, each in pattern.fields)
    return isinstance(pattern, TuplePattern | SlicePattern) and any(
        map(binds_by_reference, pattern.parts)
    )


class _Matching:
    def __init__(self, body: Inference, is_irrefutable: bool, is_assignment: bool) -> None:
        self.body, self.is_irrefutable, self.is_assignment = body, is_irrefutable, is_assignment
        #: The most that any part needs of the matched place, and the types that are taken out.
        self.mode = Mode.MENTION
        self.moved: list[Term] = []

    def check(self, pattern: Pattern, of: Term, default: str | None) -> None:
        """`default` is how a plain name binds: by value, or once references are passed, by one."""
        body = self.body
        if isinstance(pattern, Binding) and pattern.constant:
            pattern = ValuePattern(pattern.span, [pattern.constant])
        if (
            isinstance(pattern, TuplePattern | StructPattern | SlicePattern)
            and not self.is_assignment
        ):
            of, default = self._peeled(pattern, of, default)
        match pattern:
            case Binding():
                self._binding(pattern, of, default)
            case Assignee():
                coerce(body, pattern.place, of, body.infer(pattern.place))
                body.uses.use_as(pattern.place, Mode.WRITE)
            case OrPattern():
                for each in pattern.choices:
                    self.check(each, of, default)
            case ValuePattern():
                self._values(pattern, of)
            case ReferencePattern():
                inner = body.table.fresh()
                whole = reference(inner, body.table.fresh_region(), pattern.mutable)
                self.check(
                    pattern.inner, inner if self._has_type(pattern, whole, of) else ERROR, None
                )
            case TuplePattern():
                self._tuple(pattern, of, default)
            case StructPattern():
                self._struct(pattern, of, default)
            case SlicePattern():
                self._slice(pattern, of, default)

    def _peeled(self, pattern: Pattern, of: Term, default: str | None) -> tuple[Term, str | None]:
        while is_reference(of := self.body.known(of, pattern.span)):
            default = "&" if "&" in (default, of.name) else "&mut"
            of = of.args[0]
        return of, default

    def _has_type(self, pattern: Pattern, own: Term, of: Term) -> bool:
        if self.body.relate(of, own, pattern.span):
            return not self.body.has_error(of)
        self.body.mismatch(own, of, pattern.span)
        return False

    def _binding(self, pattern: Binding, of: Term, default: str | None) -> None:
        body = self.body
        how = pattern.by_reference or (None if pattern.mutable else default)
        own = reference(of, body.table.fresh_region(), how == "&mut") if how else of
        self.mode = max(self.mode, _MODES[how])
        self.moved += [of] * (how is None)
        if pattern.same_as:
            body.demand(own, body.locals[pattern.same_as], pattern.span)
        else:
            body.locals[pattern] = own
            body.typed.append((pattern, own))
            body.uses.declare(pattern)
            body.require_sized(own, "the local", pattern.span)
        if pattern.inner and not isinstance(pattern.inner, Rest):
            self.check(pattern.inner, of, default)

    def _values(self, pattern: ValuePattern, of: Term) -> None:
        body = self.body
        self.mode = max(self.mode, Mode.READ)
        for value in pattern.values:
            count = len(body.named)
            own = body.known(body.infer(value), value.span)
            # It is only compared with, so nothing of it is dropped.
            body.typed.pop()
            # A constant and a string are compared as they are, and do not look through references.
            is_whole = (len(body.named) > count and not pattern.is_range) or is_reference(own)
            matched = (
                body.known(of, pattern.span) if is_whole else self._peeled(pattern, of, None)[0]
            )
            is_bytes = isinstance(value, Literal) and value.kind is LiteralKind.BYTES
            if is_bytes and is_reference(matched):
                pointee = body.known(matched.args[0], pattern.span)
                if pointee.kind is Kind.SLICE:
                    own, matched = own.args[0].args[0], pointee.args[0]
            is_known = own.kind not in (Kind.ERROR, Kind.VARIABLE)
            if pattern.is_range and is_known and class_of(own) in (None, "bool"):
                body.error(value.span, "E0029", "only numbers and characters have ranges")
            else:
                self._has_type(pattern, own, matched)

    def _tuple(self, pattern: TuplePattern, of: Term, default: str | None) -> None:
        body = self.body
        has_rest = any(isinstance(each, Rest) for each in pattern.parts)
        count = len(pattern.parts) - has_rest
        fields: Sequence[Term]
        if pattern.constructor:
            own, variant = variant_of(body, pattern.constructor)
            fields = variant.fields if variant and self._has_type(pattern, own, of) else ()
            self.mode = max(self.mode, Mode.READ)
            if variant and (
                count > len(variant.fields) or (count < len(variant.fields) and not has_rest)
            ):
                body.error(pattern.span, "E0023", "this pattern has the wrong number of fields")
            elif variant and variant.bracket != "(" and not body.has_error(of):
                raise body.session.unsupported(
                    pattern.span, "a tuple pattern for what is no tuple struct"
                )
        else:
            if has_rest and (of := body.needed(of, pattern.span)).kind is Kind.TUPLE:
                count = max(count, len(of.args))
            fields = [body.table.fresh() for _ in range(count)]
            fields = fields if self._has_type(pattern, tuple_of(*fields), of) else ()
        position = 0
        for each in pattern.parts:
            if isinstance(each, Rest):
                position += max(0, len(fields) - len(pattern.parts) + 1)
            else:
                self.check(each, fields[position] if position < len(fields) else ERROR, default)
                position += 1

    def _struct(self, pattern: StructPattern, of: Term, default: str | None) -> None:
        own, variant = variant_of(self.body, pattern.constructor)
        fits = self._has_type(pattern, own, of)
        fields = dict(zip(variant.field_names, variant.fields, strict=True)) if variant else {}
        self.mode = max(self.mode, Mode.READ)
        for name, each in pattern.fields:
            if variant and name not in fields:
                self.body.error(each.span, "E0026", f"`{variant.name}` has no field `{name}`")
            self.check(each, fields.get(name, ERROR) if fits else ERROR, default)
        is_union = variant and self.body.crate.adts[own.name].is_union
        if fits and not pattern.has_rest and not is_union and len(pattern.fields) < len(fields):
            self.body.error(pattern.span, "E0027", "this pattern leaves out a field")

    def _slice(self, pattern: SlicePattern, of: Term, default: str | None) -> None:
        body = self.body
        rests = [
            e for e in pattern.parts if isinstance(e.inner if isinstance(e, Binding) else e, Rest)
        ]
        count = len(pattern.parts) - len(rests)
        of = body.known(of, pattern.span)
        if of.kind is Kind.VARIABLE and self.is_irrefutable and not rests:
            array = Term(Kind.ARRAY, None, (body.table.fresh(), scalar(str(count))))
            body.relate(of, array, pattern.span)
        of = body.needed(of, pattern.span)
        element = rest = ERROR
        if of.kind in (Kind.SLICE, Kind.ARRAY):
            element, rest = of.args[0], of
        elif of is not ERROR:
            body.error(
                pattern.span, "E0529", f"expected an array or a slice, found `{body.text(of)}`"
            )
        if of.kind is Kind.ARRAY:
            length = body.table.shallow(of.args[1])
            if not rests and not body.relate(length, scalar(str(count)), pattern.span):
                body.error(pattern.span, "E0527", "this pattern has another length than the array")
            elif rests and (length.kind is not Kind.SCALAR or int(length.name) < count):
                raise body.session.unsupported(pattern.span, "`..` in an array of such a length")
            elif rests:
                rest = of.with_args((element, scalar(str(int(length.name) - count))))
        self.mode = max(self.mode, Mode.READ)
        for each in pattern.parts:
            self.check(each, rest if each in rests else element, default)
