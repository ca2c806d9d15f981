"""Finding and evaluating the candidates of a trait goal or a normalizes-to goal."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from newsolver.engines.traits.conditions import Asking, Conditions
from newsolver.engines.traits.responses import AMBIGUOUS, Response, constrains_nothing
from newsolver.logic.built_in import built_in_conditions
from newsolver.logic.results import NO, PathKind
from newsolver.logic.terms import PLACEHOLDERS, PROJECTIONS, Kind, Term, implemented, substitute
from newsolver.logic.traits import SIZED, STD, Impl, bind, instantiated, self_type
from newsolver.search_graph import SearchGraph
from newsolver.search_graph.candidates import Candidate
from newsolver.syntax.rust.printer import impl_text, rust_text


class Source(Enum):
    #: A where-clause that mentions a type parameter.
    WHERE_CLAUSE = auto()
    #: One that mentions none.
    GLOBAL_WHERE_CLAUSE = auto()
    #: A bound declared on a rigid associated type.
    ALIAS_BOUND = auto()
    #: The rule for `Sized`.
    TRIVIAL = auto()
    BUILT_IN = auto()
    IMPL = auto()


WHERE_CLAUSES = (Source.WHERE_CLAUSE, Source.GLOBAL_WHERE_CLAUSE)
ASSUMPTIONS = (*WHERE_CLAUSES, Source.ALIAS_BOUND)


class Attempt(NamedTuple):
    """A candidate whose header matches. Its text is its name in the log."""

    source: Source
    #: The impl, the assumption, or the name of the rule.
    origin: Impl | Term | str
    conditions: Conditions
    #: For a normalizes-to goal, the value that it gives.
    value: Term | None = None

    def __str__(self) -> str:
        program = self.conditions.context.lookup.program
        if isinstance(self.origin, Term):
            kind = "bound" if self.source is Source.ALIAS_BOUND else "where"
            return f"{kind} {rust_text(self.origin, program)}"
        return impl_text(self.origin, program) if isinstance(self.origin, Impl) else self.origin


class Tried(NamedTuple):
    source: Source
    response: Response
    reported: Candidate | None


class Assembly:
    """The candidates of one goal. `tried` holds them all, also those that failed."""

    def __init__(self, shared: Conditions, goal: Term, graph: SearchGraph[Any, Any]) -> None:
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
        if subject.args[0].kind is Kind.PROJECTION:
            of = yield from shared.normalized(subject.args[0])
            if of is None:
                return []
            self.subject = shared.table.resolve(subject.with_args((of, *subject.args[1:])))
        assert of
        if of.kind is Kind.VARIABLE:
            return [Tried(Source.BUILT_IN, (yield from shared.respond(AMBIGUOUS)), None)]

        env_goes_first = shared.context.release.env_goes_first
        if env_goes_first:
            yield from self._try_assumptions(of)
        if not only_assumptions:
            if env_goes_first:
                yield from self._try(self._built_in(of))
            if not (env_goes_first and self._impls_are_shadowed()):
                yield from self._try(self._impls(of))
            if not env_goes_first:
                yield from self._try(self._built_in(of))
        if not env_goes_first:
            yield from self._try_assumptions(of)
        return self.tried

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
            source, origin, conditions, _ = attempt
            reported = None
            discardable = source in WHERE_CLAUSES
            if graph.wants_candidates or (discardable and graph.counts_usages):
                line = origin.place.line if isinstance(origin, Impl) and origin.place else None
                reported = graph.candidates.start(attempt, line, discardable)
            judged: Source | None = source
            if self.value and not (yield from self._give_value(attempt, self.value)):
                judged = None
            elif discardable:
                judged = yield from _judge(attempt)
            response = (yield from conditions.respond()) if judged else NO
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
        return conditions.equate([variable], [attempt.value])

    def _impls(self, of: Term) -> Iterator[Attempt]:
        count = len(self.trait.parameters)
        for impl in self.lookup.impls(self.trait.name, of):
            if not impl.positive:
                continue
            conditions = self.shared.copy()
            values = conditions.table.fresh_for(impl.parameters)
            if not conditions.equate(
                self.subject.args[:count], substitute(impl.header, values).args
            ):
                continue
            for predicate in instantiated(impl.where, values):
                conditions.add(predicate)
            value = None
            if self.value:
                given = next(
                    (each for each in impl.values if each.name == self.subject.name[1]), None
                )
                if given is None:
                    continue
                values |= bind(given.parameters, self.subject.args[count:])
                value = substitute(given.value, values)
            yield Attempt(Source.IMPL, impl, conditions, value)

    def _built_in(self, of: Term) -> Sequence[Attempt]:
        trait = self.trait
        if self.value:
            return ()
        if trait.auto:
            parts = None if self.lookup.impls(trait.name, of) else self.lookup.components(of)
        else:
            parts = built_in_conditions(trait.name, of, self.lookup.adt)
        if parts is None:
            return ()
        conditions = self.shared.copy()
        for part in parts:
            conditions.add(implemented(trait.name, part))
        source = Source.TRIVIAL if trait.name == SIZED else Source.BUILT_IN
        name = "auto impl" if trait.auto else f"built-in {trait.name.removeprefix(STD)}"
        return (Attempt(source, name, conditions),)

    def _try_assumptions(self, of: Term) -> Asking[None]:
        if of.kind is Kind.PROJECTION:
            yield from self._try_alias_bounds(of)
        if env := self.shared.context.env.args:
            yield from self._try(self._matching(env, self.shared))

    def _try_alias_bounds(self, alias: Term) -> Asking[None]:
        """The alias's own bounds, then those that the aliases under it declare for it."""
        conditions, own = self.shared.copy(), True
        of: Term | None = alias
        while of and of.kind is Kind.PROJECTION:
            declared, values = self.lookup.declaration_of(of)
            bounds = self.lookup.elaborated(instantiated(declared.bounds, values))
            bounds = [each for each in bounds if _is_about(each, of) == own]
            yield from self._try(self._matching(bounds, conditions, Source.ALIAS_BOUND))
            of, own = (yield from conditions.normalized(of.args[0])), False
        if of and of.kind is Kind.VARIABLE:
            response = yield from conditions.respond(AMBIGUOUS)
            self.tried.append(Tried(Source.ALIAS_BOUND, response, None))

    def _matching(
        self, assumptions: Sequence[Term], base: Conditions, source: Source | None = None
    ) -> Iterator[Attempt]:
        kind = Kind.PROJECTS_TO if self.value else Kind.IMPLEMENTED
        for assumption in assumptions:
            if assumption.kind is not kind:
                continue
            stated = assumption.args[0] if self.value else assumption
            conditions = base.copy()
            if stated.name == self.subject.name and conditions.equate(
                self.subject.args, stated.args
            ):
                generic = WHERE_CLAUSES[not assumption.flags & PLACEHOLDERS]
                value = assumption.args[1] if self.value else None
                yield Attempt(source or generic, assumption, conditions, value)


def _judge(attempt: Attempt) -> Asking[Source | None]:
    """Which kind of where-clause it is; `None` if it turns out not to apply."""
    source, clause, conditions, _ = attempt
    assert isinstance(clause, Term)
    if not conditions.context.release.judges_normalized_clause:
        return source
    types = clause.args
    if clause.kind is Kind.PROJECTS_TO:
        types = (*types[0].args, types[1])
    if not any(each.flags & PROJECTIONS for each in types):
        return source
    if not (yield from conditions.settle()):
        return None
    pending = list(reversed(types))
    while pending:
        each = yield from conditions.normalized(pending.pop())
        if each is None:
            return None
        if each.flags & PROJECTIONS:
            pending += reversed(each.args)
        elif each.flags & PLACEHOLDERS:
            return Source.WHERE_CLAUSE
    return Source.GLOBAL_WHERE_CLAUSE


def _is_about(bound: Term, alias: Term) -> bool:
    return bound.kind in (Kind.IMPLEMENTED, Kind.PROJECTS_TO) and self_type(bound) is alias
