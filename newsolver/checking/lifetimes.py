"""Whether the outlives constraints that goals have left follow from what an item may assume."""

from collections.abc import Iterable, Iterator

from newsolver.checking.goals import Goals, Obligation
from newsolver.checking.session import Cause
from newsolver.logic.rust_rules.implied_bounds import components, split_outlives
from newsolver.logic.rust_rules.well_formed import type_requirements
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.inference import universe_of
from newsolver.logic.types.regions import OutlivesGraph
from newsolver.logic.types.terms import (
    ALIAS_KINDS,
    ALIASES,
    STATIC,
    VARIABLE_KINDS,
    Kind,
    Term,
    outlives,
    refuse_gaps,
)


def check_lifetimes(goals: Goals, well_formed: Iterable[Term], in_a_body: bool = False) -> None:
    """`well_formed` are the types that the item may take to be so, such as a function's inputs."""
    if not goals.table.constraints or not goals.checks_lifetimes:
        return
    session = goals.session
    needed = list(_needed(goals))
    given = _Given(goals, well_formed, needed[0][1].cause) if needed else None
    graph = OutlivesGraph(each for each, _ in needed)
    for constraint, origin in needed:
        longer, shorter = constraint.args
        if longer.kind in VARIABLE_KINDS or longer.kind is Kind.REGION_VARIABLE:
            continue
        assert given
        lower_bounds = [e for e in graph.outlived_by(shorter) if _binds(longer, e)]
        refuse_gaps(constraint)
        if missing := next((e for e in lower_bounds if not given.outlives(longer, e)), None):
            if goals.unknown_assumption:
                refuse_gaps(goals.unknown_assumption)
            wanted = outlives(longer, missing)
            message = f"lifetime may not live long enough: `{session.text(wanted)}` is required"
            why = f"it holds only if `{session.text(wanted)}`, which no where-clause gives"
            goal, code = goals.table.resolve(origin.predicate), _code(wanted, origin, in_a_body)
            session.error(origin.span, code, message, goal, "yes", why, origin.cause.span)


def _binds(longer: Term, shorter: Term) -> bool:
    """A variable can be as short as need be, but no shorter than what came after it."""
    if shorter.kind is not Kind.REGION_VARIABLE:
        return True
    return longer.is_region and universe_of(shorter) < universe_of(longer)


def _code(wanted: Term, origin: Obligation, in_a_body: bool) -> str | None:
    longer, shorter = wanted.args
    if origin.code in ("E0276", "E0053"):
        return origin.code if origin.code == "E0276" else "E0308"
    if not longer.is_region:
        return "E0310" if shorter is STATIC else "E0311" if shorter.name[2][1:2] in "_" else "E0309"
    if in_a_body:
        return None
    predicate = body_of(origin.predicate)
    is_reference = predicate.kind is Kind.WELL_FORMED and predicate.args[0].kind is Kind.POINTER
    is_of_a_type = predicate.kind is Kind.OUTLIVES and not predicate.args[0].is_region
    is_of_a_type &= origin.cause.what != "the impl"
    return "E0491" if is_reference else "E0477" if is_of_a_type else "E0478"


def _needed(goals: Goals) -> Iterator[tuple[Term, Obligation]]:
    """Each constraint, with its type normalized and taken apart."""
    # Normalizing may add more to both lists.
    for constraint, origin in zip(goals.table.constraints, goals.constraint_origins, strict=False):
        for each in split_outlives(goals.resolved_normal_form(constraint, origin.cause)):
            yield each, origin


class _Given:
    def __init__(self, goals: Goals, well_formed: Iterable[Term], cause: Cause) -> None:
        self._goals = goals
        stated = [each for each in goals.env.args if body_of(each).kind is Kind.OUTLIVES]
        with goals.probe():
            types = [form for each in well_formed for form in {each, self._normalized(each, cause)}]
            for each in types:
                required = type_requirements(each, goals.session.crate)
                stated += (bound for bound in required if bound.kind is Kind.OUTLIVES)
            forms = [form for each in stated for form in {each, self._normalized(each, cause)}]
        #: Bound regions stay loose in these, and match any region.
        self._bounds = [part for each in forms for part in _parts(body_of(each))]
        self._graph = OutlivesGraph(self._bounds)

    def _normalized(self, term: Term, cause: Cause) -> Term:
        if not term.flags & ALIASES:
            return term
        return self._goals.resolved_normal_form(term, cause)

    def outlives(self, longer: Term, shorter: Term) -> bool:
        if longer.is_region:
            reached = self._graph.outlived_by(longer)
            is_anything = longer.kind in (Kind.BOUND_REGION, Kind.REGION_VARIABLE)
            forever = STATIC in reached or any(e.kind is Kind.BOUND_REGION for e in reached)
            return is_anything or forever or shorter in reached
        bounds = self._bounds
        if longer.kind in (Kind.PROJECTION, Kind.OPAQUE):
            declared = map(body_of, self._goals.session.lookup.alias_bounds(longer))
            bounds = [*bounds, *(each for each in declared if each.kind is Kind.OUTLIVES)]
        for bound in bounds:
            regions: dict[Term, Term] = {}
            of, region = bound.args
            if _matches(of, longer, regions) and self.outlives(
                regions.get(region, region), shorter
            ):
                return True
        parts = (each for argument in longer.args for each in components(argument))
        return longer.kind in ALIAS_KINDS and all(self.outlives(each, shorter) for each in parts)


def _parts(bound: Term) -> list[Term]:
    longer, shorter = bound.args
    stays_whole = longer.kind in ALIAS_KINDS or shorter.kind is Kind.BOUND_REGION
    return [bound] if stays_whole else split_outlives(bound)


def _matches(pattern: Term, of: Term, regions: dict[Term, Term]) -> bool:
    if pattern.kind is Kind.BOUND_REGION:
        return regions.setdefault(pattern, of) is of
    if pattern is of or Kind.REGION_VARIABLE in (pattern.kind, of.kind):
        return True
    pairs = zip(pattern.args, of.args, strict=True)
    return pattern.constructor == of.constructor and all(_matches(a, b, regions) for a, b in pairs)
