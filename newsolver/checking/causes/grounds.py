"""Why the last goal of a path does not hold, when no goal under it is to blame."""

from collections.abc import Sequence

from newsolver.checking.causes.links import Linker, short_name
from newsolver.checking.causes.searches import Request
from newsolver.checking.causes.walk import deciding_run
from newsolver.checking.diagnosis import is_of_a_weaker_kind
from newsolver.checking.goals import Goals
from newsolver.checking.report import Link, LinkKind
from newsolver.engines.traits.attempts import ASSUMPTIONS, Attempt
from newsolver.engines.traits.canonical import split
from newsolver.errors import Place
from newsolver.logic.results import CYCLE, NO, Result
from newsolver.logic.rust_items.traits import FN_TRAITS, SIZED, STD, Impl, outer_shape
from newsolver.logic.rust_rules.dyn_compatibility import dyn_obstacle
from newsolver.logic.types.binders import has_loose_regions
from newsolver.logic.types.inference import Table
from newsolver.logic.types.terms import ALIAS_KINDS, VARIABLES, Kind, Term, equal, substitute
from newsolver.syntax.rust.printer import impl_text

_MOST_LISTED = 3
_PLAIN_GOALS = (Kind.IMPLEMENTED, Kind.WELL_FORMED)


def ring(linker: Linker, head: Request, result: Result) -> Link:
    goal = linker.goal_text(head)
    if head.evaluation.predicate.kind in _PLAIN_GOALS:
        words = f"so {goal} needs itself"
    else:
        words = "that leads back to a goal that is still being proved"
    if head.evaluation.has_no_fixpoint:
        verdict = (
            f"rustc gives up after {len(head.evaluation.runs)} tries that each give a new answer"
        )
    elif result is NO:
        verdict = "an inductive cycle does not hold"
    else:
        verdict = "rustc reports an overflow: only a coinductive cycle, as through `Send`, holds"
    return Link(LinkKind.RING, f"{words}, and {verdict}")


def ground(linker: Linker, request: Request, result: Result, near: Place) -> Link:
    evaluation = request.evaluation
    if evaluation.has_no_fixpoint:
        return ring(linker, request, result)
    if result is CYCLE:
        return Link(LinkKind.LIMIT, "its conditions go on inferring more until rustc gives up")
    run = deciding_run(evaluation, result)
    tried = run.tried if run else []
    if result is NO:
        return _failure(linker, request, [each for each, _ in tried], near)
    holding = [each for each, outcome in tried if outcome is not NO]
    if len(holding) > 1:
        listed = _listed([_candidate_words(linker, each) for each in holding])
        return Link(LinkKind.CHOICE, f"nothing chooses between {listed}", _place(holding))
    is_open = evaluation.predicate.flags & VARIABLES
    words = "inference leaves a type in it unknown" if is_open else "its candidates do not agree"
    return Link(LinkKind.CHOICE, words)


def _failure(linker: Linker, request: Request, tried: list[Attempt], near: Place) -> Link:
    session, goal = linker.session, request.evaluation.predicate
    if goal.kind is Kind.DYN_COMPATIBLE:
        obstacle = dyn_obstacle(goal.name, session.crate)
        return Link(
            LinkKind.RULE, f"`{short_name(goal.name)}` cannot be a trait object: {obstacle}"
        )
    if goal.kind in (Kind.EQUAL, Kind.PROJECTS_TO):
        return _mismatch(linker, request, near)
    if matching := [each for each in tried if each.source not in ASSUMPTIONS]:
        listed = _listed([_candidate_words(linker, each) for each in matching])
        words = f"{listed} would apply, but not for all lifetimes, or not with these types"
        return Link(LinkKind.RULE, words, _place(matching))
    if goal.kind is Kind.NORMALIZES_TO and goal.args[0].kind is Kind.PROJECTION:
        goal = session.crate.trait_ref_of(goal.args[0])
    if goal.kind is not Kind.IMPLEMENTED:
        return Link(LinkKind.RULE, "no rule gives that")
    return _no_impl(linker, _normalized(linker, request, goal))


def _no_impl(linker: Linker, goal: Term) -> Link:
    session, of = linker.session, goal.args[0]
    text, subject, trait = session.text(goal), session.text(of), short_name(goal.name)
    impls = session.lookup.impls(goal.name, of)
    for impl in impls:
        if not impl.positive and _unifies(impl, goal):
            who = f"the impl {linker.at(impl.place)}" if impl.place else "the standard library"
            return Link(
                LinkKind.NO_IMPL, f"{who} says that `{subject}` is never `{trait}`", impl.place
            )
    if of.kind is Kind.PLACEHOLDER:
        words = f"`{subject}` may be any type, and no where-clause says `{text}`"
    elif of.kind in ALIAS_KINDS:
        words = (
            f"neither a where-clause nor the declaration of `{subject}` says that it is `{trait}`"
        )
        return Link(LinkKind.NO_IMPL, words, linker.declaration_of(of), text)
    elif goal.name == f"{STD}FromResidual":
        words = f"the function returns `{subject}`, so `?` cannot hand this kind of failure on"
    elif goal.name == SIZED:
        words = f"`{subject}` has no size that is known at compile time"
    elif is_of_a_weaker_kind(goal):
        kind = short_name(of.args[0].name)
        words = f"`{subject}` is only `{kind}`, for what it does to its captures"
    elif goal.name in FN_TRAITS and of.kind in (Kind.CLOSURE, Kind.FUNCTION_ITEM, Kind.FUNCTION):
        words = f"`{subject}` does not take those arguments"
    else:
        words = f"no impl gives `{text}`{_near_misses(linker, goal, impls)}"
    return Link(LinkKind.NO_IMPL, words, goal=text)


def _near_misses(linker: Linker, goal: Term, impls: Sequence[Impl]) -> str:
    """The impls for the same type, or else a trait's few impls for any."""
    crate = linker.session.crate
    near = [each for each in impls if each.positive and outer_shape(each.header.args[0])]
    if not near and len(own := crate.impls_of(goal.name)) <= _MOST_LISTED:
        near = [each for each in own if each.positive]
    near.sort(key=lambda each: each.place is None)
    texts = [
        f"`{impl_text(each, crate)}`" + (f" {linker.at(each.place)}" if each.place else "")
        for each in near
    ]
    return f"; nearest to it: {_listed(texts)}" if 0 < len(texts) <= _MOST_LISTED else ""


def _mismatch(linker: Linker, request: Request, near: Place) -> Link:
    session, goal = linker.session, request.evaluation.predicate
    sides = _normalized(linker, request, goal).args
    texts = [f"`{session.text(each)}`" for each in sides]
    for written, side, text, other in zip(goal.args, sides, texts, texts[::-1], strict=True):
        if side.kind is Kind.PROJECTION and (hiding := _hiding(linker, request, side, near)):
            return hiding
        if side.kind in ALIAS_KINDS:
            return Link(
                LinkKind.MISMATCH, f"nothing says what {text} is, so it need not be {other}"
            )
        if written.kind in ALIAS_KINDS:
            return Link(LinkKind.MISMATCH, f"`{session.text(written)}` is {text}, and not {other}")
    return Link(LinkKind.MISMATCH, f"{texts[0]} is not {texts[1]}")


def _hiding(linker: Linker, request: Request, alias: Term, near: Place) -> Link | None:
    """A where-clause says that the trait holds, but not what its types are."""
    session = linker.session
    clause = session.crate.trait_ref_of(alias)
    impls = (each for each in session.lookup.impls(clause.name, alias.args[0]) if each.positive)
    impl = next((each for each in impls if _unifies(each, clause)), None)
    if not impl or clause not in split(request.evaluation.goal)[0].args:
        return None
    place = linker.where_clause(clause, near)
    words = f"the where-clause `{session.text(clause)}`" + (f" {linker.at(place)}" if place else "")
    words += f" hides {linker.impl_words(impl)}, so nothing says what `{session.text(alias)}` is"
    return Link(LinkKind.MISMATCH, words, place)


def _normalized(linker: Linker, request: Request, goal: Term) -> Term:
    """`goal` with each of its arguments that is an alias normalized, if it can be."""
    goals = Goals(linker.session, split(request.evaluation.goal)[0])
    goals.table = Table.around(request.evaluation.goal)[0]

    def normal(of: Term) -> Term:
        if of.kind not in ALIAS_KINDS or has_loose_regions(of):
            return of
        value = goals.table.fresh()
        holds = goals.settle([equal(of, value)], None) is not None
        return goals.table.resolve(value) if holds and value in goals.table.bindings else of

    if (binder := split(request.evaluation.goal)[1]).kind is Kind.BINDER and binder.args[0] is goal:
        goal = goals.table.for_all(binder)
    return goal.with_args(tuple(map(normal, goal.args)))


def _unifies(impl: Impl, goal: Term) -> bool:
    table = Table.around(goal)[0]
    header = substitute(impl.header, table.fresh_for(impl.parameters))
    return has_loose_regions(goal) or table.unify(goal, header, [])


def _candidate_words(linker: Linker, attempt: Attempt) -> str:
    return linker.impl_words(attempt.origin) if isinstance(attempt.origin, Impl) else f"`{attempt}`"


def _place(attempts: list[Attempt]) -> Place | None:
    places = (each.origin.place for each in attempts if isinstance(each.origin, Impl))
    return next(filter(None, places), None)


def _listed(words: Sequence[str]) -> str:
    shown = [*words[:_MOST_LISTED], f"{len(words) - _MOST_LISTED} more"]
    *first, final = words if len(words) <= _MOST_LISTED + 1 else shown
    return f"{', '.join(first)} and {final}" if first else final
