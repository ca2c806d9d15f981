"""rustc 1.96: a cycle is coinductive if one of its steps is, and usages travel with the heads."""

from collections.abc import Hashable
from typing import Any

from newsolver.logic.results import CYCLE, NO, YES, PathKind
from newsolver.search_graph.guards import Guards
from newsolver.search_graph.paths import EMPTY, Kinds, Rank, absorb, kinds_of, without
from newsolver.search_graph.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.rules import (
    FIXPOINT,
    PATH_CHANGES,
    UNUSED,
    UNUSED_HEAD,
    WRONG_GUESS,
    Drop,
    Ending,
    RuleSet,
)
from newsolver.search_graph.stack import Stack, StackEntry
from newsolver.search_graph.usage_counts import inherit_counts

INDUCTIVE, UNKNOWN, COINDUCTIVE, FORCED = range(1, 5)

_RANKS = dict(zip(PathKind, (INDUCTIVE, UNKNOWN, COINDUCTIVE, FORCED), strict=True))
_KIND_THAT_GUESSES: dict[Any, Rank] = {NO: INDUCTIVE, CYCLE: UNKNOWN, YES: COINDUCTIVE}


class Rustc196(RuleSet):
    name = release = "rustc-1.96"
    kinds = ("empty", *map(str, PathKind))
    rank = _RANKS
    first_guess = (CYCLE, NO, CYCLE, YES, CYCLE)
    has_step_kinds = True
    discards_candidates = True

    def note_cycle(self, parent: StackEntry, head: StackEntry, step: Rank, path: Rank) -> None:
        if head is parent:
            parent.is_head = True
            parent.usages |= 1 << path
            return
        bit = 1 << head.index
        paths, usages = parent.head_paths, parent.head_usages
        paths[step] = paths[step] | bit if step in paths else bit
        usages[path] = usages[path] | bit if path in usages else bit
        if (counts := parent.usage_counts) is not None:
            usage = head.index, path
            counts[usage] = counts.get(usage, 0) + 1
            if parent.tally is not None:
                parent.tally.append(usage)

    def hand_down_heads(self, parent: StackEntry, child: StackEntry | Record, step: Rank) -> None:
        heads, paths, usages = child.heads, child.head_paths, child.head_usages
        index = parent.index
        if heads >> index:
            parent.is_head = True
            parent.usages |= kinds_of(usages, index)
            heads ^= 1 << index
            if not heads:
                return
            paths, usages = without(paths, index), without(usages, index)
        if child.usage_counts and parent.usage_counts is not None:
            inherit_counts(parent.usage_counts, child.usage_counts, parent.heads, below=index)
            if parent.tally is not None:
                parent.tally += child.usage_counts
        absorb(parent.head_paths, paths, step)
        if parent.heads:
            absorb(parent.head_usages, usages, EMPTY)
        else:
            parent.head_usages = usages.copy()
        parent.heads |= heads

    def note_provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> None:
        if entry.record.overflowed:
            parent.overflowed = True
        self.hand_down_heads(parent, entry.record, step)

    def guess_was_right(self, usages: Kinds, result: Any) -> bool:
        return result in _KIND_THAT_GUESSES and not usages & ~(1 << _KIND_THAT_GUESSES[result])

    def prepare_rerun(self, head: StackEntry) -> None:
        head.earlier_run_overflowed |= head.overflowed
        head.overflowed = False

    def rests_on(self, record: Record, head: StackEntry) -> bool:
        return bool(kinds_of(record.head_usages, head.index))

    def blocks_rebase(
        self,
        record: Record,
        head: StackEntry,
        ending: Ending,
        result: Any,
        stack: Stack,
        guards: Guards,
    ) -> Drop | None:
        if ending is UNUSED and guards.unused_head:
            return UNUSED_HEAD
        # A discarded candidate hid this entry's cycles from the head, which never checked them.
        at_once = ending is FIXPOINT and head.run == 1
        if at_once and not self.guess_was_right(kinds_of(record.head_usages, head.index), result):
            return WRONG_GUESS
        if guards.rebase_path_check and _a_cycle_would_change(record, head, stack):
            return PATH_CHANGES
        return None

    def rebase(self, record: Record, head: StackEntry, path_to_head: Rank) -> None:
        index = head.index
        paths_to_head = kinds_of(record.head_paths, index)
        record.head_paths = without(record.head_paths, index)
        record.path_from_head = max(record.path_from_head, path_to_head)
        if not self.rests_on(record, head):
            absorb(record.head_paths, {EMPTY: head.heads}, EMPTY)
            return
        for path in range(paths_to_head.bit_length()):
            if paths_to_head >> path & 1:
                absorb(record.head_paths, head.head_paths, path)
        record.head_usages = without(record.head_usages, index)
        absorb(record.head_usages, head.head_usages, EMPTY)
        if (counts := record.usage_counts) is not None:
            for kind in range(INDUCTIVE, FORCED + 1):
                counts.pop((index, kind), None)
            inherit_counts(counts, head.usage_counts or {}, record.heads, below=index)

    def likeness(self, record: Record) -> Hashable:
        return (
            frozenset(record.head_paths.items()),
            frozenset(record.head_usages.items()),
            frozenset(record.usage_counts.items()) if record.usage_counts else None,
        )


def _a_cycle_would_change(record: Record, head: StackEntry, stack: Stack) -> bool:
    """Whether the detour from `head` through the entry and back outranks a cycle of `head`."""
    strongest_way_back = kinds_of(record.head_paths, head.index).bit_length() - 1
    detour = max(record.path_from_head, strongest_way_back)
    weaker = 0
    for kind, heads in head.head_paths.items():
        if kind < detour:
            weaker |= heads
    # The highest of those heads has the shortest way up to `head`, and so the weakest.
    return bool(weaker) and stack.path_from(weaker.bit_length() - 1, EMPTY) < detour
