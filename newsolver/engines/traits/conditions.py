"""One candidate at work: its inference variables, and the conditions that it still has to meet."""

from collections.abc import Generator, Sequence
from typing import NamedTuple, TypeVar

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
from newsolver.logic.built_in import unsized_tail
from newsolver.logic.inference import Deferred, Table
from newsolver.logic.results import CYCLE, DEPTH, NO, YES, PathKind
from newsolver.logic.terms import (
    PROJECTIONS,
    VARIABLES,
    Kind,
    Term,
    all_of,
    refuse_gaps,
    rewrite,
    subterms,
)
from newsolver.logic.traits import CLONE, COPY, SIZED
from newsolver.search_graph.graph import DEFAULT_DEPTH

T = TypeVar("T")
#: A canonical goal: its predicate or, under where-clauses, an `ASSUMING` of both.
Goal = Term
#: A computation that asks the search graph for goals.
Asking = Generator[tuple[Goal, PathKind], Response, T]

MOST_ROUNDS = 8
NO_ENV = all_of()

_ASKABLE = (Kind.IMPLEMENTED, Kind.PROJECTS_TO, Kind.NORMALIZES_TO, Kind.EQUAL)
_IMPLEMENTED, _NORMALIZES_TO, _EQUAL = Kind.IMPLEMENTED, Kind.NORMALIZES_TO, Kind.EQUAL


class Context(NamedTuple):
    """What all candidates of one goal share."""

    lookup: Lookup
    release: Release
    env: Term
    variables: Sequence[Term]
    #: The kind of the step into an impl's conditions.
    impl_step: PathKind = PathKind.UNKNOWN
    #: Whether undecided conditions go to the caller, as they do from a normalizes-to goal.
    hands_on: bool = False


class Condition(NamedTuple):
    predicate: Term
    #: `None` for a condition of an impl.
    step: PathKind | None
    #: The predicate as it was last asked, and the answer, if that changed nothing.
    stalled: tuple[Term, Certainty] | None = None


class Conditions:
    __slots__ = ("context", "pending", "table")

    def __init__(self, context: Context, table: Table, pending: list[Condition]) -> None:
        self.context = context
        self.table = table
        self.pending = pending

    def copy(self) -> "Conditions":
        return Conditions(self.context, self.table.copy(), self.pending.copy())

    def add(self, predicate: Term, step: PathKind | None = None) -> None:
        """Each projection inside gives way to a variable, and a goal that relates the two."""
        if predicate.flags & PROJECTIONS and predicate.kind is not _EQUAL:
            predicate = self._without_projections(predicate, step or self.context.impl_step)
        self.pending.append(Condition(predicate, step))

    def _without_projections(self, predicate: Term, step: PathKind) -> Term:
        def stand_in(each: Term) -> Term | None:
            if each.kind is not Kind.PROJECTION:
                return None
            value = self.table.fresh()
            self.pending.append(Condition(Term(_EQUAL, None, (each, value)), step))
            return value

        def inside(term: Term) -> Term:
            return term.with_args(tuple(rewrite(arg, PROJECTIONS, stand_in) for arg in term.args))

        if predicate.kind in (Kind.PROJECTS_TO, _NORMALIZES_TO):
            projection, value = predicate.args
            return predicate.with_args((inside(projection), rewrite(value, PROJECTIONS, stand_in)))
        return inside(predicate) if predicate.kind is _IMPLEMENTED else predicate

    def equate(self, lefts: Sequence[Term], rights: Sequence[Term]) -> bool:
        deferred: Deferred = []
        if not self.table.unify_all(lefts, rights, deferred):
            return False
        for pair in deferred:
            self.add(Term(_EQUAL, None, pair), PathKind.INDUCTIVE)
        return True

    def normalized(self, of: Term) -> Asking[Term | None]:
        """`of` with its outermost projection normalized as far as is known; `None` on failure."""
        if of.kind is not Kind.PROJECTION:
            return of
        value = self.table.fresh()
        self.add(Term(_EQUAL, None, (of, value)), PathKind.INDUCTIVE)
        return self.table.resolve(value) if (yield from self.settle()) else None

    def settle(self, rounds: int = MOST_ROUNDS) -> Asking[Certainty | None]:
        """Go round the conditions while any round binds something. `None` if one fails."""
        for _ in range(rounds):
            queue, self.pending = self.pending, []
            if self.context.release.normalizes_first:
                queue.sort(key=lambda each: each.predicate.kind is not _NORMALIZES_TO)
            certainty, progress = CERTAIN, False
            for condition in queue:
                if condition.predicate.kind is _NORMALIZES_TO:
                    outcome = yield from self._normalize(condition, queue)
                else:
                    outcome = yield from self._ask(
                        condition, self.table.resolve(condition.predicate)
                    )
                if outcome is None:
                    return None
                if outcome[0] is not CERTAIN:
                    certainty = certainty.both(outcome[0])
                progress |= outcome[1]
            if not progress:
                return certainty
        return Certainty(CYCLE)

    def _ask(self, condition: Condition, predicate: Term) -> Asking[tuple[Certainty, bool] | None]:
        """The certainty of one condition, and whether it bound something."""
        certainty = self._without_asking(condition, predicate)
        changed = False
        if certainty is None:
            goal, variables = self._canonical(predicate)
            response = yield goal, condition.step or self.context.impl_step
            if response is NO:
                return None
            certainty = certainty_of(response)
            if changed := isinstance(response, Constrained) and bool(response.inferred):
                self._apply(response, variables)
        if certainty.result is not YES:
            self._keep(condition, predicate, None if changed else (predicate, certainty))
        return certainty, changed

    def _normalize(
        self, condition: Condition, queue: list[Condition]
    ) -> Asking[tuple[Certainty, bool] | None]:
        """Ask with a fresh variable as the value, so that no expected value picks a candidate."""
        table = self.table
        projection, expected = table.resolve(condition.predicate).args
        if certainty := self._without_asking(condition, projection):
            self.pending.append(condition)
            return certainty, False
        value = table.fresh()
        goal, variables = self._canonical(Term(_NORMALIZES_TO, None, (projection, value)))
        response = yield goal, condition.step or self.context.impl_step
        if response is NO:
            return None
        changed = isinstance(response, Constrained) and bool(response.inferred)
        if changed:
            later = queue if self.context.release.normalizes_first else self.pending
            later += self._apply(response, variables)
        if not table.unify(expected, value):
            return None
        certainty = certainty_of(response)
        if certainty.result is not YES:
            self._keep(condition, condition.predicate, None if changed else (projection, certainty))
        return certainty, table.resolve(projection) is not projection

    def _keep(
        self, condition: Condition, predicate: Term, stalled: tuple[Term, Certainty] | None
    ) -> None:
        self.pending.append(Condition(predicate, condition.step, stalled))

    def _without_asking(self, condition: Condition, asked: Term) -> Certainty | None:
        release = self.context.release
        if release.has_fast_paths and asked.kind is _IMPLEMENTED:
            subject = asked.args[0]
            if subject.kind is Kind.VARIABLE:
                return AMBIGUOUS
            if asked.name == SIZED and self._is_plainly_sized(asked):
                return CERTAIN
            if asked.name in (COPY, CLONE) and _is_plainly_copy(subject):
                return CERTAIN
        if condition.stalled and release.skips_stalled_goals and condition.stalled[0] is asked:
            return condition.stalled[1]
        return None

    def _is_plainly_sized(self, goal: Term) -> bool:
        if goal.args[0].kind is Kind.PLACEHOLDER:
            return goal in self.context.env.args
        return unsized_tail(goal.args[0], self.context.lookup.adt) is None

    def _canonical(self, predicate: Term) -> tuple[Goal, list[Term]]:
        refuse_gaps(predicate)
        if predicate.kind not in _ASKABLE:
            raise lacks(predicate)
        env = self.context.env
        goal = predicate if env is NO_ENV else Term(Kind.ASSUMING, None, (env, predicate))
        return self.table.canonical(goal) if goal.flags & VARIABLES else (goal, [])

    def _apply(self, response: Response, variables: list[Term]) -> list[Condition]:
        """Bind `variables` as `response` says, and return the conditions that it hands on."""
        assert isinstance(response, Constrained) and response.inferred
        here = response._replace(inferred=self.table.instantiate(response.inferred))
        unified = self.table.unify_all(variables, here.values)
        assert unified, "a response fits the goal that it answers"
        return list(map(Condition, here.conditions, here.steps))

    def respond(self, shallow: Certainty = CERTAIN) -> Asking[Response]:
        """Settle the conditions, and make the canonical response."""
        settled = (yield from self.settle()) if self.pending else CERTAIN
        if settled is None:
            return NO
        context = self.context
        handed_on = self.pending if context.hands_on and shallow is CERTAIN else []
        certainty = CERTAIN if handed_on else shallow.both(settled)
        if certainty.is_overflow and not certainty.keeps_constraints:
            # What was inferred on the way to an overflow tends to be huge, and of no use.
            return certainty.result
        if not context.variables and not handed_on:
            return unconstrained(certainty)
        inferred = all_of(*context.variables, *(each.predicate for each in handed_on))
        inferred, open_variables = self.table.canonical(inferred)
        refuse_gaps(inferred)
        if context.release.limits_open_variables and not context.hands_on and open_variables:
            context.lookup.read(RECURSION_LIMIT)
            limit = context.lookup.program.settings.depth
            if len(open_variables) > (DEFAULT_DEPTH if limit is None else limit):
                return DEPTH
        if not handed_on and inferred.args == tuple(context.variables):
            return unconstrained(certainty)
        return Constrained(certainty, inferred, tuple(each.step for each in handed_on))


def lacks(goal: Term) -> UnsupportedError:
    words = {
        Kind.NOT: "`not`",
        Kind.FROM_ENV: "`FromEnv`",
        Kind.FORALL: "`forall` inside a goal",
        Kind.EXISTS: "`exists` inside a goal",
        Kind.ASSUMING: "`if` inside a goal",
    }
    what = words.get(goal.kind, "such a hypothesis")
    return UnsupportedError(f"the next solver has no {what}; use --engine recursive or slg")


def _is_plainly_copy(of: Term) -> bool:
    return all(
        each.kind is Kind.TUPLE or (each.kind is Kind.SCALAR and each.name != "str")
        for each in subterms(of)
    )
