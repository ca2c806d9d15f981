"""The questions on which rustc's releases differ."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from copy import copy
from typing import ClassVar, NamedTuple, Self

from newsolver.logic.results import PathKind, Result
from newsolver.search_graph.rule_sets.guards import Guards
from newsolver.search_graph.structures.endings import Drop, Ending
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.structures.sets import Kinds, Rank
from newsolver.search_graph.structures.stack import Stack, StackEntry
from newsolver.search_graph.structures.values import Outcome

__all__ = ["HIDDEN_ENTRY", "Drop", "Ending", "KnownFault", "RuleSet"]


class KnownFault(NamedTuple):
    """A fault of a release itself, which is simulated faithfully."""

    cause: str
    #: The experiment that mends it.
    repair: str
    #: That of the fixture which shows it.
    name: str = "known-fault"


#: Every release has this one.
HIDDEN_ENTRY = KnownFault(
    "a provisional entry outlives a head that overflowed, and a global hit hides a hit of it",
    "inherit-overflow",
    "overflowed-head-hides-an-entry",
)


class RuleSet(ABC):
    """One release's answers. To try a variant, subclass a rule set and pass it as `rules=`."""

    name: ClassVar[str]
    #: The release whose truth and trait goals apply. A variant keeps that of its base.
    release: ClassVar[str]
    #: The name of each rank, weakest first. Rank 0 is also that of the empty path.
    kinds: ClassVar[Sequence[str]]
    rank: ClassVar[dict[PathKind, Rank]]
    #: For each rank, what a cycle of that kind is answered with in its head's first run.
    first_guess: ClassVar[Sequence[Result]]
    #: Whether a program may choose the kind of a step, and negate.
    has_step_kinds: ClassVar[bool]
    #: Whether a step is coinductive, unknown or forced just by the goal that asks.
    steps_go_by_goal: ClassVar[bool] = False
    discards_candidates: ClassVar[bool]
    #: Whether a discarded candidate's cycles to its own goal are forgotten too.
    discards_own_usages: ClassVar[bool] = False
    #: Whether a cycle or a provisional hit counts as one level of the parent's required depth.
    cycles_require_depth: ClassVar[bool] = True
    #: Whether a normalizes-to goal gets its parent's depth as it is.
    normalizing_is_free: ClassVar[bool] = False
    #: Whether an entry is dropped where a taint would change its result.
    drops_instead_of_tainting: ClassVar[bool] = False
    #: Whether a Rust goal that overflows as a root is asked again with twice the depth.
    retries_overflow: ClassVar[bool] = False
    #: How far these rules can be trusted, as the end of a sentence that starts "The rules".
    caveat: ClassVar[str | None] = None
    known_fault: ClassVar[KnownFault | None] = None

    def amended(self, **answers: object) -> Self:
        """A copy with other values for some of those."""
        amended = copy(self)
        vars(amended).update(answers)
        return amended

    @abstractmethod
    def note_cycle(self, parent: StackEntry, head: StackEntry, step: Rank, path: Rank) -> None:
        """Record the usage when `parent` reaches `head` in a cycle of kind `path`."""

    @abstractmethod
    def hand_down_heads(self, parent: StackEntry, child: StackEntry | Record, step: Rank) -> None:
        """Give `parent` the heads of `child`. It is never among its own heads."""

    @abstractmethod
    def note_provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> None:
        """Record what `parent` learns from `entry`, its heads included."""

    @abstractmethod
    def guess_was_right(self, usages: Kinds, result: Outcome) -> bool:
        """Whether a head's first run, used by cycles of these kinds, is already a fixpoint."""

    @abstractmethod
    def prepare_rerun(self, head: StackEntry) -> None:
        """Reset what does not carry over to the next run."""

    @abstractmethod
    def rests_on(self, record: Record, head: StackEntry) -> bool:
        """Whether `record` used the provisional result of `head`, its highest head."""

    @abstractmethod
    def blocks_rebase(
        self,
        record: Record,
        head: StackEntry,
        ending: Ending,
        result: Outcome,
        stack: Stack,
        guards: Guards,
    ) -> Drop | None:
        """Why `record`, which rests on the finished `head`, cannot move onto that one's heads."""

    @abstractmethod
    def rebase(self, record: Record, head: StackEntry, path_to_head: Rank) -> None:
        """Update all of `record` but its `heads`, as it moves onto the heads of `head`.

        `path_to_head` is the kind of the path from the highest of those up to `head`.
        """

    @abstractmethod
    def likeness(self, record: Record) -> Hashable:
        """Equal for two records just rebased only if these rules cannot tell them apart."""
