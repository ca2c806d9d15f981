"""An impl against its trait: it has each member, and promises no less than the trait does."""

from newsolver.checking.goals import Goals, placeholders
from newsolver.checking.session import Cause, Session
from newsolver.checking.subtyping import is_subtype
from newsolver.checking.well_formedness import (
    conclude,
    goals_of,
    header_types,
    proving,
    signature_types,
)
from newsolver.logic.rust_items.items import (
    ConstantItem,
    FunctionItem,
    ImplItem,
    Item,
    Member,
    TraitItem,
    TypeItem,
)
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import (
    CLONE,
    COPY,
    SELF,
    SIZED,
    STD,
    bind,
    instantiated,
)
from newsolver.logic.types.binders import body_of, bound_over, unique_lifetime
from newsolver.logic.types.inference import Deferred
from newsolver.logic.types.terms import (
    ALIASES,
    ALL_VARIABLES,
    Kind,
    Term,
    all_of,
    equal,
    implemented,
    parameter,
    projects_to,
    refuse_gaps,
    substitute,
    well_formed,
)

_NOT_A_MEMBER = {FunctionItem: "E0407", TypeItem: "E0437", ConstantItem: "E0438"}
#: For each derive, the error when a field lacks the trait, if it is not E0277.
_DERIVE_CODES = {f"{STD}PartialEq": "E0369"}


def check_against_trait(session: Session, item: ImplItem) -> None:
    assert item.impl
    if item.derived_from is not None or not item.impl.positive or item.impl.reserved:
        return
    trait = session.crate.trait_item(item.impl.header.name)
    declared = {(name, type(member)): member for name, member in trait.members.all()}
    given: set[tuple[str, type]] = set()
    for name, member in item.members.all():
        with session.as_far_as_modelled(member.span):
            if wanted := declared.get((name, type(member))):
                given.add((name, type(member)))
                _compare(session, item, member, wanted)
            elif not trait.members.is_complete or session.crate.library.may_lack(trait.name, name):
                session.leave_unchecked(member.span, f"`{name}`, against the trait's")
            else:
                message = f"`{name}` is not a member of the trait `{trait.name.removeprefix(STD)}`"
                session.error(member.span, _NOT_A_MEMBER[type(member)], message)
    absent = ((key[0], each) for key, each in declared.items() if key not in given)
    missing = [name for name, each in absent if _is_required(session, item, each)]
    if missing and item.members.is_complete:
        session.error(
            item.span, "E0046", f"not all trait items are implemented: `{missing[0]}` is missing"
        )
    _check_returned_types(session, item)


def _is_required(session: Session, item: ImplItem, member: Member) -> bool:
    if member.value if isinstance(member, TypeItem) else member.has_body:
        return False
    # An impl for an unsized type may leave out what needs `Self: Sized`.
    of, where = item.self_type.term, session.lookup.elaborated(member.generics.where)
    may_be_unsized = of.kind in (Kind.DYNAMIC, Kind.SLICE, Kind.ADT) or of.name == "str"
    return not (may_be_unsized and implemented(SIZED, SELF) in where)


def _compare(session: Session, impl: ImplItem, member: Member, wanted: Member) -> None:
    assert impl.impl
    if mismatch := _mismatch_in_form(member, wanted):
        session.error(member.span, *mismatch)
        return
    late = wanted.late if isinstance(wanted, FunctionItem) else ()
    goals = Goals(session, values=placeholders(member.generics.names))
    arguments = (*impl.impl.header.args, *map(parameter, member.generics.own_names))
    from_trait = bind(wanted.generics.names, instantiated(arguments, goals.values))
    # The trait's late lifetimes get names that the impl's own cannot have.
    from_trait |= bind(late, list(placeholders(f"{n} " for n in late).values()))
    given = instantiated([each.term for each in wanted.generics.own_where], from_trait)
    goals.assume([*instantiated(impl.generics.where, goals.values), *given])
    if not _normalize_env(goals, member):
        if isinstance(wanted, FunctionItem) and wanted.returns_opaque:
            session.leave_unchecked(
                wanted.span, "this `impl Trait`, in an impl whose bounds have errors"
            )
        return
    theirs = instantiated(_types(wanted), from_trait)
    with proving(goals, member, [*header_types(impl), *theirs]):
        for predicate, span in member.generics.own_where:
            goals.require(goals.own(predicate), Cause("the impl's own bound", span), "E0276")
        if theirs:
            _require_subtype(goals, member, wanted, theirs)
    _check_value(session, impl.impl.header.name, member, arguments, impl)


def _check_value(
    session: Session, trait: str, member: Member, arguments: tuple[Term, ...], impl: ImplItem | None
) -> None:
    """Of an associated type, if `member` is one that has a value."""
    if isinstance(member, TypeItem) and member.value:
        projection = Term(Kind.PROJECTION, (trait, member.name), arguments)
        require_bounds(goals_of(session, member), member, projection, *member.value, impl)


def _normalize_env(goals: Goals, member: Member) -> bool:
    """Only here does rustc normalize where-clauses, and it ignores what that needs of lifetimes."""
    if not goals.env.flags & ALIASES or not goals.session.release.normalizes_to_compare:
        return True
    aside = Goals(goals.session, goals.env)
    aside.checks_lifetimes, aside.unknown_assumption = False, goals.unknown_assumption
    env = aside.resolved_normal_form(goals.env, Cause("the bounds of", member.span))
    if not conclude(aside):
        return False
    goals.env = goals.env if env.flags & ALL_VARIABLES else env
    return True


def _types(member: Member) -> list[Term]:
    if isinstance(member, FunctionItem):
        return signature_types(member)
    return [member.type.term] if isinstance(member, ConstantItem) else []


def _mismatch_in_form(member: Member, wanted: Member) -> tuple[str, str] | None:
    ours, theirs = (
        [name[0] == "'" for name in each.generics.own_names] for each in (member, wanted)
    )
    if ours.count(False) != theirs.count(False):
        return "E0049", "this has another number of type parameters than in the trait"
    if member.generics.constant_types != wanted.generics.constant_types:
        return "E0053", "this has other const parameters than in the trait"
    if isinstance(member, FunctionItem) and isinstance(wanted, FunctionItem):
        if member.has_self != wanted.has_self:
            code = "E0185" if member.has_self else "E0186"
            return code, "only one of this and the trait's has `self`"
        if len(member.inputs) != len(wanted.inputs):
            return "E0050", "this has another number of parameters than in the trait"
        if member.anonymous != wanted.anonymous:
            return "E0643", "only one of this and the trait's takes `impl Trait`"
    return None if ours == theirs else ("E0195", "the lifetime parameters do not match the trait's")


def _require_subtype(goals: Goals, member: Member, wanted: Member, theirs: list[Term]) -> None:
    session, table, cause = goals.session, goals.table, Cause("the signature", member.span)
    late = table.fresh_for(member.late) if isinstance(member, FunctionItem) else {}
    written = instantiated(_types(member), goals.values | late)
    refuse_gaps(all_of(*written, *theirs))
    ours, expected = (
        goals.deeply_normalized(Term(Kind.FUNCTION, "", tuple(e)), cause) for e in (written, theirs)
    )
    if goals.failed or goals.undecided():
        return
    deferred: Deferred = []
    snapshot = table.snapshot()
    allowed = _qualifiers(wanted), _qualifiers(wanted).removeprefix("unsafe ")
    if is_subtype(goals, ours, expected, deferred) and _qualifiers(member) in allowed:
        origin = goals.require(well_formed(ours.with_args(tuple(written))), cause, "E0053")
        goals.constraint_origins += [origin] * (
            len(table.constraints) - len(goals.constraint_origins)
        )
        for pair in deferred:
            goals.require(equal(*pair), cause, "E0053")
        return
    table.roll_back(snapshot)
    if goals.unknown_assumption:
        refuse_gaps(goals.unknown_assumption)
    is_constant = isinstance(member, ConstantItem)
    ours, expected = (each.args[0] if is_constant else each for each in (ours, expected))
    message = f"this has an incompatible type for the trait: expected `{session.text(expected)}`"
    session.error(
        member.span, "E0326" if is_constant else "E0053", message, equal(ours, expected), "no"
    )


def _qualifiers(member: Member) -> str:
    return str(body_of(member.signature.pointer).name) if isinstance(member, FunctionItem) else ""


def require_bounds(
    goals: Goals, item: Item, projection: Term, value: Term, span: Span, impl: ImplItem | None
) -> None:
    """That the `value` of an associated type meets the bounds that the trait declares.

    While those are normalized, the projection is taken to have that value, for any own lifetimes.
    """
    session, cause = goals.session, Cause("the bounds of the type", span)
    with proving(goals, item, header_types(impl)):
        declared, values = session.crate.declaration_of(goals.own(projection))
        bounds = session.lookup.elaborated(instantiated(declared.bounds, values))
        own = projection.args[len(projection.args) - len(declared.parameters) :]
        regions = {each: unique_lifetime() for each in own if each.is_region}
        known = bound_over(
            list(regions.values()), substitute(projects_to(projection, value), regions)
        )
        env = goals.env
        goals.env = all_of(*env.args, goals.own(known))
        bounds = [goals.deeply_normalized(each, cause) for each in bounds]
        if not goals.failed and not goals.undecided():
            goals.env = env
            for each in bounds:
                goals.require(each, cause)


def _check_returned_types(session: Session, item: ImplItem) -> None:
    """Where the trait's method returns `impl Trait`, the impl's type must have those bounds."""
    assert item.impl
    for value in item.impl.values:
        method = item.members.value(value.name.partition("::")[0]) if "::" in value.name else None
        if isinstance(method, FunctionItem):
            arguments = (*item.impl.header.args, *map(parameter, value.parameters))
            projection = Term(Kind.PROJECTION, (item.impl.header.name, value.name), arguments)
            declared, values = session.crate.declaration_of(projection)
            own = instantiated(declared.where, values)
            goals = Goals.under(
                session, (*item.generics.names, *value.parameters), (*item.generics.where, *own)
            )
            goals.checks_lifetimes = False
            require_bounds(goals, method, projection, value.value, method.output.span, item)


def check_defaults(session: Session, item: TraitItem) -> None:
    for _, member in item.members.all():
        _check_value(session, item.name, member, tuple(map(parameter, member.generics.names)), None)


def check_derived(session: Session, item: ImplItem) -> None:
    """What the body of a derived impl does with each field needs the trait of it."""
    assert item.impl
    header = item.impl.header
    if header.name == COPY:
        return
    with proving(goals_of(session, item), item, header_types(item)) as goals:
        goals.checks_lifetimes = False
        if header.name == CLONE and session.crate.adts[header.args[0].name].is_union:
            own = implemented(COPY, goals.own(header.args[0]))
            goals.require(own, Cause("the derive, for a union,", item.span))
        for field, span in item.derived_from or ():
            predicate = implemented(header.name, *[goals.own(field)] * len(header.args))
            goals.require(
                predicate, Cause("the derive, for the field", span), _DERIVE_CODES.get(header.name)
            )
