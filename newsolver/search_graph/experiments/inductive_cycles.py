"""Inductive cycles as ambiguous, after rust-lang/rust#163159."""

from copy import copy

from newsolver.logic.results import CYCLE, NO
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.rule_sets.rustc_1_96 import INDUCTIVE, Rustc196
from newsolver.search_graph.structures.sets import NO_KINDS
from newsolver.search_graph.structures.values import Goal, RichResult


class AmbiguousInductiveCycles(SearchGraph[Goal, RichResult]):
    """Under 1.85 they are ambiguous anyway."""

    def start_search(self, root: Goal) -> None:
        if isinstance(self.rules, Rustc196) and NO in self.rules.first_guess:
            self.rules = _never_guessing_no(self.rules)
        super().start_search(root)


def _never_guessing_no(rules: Rustc196) -> Rustc196:
    amended, confirmed_by = copy(rules), rules.confirmed_by
    vars(amended).update(
        first_guess=tuple(CYCLE if each is NO else each for each in rules.first_guess),
        confirmed_by={**confirmed_by, NO: NO_KINDS, CYCLE: confirmed_by[CYCLE].plus(INDUCTIVE)},
    )
    return amended
