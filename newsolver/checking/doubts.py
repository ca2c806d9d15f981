"""An error is reported only if nothing that is unknown could make it right."""

from collections.abc import Iterable, Iterator

from newsolver.logic.rust_items.items import Crate
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_items.traits import SIZED
from newsolver.logic.rust_rules.elaboration import unknown_bound
from newsolver.logic.rust_rules.objects import bounds_of
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import Kind, Term, subterms

#: What such a module may hold has no bearing on the error.
_OF_MODULE_FILES = ("E0583", "E0761")


def doubt_about(crate: Crate, span: Span, code: str | None, terms: Iterable[Term]) -> str | None:
    """Words for what could. `terms` are the goals and types that the error is about."""
    doubts, terms = crate.doubts, list(terms)
    if doubts.of_the_build or code in _OF_MODULE_FILES:
        return doubts.of_the_build
    is_of_size = any(body_of(each).name == SIZED for each in terms)
    features = (f"the feature `{name}`" for name, _ in crate.unknown_features)
    around = (why for item, why in doubts.spans if item.start <= span.start < item.end)
    return (
        doubts.anywhere
        or next(features, None)
        or doubts.codes.get("Sized" if is_of_size else code or "")
        or next(around, None)
        or next((why for term in terms for why in _in_parts(crate, term)), None)
    )


def _in_parts(crate: Crate, term: Term) -> Iterator[str]:
    # No impl can make two types equal.
    needs_an_impl = term.kind is not Kind.EQUAL
    for each in subterms(term):
        is_named = each.kind in (Kind.ADT, Kind.IMPLEMENTED) and needs_an_impl
        if is_named and (why := crate.doubts.items.get(each.name)):
            yield why
        if unknown := unknown_bound(_bounds_on(crate, each), crate.traits.__getitem__):
            yield f"the bound `{unknown.name.text}`"


def _bounds_on(crate: Crate, of: Term) -> Iterable[Term]:
    if of.kind is Kind.PROJECTION:
        return crate.declaration_of(of)[0].bounds
    if of.kind is Kind.OPAQUE:
        return crate.aliases[of.name].bounds
    return bounds_of(of) if of.kind is Kind.DYNAMIC else ()
