"""Reviving a provisional entry that a rebase dropped, once its heads are on the stack again."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from newsolver.search_graph.evaluator import Evaluation
from newsolver.search_graph.global_cache import GlobalEntry
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.paths import EMPTY, PathSets, Rank, absorb, everyone
from newsolver.search_graph.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.rules import Drop, Ending
from newsolver.search_graph.stack import StackEntry


class Assumption(NamedTuple):
    """A cycle that an evaluation met: its head, the path there, and what it was answered."""

    head: Hashable
    path: Rank
    result: Any


#: In the order met. `None` for an evaluation that they do not describe: one that overflowed, or
#: used a rebased entry.
Assumptions = dict[Assumption, None] | None


class Dormant(NamedTuple):
    result: Any
    assumptions: list[Assumption]
    nested_goals: PathSets
    #: The head whose finishing dropped it.
    head: Hashable
    #: It is forgotten when this stack index is popped.
    lowest_head: int


class ReviveEntries(SearchGraph[Any, Any]):
    """The entry is used if the head that it was dropped with has the same provisional result."""

    shares_records = False

    def must_match(self, assumption: Assumption, dormant: Dormant) -> bool:
        return assumption.head == dormant.head

    def start_search(self, root: Hashable) -> None:
        super().start_search(root)
        self._assumed: dict[StackEntry | Record, Assumptions] = {}
        self._dormant: dict[Hashable, Dormant] = {}

    def enter(self, goal: Hashable, step: Rank, depth: int) -> Any:
        super().enter(goal, step, depth)
        entry = self.stack.entries[-1]
        self._assumed[entry] = {}
        dormant = self._dormant.get(goal)
        if dormant and all(each.head in self.stack.by_goal for each in dormant.assumptions):
            entry.evaluation = self._revive(entry, dormant, entry.evaluation)

    def _revive(
        self, entry: StackEntry, dormant: Dormant, evaluation: Evaluation[Any, Any]
    ) -> Evaluation[Any, Any]:
        """Close the old cycles again, which also binds the goal to their heads."""
        kinds = {rank: kind for kind, rank in self.rules.rank.items()}
        self.budget.refund()
        for assumption in dormant.assumptions:
            result = yield assumption.head, kinds[assumption.path]
            if result != assumption.result and self.must_match(assumption, dormant):
                self.budget.spend(entry.goal)
                return (yield from evaluation)
        absorb(entry.nested_goals, dormant.nested_goals, EMPTY)
        return dormant.result

    def _note(self, parent: StackEntry, assumptions: Assumptions, step: Rank) -> None:
        known = self._assumed[parent]
        if known is None or assumptions is None:
            self._assumed[parent] = None
            return
        for head, path, result in assumptions:
            if head != parent.goal:
                known[Assumption(head, max(path, step), result)] = None

    def cycle(self, parent: StackEntry, head: StackEntry, step: Rank) -> Any:
        result = super().cycle(parent, head, step)
        self._note(parent, {Assumption(head.goal, step, result): None}, step)
        return result

    def provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> Any:
        self._note(parent, self._assumed[entry.record], step)
        return super().provisional_hit(parent, entry, step)

    def taints(self, record: Record, head: StackEntry, ending: Ending) -> bool:
        self._assumed[record] = None
        return super().taints(record, head, ending)

    def drop(self, record: Record, head: StackEntry, reason: Drop) -> None:
        assumptions = self._assumed.pop(record)
        if reason is Drop.PATH_CHANGES and assumptions and not record.overflowed:
            lowest_head = (head.heads & -head.heads).bit_length() - 1
            self._dormant[record.entries[0].goal] = Dormant(
                record.result, list(assumptions), record.nested_goals, head.goal, lowest_head
            )
        super().drop(record, head, reason)

    def finish(self, finished: StackEntry, result: Any) -> Any:
        super().finish(finished, result)
        assumptions = self._assumed.pop(finished)
        if finished.heads:
            self._note(self.stack.entries[-1], assumptions, finished.step)
        self._dormant = {
            goal: each for goal, each in self._dormant.items() if each.lowest_head < finished.index
        }
        return result

    def insert_provisional(self, finished: StackEntry, result: Any) -> ProvisionalEntry:
        entry = super().insert_provisional(finished, result)
        self._assumed[entry.record] = self._assumed[finished]
        return entry


class ReviveCheckedEntries(ReviveEntries):
    """Every cycle must be answered as before, and the global cache must not hide a revival."""

    def must_match(self, assumption: Assumption, dormant: Dormant) -> bool:
        return True

    def is_unobservable(self, entry: GlobalEntry, step: Rank) -> bool:
        nested = self.stack.goals_in(everyone(entry.nested_goals)) if self._dormant else ()
        return not any(goal in self._dormant for goal in nested) and super().is_unobservable(
            entry, step
        )
