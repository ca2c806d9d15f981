"""Forgetting a discarded candidate's cycles to its own goal, as rustc means to."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry
from newsolver.search_graph.structures.sets import NO_KINDS, HeadKinds, Kinds, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.usage_counts import Usage, UsageCounts
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult


class DiscardOwnUsages(SearchGraph[Goal, RichResult]):
    """A goal's own usages are counted and tallied, just as those of its heads are."""

    def enter(self, goal: Goal, step: Rank, depth: int) -> StackEntry:
        entry = super().enter(goal, step, depth)
        if self.counts_usages:
            entry.usage_counts = _CountsWithOwn(entry)
        return entry

    def cycle(self, parent: StackEntry, head: StackEntry, step: Rank) -> Outcome:
        with _counting_usages_of(parent):
            return super().cycle(parent, head, step)

    def provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> Outcome:
        with _counting_usages_of(parent):
            return super().provisional_hit(parent, entry, step)

    def finish(self, finished: StackEntry, result: Outcome) -> Outcome:
        if not finished.heads:
            return super().finish(finished, result)
        with _counting_usages_of(self.stack.entries[-2]):
            return super().finish(finished, result)

    def rerun(self, head: StackEntry, result: Outcome) -> StackEntry:
        if isinstance(head.usage_counts, _CountsWithOwn):
            head.usage_counts.own.clear()
        return super().rerun(head, result)


class _CountsWithOwn(UsageCounts):
    def __init__(self, entry: StackEntry) -> None:
        self.entry = entry
        self.own: Counter[Rank] = Counter()

    def subtract(self, tally: list[Usage], usages: HeadKinds) -> None:
        super().subtract(tally, usages)
        self.own -= Counter(kind for head, kind in tally if head == self.entry.index)
        self.entry.usages = Kinds.of(*self.own)


@contextmanager
def _counting_usages_of(parent: StackEntry) -> Iterator[None]:
    earlier, parent.usages = parent.usages, NO_KINDS
    yield
    if isinstance(parent.usage_counts, _CountsWithOwn):
        parent.usage_counts.own.update(parent.usages)
        if parent.tally is not None:
            parent.tally += ((parent.index, kind) for kind in parent.usages)
    parent.usages = parent.usages.union(earlier)
