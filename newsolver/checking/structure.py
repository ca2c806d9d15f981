"""The rules about the form of types and impls that need no goal, but that goals rely on."""

from collections.abc import Iterator, Sequence
from functools import reduce
from graphlib import TopologicalSorter
from operator import or_

from newsolver.checking.session import Session
from newsolver.limits import MAX_IMPLIED_BOUNDS
from newsolver.logic.binders import body_of
from newsolver.logic.elaboration import too_many_bounds
from newsolver.logic.implied_bounds import constrained_by
from newsolver.logic.items import AdtItem, ImplItem, Item, TraitItem, TypeItem
from newsolver.logic.terms import GAPS, PARAMETERS, Kind, Term, all_of, leaves, parameter
from newsolver.logic.traits import PHANTOM_DATA, Adt, is_local


def check_parameters_are_used(session: Session, item: AdtItem) -> None:
    adt = session.crate.adts[item.name]
    if not adt.parameters or any(each.flags & GAPS for each in (*adt.fields, *adt.where)):
        return
    of = Term(Kind.ADT, adt.name, tuple(map(parameter, adt.parameters)))
    variances = session.variances.of_arguments(of)
    used = _determined(
        {e for e, variance in zip(of.args, variances, strict=True) if variance}, adt.where
    )
    for each in of.args:
        if each not in used and each.name not in item.generics.constants:
            is_named = any(each in leaves(field, PARAMETERS) for field in adt.fields)
            session.error(
                item.span,
                None if is_named else "E0392",
                f"the parameter `{each.name}` is never used",
            )


def check_parameters_are_constrained(session: Session, item: ImplItem) -> bool:
    header = item.impl.header if item.impl else item.self_type.term
    if not item.generics.names or any(each.flags & GAPS for each in (header, *item.generics.where)):
        return True
    others = [e for e in item.generics.where if not _projects_from(e, header)]
    determined = _determined(set(constrained_by(header)), others)
    values = [m.value.term for _, m in item.members.all() if isinstance(m, TypeItem) and m.value]
    in_values = leaves(all_of(*values), PARAMETERS)
    loose = [
        e
        for e in map(parameter, item.generics.names)
        if e not in determined and (not e.is_region or e in in_values)
    ]
    for each in loose:
        session.error(
            item.span, "E0207", f"the parameter `{each.name}` is not constrained by the impl"
        )
    return not loose


def _projects_from(predicate: Term, header: Term) -> bool:
    body = body_of(predicate)
    return body.kind is Kind.PROJECTS_TO and (body.args[0].name[0], body.args[0].args) == (
        header.name,
        header.args,
    )


def _determined(known: set[Term], where: Sequence[Term]) -> set[Term]:
    """With `I: Iterator<Item = T>`, knowing `I` determines `T`."""
    equalities = [each for each in map(body_of, where) if each.kind is Kind.PROJECTS_TO]
    for _ in equalities:
        for each in equalities:
            if known.issuperset(leaves(each.args[0], PARAMETERS)):
                known.update(constrained_by(each.args[1]))
    return known


def check_sizes_are_finite(session: Session, items: Sequence[Item]) -> None:
    adts = session.crate.adts
    holding: dict[str, set[int]] = {}

    def held(of: Term) -> Iterator[Term]:
        """The structs and parameters that `of` holds with no pointer between."""
        pending, seen = [of], set()
        while pending:
            if (each := pending.pop()) in seen:
                continue
            seen.add(each)
            if each.kind in (Kind.ADT, Kind.PARAMETER):
                yield each
            if each.kind in (Kind.TUPLE, Kind.ARRAY):
                pending += each.args
            elif each.kind is Kind.ADT and each.args:
                pending += (each.args[index] for index in held_parameters(adts[each.name]))

    def held_parameters(adt: Adt) -> set[int]:
        if adt.name not in holding:
            holding[adt.name] = set()
            inline = {
                each for field in adt.fields for each in held(field) if adt.name != PHANTOM_DATA
            }
            holding[adt.name] = {
                n for n, name in enumerate(adt.parameters) if parameter(name) in inline
            }
        return holding[adt.name]

    edges = {
        item.name: [
            e.name
            for field in adts[item.name].fields
            for e in held(field)
            if e.kind is Kind.ADT and is_local(e.name)
        ]
        for item in items
        if isinstance(item, AdtItem)
    }
    _report_cycles(session, items, edges, "E0072", "this recursive type has infinite size")


def check_supertraits_end(session: Session, items: Sequence[Item]) -> bool:
    """rustc stops at a cycle of supertraits."""
    edges = _supertraits(session, items)
    return not _report_cycles(session, items, edges, "E0391", "this trait is its own supertrait")


def with_too_many_supertraits(session: Session, items: Sequence[Item]) -> set[str]:
    """Such traits, and all that they imply. Finding the limit at each would take minutes."""
    edges = _supertraits(session, items)
    if len(edges) <= MAX_IMPLIED_BOUNDS:
        return set()
    names = list(TopologicalSorter(edges).static_order())
    implied: dict[str, int] = {}
    for number, name in enumerate(names):
        implied[name] = reduce(or_, map(implied.__getitem__, edges.get(name, ())), 1 << number)
    refused = 0
    for item in reversed(items):
        mask = implied.get(item.name, 0) if isinstance(item, TraitItem) else 0
        if mask.bit_count() > MAX_IMPLIED_BOUNDS + 1 and mask & ~refused:
            refused |= mask
            session.note_refusal(too_many_bounds(), item.span)
    return {name for number, name in enumerate(names) if refused >> number & 1}


def _supertraits(session: Session, items: Sequence[Item]) -> dict[str, list[str]]:
    return {
        item.name: [
            each.name
            for each in map(body_of, session.crate.traits[item.name].where)
            if each.kind is Kind.IMPLEMENTED and each.args[0].name == "Self" and is_local(each.name)
        ]
        for item in items
        if isinstance(item, TraitItem)
    }


def _report_cycles(
    session: Session, items: Sequence[Item], edges: dict[str, list[str]], code: str, message: str
) -> bool:
    heads, is_open = set(), dict[str, bool]()
    for start in edges:
        stack = [] if start in is_open else [(start, iter(edges[start]))]
        is_open.setdefault(start, True)
        while stack:
            name = next(stack[-1][1], None)
            if name is None:
                is_open[stack.pop()[0]] = False
            elif name not in is_open:
                is_open[name] = True
                stack.append((name, iter(edges[name])))
            elif is_open[name]:
                heads.add(name)
    for item in items if heads else ():
        if item.name in heads:
            session.error(item.span, code, message)
    return bool(heads)


def check_members_are_distinct(session: Session, item: TraitItem | ImplItem) -> None:
    seen: set[tuple[str, bool]] = set()
    code = "E0428" if isinstance(item, TraitItem) else "E0201" if item.impl else "E0592"
    for name, member in item.members.all():
        key = name, isinstance(member, TypeItem)
        if key in seen:
            session.error(member.span, code, f"`{name}` is defined twice")
        seen.add(key)
