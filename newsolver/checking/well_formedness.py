"""What each kind of item must prove of itself. These functions only state the goals."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from newsolver.checking.diagnosis import report_failures, report_undecided
from newsolver.checking.goals import Goals
from newsolver.checking.lifetimes import check_lifetimes
from newsolver.checking.session import Cause, Session
from newsolver.logic.rust_items.items import (
    AdtItem,
    ConstantItem,
    FunctionItem,
    Generics,
    ImplItem,
    Item,
    TypeItem,
    Written,
)
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import SELF, SIZED, STD
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.regions import without_regions
from newsolver.logic.types.terms import (
    ALIASES,
    BOUND_REGIONS,
    ERRORS,
    GAPS,
    PARAMETERS,
    STATIC,
    Kind,
    Term,
    equal,
    implemented,
    leaves,
    parameter,
    reference,
    substitute,
    well_formed,
)

_SELF_POINTERS = [f"{STD}{name}" for name in ("Box", "Rc", "Arc", "Pin")]
_UNPROVED = {Kind.BINDER, Kind.WELL_FORMED}


@contextmanager
def proving(goals: Goals, item: Item, assumed: Sequence[Term] = ()) -> Iterator[Goals]:
    """What is required inside must hold. The types `assumed` are taken to be well formed."""
    with goals.session.as_far_as_modelled(item.span):
        yield goals
        conclude(goals, [*assumed, *lasting_constants(item)])


def lasting_constants(item: Item) -> list[Term]:
    """A const parameter outlives everything, just as if `&'static N` were well formed."""
    return [reference(parameter(name), STATIC) for name in item.generics.all_constants]


def conclude(goals: Goals, assumed: Sequence[Term] = ()) -> bool:
    """Failures hide what is undecided, and both hide errors of lifetimes."""
    parts = [goals, goals.trivial] if goals.trivial else [goals]
    for each in parts:
        each.select()
    failed = [each for each in parts if report_failures(each)]
    if failed or [each for each in parts if report_undecided(each, each.is_incomplete)]:
        return False
    for each in parts:
        check_lifetimes(each, map(goals.own, assumed))
    return True


def goals_of(session: Session, item: Item) -> Goals:
    generics = item.generics
    if isinstance(item, FunctionItem):
        return Goals.under(session, (*generics.names, *item.late), (*generics.where, *item.assumes))
    return Goals.under(session, generics.names, generics.where)


def header_types(impl: ImplItem | None) -> tuple[Term, ...]:
    if impl is None:
        return ()
    return impl.impl.header.args if impl.impl else (impl.self_type.term,)


def signature_types(function: FunctionItem) -> list[Term]:
    return [each.term for each in (*function.inputs, function.output)]


def require_type(goals: Goals, written: Written, what: str) -> Term:
    """That it is well formed, once it is normalized."""
    cause, of = Cause(what, written.span), goals.own(written.term)
    if of.flags & ALIASES:
        of = goals.deeply_normalized(of, cause)
    goals.require(well_formed(of), cause)
    return of


def require_sized(goals: Goals, of: Term, written: Written, what: str) -> None:
    goals.require(implemented(SIZED, of), Cause(what, written.span))


def require_predicates(goals: Goals, predicates: Iterable[Written], what: str) -> None:
    """That they are well formed, whether or not they hold."""
    for predicate, span in predicates:
        cause, own = Cause(what, span), goals.own(predicate)
        is_normalized = own.flags & ALIASES and goals.session.release.normalizes_eagerly
        if is_normalized and goals.deeply_normalized(own, cause, is_patient=True).flags & ERRORS:
            continue
        for required in goals.session.requirements_of_bound(own):
            goals.require(required, cause)


def require_where_clauses(goals: Goals, generics: Generics) -> None:
    if "trivial_bounds" not in goals.session.crate.features:
        goals.trivial = _trivial_bounds(goals.session, generics)
    defaults = {
        parameter(name): each
        for name, each in generics.defaults
        if not each.term.flags & PARAMETERS
    }
    for each in defaults.values():
        goals.require(well_formed(each.term), Cause("the default", each.span))
    for predicate, span in generics.own_where if defaults else ():
        with_defaults = substitute(predicate, {name: each.term for name, each in defaults.items()})
        # A bound on several parameters need not hold for their defaults together.
        is_about_one = len(leaves(predicate, PARAMETERS)) == 1
        if is_about_one and not with_defaults.flags & PARAMETERS:
            goals.require(with_defaults, Cause("the defaults of the bound", span))
    require_predicates(goals, generics.own_where, "the bound")


def _trivial_bounds(session: Session, generics: Generics) -> Goals | None:
    """A where-clause that mentions no parameter and no `for<'a>` must hold without itself."""
    # To rustc, `for<'a> u8: A` and `u8: A` are one bound, and the first that it meets stands for
    # both. It meets the written bounds in order, and then what they imply, the last first.
    sources: dict[Term, Written] = {}
    for written in generics.own_where:
        sources.setdefault(body_of(written.term), written)
    for body, written in reversed(sources.copy().items()):
        for each in session.lookup.elaborated([body]):
            sources.setdefault(each, written)
    goals = None
    for each, (predicate, span) in sources.items():
        is_trivial = not each.flags & (PARAMETERS | BOUND_REGIONS)
        if is_trivial and _UNPROVED.isdisjoint((predicate.kind, each.kind)):
            goals = goals or Goals(session)
            goals.require(each, Cause("the trivial bound", span))
    return goals


def check_adt(session: Session, item: AdtItem) -> None:
    with proving(goals_of(session, item), item) as goals:
        for fields in item.fields:
            types = [require_type(goals, each, "the field") for each in fields]
            # Only a struct's last field may be unsized.
            is_free = item.keyword == "struct" and not (
                item.is_packed and types and _may_need_drop(goals, types[-1])
            )
            for of, written in zip(types, fields[:-1] if is_free else fields, strict=False):
                require_sized(goals, of, written, "the field")
        require_where_clauses(goals, item.generics)


def _may_need_drop(goals: Goals, of: Term) -> bool:
    """The last field of a packed struct is moved to be dropped, so it needs a size."""
    while of.kind is Kind.SLICE:
        of = of.args[0]
    is_plain = of.name in ("str", f"{STD}ManuallyDrop") or of.kind is Kind.ADT
    return not is_plain and not goals.may_hold(implemented(f"{STD}Copy", of), None)


def check_where_clauses(session: Session, item: Item) -> None:
    with proving(goals_of(session, item), item) as goals:
        require_where_clauses(goals, item.generics)


def check_impl_header(session: Session, item: ImplItem) -> None:
    with proving(goals_of(session, item), item, header_types(item)) as goals:
        if item.impl is None or item.trait_span is None:
            require_type(goals, item.self_type, "the type")
        elif not item.impl.reserved:
            cause, of_type = Cause("the impl", item.span), item.self_type.span
            header = goals.deeply_normalized(goals.own(item.impl.header), cause)
            required = session.requirements_of_bound(header)
            types = [each for each in required if each.kind is Kind.WELL_FORMED]
            of_trait = [each for each in required if each not in types]
            for each in (*session.lookup.elaborated(of_trait), *types):
                obligation = goals.require(each, cause)
                if item.derived_from is None:
                    is_of_self = body_of(each).args[:1] == header.args[:1]
                    usual = of_type if is_of_self else item.trait_span
                    obligation.span = _value_span(item, body_of(each)) or usual
        require_where_clauses(goals, item.generics)


def _value_span(item: ImplItem, predicate: Term) -> Span | None:
    """That of the impl's associated type which a supertrait's bound is about."""
    assert item.impl
    names = [
        e.name[1]
        for e in predicate.args
        if e.kind is Kind.PROJECTION and e.name[0] == item.impl.header.name
    ]
    values = (
        m.value for name, m in item.members.all() if name in names and isinstance(m, TypeItem)
    )
    return next((each.span for each in values if each), None)


def check_function(session: Session, item: FunctionItem, impl: ImplItem | None = None) -> None:
    assumed = [*header_types(impl), *signature_types(item)]
    with proving(goals_of(session, item), item, assumed) as goals:
        for each in item.inputs:
            require_type(goals, each, "the parameter")
        if item.has_self:
            _check_receiver(goals, item, impl)
        output = require_type(goals, item.output, "the return type")
        if item.has_body:
            require_sized(goals, output, item.output, "the return type")
        if item.name == "main" and session.crate.is_a_program:
            goals.require(
                implemented(f"{STD}Termination", output), Cause("the return type", item.output.span)
            )
        for opaque in item.opaques:
            bounds = session.crate.aliases[opaque.name].bounds
            require_predicates(
                goals, (Written(e, item.output.span) for e in bounds), "the return type"
            )
        require_where_clauses(goals, item.generics)


def _check_receiver(goals: Goals, item: FunctionItem, impl: ImplItem | None) -> None:
    """Only the plainest mistake is caught: a type that can never lead to `Self`."""
    own, of = impl.self_type.term if impl else SELF, item.inputs[0].term
    while of is not own and of.args and (of.name in ("&", "&mut") or of.name in _SELF_POINTERS):
        of = of.args[0]
    flags, of, own = of.flags | own.flags, goals.own(of), goals.own(own)
    if flags & ERRORS or without_regions(of) is without_regions(own):
        return
    if of.kind in (Kind.SCALAR, Kind.TUPLE) and not flags & (ALIASES | GAPS):
        goals.session.error(item.inputs[0].span, "E0307", "`self` cannot have this type")
    elif not goals.may_hold(equal(of, own), None):
        goals.session.leave_unchecked(item.inputs[0].span, "such a type of `self`")


def check_constant(session: Session, item: ConstantItem, impl: ImplItem | None = None) -> None:
    with proving(goals_of(session, item), item, header_types(impl)) as goals:
        of = require_type(goals, item.type, "the type")
        if item.has_body or item.is_static:
            require_sized(goals, of, item.type, "the type")
        if item.shared:
            goals.require(implemented(f"{STD}Sync", of), Cause("the static's type", item.type.span))


def check_type(session: Session, item: TypeItem, impl: ImplItem | None = None) -> None:
    with proving(goals_of(session, item), item, header_types(impl)) as goals:
        require_predicates(goals, item.bounds, "the bound")
        if item.value:
            require_type(goals, item.value, "the type")
        require_where_clauses(goals, item.generics)
