"""The search graph: the loop that runs goals and answers their requests.

It is meant to keep two promises. The global cache cannot be observed: without it, every query has
the same result. The provisional cache may change a result, but never to a wrong one. Every release
of rustc breaks the first in rare cases, and so does this: see `notes/findings.md`.
"""

import gc
from collections.abc import Callable, Collection, Hashable, Iterable
from functools import cache
from typing import Any, ClassVar, Generic, cast

from newsolver.limits import DEFAULT_DEPTH as DEFAULT_DEPTH
from newsolver.limits import Budget
from newsolver.logic.results import Result
from newsolver.recording import Recorder
from newsolver.search_graph.evaluator import Evaluator, GoalT, ResultT
from newsolver.search_graph.fixpoint import Fixpoint
from newsolver.search_graph.logging.narrator import Narrator
from newsolver.search_graph.logging.observer import NOBODY
from newsolver.search_graph.rule_sets import DEFAULT_RULES, rule_set
from newsolver.search_graph.rule_sets.base import RuleSet
from newsolver.search_graph.rule_sets.guards import Guards
from newsolver.search_graph.structures.candidates import Candidates
from newsolver.search_graph.structures.global_cache import GlobalCache
from newsolver.search_graph.structures.provisional_cache import ProvisionalCache
from newsolver.search_graph.structures.stack import Stack
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult

_DEEP = 1_000
_guards = cache(Guards)


class SearchGraph(Fixpoint, Generic[GoalT, ResultT]):
    """Solves goals that `evaluator` defines. The global cache lives as long as the graph.

    A subclass may override the methods that have no underscore, here and in the base classes.
    """

    #: Each is called with every new graph.
    on_creation: ClassVar[list[Callable[["SearchGraph[Any, Any]"], object]]] = []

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
        self.evaluator = cast("Evaluator[Goal, RichResult]", evaluator)
        self.rules = self.amend_rules(rule_set(rules))
        self.guards = _guards(tuple(without))
        self.fixpoint_limit = fixpoint_limit
        self.overflow_divisor = overflow_divisor
        self.has_free_goals = self.rules.normalizing_is_free
        self.budget = budget or Budget(describe=evaluator.describe_goal)
        self._owns_budget = budget is None

        self.stack = Stack(len(self.rules.kinds))
        self.provisional = ProvisionalCache()
        self.global_cache = GlobalCache()

        self.log = log or Recorder()
        #: Is told the decisions while there is no log.
        self.observer = self.quiet_observer = NOBODY
        self.requests = self.global_hits = self.entries_made = 0
        self.read = self.global_cache.reads.append
        self.wants_candidates = self.counts_usages = False
        self._narrator: Narrator | None = None
        for hook in self.on_creation:
            hook(self)

    def amend_rules(self, rules: RuleSet) -> RuleSet:
        """The rules that this graph follows, given those that were chosen."""
        return rules

    @property
    def narrator(self) -> Narrator:
        self._narrator = self._narrator or Narrator(self)
        return self._narrator

    def solve(self, goal: GoalT, available_depth: int = DEFAULT_DEPTH) -> ResultT | Result:
        """The result of `goal`, as a query. The graph stays usable if this raises."""
        query = cast("Goal", goal)
        self.start_search(query)
        # A search frees what it makes, and each collection would walk a deep stack again.
        if pauses_collector := available_depth > _DEEP and gc.isenabled():
            gc.disable()
        try:
            return cast("ResultT | Result", self._search(query, available_depth))
        except BaseException:
            self.stack.clear()
            self.provisional.clear()
            raise
        finally:
            self.global_cache.reads.clear()
            if pauses_collector:
                gc.enable()

    def _search(self, query: Goal, depth: int) -> Outcome:
        """Where rustc recurses, this resumes the top of the stack, so no search is too deep."""
        entries, rank = self.stack.entries, self.rules.rank
        self.requests += 1
        reply = self.request_query(query, depth)
        while entries:
            top = entries[-1]
            try:
                goal, step = top.evaluation.send(None if reply is top else reply)  # type: ignore[arg-type]
            except StopIteration as run:
                reply = self.end_run(top, run.value)
            else:
                self.requests += 1
                reply = self.request(top, goal, rank[step])
        return cast("Outcome", reply)

    def start_search(self, root: Goal) -> None:
        if self._owns_budget:
            self.budget.renew()
        self.observer = self.narrator if self.log.enabled else self.quiet_observer
        self.wants_candidates = self.observer.follows_candidates
        self.counts_usages = (
            self.rules.discards_candidates
            and self.guards.discard_candidates
            and self.evaluator.may_discard(root)
        )
        if self.wants_candidates or self.counts_usages:
            self.candidates = Candidates(self.stack, self.observer)

    def watched_candidates(self) -> Candidates:
        """For `start_search`: the evaluator then reports every candidate of this search."""
        if not self.wants_candidates:
            self.wants_candidates, self.candidates = True, Candidates(self.stack, self.observer)
        return self.candidates

    def invalidate(self, changed: Collection[Hashable]) -> int:
        """Drop the global entries that depend on the `changed` keys, and count them."""
        observer = self.narrator if self.log.enabled else NOBODY
        causes: dict[Hashable, Hashable] = {}
        for entry, cause in self.global_cache.invalidate(changed):
            causes[entry] = cause
            observer.global_drop(entry, causes)
        return len(causes)
