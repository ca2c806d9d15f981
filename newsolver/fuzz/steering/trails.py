"""What one run of a program decided, kept as cheaply as possible."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

from newsolver.logic.results import DEPTH, NO, YES
from newsolver.search_graph.logging.observer import Observer
from newsolver.search_graph.structures.endings import Drop, Ending
from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.structures.sets import GoalNumber, Kinds, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.state import SearchState
from newsolver.search_graph.structures.values import Goal, Outcome

#: The hash of a combination of decisions. It holds only numbers, which hash alike in any process.
Feature = int

# How a request was answered, and the other decisions.
OVERFLOW, PROVISIONAL_HIT, GLOBAL_HIT, CYCLE, EVALUATION = range(5)
_SKIP, _REFUSAL, _DONE, _RERUN, _REBASE, _TAINT, _DROP, _DISCARD = range(5, 13)

#: Any `maybe` is 0.
NUMBERS: dict[Hashable, int] = {e: n for n, e in enumerate((YES, NO, *Ending, *Drop), 1)}

#: What last happened to a provisional entry, as to its result and as to overflow. The two count
#: apart, or there would be too many combinations to tell the rare ones.
_Fate = tuple[Feature, ...]


@dataclass(slots=True)
class Step:
    """One request."""

    goal: Goal
    answered_by: int
    result: Outcome
    #: Where the requests under it end in the trail.
    end: int
    #: How many goals are on the stack under it.
    height: int
    #: The results that cycles have given so far, for the current runs of those goals.
    assumed: tuple[tuple[Goal, Outcome], ...]
    depth: int = 0
    is_root: bool = False
    overflowed: bool = False
    required_depth: int = 0


class Trail(Observer):
    follows_candidates = False

    def __init__(self, graph: SearchState) -> None:
        self._stack, self._provisional = graph.stack.entries, graph.provisional
        self._on_stack, self._global = graph.stack.by_goal, graph.global_cache.by_goal
        #: In the order in which they were made.
        self.steps: list[Step] = []
        #: The decisions other than how a request is answered.
        self.decisions: set[Hashable] = set()
        #: What the caches store beside results. It changes no decision, but may later.
        self.facts: set[tuple[int, Hashable]] = set()
        #: Each entry that was used or refused, and how.
        self.lookups: set[tuple[int, Feature]] = set()
        self.features: set[Feature] = set()
        #: Where one cache says that a goal has a cycle, and the other that it has none.
        self.disputes: set[Feature] = set()
        self._open: list[Step] = []
        #: For each provisional entry, the last thing that happened to it.
        self._fates: dict[int, _Fate] = {}
        #: For each goal, how it last lost or was refused an entry, and that entry's result.
        self._losses: dict[Goal, tuple[Feature, Outcome]] = {}
        #: For each global entry, and each hit of it, the steps that made it.
        self._made_by: dict[int, range] = {}
        self._hidden: dict[int, range] = {}
        self._starts: list[int] = []
        self._assumed: tuple[tuple[Goal, Outcome], ...] = ()
        self._last_start = self._ending = 0

    def overflow(self, goal: Goal, step: Rank) -> None:
        self._answer(goal, OVERFLOW, DEPTH)
        self._note(OVERFLOW, goal in self._on_stack, goal in self._provisional.by_goal)

    def provisional_skip(self, entry: ProvisionalEntry, reason: str, path: Rank) -> None:
        self._note_with(entry, _SKIP, reason == "overflowed")
        self._lose(entry, how := self._note(_SKIP, reason == "overflowed", path))
        self.lookups.add((entry.id, how))

    def provisional_hit(self, entry: ProvisionalEntry, step: Rank) -> None:
        record, parent = entry.record, self._stack[-1]
        self._answer(entry.goal, PROVISIONAL_HIT, record.result)
        is_direct = record.heads.highest() == parent.index
        self._note_with(entry, PROVISIONAL_HIT, is_direct)
        how = self._note(PROVISIONAL_HIT, record.overflowed, parent.overflowed, bool(parent.tally))
        self.lookups.add((entry.id, hash((how, is_direct))))
        self._note_both_caches(entry, PROVISIONAL_HIT)

    def too_little_depth(self, entry: GlobalEntry, depth: int) -> None:
        self._refuse(entry, 0)

    def nested_on_stack(self, entry: GlobalEntry, goals: Iterable[GoalNumber]) -> None:
        self._refuse(entry, 1)

    def nested_provisional(self, entry: GlobalEntry, rival: ProvisionalEntry) -> None:
        self._refuse(entry, 2)
        self._note_with(rival, _REFUSAL)

    def global_hit(self, entry: GlobalEntry, step: Rank, depth: int) -> None:
        made_by = self._hidden[len(self.steps)] = self._made_by.get(entry.id, range(0))
        hit = self._answer(entry.goal, GLOBAL_HIT, entry.result)
        hit.overflowed, hit.required_depth = entry.overflowed, entry.required_depth
        kind = self._note(GLOBAL_HIT, entry.overflowed, bool(entry.stored_nested_goals))
        self._note(kind, NUMBERS.get(entry.result, 0), min(depth - entry.required_depth, 2))
        self.lookups.add((entry.id, kind))
        # An evaluation here would meet these again, and the hit does not.
        if self._stack:
            for goal in self._goals_in(made_by):
                for other in self._provisional.by_goal.get(goal, ()):
                    self._note_with(other, kind, goal == entry.goal)
                    self.lookups.add((entry.id, hash((kind, self._kind_of(other.record)))))
                if goal in self._on_stack:
                    self._note(kind, CYCLE)

    def cycle(self, head: StackEntry, step: Rank, path: Rank, result: Outcome) -> None:
        if (head.goal, result) not in self._assumed:
            self._assumed += ((head.goal, result),)
        self._answer(head.goal, CYCLE, result)

    def enter(self, entry: StackEntry) -> None:
        self._starts.append(len(self.steps))
        self._open.append(step := self._answer(entry.goal, EVALUATION, DEPTH))
        step.depth = entry.available_depth

    def candidate_discard(self, label: object, line: int | None) -> None:
        top = self._stack[-1]
        self._note(_DISCARD, top.is_head, min(top.heads.bit_count(), 2), bool(top.head_usages))

    def head_done(self, head: StackEntry, ending: Ending, usages: Kinds, result: Outcome) -> None:
        self.decisions.add((len(self.steps), ending))
        how = NUMBERS.get(ending, 0), min(head.run, 2), NUMBERS.get(result, 0)
        self._ending = hash(how)
        self._note(_DONE, self._ending, usages, bool(head.heads))

    def rerun(self, head: StackEntry, usages: Kinds) -> None:
        self.decisions.add((len(self.steps), _RERUN))
        self._forget_guesses(head)
        self._ending = hash((_RERUN, NUMBERS.get(head.provisional_result, 0)))
        self._note(self._ending, usages, min(head.run, 4), bool(head.heads))

    def provisional_rebase(self, record: Record, head: StackEntry) -> None:
        fate = (
            self._note(_REBASE, self._ending, self._kind_of(record)),
            self._note(_REBASE, head.overflowed, record.overflowed, head.run > 1),
        )
        facts = head.goal, record.overflowed, record.path_from_head, record.head_usages.frozen()
        for entry in record.entries:
            self.facts.add((entry.id, facts))
            self._fates[entry.id] = fate
            self._note_both_caches(entry, _REBASE)

    def provisional_taint(
        self, record: Record, head: StackEntry, ending: Ending, before: Outcome
    ) -> None:
        if before != record.result:
            self.decisions.add((len(self.steps), _TAINT))

    def provisional_drop(self, entry: ProvisionalEntry, reason: Drop) -> None:
        if reason is Drop.ROOT_DONE:
            # A root may clear the cache without a word, and it comes to the same.
            return
        self.decisions.add((entry.id, reason))
        self._note_with(entry, _DROP, NUMBERS.get(reason, 0))
        self._lose(entry, self._note(_DROP, NUMBERS.get(reason, 0), entry.record.overflowed))

    def exit(self, finished: StackEntry, result: Outcome) -> None:
        step, self._last_start = self._open.pop(), self._starts.pop()
        step.result, step.end, step.is_root = result, len(self.steps), not finished.heads
        self._forget_guesses(finished)
        step.assumed = self._assumed
        step.overflowed, step.required_depth = finished.overflowed, finished.required_depth
        if lost := self._losses.pop(finished.goal, None):
            # It shows whether the rule that withheld the entry mattered.
            self._note(lost[0], lost[1] == result, step.is_root)

    def provisional_insert(self, entry: ProvisionalEntry) -> None:
        record = entry.record
        self.facts.add((entry.id, (record.head_paths.frozen(), record.head_usages.frozen())))
        self._fates[entry.id] = self._kind_of(record), record.overflowed
        self._note_both_caches(entry, EVALUATION)

    def global_insert(self, entry: GlobalEntry, replaced: GlobalEntry | None) -> None:
        self._made_by[entry.id] = range(self._last_start, len(self.steps))
        self.facts.add((entry.id, entry.nested_goals.frozen()))

    def _answer(self, goal: Goal, answered_by: int, result: Outcome) -> Step:
        step = Step(goal, answered_by, result, len(self.steps) + 1, len(self._open), self._assumed)
        self.steps.append(step)
        return step

    def _forget_guesses(self, head: StackEntry) -> None:
        if self._assumed:
            self._assumed = tuple([each for each in self._assumed if each[0] != head.goal])

    def _note(self, *combination: int) -> Feature:
        self.features.add(feature := hash(combination))
        return feature

    def _note_with(self, entry: ProvisionalEntry, *combination: int) -> None:
        for aspect in self._fates.get(entry.id, ()):
            self.features.add(hash((aspect, combination)))

    def _note_both_caches(self, entry: ProvisionalEntry, occasion: int) -> None:
        for other in self._global[entry.goal].values() if entry.goal in self._global else ():
            kind = other.overflowed, bool(other.stored_nested_goals), entry.record.overflowed
            feature = self._note(occasion, GLOBAL_HIT, *kind, other.result == entry.record.result)
            if not other.stored_nested_goals:
                has_depth = self._stack[-1].available_depth > other.required_depth
                self.disputes.add(hash((feature, has_depth, *self._fates.get(entry.id, ())[1:])))

    def _kind_of(self, record: Record) -> int:
        return hash((NUMBERS.get(record.result, 0), record.path_from_head))

    def _lose(self, entry: ProvisionalEntry, how: Feature) -> None:
        self._losses[entry.goal] = how, entry.record.result

    def _refuse(self, entry: GlobalEntry, reason: int) -> None:
        how = self._note(_REFUSAL, reason, entry.overflowed)
        self._losses[entry.goal] = how, entry.result
        self.lookups.add((entry.id, how))

    def _goals_in(self, steps: range) -> Iterator[Goal]:
        pending, seen = [steps], {steps}
        while pending:
            for index in pending.pop():
                yield self.steps[index].goal
                if (hidden := self._hidden.get(index)) and hidden not in seen:
                    seen.add(hidden)
                    pending.append(hidden)
