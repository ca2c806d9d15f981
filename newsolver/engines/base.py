"""What the solver needs of an engine."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Generic, NamedTuple, TypeVar

from newsolver.engines.setup import Setup
from newsolver.errors import UnsupportedError
from newsolver.logic.programs import Program
from newsolver.logic.results import Result
from newsolver.search_graph.graph import DEFAULT_DEPTH

GoalT = TypeVar("GoalT")


class EngineAnswer(NamedTuple):
    result: Result
    #: The answer in the engine's own words.
    text: str
    #: What was inferred, as pairs of variable and type.
    bindings: tuple[tuple[str, str], ...] = ()
    #: Why the result is a `maybe` that the simulated solver would not have given.
    cause: str | None = None
    #: The root goals that hold only with twice the depth.
    retried: tuple[str, ...] = ()


class Engine(ABC, Generic[GoalT]):
    default_depth = DEFAULT_DEPTH

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.log, self.budget = setup.log_and_budget()

    @property
    @abstractmethod
    def requests(self) -> int:
        """How many goals have been asked for, over the life of the engine."""

    @property
    def global_hits(self) -> int:
        """How many of them the next solver's global cache has answered."""
        return 0

    @property
    def nested_goals_stored(self) -> int:
        return 0

    @abstractmethod
    def solve(self, goal: GoalT, available_depth: int) -> EngineAnswer: ...

    @abstractmethod
    def update(self, program: Program) -> int:
        """Switch to `program`, and count the cached results that had to go."""

    @abstractmethod
    def describe(self, goal: GoalT) -> str: ...

    @abstractmethod
    def snapshot(self) -> dict[str, object]:
        """The stack and caches as they are now, in the words of the log."""

    @abstractmethod
    def is_at_rest(self) -> bool:
        """Whether nothing of the last search is left but its cached results."""

    def answers(self, goal: GoalT) -> Iterator[EngineAnswer]:
        raise UnsupportedError("only the engine `slg` enumerates answers")
