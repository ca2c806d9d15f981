"""What each kind of goal means, and which of its candidates count."""

from collections.abc import Callable, Hashable, Sequence
from enum import Enum, auto
from functools import cache

from newsolver.engines.traits.aliases import alias_relate, free_alias_value, opaque_value
from newsolver.engines.traits.assembly import Assembly, Tried
from newsolver.engines.traits.attempts import ASSUMPTIONS, WHERE_CLAUSES, Attempt, Source
from newsolver.engines.traits.canonical import COHERENCE_ENV, CanonicalGoal, split
from newsolver.engines.traits.conditions import Asking, Condition, Conditions, Context, Watcher
from newsolver.engines.traits.lookup import Lookup, describe_key
from newsolver.engines.traits.releases import Release
from newsolver.engines.traits.responses import (
    AMBIGUOUS,
    Constrained,
    Response,
    certainty_of,
    constrains_nothing,
    merged,
)
from newsolver.logic.results import MAYBES, NO, YES, PathKind, Result
from newsolver.logic.rust_items.traits import SIZED, Impl
from newsolver.logic.rust_rules.well_formed import type_requirements
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.inference import Table
from newsolver.logic.types.terms import (
    ERROR,
    ERRORS,
    REGION_VARIABLES,
    Kind,
    Term,
    equal,
    substitute,
)
from newsolver.search_graph import Evaluator, Search
from newsolver.syntax.rust.printer import bindings, regions_as_asked, rust_text


class ProvenBy(Enum):
    #: A where-clause or an alias bound.
    ASSUMPTION = auto()
    OTHER = auto()


#: From the kinds of `step_out_of` to those of 1.101.
_STEPS_BY_GOAL = {PathKind.INDUCTIVE: PathKind.UNKNOWN, PathKind.UNKNOWN: PathKind.FORCED}


class TraitEvaluator(Evaluator[CanonicalGoal, Constrained]):
    has_sizes = True

    def __init__(self, lookup: Lookup, release: Release) -> None:
        self.lookup = lookup
        self.release = release
        self.watchers: dict[CanonicalGoal, Watcher] = {}
        self.on_ask: Callable[[Condition], None] | None = None
        self.on_evaluate: Callable[[Term], None] | None = None
        self._text = cache(self.type_text)

    def evaluate(self, goal: CanonicalGoal, graph: Search) -> Asking[Response]:
        asking = self._evaluate(goal, graph)
        if not graph.rules.steps_go_by_goal:
            return asking
        step = self.step_out_of(goal, PathKind.UNKNOWN)
        return _all_by(_STEPS_BY_GOAL.get(step, step), asking)

    def _evaluate(self, goal: CanonicalGoal, graph: Search) -> Asking[Response]:
        env, predicate = split(goal)
        if self.on_evaluate:
            self.on_evaluate(predicate)
        table, variables = Table.around(goal)
        normalizing = predicate.kind is Kind.NORMALIZES_TO
        step = self._step_into_conditions(body_of(predicate))
        watcher = self.watchers.get(goal)
        context = Context(
            self.lookup,
            self.release,
            env,
            variables,
            table.universe,
            step,
            normalizing,
            watcher,
            self.on_ask,
        )
        conditions = Conditions(context, table, [])
        if predicate.kind is Kind.BINDER:
            predicate = table.for_all(predicate)
            if not self.release.leak_checks_candidates:
                conditions.add(predicate)
                return conditions.respond()
        match predicate.kind:
            case Kind.IMPLEMENTED:
                return self._trait_goal(conditions, predicate, graph)
            case Kind.NORMALIZES_TO if predicate.args[0].kind is Kind.PROJECTION:
                return self._normalizes_to(conditions, predicate, graph)
            case Kind.NORMALIZES_TO if predicate.args[0].kind is Kind.OPAQUE:
                return opaque_value(conditions, *predicate.args)
            case Kind.NORMALIZES_TO:
                return free_alias_value(conditions, *predicate.args)
            case Kind.EQUAL:
                return alias_relate(conditions, predicate)
        return self._by_conditions(conditions, predicate)

    def _step_into_conditions(self, predicate: Term) -> PathKind:
        if predicate.kind is Kind.IMPLEMENTED:
            is_coinductive = self.lookup.trait(predicate.name).coinductive
        else:
            is_well_formed = predicate.kind is Kind.WELL_FORMED
            is_coinductive = is_well_formed and self.release.well_formed_is_coinductive
        if is_coinductive:
            return PathKind.COINDUCTIVE
        return PathKind.INDUCTIVE if predicate.kind is Kind.NORMALIZES_TO else PathKind.UNKNOWN

    def _by_conditions(self, conditions: Conditions, goal: Term) -> Asking[Response]:
        """The goals that have no candidates to choose from."""
        match goal.kind:
            case Kind.PROJECTS_TO:
                conditions.add(equal(*goal.args), PathKind.INDUCTIVE)
            case Kind.OUTLIVES:
                conditions.add(goal)
            case Kind.WELL_FORMED if goal.args[0].kind is Kind.VARIABLE:
                return (yield from conditions.respond(AMBIGUOUS))
            case Kind.WELL_FORMED:
                for required in type_requirements(goal.args[0], self.lookup.declarations()):
                    conditions.add(required)
            case Kind.DYN_COMPATIBLE if not self.lookup.is_dyn_compatible(goal.name):
                return NO
        return (yield from conditions.respond())

    def _trait_goal(self, conditions: Conditions, goal: Term, graph: Search) -> Asking[Response]:
        of = goal.args[0]
        if goal.flags & ERRORS:
            return (yield from conditions.respond())
        if of.kind is not Kind.PERHAPS:
            return (yield from self._implemented(conditions, goal, graph))[0]
        conditions.add(goal.with_args(of.args))
        if (response := (yield from conditions.respond())) is NO:
            raise of.name.error()
        return response

    def _implemented(
        self, conditions: Conditions, goal: Term, graph: Search
    ) -> Asking[tuple[Response, ProvenBy | None]]:
        """The response, and what proves the goal if the candidates agree on that."""
        assembly = Assembly(conditions, goal, graph)
        tried = yield from assembly.run()
        applying = [each for each in tried if each.response is not NO]
        if not applying:
            assembly.refuse_unknown_bounds()
        sources = self._sources_that_count({each.source for each in applying}, assembly)
        counted = [each for each in applying if each.source in sources]
        response, agreed = self._merge(counted)
        if Source.WHERE_CLAUSE in sources and graph.counts_usages:
            where_clauses = (each.reported for each in tried if each.source in WHERE_CLAUSES)
            graph.candidates.keep_first(list(filter(None, where_clauses)), YES)
        assumed = all(each.source in ASSUMPTIONS for each in counted)
        return response, (ProvenBy.ASSUMPTION if assumed else ProvenBy.OTHER) if agreed else None

    def _sources_that_count(self, applying: set[Source], assembly: Assembly) -> set[Source]:
        if len(applying) < 2 or assembly.shared.context.in_coherence:
            return applying
        if self.release.env_goes_first:
            if Source.TRIVIAL in applying:
                return {Source.TRIVIAL}
            if Source.ALIAS_BOUND in applying and (
                assembly.trait.auto or assembly.trait.name == SIZED
            ):
                return {Source.ALIAS_BOUND}
        if Source.WHERE_CLAUSE in applying:
            return set(WHERE_CLAUSES)
        if Source.ALIAS_BOUND in applying:
            return {Source.ALIAS_BOUND}
        of_objects = (each.response for each in assembly.tried if each.source is Source.OBJECT)
        is_decided = any(
            e is not NO and not (isinstance(e, Constrained) and e.binds_types) for e in of_objects
        )
        if is_decided and self.release.prefers_object_bounds:
            applying = applying - {Source.IMPL}
        return applying - {Source.GLOBAL_WHERE_CLAUSE} if self.release.env_goes_first else applying

    def _merge(self, counted: list[Tried]) -> tuple[Response, bool]:
        return merged([each.response for each in counted], self.release.merge_keeps_constraints)

    def _normalizes_to(self, conditions: Conditions, goal: Term, graph: Search) -> Asking[Response]:
        projection, value = goal.args
        self.lookup.trait(projection.name[0])
        if projection.flags & ERRORS:
            conditions.table.unify(value, ERROR)
            return (yield from conditions.respond())
        trait_goal = self.lookup.program.trait_ref_of(projection)
        response = yield from self._normal_form(conditions.copy(), goal, trait_goal, graph)
        may_be_rigid = self.release.falls_back_to_rigid and not conditions.context.in_coherence
        if may_be_rigid and response in (None, NO):
            conditions.add(trait_goal, PathKind.UNKNOWN)
        elif response is not None:
            return response
        # A rigid projection equals only itself.
        is_equal = conditions.table.unify(value, projection)
        return (yield from conditions.respond()) if is_equal else NO

    def _normal_form(
        self, conditions: Conditions, goal: Term, trait_goal: Term, graph: Search
    ) -> Asking[Response | None]:
        """`None` if the trait is only assumed, and nothing says what the projection is."""
        tried = None
        if self.release.projects_before_trait_goal:
            tried = yield from Assembly(conditions.copy(), goal, graph).run()
        response, proven_by = yield from self._implemented(conditions.copy(), trait_goal, graph)
        if response is NO:
            return NO
        if proven_by is None:
            return (yield from conditions.respond(AMBIGUOUS))
        assumed = proven_by is ProvenBy.ASSUMPTION
        if tried is None:
            tried = yield from Assembly(conditions, goal, graph).run(only_assumptions=assumed)
        applying = [each for each in tried if each.response is not NO]
        if assumed:
            sources = *ASSUMPTIONS, *[Source.OBJECT] * self.release.prefers_object_bounds
            if not (applying := [each for each in applying if each.source in sources]):
                return None
        own_arguments = conditions.table.resolve(goal.args[0]).args[len(trait_goal.args) :]
        is_open = any(each.kind is Kind.VARIABLE for each in own_arguments)
        if assumed and is_open and self.release.env_goes_first:
            # An assumption must not pick the arguments of a generic associated type.
            return (yield from conditions.respond(AMBIGUOUS))
        from_env = [each for each in applying if each.source in WHERE_CLAUSES]
        return self._merge(from_env or applying)[0]

    def is_ambiguous(self, result: Response) -> bool:
        return certainty_of(result).result in MAYBES and constrains_nothing(result)

    def trusts_inductive_cycles(self, goal: CanonicalGoal) -> bool:
        return split(goal)[0] is not COHERENCE_ENV

    def is_normalizing(self, goal: CanonicalGoal) -> bool:
        predicate = split(goal)[1]
        if predicate.kind is Kind.IMPLEMENTED and self.release.sees_through_for_free:
            of, is_auto = predicate.args[0], self.lookup.program.traits[predicate.name].auto
            is_opaque = is_auto and of.kind is Kind.OPAQUE
            return is_opaque and predicate not in self.lookup.alias_bounds(of)
        return predicate.kind is Kind.NORMALIZES_TO

    def may_discard(self, root: CanonicalGoal) -> bool:
        return len(split(root)[0].args) > 1

    def size_of(self, goal: CanonicalGoal) -> int:
        return split(goal)[1].size

    def rule_of(self, goal: CanonicalGoal, candidate: object) -> Hashable:
        predicate = body_of(split(goal)[1])
        if isinstance(candidate, Attempt) and isinstance(candidate.origin, Impl):
            impl = candidate.origin
            return (predicate.kind, impl.header) if impl.parameters else None
        # A built-in rule is like one impl for each type constructor.
        if not any(each.args for each in predicate.args):
            return None
        return predicate.kind, predicate.name, predicate.args[0].constructor

    def step_out_of(self, goal: CanonicalGoal, step: PathKind) -> PathKind:
        predicate = body_of(split(goal)[1])
        is_projection = predicate.kind in (Kind.NORMALIZES_TO, Kind.PROJECTS_TO, Kind.EQUAL)
        return PathKind.INDUCTIVE if is_projection else self._step_into_conditions(predicate)

    def is_routine(self, goal: CanonicalGoal) -> bool:
        predicate = body_of(split(goal)[1])
        return predicate.kind is Kind.IMPLEMENTED and predicate.name == SIZED

    def type_text(self, term: Term) -> str:
        return rust_text(term, self.lookup.program)

    def describe_candidate(self, label: object) -> dict[str, object]:
        place = getattr(getattr(label, "origin", None), "place", None)
        return {"file": place.file} if place and place.file != self.lookup.program.file else {}

    def describe_goal(self, goal: CanonicalGoal) -> str:
        return self._text(split(goal)[1])

    def describe_env(self, goal: CanonicalGoal) -> str:
        return ", ".join(self._text(each) for each in split(goal)[0].args if each.name != SIZED)

    def describe_result(self, result: Response) -> str:
        if isinstance(result, Result):
            return str(result)
        inferred = bindings(result.values, self.type_text)
        text = answer_text(result.certainty.result, inferred)
        names, equalities = regions_as_asked(result.values)
        needs = (
            substitute(each, names, REGION_VARIABLES)
            for each in (*result.conditions, *result.constraints)
        )
        if conditions := ", ".join((*equalities, *map(self.type_text, needs))):
            return f"{text} if {conditions}"
        return text + (" (keeps constraints)" if result.certainty.keeps_constraints else "")

    def describe_read(self, key: Hashable) -> str:
        return key if isinstance(key, str) else describe_key(key)


def _all_by(step: PathKind, asking: Asking[Response]) -> Asking[Response]:
    try:
        goal, _ = next(asking)
        while True:
            goal, _ = asking.send((yield goal, step))
    except StopIteration as done:
        response: Response = done.value
        return response


def answer_text(result: Result, inferred: Sequence[tuple[str, str]]) -> str:
    listed = ", ".join(f"{name} := {value}" for name, value in inferred)
    return f"{result} [{listed}]" if listed else str(result)
