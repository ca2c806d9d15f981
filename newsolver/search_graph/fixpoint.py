"""What happens after each run of a goal: it runs again, or it is done and its result is cached."""

from newsolver.logic.results import CYCLE
from newsolver.search_graph.rebasing import Rebasing
from newsolver.search_graph.requests import Reply, Requests
from newsolver.search_graph.structures.endings import Ending
from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry
from newsolver.search_graph.structures.sets import NO_KINDS
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Outcome


class Fixpoint(Requests, Rebasing):
    def end_run(self, top: StackEntry, result: Outcome) -> Reply:
        """The top of the stack has been run, and gave `result`."""
        if top.is_head:
            ending = self.ending_of(top, result)
            if not ending:
                return self.rerun(top, result)
            self.observer.head_done(top, ending, top.usages, result)
            if ending is Ending.OVERFLOW:
                result = CYCLE
            self.rebase_entries(top, ending, result)
        elif top.run > 1:
            # Only with the guard `clear-on-rerun` off can an earlier run have left it entries.
            self.rebase_entries(top, Ending.FIXPOINT, result)
        return self.finish(top, result)

    def ending_of(self, head: StackEntry, result: Outcome) -> Ending | None:
        """The first case that applies decides. If none does, `head` is not done.

        A              no, which is not what was assumed of it
          B
            A          answered with the first guess, yes
          B            the second run
            A          answered with no, and A is no again: a fixpoint (`rerun-to-a-fixpoint`)
        """
        if head.run == 1:
            is_as_assumed = self.rules.guess_was_right(head.usages, result)
        else:
            is_as_assumed = result == head.provisional_result
        if is_as_assumed:
            return Ending.FIXPOINT
        if not head.usages:
            # Every cycle to it was in a discarded candidate, so another run would change nothing.
            return Ending.UNUSED
        if self.evaluator.is_ambiguous(result) and self.guards.bail_on_ambiguity:
            # Assuming `maybe` seldom gives anything else, and nested reruns take exponential time.
            return Ending.BAIL
        if head.run >= self.fixpoint_limit:
            return Ending.OVERFLOW
        if head.heads and not self.guards.rerun_all_heads:
            return Ending.UNCHECKED
        return None

    def rerun(self, head: StackEntry, result: Outcome) -> StackEntry:
        """Start the next run, in which cycles to `head` are answered with `result`."""
        self.budget.spend(head.goal)
        head.run += 1
        head.provisional_result = result
        usages, head.usages = head.usages, NO_KINDS
        self.rules.prepare_rerun(head)
        self.observer.rerun(head, usages)
        if self.guards.clear_on_rerun:
            self.clear_for_rerun(head)
        head.evaluation = self.evaluator.evaluate(head.goal, self)
        return head

    def finish(self, finished: StackEntry, result: Outcome) -> Outcome:
        """Pop a goal that is done, tell its parent, and cache its result.

        Only a root goes to the global cache. A goal with heads may have another result elsewhere:

            ?- A           yes; with `A :- B is no` and `B :- A is no`
                 B         no, as the cycle to A is answered yes
            ?- B           yes (`roots-only`)
        """
        self.stack.pop()
        if finished.earlier_run_overflowed:
            finished.overflowed = True
        self.observer.exit(finished, result)
        if self.stack.entries:
            parent = self.stack.entries[-1]
            self.learn(parent, finished, finished.step, finished.required_depth)
            if finished.heads:
                self.rules.hand_down_heads(parent, finished, finished.step)

        is_root = not finished.heads
        if not is_root and self.guards.provisional_cache:
            self.insert_provisional(finished, result)
        if (is_root or not self.guards.roots_only) and self.guards.global_cache:
            self.insert_global(finished, result)
        return result

    def insert_provisional(self, finished: StackEntry, result: Outcome) -> ProvisionalEntry:
        path_from_head = self.stack.path_from(finished.heads.highest(), finished.step)
        self.entries_made += 1
        entry = self.provisional.insert(self.entries_made, finished, result, path_from_head)
        self.observer.provisional_insert(entry)
        return entry

    def insert_global(self, finished: StackEntry, result: Outcome) -> GlobalEntry:
        self.entries_made += 1
        entry, replaced = self.global_cache.insert(self.entries_made, finished, result)
        self.observer.global_insert(entry, replaced)
        return entry
