"""What the search graph asks of its client."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Hashable, Mapping
from typing import Generic, Protocol, TypeVar

from newsolver.logic.results import MAYBES, PathKind, Result
from newsolver.search_graph.rule_sets.base import RuleSet
from newsolver.search_graph.structures.candidates import Candidates

GoalT = TypeVar("GoalT", bound=Hashable)
ResultT = TypeVar("ResultT", bound=Hashable)

#: One run of a goal: it yields each subgoal with its step, is sent the result, and returns its own.
Evaluation = Generator[tuple[GoalT, PathKind], ResultT | Result, ResultT | Result]


class Search(Protocol):
    """The search graph, as an evaluator sees it."""

    rules: RuleSet
    #: Notes that the goal being evaluated looked a key up in the program, found or not.
    read: Callable[[Hashable], None]
    #: An evaluator reports all its candidates here while `wants_candidates`, and those that it
    #: may discard while `counts_usages`.
    candidates: Candidates
    wants_candidates: bool
    counts_usages: bool


class Evaluator(ABC, Generic[GoalT, ResultT]):
    """Says what one goal means. The search graph does the rest.

    The search graph itself answers with a plain `Result` for a cycle or an overflow, so those
    five must be valid for any goal. `ResultT` is for richer ones, such as a substitution.
    Goals and results must be hashable, and not `None`.
    """

    #: Whether it implements `size_of` and `rule_of`, which `overflow-by-size` needs.
    has_sizes = False

    @abstractmethod
    def evaluate(self, goal: GoalT, graph: Search) -> Evaluation[GoalT, ResultT]:
        """Run `goal` once. A generator, so that a deep search needs no deep Python stack."""

    def is_ambiguous(self, result: ResultT | Result) -> bool:
        """Whether `result` is a `maybe` that constrains nothing, so that a head bails on it."""
        return result in MAYBES

    def trusts_inductive_cycles(self, goal: GoalT) -> bool:
        """Whether the first guess for a cycle to `goal` may be `no`. If not, it is a `maybe`."""
        return True

    def is_normalizing(self, goal: GoalT) -> bool:
        """Whether `goal` takes no depth from 1.100 on, as a normalizes-to goal does."""
        return False

    def may_discard(self, root: GoalT) -> bool:
        """Whether the search from `root` may discard a candidate, and so needs exact counts."""
        return False

    def size_of(self, goal: GoalT) -> int:
        return 1

    def rule_of(self, goal: GoalT, candidate: object) -> Hashable:
        """The impl or built-in rule by which `goal` asks for more; `None` if it fits one size only.

        `candidate` is the label of the one that is being tried, or `None` between candidates.
        """
        return None

    def step_out_of(self, goal: GoalT, step: PathKind) -> PathKind:
        """For `old-coinduction`, where the kind of `step` depends on `goal` alone."""
        return step

    def is_routine(self, goal: GoalT) -> bool:
        """Whether views should leave `goal` out unless asked."""
        return False

    def describe_goal(self, goal: GoalT) -> str:
        return str(goal)

    def describe_env(self, goal: GoalT) -> str:
        """The assumptions that are part of `goal`, if `describe_goal` leaves any out."""
        return ""

    def describe_candidate(self, label: object) -> Mapping[str, object]:
        """More fields for the event that starts a candidate."""
        return {}

    def describe_read(self, key: Hashable) -> str:
        """A key that was given to `SearchGraph.read`."""
        return str(key)

    def describe_result(self, result: ResultT | Result) -> str:
        return str(result)
