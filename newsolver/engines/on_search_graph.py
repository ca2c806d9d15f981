"""What the next solver's engines share: a search graph set up from a program and options."""

from abc import abstractmethod
from collections.abc import Collection, Hashable
from typing import Any

from newsolver.engines.base import Engine, GoalT
from newsolver.engines.setup import Setup
from newsolver.logic.programs import Program, Settings
from newsolver.search_graph import Evaluator, SearchGraph
from newsolver.search_graph.experiments import graph_with
from newsolver.search_graph.structures.global_cache import LIMITS


class SearchGraphEngine(Engine[GoalT]):
    def __init__(self, evaluator: Evaluator[Any, Any], settings: Settings, options: Setup) -> None:
        super().__init__(options)
        self.budget.describe = evaluator.describe_goal
        self.graph: SearchGraph[Any, Any] = graph_with(options.experiments)(
            evaluator,
            options.rule_set,
            fixpoint_limit=settings.fixpoint_limit,
            overflow_divisor=settings.overflow_divisor,
            without=options.without,
            log=self.log,
            budget=self.budget,
        )

    @property
    def requests(self) -> int:
        return self.graph.requests

    @property
    def global_hits(self) -> int:
        return self.graph.global_hits

    @property
    def nested_goals_stored(self) -> int:
        return self.graph.global_cache.nested_goals_stored

    @abstractmethod
    def changes_in(self, program: Program) -> Collection[Hashable]:
        """The keys under which `program` differs from the current one. Raises if it is unfit."""

    @abstractmethod
    def adopt(self, program: Program) -> None: ...

    def update(self, program: Program) -> int:
        graph, settings = self.graph, program.settings
        changed = self.changes_in(program)
        limits = settings.fixpoint_limit, settings.overflow_divisor
        if limits != (graph.fixpoint_limit, graph.overflow_divisor):
            changed = {*changed, LIMITS}
        dropped = graph.invalidate(changed)
        graph.fixpoint_limit, graph.overflow_divisor = limits
        self.adopt(program)
        return dropped

    def is_at_rest(self) -> bool:
        return not self.graph.stack.entries and not self.graph.provisional.by_goal

    def snapshot(self) -> dict[str, object]:
        return self.graph.narrator.snapshot()
