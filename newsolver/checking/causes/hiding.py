"""A where-clause hides the impls for its goal. That is a cause if the body is fine without it."""

from collections.abc import Iterator
from dataclasses import replace

from newsolver.checking.bodies import Bodies
from newsolver.checking.causes.links import Linker
from newsolver.checking.report import Diagnostic, Link, LinkKind
from newsolver.checking.session import Session
from newsolver.engines.setup import Setup
from newsolver.logic.rust_items.items import FunctionItem, Generics, Written
from newsolver.logic.rust_items.traits import SIZED, Impl
from newsolver.logic.types.binders import body_of, has_loose_regions
from newsolver.logic.types.inference import Table
from newsolver.logic.types.terms import Kind, substitute

_MOST_TRIED = 6
_BUDGET = 2_000


def hiding_clause(
    linker: Linker, options: Setup, function: FunctionItem, error: Diagnostic
) -> Link | None:
    session = linker.session
    suspects = [
        (clause, impl)
        for clause in _clauses(function.generics)
        if (impl := _hidden_impl(session, clause))
    ]
    before = _errors(session, options, function, function.generics) if suspects else set()
    key = error.place, error.code
    for clause, impl in suspects[:_MOST_TRIED] if key in before else ():
        after = _errors(session, options, function, _without(function.generics, clause))
        if after <= before - {key}:
            place, text = linker.place_of(clause), session.text(clause.term)
            words = f"the where-clause `{text}` {linker.at(place)} hides {linker.impl_words(impl)}"
            return Link(LinkKind.HIDING, f"{words}; without it, this body has no such error", place)
    return None


def _clauses(generics: Generics | None) -> Iterator[Written]:
    while generics:
        yield from generics.own_where
        generics = generics.parent


def _without(generics: Generics, clause: Written) -> Generics:
    parent = generics.parent and _without(generics.parent, clause)
    own = tuple(each for each in generics.own_where if each is not clause)
    return replace(generics, own_where=own, parent=parent)


def _hidden_impl(session: Session, clause: Written) -> Impl | None:
    goal = body_of(clause.term)
    if goal.kind is not Kind.IMPLEMENTED or goal.name == SIZED or has_loose_regions(goal):
        return None
    # A where-clause about another type than an impl's can still be picked in its place.
    impls = [each for each in session.lookup.impls(goal.name, goal.args[0]) if each.positive]
    for wanted in (goal.args, goal.args[:1]):
        for impl in impls:
            table = Table()
            header = substitute(impl.header, table.fresh_for(impl.parameters))
            if table.unify_all(wanted, header.args[: len(wanted)], []):
                return impl
    return None


def _errors(
    session: Session, options: Setup, function: FunctionItem, generics: Generics
) -> set[object]:
    """What is unchecked counts too, so that it is not taken for fine."""
    aside = Session(session.crate, options._replace(budget=_BUDGET))
    aside.hidden_types.update(session.hidden_types)
    Bodies(aside).check_under(function, generics)
    return aside.findings()
