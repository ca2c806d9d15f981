"""The chain of decisions behind a goal's result."""

from collections.abc import Iterable
from typing import NamedTuple

from newsolver.deciding import verdict
from newsolver.decisions.explanation.deciding import runs_of
from newsolver.decisions.explanation.history import History, Reason, is_evaluation, said
from newsolver.decisions.explanation.repeats import repeats, under_other_clauses
from newsolver.decisions.explanation.results import Chain, Ground
from newsolver.decisions.explanation.tables import chain_of_tables
from newsolver.decisions.selection import is_spelling_of
from newsolver.decisions.tree import Node
from newsolver.errors import UsageError, suggestion
from newsolver.recording import Event, feed

_MOST_REASONS = 24


class NeverAsked(UsageError):
    """The run has no request for the goal."""


class Explanation(NamedTuple):
    goal: str
    #: How often it was asked for and evaluated, under the same assumptions.
    requests: int
    evaluations: int
    #: The answer to the query, and then why the chosen request had its result.
    result: list[Reason]
    #: Why it was evaluated again and not taken from a cache; each kind of cause once.
    repeats: list[Reason]
    #: What `result` ends at; `None` for an SLG table, and in a log that stops early.
    ground: Ground | None = None
    #: Of all its evaluations together. A cycle head may run several times in one.
    runs: int = 0


def why(events: Iterable[Event], goal: str | None = None, at: int | None = None) -> Explanation:
    """Explain the last query for `goal`, or else the last request for it.

    With `at`, it is the last request that began by the event with that number.
    """
    history = History()
    feed(history, events)
    return explain(history, goal, at)


def explain(history: History, goal: str | None = None, at: int | None = None) -> Explanation:
    if at is not None and not 0 <= at <= history.last_event:
        raise UsageError(f"there is no event {at}: this run has 0 to {history.last_event}")
    query = _query(history, goal, at)
    requests = history.requests_for(goal or (query.text if query else ""))
    chosen = query or _request(history, requests, str(goal), at)
    query = query or history.query_of(chosen)
    if chosen is query:
        end = query.end or float("inf")
        requests = [each for each in requests if each.event["seq"] <= end]
    named = next((e for e in reversed(requests) if not e.event["depth"]), chosen)
    named = named if chosen is query else chosen

    env = named.event.get("env")
    alike = [node for node in requests if node.event.get("env") == env]
    evaluations = list(filter(is_evaluation, alike))
    chain = Chain(history)
    stays = [node for node in evaluations if node.event["event"] == "table.push"]
    reasons = [
        *_answer(query),
        *(chain_of_tables(history, stays) if stays else chain.from_(chosen)),
    ]
    name = f"{named.event['goal']}, given {env}," if env else named.event["goal"]
    others = [each for each in requests if each.event.get("env") != env and is_evaluation(each)]
    again = [*repeats(history, evaluations), *under_other_clauses(others)]
    runs = sum(len(runs_of(each)) for each in evaluations)
    counts = len(alike), len(evaluations)
    return Explanation(name, *counts, _abridged(reasons), again, chain.ground, runs)


def _query(history: History, goal: str | None, at: int | None) -> Node | None:
    """Without a goal, the first that does not hold, or else the last."""
    if goal is not None:
        asking = (e for e in reversed(history.queries) if is_spelling_of(goal, e.text))
        return next(asking, None) if at is None else None
    begun = [each for each in history.queries if at is None or each.event["seq"] <= at]
    if not begun:
        raise UsageError("no query starts in this run; give a goal")
    return next((each for each in begun if verdict(each.result) != "yes"), begun[-1])


def _request(history: History, requests: list[Node], goal: str, at: int | None) -> Node:
    begun = [node for node in requests if at is None or node.event["seq"] <= at]
    if not begun:
        when = "" if at is None else f" by event {at}"
        hint = "" if requests else suggestion(goal, list(history.requests))
        raise NeverAsked(f"`{goal}` is never asked for in this run{when}{hint}")
    # A cycle only says what was assumed; the goal's own evaluation says what came of it.
    settled = [node for node in begun if at is not None or "head_depth" not in node.event]
    return (settled or begun)[-1]


def _answer(query: Node) -> list[Reason]:
    if query.end is not None:
        return [Reason(f"The query {query.text} is {query.result}", query.end)]
    aborts = [node.event for node, _ in query.walk() if node.event["event"] == "query.abort"]
    unfinished = [Reason(f"The query {query.text} has no answer in this log", query.event["seq"])]
    return [said(each) for each in aborts] or unfinished * bool(query.text)


def _abridged(reasons: list[Reason]) -> list[Reason]:
    """The cause is at the end of a long chain, so the middle goes."""
    half = _MOST_REASONS // 2
    if len(reasons) <= _MOST_REASONS + 1:
        return reasons
    gap = Reason(f"The chain goes on for {len(reasons) - 2 * half:,} steps", reasons[half].event)
    return [*reasons[:half], gap, *reasons[-half:]]
