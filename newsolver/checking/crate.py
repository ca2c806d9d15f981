"""All the checks of a crate, in the compiler's order."""

from collections.abc import Callable, Iterator

from newsolver.checking import structure, well_formedness
from newsolver.checking.bodies import Bodies
from newsolver.checking.coherence import Coherence
from newsolver.checking.constant_cycles import check_constants_end
from newsolver.checking.impls import check_against_trait, check_defaults, check_derived
from newsolver.checking.opaque_cycles import check_opaque_types_end
from newsolver.checking.session import Session
from newsolver.logic.rust_items.items import (
    AdtItem,
    ConstantItem,
    FunctionItem,
    ImplItem,
    Item,
    TraitItem,
    TypeItem,
)

Progress = Callable[[float, str], object]


def check_crate(session: Session, on_progress: Progress | None = None) -> None:
    """`on_progress` is given the share that is done, and the name of the next item."""
    crate = session.crate

    def items(stage: int) -> Iterator[Item]:
        for number, item in enumerate(crate.items):
            session.start_item()
            if on_progress:
                on_progress((stage + number / len(crate.items)) / 3, item.name)
            if not (isinstance(item, TraitItem) and item.name in refused):
                yield item

    for construct, span in crate.unmodelled:
        session.leave_unchecked(span, construct)
    for code, message, span in crate.slips:
        session.error(span, code, message)
    for feature, span in crate.unknown_features:
        session.leave_unchecked(span, f"the feature `{feature}`")
    if not structure.check_supertraits_end(session, crate.items):
        return
    refused = structure.with_too_many_supertraits(session, crate.items)
    coherence = Coherence(session, [each for each in crate.items if isinstance(each, ImplItem)])
    bodies = Bodies(session)
    session.is_coherent, session.define = coherence.is_coherent, bodies.define
    structure.check_sizes_are_finite(session, crate.items)
    broken = []
    for item in items(0):
        count = len(session.errors)
        with session.as_far_as_modelled(item.span):
            _check_item(session, item)
        broken += [item] * (len(session.errors) > count)
    for item in items(1):
        if isinstance(item, ImplItem | TraitItem) and _has_sound_impls(session, item):
            structure.check_members_are_distinct(session, item)
            for _, member in item.members.all():
                with session.as_far_as_modelled(member.span):
                    _check_item(session, member, item if isinstance(item, ImplItem) else None)
    coherence.check_inherent_impls()
    for item in items(2):
        with session.as_far_as_modelled(item.span):
            if isinstance(item, ImplItem) and item.derived_from is not None:
                check_derived(session, item)
        bodies.check_all_in(item)
    check_constants_end(session)
    structure.doubt_sizes_behind_aliases(session, crate.items)
    check_opaque_types_end(session, bodies.definers)
    _doubt_objects_of_broken_traits(session, broken)


def _doubt_objects_of_broken_traits(session: Session, broken: list[Item]) -> None:
    """rustc meets their errors again as it decides on `dyn`, and reports them at other places."""
    for item in broken:
        if isinstance(item, TraitItem) and item.name in session.lookup.asked_as_objects:
            session.leave_unchecked(item.span, f"`dyn {item.name}`, as the trait has errors")


def _has_sound_impls(session: Session, item: ImplItem | TraitItem) -> bool:
    if isinstance(item, TraitItem):
        return session.is_coherent(item.name)
    return item.impl is None or session.is_coherent(item.impl.header.name)


def _check_item(session: Session, item: Item, impl: ImplItem | None = None) -> None:
    match item:
        case AdtItem():
            structure.check_parameters_are_used(session, item)
            well_formedness.check_adt(session, item)
        case TraitItem():
            check_defaults(session, item)
            well_formedness.check_where_clauses(session, item)
        case ImplItem():
            is_constrained = structure.check_parameters_are_constrained(session, item)
            if _has_sound_impls(session, item) and is_constrained:
                if not item.impl or item.impl.positive:
                    well_formedness.check_impl_header(session, item)
                if item.impl:
                    check_against_trait(session, item)
        case FunctionItem():
            well_formedness.check_function(session, item, impl)
        case ConstantItem():
            well_formedness.check_constant(session, item, impl)
        case TypeItem():
            well_formedness.check_type(session, item, impl)
