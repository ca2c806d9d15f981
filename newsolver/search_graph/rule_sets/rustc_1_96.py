"""rustc 1.96: a cycle is coinductive if one of its steps is, and usages travel with the heads."""

from collections.abc import Hashable, Mapping
from typing import ClassVar

from newsolver.logic.results import CYCLE, NO, YES, PathKind
from newsolver.search_graph.rule_sets.base import RuleSet
from newsolver.search_graph.rule_sets.guards import Guards
from newsolver.search_graph.structures.endings import Drop, Ending
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.structures.sets import EMPTY, Kinds, Rank
from newsolver.search_graph.structures.stack import Stack, StackEntry
from newsolver.search_graph.structures.values import Outcome

INDUCTIVE, UNKNOWN, COINDUCTIVE, FORCED = range(1, 5)

_RANKS = dict(zip(PathKind, (INDUCTIVE, UNKNOWN, COINDUCTIVE, FORCED), strict=True))


class Rustc196(RuleSet):
    name = release = "rustc-1.96"
    kinds = ("empty", *map(str, PathKind))
    rank = _RANKS
    first_guess = (CYCLE, NO, CYCLE, YES, CYCLE)
    #: For a result of a head's first run, the kinds of cycle whose guess it bears out.
    confirmed_by: ClassVar[Mapping[Outcome, Kinds]] = {
        NO: Kinds.of(INDUCTIVE),
        CYCLE: Kinds.of(UNKNOWN),
        YES: Kinds.of(COINDUCTIVE),
    }
    has_step_kinds = True
    discards_candidates = True

    def note_cycle(self, parent: StackEntry, head: StackEntry, step: Rank, path: Rank) -> None:
        """The head is not told yet: a candidate between it and `parent` may still be discarded."""
        if head is parent:
            parent.is_head = True
            parent.usages = parent.usages.plus(path)
            if self.discards_own_usages:
                parent.count_own_usages((path,))
            return
        if not parent.head_paths:
            parent.make_room_for_heads()
        parent.head_paths.add(head.index, step)
        parent.head_usages.add(head.index, path)
        if parent.usage_counts is not None:
            parent.usage_counts.add((head.index, path))
            if parent.tally is not None:
                parent.tally.append((head.index, path))

    def hand_down_heads(self, parent: StackEntry, child: StackEntry | Record, step: Rank) -> None:
        heads, paths, usages = child.heads, child.head_paths, child.head_usages
        if heads.highest() == parent.index:
            # The usages have come home.
            parent.is_head = True
            parent.usages = parent.usages.union(usages.kinds_of(parent.index))
            if self.discards_own_usages:
                parent.count_own_usages(usages.kinds_of(parent.index))
            heads = heads.without_top(parent.index)
            if not heads:
                return
            paths, usages = paths.without_top(parent.index), usages.without_top(parent.index)
        if child.usage_counts and parent.usage_counts is not None:
            parent.usage_counts.inherit(child.usage_counts, parent.heads, below=parent.index)
            if parent.tally is not None:
                parent.tally += (each for each in child.usage_counts if each[0] < parent.index)
        if not parent.head_paths:
            parent.make_room_for_heads()
        parent.head_paths.unite(paths, step)
        parent.head_usages.unite(usages)
        parent.heads = parent.heads.union(heads)

    def note_provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> None:
        if entry.record.overflowed:
            parent.overflowed = True
        self.hand_down_heads(parent, entry.record, step)

    def guess_was_right(self, usages: Kinds, result: Outcome) -> bool:
        return result in self.confirmed_by and self.confirmed_by[result].includes(usages)

    def prepare_rerun(self, head: StackEntry) -> None:
        """Unlike in 1.85, an overflow in one run does not shrink the depth of the next."""
        head.own_counts = None
        if head.overflowed:
            head.earlier_run_overflowed, head.overflowed = True, False

    def rests_on(self, record: Record, head: StackEntry) -> bool:
        """Not if all the entry's cycles to `head` were in candidates that it discarded."""
        return bool(record.head_usages.kinds_of(head.index))

    def blocks_rebase(
        self,
        record: Record,
        head: StackEntry,
        ending: Ending,
        result: Outcome,
        stack: Stack,
        guards: Guards,
    ) -> Drop | None:
        """A discarded candidate hides an entry's cycles from the head, which never checks them.

        A
          B            no in its first run, and done: it knows of no cycle to itself
            C          yes by another candidate, so it discards the one that asks for D
              D        closes cycles to A and B, and is yes on the guess that B is: dropped
          D            with that entry, it would prove A (`discarded-candidate-hides-a-wrong-guess`)
        """
        if ending is Ending.UNUSED and guards.unused_head:
            return Drop.UNUSED_HEAD
        if head.run == 1 and ending is Ending.FIXPOINT and guards.wrong_guess:
            usages = record.head_usages.kinds_of(head.index)
            if not self.guess_was_right(usages, result):
                return Drop.WRONG_GUESS
        if guards.rebase_path_check and _a_cycle_would_change(record, head, stack):
            return Drop.PATH_CHANGES
        return None

    def rebase(self, record: Record, head: StackEntry, path_to_head: Rank) -> None:
        """The entry reaches each new head by way of the old one, and uses it as the old one did."""
        paths_back = record.head_paths.kinds_of(head.index)
        record.head_paths = record.head_paths.without_top(head.index)
        record.path_from_head = max(record.path_from_head, path_to_head)
        if not self.rests_on(record, head):
            record.head_paths.add_all(head.heads, EMPTY)
            return
        for path_back in paths_back:
            record.head_paths.unite(head.head_paths, path_back)
        record.head_usages = record.head_usages.without_top(head.index)
        record.head_usages.unite(head.head_usages)
        if record.usage_counts is not None and head.usage_counts is not None:
            for kind in _RANKS.values():
                record.usage_counts.pop((head.index, kind), None)
            record.usage_counts.inherit(head.usage_counts, record.heads, below=head.index)

    def likeness(self, record: Record) -> Hashable:
        counts = frozenset(record.usage_counts.items()) if record.usage_counts else None
        return record.head_paths.frozen(), record.head_usages.frozen(), counts


def _a_cycle_would_change(record: Record, head: StackEntry, stack: Stack) -> bool:
    """Whether the detour from `head` to the entry and back is stronger than a cycle of `head`.

    a
      b
        C          the detour bCb is coinductive
          b
        a          aba is unknown; asked for by `a`, C would close aCba, which is coinductive
                   (`detour-is-stronger`)
    """
    detour = max(record.path_from_head, record.head_paths.kinds_of(head.index).strongest())
    # A cycle of `head` is a path from it to a lower head, and from there up the stack again.
    lower = head.head_paths.heads_with_a_kind_weaker_than(detour)
    # From the highest of those, the way up is the shortest, and so the weakest.
    return bool(lower) and stack.path_from(lower.highest(), EMPTY) < detour
