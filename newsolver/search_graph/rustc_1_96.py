"""rustc 1.96: a cycle is coinductive if one of its steps is, and usages travel with the heads."""

from collections.abc import Hashable
from types import MappingProxyType
from typing import Any

from newsolver.logic.results import CYCLE, NO, YES, PathKind
from newsolver.search_graph.guards import Guards
from newsolver.search_graph.paths import EMPTY, Rank
from newsolver.search_graph.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.rules import Drop, Ending, RuleSet
from newsolver.search_graph.stack import Stack, StackEntry

INDUCTIVE, UNKNOWN, COINDUCTIVE, FORCED = range(1, 5)

_KIND_THAT_GUESSES: dict[Any, Rank] = {NO: INDUCTIVE, CYCLE: UNKNOWN, YES: COINDUCTIVE}


class Rustc196(RuleSet):
    name = "rustc-1.96"
    kinds = ("empty", *map(str, PathKind))
    rank = MappingProxyType({kind: rank for rank, kind in enumerate(PathKind, INDUCTIVE)})
    first_guess = (CYCLE, NO, CYCLE, YES, CYCLE)
    has_step_kinds = True
    discards_candidates = True

    def note_cycle(self, parent: StackEntry, head: StackEntry, step: Rank, path: Rank) -> None:
        parent.usages.use(head.index, path)
        if head is parent:
            parent.is_head = True
        else:
            parent.head_paths.add(step, 1 << head.index)

    def note_heads(self, parent: StackEntry, child: StackEntry | Record, step: Rank) -> None:
        parent.usages.inherit(child.usages, parent.heads)
        parent.head_paths.absorb(child.head_paths, step)
        if child.heads >> parent.index:
            parent.is_head = True
            parent.head_paths.take(parent.index)

    def note_provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> None:
        if entry.record.overflowed:
            parent.overflowed = True

    def guess_was_right(self, usages: list[Rank], result: Any) -> bool:
        kind = _KIND_THAT_GUESSES.get(result)
        return kind is not None and (not usages or usages == [kind])

    def prepare_rerun(self, head: StackEntry) -> None:
        head.earlier_run_overflowed |= head.overflowed
        head.overflowed = False

    def rests_on(self, record: Record, head: StackEntry) -> bool:
        return bool(record.usages.kinds_of(head.index))

    def blocks_rebase(
        self,
        record: Record,
        head: StackEntry,
        ending: Ending,
        result: Any,
        stack: Stack,
        guards: Guards,
    ) -> Drop | None:
        if ending is Ending.UNUSED and guards.unused_head:
            return Drop.UNUSED_HEAD
        # A discarded candidate hid this entry's cycles from the head, which never checked them.
        at_once = ending is Ending.FIXPOINT and head.run == 1
        if at_once and not self.guess_was_right(record.usages.kinds_of(head.index), result):
            return Drop.WRONG_GUESS
        if guards.rebase_path_check and _a_cycle_would_change(record, head, stack):
            return Drop.PATH_CHANGES
        return None

    def rebase(self, record: Record, head: StackEntry, path_to_head: Rank) -> None:
        paths_to_head = record.head_paths.take(head.index)
        if record.usages.take(head.index):
            for path in paths_to_head:
                record.head_paths.absorb(head.head_paths, path)
            record.usages.inherit(head.usages, record.heads)
        else:
            record.head_paths.add(EMPTY, head.heads)
        record.path_from_head = max(record.path_from_head, path_to_head)

    def likeness(self, record: Record) -> Hashable:
        usages = record.usages
        return frozenset(record.head_paths.items()), frozenset(usages.items()), usages.counted()


def _a_cycle_would_change(record: Record, head: StackEntry, stack: Stack) -> bool:
    """Whether the detour from `head` through the entry and back outranks a cycle of `head`."""
    detour = max(record.path_from_head, *record.head_paths.kinds_of(head.index))
    weaker = 0
    for kind, heads in head.head_paths.items():
        if kind < detour:
            weaker |= heads
    # The highest of those heads has the shortest way up to `head`, and so the weakest.
    return bool(weaker) and stack.path_from(weaker.bit_length() - 1, EMPTY) < detour
