"""`for<'a>`: making a binder, and looking inside one.

A binder has a *level* above those of all binders inside it, and its regions are named by that level
and their order. So two types that differ only in the names of bound lifetimes are one term.
"""

from collections.abc import Callable, Collection, Sequence
from itertools import count

from newsolver.logic.types.terms import (
    BOUND_REGIONS,
    PARAMETERS,
    Kind,
    Term,
    parameter,
    rewrite,
    substitute,
    subterms,
)

_names = count()


def bound_over(regions: Collection[Term], body: Term) -> Term:
    """`for<regions> body`, or just `body` if it uses none of them."""
    if not regions:
        return body
    flags = 0
    for region in regions:
        flags |= region.flags
    used = [each for each in subterms(body, flags) if each in regions]
    return _bound(used, body, flags) if used else body


def bound_in_order(names: Sequence[str], body: Term) -> Term:
    """As chalk binds them: all the lifetimes, used or not, in the order of their declaration."""
    return _bound(list(map(parameter, names)), body, PARAMETERS) if names else body


def _bound(used: list[Term], body: Term, flags: int) -> Term:
    inner = (each.name[0] for each in subterms(body, BOUND_REGIONS) if each.kind is Kind.BINDER)
    level = max(inner, default=0) + 1
    bound = {each: Term(Kind.BOUND_REGION, (level, index)) for index, each in enumerate(used)}
    return Term(Kind.BINDER, (level, len(used)), (substitute(body, bound, flags),))


def bound_as_written(regions: Collection[Term], predicate: Term) -> Term:
    """As `bound_over`, but a binder stays even if it is not used: rustc can tell."""
    bound = bound_over(regions, predicate)
    is_lost = regions and bound is predicate and predicate.kind is not Kind.GAP
    return Term(Kind.BINDER, (0, 0), (predicate,)) if is_lost else bound


def opened(term: Term, region_for: Callable[[int], Term]) -> Term:
    """The body of a binder, with `region_for(index)` for each of its regions."""
    if term.kind is not Kind.BINDER:
        return term
    level, size = term.name
    regions = [region_for(index) for index in range(size)]

    def replace(each: Term) -> Term | None:
        if each.kind is Kind.BOUND_REGION and each.name[0] == level:
            return regions[int(each.name[1])]
        # Substitution can put a binder of the same level inside, which hides this one.
        return each if each.kind is Kind.BINDER and each.name[0] == level else None

    return rewrite(term.args[0], BOUND_REGIONS, replace)


def unbound(term: Term) -> tuple[list[Term], Term]:
    """New lifetime parameters, and the body of a binder with those. `bound_over` undoes it."""
    if term.kind is not Kind.BINDER:
        return [], term
    regions = [unique_lifetime() for _ in range(term.name[1])]
    return regions, opened(term, regions.__getitem__)


def under_binder(term: Term, change: Callable[[Term], Term]) -> Term:
    """`term` with its body changed. If that gives a binder, the two become one."""
    regions, body = unbound(term)
    changed = change(body)
    if not regions:
        return changed
    inner, changed = unbound(changed)
    return bound_over({*regions, *inner}, changed)


def body_of(term: Term) -> Term:
    """What stands under a binder, to look at only: its bound regions are loose."""
    return term.args[0] if term.kind is Kind.BINDER else term


def unique_lifetime() -> Term:
    return parameter(f"'#{next(_names)}")


def has_loose_regions(term: Term) -> bool:
    """Whether `term` uses a region of a binder that stands outside it."""
    if not term.flags & BOUND_REGIONS:
        return False
    pending: list[tuple[Term, frozenset[int]]] = [(term, frozenset())]
    seen = set()
    while pending:
        each, levels = entry = pending.pop()
        if each.kind is Kind.BOUND_REGION and each.name[0] not in levels:
            return True
        if each.flags & BOUND_REGIONS and entry not in seen:
            seen.add(entry)
            inside = levels | {each.name[0]} if each.kind is Kind.BINDER else levels
            pending += ((arg, inside) for arg in each.args)
    return False


def mentions(term: Term, wanted: Collection[Term], flags: int = PARAMETERS) -> bool:
    return any(each in wanted for each in subterms(term, flags))
