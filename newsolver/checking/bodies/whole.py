"""One body from its parameters to its last goal."""

from dataclasses import replace

from newsolver.checking.bodies import calls, operators, values  # noqa: F401 (they register rules)
from newsolver.checking.bodies.closures import coroutine
from newsolver.checking.bodies.coercion import coerce
from newsolver.checking.bodies.control_flow import block_type
from newsolver.checking.bodies.ending import conclude_body
from newsolver.checking.bodies.patterns import bind_pattern
from newsolver.checking.bodies.state import Frame, Inference, Members
from newsolver.checking.session import Session
from newsolver.checking.well_formedness import goals_of, header_types, signature_types
from newsolver.logic.bodies import Binding, Block, Body
from newsolver.logic.items import ConstantItem, FunctionItem, Generics, ImplItem, Item, TraitItem
from newsolver.logic.spans import Span
from newsolver.logic.terms import (
    ALIASES,
    FREE_REGIONS,
    PLACEHOLDERS,
    STATIC,
    Kind,
    Term,
    all_of,
    parameter,
    rewrite,
    substitute,
    well_formed,
)

Owner = FunctionItem | ConstantItem


class Bodies:
    """Each body is checked once: in its turn, or when a goal has to see through its opaque type."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._members = Members({}, {})
        self._impl_of: dict[Owner, ImplItem] = {}
        self._definers: dict[str, FunctionItem] = {}
        self._started: set[Owner] = set()
        for item in session.crate.items:
            if isinstance(item, ImplItem) and not item.impl:
                self._members.inherent.setdefault(item.self_type.term.name, []).append(item)
            for name in item.members.names() if isinstance(item, TraitItem) else ():
                self._members.traits.setdefault(name, []).append(item.name)
            for owner in _owners_in(item):
                if isinstance(item, ImplItem):
                    self._impl_of[owner] = item
                if isinstance(owner, FunctionItem):
                    self._definers |= {each.name: owner for each in owner.opaques}

    def define(self, opaque: str) -> None:
        self._check(self._definers[opaque])

    def check_all_in(self, item: Item) -> None:
        for owner in _owners_in(item):
            self._check(owner)

    def check_under(self, function: FunctionItem, generics: Generics) -> None:
        """As if it had other where-clauses."""
        changed = replace(function, generics=generics)
        if function in self._impl_of:
            self._impl_of[changed] = self._impl_of[function]
        self._check(changed)

    def _check(self, owner: Owner) -> None:
        if owner.body is None or owner in self._started:
            return
        self._started.add(owner)
        session, outer = self._session, self._session.function
        session.function = owner if isinstance(owner, FunctionItem) else None
        try:
            self._check_body(owner, owner.body)
        finally:
            session.function = outer

    def _check_body(self, owner: Owner, written: Body) -> None:
        with self._session.as_far_as_modelled(owner.span):
            goals = goals_of(self._session, owner)
            goals.needs_all = True
            goals.values |= goals.table.fresh_for(written.holes)
            body = Inference(goals, self._members)
            assumed = list(header_types(self._impl_of.get(owner)))
            hidden: dict[Term, Term] = {}
            try:
                if isinstance(owner, ConstantItem):
                    _check_value(body, written, body.written(owner.type.term), owner.type.span)
                else:
                    assumed += signature_types(owner)
                    hidden = _check_function(body, owner, written)
                is_sound = conclude_body(body, assumed)
            finally:
                body.report_failures()
            for opaque, of in hidden.items():
                self._session.hidden_types[opaque.name] = (
                    _as_declared(body.table.resolve(of)) if is_sound else _UNKNOWN
                )


#: The hidden type of a function with errors. It has every auto trait, so that none follow.
_UNKNOWN = Term(Kind.TUPLE)


def _owners_in(item: Item) -> list[Owner]:
    members = (
        [each for _, each in item.members.all()]
        if isinstance(item, ImplItem | TraitItem)
        else [item]
    )
    return [each for each in members if isinstance(each, FunctionItem | ConstantItem)]


def _as_declared(of: Term) -> Term:
    """A hidden type in terms of its function's parameters. Its lifetimes decide no auto trait."""

    def declared(each: Term) -> Term | None:
        return (
            None
            if each.args
            else parameter(each.name[2])
            if each.kind is Kind.PLACEHOLDER
            else STATIC
        )

    return rewrite(of, PLACEHOLDERS | FREE_REGIONS, declared)


def _check_value(body: Inference, written: Body, of: Term, blame: Span) -> None:
    value = written.value
    actual = (
        block_type(body, value, of, blame) if isinstance(value, Block) else body.infer(value, of)
    )
    coerce(body, value, actual, of)


def _check_function(body: Inference, function: FunctionItem, written: Body) -> dict[Term, Term]:
    """Gives the hidden type of each of its opaque types."""
    hidden = _open_opaque_types(body, function)
    inputs = [body.written(each.term) for each in function.inputs]
    declared = body.written((function.awaited or function.output).term)
    output = substitute(declared, hidden, ALIASES)

    def check() -> None:
        for pattern, of, (_, span) in zip(written.parameters, inputs, function.inputs, strict=True):
            if not isinstance(pattern, Binding):
                body.require_sized(of, "the parameter", span)
            bind_pattern(body, pattern, of)
        _check_value(body, written, output, function.output.span)

    if function.awaited:
        future = coroutine(body, written.value, output, True, check, tuple(inputs))
        body.demand(future, list(hidden.values())[-1], function.span)
    else:
        body.frame = Frame(output)
        check()
    return hidden


def _open_opaque_types(body: Inference, function: FunctionItem) -> dict[Term, Term]:
    """In its own function, an opaque type is an unknown that must meet the declared bounds."""
    goals, span = body.goals, function.output.span
    hidden = {body.written(each): body.table.fresh() for each in function.opaques}
    if hidden:
        goals.env = all_of(
            *goals.env.args, *(Term(Kind.DEFINES, None, pair) for pair in hidden.items())
        )
    for opaque, of in hidden.items():
        body.require(well_formed(of), "the return type", span)
        for bound in body.crate.aliases[opaque.name].bounds:
            body.require(substitute(body.written(bound), hidden, ALIASES), "the return type", span)
    return hidden
