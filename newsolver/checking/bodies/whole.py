"""One body from its parameters to its last goal."""

from dataclasses import replace

from newsolver.checking.bodies import calls, casts, operators, values  # noqa: F401 (they register rules)
from newsolver.checking.bodies.closures import coroutine
from newsolver.checking.bodies.coercion import coerce
from newsolver.checking.bodies.control_flow import block_type
from newsolver.checking.bodies.dropping import check_drops
from newsolver.checking.bodies.ending import conclude_body
from newsolver.checking.bodies.patterns import bind_pattern
from newsolver.checking.bodies.state import Frame, Inference, Members
from newsolver.checking.session import Cause, Coroutine, Session, Use
from newsolver.checking.structure import with_members
from newsolver.checking.well_formedness import (
    goals_of,
    header_types,
    lasting_constants,
    signature_types,
)
from newsolver.logic.rust_items.bodies import Binding, Block, Body, Cast, Name
from newsolver.logic.rust_items.items import (
    ConstantItem,
    FunctionItem,
    Generics,
    ImplItem,
    Item,
    TraitItem,
)
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import CLONE, STD
from newsolver.logic.types.regions import without_regions
from newsolver.logic.types.terms import (
    ALIASES,
    ERROR,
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

_FEW_LOOKS = 10_000


class Bodies:
    """Each body is checked once: in its turn, or when a goal has to see through its opaque type."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._members = Members({}, {})
        self._impl_of: dict[Owner, ImplItem] = {}
        self.definers: dict[str, FunctionItem] = {}
        self._started: set[Owner] = set()
        #: Those whose bodies are being checked, each for a goal of the one before.
        self._open: list[Owner] = []
        for item in session.crate.items:
            if isinstance(item, ImplItem) and not item.impl:
                self._members.inherent.setdefault(item.self_type.term.name, []).append(item)
            for name in item.members.names() if isinstance(item, TraitItem) else ():
                self._members.traits.setdefault(name, []).append(item.name)
            for owner in _owners_in(item):
                if isinstance(item, ImplItem):
                    self._impl_of[owner] = item
                if isinstance(owner, FunctionItem):
                    self.definers |= {each.name: owner for each in owner.opaques}

    def define(self, opaque: str) -> None:
        function, session = self.definers[opaque], self._session
        if function in self._open[:-1] and opaque not in session.hidden_types:
            names = f"`{function.name}` and `{self._open[-1].name}`"
            why = f"{names} each need an auto trait of what the other returns"
            message = "cycle detected while finding the type behind this `impl Trait`"
            session.error(function.output.span, "E0391", message, why=why)
            session.hidden_types[opaque] = _UNKNOWN
        self._check(function)

    def check_all_in(self, item: Item) -> None:
        for owner in _owners_in(item):
            self._check(owner)
        if isinstance(item, ImplItem) and item.derived_from and item.impl:
            with self._session.as_far_as_modelled(item.span):
                if item.impl.header.name in (CLONE, f"{STD}Default"):
                    body = Inference(goals_of(self._session, item), self._members)
                    body.passed.append((body.goals.own(item.self_type.term), item.span))
                    check_drops(body)

    def check_under(self, function: FunctionItem, generics: Generics) -> None:
        """As if it had other where-clauses."""
        changed = replace(function, generics=generics)
        if function in self._impl_of:
            self._impl_of[changed] = self._impl_of[function]
        self._check(changed)

    def _check(self, owner: Owner) -> None:
        is_left_to_a_call = (
            isinstance(owner, ConstantItem) and not owner.name and owner.type.term is ERROR
        )
        if owner.body is None or owner in self._started or is_left_to_a_call:
            return
        self._started.add(owner)
        session, outer = self._session, self._session.function
        session.function = owner if isinstance(owner, FunctionItem) else None
        self._open.append(owner)
        try:
            self._check_body(owner, owner.body)
        finally:
            self._open.pop()
            session.function = outer

    def _check_body(self, owner: Owner, written: Body) -> None:
        with self._session.as_far_as_modelled(owner.span):
            goals = goals_of(self._session, owner)
            goals.needs_all = True
            goals.values |= goals.table.fresh_for(written.holes)
            body = Inference(goals, self._members, written.module)
            assumed = [*header_types(self._impl_of.get(owner)), *lasting_constants(owner)]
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
                if goals.looks_at_pending > _FEW_LOOKS:
                    account = self._session.accounts[Cause("the body of", owner.span)]
                    account.pending += goals.looks_at_pending
            for opaque, of in hidden.items():
                known = _as_declared(body.table.resolve(of)) if is_sound else _UNKNOWN
                self._session.hidden_types.setdefault(opaque.name, known)
            if is_sound:
                _keep_for_later(owner, body)
            for each in body.constants:
                self._check(each)


#: The hidden type of a function with errors. It has every auto trait, so that none follow.
_UNKNOWN = Term(Kind.TUPLE)


def _keep_for_later(owner: Owner, body: Inference) -> None:
    """Cycles between items are looked for when all bodies are done."""
    session, resolve = body.session, body.table.resolve
    if isinstance(owner, ConstantItem) or owner.is_const:
        session.uses[owner] = [each._replace(type=resolve(each.type)) for each in body.named]
        # A variant that is cast at once never becomes a value.
        cast = {node.operand for node, _ in body.typed if isinstance(node, Cast)}
        variants = {each for each in cast if isinstance(each, Name)}
        types = (resolve(of) for node, of in body.typed if node not in variants)
        session.uses[owner] += (Use(None, of) for of in dict.fromkeys(types))
    env = all_of(*(each for each in body.goals.env.args if each.kind is not Kind.DEFINES))
    for of, span, held, _ in body.coroutines:
        held = [without_regions(resolve(each)) for each in held]
        session.coroutines[of.name] = Coroutine(_as_declared(resolve(of)), span, held, env)


def _owners_in(item: Item) -> list[Owner]:
    return [each for each in with_members([item]) if isinstance(each, FunctionItem | ConstantItem)]


def _as_declared(of: Term) -> Term:
    """A hidden type in terms of its function's parameters. Its lifetimes decide no auto trait."""

    def declared(each: Term) -> Term | None:
        if each.args:
            return None
        return parameter(each.name[2]) if each.kind is Kind.PLACEHOLDER else STATIC

    return rewrite(of, PLACEHOLDERS | FREE_REGIONS, declared)


def _check_value(body: Inference, written: Body, of: Term, blame: Span) -> None:
    value = written.value
    body.passed.append((of, blame))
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
            if not isinstance(pattern, Binding) or pattern.by_reference:
                body.require_sized(of, "the parameter", span)
            body.passed.append((of, pattern.span))
            bind_pattern(body, pattern, of, is_irrefutable=True)
        _check_value(body, written, output, function.output.span)

    if function.awaited:
        future = list(hidden.values())[-1]
        coroutine(body, written.value, output, True, check, tuple(inputs), function.span, future)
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
            wanted = substitute(body.written(bound), hidden, ALIASES)
            obligation = body.require(wanted, "the return type", span)
            body.default_bounds += [obligation] * bool(function.assumes)
    return hidden
