"""The front door: a program and an engine in, answers out."""

from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from newsolver.engines import ENGINES, EngineAnswer, Setup, create_engine, names_of
from newsolver.errors import Error, UsageError, unknown_name
from newsolver.limits import DEFAULT_BUDGET, MAX_DEPTH, past_limit
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program, Query
from newsolver.logic.results import Result
from newsolver.recording import Sink, structlog_sinks
from newsolver.search_graph import RuleSet
from newsolver.search_graph.rule_sets import label_of
from newsolver.syntax import parse_goal

#: Text in the program's syntax, one of its queries, or the `goal` of one.
Question = str | Query | Hashable

_RESULT_TEXT = {result: str(result) for result in Result}


class Answer(NamedTuple):
    goal: str
    #: `yes`, `no`, `maybe:ambiguity`, `maybe:cycle` or `maybe:depth`.
    result: str
    #: The answer in the engine's own words.
    text: str
    #: What was inferred, as in `{"?0": "u32"}`.
    bindings: dict[str, str]
    #: Where chalk would crash or loop, the reason.
    cause: str | None
    engine: str
    #: `None` on chalk's engines.
    rules: str | None
    #: Of the query in its file.
    line: int | None
    evaluations: int
    requests: int
    #: From 1.100 on: the goals that are decided only with twice the depth, for which rustc warns.
    warnings: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        """`yes`, `no` or `maybe`."""
        return self.result.partition(":")[0]

    def __str__(self) -> str:
        return self.text


class Solver:
    """Answers goals about `program`. Its caches live as long as it does.

    `rules` is a rule set's name, else the file's directive, else rustc-1.85. `logger` is a
    structlog logger, and `sinks` are plain functions; both get every event. `without` names
    guards to switch off and `experiments` changes to switch on. `budget` is the most goal
    evaluations that one query may take.
    """

    def __init__(
        self,
        program: Program,
        engine: str = "next",
        rules: str | RuleSet | None = None,
        logger: object = None,
        without: Iterable[str] = (),
        *,
        experiments: Iterable[str | type] = (),
        budget: int = DEFAULT_BUDGET,
        sinks: Iterable[Sink] = (),
    ) -> None:
        _check_program(program)
        if engine not in ENGINES:
            raise unknown_name("engine", engine, ENGINES)
        self.program = program
        self.engine = engine
        self._chosen_rules = rules
        self._logger = logger
        self._sinks = tuple(sinks)
        self._setup = Setup(
            engine, rules, names_of(without), names_of(experiments), budget
        ).resolved(program)
        chosen = self._setup.rule_set
        self._engine = create_engine(engine, program, self._setup)
        self._log, self._budget = self._engine.log, self._engine.budget
        #: The name of the rules; `None` on chalk's engines.
        self.rules = label_of(chosen) if engine == "next" else None

    def solve(self, goal: Question, available_depth: int | None = None) -> Answer:
        """Answer `goal`. The depth defaults to the query's, then the file's, then the engine's."""
        query = self._query(goal)
        depth = self._depth(query, available_depth)
        requests = self._begin(query, depth)
        try:
            outcome = self._engine.solve(query.goal, depth)
        except BaseException as error:
            self._abort(query, error)
            raise
        return self._answer(query, outcome, requests)

    def run(self, available_depth: int | None = None) -> Iterator[Answer]:
        """Answer the program's queries in order, making the edits that stand between them."""
        for query in self.program.queries:
            if query.edited:
                self.update(query.edited)
            yield self.solve(query, available_depth)

    def answers(self, goal: Question) -> Iterator[Answer]:
        """Each answer to `goal` as the SLG engine finds it. There may be no end to them."""
        query = self._query(goal)
        return self._enumerate(query, self._engine.answers(query.goal))

    def update(self, program: Program) -> int:
        """Change to an edited program. Drops the cache entries that the edit can affect, and
        returns their number."""
        _check_program(program)
        if program.syntax != self.program.syntax:
            raise UsageError("a solver cannot change to a program in another syntax")
        if self._chosen_rules is None and program.settings.rules not in (None, self._setup.rules):
            raise UsageError("a solver cannot change its rules; make a new one")
        self._open_log()
        dropped = self._engine.update(program)
        self.program = program
        if self._log.enabled:
            self._log.emit("program.update", 0, None, dropped=dropped)
        return dropped

    def snapshot(self) -> dict[str, object]:
        """The stack and caches as they are now. A sink may call this in the middle of a search."""
        return self._engine.snapshot()

    @property
    def global_hits(self) -> int:
        """How many requests the global cache has answered so far."""
        return self._engine.global_hits

    @property
    def nested_goals_stored(self) -> int:
        """The sizes of the `nested_goals` of all global entries so far, added up."""
        return self._engine.nested_goals_stored

    def is_at_rest(self) -> bool:
        """Whether the stack and the provisional cache are empty, as they are between queries."""
        return self._engine.is_at_rest()

    def _enumerate(self, query: Query, outcomes: Iterator[EngineAnswer]) -> Iterator[Answer]:
        while True:
            requests = self._begin(query, self._depth(query, None))
            try:
                outcome = next(outcomes, None)
            except BaseException as error:
                self._abort(query, error)
                raise
            if outcome is None:
                self._answer(query, EngineAnswer(Result.NO, "No more answers"), requests)
                return
            yield self._answer(query, outcome, requests)

    def _query(self, goal: Question) -> Query:
        program = self.program
        if isinstance(goal, str):
            if isinstance(program, GroundProgram) and goal in program.definitions:
                return _plain_query(goal)
            return Query(parse_goal(goal, program), " ".join(goal.split()))
        if not program.can_ask(goal.goal if isinstance(goal, Query) else goal):
            what = f"`{goal.text}`" if isinstance(goal, Query) else f"{goal!r:.60}"
            raise UsageError(f"{what} is no goal of this program; give text, or one of its queries")
        return goal if isinstance(goal, Query) else Query(goal, self._engine.describe(goal))

    def _depth(self, query: Query, depth: int | None) -> int:
        if depth is None:
            depth = self.program.settings.depth if query.depth is None else query.depth
            return self._engine.default_depth if depth is None else depth
        if not isinstance(depth, int) or depth < 0:
            raise UsageError(f"the depth must be a whole number of at least 0, not {depth!r}")
        if depth > MAX_DEPTH:
            raise past_limit("the depth", MAX_DEPTH)
        return depth

    def _open_log(self) -> None:
        log = self._log
        shared = structlog_sinks(self._logger)
        sinks, takes_over = self._sinks + shared, bool(shared) and log.takes_over_the_shared_log()
        if sinks or log.enabled:
            log.send_to(*sinks)
        if log.enabled and (takes_over or not log.sequence):
            settings, (engine, _, without, experiments, budget) = self.program.settings, self._setup
            limits = {
                "depth": self._depth(Query("", ""), None),
                "fixpoint_limit": settings.fixpoint_limit,
                "overflow_divisor": settings.overflow_divisor,
                "budget": budget,
            }
            log.start(self.program.syntax, engine, self.rules, limits, without, experiments)

    def _begin(self, query: Query, depth: int) -> int:
        self._open_log()
        self._budget.renew()
        if self._log.enabled:
            facts = {"goal": query.text, "available_depth": depth, "line": query.line}
            facts |= {"origin": query.origin} if query.origin else {}
            if query.place and query.place.file != self.program.file:
                facts["file"] = query.place.file
            self._log.emit("query.start", 0, None, **facts)
        return self._engine.requests

    def _abort(self, query: Query, error: BaseException) -> None:
        if isinstance(error, Error):
            error.place = error.place or query.place
        if self._log.enabled and isinstance(error, Error | KeyboardInterrupt):
            reason = error.message if isinstance(error, Error) else "interrupted"
            self._log.emit("query.abort", 0, None, goal=query.text, reason=reason)

    def _answer(self, query: Query, outcome: EngineAnswer, earlier_requests: int) -> Answer:
        result = _RESULT_TEXT[outcome.result]
        if self._log.enabled:
            facts = {"goal": query.text, "result": result, "answer": outcome.text}
            self._log.emit("query.end", 0, None, **facts)
        return Answer(
            query.text,
            result,
            outcome.text,
            dict(outcome.bindings) if outcome.bindings else {},
            outcome.cause,
            self.engine,
            self.rules,
            query.place.line if query.place else None,
            len(self._budget.evaluated),
            self._engine.requests - earlier_requests,
            outcome.retried,
        )


@lru_cache(maxsize=256)
def _plain_query(goal: str) -> Query:
    return Query(goal, goal)


def _check_program(program: object) -> None:
    if not isinstance(program, Program):
        raise UsageError(f"expected a program from `parse` or `load`, not {program!r:.60}")
