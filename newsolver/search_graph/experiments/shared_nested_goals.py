"""Global entries that point to the entries under them, in place of copying their nested goals.

An entry then stores the goals of its own cycle, and one link for each entry that it used. To the
rest of the search graph a link is one more nested goal, with paths like any other.

A lookup must know whether a goal on the stack, or with a provisional entry, is somewhere below.
That takes a walk, but seldom: such a goal is in some entry, and is now evaluated a second time.
"""

from bisect import bisect_left
from functools import cached_property
from typing import NamedTuple

from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.sets import (
    BitSet,
    GoalMask,
    GoalNumber,
    NestedGoals,
    Rank,
)
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult


class _Node(NamedTuple):
    links: list[tuple[GlobalEntry, Rank]]
    #: An entry is made after those under it, so all their ids lie between this one and its own.
    oldest_id: int


class _Walked(NamedTuple):
    wanted: GoalMask
    #: Those of them that are under the entry.
    found: NestedGoals


class SharedNestedGoals(SearchGraph[Goal, RichResult]):
    #: The goals that some entry stores.
    _stored: GoalMask = 0
    #: How many entries all lookups have walked through.
    entries_walked = 0

    @cached_property
    def _nodes(self) -> dict[GlobalEntry, _Node]:
        return {}

    @cached_property
    def _holders(self) -> dict[GoalNumber, list[int]]:
        """For each goal, the ids of the entries that store it."""
        return {}

    def inherit_nested_goals(
        self, parent: StackEntry, child: StackEntry | GlobalEntry, goals: NestedGoals, step: Rank
    ) -> None:
        """A root that has just been evaluated is linked to once it has its entry."""
        if isinstance(child, GlobalEntry):
            self._link(parent, child, step)
        elif child.heads:
            super().inherit_nested_goals(parent, child, goals, step)

    def insert_global(self, finished: StackEntry, result: Outcome) -> GlobalEntry:
        entry = super().insert_global(finished, result)
        if finished.nested_goals:
            self._index(entry, finished.nested_goals)
            if self.stack.entries and not finished.heads:
                self._link(self.stack.entries[-1], entry, finished.step)
        return entry

    def _link(self, parent: StackEntry, entry: GlobalEntry, step: Rank) -> None:
        parent.nested_goals.add(self.stack.number_of(Goal(entry)), step)

    def _index(self, entry: GlobalEntry, own: NestedGoals) -> None:
        links, numbers = list[tuple[GlobalEntry, Rank]](), list(own.numbers())
        for number, each in zip(numbers, self.stack.goals_in(numbers), strict=True):
            if isinstance(each, GlobalEntry):
                links += [(each, path) for path in own.kinds_of(number)]
            else:
                self._holders.setdefault(number, []).append(entry.id)
                self._stored |= 1 << number
        oldest = min((self._nodes[each].oldest_id for each, _ in links), default=entry.id)
        self._nodes[entry] = _Node(links, oldest)

    def start_search(self, root: Goal) -> None:
        super().start_search(root)
        self._walked: dict[GlobalEntry, _Walked] = {}

    def nested_goals_of(self, entry: GlobalEntry, wanted: GoalMask) -> NestedGoals:
        """Entries never change, so what one walk has found holds for the later ones."""
        if not (wanted := wanted & self._stored) or entry not in self._nodes:
            return NestedGoals()
        holders = sorted(n for goal in BitSet(wanted) for n in self._holders[goal])

        def may_hold_one(each: GlobalEntry) -> bool:
            at = bisect_left(holders, self._nodes[each].oldest_id)
            return at < len(holders) and holders[at] <= each.id

        def is_walked(each: GlobalEntry) -> bool:
            return each in self._walked and not wanted & ~self._walked[each].wanted

        pending = [entry] if may_hold_one(entry) else []
        while pending:
            if is_walked(each := pending.pop()):
                continue
            links = [link for link in self._nodes[each].links if may_hold_one(link[0])]
            if unwalked := [below for below, _ in links if not is_walked(below)]:
                pending += (each, *unwalked)
                continue
            found = each.nested_goals.copy()
            for below, path in links:
                found.unite(self._walked[below].found, path)
            self.entries_walked += 1
            self._walked[each] = _Walked(wanted, _among(found, wanted))
        return self._walked[entry].found if is_walked(entry) else NestedGoals()


def _among(goals: NestedGoals, wanted: GoalMask) -> NestedGoals:
    return NestedGoals({kind: mask & wanted for kind, mask in goals.items() if mask & wanted})
