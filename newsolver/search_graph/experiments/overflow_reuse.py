"""Using an overflowed global entry at depths smaller than its own."""

from functools import cached_property

from newsolver.logic.results import DEPTH
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.structures.global_cache import GlobalEntry, GoalEntries
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry
from newsolver.search_graph.structures.sets import Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult


class ReuseOverflow(SearchGraph[Goal, RichResult]):
    """What ran out of depth would run out of less depth too."""

    def fits_smaller_depths(self, entry: GlobalEntry) -> bool:
        return entry.result is DEPTH

    def overflowed_entry_at(self, entries: GoalEntries, depth: int) -> GlobalEntry | None:
        deeper = filter(self.fits_smaller_depths, entries.overflowed_from(depth + 1))
        exact = super().overflowed_entry_at(entries, depth)
        return exact or min(deeper, key=lambda entry: entry.id, default=None)


class ReusePureOverflow(ReuseOverflow):
    """Only where every request below the goal ended in an overflow.

    With less depth the evaluator is then sent the very same results, so it cannot take another
    turn, and the search is a part of the one that was cached.
    """

    @cached_property
    def _pure(self) -> set[StackEntry | GlobalEntry]:
        return set()

    def fits_smaller_depths(self, entry: GlobalEntry) -> bool:
        return entry in self._pure

    def enter(self, goal: Goal, step: Rank, depth: int) -> StackEntry:
        entry = super().enter(goal, step, depth)
        self._pure.add(entry)
        return entry

    def cycle(self, parent: StackEntry, head: StackEntry, step: Rank) -> Outcome:
        self._pure.discard(parent)
        return super().cycle(parent, head, step)

    def provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> Outcome:
        self._pure.discard(parent)
        return super().provisional_hit(parent, entry, step)

    def global_hit(
        self, parent: StackEntry | None, entry: GlobalEntry, step: Rank, depth: int
    ) -> Outcome:
        if parent and not (entry in self._pure and entry.result is DEPTH):
            self._pure.discard(parent)
        return super().global_hit(parent, entry, step, depth)

    def finish(self, finished: StackEntry, result: Outcome) -> Outcome:
        answer = super().finish(finished, result)
        if self.stack.entries and not (finished in self._pure and result is DEPTH):
            self._pure.discard(self.stack.entries[-1])
        self._pure.discard(finished)
        return answer

    def insert_global(self, finished: StackEntry, result: Outcome) -> GlobalEntry:
        entry = super().insert_global(finished, result)
        if finished in self._pure:
            self._pure.add(entry)
        return entry
