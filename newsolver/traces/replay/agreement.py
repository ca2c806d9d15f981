"""Whether a decision of ours is the one in the trace, and words for both."""

from typing import NamedTuple, cast

from newsolver.logic.results import PathKind
from newsolver.search_graph import RuleSet
from newsolver.search_graph.structures import values
from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry
from newsolver.search_graph.structures.sets import Rank
from newsolver.traces.debug_text import NOT_LOGGED, RecordedResult, simplest
from newsolver.traces.records import Answer, RecordedGoal, Request
from newsolver.traces.spelling import result_text


class Divergence(NamedTuple):
    """A place where the replay decides otherwise than the trace."""

    #: Both count from 1, in the order of the trace.
    root: int
    request: int
    line: int
    goal: str
    #: The goals below it, from the root up.
    stack: tuple[str, ...]
    recorded: str
    replayed: str


def recorded(goal: values.Goal) -> RecordedGoal:
    """The search graph hands goals back without their type."""
    return cast("RecordedGoal", goal)


def is_same_result(ours: values.Outcome, theirs: RecordedResult | None) -> bool:
    """A result that constrains nothing still lists the goal's variables, which ours does not."""
    if ours == theirs or theirs is None or NOT_LOGGED in (ours, theirs):
        return True
    return simplest(cast("RecordedResult", ours)) == simplest(theirs)


def is_same_kind(ours: Rank, theirs: PathKind | None, rules: RuleSet) -> bool:
    """The kinds of 1.85 mean other things than those of a trace, so they are not compared."""
    return theirs is None or not rules.has_step_kinds or ours == rules.rank[theirs]


def is_as_recorded(entry: ProvisionalEntry | GlobalEntry, hit: Request, rules: RuleSet) -> bool:
    if isinstance(entry, GlobalEntry):
        return (
            hit.answer is Answer.GLOBAL_HIT
            and hit.required_depth in (None, entry.required_depth)
            and is_same_result(entry.result, hit.result)
        )
    record = entry.record
    return (
        hit.answer is Answer.PROVISIONAL_HIT
        and hit.head == record.highest_head
        and is_same_kind(record.path_from_head, hit.path, rules)
        and is_same_result(record.result, hit.result)
    )


def answer_text(
    answer: Answer,
    result: object = None,
    head: int | None = None,
    path: str | None = None,
    required_depth: int | None = None,
) -> str:
    if answer is Answer.EVALUATION:
        return "an evaluation"
    if answer is Answer.OVERFLOW:
        return "an overflow"
    if answer is Answer.GLOBAL_HIT:
        name, facts = "a global hit", f"required depth {required_depth}"
    else:
        name = "a cycle" if answer is Answer.CYCLE else "a provisional hit"
        facts = f"head at depth {head}" + (f", {path} path" if path else "")
    return f"{name} ({result_text(cast('RecordedResult', result))}; {facts})"


def recorded_text(request: Request) -> str:
    facts = request.result, request.head, request.path, request.required_depth
    refusal = " after a refused global entry" * request.was_refused
    return answer_text(request.answer, *facts) + refusal
