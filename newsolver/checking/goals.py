"""The obligations of one item or body, asked again for as long as inference learns more."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Self

from newsolver.checking.relevance import relevant_part
from newsolver.checking.session import Cause, Session
from newsolver.engines.traits.canonical import NO_ENV, CanonicalGoal, canonical_goal
from newsolver.engines.traits.conditions import (
    MOST_ROUNDS,
    Condition,
    Conditions,
    Progress,
)
from newsolver.engines.traits.responses import CERTAIN, Certainty
from newsolver.errors import LimitError, UnsupportedError
from newsolver.logic.results import DEPTH, NO, YES, Result
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.rust_rules.elaboration import unknown_bound
from newsolver.logic.types.binders import body_of, bound_over
from newsolver.logic.types.inference import Snapshot, Table, is_free_standing_alias
from newsolver.logic.types.terms import (
    ALIAS_KINDS,
    ALIASES,
    ALL_VARIABLES,
    BOUND_REGIONS,
    ERROR,
    ERRORS,
    FREE_REGIONS,
    GAPS,
    VARIABLES,
    Kind,
    Term,
    all_of,
    equal,
    leaves,
    parameter,
    substitute,
)

_NOT_PENDING = (None, YES, NO)
_SMALL_TYPE = 64


@dataclass(slots=True, eq=False, repr=False)
class Obligation:
    predicate: Term
    cause: Cause
    #: Where an error is shown.
    span: Span
    #: The error code, if it is not the usual one for such a predicate.
    code: str | None = None
    #: Whether the lifetimes in `predicate` are those that were written.
    has_exact_regions: bool = False
    #: Its place in the order of asking, and how often asking has bound something.
    number: int = 0
    rounds: int = 0
    #: `None` until it has been asked.
    result: Result | None = None


def placeholders(names: Iterable[str]) -> dict[Term, Term]:
    """For an item's parameters, as its own goals see them."""
    return {
        parameter(name): Term(
            Kind.REGION_PLACEHOLDER if name[0] == "'" else Kind.PLACEHOLDER, (0, 0, name)
        )
        for name in names
    }


class Goals:
    def __init__(
        self, session: Session, env: Term = NO_ENV, values: dict[Term, Term] | None = None
    ) -> None:
        self.session = session
        self.env = env
        #: What the parameters of the item stand for.
        self.values = values or {}
        self.table = Table()
        #: A where-clause that is not modelled. Any failure may be for want of it.
        self.unknown_assumption: Term | None = None
        #: Whether an obligation that meets a gap ends all work here, as inference needs it to.
        self.needs_all = False
        self.is_incomplete = False
        self.checks_lifetimes = True
        #: The item's trivial bounds, which are proved without its where-clauses.
        self.trivial: Goals | None = None
        self.obligations: list[Obligation] = []
        self.failed: list[Obligation] = []
        #: For each of the table's constraints, the obligation that brought it.
        self.constraint_origins: list[Obligation] = []
        self._queue: list[Obligation] = []
        self._waiting: dict[Term, dict[Obligation, None]] = {}
        #: How many obligations are undecided, and the sum of that over all calls of `select`.
        self._undecided = self.looks_at_pending = 0
        self._bindings_seen = 0
        self._probes: list[Snapshot] = []

    @property
    def env(self) -> Term:
        return self._context.env

    @env.setter
    def env(self, env: Term) -> None:
        session = self.session
        self._context = session.context_under(env)
        #: What holds here with no more to be said.
        self._proved = session.proved_under(env)

    @classmethod
    def under(cls, session: Session, names: Iterable[str], where: Sequence[Term]) -> "Goals":
        """For an item with these parameters and where-clauses."""
        goals = cls(session, NO_ENV, placeholders(names))
        if where:
            key = tuple(goals.values), tuple(where)
            if key not in session.assumed:
                goals.assume([goals.own(each) for each in where])
                session.assumed[key] = goals.env, goals.unknown_assumption
            goals.env, goals.unknown_assumption = session.assumed[key]
        return goals

    def assume(self, where: Sequence[Term]) -> None:
        self.unknown_assumption = unknown_bound(where, self.session.lookup.declared_trait)
        stated = [each for each in where if body_of(each).kind is not Kind.WELL_FORMED]
        self.env = all_of(*self.session.lookup.elaborated(stated))

    def own(self, term: Term) -> Term:
        """A term of the item's, in the form that goals have."""
        return substitute(term, self.values)

    def canonical(self, predicate: Term) -> CanonicalGoal:
        """As the search graph is asked for it now."""
        env, predicate = self.table.resolve(self.env), self.table.resolve(predicate)
        return canonical_goal(env, predicate, 0, self.session.release.uniquifies_regions)[0]

    # Obligations

    def require(self, predicate: Term, cause: Cause, code: str | None = None) -> Obligation:
        obligation = Obligation(predicate, cause, cause.span, code, False, len(self.obligations))
        if predicate in self._proved and not predicate.flags & FREE_REGIONS:
            obligation.result = YES
        elif not self._probes:
            self.obligations.append(obligation)
            self._queue.append(obligation)
        return obligation

    def select(self) -> None:
        """Ask each obligation that is new, or that has a variable which has since been bound."""
        self.looks_at_pending += self._undecided
        is_idle = not self._queue and self._bindings_seen == len(self.table.bindings)
        while not (is_idle or self._probes) and (queue := self._take_ready()):
            for obligation in queue:
                self._undecided -= obligation.result not in _NOT_PENDING
                try:
                    self._ask(obligation)
                except (UnsupportedError, LimitError) as error:
                    if self.needs_all:
                        error.place = error.place or self.session.place(obligation.span)
                        raise
                    obligation.result, self.is_incomplete = YES, True
                    self.session.note_refusal(error, obligation.span)
                self._undecided += obligation.result not in _NOT_PENDING

    def _take_ready(self) -> list[Obligation]:
        bindings, ready = self.table.bindings, self._queue
        self._queue = []
        if (new := len(bindings) - self._bindings_seen) and self._waiting:
            for variable in islice(reversed(bindings), new):
                ready += self._waiting.pop(variable, ())
            ready = sorted({e for e in ready if e.result not in (YES, NO)}, key=lambda e: e.number)
        self._bindings_seen = len(bindings)
        return ready

    def _ask(self, obligation: Obligation) -> None:
        table, predicate = self.table, self.table.resolve(obligation.predicate)
        if predicate in self._proved or predicate.flags & ERRORS or self._env_has_error():
            obligation.result = YES
            return
        if obligation.rounds and obligation.rounds > max(self.session.depth, MOST_ROUNDS):
            obligation.result = DEPTH
            return
        conditions, known = self.conditions(), len(table.bindings) + len(table.constraints)
        certainty = conditions.without_asking(predicate) or self._by_parts(predicate, conditions)
        progress = Progress(certainty) if certainty else self._search_for(predicate, obligation)
        if (new := len(table.constraints) - len(self.constraint_origins)) > 0:
            self.constraint_origins += [obligation] * new
        obligation.result = progress.certainty.result if progress else NO
        if progress is None:
            self.failed.append(obligation)
        elif obligation.result is not YES:
            obligation.rounds += progress.changed
            if self.env.flags & VARIABLES:
                predicate = all_of(predicate, table.resolve(self.env))
            for variable in leaves(predicate, VARIABLES):
                self._waiting.setdefault(variable, {})[obligation] = None
            self._queue += [obligation] * progress.changed
        elif known == len(table.bindings) + len(table.constraints):
            self._note_proof(predicate)

    def _note_proof(self, predicate: Term) -> None:
        if not predicate.flags & ALL_VARIABLES and self.session.may_skip_repeats:
            self._proved.add(predicate)

    def _by_parts(self, predicate: Term, conditions: Conditions) -> Certainty | None:
        """Most types are well formed by conditions that take no search, and so need none."""
        if predicate.kind is not Kind.WELL_FORMED or self.session.roots is not None:
            return None
        if predicate.flags & (ALIASES | GAPS | BOUND_REGIONS) or predicate.size > _SMALL_TYPE:
            return None
        constraints = self.table.constraints
        certainty: Certainty | None = CERTAIN
        known = len(constraints)
        for each in self.session.requirements_of(predicate.args[0]):
            own = None if each.flags & (ALIASES | GAPS) else conditions.without_asking(each)
            if own is not CERTAIN and not (certainty := own):
                break
        if certainty is not CERTAIN:
            del constraints[known:]
        return certainty

    def _search_for(self, predicate: Term, obligation: Obligation) -> Progress | None:
        conditions, condition = self._conditions_for(predicate), Condition(predicate, None)
        goal, variables = conditions.canonical(predicate, condition)
        response = self.session.ask(goal, obligation.cause)
        return conditions.take(response, condition, predicate, variables)

    def _env_has_error(self) -> bool:
        env = self._context.env
        return bool(env.flags & VARIABLES and self.table.resolve(env).flags & ERRORS)

    def undecided(self) -> list[Obligation]:
        return [each for each in self.obligations if each.result not in (YES, NO)]

    def waiting_on(self, variable: Term) -> list[Term]:
        """The undecided predicates that mention `variable`, as far as they are known."""
        self.select()
        waiting = (each for each in self._waiting.get(variable, ()) if each.result not in (YES, NO))
        return [
            self.table.resolve(each.predicate) for each in sorted(waiting, key=lambda e: e.number)
        ]

    # Trying things out

    def conditions(self) -> Conditions:
        return Conditions(self._context, self.table, [])

    def _conditions_for(self, predicate: Term) -> Conditions:
        """Under only those where-clauses that can bear on `predicate`, which is resolved."""
        env, session = self._context.env, self.session
        if env is NO_ENV or env.flags & VARIABLES or not session.may_skip_repeats:
            return self.conditions()
        return Conditions(session.context_under(relevant_part(env, predicate)), self.table, [])

    def probe(self) -> Self:
        """For a `with` block. Nothing that is inferred or required inside lasts."""
        return self

    def __enter__(self) -> None:
        self._probes.append(self.table.snapshot())

    def __exit__(self, *error: object) -> None:
        self.table.roll_back(self._probes.pop())

    def settle(
        self, predicates: Iterable[Term], cause: Cause | None, depth: int | None = None
    ) -> list[Term] | None:
        """Ask for `predicates` at once. Those that stay undecided, or `None` if one fails."""
        resolved = map(self.table.resolve, predicates)
        asked = [each for each in resolved if not each.flags & ERRORS and each not in self._proved]
        if not asked or self._env_has_error():
            return []
        conditions = self._conditions_for(all_of(*asked))
        conditions.pending += [Condition(each, None) for each in asked]
        rounds = max(self.session.depth, MOST_ROUNDS)
        if self.session.drive(conditions.settle(rounds), cause, depth) is None:
            return None
        return [each.predicate for each in conditions.pending]

    def may_hold(self, predicate: Term, cause: Cause | None, depth: int | None = None) -> bool:
        return self.result_of(predicate, cause, depth) is not NO

    def result_of(self, predicate: Term, cause: Cause | None, depth: int | None = None) -> Result:
        known = self.table.resolve(predicate)
        if known in self._proved or known.flags & ERRORS or self._env_has_error():
            return YES
        with self.probe():
            progress = self.session.drive(
                self._conditions_for(known).ask(Condition(known, None)), cause, depth
            )
            return progress.certainty.result if progress else NO

    # Normalizing

    def normal_form(self, of: Term, cause: Cause) -> Term | None:
        """`of` with its outermost alias normalized. If that fails, it is a failed obligation."""
        of = self.table.shallow(of)
        if of.kind not in ALIAS_KINDS:
            return of
        if known := self.session.normal_forms.get(key := (self.env, self.table.resolve(of))):
            return known
        value, constraints = self.table.fresh(), len(self.table.constraints)
        if self._probes:
            fails = self.settle([equal(of, value)], cause) is None
        else:
            obligation = self.require(equal(of, value), cause)
            self.select()
            fails, known = obligation.result is NO, self.table.resolve(value)
            is_closed = not (self.env.flags | key[1].flags | known.flags) & ALL_VARIABLES
            if (
                obligation.result is YES
                and is_closed
                and len(self.table.constraints) == constraints
                and self.session.may_skip_repeats
            ):
                self.session.normal_forms[key] = known
        return None if fails else self.table.shallow(value)

    def resolved_normal_form(self, term: Term, cause: Cause) -> Term:
        return self.table.resolve(self.deeply_normalized(term, cause))

    def deeply_normalized(self, term: Term, cause: Cause, is_patient: bool = False) -> Term:
        """`term` with every alias normalized. One that cannot be stays, and is an error.

        If `is_patient`, one that cannot be yet gives way to an unknown, or stays under a binder.
        """
        term = self.table.resolve(term)
        if not term.flags & ALIASES:
            return term
        done: dict[Term, Term] = {}

        def normalized(each: Term) -> Term:
            if not each.flags & ALIASES:
                return each
            if each not in done:
                done[each] = under_binder(each) if each.kind is Kind.BINDER else at_the_top(each)
            return done[each]

        def under_binder(binder: Term) -> Term:
            if is_patient and binder.flags & VARIABLES:
                return binder
            body = self.table.for_all(binder)
            universe = self.table.universe
            regions = [
                Term(Kind.REGION_PLACEHOLDER, (universe, n, "")) for n in range(binder.name[1])
            ]
            return bound_over(regions, self.table.resolve(normalized(body)))

        def at_the_top(each: Term) -> Term:
            if each.kind is Kind.PROJECTS_TO:
                return each.with_args((inside(each.args[0]), normalized(each.args[1])))
            if is_free_standing_alias(each):
                value = self.normal_form(each, cause)
                if value is None or value.kind is Kind.VARIABLE:
                    return (value or ERROR) if is_patient else each
                each = self.table.resolve(value)
            return under_binder(each) if each.kind is Kind.BINDER else inside(each)

        def inside(each: Term) -> Term:
            return each.with_args(tuple([normalized(arg) for arg in each.args]))

        return normalized(term)
