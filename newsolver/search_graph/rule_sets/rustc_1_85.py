"""rustc 1.85: a cycle is coinductive if all its steps are."""

from collections.abc import Hashable

from newsolver.logic.results import CYCLE, YES, PathKind
from newsolver.search_graph.rule_sets.base import RuleSet
from newsolver.search_graph.rule_sets.guards import Guards
from newsolver.search_graph.structures.endings import Drop, Ending
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.structures.sets import Kinds, Rank
from newsolver.search_graph.structures.stack import Stack, StackEntry
from newsolver.search_graph.structures.values import Outcome

COINDUCTIVE, INDUCTIVE = range(2)

_CONFIRMED_BY: dict[Outcome, Kinds] = {YES: Kinds.of(COINDUCTIVE), CYCLE: Kinds.of(INDUCTIVE)}


class Rustc185(RuleSet):
    name = release = "rustc-1.85"
    kinds = ("coinductive", "inductive")
    rank = dict.fromkeys(PathKind, INDUCTIVE) | {PathKind.COINDUCTIVE: COINDUCTIVE}
    first_guess = (YES, CYCLE)
    has_step_kinds = False
    discards_candidates = False

    def note_cycle(self, parent: StackEntry, head: StackEntry, step: Rank, path: Rank) -> None:
        head.is_head = True
        head.usages = head.usages.plus(path)

    def hand_down_heads(self, parent: StackEntry, child: StackEntry | Record, step: Rank) -> None:
        """No usage travels with the heads: each cycle has told its head directly."""
        if heads := child.heads.without_top(parent.index):
            parent.heads = parent.heads.union(heads)

    def note_provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> None:
        # An entry is among its own nested goals, so this adds the goal itself too.
        parent.nested_goals.unite(entry.record.nested_goals, step)
        self.hand_down_heads(parent, entry.record, step)

    def guess_was_right(self, usages: Kinds, result: Outcome) -> bool:
        return usages == _CONFIRMED_BY.get(result)

    def prepare_rerun(self, head: StackEntry) -> None:
        head.is_head = False

    def rests_on(self, record: Record, head: StackEntry) -> bool:
        return True

    def blocks_rebase(
        self,
        record: Record,
        head: StackEntry,
        ending: Ending,
        result: Outcome,
        stack: Stack,
        guards: Guards,
    ) -> Drop | None:
        """Only a detour that is coinductive both ways leaves every cycle's kind as it was.

        A
          B
            A          ABA is coinductive, so B is yes
            c          closes BcB, and is yes in the second run of B
          c            here AcBA is inductive, so the entry must not outlive B (`rebase-path-check`)
        """
        paths_back = record.nested_goals.kinds_of(head.number)
        is_inductive = record.path_from_head == INDUCTIVE or INDUCTIVE in paths_back
        return Drop.PATH_CHANGES if is_inductive and guards.rebase_path_check else None

    def rebase(self, record: Record, head: StackEntry, path_to_head: Rank) -> None:
        record.nested_goals = record.nested_goals.copy()
        record.nested_goals.unite(head.nested_goals)
        record.path_from_head = path_to_head

    def likeness(self, record: Record) -> Hashable:
        return record.nested_goals.frozen()
