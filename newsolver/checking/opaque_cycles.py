"""Opaque types and futures that hold themselves: E0720, E0733 and E0391."""

from collections.abc import Callable, Iterable, Iterator

from newsolver.checking.goals import Goals
from newsolver.checking.session import Coroutine, Session
from newsolver.checking.structure import cycles_in, held_inline
from newsolver.logic.rust_items.items import FunctionItem
from newsolver.logic.rust_items.traits import SIZED, UNPIN
from newsolver.logic.rust_rules.well_formed import type_requirements
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.regions import without_regions
from newsolver.logic.types.terms import ALIASES, UNIT, Kind, Term, subterms, well_formed

#: Past this many types in a row, one that keeps growing is taken to hold itself.
_LONGEST_CHAIN = 64
_MOST_TYPES = 5_000


def check_opaque_types_end(session: Session, definers: dict[str, FunctionItem]) -> None:
    """All bodies have been checked."""
    recursive = False
    for name, function in definers.items():
        start = next(each for each in function.opaques if each.name == name)
        if name in session.hidden_types and _comes_back(start, lambda of: _revealed(session, of)):
            why = "the type behind it holds this very type"
            session.error(function.output.span, "E0720", "cannot resolve this opaque type", why=why)
            recursive = True
    if not recursive:
        _check_futures_are_finite(session)
        _check_witnesses_end(session)


def _comes_back(start: Term, parts: Callable[[Term], Iterable[Term]]) -> list[Term]:
    """The way from `start` to itself, if there is one."""
    path, pending, seen = [start], [iter(parts(start))], set[Term]()
    while pending and len(seen) < _MOST_TYPES:
        if (each := next(pending[-1], None)) is None:
            del path[-1], pending[-1]
        elif each.name == start.name and (len(path) > _LONGEST_CHAIN or _is_alike(each, start)):
            return path
        elif each not in seen and len(path) <= 2 * _LONGEST_CHAIN:
            seen.add(each)
            path.append(each)
            pending.append(iter(parts(each)))
    return []


def _is_alike(first: Term, second: Term) -> bool:
    """Where a future holds itself, it is written without what it holds."""
    is_itself = first.kind is Kind.COROUTINE and first.args[1] is UNIT
    return is_itself or without_regions(first) is without_regions(second)


def _hidden(session: Session, opaque: Term) -> list[Term]:
    return [session.lookup.hidden_type(opaque)] if opaque.name in session.hidden_types else []


def _revealed(session: Session, opaque: Term) -> Iterator[Term]:
    """The opaque types in the one behind `opaque`. What a future holds is no part of its type."""
    pending, seen = _hidden(session, opaque), set()
    while pending:
        if (each := pending.pop()).kind is Kind.OPAQUE:
            yield each
        elif each.flags & ALIASES and each not in seen and each.kind is not Kind.PROJECTION:
            seen.add(each)
            pending += each.args[:1] if each.kind is Kind.COROUTINE else each.args


def _check_futures_are_finite(session: Session) -> None:
    def parts(of: Term) -> Iterator[Term]:
        whole = _hidden(session, of) if of.kind is Kind.OPAQUE else of.args[1:]
        inline = (each for one in whole for each in held_inline(one, session.crate.adts))
        return (each for each in inline if each.kind in (Kind.OPAQUE, Kind.COROUTINE))

    blamed: set[str] = set()
    for name, future in sorted(session.coroutines.items(), key=lambda each: each[1].span):
        if name not in blamed and (way := _comes_back(future.type, parts)):
            blamed.update(each.name for each in way)
            why = "it holds itself across an `await`; put the inner future in a `Box::pin`"
            session.error(future.span, "E0733", "recursion in a future needs boxing", why=why)


def _check_witnesses_end(session: Session) -> None:
    """rustc learns what a future holds together with why those types are well formed. If that asks
    an auto trait of the future itself, it needs to know what the future holds."""
    edges = {name: _looked_into(session, each) for name, each in session.coroutines.items()}
    for cycle in cycles_in(edges):
        message = "cycle detected while finding what this future holds across an `await`"
        why = "a value that it holds is well formed only if this very future has an auto trait"
        session.error(session.coroutines[cycle[0]].span, "E0391", message, why=why)


def _looked_into(session: Session, future: Coroutine) -> list[str]:
    crate, found = session.crate, dict[str, None]()
    held = [
        each
        for each in future.held
        if any(part.kind in (Kind.OPAQUE, Kind.COROUTINE) for part in subterms(each))
        if any(
            e.kind is Kind.IMPLEMENTED and e.name != SIZED for e in type_requirements(each, crate)
        )
    ]

    def note(asked: Term) -> None:
        goal = body_of(asked)
        if goal.kind is Kind.IMPLEMENTED and goal.args[0].kind is Kind.COROUTINE:
            looks_inside = crate.traits[goal.name].auto and goal.name != UNPIN
            found.update({goal.args[0].name: None} if looks_inside else {})

    if held:
        # With the crate's own cache, the goals that were asked before would not be seen again.
        aside = session.aside()
        aside.engine.evaluator.on_evaluate = note
        with session.as_far_as_modelled(future.span):
            for each in held:
                Goals(aside, future.env).may_hold(well_formed(each), None)
    return list(found)
