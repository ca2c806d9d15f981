"""Which impls a crate may have at all."""

from collections.abc import Sequence

from newsolver.checking.goals import Goals
from newsolver.checking.overlap import Overlap, overlap_of
from newsolver.checking.session import Cause, Session
from newsolver.checking.well_formedness import goals_of
from newsolver.logic.results import AMBIGUITY, YES
from newsolver.logic.rust_items.items import ImplItem
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import (
    COPY,
    FN_TRAITS,
    SIZED,
    STD,
    UNSIZE,
    Impl,
    bind,
    instantiated,
    is_local,
)
from newsolver.logic.rust_rules.elaboration import supertraits
from newsolver.logic.rust_rules.impl_index import ImplIndex
from newsolver.logic.rust_rules.locality import is_local_type, wrapped_by_fundamental
from newsolver.logic.rust_rules.objects import bounds_of
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import (
    ALIAS_KINDS,
    ERRORS,
    Kind,
    Term,
    implemented,
    refuse_gaps,
)

_DROP = f"{STD}Drop"
_NOT_LOCAL = {
    Kind.ADT: "E0116",
    Kind.DYNAMIC: "E0116",
    Kind.PARAMETER: "E0118",
    Kind.PROJECTION: "E0118",
}


class Coherence:
    """Each trait's impls are checked once, when they are first needed."""

    def __init__(self, session: Session, impls: Sequence[ImplItem]) -> None:
        self._session = session
        self._by_trait: dict[str, list[ImplItem]] = {}
        self._verdicts: dict[str, bool] = {}
        # rustc numbers what macros write after all else, and blames the later of two impls.
        for item in sorted(impls, key=lambda each: each.from_macro):
            if (item.impl.header if item.impl else item.self_type.term).flags & ERRORS:
                continue
            self._by_trait.setdefault(item.impl.header.name if item.impl else "", []).append(item)

    def is_coherent(self, trait: str) -> bool:
        if trait not in self._verdicts:
            session, items = self._session, self._by_trait.get(trait, [])
            self._verdicts[trait], before = True, len(session.errors)
            self._check_overlap(trait, items)
            for item in items:
                with session.as_far_as_modelled(item.span):
                    _check_impl(session, item)
            self._verdicts[trait] = len(session.errors) == before
        return self._verdicts[trait]

    def _check_overlap(self, trait: str, items: list[ImplItem]) -> None:
        session, index = self._session, ImplIndex()
        is_marker = session.crate.traits[trait].marker
        library = session.crate.library
        shapes = dict.fromkeys(item.impl.key[1] for item in items if item.impl)
        foreign = (
            library.impls_of(trait)
            if None in shapes
            else [each for shape in (*shapes, None) for each in library.impls_for(trait, shape)]
        )
        for number, impl in enumerate(foreign):
            index.add(number, impl)
        for number, item in enumerate(items, len(foreign)):
            assert item.impl
            with session.as_far_as_modelled(item.span):
                for rival in index.fitting(item.impl.header.args):
                    if _may_overlap(rival, item.impl, is_marker):
                        session.note_overlap(rival, item.impl, item.span)
                    elif self._overlaps(rival, item.impl, item):
                        session.note_overlap(rival, item.impl, item.span)
                        break
                else:
                    index.add(number, item.impl)

    def _overlaps(self, first: Impl, second: Impl, item: ImplItem) -> bool:
        session = self._session
        overlap = overlap_of(session, first, second, Cause("the overlap check of", item.span))
        if overlap is None:
            return False
        header = session.text(overlap.header)
        code, message = "E0119", f"conflicting implementations of `{header}`"
        if first.positive != second.positive:
            code, message = "E0751", f"both a positive and a negative implementation of `{header}`"
        _report(session, item.span, code, message, first, overlap)
        return True

    def check_inherent_impls(self) -> None:
        session = self._session
        indices: dict[str, ImplIndex] = {}
        items: dict[int, ImplItem] = {}
        for number, item in enumerate(self._by_trait.get("", ())):
            with session.as_far_as_modelled(item.span):
                _check_inherent_type(session, item)
                header, place = implemented("", item.self_type.term), session.place(item.span)
                impl = Impl(item.generics.names, header, item.generics.where, place=place)
                items[id(impl)] = item
                for name in item.members.names():
                    index = indices.setdefault(name, ImplIndex())
                    rivals = index.fitting(header.args)
                    if not [
                        e for e in rivals if _shares_name(session, items[id(e)], e, impl, name)
                    ]:
                        index.add(number, impl)


def _check_inherent_type(session: Session, item: ImplItem) -> None:
    of = item.self_type.term
    refuse_gaps(of)
    if of.kind in ALIAS_KINDS and of.kind is not Kind.PROJECTION:
        raise session.unsupported(item.span, "an inherent impl for an alias")
    is_local_object = of.kind is Kind.DYNAMIC and not of.name
    if not is_local_type(of) and not is_local_object:
        code = _NOT_LOCAL.get(of.kind, "E0390")
        session.error(item.span, code, "an inherent impl must be for a type of this crate")


def _shares_name(session: Session, item: ImplItem, first: Impl, second: Impl, name: str) -> bool:
    """rustc blames the member of the earlier impl, which is `item`."""
    span = next(member.span for each, member in item.members.all() if each == name)
    if overlap := overlap_of(session, first, second, Cause("the overlap check of", span)):
        of = session.text(overlap.header.args[0])
        message = f"duplicate definitions with the name `{name}` for `{of}`"
        _report(session, span, "E0592", message, second, overlap)
        session.note_overlap(first, second, span)
    return overlap is not None


def _report(
    session: Session, span: Span, code: str, message: str, rival: Impl, overlap: Overlap
) -> None:
    other = (
        f"the impl on line {rival.place.line}" if rival.place else "an impl of the standard library"
    )
    goal, asked_at = overlap.condition or overlap.header, span if overlap.condition else None
    why = f"{other} applies too"
    if overlap.result is not YES:
        doubt = "is ambiguous" if overlap.result is AMBIGUITY else "overflows"
        why += f" unless `{session.text(goal)}` is false, and in the overlap check that {doubt}"
    session.error(span, code, message, goal, str(overlap.result), why, asked_at)


def _may_overlap(first: Impl, second: Impl, is_marker: bool) -> bool:
    if first.reserved or second.reserved:
        return True
    return first.positive == second.positive and is_marker


def _check_impl(session: Session, item: ImplItem) -> None:
    assert item.impl
    header, of = item.impl.header, item.self_type.term
    trait, name = session.crate.trait_item(header.name), header.name.removeprefix(STD)
    refuse_gaps(header)
    if header.name in (SIZED, UNSIZE, *FN_TRAITS):
        raise session.unsupported(item.span, f"an impl of `{name}`")
    if item.unsafe != (trait.unsafe and item.impl.positive):
        code, words = ("E0199", "is not") if item.unsafe else ("E0200", "is")
        session.error(item.span, code, f"implementing `{name}` {words} unsafe")
    if of.kind is Kind.DYNAMIC and of.name:
        above = supertraits(bounds_of(of)[0], session.lookup.declared_trait)
        is_implied = any(body_of(each).name == header.name for each in above)
        if is_implied and session.lookup.is_dyn_compatible(header.name):
            session.error(item.span, "E0371", "a trait object implements its traits by itself")
    if not is_local(header.name):
        _check_orphan_rule(session, item, header)
    is_auto = session.crate.traits[header.name].auto
    is_nominal = of.kind is Kind.ADT and is_local(of.name)
    if is_auto and (of.kind is Kind.DYNAMIC or not (is_nominal or is_local(header.name))):
        session.error(item.span, "E0321", "this auto trait cannot be implemented for such a type")
    if header.name == COPY and item.impl.positive:
        _check_copy(session, item)
    is_opt_out = is_auto and not item.impl.positive
    if (header.name == _DROP and item.impl.positive) or (is_opt_out and is_nominal):
        _check_drop(session, item)


def _check_orphan_rule(session: Session, item: ImplItem, header: Term) -> None:
    """A type of this crate must come before any parameter that stands alone."""
    goals, cause = goals_of(session, item), Cause("the impl", item.span)
    for written in header.args:
        inner: Term | None = goals.own(written)
        while inner and not inner.is_region:
            with goals.probe():
                of = goals.table.resolve(goals.normal_form(inner, cause) or inner)
            if is_local_type(of):
                return
            if of.kind is Kind.PLACEHOLDER:
                message = (
                    f"the type parameter `{of.name[2]}` must be covered by a type of this crate"
                )
                session.error(item.span, "E0210", message)
                return
            if of.kind in ALIAS_KINDS or of.kind is Kind.VARIABLE:
                raise session.unsupported(item.span, "the orphan rule for an alias")
            inner = wrapped_by_fundamental(of, session.lookup.adt)
    session.error(item.span, "E0117", "a trait of another crate needs a type of this one")


def _check_copy(session: Session, item: ImplItem) -> None:
    of = item.self_type.term
    if of.kind is not Kind.ADT:
        return
    goals, span = goals_of(session, item), item.self_type.span
    for field in session.crate.components(goals.own(of)) or ():
        goal = implemented(COPY, field)
        if (result := goals.result_of(goal, Cause("the fields of", span))) is not YES:
            if goals.unknown_assumption:
                refuse_gaps(goals.unknown_assumption)
            message = "the trait `Copy` cannot be implemented for this type"
            why, root = "a field is not `Copy`", goals.canonical(goal)
            session.error(span, "E0204", message, goal, str(result), why, span, root)
            return
    if session.lookup.impls(_DROP, of):
        session.error(span, "E0184", "a type with a destructor cannot be `Copy`")


def _check_drop(session: Session, item: ImplItem) -> None:
    """A destructor, or an opt-out of an auto trait, must apply whenever its type is well formed."""
    of = item.self_type.term
    if of.kind is not Kind.ADT or not is_local(of.name):
        session.error(
            item.self_type.span, "E0120", "only this crate's own types can implement `Drop`"
        )
    elif len({each for each in of.args if each.kind is Kind.PARAMETER}) < len(of.args):
        session.error(item.span, "E0366", "such an impl cannot be specialized")
    else:
        adt = session.crate.adts[of.name]
        goals = Goals.under(
            session, item.generics.names, instantiated(adt.where, bind(adt.parameters, of.args))
        )
        for predicate, span in item.generics.own_where:
            result = goals.result_of(goals.own(predicate), Cause("the bound", span))
            if result is not YES:
                message = "this impl requires more than its type does"
                session.error(span, "E0367", message, predicate, str(result), None, span)
