"""The questions on which rustc's releases differ."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from enum import StrEnum
from typing import Any, ClassVar

from newsolver.logic.results import PathKind, Result
from newsolver.search_graph.guards import Guards
from newsolver.search_graph.paths import Kinds, Rank
from newsolver.search_graph.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.stack import Stack, StackEntry


class Ending(StrEnum):
    """How a head came to be done."""

    FIXPOINT = "fixpoint"
    UNUSED = "unused"
    BAIL = "bail"
    OVERFLOW = "fixpoint-overflow"
    #: Only with the guard `rerun-all-heads` off.
    UNCHECKED = "unchecked"


FIXPOINT, UNUSED, BAIL, OVERFLOW, UNCHECKED = Ending


class Drop(StrEnum):
    """Why a provisional entry goes."""

    ROOT_DONE = "root-done"
    RERUN = "rerun"
    PATH_CHANGES = "path-changes"
    UNUSED_HEAD = "unused-head"
    WRONG_GUESS = "wrong-guess"
    NO_REBASING = "no-rebasing"


ROOT_DONE, RERUN, PATH_CHANGES, UNUSED_HEAD, WRONG_GUESS, NO_REBASING = Drop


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
    discards_candidates: ClassVar[bool]

    @abstractmethod
    def note_cycle(self, parent: StackEntry, head: StackEntry, step: Rank, path: Rank) -> None:
        """Record the usage when `parent` reaches `head` in a cycle of kind `path`."""

    @abstractmethod
    def hand_down_heads(self, parent: StackEntry, child: StackEntry | Record, step: Rank) -> None:
        """Give `parent` the heads of `child`, but for `parent` itself."""

    @abstractmethod
    def note_provisional_hit(self, parent: StackEntry, entry: ProvisionalEntry, step: Rank) -> None:
        """Record what `parent` learns from `entry`, its heads included."""

    @abstractmethod
    def guess_was_right(self, usages: Kinds, result: Any) -> bool:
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
        result: Any,
        stack: Stack,
        guards: Guards,
    ) -> Drop | None:
        """Why `record`, which rests on the finished `head`, cannot move onto that one's heads."""

    @abstractmethod
    def rebase(self, record: Record, head: StackEntry, path_to_head: Rank) -> None:
        """Update all of `record` but its `heads`, as it moves onto the heads of `head`."""

    @abstractmethod
    def likeness(self, record: Record) -> Hashable:
        """Equal for two records just rebased only if these rules cannot tell them apart."""
