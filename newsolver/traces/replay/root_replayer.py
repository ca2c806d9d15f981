"""Playing the roots of one trace in turn, with one global cache, under one set of rules."""

import sys
from collections.abc import Callable
from functools import cache, lru_cache
from typing import cast

from newsolver.engines import Setup
from newsolver.errors import LimitError
from newsolver.limits import Budget, room_to_nest
from newsolver.logic.results import MAYBES
from newsolver.recording import Recorder
from newsolver.search_graph import Evaluation, Evaluator, Search
from newsolver.search_graph.experiments import graph_with
from newsolver.search_graph.logging.observer import NOBODY, Observer
from newsolver.traces.debug_text import NOT_LOGGED, RecordedResult, kind_of, simplest
from newsolver.traces.records import UNSEEN, Guesses, RecordedGoal, Request, Root
from newsolver.traces.replay.agreement import Divergence
from newsolver.traces.replay.depths import Depths
from newsolver.traces.replay.driven_graph import TraceDrivenGraph, TraceEnds, Turn
from newsolver.traces.replay.naming import Names
from newsolver.traces.spelling import env_text, goal_text, opaque_types, request_text, result_text

#: Any further ones are only counted.
MOST_DIVERGENCES = 1_000
#: Most roots add none.
_guesses = lru_cache(maxsize=1)(Guesses)


class Watcher(Observer):
    """An observer that is also told which request of the trace comes next."""

    def next_request(self, request: Request, graph: TraceDrivenGraph) -> None: ...


class RootReplayer:
    """With `depths`, it works out the goal and the depth of each request. Without, another one
    must have done that for each root first: a guard that is off would mislead it."""

    def __init__(self, variant: Setup, depths: Depths | None, names: Names | None) -> None:
        self.variant, self.depths, self.names = variant, depths, names
        self.log = _NestingRecorder()
        self.watcher: Watcher | None = None
        self.divergences: list[Divergence] = []
        self.divergence_count = 0
        #: How many roots were compared only in part, or not at all.
        self.unchecked_roots = 0
        self.graph = self._new_graph()
        self._requests = 0
        #: The searches that are under way, the root's first.
        self._searches: list[TraceDrivenGraph] = []

    def play(self, root: Root, on_limit: Callable[[LimitError], object] | None = None) -> None:
        self._root, self.is_checked = root, root.is_whole
        request = root.request
        if self.depths and self.names:
            root.start = self._requests, self.graph.entries_made
            request.available_depth = self.depths.of(request, self.graph)
            self.names.has_a_gap |= not root.is_whole
        else:
            # The roots before it may have been left out.
            self._requests = root.start[0]
            self.graph.entries_made = max(self.graph.entries_made, root.start[1])
        self._has_started = False
        try:
            self._search(self.graph, request)
        except TraceEnds:
            self._abort("the trace stops here")
        except LimitError as error:
            self.is_checked = False
            self._abort(error.message)
            if on_limit:
                on_limit(error)
        else:
            if self.log.enabled:
                result = request.result or NOT_LOGGED
                facts = {"result": str(kind_of(result)), "answer": result_text(result)}
                self.log.emit("query.end", 0, None, goal=request_text(request), **facts)
        self._requests = root.start[0] + root.size
        self.unchecked_roots += not self.is_checked
        if names := self.names:
            root.guesses = _guesses(names.look_alikes, names.uncertain_hits, names.unseen_hits)

    def forget_divergences(self) -> None:
        self.divergences, self.divergence_count = [], 0

    def _start(self) -> None:
        """This waits until the root's goal is known."""
        if self.log.enabled and not self._has_started:
            request, origin = self._root.request, f"root {self._root.number} of the trace"
            facts: dict[str, object] = {"available_depth": request.available_depth}
            facts |= {"line": request.line, "root": self._root.number}
            if place := self._root.shown.origin:
                facts |= {"file": place.file, "source_line": place.line}
            self.log.emit(
                "query.start", 0, None, goal=request_text(request), **facts, origin=origin
            )
        self._has_started = True

    def _abort(self, reason: str) -> None:
        self._start()
        if self.log.enabled:
            goal = request_text(self._root.request)
            self.log.emit("query.abort", 0, None, goal=goal, reason=reason)

    def _search(self, graph: TraceDrivenGraph, root: Request) -> None:
        self._searches.append(graph)
        try:
            graph.budget.renew()
            graph.quiet_observer = self.watcher or NOBODY
            graph.play(root)
        finally:
            self._searches.pop()

    def _new_graph(self) -> "_Graph":
        setup = self.variant
        graph = _graph_with(setup.experiments)(
            _Recorded(),
            setup.rule_set,
            without=setup.without,
            log=self.log,
            budget=Budget(sys.maxsize),
        )
        graph.player = self
        return graph

    def begin(self, request: Request, graph: TraceDrivenGraph) -> Turn:
        if self.names:
            if graph.stack.entries:
                request.available_depth = graph.recorded_depth(request)
            self.names.name(request, graph)
        elif not request.goal:
            # The first replayer ended at a limit here.
            raise TraceEnds
        if request.is_taken_on_trust:
            # If that entry overflowed, the depth of each later request is unknown.
            stored = self._root.request.stored
            self.is_checked &= not graph.stack.entries or bool(stored and not stored.overflowed)
        if not self._has_started:
            self._start()
        self.log.request = request
        if self.watcher:
            self.watcher.next_request(request, graph)
        self._requests += request.input is not UNSEEN
        return Turn(request, self._requests)

    def search_apart(self, request: Request, outer: TraceDrivenGraph) -> None:
        """It has its own stack and provisional cache. A log shows it where the trace does."""
        graph, log = self._new_graph(), self.log
        graph.global_cache, graph.stack = outer.global_cache, outer.stack.for_another_search()
        graph.entries_made = outer.entries_made
        if self.depths:
            request.available_depth = self.depths.of(request, graph)
        log.bases.append((len(outer.turns), outer.turns[-1].request))
        try:
            with room_to_nest("the nesting of searches"):
                self._search(graph, request)
        finally:
            log.bases.pop()
            outer.entries_made = graph.entries_made

    def diverge(self, turn: Turn, recorded: str, replayed: str) -> None:
        if not self.is_checked:
            return
        self.divergence_count += 1
        line, goal = turn.request.line, request_text(turn.request)
        if len(self.divergences) < MOST_DIVERGENCES:
            turns = (each for search in self._searches for each in search.turns)
            stack = tuple(request_text(each.request) for each in turns if each is not turn)
            place = self._root.number, turn.number, line, goal, stack
            self.divergences.append(Divergence(*place, recorded, replayed))
        if self.log.enabled:
            search = self._searches[-1]
            depth = len(search.stack.entries)
            under = request_text(search.turns[depth - 1].request) if depth else None
            facts = {"goal": goal, "line": line, "recorded": recorded, "replayed": replayed}
            self.log.emit("trace.diverge", depth, under, **facts)


class _Graph(TraceDrivenGraph):
    player: RootReplayer

    def begin(self, request: Request) -> Turn:
        return self.player.begin(request, self)

    def search_apart(self, request: Request) -> None:
        self.player.search_apart(request, self)

    def diverge(self, turn: Turn, recorded: str, replayed: str) -> None:
        self.player.diverge(turn, recorded, replayed)

    def is_checked(self) -> bool:
        return self.player.is_checked


@cache
def _graph_with(experiments: tuple[str, ...]) -> type[_Graph]:
    bases = _Graph, graph_with(experiments)
    return type("TraceDrivenGraph", bases, {"__module__": __name__}) if experiments else _Graph


class _Recorded(Evaluator[RecordedGoal, RecordedResult]):
    def evaluate(
        self, goal: RecordedGoal, graph: Search
    ) -> Evaluation[RecordedGoal, RecordedResult]:
        return cast("TraceDrivenGraph", graph).recorded_run()

    def is_ambiguous(self, result: RecordedResult) -> bool:
        return simplest(result) in MAYBES

    def trusts_inductive_cycles(self, goal: RecordedGoal) -> bool:
        return not goal.input.is_in_coherence

    def is_normalizing(self, goal: RecordedGoal) -> bool:
        return goal.input.is_normalizing

    def is_routine(self, goal: RecordedGoal) -> bool:
        return goal_text(goal).endswith((": Sized", ": MetaSized"))

    def describe_goal(self, goal: RecordedGoal) -> str:
        return goal_text(goal)

    def describe_env(self, goal: RecordedGoal) -> str:
        return env_text(goal.input)

    def describe_result(self, result: RecordedResult) -> str:
        return result_text(result)


class _NestingRecorder(Recorder):
    """Counts the goals of the outer searches in each event's depth."""

    def __init__(self) -> None:
        super().__init__()
        #: For each outer search, the height of its stack and the request on top.
        self.bases: list[tuple[int, Request]] = []
        #: The one that is being answered.
        self.request: Request | None = None

    def emit(self, name: str, depth: int, under: str | None, /, **facts: object) -> None:
        if name == "goal.enter" and self.request:
            # With `env`, these are the rest of the caches' key.
            key = {"mode": self.request.input.phase, "opaques": opaque_types(self.request.input)}
            facts |= {part: text for part, text in key.items() if text}
        if self.bases:
            height = sum(each for each, _ in self.bases)
            depth, under = depth + height, under or request_text(self.bases[-1][1])
            if isinstance(head := facts.get("head_depth"), int):
                facts["head_depth"] = head + height
        super().emit(name, depth, under, **facts)
