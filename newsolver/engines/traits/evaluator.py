"""What each kind of goal means, and which of its candidates count."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import Any

from newsolver.engines.traits.assembly import ASSUMPTIONS, WHERE_CLAUSES, Assembly, Source, Tried
from newsolver.engines.traits.conditions import NO_ENV, Asking, Conditions, Context, Goal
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
from newsolver.logic.inference import Table
from newsolver.logic.results import MAYBES, NO, YES, PathKind, Result
from newsolver.logic.terms import Kind, Term
from newsolver.logic.traits import SIZED
from newsolver.search_graph import Evaluator, SearchGraph
from newsolver.syntax.rust.printer import bindings, rust_text

Graph = SearchGraph[Goal, Constrained]


class ProvenBy(Enum):
    #: A where-clause or an alias bound.
    ASSUMPTION = auto()
    OTHER = auto()


def split(goal: Goal) -> tuple[Term, Term]:
    """The environment and the predicate."""
    return (goal.args[0], goal.args[1]) if goal.kind is Kind.ASSUMING else (NO_ENV, goal)


class TraitEvaluator(Evaluator[Goal, Constrained]):
    def __init__(self, lookup: Lookup, release: Release) -> None:
        self.lookup = lookup
        self.release = release
        self._texts: dict[Term, str] = {}

    def evaluate(self, goal: Goal, graph: Graph) -> Asking[Response]:
        env, predicate = split(goal)
        table, variables = Table.around(goal)
        normalizing = predicate.kind is Kind.NORMALIZES_TO
        impl_step = PathKind.INDUCTIVE if normalizing else PathKind.UNKNOWN
        if predicate.kind is Kind.IMPLEMENTED and self.lookup.trait(predicate.name).coinductive:
            impl_step = PathKind.COINDUCTIVE
        context = Context(self.lookup, self.release, env, variables, impl_step, normalizing)
        conditions = Conditions(context, table, [])
        match predicate.kind:
            case Kind.IMPLEMENTED:
                return (yield from self._implemented(conditions, predicate, graph))[0]
            case Kind.NORMALIZES_TO:
                return (yield from self._normalizes_to(conditions, predicate, graph))
            case Kind.PROJECTS_TO:
                conditions.add(Term(Kind.EQUAL, None, predicate.args), PathKind.INDUCTIVE)
                return (yield from conditions.respond())
        return (yield from self._alias_relate(conditions, predicate))

    def _implemented(
        self, conditions: Conditions, goal: Term, graph: Graph
    ) -> Asking[tuple[Response, ProvenBy | None]]:
        """The response, and what proves the goal if the candidates agree on that."""
        assembly = Assembly(conditions, goal, graph)
        tried = yield from assembly.run()
        applying = [each for each in tried if each.response is not NO]
        sources = self._sources_that_count({each.source for each in applying}, assembly)
        counted = [each for each in applying if each.source in sources]
        response, agreed = self._merge(counted)
        if Source.WHERE_CLAUSE in sources and graph.counts_usages:
            where_clauses = (each.reported for each in tried if each.source in WHERE_CLAUSES)
            graph.candidates.keep_first(list(filter(None, where_clauses)), YES)
        assumed = all(each.source in ASSUMPTIONS for each in counted)
        return response, (ProvenBy.ASSUMPTION if assumed else ProvenBy.OTHER) if agreed else None

    def _sources_that_count(self, applying: set[Source], assembly: Assembly) -> set[Source]:
        if len(applying) < 2:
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
        return applying - {Source.GLOBAL_WHERE_CLAUSE} if self.release.env_goes_first else applying

    def _merge(self, counted: list[Tried]) -> tuple[Response, bool]:
        return merged([each.response for each in counted], self.release.merge_keeps_constraints)

    def _normalizes_to(self, conditions: Conditions, goal: Term, graph: Graph) -> Asking[Response]:
        projection, value = goal.args
        self.lookup.trait(projection.name[0])
        trait_goal = self.lookup.program.trait_ref_of(projection)
        response = yield from self._normal_form(conditions.copy(), goal, trait_goal, graph)
        if self.release.falls_back_to_rigid and response in (None, NO):
            conditions.add(trait_goal, PathKind.UNKNOWN)
        elif response is not None:
            return response
        # A rigid projection equals only itself.
        return (
            (yield from conditions.respond()) if conditions.table.unify(value, projection) else NO
        )

    def _normal_form(
        self, conditions: Conditions, goal: Term, trait_goal: Term, graph: Graph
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
        sources = ASSUMPTIONS if assumed else tuple(Source)
        applying = [each for each in tried if each.response is not NO and each.source in sources]
        if assumed and not applying:
            return None
        own_arguments = conditions.table.resolve(goal.args[0]).args[len(trait_goal.args) :]
        is_open = any(each.kind is Kind.VARIABLE for each in own_arguments)
        if assumed and is_open and self.release.env_goes_first:
            # An assumption must not pick the arguments of a generic associated type.
            return (yield from conditions.respond(AMBIGUOUS))
        from_env = [each for each in applying if each.source in WHERE_CLAUSES]
        return self._merge(from_env or applying)[0]

    def _alias_relate(self, conditions: Conditions, goal: Term) -> Asking[Response]:
        table = conditions.table
        sides = []
        for side in goal.args:
            sides.append(table.fresh() if side.kind is Kind.PROJECTION else side)
            if side.kind is Kind.PROJECTION:
                conditions.add(
                    Term(Kind.NORMALIZES_TO, None, (side, sides[-1])), PathKind.INDUCTIVE
                )
        if not (yield from conditions.settle()):
            return NO
        left, right = (table.resolve(side) for side in sides)
        if right.kind is Kind.PROJECTION:
            left, right = right, left
        if left.kind is not Kind.PROJECTION:
            related = conditions.equate([left], [right])
        else:
            # A projection that is still there is rigid, and its arguments are related one by one.
            if right.kind is Kind.VARIABLE:
                rigid = left.with_args(tuple(table.fresh() for _ in left.args))
                table.unify(right, rigid)
                right = rigid
            related = left.constructor == right.constructor and conditions.equate(
                left.args, right.args
            )
        return (yield from conditions.respond()) if related else NO

    def is_ambiguous(self, result: Response) -> bool:
        return certainty_of(result).result in MAYBES and constrains_nothing(result)

    def may_discard(self, root: Goal) -> bool:
        return len(split(root)[0].args) > 1

    def is_routine(self, goal: Goal) -> bool:
        predicate = split(goal)[1]
        return predicate.kind is Kind.IMPLEMENTED and predicate.name == SIZED

    def type_text(self, term: Term) -> str:
        return rust_text(term, self.lookup.program)

    def describe_goal(self, goal: Goal) -> str:
        return self._text(split(goal)[1])

    def describe_env(self, goal: Goal) -> str:
        return ", ".join(self._text(each) for each in split(goal)[0].args if each.name != SIZED)

    def _text(self, term: Term) -> str:
        if term not in self._texts:
            self._texts[term] = self.type_text(term)
        return self._texts[term]

    def describe_result(self, result: Response) -> str:
        if isinstance(result, Result):
            return str(result)
        text = answer_text(result.certainty.result, bindings(result.values, self.type_text))
        if conditions := ", ".join(map(self.type_text, result.conditions)):
            return f"{text} if {conditions}"
        return text + (" (keeps constraints)" if result.certainty.keeps_constraints else "")

    def describe_read(self, key: Any) -> str:
        return key if isinstance(key, str) else describe_key(key)


def answer_text(result: Result, inferred: Sequence[tuple[str, str]]) -> str:
    listed = ", ".join(f"{name} := {value}" for name, value in inferred)
    return f"{result} [{listed}]" if listed else str(result)
