"""What a trace records of each request."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from newsolver.logic.results import YES, PathKind
from newsolver.search_graph.structures.sets import Kinds
from newsolver.search_graph.structures.usage_counts import Usage
from newsolver.traces.debug_text import NOT_LOGGED, Input, RecordedResult, kind_of


class Answer(StrEnum):
    """How a request was answered, by the name of that event in a decision log."""

    OVERFLOW = "overflow"
    PROVISIONAL_HIT = "provisional.hit"
    GLOBAL_HIT = "global.hit"
    CYCLE = "cycle"
    EVALUATION = "goal.enter"


@dataclass(slots=True, eq=False)
class RecordedGoal:
    input: Input
    #: Which of the goals that print alike this is, from 1.
    number: int
    #: The goal that asked for it first.
    first_parent: "RecordedGoal | None" = None


class Head(NamedTuple):
    """One head of a provisional entry. Kinds are ranks of the 1.96 rules."""

    position: int
    paths: Kinds
    usages: Kinds


class Stored(NamedTuple):
    """The cache entry that an evaluation left. It is a global one if it has no heads."""

    overflowed: bool
    heads: tuple[Head, ...] = ()
    path_from_head: PathKind | None = None
    required_depth: int | None = None
    nested_goals: Mapping[Input, Kinds] | None = None


class RecordedRun(NamedTuple):
    requests: Sequence["Request"]
    #: `None` if the trace ends first.
    result: RecordedResult | None


class Origin(NamedTuple):
    """The place in the source that asks."""

    file: str
    #: 0 where rust-analyzer gives only `offset`, in bytes, and the file is not at hand.
    line: int
    function: str = ""
    offset: int = 0


@dataclass(slots=True, eq=False, repr=False)
class Request:
    input: Input
    step: PathKind
    #: The line of the trace on which it first shows.
    line: int
    answer: Answer = Answer.EVALUATION
    #: `None` if the trace ends first.
    result: RecordedResult | None = None

    #: Of a cycle or a provisional hit: the head's position on the stack, and the path from it.
    head: int | None = None
    path: PathKind | None = None
    #: Of a global hit.
    required_depth: int | None = None
    #: Whether a global entry was refused for its nested goals.
    was_refused: bool = False

    #: Of an evaluation: the requests of all runs, and for each rerun, how many came before it and
    #: what the run before it gave.
    children: Sequence["Request"] = ()
    reruns: tuple[tuple[int, RecordedResult], ...] = ()
    has_no_fixpoint: bool = False
    stored: Stored | None = None

    #: Whether it starts a second search, with a stack of its own, inside the request above it.
    starts_search: bool = False

    #: That of the innermost root around it, and whether that root was ambiguous before.
    origin: Origin | None = None
    is_asked_again: bool = False
    #: The candidate of the request above it, for which it is made, as the trace spells that.
    candidate: str | None = None

    # The first replay works these out, and any further one takes them over.
    goal: RecordedGoal | None = None
    available_depth: int = 0
    #: Whether it hits an entry that cannot be known: one that was made in a part of the trace that
    #: is missing, or one of goals that print alike and could not be told apart.
    is_taken_on_trust: bool = False
    #: Of an evaluation: the heads and kinds of cycle that only discarded candidates had used.
    discarded_usages: frozenset[Usage] = frozenset()

    def run(self, number: int) -> RecordedRun:
        """Runs count from 1."""
        start = self.reruns[number - 2][0] if number > 1 else 0
        if number <= len(self.reruns):
            end, result = self.reruns[number - 1]
            return RecordedRun(self.children[start:end], result)
        return RecordedRun(
            self.children[start:], NOT_LOGGED if self.has_no_fixpoint else self.result
        )

    def runs(self) -> list[RecordedRun]:
        return [self.run(number) for number in range(1, len(self.reruns) + 2)]

    @property
    def is_undecided(self) -> bool:
        """Whether the trace ends before it shows how this was answered."""
        return self.result is None and not self.children

    def walk(self) -> Iterator["Request"]:
        """This request and all of its search under it, in order."""
        pending = [self]
        while pending:
            yield (request := pending.pop())
            pending += (each for each in reversed(request.children) if not each.starts_search)


#: Stands for goals that were on the stack, but have no span in the trace.
UNSEEN = Input("", "(a goal that the trace does not show)", None, "")


class Guesses(NamedTuple):
    """How often a replay had to guess what a trace does not say."""

    #: Goals that have the text of an earlier one.
    look_alikes: int = 0
    #: Hits for which the replay has no entry, as it may have taken one goal for another; or as the
    #: trace does not show the entry being made.
    uncertain_hits: int = 0
    unseen_hits: int = 0


_NO_GUESSES = Guesses()


@dataclass(slots=True, eq=False)
class Root:
    """A request that no other request made, and all under it."""

    #: From 1, in the order of the trace.
    number: int
    request: Request
    size: int
    #: If not, a part of it is missing from the trace, so its decisions cannot be checked.
    is_whole: bool

    # These depend on all earlier roots. They are worked out once, and an index keeps them.
    #: The requests and the cache entries before it.
    start: tuple[int, int] = (0, 0)
    #: Up to its end.
    guesses: Guesses = _NO_GUESSES
    #: By cause: see `Account`.
    work: Mapping[str, int] | None = None

    @property
    def shown(self) -> Request:
        """The first request that the trace has of it."""
        request = self.request
        return request.children[0] if request.input is UNSEEN else request

    @property
    def is_a_plain_hit(self) -> bool:
        """Most roots are: a global hit that holds."""
        request = self.request
        is_hit = request.answer is Answer.GLOBAL_HIT
        return is_hit and request.result is not None and kind_of(request.result) is YES

    def unfinished(self) -> list[Request]:
        """The stack at the end of the trace, from the bottom."""
        stack = [self.shown] if self.shown.result is None else []
        while stack and (children := stack[-1].children) and children[-1].result is None:
            stack.append(children[-1])
        return stack
