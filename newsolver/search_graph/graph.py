"""The search graph: how a request for a goal is answered, and what becomes of its result.

Two things always hold. The global cache cannot be observed: without it, every query has the same
result. The provisional cache may change a result, but never to a wrong one.
"""

import gc
from collections.abc import Callable, Collection, Hashable, Iterable
from functools import cache
from typing import Any, Generic

from newsolver.limits import Budget
from newsolver.logic.results import CYCLE, DEPTH, NO, Result
from newsolver.recording import Recorder
from newsolver.search_graph.candidates import Candidates
from newsolver.search_graph.evaluator import Evaluator, GoalT, ResultT
from newsolver.search_graph.fixpoint import ending_of
from newsolver.search_graph.global_cache import GlobalCache, GlobalEntry
from newsolver.search_graph.guards import Guards
from newsolver.search_graph.narrator import Narrator
from newsolver.search_graph.observability import meets_the_search
from newsolver.search_graph.paths import EMPTY, Rank, absorb
from newsolver.search_graph.provisional_cache import ProvisionalCache, ProvisionalEntry, Record
from newsolver.search_graph.rebasing import clear_for_rerun, rebase
from newsolver.search_graph.rule_sets import DEFAULT_RULES, rule_set
from newsolver.search_graph.rules import (
    BAIL,
    FIXPOINT,
    OVERFLOW,
    Drop,
    Ending,
    RuleSet,
)
from newsolver.search_graph.stack import Stack, StackEntry

DEFAULT_DEPTH = 128

_guards = cache(Guards)


class SearchGraph(Generic[GoalT, ResultT]):
    """Solves goals that `evaluator` defines. The global cache lives as long as the graph.

    The methods without an underscore are the points that an experiment may override.
    Those that answer a request return `None` when they have started a run instead.
    """

    #: An experiment that knows more of an entry than its record holds must switch this off.
    shares_records = True

    #: Where the evaluator reports its candidates, in a search that wants them.
    candidates: Candidates

    __slots__ = (
        "_entry_ids",
        "_narrator",
        "_owns_budget",
        "budget",
        "candidates",
        "counts_usages",
        "evaluator",
        "fixpoint_limit",
        "global_cache",
        "global_hits",
        "guards",
        "log",
        "overflow_divisor",
        "provisional",
        "read",
        "requests",
        "rules",
        "stack",
        "wants_candidates",
    )

    def __init__(
        self,
        evaluator: Evaluator[GoalT, ResultT],
        rules: str | RuleSet = DEFAULT_RULES,
        *,
        fixpoint_limit: int = 8,
        overflow_divisor: int = 4,
        without: Iterable[str] = (),
        log: Recorder | None = None,
        budget: Budget | None = None,
    ) -> None:
        self.evaluator = evaluator
        self.rules = rule_set(rules)
        self.fixpoint_limit = fixpoint_limit
        self.overflow_divisor = overflow_divisor
        self.guards = _guards(tuple(without))
        self.log = log or Recorder()
        self.budget = budget or Budget(describe=evaluator.describe_goal)
        self.stack = Stack(len(self.rules.kinds))
        self.provisional = ProvisionalCache()
        self.global_cache = GlobalCache()
        #: Counted over the life of the graph.
        self.requests = self.global_hits = 0
        #: These say which candidates the evaluator should report to `candidates`.
        self.wants_candidates = False
        self.counts_usages = False
        #: Notes that the goal being evaluated looked a key up in the program, found or not.
        self.read: Callable[[Hashable], None] = self.global_cache.reads.append
        self._owns_budget = budget is None
        self._entry_ids = 0
        self._narrator: Narrator | None = None

    @property
    def narrator(self) -> Narrator:
        if self._narrator is None:
            self._narrator = Narrator(self)
        return self._narrator

    def solve(self, goal: GoalT, available_depth: int = DEFAULT_DEPTH) -> ResultT | Result:
        """The result of the root `goal`. The graph stays usable if this raises."""
        self.start_search(goal)
        entries, rank = self.stack.entries, self.rules.rank
        requests = 1
        # A search frees all that it drops, and the collector's passes over a deep stack would
        # cost more than the search.
        collecting = gc.isenabled()
        gc.disable()
        try:
            result = self._request_root(goal, available_depth)
            while entries:
                top = entries[-1]
                evaluation = top.evaluation
                try:
                    while True:
                        goal, step = evaluation.send(result)
                        requests += 1
                        if (result := self.request(top, goal, rank[step])) is None:
                            break
                except StopIteration as run:
                    result = self._end_run(top, run.value)
        except BaseException:
            self.stack.clear()
            self.provisional.clear()
            raise
        finally:
            self.requests += requests
            self.global_cache.reads.clear()
            if collecting:
                gc.enable()
        return result  # type: ignore[no-any-return]

    def start_search(self, root: GoalT) -> None:
        if self._owns_budget:
            self.budget.renew()
        self.counts_usages = (
            self.rules.discards_candidates
            and self.guards.discard_candidates
            and self.evaluator.may_discard(root)
        )
        self.wants_candidates = self.log.enabled
        if self.wants_candidates or self.counts_usages:
            self.candidates = Candidates(self.stack, self.narrator if self.log.enabled else None)

    def invalidate(self, changed: Collection[Hashable]) -> int:
        """Drop the global entries that depend on the `changed` keys, and count them."""
        causes: dict[Hashable, Hashable] = {}
        for entry, cause in self.global_cache.invalidate(changed):
            causes[entry] = cause
            if self.log.enabled:
                self.narrator.global_drop(entry, causes)
        return len(causes)

    # Requesting a goal

    def request(self, parent: StackEntry, goal: Hashable, step: Rank) -> Any:
        depth = parent.available_depth
        if not depth:
            return self.overflow(parent, goal, step)
        if parent.overflowed and self.guards.divide_depth:
            depth //= self.overflow_divisor
        else:
            depth -= 1
        if goal in self.provisional.by_goal:
            if entry := self.find_provisional(parent, goal, step):
                return self.provisional_hit(parent, entry, step)
        elif self.log.enabled:
            self.narrator.miss("provisional", goal)
        if goal in self.global_cache.by_goal:
            if cached := self.find_global(goal, step, depth):
                return self.global_hit(parent, cached, step, depth)
        elif self.log.enabled:
            self.narrator.miss("global", goal)
        if goal in self.stack.by_goal:
            return self.cycle(parent, self.stack.by_goal[goal], step)
        return self.enter(goal, step, depth)

    def _request_root(self, goal: Hashable, depth: int) -> Any:
        if goal in self.global_cache.by_goal:
            if cached := self.find_global(goal, EMPTY, depth):
                return self.global_hit(None, cached, EMPTY, depth)
        elif self.log.enabled:
            self.narrator.miss("global", goal)
        return self.enter(goal, EMPTY, depth)

    def overflow(self, parent: StackEntry, goal: Hashable, step: Rank) -> Any:
        parent.overflowed = True
        if self.guards.track_overflow and not parent.nested_goals:
            self.stack.start_tracking(parent)
        if self.log.enabled:
            self.narrator.overflow(goal, step)
        return DEPTH

    def find_provisional(
        self, parent: StackEntry, goal: Hashable, step: Rank
    ) -> ProvisionalEntry | None:
        for entry in self.provisional.by_goal[goal]:
            record = entry.record
            head = record.heads.bit_length() - 1
            path = self.stack.path_from(head, step)
            if record.overflowed and not self.may_use_overflowed(parent, head):
                reason = "overflowed"
            elif path != record.path_from_head and self.guards.path_from_head:
                reason = "path-differs"
            else:
                return entry
            if self.log.enabled:
                self.narrator.provisional_skip(entry, reason, path)
        return None

    def may_use_overflowed(self, parent: StackEntry, head: int) -> bool:
        """An overflowed entry may be for a goal that no `nested_goals` holds, so a global entry
        would not notice it. Only a parent that is already bound to the head is safe from that."""
        return bool(parent.heads & ((2 << head) - 1)) or not self.guards.overflowed_provisional

    def provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> Any:
        if not parent.required_depth:
            parent.required_depth = 1
        if not parent.nested_goals:
            self.stack.start_tracking(parent)
        self.rules.note_provisional_hit(parent, entry, step)
        if self.log.enabled:
            self.narrator.provisional_hit(entry, step)
        return entry.record.result

    def find_global(self, goal: Hashable, step: Rank, depth: int) -> GlobalEntry | None:
        entries = self.global_cache.by_goal[goal]
        if entry := entries.get(None):
            if depth < entry.required_depth and self.guards.required_depth:
                if self.log.enabled:
                    self.narrator.too_little_depth(entry, depth)
            elif self.is_unobservable(entry, step):
                return entry
        if entry := self.overflowed_entry_at(entries, depth):
            return entry if self.is_unobservable(entry, step) else None
        if self.log.enabled:
            self.narrator.other_depths(entries, depth)
        return None

    def overflowed_entry_at(
        self, entries: dict[int | None, GlobalEntry], depth: int
    ) -> GlobalEntry | None:
        if depth in entries or self.guards.exact_overflow_depth:
            return entries.get(depth)
        return next((entry for entry in entries.values() if entry.overflowed), None)

    def is_unobservable(self, entry: GlobalEntry, step: Rank) -> bool:
        """Whether evaluating the goal here would meet neither the stack nor a provisional entry."""
        if not entry.stored_nested_goals or not self.stack.tracked:
            return True
        return not meets_the_search(self, entry, step)

    def may_rival(self, entry: ProvisionalEntry) -> bool:
        """Whether a goal that would be a root could use `entry`: see `may_use_overflowed`."""
        return not entry.record.overflowed

    def global_hit(
        self, parent: StackEntry | None, entry: GlobalEntry, step: Rank, depth: int
    ) -> Any:
        self.global_hits += 1
        if parent:
            self.global_cache.reads.append(entry)
            required_depth = entry.required_depth if self.guards.propagate_depth else -1
            self.learn(parent, entry, step, required_depth)
        if self.log.enabled:
            self.narrator.global_hit(entry, step, depth)
        return entry.result

    def cycle(self, parent: StackEntry, head: StackEntry, step: Rank) -> Any:
        stack = self.stack
        path = stack.path_from(head.index, step)
        if not parent.required_depth:
            parent.required_depth = 1
        nested_goals = parent.nested_goals
        if not nested_goals:
            stack.start_tracking(parent)
        nested_goals[step] = nested_goals.get(step, 0) | (head.goal_bit or stack.number(head))
        if head is not parent:
            parent.heads |= 1 << head.index
        self.rules.note_cycle(parent, head, step, path)
        result = self.rules.first_guess[path] if head.run == 1 else head.provisional_result
        if result is NO and head.run == 1 and not self.evaluator.trusts_inductive_cycles(head.goal):
            result = CYCLE
        if self.log.enabled:
            self.narrator.cycle(head, step, path, result)
        return result

    def enter(self, goal: Any, step: Rank, depth: int) -> Any:
        self.budget.spend(goal)
        entry = self.stack.push(goal, step, depth)
        if self.counts_usages:
            entry.usage_counts = {}
        entry.first_read = len(self.global_cache.reads)
        entry.evaluation = self.evaluator.evaluate(goal, self)
        if self.log.enabled:
            self.narrator.enter(entry)

    # What the parent learns

    def learn(
        self, parent: StackEntry, child: StackEntry | GlobalEntry, step: Rank, required_depth: int
    ) -> None:
        """A global hit teaches the parent exactly what the evaluation would have."""
        if required_depth >= parent.required_depth:
            parent.required_depth = required_depth + 1
        if child.overflowed:
            parent.overflowed = True
        if nested_goals := child.nested_goals:
            if not parent.nested_goals:
                self.stack.start_tracking(parent)
            absorb(parent.nested_goals, nested_goals, step)

    # The fixpoint

    def _end_run(self, entry: StackEntry, result: Any) -> Any:
        ending = FIXPOINT
        if entry.is_head:
            ended = ending_of(self, entry, result)
            if ended is None:
                return self.rerun(entry, result)
            ending = ended
            if self.log.enabled:
                self.narrator.head_done(entry, ending, entry.usages, result)
            if ending is OVERFLOW:
                result = CYCLE
        if entry.index in self.provisional.by_highest_head:
            rebase(self, entry, ending, result)
        return self.finish(entry, result)

    def rerun(self, head: StackEntry, result: Any) -> Any:
        self.budget.spend(head.goal)
        head.run += 1
        usages, head.usages = head.usages, 0
        head.provisional_result = result
        self.rules.prepare_rerun(head)
        if self.log.enabled:
            self.narrator.rerun(head, usages)
        if self.guards.clear_on_rerun:
            clear_for_rerun(self, head)
        head.evaluation = self.evaluator.evaluate(head.goal, self)

    def taints(self, record: Record, head: StackEntry, ending: Ending) -> bool:
        """Whether `record`, which rests on `head`, must take the head's result as its own."""
        if ending is BAIL:
            return self.guards.taint_on_bail
        return ending is OVERFLOW and self.guards.taint_on_fixpoint_overflow

    def drop(self, record: Record, head: StackEntry, reason: Drop) -> None:
        for entry in record.entries:
            self.provisional.remove(entry)
            if self.log.enabled:
                self.narrator.provisional_drop(entry, reason)
        record.entries.clear()

    def finish(self, finished: StackEntry, result: Any) -> Any:
        """Pop a goal that is done, cache its result, and tell its parent."""
        stack = self.stack
        stack.pop()
        if finished.earlier_run_overflowed:
            finished.overflowed = True
        if self.log.enabled:
            self.narrator.exit(finished, result)
        if stack.entries:
            parent = stack.entries[-1]
            self.learn(parent, finished, finished.step, finished.required_depth)
            if finished.heads:
                self.rules.hand_down_heads(parent, finished, finished.step)
                if self.guards.provisional_cache:
                    self.insert_provisional(finished, result)
        if (not finished.heads or not self.guards.roots_only) and self.guards.global_cache:
            self.insert_global(finished, result)
        return result

    def insert_provisional(self, finished: StackEntry, result: Any) -> ProvisionalEntry:
        path_from_head = self.stack.path_from(finished.heads.bit_length() - 1, finished.step)
        self._entry_ids += 1
        entry = self.provisional.insert(self._entry_ids, finished, result, path_from_head)
        if self.log.enabled:
            self.narrator.provisional_insert(entry)
        return entry

    def insert_global(self, finished: StackEntry, result: Any) -> GlobalEntry:
        self._entry_ids += 1
        logged = self.log.enabled
        earlier = self.global_cache.by_goal.get(finished.goal, {}).copy() if logged else None
        entry = self.global_cache.insert(self._entry_ids, finished, result)
        if earlier is not None:
            self.narrator.global_insert(entry, earlier.get(entry.slot))
        return entry
