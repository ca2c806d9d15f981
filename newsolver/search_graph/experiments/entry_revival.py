"""Reviving a provisional entry that a rebase dropped, once its heads are on the stack again."""

from typing import NamedTuple

from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.structures.endings import Drop, Ending
from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.structures.sets import NestedGoals, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome, PausedRun, RichResult


class Assumption(NamedTuple):
    """A cycle that an evaluation met: its head, the path there, and what it was answered."""

    head: Goal
    path: Rank
    result: Outcome


#: In the order met. `None` for an evaluation that they do not describe: one that overflowed, or
#: used a rebased entry.
Assumptions = dict[Assumption, None] | None


class Dormant(NamedTuple):
    result: Outcome
    assumptions: list[Assumption]
    nested_goals: NestedGoals
    #: The head whose finishing dropped it.
    head: Goal
    #: It is forgotten when this stack index is popped.
    lowest_head: int


class ReviveEntries(SearchGraph[Goal, RichResult]):
    """The entry is used if the head that it was dropped with has the same provisional result."""

    shares_records = False

    def must_match(self, assumption: Assumption, dormant: Dormant) -> bool:
        return assumption.head == dormant.head

    def start_search(self, root: Goal) -> None:
        super().start_search(root)
        self._assumed: dict[StackEntry | Record, Assumptions] = {}
        self._dormant: dict[Goal, Dormant] = {}

    def enter(self, goal: Goal, step: Rank, depth: int) -> StackEntry:
        entry = super().enter(goal, step, depth)
        self._assumed[entry] = {}
        dormant = self._dormant.get(goal)
        if dormant and all(each.head in self.stack.by_goal for each in dormant.assumptions):
            entry.evaluation = self._revive(entry, dormant, entry.evaluation)
        return entry

    def _revive(self, entry: StackEntry, dormant: Dormant, evaluation: PausedRun) -> PausedRun:
        """Close the old cycles again, which also binds the goal to their heads."""
        kinds = {rank: kind for kind, rank in self.rules.rank.items()}
        self.budget.refund()
        for assumption in dormant.assumptions:
            result = yield assumption.head, kinds[assumption.path]
            if result != assumption.result and self.must_match(assumption, dormant):
                self.budget.spend(entry.goal)
                return (yield from evaluation)
        entry.nested_goals.unite(dormant.nested_goals)
        return dormant.result

    def _note(self, parent: StackEntry, assumptions: Assumptions, step: Rank) -> None:
        known = self._assumed[parent]
        if known is None or assumptions is None:
            self._assumed[parent] = None
            return
        for head, path, result in assumptions:
            if head != parent.goal:
                known[Assumption(head, max(path, step), result)] = None

    def cycle(self, parent: StackEntry, head: StackEntry, step: Rank) -> Outcome:
        result = super().cycle(parent, head, step)
        self._note(parent, {Assumption(head.goal, step, result): None}, step)
        return result

    def provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> Outcome:
        self._note(parent, self._assumed.get(entry.record), step)
        return super().provisional_hit(parent, entry, step)

    def taints(self, record: Record, head: StackEntry, ending: Ending) -> bool:
        self._assumed[record] = None
        return super().taints(record, head, ending)

    def drop(self, record: Record, head: StackEntry, reason: Drop) -> None:
        assumptions = self._assumed.pop(record, None)
        if reason is Drop.PATH_CHANGES and assumptions and not record.overflowed:
            lowest_head = head.heads.lowest()
            self._dormant[record.entries[0].goal] = Dormant(
                record.result, list(assumptions), record.nested_goals, head.goal, lowest_head
            )
        super().drop(record, head, reason)

    def finish(self, finished: StackEntry, result: Outcome) -> Outcome:
        answer = super().finish(finished, result)
        assumptions = self._assumed.pop(finished)
        if finished.heads:
            self._note(self.stack.entries[-1], assumptions, finished.step)
        self._dormant = {
            goal: each for goal, each in self._dormant.items() if each.lowest_head < finished.index
        }
        return answer

    def insert_provisional(self, finished: StackEntry, result: Outcome) -> ProvisionalEntry:
        entry = super().insert_provisional(finished, result)
        self._assumed[entry.record] = self._assumed[finished]
        return entry


class ReviveCheckedEntries(ReviveEntries):
    """Every cycle must be answered as before, and the global cache must not hide a revival."""

    def must_match(self, assumption: Assumption, dormant: Dormant) -> bool:
        return True

    def is_unobservable(self, entry: GlobalEntry, step: Rank) -> bool:
        nested = self.stack.goals_in(entry.nested_goals.numbers()) if self._dormant else ()
        return not any(goal in self._dormant for goal in nested) and super().is_unobservable(
            entry, step
        )
