"""rustc 1.85: a cycle is coinductive if all its steps are."""

from collections.abc import Hashable
from typing import Any

from newsolver.logic.results import CYCLE, YES, PathKind
from newsolver.search_graph.guards import Guards
from newsolver.search_graph.paths import EMPTY, Kinds, Rank, absorb
from newsolver.search_graph.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.rules import PATH_CHANGES, Drop, Ending, RuleSet
from newsolver.search_graph.stack import Stack, StackEntry

COINDUCTIVE, INDUCTIVE = range(2)


class Rustc185(RuleSet):
    name = release = "rustc-1.85"
    kinds = ("coinductive", "inductive")
    rank = dict.fromkeys(PathKind, INDUCTIVE) | {PathKind.COINDUCTIVE: COINDUCTIVE}
    first_guess = (YES, CYCLE)
    has_step_kinds = False
    discards_candidates = False

    def note_cycle(self, parent: StackEntry, head: StackEntry, step: Rank, path: Rank) -> None:
        head.is_head = True
        head.usages |= 1 << path

    def hand_down_heads(self, parent: StackEntry, child: StackEntry | Record, step: Rank) -> None:
        """No usage travels with the heads: each cycle has told its head directly."""
        heads = child.heads
        parent.heads |= heads ^ 1 << parent.index if heads >> parent.index else heads

    def note_provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> None:
        # An entry is among its own nested goals, so this adds the goal itself too.
        absorb(parent.nested_goals, entry.record.nested_goals, step)
        self.hand_down_heads(parent, entry.record, step)

    def guess_was_right(self, usages: Kinds, result: Any) -> bool:
        if result is YES:
            return usages == 1 << COINDUCTIVE
        return result is CYCLE and usages == 1 << INDUCTIVE

    def prepare_rerun(self, head: StackEntry) -> None:
        head.is_head = False

    def rests_on(self, record: Record, head: StackEntry) -> bool:
        return True

    def blocks_rebase(
        self,
        record: Record,
        head: StackEntry,
        ending: Ending,
        result: Any,
        stack: Stack,
        guards: Guards,
    ) -> Drop | None:
        """Only a detour that is coinductive both ways leaves every cycle's kind as it was.

        With `A :- B, c`, `B :- c, A` and `c :- B`, the entry for `c` is made under B, where the
        cycle to A is ABA. Asked for by A itself, `c` would close AcBA, which is inductive.
        """
        inductively_nested = record.nested_goals.get(INDUCTIVE, 0) & head.goal_bit
        if guards.rebase_path_check and (record.path_from_head == INDUCTIVE or inductively_nested):
            return PATH_CHANGES
        return None

    def rebase(self, record: Record, head: StackEntry, path_to_head: Rank) -> None:
        record.nested_goals = record.nested_goals.copy()
        absorb(record.nested_goals, head.nested_goals, EMPTY)
        record.path_from_head = path_to_head

    def likeness(self, record: Record) -> Hashable:
        return frozenset(record.nested_goals.items())
