"""The rules about the form of types and impls that need no goal, but that goals rely on."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import reduce
from graphlib import TopologicalSorter
from operator import or_
from typing import TypeVar

from newsolver.checking.goals import Goals
from newsolver.checking.session import Cause, Session
from newsolver.limits import MAX_IMPLIED_BOUNDS
from newsolver.logic.rust_items.items import AdtItem, ImplItem, Item, TraitItem, TypeItem
from newsolver.logic.rust_items.traits import PHANTOM_DATA, Adt, is_local
from newsolver.logic.rust_rules.elaboration import too_many_bounds
from newsolver.logic.rust_rules.implied_bounds import constrained_by, projects_from
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import (
    ALIASES,
    ERRORS,
    GAPS,
    PARAMETERS,
    Kind,
    Term,
    all_of,
    leaves,
    parameter,
)

Node = TypeVar("Node", bound=Hashable)


def check_parameters_are_used(session: Session, item: AdtItem) -> None:
    adt = session.crate.adts[item.name]
    if not adt.parameters or all_of(*adt.fields, *adt.where).flags & (GAPS | ERRORS):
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
    if not item.generics.names or all_of(header, *item.generics.where).flags & (GAPS | ERRORS):
        return True
    others = [e for e in item.generics.where if not projects_from(e, header)]
    determined = _determined(set(constrained_by(header)), others)
    values = [m.value.term for _, m in item.members.all() if isinstance(m, TypeItem) and m.value]
    in_values = leaves(all_of(*values), PARAMETERS)
    undetermined = (each for each in map(parameter, item.generics.names) if each not in determined)
    loose = [each for each in undetermined if not each.is_region or each in in_values]
    for each in loose:
        session.error(
            item.span, "E0207", f"the parameter `{each.name}` is not constrained by the impl"
        )
    return not loose


def _determined(known: set[Term], where: Sequence[Term]) -> set[Term]:
    """With `I: Iterator<Item = T>`, knowing `I` determines `T`."""
    equalities = [each for each in map(body_of, where) if each.kind is Kind.PROJECTS_TO]
    for _ in equalities:
        for each in equalities:
            if known.issuperset(leaves(each.args[0], PARAMETERS)):
                known.update(constrained_by(each.args[1]))
    return known


def held_inline(
    of: Term, adts: Mapping[str, Adt], holding: dict[str, set[int]] | None = None
) -> Iterator[Term]:
    """The types that `of` holds with no pointer between, short of the fields of structs.

    `holding` keeps which of its arguments each struct holds so.
    """
    known = {} if holding is None else holding
    pending, seen = [of], set()
    while pending:
        if (each := pending.pop()) in seen:
            continue
        seen.add(each)
        yield each
        if each.kind in (Kind.TUPLE, Kind.ARRAY):
            pending += each.args
        elif each.kind is Kind.ADT and each.args and each.name != PHANTOM_DATA:
            if (adt := adts[each.name]).name not in known:
                known[adt.name] = set()
                inline = {part for field in adt.fields for part in held_inline(field, adts, known)}
                known[adt.name] = {
                    n for n, e in enumerate(adt.parameters) if parameter(e) in inline
                }
            pending += (each.args[index] for index in known[adt.name])


def check_sizes_are_finite(session: Session, items: Sequence[Item]) -> None:
    adts, holding = session.crate.adts, dict[str, set[int]]()
    edges = {
        item.name: [
            e.name
            for field in adts[item.name].fields
            for e in held_inline(field, adts, holding)
            if e.kind is Kind.ADT and is_local(e.name)
        ]
        for item in items
        if isinstance(item, AdtItem)
    }
    _report_cycles(session, items, edges, "E0072", "this recursive type has infinite size")


def doubt_sizes_behind_aliases(session: Session, items: Sequence[Item]) -> None:
    """A type may hold itself by an associated type. rustc sees that only if it lays it out."""
    adts, holding = session.crate.adts, dict[str, set[int]]()
    own = [each for each in items if isinstance(each, AdtItem)]

    def held_by(item: AdtItem) -> Iterator[str]:
        for field in adts[item.name].fields:
            if field.flags & ALIASES and not field.flags & (PARAMETERS | GAPS):
                goals = Goals(session)
                with goals.probe(), session.as_far_as_modelled(item.span):
                    field = goals.resolved_normal_form(field, Cause("the layout of", item.span))
            yield from (e.name for e in held_inline(field, adts, holding) if e.kind is Kind.ADT)

    has_aliases = any(field.flags & ALIASES for each in own for field in adts[each.name].fields)
    if has_aliases and not session.errors and any(each.name in session.laid_out for each in own):
        spans = {each.name: each.span for each in own}
        for cycle in cycles_in({each.name: list(held_by(each)) for each in own}):
            if session.laid_out.intersection(cycle):
                session.leave_unchecked(spans[cycle[0]], "the layout of a type that holds itself")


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


def cycles_in(edges: Mapping[Node, Sequence[Node]]) -> Iterator[list[Node]]:
    """One for each node that a cycle comes back to, which it starts with."""
    position, heads = dict[Node, int | None](), set[Node]()
    for start in edges:
        path, pending = [start], [] if start in position else [iter(edges[start])]
        position.setdefault(start, 0)
        while pending:
            node = next(pending[-1], None)
            if node is None:
                position[path.pop()] = None
                pending.pop()
            elif node not in position:
                position[node] = len(path)
                path.append(node)
                pending.append(iter(edges.get(node, ())))
            elif position[node] is not None and node not in heads:
                heads.add(node)
                yield path[position[node] :]


def _report_cycles(
    session: Session, items: Sequence[Item], edges: dict[str, list[str]], code: str, message: str
) -> bool:
    heads = {cycle[0] for cycle in cycles_in(edges)}
    for item in items if heads else ():
        if item.name in heads:
            session.error(item.span, code, message)
    return bool(heads)


def with_members(items: Sequence[Item]) -> Iterator[Item]:
    for item in items:
        yield item
        if isinstance(item, ImplItem | TraitItem):
            yield from (each for _, each in item.members.all())


def check_members_are_distinct(session: Session, item: TraitItem | ImplItem) -> None:
    seen: set[tuple[str, bool]] = set()
    code = "E0428" if isinstance(item, TraitItem) else "E0201" if item.impl else "E0592"
    for name, member in item.members.all():
        key = name, isinstance(member, TypeItem)
        if key in seen:
            session.error(member.span, code, f"`{name}` is defined twice")
        seen.add(key)
