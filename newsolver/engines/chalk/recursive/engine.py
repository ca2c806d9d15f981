"""The search graph of chalk's recursive solver.

A goal goes from the stack to the graph, where it stays while it depends on a goal that is still
on the stack, and from there to the cache together with its whole cycle.
"""

from dataclasses import dataclass, field
from typing import Any

from newsolver.engines.chalk.engine import ChalkEngine
from newsolver.engines.chalk.goals import LEAVES, InEnv
from newsolver.engines.chalk.inference import variables_of
from newsolver.engines.chalk.recursive.fulfillment import Fulfillment, Request, Solving
from newsolver.engines.chalk.recursive.merging import Ranked, merged
from newsolver.engines.chalk.solutions import NO_SOLUTION, UNGUIDED, GiveUp, Solution, Strength
from newsolver.engines.setup import Setup
from newsolver.limits import MAX_STACK_HEIGHT, past_limit
from newsolver.logic.programs import Program
from newsolver.logic.results import CYCLE, DEPTH
from newsolver.logic.types.terms import all_of

#: chalk has no such limit. A head that is still changing after this many runs is taken to loop.
MOST_RUNS = 300


@dataclass(slots=True, eq=False)
class Node:
    goal: InEnv
    #: Its depth-first number, which is reused once it leaves the graph.
    number: int
    #: Unique in the log.
    id: int
    coinductive: bool
    solution: Solution
    #: The lowest number that its solution depends on, once it is popped.
    minimum: int | None
    #: Its index on the stack, while it is there.
    depth: int | None
    #: Whether the goal below asked for it under a negation.
    negated: bool
    #: The lowest index from which the stack up to here has goals of one kind.
    same_kind_from: int
    solving: Solving = field(init=False)
    is_head: bool = False
    #: The lowest number that its current run has depended on.
    run_minimum: int | None = None
    #: The start of each run: the provisional solution, and the size of the cache.
    runs: set[tuple[Solution, int]] = field(default_factory=set)


class RecursiveEngine(ChalkEngine):
    default_depth = 100
    requests = 0

    def __init__(self, program: Program, options: Setup) -> None:
        super().__init__(program, options)
        self._stack: list[Node] = []
        self._graph: list[Node] = []
        self._in_graph: dict[InEnv, Node] = {}
        self._cache: dict[InEnv, tuple[int, Solution]] = {}
        self._ids = 0

    def solve_root(self, goal: InEnv, available_depth: int) -> Solution:
        try:
            solution: Any = self._request(Request(goal), available_depth)
            while self._stack:
                top = self._stack[-1]
                try:
                    request = top.solving.send(solution)
                except StopIteration as run:
                    solution = self._end_run(top, run.value)
                else:
                    solution = self._request(request, available_depth)
            assert isinstance(solution, Solution)
            return solution
        finally:
            self._stack.clear()
            self._graph.clear()
            self._in_graph.clear()

    def _request(self, request: Request, stack_limit: int) -> Solution | None:
        """`None` if a run has started instead."""
        self.requests += 1
        goal, sign = request.goal, _sign(request)
        if goal in self._cache:
            entry, solution = self._cache[goal]
            self._emit("recursive.cache_hit", goal, entry=entry, result=solution, **sign)
            return solution
        node = self._in_graph.get(goal)
        if node is None:
            self._push(request, stack_limit)
            return None
        if node.depth is None:
            self._emit_node("recursive.graph_hit", node, minimum=node.minimum, **sign)
        else:
            node.is_head = True
            facts = {"head_depth": node.depth, **sign}
            if node.depth < self._stack[-1].same_kind_from:
                self._emit("recursive.mixed_cycle", goal, **facts, result=NO_SOLUTION)
                return NO_SOLUTION
            self._emit_node("recursive.cycle", node, **facts, path=_kind(node))
        if not request.negated:
            self._depend_on(node.minimum)
        return node.solution

    def _depend_on(self, minimum: int | None) -> None:
        top = self._stack[-1]
        if minimum is not None and (top.run_minimum is None or minimum < top.run_minimum):
            top.run_minimum = minimum

    def _push(self, request: Request, stack_limit: int) -> None:
        goal, depth, number = request.goal, len(self._stack), len(self._graph)
        if depth >= stack_limit:
            raise GiveUp(DEPTH, f"chalk would abort: its stack of {stack_limit} goals overflows")
        if depth >= MAX_STACK_HEIGHT:
            raise past_limit("the number of goals on the stack", MAX_STACK_HEIGHT)
        coinductive = self.database.is_coinductive(goal)
        trivial = Solution(Strength.UNIQUE, all_of(*variables_of(goal)))
        continues = depth and self._stack[-1].coinductive == coinductive
        self._ids += 1
        node = self._in_graph[goal] = Node(
            goal,
            number,
            self._ids,
            coinductive,
            solution=trivial if coinductive else NO_SOLUTION,
            minimum=number,
            depth=depth,
            negated=request.negated,
            same_kind_from=self._stack[-1].same_kind_from if continues else depth,
        )
        self._graph.append(node)
        self._stack.append(node)
        self._start_run(node)
        self._emit_node("recursive.enter", node, depth, path=_kind(node), **_sign(request))

    def _start_run(self, node: Node) -> None:
        self.budget.spend(node.goal)
        start = node.solution, len(self._cache)
        if start in node.runs or len(node.runs) >= MOST_RUNS:
            change = "flips" if start in node.runs else "grows"
            goal = self.database.describe(node.goal)
            raise GiveUp(
                CYCLE, f"chalk would loop: the solution of `{goal}` {change} with every run"
            )
        node.runs.add(start)
        node.is_head, node.run_minimum = False, None
        node.solving = self._solve(node.goal)

    def _end_run(self, node: Node, solution: Solution) -> Solution | None:
        previous, node.solution = node.solution, solution
        if node.is_head and solution != previous and not solution.is_ambiguous:
            self._emit_node("recursive.rerun", node, was=str(previous))
            self._leave_graph(node.number + 1, to_cache=False)
            self._start_run(node)
            return None
        if node.is_head:
            reason = "unchanged" if solution == previous else "ambiguous"
            self._emit_node("recursive.fixpoint", node, reason=reason, run=len(node.runs))
        self._stack.pop()
        node.depth, node.minimum = None, node.run_minimum
        self._emit_node("recursive.exit", node, minimum=node.minimum)
        if node.minimum is None or node.minimum >= node.number:
            self._leave_graph(node.number, to_cache=True)
        else:
            self._emit_node("recursive.keep", node, minimum=node.minimum)
        if self._stack and not node.negated:
            self._depend_on(node.minimum)
        return solution

    def _leave_graph(self, first: int, to_cache: bool) -> None:
        while len(self._graph) > first:
            node = self._graph.pop()
            del self._in_graph[node.goal]
            if to_cache:
                self._cache[node.goal] = node.id, node.solution
                reason = "root" if node.number == first else "participant"
                self._emit_node("recursive.move_to_cache", node, reason=reason)
            else:
                self._emit_node("recursive.rollback", node)

    def _solve(self, goal: InEnv) -> Solving:
        """One run: a compound goal is flattened, and a leaf tries its clauses."""
        if goal.args[1].kind not in LEAVES:
            fulfillment = Fulfillment(goal, self.database.size_limit)
            if not fulfillment.add(goal.args[1]):
                return NO_SOLUTION
            return (yield from self._fulfill(fulfillment))
        seen = self.database.clauses_for(goal)
        if seen is None:
            self._emit("recursive.flounder", goal)
            return UNGUIDED
        total = None
        for clause in (*seen.custom, *seen.own, *seen.hypotheses):
            fulfillment = Fulfillment(goal, self.database.size_limit)
            if not fulfillment.match(clause):
                continue
            label = self.database.describe_clause(clause) if self.log.enabled else None
            self._emit("candidate.try", goal, candidate=label, line=clause.line)
            solution = yield from self._fulfill(fulfillment)
            self._emit("candidate.done", goal, candidate=label, line=clause.line, result=solution)
            if solution != NO_SOLUTION:
                new = Ranked(solution, clause.low_priority)
                total = merged(goal.args[1], fulfillment.variables, total, new) if total else new
                if total.solution.is_trivially_unique:
                    break
        return total.solution if total else NO_SOLUTION

    def _fulfill(self, fulfillment: Fulfillment) -> Solving:
        for entry in fulfillment.too_big:
            self._emit("recursive.too_big", entry)
        return fulfillment.solve()

    def _emit(self, event: str, goal: InEnv, depth: int | None = None, /, **facts: object) -> None:
        if self.log.enabled:
            describe = self.database.describe
            depth = len(self._stack) if depth is None else depth
            under = describe(self._stack[depth - 1].goal) if depth else None
            if "result" in facts:
                facts["result"] = str(facts["result"])
            self.log.emit(event, depth, under, **self.database.naming(goal), **facts)

    def _emit_node(
        self, event: str, node: Node, depth: int | None = None, /, **facts: object
    ) -> None:
        if self.log.enabled:
            facts = {"entry": node.id, "dfn": node.number, "result": node.solution, **facts}
            self._emit(event, node.goal, depth, **facts)

    def forget(self) -> int:
        dropped = len(self._cache)
        self._cache.clear()
        return dropped

    def is_at_rest(self) -> bool:
        return not self._stack and not self._graph

    def snapshot(self) -> dict[str, object]:
        describe = self.database.describe
        return {
            "stack": [{"goal": describe(node.goal), "dfn": node.number} for node in self._stack],
            "graph": {
                node.id: {"goal": describe(node.goal), "dfn": node.number} for node in self._graph
            },
            "cache": {
                entry: {"goal": describe(goal), "result": str(solution)}
                for goal, (entry, solution) in self._cache.items()
            },
        }


def _sign(request: Request) -> dict[str, object]:
    return {"negated": True} if request.negated else {}


def _kind(node: Node) -> str:
    return "coinductive" if node.coinductive else "inductive"
