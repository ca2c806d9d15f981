"""The chain of decisions behind a goal's result."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from newsolver.decisions.explanation.history import History, Reason, is_evaluation
from newsolver.decisions.explanation.repeats import repeats
from newsolver.decisions.explanation.results import result_chain
from newsolver.decisions.explanation.tables import table_story
from newsolver.errors import UsageError, suggestion
from newsolver.recording import Event


class Explanation(NamedTuple):
    goal: str
    #: How often it was asked for and evaluated, under the same assumptions.
    requests: int
    evaluations: int
    #: Why the chosen request had its result.
    result: list[Reason]
    #: Why it was evaluated again and not taken from a cache; each kind of cause once.
    repeats: list[Reason]


def why(events: Iterable[Event], goal: str | None = None, at: int | None = None) -> Explanation:
    """Explain the last request for `goal`, or the last that began by the event numbered `at`."""
    if goal is None:
        events = list(events)
        goal, end = _most_telling_query(events, at)
        events = [each for each in events if each["seq"] <= end]
    history = History(events, goal)
    requests = [node for node in history.requests if at is None or node.event["seq"] <= at]
    if not requests:
        when = "" if at is None else f" by event {at}"
        hint = suggestion(goal, list(history.goals)) if not history.requests else ""
        raise UsageError(f"`{goal}` is never asked for in this run{when}{hint}")
    # A cycle only says what was assumed; the goal's own evaluation says what came of it.
    settled = [node for node in requests if at is not None or "head_depth" not in node.event]
    chosen = (settled or requests)[-1]
    env = chosen.event.get("env")
    alike = [node for node in history.requests if node.event.get("env") == env]
    evaluations = list(filter(is_evaluation, alike))
    stays = [node for node in evaluations if node.event["event"] == "table.push"]
    result = table_story(stays) if stays else result_chain(history, chosen)
    name = f"{chosen.event['goal']}, given {env}," if env else chosen.event["goal"]
    again = repeats(history, evaluations)
    return Explanation(name, len(alike), len(evaluations), list(result), list(again))


def _most_telling_query(events: Sequence[Event], at: int | None) -> tuple[str, int]:
    """The first that does not hold, or else the last; and the event that ends it."""
    ends = [e for e in events if e["event"] == "query.end" and (at is None or e["seq"] <= at)]
    if not ends:
        raise UsageError("no query ends in this run; give a goal")
    chosen = next((each for each in ends if each.get("result") != "yes"), ends[-1])
    return chosen["goal"], chosen["seq"]
