"""A failed goal asked again, this time keeping all that its search did."""

from dataclasses import dataclass, field
from enum import Enum, auto

from newsolver.checking.session import Session
from newsolver.engines.setup import Setup
from newsolver.engines.traits.attempts import Attempt
from newsolver.engines.traits.canonical import CanonicalGoal, split
from newsolver.engines.traits.conditions import Condition
from newsolver.engines.traits.responses import Response, certainty_of
from newsolver.logic.results import DEPTH, Result
from newsolver.logic.rust_items.items import Crate
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import Term
from newsolver.search_graph.logging.observer import Observer
from newsolver.search_graph.structures import values
from newsolver.search_graph.structures.endings import Ending
from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry
from newsolver.search_graph.structures.sets import Kinds, Rank
from newsolver.search_graph.structures.stack import StackEntry


class Way(Enum):
    """How a request was answered."""

    EVALUATED = auto()
    CACHED = auto()
    #: By a cycle or a provisional entry, which take no depth.
    ASSUMED = auto()
    OVERFLOWED = auto()


@dataclass(slots=True, eq=False)
class Run:
    requests: list["Request"] = field(default_factory=list)
    tried: list[tuple[Attempt, Result]] = field(default_factory=list)
    result: Result | None = None


@dataclass(slots=True, eq=False)
class Evaluation:
    goal: CanonicalGoal
    runs: list[Run] = field(default_factory=list)
    required_depth: int = 0
    has_no_fixpoint: bool = False

    @property
    def predicate(self) -> Term:
        return body_of(split(self.goal)[1])


@dataclass(slots=True, eq=False)
class Request:
    #: The one that gave the result: this request's own, an entry's, or that of a cycle's head.
    evaluation: Evaluation
    way: Way
    result: Result
    #: The candidate of the parent that asked, and what in it: see `Condition.source`.
    candidate: Attempt | None
    source: Term | int | None


class Searches(Observer):
    """It has its own global cache, so that each hit leads to an evaluation that it has seen."""

    def __init__(self, crate: Crate, options: Setup, budget: int) -> None:
        self.session = Session(crate, options._replace(budget=budget))
        self.session.hidden_types.update(crate.hidden_types)
        self.session.engine.graph.quiet_observer = self
        self.session.engine.evaluator.on_ask = self._note_condition
        self._makers: dict[int, Evaluation] = {}

    def ask(self, goal: CanonicalGoal, depth: int) -> Request:
        top = Evaluation(goal, [Run()])
        self._stack = [top]
        self._candidates: list[Attempt | None] = [None]
        self._source: Term | int | None = None
        self.session.solve(goal, None, depth)
        return top.runs[0].requests[-1]

    def _note_condition(self, condition: Condition) -> None:
        self._source = condition.source

    def _add(self, evaluation: Evaluation, way: Way, result: object = DEPTH) -> None:
        request = Request(evaluation, way, _kind(result), self._candidates[-1], self._source)
        self._stack[-1].runs[-1].requests.append(request)

    def overflow(self, goal: values.Goal, step: Rank) -> None:
        self._add(Evaluation(_term(goal)), Way.OVERFLOWED)

    def provisional_hit(self, entry: ProvisionalEntry, step: Rank) -> None:
        self._add(self._makers[entry.id], Way.ASSUMED, entry.record.result)

    def global_hit(self, entry: GlobalEntry, step: Rank, depth: int) -> None:
        self._add(self._makers[entry.id], Way.CACHED, entry.result)

    def cycle(self, head: StackEntry, step: Rank, path: Rank, result: values.Outcome) -> None:
        self._add(self._stack[head.index + 1], Way.ASSUMED, result)

    def enter(self, entry: StackEntry) -> None:
        evaluation = Evaluation(_term(entry.goal), [Run()])
        self._add(evaluation, Way.EVALUATED)
        self._stack.append(evaluation)
        self._candidates.append(None)

    def candidate_try(self, label: object, line: int | None) -> None:
        self._candidates[-1] = label if isinstance(label, Attempt) else None

    def candidate_done(self, label: object, line: int | None, result: values.Outcome) -> None:
        if isinstance(label, Attempt):
            self._stack[-1].runs[-1].tried.append((label, _kind(result)))
        self._candidates[-1] = None

    def rerun(self, head: StackEntry, usages: Kinds) -> None:
        runs = self._stack[-1].runs
        runs[-1].result = _kind(head.provisional_result)
        runs.append(Run())

    def head_done(
        self, head: StackEntry, ending: Ending, usages: Kinds, result: values.Outcome
    ) -> None:
        self._stack[-1].has_no_fixpoint = ending is Ending.OVERFLOW

    def exit(self, finished: StackEntry, result: values.Outcome) -> None:
        self._finished = self._stack.pop()
        self._candidates.pop()
        self._finished.required_depth = finished.required_depth
        request = self._stack[-1].runs[-1].requests[-1]
        request.result = self._finished.runs[-1].result = _kind(result)

    def provisional_insert(self, entry: ProvisionalEntry) -> None:
        self._makers[entry.id] = self._finished

    def global_insert(self, entry: GlobalEntry, replaced: GlobalEntry | None) -> None:
        self._makers[entry.id] = self._finished


def _term(goal: object) -> Term:
    assert isinstance(goal, Term)
    return goal


def _kind(result: object) -> Result:
    assert isinstance(result, Response)
    return certainty_of(result).result
