"""From an obligation that does not hold to the code and the message that rustc gives for it."""

from collections.abc import Iterator
from contextlib import suppress

from newsolver.checking.goals import Goals, Obligation
from newsolver.errors import LimitError, UnsupportedError
from newsolver.logic.results import AMBIGUITY, NO, Result
from newsolver.logic.rust_items.traits import (
    FN_TRAITS,
    SIZED,
    STD,
    UNSIZE,
    Impl,
    instantiated,
    self_type,
)
from newsolver.logic.rust_rules.built_in import built_in_conditions
from newsolver.logic.rust_rules.objects import bounds_of
from newsolver.logic.rust_rules.well_formed import type_requirements
from newsolver.logic.types.binders import body_of, has_loose_regions
from newsolver.logic.types.inference import Deferred, is_free_standing_alias
from newsolver.logic.types.terms import (
    ALIASES,
    ERRORS,
    VARIABLES,
    Kind,
    Term,
    equal,
    implemented,
    leaves,
    refuse_gaps,
    substitute,
    subterms,
)

_LONGEST_CHAIN = 32
_MOST_LISTED = 5
_MOST_TRACED = 100


def report_failures(goals: Goals) -> bool:
    """Report the obligations that have failed since the last call, if any have."""
    failed, goals.failed = goals.failed, []
    for obligation in failed:
        culprit = _culprit_of(goals, obligation)
        code, message = _failure(goals, culprit)
        is_root = culprit is goals.table.resolve(obligation.predicate)
        if obligation.code not in (None, "E0790", "E0276") or (
            obligation.code == "E0276" and is_root and code == "E0277"
        ):
            code = obligation.code or code
        _report(goals, obligation, code, message, culprit)
    return bool(failed)


def report_undecided(goals: Goals, had_errors: bool = False) -> bool:
    """An ambiguity is an error only if nothing else has gone wrong, and in a body an overflow."""
    undecided = goals.undecided()
    overflowed = [each for each in undecided if each.result is not AMBIGUITY]
    for obligation in () if had_errors and goals.needs_all else overflowed:
        text = goals.session.text(goals.table.resolve(obligation.predicate))
        _report(goals, obligation, "E0275", f"overflow evaluating the requirement `{text}`")
    ambiguous = [] if had_errors else [each for each in undecided if each.result is AMBIGUITY]
    traced = [(each, body_of(_culprit_of(goals, each))) for each in ambiguous[:_MOST_TRACED]]
    first_overflow = min((each.number for each in overflowed), default=len(goals.obligations))
    for rank, (obligation, leaf) in enumerate(sorted(traced, key=lambda each: _is_minor(each[1]))):
        is_first = not rank and (
            not overflowed or (obligation.number < first_overflow and not _is_minor(leaf))
        )
        is_telling = is_first or _has_a_few_impls(goals, leaf)
        is_overlap = leaf.kind is Kind.IMPLEMENTED and not goals.session.is_coherent(leaf.name)
        if is_telling and not is_overlap:
            _report_ambiguity(goals, obligation, leaf)
    return bool(undecided)


def _report_ambiguity(goals: Goals, obligation: Obligation, leaf: Term) -> None:
    code = "E0282" if _is_minor(leaf) else "E0283" if leaf.kind is Kind.IMPLEMENTED else "E0284"
    if code == "E0283" and obligation.code == "E0790":
        code = obligation.code
    message = f"type annotations needed: cannot satisfy `{goals.session.text(leaf)}`"
    _report(goals, obligation, code, message)


def _has_a_few_impls(goals: Goals, goal: Term) -> bool:
    """Then rustc can list them, and so reports each such ambiguity and not only the first."""
    if goal.kind is not Kind.IMPLEMENTED or goal.args[0].kind is Kind.VARIABLE:
        return False
    fitting = [] if has_loose_regions(goal) else _fitting_impls(goals, goal, AMBIGUITY)
    return 1 < len(fitting) <= _MOST_LISTED


def _is_minor(predicate: Term) -> bool:
    return predicate.kind is Kind.WELL_FORMED or body_of(predicate).name == SIZED


def _report(goals: Goals, obligation: Obligation, code: str, message: str, *about: Term) -> None:
    session, root = goals.session, goals.table.resolve(obligation.predicate)
    if goals.unknown_assumption:
        with session.as_far_as_modelled(obligation.span):
            refuse_gaps(goals.unknown_assumption)
    elif not goals.env.flags & ERRORS:
        result, asked_at = str(obligation.result), obligation.cause.span
        asked = goals.canonical(root), obligation.cause
        session.error(obligation.span, code, message, root, result, None, asked_at, *asked, about)


def _culprit_of(goals: Goals, obligation: Obligation) -> Term:
    """The innermost goal to which a failure can be traced without a choice of candidates."""
    assert obligation.result
    root = goals.table.resolve(obligation.predicate)
    with suppress(UnsupportedError, LimitError), goals.probe():
        return _trace(goals, root, obligation.result, set()) or root
    return root


def _failure(goals: Goals, culprit: Term) -> tuple[str, str]:
    """The code and the message."""
    leaf, text = body_of(culprit), goals.session.text(culprit)
    if leaf.kind is Kind.DYN_COMPATIBLE:
        return "E0038", f"the trait `{leaf.name.removeprefix(STD)}` is not dyn compatible"
    if leaf.kind in (Kind.PROJECTS_TO, Kind.EQUAL):
        return "E0271", f"type mismatch resolving `{text}`"
    code = "E0525" if is_of_a_weaker_kind(leaf) else "E0277"
    return code, f"the trait bound `{text}` is not satisfied"


def is_of_a_weaker_kind(leaf: Term) -> bool:
    """Whether a closure is asked for `Fn` though it is only `FnMut`, say."""
    if leaf.name not in FN_TRAITS or leaf.args[0].kind is not Kind.CLOSURE:
        return False
    return leaf.args[0].args[0].name in FN_TRAITS[FN_TRAITS.index(leaf.name) + 1 :]


def _trace(goals: Goals, predicate: Term, result: Result, trail: set[Term]) -> Term | None:
    """`None` if the way only leads back to a goal on `trail`, as that of a recursive type does."""
    table = goals.table
    predicate = table.resolve(predicate)
    if predicate in trail:
        return None
    trail.add(predicate)
    if len(trail) > _LONGEST_CHAIN:
        return predicate
    body = table.for_all(predicate)
    snapshot = table.snapshot()
    choices = _conditions_of(goals, body, result)
    is_cyclic = False
    for each in _with_result(goals, choices[0], result) if len(choices) == 1 else ():
        if culprit := _trace(goals, each, result, trail):
            return culprit
        is_cyclic = True
    table.roll_back(snapshot)
    return None if is_cyclic else predicate


def nested_goals(goals: Goals, goal: Term, about: Term, levels: int = 4) -> list[Term]:
    """The goals about the unknown type `about` that `goal` needs, where only one impl can apply."""
    body = body_of(goal)
    if body.kind in (Kind.IMPLEMENTED, Kind.PROJECTS_TO) and self_type(goal) is about:
        return [goal]
    has_conditions = body.kind in (Kind.IMPLEMENTED, Kind.WELL_FORMED)
    if not levels or not has_conditions or about not in leaves(goal, VARIABLES):
        return []
    table = goals.table
    with goals.probe():
        choices = _conditions_of(goals, table.for_all(goal), AMBIGUITY)
        conditions = choices[0] if len(choices) == 1 else []
        goals.settle(conditions, None)
        resolved = [table.resolve(each) for each in conditions]
        found = [e for each in resolved for e in nested_goals(goals, each, about, levels - 1)]
        # What is found may hold a placeholder, and no later one must be taken for that.
        universe = table.universe
    table.universe = universe if found else table.universe
    return found


def _with_result(goals: Goals, conditions: list[Term], result: Result) -> Iterator[Term]:
    """Conditions that hold may tell the others more, so they are gone through twice."""
    for _ in range(2):
        yield from (each for each in conditions if goals.settle([each], None) is None)
    yield from (each for each in conditions if goals.result_of(each, None) is result)


def _conditions_of(goals: Goals, goal: Term, result: Result) -> list[list[Term]]:
    """For each candidate, its conditions. With one candidate, its header has been unified."""
    lookup, table = goals.session.lookup, goals.table
    if goal.kind is Kind.WELL_FORMED:
        return [
            [each for each in type_requirements(goal.args[0], lookup.program) if each is not goal]
        ]
    if result is NO:
        for each in reversed(list(subterms(goal, ALIASES))):
            if each.kind is Kind.PROJECTION and is_free_standing_alias(each):
                trait_ref = lookup.program.trait_ref_of(each)
                if not goals.may_hold(trait_ref, None):
                    return [[trait_ref]]
            elif each.kind is Kind.FREE_ALIAS and is_free_standing_alias(each):
                alias, values = lookup.alias(each)
                if goals.settle(where := instantiated(alias.where, values), None) is None:
                    return [where]
    if goal.kind is not Kind.IMPLEMENTED:
        return []
    value = table.fresh()
    goals.settle([equal(goal.args[0], value)] if goal.args[0].flags & ALIASES else [], None)
    of = table.resolve(value) if value in table.bindings else goal.args[0]
    if of.kind is Kind.VARIABLE:
        return []
    goal = goal.with_args((of, *goal.args[1:]))
    fitting = _fitting_impls(goals, goal, result)
    if len(fitting) != 1:
        return [[] for _ in fitting] or list(_built_in_conditions(goals, goal))
    return [_unified_with(goals, goal, fitting[0]) or []]


def _built_in_conditions(goals: Goals, goal: Term) -> Iterator[list[Term]]:
    lookup, of = goals.session.lookup, goal.args[0]
    if goal.name == UNSIZE and goal.args[1].kind is Kind.DYNAMIC and of.kind is not Kind.DYNAMIC:
        target = goal.args[1]
        compatible = [Term(Kind.DYN_COMPATIBLE, target.name)] if target.name else []
        yield [*compatible, implemented(SIZED, of), *bounds_of(target, of)]
        return
    parts = built_in_conditions(goal.name, of, lookup.adt)
    if lookup.trait(goal.name).auto and not lookup.impls(goal.name, of):
        parts = [lookup.hidden_type(of)] if of.kind is Kind.OPAQUE else lookup.components(of)
    if parts:
        yield [implemented(goal.name, each) for each in parts]


def _fitting_impls(goals: Goals, goal: Term, result: Result) -> list[Impl]:
    impls = goals.session.lookup.impls(goal.name, goal.args[0])
    return [each for each in impls if each.positive and _fits(goals, goal, each, result)]


def _fits(goals: Goals, goal: Term, impl: Impl, result: Result) -> bool:
    with goals.probe():
        if (conditions := _unified_with(goals, goal, impl)) is None:
            return False
        return result is NO or goals.settle(conditions, None) is not None


def _unified_with(goals: Goals, goal: Term, impl: Impl) -> list[Term] | None:
    values = goals.table.fresh_for(impl.parameters)
    deferred: Deferred = []
    if not goals.table.unify(goal, substitute(impl.header, values), deferred):
        return None
    if goals.settle([equal(*pair) for pair in deferred], None) is None:
        return None
    return instantiated(impl.where, values)
