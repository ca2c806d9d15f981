"""Whether a scenario makes the decisions of some recorded searches, one by one."""

import sys
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from newsolver.engines import create_engine
from newsolver.engines.setup import Setup
from newsolver.logic.programs import Program
from newsolver.recording import Event
from newsolver.traces.debug_text import NOT_LOGGED, RecordedResult, kind_of
from newsolver.traces.records import Answer, Request

_RERUN, _NO_FIXPOINT, _EXIT = "fixpoint.rerun", "fixpoint.overflow", "goal.exit"
_COMPARED = {*Answer, _RERUN, _NO_FIXPOINT, _EXIT}


class Decision(NamedTuple):
    """By its name in a decision log."""

    event: str
    depth: int
    goal: str
    result: str = ""

    def __str__(self) -> str:
        result = f" => {self.result}" if self.result else ""
        return f"{self.event} of {self.goal}{result} at depth {self.depth}"


class Agreement(NamedTuple):
    #: How many requests came before the two parted, or in all.
    requests: int
    #: Where they part: the line of the trace and its decision, and the scenario's.
    line: int = 0
    recorded: Decision | None = None
    ours: Decision | None = None

    @property
    def parting(self) -> str | None:
        if not self.recorded:
            return None
        return (
            f"after {self.requests:,} requests, the trace has {self.recorded} on line "
            f"{self.line:,}, and the scenario has {self.ours}"
        )


class Search(NamedTuple):
    recorded: Request
    #: What the scenario is asked for it.
    goal: Hashable
    depth: int


def agreement(
    program: Program,
    searches: Iterable[Search],
    name_of: Callable[[Request], str],
    variant: Setup,
) -> Agreement:
    """`name_of` gives the text that the goal of a request has in the log of `program`."""
    judge = _Judge()
    engine = create_engine("next", program, variant._replace(budget=sys.maxsize))
    engine.log.send_to(judge)
    with suppress(_Verdict):
        for search, goal, depth in searches:
            judge.expected = _decisions(search, name_of)
            engine.solve(goal, depth)
    return judge.agreement


class _Verdict(Exception):
    """The two have parted, or the trace has stopped."""


class _Judge:
    """A sink."""

    ignores = ("provisional.rebase",)

    def __init__(self) -> None:
        self.expected: Iterator[tuple[Decision, int]] = iter(())
        self.agreement = Agreement(0)

    def __call__(self, event: Event) -> None:
        if (name := event["event"]) not in _COMPARED:
            return
        result = "" if name == _NO_FIXPOINT else event.get("result", "").partition(" ")[0]
        ours = Decision(name, event["depth"], event["goal"], result)
        recorded, line = next(self.expected, (None, 0))
        if recorded is None:
            raise _Verdict
        if ours != recorded:
            self.agreement = Agreement(self.agreement.requests, line, recorded, ours)
            raise _Verdict
        if name not in (_RERUN, _NO_FIXPOINT, _EXIT):
            self.agreement = Agreement(self.agreement.requests + 1)


def _decisions(
    search: Request, name_of: Callable[[Request], str]
) -> Iterator[tuple[Decision, int]]:
    """Each with its line, up to where the trace stops."""
    stack = [_of_one(search, 0, name_of)]
    while stack:
        match next(stack[-1], "done"):
            case Request() as request:
                stack.append(_of_one(request, len(stack), name_of))
            case (Decision(), int()) as decision:
                yield decision
            case None:
                return
            case _:
                stack.pop()


def _of_one(
    request: Request, depth: int, name_of: Callable[[Request], str]
) -> Iterator[tuple[Decision, int] | Request | None]:
    """Its own decisions, with its requests between them. `None` is the end of the trace."""
    if request.is_undecided:
        yield None
    goal, line = name_of(request), request.line
    if request.answer is not Answer.EVALUATION:
        yield Decision(request.answer, depth, goal, _text(request.result)), line
        return
    yield Decision(request.answer, depth, goal), line
    for number, (requests, result) in enumerate(request.runs()):
        yield from (each for each in requests if not each.starts_search)
        if number < len(request.reruns):
            yield Decision(_RERUN, depth + 1, goal, _text(result)), line
    if request.has_no_fixpoint:
        yield Decision(_NO_FIXPOINT, depth + 1, goal), line
    yield (Decision(_EXIT, depth, goal, _text(request.result)), line) if request.result else None


def _text(result: RecordedResult | None) -> str:
    return str(kind_of(result or NOT_LOGGED))
