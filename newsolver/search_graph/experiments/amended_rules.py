"""Experiments that change an answer of the rule set, and nothing in the algorithm."""

from newsolver.logic.results import CYCLE, NO, YES, PathKind
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.requests import Reply
from newsolver.search_graph.rule_sets.base import RuleSet
from newsolver.search_graph.rule_sets.rustc_1_96 import INDUCTIVE, Rustc196
from newsolver.search_graph.structures.sets import NO_KINDS, Kinds, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, RichResult

_WEAKEST_FIRST = (PathKind.INDUCTIVE, PathKind.COINDUCTIVE, PathKind.UNKNOWN, PathKind.FORCED)
_RANKS = {kind: rank for rank, kind in enumerate(_WEAKEST_FIRST, 1)}
_INDUCTIVE, _COINDUCTIVE, _UNKNOWN, _ = _RANKS.values()


class CountCycleDepth(SearchGraph[Goal, RichResult]):
    """A request that would be refused at depth 0 requires a level, whatever answers it."""

    def amend_rules(self, rules: RuleSet) -> RuleSet:
        return super().amend_rules(rules).amended(cycles_require_depth=True)


class DiscardOwnUsages(SearchGraph[Goal, RichResult]):
    """A goal's own usages are counted and tallied, just as those of its heads are."""

    def amend_rules(self, rules: RuleSet) -> RuleSet:
        return super().amend_rules(rules).amended(discards_own_usages=True)


class AmbiguousInductiveCycles(SearchGraph[Goal, RichResult]):
    """After rust-lang/rust#163159. Under 1.85 they are ambiguous anyway."""

    def amend_rules(self, rules: RuleSet) -> RuleSet:
        rules = super().amend_rules(rules)
        if not isinstance(rules, Rustc196) or NO not in rules.first_guess:
            return rules
        confirmed_by = rules.confirmed_by
        return rules.amended(
            first_guess=tuple(CYCLE if each is NO else each for each in rules.first_guess),
            confirmed_by={**confirmed_by, NO: NO_KINDS, CYCLE: confirmed_by[CYCLE].plus(INDUCTIVE)},
        )


class OldCoinduction(SearchGraph[Goal, RichResult]):
    """The old solver's rule for cycles, as 1.96 with the kinds in another order.

    A step out of a projection is weakest, and one out of any other goal beats a coinductive one.
    1.85 has no kind for a projection, and 1.101 has this rule already; both are left as they are.
    """

    def amend_rules(self, rules: RuleSet) -> RuleSet:
        rules = super().amend_rules(rules)
        if not rules.has_step_kinds or rules.steps_go_by_goal:
            return rules
        return rules.amended(
            kinds=("empty", *map(str, _WEAKEST_FIRST)),
            rank=_RANKS,
            first_guess=(CYCLE, CYCLE, YES, CYCLE, CYCLE),
            confirmed_by={
                NO: NO_KINDS,
                YES: Kinds.of(_COINDUCTIVE),
                CYCLE: Kinds.of(_INDUCTIVE, _UNKNOWN),
            },
        )

    def request(self, parent: StackEntry, goal: Goal, step: Rank) -> Reply:
        if self.rules.rank is _RANKS:
            step = _RANKS[self.evaluator.step_out_of(parent.goal, _WEAKEST_FIRST[step - 1])]
        return super().request(parent, goal, step)
