"""Why a depth-first search gave a goal its result: one deciding step after another."""

from collections.abc import Generator, Iterator
from enum import StrEnum
from itertools import islice

from newsolver.deciding import verdict
from newsolver.decisions.explanation.deciding import (
    Condition,
    LoggedRun,
    clause_conditions,
    decided_by,
    plain_conditions,
    runs_of,
    with_negations,
)
from newsolver.decisions.explanation.history import History, Reason, goal_of, is_evaluation, said
from newsolver.decisions.tree import Node, NodeKind
from newsolver.decisions.vocabulary import value_text

#: Remarks on a goal that decide its result by themselves.
_LIMITS = ("fixpoint.overflow", "recursive.too_big", "chalk.give_up")
_UNCONFIRMED = ("fixpoint.bail", "fixpoint.unused", "fixpoint.unchecked")
_MOST_UPSETS = 2
_UNSEEN = "no request of its own had that verdict, and a trace does not show candidates"


class Ground(StrEnum):
    FACT = "fact"
    GUESS = "guess"
    LIMIT = "limit"


#: Yields its sentences, and returns what they leave to be explained.
Step = Generator[Reason, None, LoggedRun | Node | Ground | None]


class Chain:
    def __init__(self, history: History) -> None:
        self._history = history
        header = history.header
        self._has_clauses = (header.get("syntax"), header.get("engine")) == ("goals", "next")
        self._shows_candidates = header.get("syntax") != "trace"
        #: Set once the chain has been gone through.
        self.ground: Ground | None = None

    def from_(self, start: Node) -> Iterator[Reason]:
        """Each step leads deeper into the tree or back in time, so there is an end."""
        next_up: LoggedRun | Node | Ground | None = start
        while isinstance(next_up, LoggedRun | Node):
            step = self._run(next_up) if isinstance(next_up, LoggedRun) else self._request(next_up)
            next_up = yield from step
        self.ground = next_up

    def _rank(self, node: Node) -> int:
        return self._history.footings.get(node, 0)

    def _conditions(self, candidate: Node | None, run: LoggedRun) -> list[Condition]:
        header = self._history.header
        if candidate and self._has_clauses:
            return list(clause_conditions(candidate, has_literals="written_by" in header))
        conditions = plain_conditions((candidate or run).children)
        if header.get("engine") == "recursive" and "written_by" not in header:
            return with_negations(conditions, candidate.text if candidate else goal_of(run.goal))
        return conditions

    def _request(self, node: Node) -> Step:
        if node.kind is NodeKind.QUERY:
            return (yield from self._query(node))
        if is_evaluation(node):
            return runs_of(node)[-1]
        yield said(node.event)
        if node in self._history.origins:
            return (yield from self._entry(node))
        if node.event["event"] == "recursive.mixed_cycle":
            return Ground.FACT
        if node not in self._history.heads:
            return Ground.LIMIT if node.event["event"] == "overflow" else None
        head, finished_runs = self._history.heads[node]
        if finished_runs:
            return runs_of(head)[finished_runs - 1]
        guess = f"That {node.result} for {goal_of(node)} is a guess, made before it has any result"
        yield Reason(guess, node.event["seq"])
        return Ground.GUESS

    def _query(self, query: Node) -> Step:
        roots = plain_conditions(query.children)
        if query.end is None:
            return roots[-1].request if roots else None
        if root := decided_by([(None, roots)], query.result, self._rank)[1]:
            return root.request
        if limit := next((n for n, _ in query.walk() if n.event["event"] in _LIMITS), None):
            yield said(limit.event)
            return Ground.LIMIT
        why = "a type in it stays unknown" if roots else "that takes no search"
        if roots and verdict(query.result) == "no":
            why = "the answers to its goals do not fit together"
        yield Reason(f"{query.text} is {query.result}, as {why}", query.end)
        return Ground.FACT

    def _entry(self, hit: Node) -> Step:
        evaluation, stored, rebase, taint = self._history.origins[hit]
        yield Reason(
            f"That entry was stored for {stored['goal']} as {stored['result']}", stored["seq"]
        )
        if taint:
            yield said(taint[0])
            return runs_of(taint[1])[-1]
        since = [*islice(self._history.upsets_before(hit), _MOST_UPSETS), *filter(None, [rebase])]
        for event in sorted(since, key=lambda each: each["seq"]):
            sentence, number = said(event)
            yield Reason(f"Between then and the hit: {sentence[0].lower()}{sentence[1:]}", number)
        return runs_of(evaluation)[-1]

    def _run(self, run: LoggedRun) -> Step:
        goal, notes = goal_of(run.goal), [e.event for e in run.children if e.kind is NodeKind.NOTE]
        if limit := next((each for each in notes if each["event"] in _LIMITS), None):
            yield said(limit)
            return Ground.LIMIT
        if run.end is None:
            yield Reason(f"The evaluation of {goal} never ends in this log", run.goal.event["seq"])
            asked = [each for each in run.children if each.kind is not NodeKind.NOTE][-1:]
            if asked and asked[0].kind is NodeKind.CANDIDATE:
                asked = asked[0].children[-1:]
            return next((each for each in asked if is_evaluation(each) and each.end is None), None)
        yield from (said(each) for each in notes if each["event"] in _UNCONFIRMED)

        subject = f"{goal} is {run.result}"
        if run.end != run.goal.end:
            subject = f"That comes from run {run.number} of {goal}, which got {run.result}"
        candidates = [each for each in run.children if each.kind is NodeKind.CANDIDATE]
        shown: list[Node | None] = [*candidates] or [None]
        tried = ((each, self._conditions(each, run)) for each in shown)
        candidate, condition = decided_by(tried, run.result, self._rank)
        if self._shows_candidates:
            cause = _cause(run, candidates, candidate, condition)
        elif condition:
            cause = f"it asks for {condition.text}, which is {condition.value}"
        else:
            cause = _UNSEEN
        yield Reason(f"{subject}: {cause}", run.end)
        if condition and condition.request:
            return condition.request
        return Ground.LIMIT if _is_cut_off(run) else Ground.FACT


def _is_cut_off(run: LoggedRun) -> bool:
    """Conditions that go on inferring more are cut off after some rounds, without an event."""
    return (run.result or "").startswith(("maybe:cycle", "maybe:depth"))


def _cause(
    run: LoggedRun, candidates: list[Node], candidate: Node | None, condition: Condition | None
) -> str:
    outcome, who = verdict(run.result), f"the candidate `{candidate.text}`" if candidate else "it"
    if outcome == "no" and len(candidates) > 1:
        who = f"all {len(candidates)} candidates fail, and {who}"
    if condition and condition.request:
        return f"{who} needs {condition.text}"
    if condition:
        return f"{who} has `{condition.text}`"
    if candidates and not candidate:
        return f"its candidates give {value_text([each.result for each in candidates])}"
    if outcome == "yes":
        return f"{who} needs nothing more"
    if outcome == "no":
        return f"{who} has types that do not match" if candidate else "no candidate fits it"
    if _is_cut_off(run):
        return f"{who} is still inferring more when it reaches a limit"
    return f"{who} has a type that is not known well enough"
