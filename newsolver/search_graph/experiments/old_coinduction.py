"""The old solver's rule for cycles, to which rust-lang/rust#163496 returns.

A cycle is coinductive if it has a coinductive goal, and all its other goals are coinductive or
projections. Any other cycle is an overflow. That is 1.96 with the kinds in another order: a step
out of a projection is weakest, and one out of any other goal beats a coinductive one.
"""

from copy import copy

from newsolver.logic.results import CYCLE, NO, YES, PathKind
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.requests import Reply
from newsolver.search_graph.rule_sets.rustc_1_96 import Rustc196
from newsolver.search_graph.structures.sets import NO_KINDS, Kinds, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, RichResult

_WEAKEST_FIRST = (PathKind.INDUCTIVE, PathKind.COINDUCTIVE, PathKind.UNKNOWN, PathKind.FORCED)
_RANKS = {kind: rank for rank, kind in enumerate(_WEAKEST_FIRST, 1)}
_INDUCTIVE, _COINDUCTIVE, _UNKNOWN, _ = _RANKS.values()


class OldCoinduction(SearchGraph[Goal, RichResult]):
    """1.85 has no kind for a projection, and is left as it is."""

    def start_search(self, root: Goal) -> None:
        if isinstance(self.rules, Rustc196) and self.rules.rank is not _RANKS:
            self.rules = _reordered(self.rules)
        super().start_search(root)

    def request(self, parent: StackEntry, goal: Goal, step: Rank) -> Reply:
        if self.rules.rank is _RANKS:
            step = _RANKS[self.evaluator.step_out_of(parent.goal, _WEAKEST_FIRST[step - 1])]
        return super().request(parent, goal, step)


def _reordered(rules: Rustc196) -> Rustc196:
    amended = copy(rules)
    vars(amended).update(
        kinds=("empty", *map(str, _WEAKEST_FIRST)),
        rank=_RANKS,
        first_guess=(CYCLE, CYCLE, YES, CYCLE, CYCLE),
        confirmed_by={
            NO: NO_KINDS,
            YES: Kinds.of(_COINDUCTIVE),
            CYCLE: Kinds.of(_INDUCTIVE, _UNKNOWN),
        },
    )
    return amended
