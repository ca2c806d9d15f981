"""How a request for a goal is answered, and what the goal that asked learns from that."""

from newsolver.logic.results import CYCLE, DEPTH, NO
from newsolver.search_graph.structures.global_cache import GlobalEntry, GoalEntries
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry
from newsolver.search_graph.structures.sets import EMPTY, GoalMask, NestedGoals, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.state import SearchState
from newsolver.search_graph.structures.usage_counts import UsageCounts
from newsolver.search_graph.structures.values import Goal, Outcome

#: A result. If the top of the stack has to be run first: that entry, or `None`.
Reply = Outcome | StackEntry | None


class Requests(SearchState):
    def request(self, parent: StackEntry, goal: Goal, step: Rank) -> Reply:
        """`parent`, the top of the stack, asks for `goal`. The first case that applies answers.

        For a goal that is pushed, there is no result yet: that comes from `finish`.
        """
        depth = self.depth_for(parent, goal)
        if depth is None:
            return self.overflow(parent, goal, step)

        if goal not in self.provisional.by_goal:
            self.observer.miss("provisional", goal)
        elif entry := self.find_provisional(parent, goal, step):
            return self.provisional_hit(parent, entry, step)

        if goal not in self.global_cache.by_goal:
            self.observer.miss("global", goal)
        elif cached := self.find_global(goal, step, depth):
            return self.global_hit(parent, cached, step, depth)

        if goal in self.stack.by_goal:
            return self.cycle(parent, self.stack.by_goal[goal], step)

        self.enter(goal, step, depth)
        return None

    def request_query(self, goal: Goal, depth: int) -> Reply:
        """The stack and the provisional cache are still empty, so only two cases are left."""
        if goal not in self.global_cache.by_goal:
            self.observer.miss("global", goal)
        elif cached := self.find_global(goal, EMPTY, depth):
            return self.global_hit(None, cached, EMPTY, depth)
        return self.enter(goal, EMPTY, depth)

    # 1. Overflow

    def depth_for(self, parent: StackEntry, goal: Goal) -> int | None:
        """The depth that `goal` gets, or `None` if `parent` has none left to give."""
        depth = parent.available_depth
        if self.has_free_goals and not self.takes_depth(goal):  # only from 1.100 on
            return depth
        if depth == 0:
            return None
        if parent.overflowed and self.guards.divide_depth:
            # Or a goal with two growing subgoals would take 2^128 steps to overflow.
            return depth // self.overflow_divisor
        return depth - 1

    def takes_depth(self, goal: Goal) -> bool:
        return not (self.has_free_goals and self.evaluator.is_normalizing(goal))

    def overflow(self, parent: StackEntry, goal: Goal, step: Rank) -> Outcome:
        """An overflow may hide a cycle, so it starts the tracking of nested goals, as a cycle does.

        ?- a @ 0       cached as maybe:depth
        ?- a @ 2
             b
               a       has depth 0 again, but is a cycle now (`track-overflow`)
        """
        parent.overflowed = True
        if self.guards.track_overflow:
            self.stack.start_tracking(parent)
        self.observer.overflow(goal, step)
        return DEPTH

    # 2. The provisional cache

    def find_provisional(
        self, parent: StackEntry, goal: Goal, step: Rank
    ) -> ProvisionalEntry | None:
        """An entry holds only where the cycles under it would have the same kinds again.

        A
          B          yes, and cached with a coinductive path from A
            A        ABA is coinductive
          c
            B        under 1.85 AcBA is inductive: the entry is passed over (`path-from-head`)
        """
        for entry in self.provisional.by_goal[goal]:
            record = entry.record
            head = record.heads.highest()
            path = self.stack.path_from(head, step)
            if record.overflowed and not self.may_use_overflowed(parent, head):
                self.observer.provisional_skip(entry, "overflowed", path)
            elif path != record.path_from_head and self.guards.path_from_head:
                self.observer.provisional_skip(entry, "path-differs", path)
            else:
                return entry
        return None

    def may_use_overflowed(self, parent: StackEntry, head: int) -> bool:
        """Only if `parent` already depends on the entry's highest head, or on a lower one.

        Any other parent might be a root elsewhere, and have a global entry. That entry would have
        to be refused here, for the hit that it misses. But with more depth the overflowed goal may
        have met no cycle, and then it is in no `nested_goals` (`overflowed-provisional`).
        """
        return parent.heads.has_one_at_or_below(head) or not self.guards.overflowed_provisional

    def provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> Outcome:
        self.note_dependence(parent, entry.goal)
        self.rules.note_provisional_hit(parent, entry, step)
        self.observer.provisional_hit(entry, step)
        return entry.record.result

    # 3. The global cache

    def find_global(self, goal: Goal, step: Rank, depth: int) -> GlobalEntry | None:
        """An entry is used only if evaluating the goal here would give just what it holds.

        ?- a           yes, and cached with the required depth 1
             b
        ?- a @ 0       would overflow at b, so the entry is refused (`required-depth`)
        """
        entries = self.global_cache.by_goal[goal]
        if entry := entries.get(None):
            if depth < entry.required_depth and self.guards.required_depth:
                self.observer.too_little_depth(entry, depth)
            elif self.is_unobservable(entry, step):
                return entry
        if entry := self.overflowed_entry_at(entries, depth):
            return entry if self.is_unobservable(entry, step) else None
        self.observer.other_depths(entries, depth)
        return None

    def overflowed_entry_at(self, entries: GoalEntries, depth: int) -> GlobalEntry | None:
        """With any other depth, the search would have been cut off at other goals."""
        if depth in entries or self.guards.exact_overflow_depth:
            return entries.get(depth)
        return min(entries.overflowed_from(0), key=lambda entry: entry.id, default=None)

    def is_unobservable(self, entry: GlobalEntry, step: Rank) -> bool:
        """Whether evaluating its goal here would meet neither the stack nor a provisional entry.

        ?- A           cached with the nested goals A and B
             B
               A
        ?- B
             A         here it would end in a cycle to B, not to A: refused (`nested-on-stack`)
        """
        if not entry.stored_nested_goals or not self.stack.tracked:
            return True
        nested_goals = self.nested_goals_of(entry, self.stack.tracked | self.provisional.goals)
        if self.guards.nested_on_stack and (on_stack := nested_goals.among(self.stack.tracked)):
            self.observer.nested_on_stack(entry, on_stack)
            return False
        if self.guards.nested_provisional and (rival := self._rival(nested_goals, step)):
            self.observer.nested_provisional(entry, rival)
            return False
        return True

    def nested_goals_of(self, entry: GlobalEntry, wanted: GoalMask) -> NestedGoals:
        """Its nested goals. Those that are not `wanted` may be left out."""
        return entry.nested_goals

    def _rival(self, nested_goals: NestedGoals, step: Rank) -> ProvisionalEntry | None:
        """A provisional entry that one of `nested_goals` would hit, if it were asked for now.

        A @ 2          with the overflow divisor 2 (`nested-provisional`)
          B @ 1        cached as overflowed, with the nested goals B and C
            C @ 0      overflows on its request for A
          C @ 1        closes a cycle to A, and gets a provisional entry
          B @ 1        refused: evaluated here, it would hit that entry for C
        """
        cached = nested_goals.among(self.provisional.goals)
        for goal in self.stack.goals_in(cached) if cached else ():
            for entry in filter(self.may_rival, self.provisional.by_goal[goal]):
                record = entry.record
                path_so_far = self.stack.path_from(record.heads.highest(), step)
                for path_onward in nested_goals.kinds_of(entry.number):
                    if max(path_so_far, path_onward) == record.path_from_head:
                        return entry
        return None

    def may_rival(self, entry: ProvisionalEntry) -> bool:
        """An overflowed entry cannot: by `may_use_overflowed`, the search of a root never hits one
        that was made outside it."""
        return not entry.record.overflowed

    def global_hit(
        self, parent: StackEntry | None, entry: GlobalEntry, step: Rank, depth: int
    ) -> Outcome:
        self.global_hits += 1
        if parent:
            self.global_cache.reads.append(entry)
            required_depth = entry.required_depth if self.guards.propagate_depth else -1
            self.learn(parent, entry, step, required_depth)
        self.observer.global_hit(entry, step, depth)
        return entry.result

    # 4. A cycle

    def cycle(self, parent: StackEntry, head: StackEntry, step: Rank) -> Outcome:
        """The result of `head` is not known yet, so it is assumed. The fixpoint checks that."""
        path = self.stack.path_from(head.index, step)
        self.note_dependence(parent, head.goal)
        self.stack.track(parent, head, step)
        if head is not parent:
            parent.heads = parent.heads.plus(head.index)
        self.rules.note_cycle(parent, head, step, path)

        result = self.assumed_result(head, step, path)
        self.observer.cycle(head, step, path, result)
        return result

    def assumed_result(self, head: StackEntry, step: Rank, path: Rank) -> Outcome:
        return head.provisional_result if head.run > 1 else self.first_guess(head.goal, path)

    def first_guess(self, goal: Goal, kind: Rank) -> Outcome:
        guess = self.rules.first_guess[kind]
        return CYCLE if guess is NO and not self.evaluator.trusts_inductive_cycles(goal) else guess

    # 5. Evaluation

    def enter(self, goal: Goal, step: Rank, depth: int) -> StackEntry:
        self.budget.spend(goal)
        entry = self.stack.push(goal, step, depth)
        if self.counts_usages:
            entry.usage_counts = UsageCounts()
        entry.first_read = len(self.global_cache.reads)
        entry.evaluation = self.evaluator.evaluate(goal, self)
        self.observer.enter(entry)
        return entry

    # What the parent learns

    def note_dependence(self, parent: StackEntry, goal: Goal) -> None:
        """After a cycle or a provisional hit: the result of `parent` now depends on the stack."""
        self.stack.start_tracking(parent)
        if (
            parent.required_depth == 0
            and self.rules.cycles_require_depth
            and self.guards.cycle_depth
            and (not self.has_free_goals or self.takes_depth(goal))
        ):
            parent.required_depth = 1

    def learn(
        self, parent: StackEntry, child: StackEntry | GlobalEntry, step: Rank, required_depth: int
    ) -> None:
        """After an evaluation or a global hit. Both teach the same, so that a hit cannot be seen.

        A child without nested goals starts no tracking: most goals never meet a cycle or an
        overflow, and so track nothing (`acyclic-goals-track-nothing`).
        """
        if required_depth >= parent.required_depth:
            is_free = self.has_free_goals and not self.takes_depth(child.goal)
            parent.required_depth = required_depth if is_free else required_depth + 1
        if child.overflowed and (self.guards.propagate_overflow or type(child) is not GlobalEntry):
            parent.overflowed = True
        nested_goals = child.nested_goals
        if nested_goals and (self.guards.propagate_nested or type(child) is not GlobalEntry):
            self.stack.start_tracking(parent)
            self.inherit_nested_goals(parent, child, nested_goals, step)

    def inherit_nested_goals(
        self, parent: StackEntry, child: StackEntry | GlobalEntry, goals: NestedGoals, step: Rank
    ) -> None:
        parent.nested_goals.unite(goals, step)
