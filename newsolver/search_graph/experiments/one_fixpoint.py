"""Iterating a whole cycle at its root, in rounds. No other head ever runs again.

A round evaluates each goal of the cycle once. The kind of a path no longer matters: a goal has one
guess for each kind of *step* that asks for it, which starts as rustc's first guess for that kind.
After a round, the root corrects the wrong guesses of the weakest kind that has any, and forgets
all weaker ones. That nests one fixpoint in another for each kind, just as truth is defined.

    ?- A           round 1: yes, on the coinductive guess that b is yes
         b         maybe, on the unknown guess that A is maybe; so A is given a guess instead
           A
                   round 2: the unknown guess for A is corrected to yes. Both guesses are right.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from newsolver.logic.results import CYCLE, NO, YES
from newsolver.search_graph.experiments.guesses import NO_GUESS, Guess, Member, Members
from newsolver.search_graph.experiments.inherited_overflow import pass_on_overflow
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.requests import Reply
from newsolver.search_graph.structures.endings import Drop, Ending
from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.structures.sets import NO_KINDS, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult


@dataclass(slots=True)
class _Frame:
    """Goes with the stack entry of the same index."""

    #: How many members there were when it was pushed.
    first_member: int
    #: The weakest kind of guess that its result rests on so far.
    weakest_guess: Rank = NO_GUESS


class _Correction(NamedTuple):
    member: Member
    kind: Rank
    result: Outcome


class OneFixpointPerCycle(SearchGraph[Goal, RichResult]):
    def start_search(self, root: Goal) -> None:
        super().start_search(root)
        # Discarding saves only the reruns of inner heads.
        self.counts_usages = False
        self._frames: list[_Frame] = []
        self._members = Members()

    def enter(self, goal: Goal, step: Rank, depth: int) -> StackEntry:
        self._frames.append(_Frame(len(self._members)))
        return super().enter(goal, step, depth)

    # Within a round

    def assumed_result(self, head: StackEntry, step: Rank, path: Rank) -> Outcome:
        self._rest_on(step)
        return self._guess(self._members.join(head.goal, head.number), step)

    def find_provisional(
        self, parent: StackEntry, goal: Goal, step: Rank
    ) -> ProvisionalEntry | None:
        """An entry holds on any path. Only with more depth might an overflowed goal do better."""
        entry = self.provisional.by_goal[goal][-1]
        if entry.record.overflowed:
            depth = self.depth_for(parent, goal) or 0
            if depth > self._members[goal].available_depth:
                path = self.stack.path_from(entry.record.highest_head, step)
                self.observer.provisional_skip(entry, "less-depth", path)
                return None
        return entry

    def provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> Outcome:
        super().provisional_hit(parent, entry, step)
        parent.overflowed |= entry.record.overflowed
        return self._result_by(step, self._members[entry.goal])

    def blocks_rebase(
        self, record: Record, head: StackEntry, ending: Ending, result: Outcome
    ) -> Drop | None:
        return None

    def finish(self, finished: StackEntry, result: Outcome) -> Outcome:
        super().finish(finished, result)
        frame = self._frames.pop()
        if not finished.heads:
            return result
        member = self._note_result(finished, result)
        member.available_depth, member.weakest_guess = finished.available_depth, frame.weakest_guess
        return self._result_by(finished.step, member)

    def _note_result(self, entry: StackEntry, result: Outcome) -> Member:
        member = self._members.join(entry.goal, entry.number)
        member.result, member.is_of_this_round = result, True
        return member

    def _result_by(self, step: Rank, member: Member) -> Outcome:
        """A result that a weaker guess may have caused must not cross `step`: a guess does."""
        result = member.result
        self._rest_on(max(step, member.weakest_guess))
        weaker = self.rules.first_guess[member.weakest_guess : step]
        if not weaker or (result in (YES, NO) and result not in weaker):
            return result
        guess = self._guess(member, step)
        if self._is_as_good(guess, result):
            return result
        kind = self.rules.kinds[step]
        self.observer.decide("guess.use", member.goal, step=kind, was=result, result=guess)
        return guess

    def _guess(self, member: Member, step: Rank) -> Outcome:
        if step not in member.guesses:
            member.guesses[step] = Guess(self.first_guess(member.goal, step))
        member.guesses[step].is_used = True
        return member.guesses[step].result

    def _rest_on(self, kind: Rank) -> None:
        frame = self._frames[-1]
        frame.weakest_guess = min(frame.weakest_guess, kind)

    def _is_as_good(self, guess: Outcome, result: Outcome) -> bool:
        is_ambiguous = self.evaluator.is_ambiguous
        return guess == result or (is_ambiguous(guess) and is_ambiguous(result))

    # What keeps the global cache from being observed

    def is_unobservable(self, entry: GlobalEntry, step: Rank) -> bool:
        """Evaluated here, a nested goal that is a member would use its entry or its guesses."""
        members = self._members.goals
        if members and self.nested_goals_of(entry, members).among(members):
            self.observer.decide(
                "global.refuse", entry.goal, entry=entry.id, reason="nested-in-cycle"
            )
            return False
        return super().is_unobservable(entry, step)

    def _stay_in_its_cycle(self, top: StackEntry) -> None:
        """A member must not become a root later on: its rounds would multiply with its root's."""
        member = self._members.get(top.goal)
        if member and top.nested_goals:
            index = bisect_right(self._frames, member.index, key=lambda each: each.first_member) - 1
            if index < top.index:
                head, step = self.stack.entries[index], len(self.rules.kinds) - 1
                top.heads = top.heads.plus(index)
                self.rules.note_cycle(top, head, step, step)

    # Between rounds

    def end_run(self, top: StackEntry, result: Outcome) -> Reply:
        self._stay_in_its_cycle(top)
        first_member = self._frames[-1].first_member
        ending = Ending.DEFERRED
        if not top.heads:
            if first_member == len(self._members):
                return self.finish(top, result)
            self._note_result(top, result)
            members = self._members.from_(first_member)
            corrections = list(self._corrections(members))
            if not (ended := self._ending(members, corrections, result)):
                self._correct(members, corrections)
                return self._next_round(top, result)
            ending = ended
            self._members.forget_from(first_member)
        if top.is_head:
            self.observer.head_done(top, ending, top.usages, result)
        pass_on_overflow(top, self.provisional)
        self.rebase_entries(top, Ending.DEFERRED, result)
        return self.finish(top, result)

    def _corrections(self, members: list[Member]) -> Iterator[_Correction]:
        for member in members:
            for kind, guess in member.guesses.items():
                if not guess.is_used or guess.corrections > self.fixpoint_limit:
                    continue
                # An older result may rest on guesses that have since been corrected.
                is_known = member.is_of_this_round or member.result == guess.result
                result = member.result if is_known else CYCLE
                if not self._is_as_good(guess.result, result):
                    yield _Correction(member, kind, result)

    def _ending(
        self, members: list[Member], corrections: list[_Correction], result: Outcome
    ) -> Ending | None:
        if not corrections:
            return Ending.FIXPOINT
        used = {kind for each in members for kind, guess in each.guesses.items() if guess.is_used}
        if result in (YES, NO) and all(self.rules.first_guess[kind] is not result for kind in used):
            return Ending.SETTLED
        is_ambiguous = self.evaluator.is_ambiguous
        if is_ambiguous(result) and all(is_ambiguous(each.result) for each in corrections):
            return Ending.BAIL
        return None

    def _correct(self, members: list[Member], corrections: list[_Correction]) -> None:
        weakest = min(each.kind for each in corrections)
        for member, kind, result in corrections:
            if kind == weakest:
                guess = member.guesses[kind]
                guess.corrections += 1
                # One that keeps changing is given up. `maybe` is never wrong.
                now = CYCLE if guess.corrections > self.fixpoint_limit else result
                step = self.rules.kinds[kind]
                self.observer.decide(
                    "guess.correct", member.goal, step=step, was=guess.result, result=now
                )
                guess.result = now
        for member in members:
            member.is_of_this_round = False
            member.guesses = {k: guess for k, guess in member.guesses.items() if k >= weakest}
            if weakest in member.guesses:
                member.guesses[weakest].is_used = False

    def _next_round(self, root: StackEntry, result: Outcome) -> StackEntry:
        self.budget.spend(root.goal)
        usages = sorted(self.rules.kinds[kind] for kind in root.usages)
        self.observer.decide(
            "fixpoint.rerun", root.goal, reason="round", result=result, run=root.run, usages=usages
        )
        root.run += 1
        root.provisional_result, root.usages = result, NO_KINDS
        self.rules.prepare_rerun(root)
        self._frames[-1].weakest_guess = NO_GUESS
        for record in self.provisional.take_with_highest_head(root):
            self.drop(record, root, Drop.RERUN)
        root.evaluation = self.evaluator.evaluate(root.goal, self)
        return root
