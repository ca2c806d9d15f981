"""Finding and evaluating the candidates of a trait goal or a normalizes-to goal."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from newsolver.engines.traits.attempts import WHERE_CLAUSES, Attempt, Source, matched
from newsolver.engines.traits.built_in import built_in_attempts
from newsolver.engines.traits.conditions import Asking, Conditions
from newsolver.engines.traits.objects import object_attempts, unsizing_attempts
from newsolver.engines.traits.responses import (
    AMBIGUOUS,
    Response,
    constrains_nothing,
)
from newsolver.logic.results import NO, PathKind
from newsolver.logic.rust_items.traits import UNSIZE, Impl, bind, instantiated, is_local, self_type
from newsolver.logic.rust_rules.elaboration import unknown_bound
from newsolver.logic.rust_rules.locality import is_local_type, wrapped_by_fundamental
from newsolver.logic.rust_rules.objects import bounds_of
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import (
    ALIAS_KINDS,
    ALIASES,
    BOUND_REGIONS,
    PLACEHOLDERS,
    REGION_PLACEHOLDERS,
    REGION_VARIABLES,
    VARIABLE_KINDS,
    Kind,
    Term,
    substitute,
)
from newsolver.search_graph import Search
from newsolver.search_graph.structures.candidates import Candidate

#: A where-clause with none of these says nothing that is particular to its item.
_GENERIC = PLACEHOLDERS | REGION_PLACEHOLDERS | REGION_VARIABLES | BOUND_REGIONS
_WITH_BOUNDS = (Kind.PROJECTION, Kind.OPAQUE)
_RIGID = "an impl without this type"


class Tried(NamedTuple):
    source: Source
    response: Response
    reported: Candidate | None


class Assembly:
    """The candidates of one goal. `tried` holds them all, also those that failed."""

    def __init__(self, shared: Conditions, goal: Term, graph: Search) -> None:
        self.shared = shared
        self.graph = graph
        self.lookup = shared.context.lookup
        #: For a normalizes-to goal, the variable that takes the value.
        self.value = goal.args[1] if goal.kind is Kind.NORMALIZES_TO else None
        #: The trait goal or the projection, which assumptions are matched against.
        self.subject = goal.args[0] if self.value else goal
        self.trait = self.lookup.trait(self.subject.name[0] if self.value else goal.name)
        self.tried: list[Tried] = []

    def run(self, only_assumptions: bool = False) -> Asking[list[Tried]]:
        subject, shared = self.subject, self.shared
        of: Term | None = subject.args[0]
        if subject.args[0].kind in ALIAS_KINDS:
            of = yield from shared.normalized(subject.args[0])
            if of is None:
                return []
            self.subject = shared.table.resolve(subject.with_args((of, *subject.args[1:])))
        assert of
        if of.kind is Kind.VARIABLE:
            return [Tried(Source.BUILT_IN, (yield from shared.respond(AMBIGUOUS)), None)]
        if shared.context.in_coherence and (yield from self._try_other_crates()):
            return self.tried

        env_goes_first = shared.context.release.env_goes_first
        if env_goes_first:
            yield from self._try_assumptions(of)
        if not only_assumptions:
            if env_goes_first:
                yield from self._try_built_in()
            if not (env_goes_first and self._impls_are_shadowed()):
                yield from self._try(self._impls(of))
                if of.kind is Kind.DYNAMIC:
                    yield from self._try(object_attempts(self.subject, shared))
            if not env_goes_first:
                yield from self._try_built_in()
        elif of.kind is Kind.DYNAMIC and all(each.response is NO for each in self.tried):
            yield from self._try(object_attempts(self.subject, shared))
        if not env_goes_first:
            yield from self._try_assumptions(of)
        return self.tried

    def refuse_unknown_bounds(self) -> None:
        """For a goal that fails: its type may have a bound that is not modelled."""
        of, lookup = self.subject.args[0], self.lookup
        if of.kind in _WITH_BOUNDS:
            declared = lookup.alias(of) if of.kind is Kind.OPAQUE else lookup.declaration_of(of)
            bounds: Sequence[Term] = declared[0].bounds
        else:
            bounds = bounds_of(of) if of.kind is Kind.DYNAMIC else ()
        if bounds and (unknown := unknown_bound(bounds, lookup.declared_trait)):
            raise unknown.name.error()

    def _impls_are_shadowed(self) -> bool:
        return any(
            source in (Source.WHERE_CLAUSE, Source.ALIAS_BOUND)
            and response is not NO
            and constrains_nothing(response)
            for source, response, _ in self.tried
        )

    def _try(self, attempts: Iterable[Attempt]) -> Asking[None]:
        graph = self.graph
        for attempt in attempts:
            source, origin, conditions, value, certainty = attempt
            reported = None
            discardable = source in WHERE_CLAUSES
            if graph.wants_candidates or (discardable and graph.counts_usages):
                line = origin.place.line if isinstance(origin, Impl) and origin.place else None
                reported = graph.candidates.start(attempt, line, discardable)
            judged: Source | None = source
            if self.value and value and not (yield from self._give_value(attempt, self.value)):
                judged = None
            elif discardable:
                judged = yield from _judge(attempt)
            response = (yield from conditions.respond(certainty)) if judged else NO
            if reported:
                graph.candidates.finish(reported, response)
            self.tried.append(Tried(judged or source, response, reported))

    def _give_value(self, attempt: Attempt, variable: Term) -> Asking[bool]:
        """Bind the goal's value, under the associated type's own where-clauses."""
        conditions = attempt.conditions
        settles_first = attempt.source is Source.IMPL and conditions.context.release.env_goes_first
        if settles_first and not (yield from conditions.settle()):
            return False
        declared, values = self.lookup.declaration_of(self.subject)
        for predicate in instantiated(declared.where, values):
            conditions.add(predicate, PathKind.UNKNOWN)
        assert attempt.value
        if attempt.origin is _RIGID:
            return conditions.table.unify(variable, attempt.value)
        return conditions.equate([variable], [attempt.value])

    def _impls(self, of: Term) -> Iterator[Attempt]:
        count, in_coherence = len(self.trait.parameters), self.shared.context.in_coherence
        arguments = self.subject.args[:count]
        for impl in self.lookup.impls(self.trait.name, of, arguments):
            if not impl.positive or (impl.reserved and not in_coherence):
                continue
            conditions = self.shared.copy()
            values, header, where = self.lookup.instance_of(impl, conditions.table)
            if not conditions.equate(arguments, header.args):
                continue
            for clause, source in zip(where.args, impl.where, strict=True):
                conditions.add(clause, source=source)
            if not self.value:
                for implied in self.lookup.outlived_by_supertraits(impl):
                    conditions.add(substitute(implied, values), PathKind.UNKNOWN)
            attempt = Attempt(Source.IMPL, impl, conditions)
            if impl.reserved:
                yield attempt._replace(certainty=AMBIGUOUS)
            elif not self.value:
                yield attempt
            elif given := next((v for v in impl.values if v.name == self.subject.name[1]), None):
                values = values | bind(given.parameters, self.subject.args[count:])
                yield attempt._replace(value=substitute(given.value, values))
            elif self.subject.name[1] in self.trait.sized_only:
                # An impl for an unsized type may leave out a type that needs `Self: Sized`.
                rigid = attempt._replace(origin=_RIGID, value=self.subject)
                yield attempt._replace(certainty=AMBIGUOUS) if in_coherence else rigid

    def _try_built_in(self) -> Asking[None]:
        subject, shared = self.subject, self.shared
        if self.trait.name != UNSIZE:
            yield from self._try(built_in_attempts(subject, self.trait, shared))
        elif target := (yield from shared.normalized(subject.args[1])):
            yield from self._try(unsizing_attempts(subject.args[0], target, shared))

    def _try_other_crates(self) -> Asking[bool]:
        """Whether another crate could make the goal true. Nothing more can be said of it then."""
        conditions = self.shared.copy()
        trait_ref = self.lookup.program.trait_ref_of(self.subject) if self.value else self.subject
        if (yield from self._is_knowable(trait_ref, conditions)):
            return False
        for implied in self.lookup.elaborated([trait_ref])[1:]:
            conditions.add(implied, PathKind.UNKNOWN)
        attempt = Attempt(Source.IMPL, "an impl in another crate", conditions, None, AMBIGUOUS)
        yield from self._try([attempt])
        return self.tried[-1].response is not NO

    def _is_knowable(self, trait_ref: Term, conditions: Conditions) -> Asking[bool]:
        is_ours = is_local(self.trait.name) or self.trait.fundamental
        for each in trait_ref.args:
            inner: Term | None = each
            while inner and not inner.is_region:
                of = yield from conditions.normalized(conditions.table.shallow(inner))
                if of is None:
                    return True
                if of.kind in VARIABLE_KINDS:
                    # A crate that uses this one can put its own type here.
                    return False
                is_ours |= is_local_type(of)
                inner = wrapped_by_fundamental(of, self.lookup.adt)
        return is_ours

    def _try_assumptions(self, of: Term) -> Asking[None]:
        if of.kind in _WITH_BOUNDS:
            yield from self._try_alias_bounds(of)
        if about := _assumptions_by_subject(self.shared.context.env).get(self.subject.name):
            yield from self._try(self._matching(about, self.shared))

    def _try_alias_bounds(self, alias: Term) -> Asking[None]:
        """The alias's own bounds, then those that the aliases under it declare for it."""
        conditions, own = self.shared.copy(), True
        of: Term | None = alias
        while of and of.kind in _WITH_BOUNDS:
            bounds = [each for each in self.lookup.alias_bounds(of) if _is_about(each, of) == own]
            yield from self._try(self._matching(bounds, conditions, Source.ALIAS_BOUND))
            if of.kind is Kind.OPAQUE:
                return
            of, own = (yield from conditions.normalized(of.args[0])), False
        if of and of.kind is Kind.VARIABLE:
            response = yield from conditions.respond(AMBIGUOUS)
            self.tried.append(Tried(Source.ALIAS_BOUND, response, None))

    def _matching(
        self, assumptions: Sequence[Term], base: Conditions, source: Source | None = None
    ) -> Iterator[Attempt]:
        for assumption in assumptions:
            own = source or WHERE_CLAUSES[not assumption.flags & _GENERIC]
            if attempt := matched(self.subject, assumption, own, base):
                yield attempt


@lru_cache(maxsize=1_000)
def _assumptions_by_subject(env: Term) -> dict[object, list[Term]]:
    """By the name of the trait, or of the associated type whose value they give."""
    found: dict[object, list[Term]] = {}
    for each in env.args:
        body = body_of(each)
        subject = body.args[0] if body.kind is Kind.PROJECTS_TO else body
        found.setdefault(subject.name, []).append(each)
    return found


def _judge(attempt: Attempt) -> Asking[Source | None]:
    """Which kind of where-clause it is; `None` if it turns out not to apply."""
    source, clause, conditions = attempt[:3]
    assert isinstance(clause, Term)
    if not conditions.context.release.judges_normalized_clause or clause.flags & BOUND_REGIONS:
        return source
    clause = body_of(clause)
    types = clause.args
    if clause.kind is Kind.PROJECTS_TO:
        types = (*types[0].args, types[1])
    if not any(each.flags & ALIASES for each in types):
        return source
    if not (yield from conditions.settle()):
        return None
    pending = list(reversed(types))
    while pending:
        was_alias = pending[-1].kind in ALIAS_KINDS
        each = yield from conditions.normalized(pending.pop())
        if each is None:
            return None
        if each.flags & ALIASES:
            pending += reversed(conditions.table.for_all(each).args)
        elif each.flags & _GENERIC or (each.kind is Kind.VARIABLE and was_alias):
            return Source.WHERE_CLAUSE
    return Source.GLOBAL_WHERE_CLAUSE


def _is_about(bound: Term, alias: Term) -> bool:
    is_bound = body_of(bound).kind in (Kind.IMPLEMENTED, Kind.PROJECTS_TO)
    return is_bound and self_type(bound) is alias
