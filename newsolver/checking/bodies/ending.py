"""The end of a body: fallback, what stays undecided, and proving each goal once more."""

from collections.abc import Sequence

from newsolver.checking.bodies.dropping import check_drops
from newsolver.checking.bodies.state import Inference
from newsolver.checking.diagnosis import report_failures, report_undecided
from newsolver.checking.goals import Goals, Obligation
from newsolver.checking.lifetimes import check_lifetimes
from newsolver.checking.session import Cause
from newsolver.checking.work import LARGE_TYPE
from newsolver.logic.results import AMBIGUITY
from newsolver.logic.rust_items.bodies import Binding
from newsolver.logic.rust_items.traits import NEVER
from newsolver.logic.types.regions import without_regions
from newsolver.logic.types.terms import (
    ALIASES,
    ALL_VARIABLES,
    BOUND_REGIONS,
    ERRORS,
    FREE_REGIONS,
    UNIT,
    VARIABLE_KINDS,
    VARIABLES,
    Kind,
    Term,
    leaves,
    rewrite,
    rewrite_each,
    scalar,
)

_DEFAULTS = {Kind.INTEGER_VARIABLE: scalar("i32"), Kind.FLOAT_VARIABLE: scalar("f64")}


def conclude_body(body: Inference, assumed: Sequence[Term]) -> bool:
    """Whether it has no type errors. The types `assumed` are taken to be well formed."""
    goals = body.goals
    for step in body.before_fallback:
        goals.select()
        step()
    goals.select()
    body.report_failures()
    if not body.is_tainted:
        _fall_back(body)
    for step in (*body.casts, *body.after_fallback):
        goals.select()
        step()
    goals.select()
    body.report_failures()
    if goals.undecided():
        types = *(of for _, of in body.typed), *(of for of, _ in body.passed)
        body.is_tainted |= body.has_error(*types)
    _point_at_locals(body)
    if report_undecided(goals, body.is_tainted) or body.is_tainted:
        return False
    locals_first = sorted(body.typed, key=lambda each: not isinstance(each[0], Binding))
    for node, of in locals_first:
        known = body.table.resolve(of)
        if isinstance(node, Binding) or known.flags & ALIASES:
            _account_for_size(body, known, Cause("the type of", node.span))
        if known.kind is Kind.ADT:
            body.session.laid_out.add(known.name)
        if known.flags & VARIABLES:
            body.error(
                node.span, "E0282", "type annotations needed: inference leaves this type unknown"
            )
            return False
    check_drops(body)
    _prove_again(body, assumed)
    return True


def _account_for_size(body: Inference, of: Term, cause: Cause) -> None:
    """rustc normalizes each type of a body, and walks it in full."""
    if of.flags & ALIASES and body.session.allowance.largest > LARGE_TYPE**2:
        with body.goals.probe():
            of = body.goals.resolved_normal_form(of, cause)
    if of.size > LARGE_TYPE:
        body.session.accounts[cause].nodes += of.size


def _fall_back(body: Inference) -> None:
    table = body.table
    for each in map(table.shallow, body.numbers):
        if each.kind in _DEFAULTS:
            table.unify(each, _DEFAULTS[each.kind])
    for each in map(table.shallow, body.diverging):
        if each.kind is Kind.VARIABLE:
            table.unify(each, NEVER if body.crate.edition >= 2024 else UNIT)


def _point_at_locals(body: Inference) -> None:
    """An ambiguity is shown at the `let` whose type would settle it."""
    ambiguous = [each for each in body.goals.undecided() if each.result is AMBIGUITY]
    holders: dict[Term, Binding] = {}
    for local, of in body.locals.items() if ambiguous and not body.is_tainted else ():
        for variable in leaves(body.table.resolve(of), VARIABLES):
            holders.setdefault(variable, local)
    for obligation in ambiguous:
        unknown = leaves(body.table.resolve(obligation.predicate), VARIABLES)
        if holder := next(filter(None, map(holders.get, unknown)), None):
            obligation.span = holder.span


def _prove_again(body: Inference, assumed: Sequence[Term]) -> None:
    """With all types known, and with a new variable for each occurrence of a lifetime.

    The lifetimes that were written are then required to be those variables. The others belong to
    values, and are left to the borrow checker.
    """
    first, session = body.goals, body.session
    again = Goals(session, values=first.values)
    table, regions = again.table, dict[Term, Term]()
    again.needs_all, again.unknown_assumption = True, first.unknown_assumption

    def anew(term: Term) -> Term:
        return rewrite_each(
            first.table.resolve(term),
            FREE_REGIONS,
            lambda e: None if e.args else table.fresh_region(),
        )

    def as_written(each: Term) -> Term | None:
        if each.args:
            return None
        if each not in regions:
            regions[each] = anew(each) if each.kind in VARIABLE_KINDS else table.fresh_region()
        return regions[each]

    again.env = rewrite(first.env, ALL_VARIABLES, as_written)
    constraining = set(first.constraint_origins)
    exact: list[tuple[Term, Obligation]] = []
    seen: set[Term] = set()
    bounds = (each for each in again.env.args if each.kind is not Kind.OUTLIVES)
    has_lifetimes = any(each.flags & (FREE_REGIONS | BOUND_REGIONS | VARIABLES) for each in bounds)
    for obligation in first.obligations:
        predicate = obligation.predicate
        is_open = predicate.flags & (FREE_REGIONS | VARIABLES * session.release.proves_again)
        is_of_a_value = predicate.kind is Kind.WELL_FORMED and not obligation.has_exact_regions
        # New lifetimes can upset a value's type only where a where-clause tells them apart.
        if not (is_open or obligation in constraining) or (is_of_a_value and not has_lifetimes):
            continue
        known = first.table.resolve(predicate)
        if known.flags & (ERRORS | VARIABLES):
            continue
        if known.kind is not Kind.OUTLIVES and again.conditions().without_asking(known):
            continue
        if is_of_a_value:
            # The same type comes up all the time, with other lifetimes that get new names anyway.
            if (erased := without_regions(known)) in seen:
                continue
            seen.add(erased)
        repeated = again.require(anew(known), obligation.cause)
        repeated.span = obligation.span
        if obligation.has_exact_regions:
            exact.append((rewrite(predicate, ALL_VARIABLES, as_written), repeated))
    again.select()
    if report_failures(again) or report_undecided(again):
        return
    for written, repeated in exact:
        table.unify(repeated.predicate, written)
        again.constraint_origins += [repeated] * (
            len(table.constraints) - len(again.constraint_origins)
        )
    check_lifetimes(again, map(again.own, assumed), in_a_body=True)
