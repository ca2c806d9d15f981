"""One candidate at work: its inference variables, and the conditions that it still has to meet."""

from collections.abc import Callable, Generator, Sequence
from typing import NamedTuple, TypeVar

from newsolver.engines.traits.canonical import (
    COHERENCE_ENV,
    CanonicalGoal,
    canonical_goal,
    canonical_response,
    instantiated_response,
)
from newsolver.engines.traits.lookup import RECURSION_LIMIT, Lookup
from newsolver.engines.traits.releases import Release
from newsolver.engines.traits.responses import (
    AMBIGUOUS,
    CERTAIN,
    Certainty,
    Constrained,
    Response,
    certainty_of,
    unconstrained,
)
from newsolver.errors import UnsupportedError
from newsolver.logic.results import CYCLE, DEPTH, NO, YES, PathKind
from newsolver.logic.rust_items.traits import CLONE, COPY, SIZED
from newsolver.logic.rust_rules.built_in import is_plainly_copy, unsized_tail
from newsolver.logic.rust_rules.well_formed import is_trivially_well_formed
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.inference import Deferred, Table, is_free_standing_alias
from newsolver.logic.types.regions import leaks
from newsolver.logic.types.terms import (
    ALIAS_KINDS,
    ALIASES,
    BOUND_REGIONS,
    GAPS,
    STATICS,
    VARIABLES,
    Kind,
    Term,
    all_of,
    equal,
    leaves,
    refuse_gaps,
    rewrite,
)
from newsolver.search_graph.graph import DEFAULT_DEPTH

T = TypeVar("T")
#: A computation that asks the search graph for goals.
Asking = Generator[tuple[CanonicalGoal, PathKind], Response, T]

MOST_ROUNDS = 8

_IMPLEMENTED, _NORMALIZES_TO, _EQUAL = Kind.IMPLEMENTED, Kind.NORMALIZES_TO, Kind.EQUAL
_ABOUT_AN_ALIAS = (Kind.PROJECTS_TO, _NORMALIZES_TO)
_WITH_FAST_PATHS = frozenset((_IMPLEMENTED, Kind.WELL_FORMED))
_ASKABLE = {
    *(_IMPLEMENTED, _EQUAL, *_ABOUT_AN_ALIAS),
    *(Kind.BINDER, Kind.OUTLIVES, Kind.WELL_FORMED, Kind.DYN_COMPATIBLE),
}


class Context(NamedTuple):
    """What all candidates of one goal share."""

    lookup: Lookup
    release: Release
    env: Term
    variables: Sequence[Term]
    #: The highest universe that the goal was given. Those above it come from `for<'a>`.
    top: int = 0
    #: The kind of the step into an impl's conditions.
    impl_step: PathKind = PathKind.UNKNOWN
    #: Whether undecided conditions go to the caller, as they do from a normalizes-to goal.
    hands_on: bool = False
    watcher: "Watcher | None" = None
    #: Is shown each condition just before the search graph is asked for it.
    on_ask: "Callable[[Condition], None] | None" = None

    @property
    def in_coherence(self) -> bool:
        return self.env is COHERENCE_ENV


class Condition(NamedTuple):
    predicate: Term
    #: `None` for a condition of an impl.
    step: PathKind | None
    #: The goal as it was last asked, and the answer, if that changed nothing.
    stalled: tuple[Term, Certainty] | None = None
    #: For messages: the where-clause of the impl, or the number of the type's part, that it is for.
    source: Term | int | None = None


class Progress(NamedTuple):
    """What came of asking for a condition that did not fail."""

    certainty: Certainty
    #: Whether it bound a variable. Regions do not count.
    changed: bool = False


_HOLDS, _HOLDS_AND_BINDS = Progress(CERTAIN), Progress(CERTAIN, changed=True)
#: Is shown each candidate of one goal when it is done, with the conditions that it had.
Watcher = Callable[["Conditions", list[Condition]], None]


class Conditions:
    __slots__ = ("context", "pending", "table")

    def __init__(self, context: Context, table: Table, pending: list[Condition]) -> None:
        self.context = context
        self.table = table
        self.pending = pending

    def copy(self) -> "Conditions":
        return Conditions(self.context, self.table.copy(), self.pending.copy())

    def add(
        self, predicate: Term, step: PathKind | None = None, source: Term | int | None = None
    ) -> None:
        """Each alias inside gives way to a variable, and a goal that relates the two."""
        if predicate.flags & ALIASES and predicate.kind not in (_EQUAL, Kind.WELL_FORMED):
            predicate = self._without_aliases(predicate, step or self.context.impl_step, source)
        self.pending.append(Condition(predicate, step, None, source))

    def _without_aliases(self, predicate: Term, step: PathKind, source: Term | int | None) -> Term:
        def stand_in(each: Term) -> Term | None:
            if not is_free_standing_alias(each):
                return None
            value = self.table.fresh()
            self.pending.append(Condition(equal(each, value), step, None, source))
            return value

        def inside(term: Term) -> Term:
            return term.with_args(tuple(rewrite(arg, ALIASES, stand_in) for arg in term.args))

        body = body_of(predicate)
        if body.kind in _ABOUT_AN_ALIAS:
            alias, value = body.args
            body = body.with_args((inside(alias), rewrite(value, ALIASES, stand_in)))
        elif body.kind in (_IMPLEMENTED, Kind.OUTLIVES):
            body = inside(body)
        return predicate.with_args((body,)) if predicate.kind is Kind.BINDER else body

    def equate(self, lefts: Sequence[Term], rights: Sequence[Term]) -> bool:
        deferred: Deferred = []
        if not self.table.unify_all(lefts, rights, deferred):
            return False
        for pair in deferred:
            self.add(equal(*pair), PathKind.INDUCTIVE)
        return True

    def normalized(self, of: Term) -> Asking[Term | None]:
        """`of` with its outermost alias normalized as far as is known; `None` on failure."""
        if of.kind not in ALIAS_KINDS:
            return of
        value = self.table.fresh()
        self.add(equal(of, value), PathKind.INDUCTIVE)
        return self.table.resolve(value) if (yield from self.settle()) else None

    def settle(self, rounds: int = MOST_ROUNDS) -> Asking[Certainty | None]:
        """Go round the conditions while any round binds something. `None` if one fails."""
        for _ in range(rounds):
            queue, self.pending = self.pending, []
            if self.context.release.normalizes_first:
                queue.sort(key=lambda each: each.predicate.kind is not _NORMALIZES_TO)
            certainty, changed = CERTAIN, False
            for condition in queue:
                if condition.predicate.kind is _NORMALIZES_TO:
                    progress = yield from self._normalize(condition, queue)
                else:
                    progress = yield from self.ask(condition)
                if progress is None:
                    return None
                if progress.certainty is not CERTAIN:
                    cycle_wins = self.context.release.cycle_outweighs_depth
                    certainty = certainty.both(progress.certainty, cycle_wins)
                changed |= progress.changed
            if not changed:
                return certainty
        return Certainty(CYCLE)

    def ask(self, condition: Condition) -> Asking[Progress | None]:
        """Ask for one condition, which stays `pending` if it is undecided."""
        predicate = self.table.resolve(condition.predicate)
        certainty = self.without_asking(predicate)
        if certainty is None and condition.stalled:
            certainty = self._if_stalled(condition, predicate)
        if certainty is None:
            goal, variables = self.canonical(predicate, condition)
            response = yield goal, condition.step or self.context.impl_step
            return self.take(response, condition, predicate, variables)
        if certainty is CERTAIN:
            return _HOLDS
        self._keep(condition, predicate, predicate, certainty)
        return Progress(certainty)

    def take(
        self, response: Response, condition: Condition, predicate: Term, variables: Sequence[Term]
    ) -> Progress | None:
        """Learn from the search graph's answer to `predicate`, whose `variables` it may bind."""
        if response is YES:
            return _HOLDS
        if response is NO:
            return None
        certainty, changed = certainty_of(response), False
        if isinstance(response, Constrained) and response.inferred:
            changed = response.binds_types
            self._apply(response, variables)
        if certainty is CERTAIN:
            return _HOLDS_AND_BINDS if changed else _HOLDS
        if certainty.result is not YES:
            self._keep(condition, predicate, None if changed else predicate, certainty)
        return Progress(certainty, changed)

    def _normalize(self, condition: Condition, queue: list[Condition]) -> Asking[Progress | None]:
        """Ask with a fresh variable as the value, so that no expected value picks a candidate."""
        table = self.table
        alias, expected = table.resolve(condition.predicate).args
        if certainty := self._if_stalled(condition, alias):
            self.pending.append(condition)
            return Progress(certainty)
        value = table.fresh()
        goal, variables = self.canonical(Term(_NORMALIZES_TO, None, (alias, value)), condition)
        response = yield goal, condition.step or self.context.impl_step
        if response is NO:
            return None
        stalled: Term | None = alias
        if isinstance(response, Constrained) and response.inferred:
            stalled = None
            later = queue if self.context.release.normalizes_first else self.pending
            later += self._apply(response, variables)
        if not table.unify(expected, value):
            return None
        certainty = certainty_of(response)
        if certainty.result is not YES:
            self._keep(condition, condition.predicate, stalled, certainty)
        return Progress(certainty, _binds_a_type_in(alias, table))

    def _keep(
        self, condition: Condition, predicate: Term, stalled_on: Term | None, certainty: Certainty
    ) -> None:
        stalled = (self._with_open_env(stalled_on), certainty) if stalled_on else None
        self.pending.append(Condition(predicate, condition.step, stalled, condition.source))

    def _with_open_env(self, asked: Term) -> Term:
        """A hidden type is inferred too, and it stands in the environment."""
        env = self.context.env
        return all_of(self.table.resolve(env), asked) if env.flags & VARIABLES else asked

    def without_asking(self, asked: Term) -> Certainty | None:
        """For the goals that rustc answers without the search graph."""
        body = asked.args[0] if asked.kind is Kind.BINDER else asked
        if asked.kind is Kind.OUTLIVES:
            # What mentions nothing but `'static` outlives everything, and leaves no constraint.
            if asked.args[0].flags & ~(STATICS | ALIASES | BOUND_REGIONS):
                self.table.constraints.append(asked)
            return CERTAIN
        if body.kind in _WITH_FAST_PATHS and self.context.release.has_fast_paths:
            subject = body.args[0]
            if subject.kind is Kind.VARIABLE:
                return AMBIGUOUS
            if body.name == SIZED and self._is_plainly_sized(body):
                return CERTAIN
            if body.name in (COPY, CLONE) and is_plainly_copy(subject):
                return CERTAIN
            if body.kind is Kind.WELL_FORMED and is_trivially_well_formed(subject):
                return CERTAIN
        return None

    def _if_stalled(self, condition: Condition, asked: Term) -> Certainty | None:
        if not (condition.stalled and self.context.release.skips_stalled_goals):
            return None
        before, certainty = condition.stalled
        return certainty if before is self._with_open_env(asked) else None

    def _is_plainly_sized(self, goal: Term) -> bool:
        if goal.args[0].kind is Kind.PLACEHOLDER:
            return goal in self.context.env.args
        return unsized_tail(goal.args[0], self.context.lookup.adt) is None

    def canonical(
        self, predicate: Term, condition: Condition
    ) -> tuple[CanonicalGoal, Sequence[Term]]:
        if predicate.kind not in _ASKABLE or predicate.flags & GAPS:
            refuse_gaps(predicate)
            raise lacks(predicate)
        context = self.context
        if context.on_ask:
            context.on_ask(condition)
        env = self.table.resolve(context.env)
        return canonical_goal(env, predicate, context.top, context.release.uniquifies_regions)

    def _apply(self, response: Constrained, variables: Sequence[Term]) -> list[Condition]:
        """Bind `variables` as `response` says, and return the conditions that it hands on."""
        assert response.inferred
        table, count = self.table, len(variables)
        parts = instantiated_response(response.inferred, table, self.context.top, variables).args
        unified = table.unify_all(variables, parts[:count])
        assert unified, "a response fits the goal that it answers"
        if len(parts) == count:
            return []
        table.constraints += parts[count + len(response.steps) :]
        return list(map(Condition, parts[count:], response.steps))

    def respond(self, shallow: Certainty = CERTAIN) -> Asking[Response]:
        """Settle the conditions, and make the canonical response."""
        context, table, asked = self.context, self.table, self.pending
        settled = (yield from self.settle()) if asked else CERTAIN
        if context.watcher:
            context.watcher(self, asked)
        if settled is None or (table.universe > context.top and leaks(table, context.top)):
            return NO
        handed_on = self.pending if context.hands_on and shallow is CERTAIN else []
        cycle_wins = context.release.cycle_outweighs_depth
        certainty = CERTAIN if handed_on else shallow.both(settled, cycle_wins)
        if certainty.is_overflow and not certainty.keeps_constraints:
            # What was inferred on the way to an overflow tends to be huge, and of no use.
            return certainty.result
        constraints = self._constraints() if table.constraints and certainty.result is YES else []
        if not context.variables and not handed_on and not constraints:
            return unconstrained(certainty)
        parts = (*context.variables, *(each.predicate for each in handed_on), *constraints)
        inferred, open_variables = canonical_response(parts, table, context.top)
        refuse_gaps(inferred)
        if context.release.limits_open_variables and not context.hands_on and open_variables:
            context.lookup.read(RECURSION_LIMIT)
            limit = context.lookup.program.settings.depth
            if len(_types(open_variables)) > (DEFAULT_DEPTH if limit is None else limit):
                return DEPTH
        if inferred.args == tuple(context.variables):
            return unconstrained(certainty)
        binds_types = _types(inferred.args[: len(context.variables)]) != _types(context.variables)
        steps = tuple(each.step for each in handed_on)
        return Constrained(certainty, inferred, steps, len(constraints), binds_types)

    def _constraints(self) -> list[Term]:
        resolved = dict.fromkeys(map(self.table.resolve, self.table.constraints))
        return [each for each in resolved if each.args[0] is not each.args[1]]


def _types(terms: Sequence[Term]) -> list[Term]:
    return [each for each in terms if not each.is_region]


def _binds_a_type_in(term: Term, table: Table) -> bool:
    return not table.bindings.keys().isdisjoint(leaves(term, VARIABLES))


def lacks(goal: Term) -> UnsupportedError:
    words = {
        Kind.NOT: "`not`",
        Kind.FROM_ENV: "`FromEnv`",
        Kind.WELL_FORMED: "`WellFormed` as chalk means it",
        Kind.DYN_COMPATIBLE: "`ObjectSafe` as chalk means it",
        Kind.LOCALITY: f"`{goal.name}`",
        Kind.FORALL: "`forall` inside a goal",
        Kind.EXISTS: "`exists` inside a goal",
        Kind.ASSUMING: "`if` inside a goal",
    }
    what = words.get(goal.kind, "such a hypothesis")
    return UnsupportedError(f"the next solver has no {what}; use --engine recursive or slg")
