"""What follows from outlives constraints between regions."""

from collections.abc import Iterable

from newsolver.logic.types.inference import Table, universe_of
from newsolver.logic.types.terms import (
    FREE_REGIONS,
    REGION_PLACEHOLDERS,
    STATIC,
    Kind,
    Term,
    rewrite,
)


def without_regions(term: Term) -> Term:
    """`term` with `'static` for each region that no `for<'a>` binds."""
    return rewrite(term, FREE_REGIONS, lambda each: None if each.args else STATIC)


class OutlivesGraph:
    """An edge leads from a region to each that it must outlive."""

    def __init__(self, constraints: Iterable[Term] = ()) -> None:
        self.edges: dict[Term, list[Term]] = {}
        for constraint in constraints:
            self.add(*constraint.args)

    def add(self, longer: Term, shorter: Term) -> None:
        if longer.is_region and longer is not STATIC:
            self.edges.setdefault(longer, []).append(shorter)

    def outlived_by(self, region: Term) -> list[Term]:
        """`region`, then all that it must outlive, the nearest first."""
        found, seen = [region], {region}
        for each in found:
            for shorter in self.edges.get(each, ()):
                if shorter not in seen:
                    seen.add(shorter)
                    found.append(shorter)
        return found


def leaks(table: Table, outer_universe: int, first: int = 0) -> bool:
    """The leak check, on the constraints from number `first` on.

    A placeholder from inside `outer_universe` stands for any lifetime, however short. So it
    cannot be made to outlive another placeholder, or a region that was there before it.
    """
    constraints = [table.resolve(each) for each in table.constraints[first:]]
    if not any(each.flags & REGION_PLACEHOLDERS for each in constraints):
        return False
    graph = OutlivesGraph(constraints)
    return any(
        shorter.kind is Kind.REGION_PLACEHOLDER or universe_of(shorter) < universe_of(region)
        for region in graph.edges
        if region.kind is Kind.REGION_PLACEHOLDER and universe_of(region) > outer_universe
        for shorter in graph.outlived_by(region)[1:]
    )
