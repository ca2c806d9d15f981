"""The chain of decisions behind a goal's result."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from newsolver.decisions import vocabulary
from newsolver.decisions.selection import goal_key
from newsolver.decisions.tree import Node, NodeKind, TreeBuilder
from newsolver.decisions.vocabulary import HITS, LOSSES, RERUNS, value_text
from newsolver.decisions.vocabulary.roles import Role
from newsolver.errors import UsageError, suggestion
from newsolver.recording import Event

_MOST_HOPS = 4
_MOST_REPEATS = 4
#: Remarks on a goal that decide its result by themselves.
_DECISIVE = ("fixpoint.overflow", "recursive.flounder", "recursive.too_big", "table.flounder")


class Reason(NamedTuple):
    sentence: str
    #: The number of the event that says so.
    event: int

    def __str__(self) -> str:
        return f"{self.sentence.removesuffix('.')} (event {self.event})."


class Explanation(NamedTuple):
    goal: str
    #: How often the goal was asked for, and how often it was evaluated.
    requests: int
    evaluations: int
    #: Why the chosen request had its result.
    result: list[Reason]
    #: Why it was evaluated again and not taken from a cache; each kind of cause once.
    repeats: list[Reason]


def why(events: Iterable[Event], goal: str, at: int | None = None) -> Explanation:
    """Explain the last request for `goal`, or the last that began by the event numbered `at`."""
    history = _History(events, goal)
    requests = [node for node in history.requests if at is None or node.event["seq"] <= at]
    if not requests:
        when = "" if at is None else f" by event {at}"
        hint = suggestion(goal, list(history.goals)) if not history.requests else ""
        raise UsageError(f"`{goal}` is never asked for in this run{when}{hint}")
    evaluations = [node for node in history.requests if _is_evaluation(node)]
    # A cycle only says what was assumed; the goal's own evaluation says what came of it.
    settled = [node for node in requests if at is not None or "head_depth" not in node.event]
    # An SLG table's last stay only finds that there is no further answer.
    answered = [node for node in settled if at is None and "answer" in (node.result or "").split()]
    chosen = (answered or settled or requests)[-1]
    result = list(history.explain(chosen))
    repeats = list(history.repeats(evaluations))
    return Explanation(
        chosen.event["goal"], len(history.requests), len(evaluations), result, repeats
    )


class _History:
    def __init__(self, events: Iterable[Event], goal: str) -> None:
        self.requests: list[Node] = []
        self.goals: dict[str, None] = {}
        self._losses: list[Event] = []
        #: For each cache hit, the evaluation that made its entry, and the taints since.
        self._origins: dict[Node, tuple[Node, list[tuple[Event, Node]]]] = {}
        made: dict[int, tuple[Node, list[tuple[Event, Node]]]] = {}
        builder, wanted = TreeBuilder(routine=True), goal_key(goal)
        for event in events:
            builder(event)
            name, role, entry = (
                event["event"],
                vocabulary.meaning(event).role,
                event.get("entry", 0),
            )
            is_wanted = goal_key(event.get("goal", "")) == wanted
            if role in (Role.OPEN, Role.LEAF):
                self.goals[event["goal"]] = None
                self.requests += [builder.latest] * is_wanted
            if name in HITS and entry in made:
                self._origins[builder.latest] = made[entry][0], made[entry][1].copy()
            elif (
                name in ("provisional.insert", "global.insert", "recursive.exit") and builder.closed
            ):
                made[entry] = builder.closed, []
            elif name == "answer.new":
                made[entry] = builder.top, []
            elif name == "provisional.taint" and entry in made:
                made[entry][1].append((event, builder.top))
            elif (name in LOSSES and is_wanted) or name in ("program.update", "query.abort"):
                self._losses.append(event)

    def explain(self, node: Node) -> Iterator[Reason]:
        for hop in range(_MOST_HOPS):
            if not _is_evaluation(node):
                yield _said(node.event)
                if node not in self._origins:
                    return
                node, taints = self._origins[node]
                verb = "was first" if taints else "was evaluated as"
                yield Reason(f"That entry {verb} {node.result}", node.end or node.event["seq"])
                for taint, head in taints:
                    yield _said(taint)
                    node = head
            elif not hop and node.result is None:
                yield Reason(
                    f"{_goal(node)} is still being evaluated when the log ends", node.event["seq"]
                )
                return
            elif not hop:
                yield Reason(
                    f"{_goal(node)} is evaluated, and the result is {node.result}", node.end or 0
                )
            reason, hit = _cause(node)
            yield reason
            if hit is None:
                return
            node = hit

    def repeats(self, evaluations: list[Node]) -> Iterator[Reason]:
        seen: set[tuple[str, ...]] = set()
        numbers = [event["seq"] for event in self._losses]
        for earlier, node in pairwise(evaluations):
            start = node.event["seq"]
            causes = [
                n.event for n in node.children if vocabulary.meaning(n.event).role is Role.BEFORE
            ]
            lost = self._losses[bisect(numbers, earlier.event["seq"]) : bisect(numbers, start)]
            causes = causes[-2:] or [event for event in lost if "entry" in event][-1:] or lost[-1:]
            if (kind := tuple(map(vocabulary.key, causes))) in seen or len(seen) >= _MOST_REPEATS:
                continue
            seen.add(kind)
            yield Reason(f"{_goal(node)} is evaluated again", start)
            yield from map(_said, causes)
            if not causes:
                nothing = "Its table has not stored the answer that is needed now"
                if node.event["event"] != "table.push":
                    nothing = "No cache kept the result of its evaluation before"
                yield Reason(nothing, earlier.end or start)
        for node in evaluations[-1:]:
            yield from (_said(n.event) for n in node.children[::-1] if n.event["event"] in RERUNS)


def _cause(node: Node) -> tuple[Reason, Node | None]:
    """What decided an evaluation, and the cache hit that it goes back to, if it does."""
    subject, through = f"{_goal(node)} is {node.result}", []
    while True:
        run = _last_run(node)
        if decisive := next((n for n in run if n.event["event"] in _DECISIVE), None):
            return _said(decisive.event), None
        candidate, request = _deciding(node, run)
        if request is None or not _is_evaluation(request):
            break
        through.append(_goal(request))
        node = request
    if through:
        subject += f" by way of {value_text(through)}"
    if request is None:
        return Reason(f"{subject}, because {_ground(node, run, candidate)}", node.end or 0), None
    event = request.event
    is_hit = event["event"] in HITS
    if kind := vocabulary.cycle_kind(event):
        cause = f"{'an' if kind[0] in 'iu' else 'a'} {kind} cycle to"
    else:
        cause = "a cached result for" if is_hit else "an overflow at"
    reason = Reason(f"{subject}, through {cause} {_goal(request)}", event["seq"])
    return reason, request if is_hit else None


def _ground(node: Node, run: list[Node], candidate: Node | None) -> str:
    """Why a goal has its result, where no single request decided it."""
    if candidate:
        return f"the candidate {candidate.text} gives {node.result}"
    if results := [f"{n.result}" for n in run if n.kind is NodeKind.CANDIDATE]:
        return f"the candidates of {_goal(node)} give {value_text(results)}"
    if _holds(node):
        return f"all that {_goal(node)} needs holds"
    if _verdict(node) in ("no", "No"):
        return f"no candidate proves {_goal(node)}"
    return f"too little is known of {_goal(node)} to decide it"


def _deciding(node: Node, run: list[Node]) -> tuple[Node | None, Node | None]:
    """The candidate that gave the goal's result, and the request that decided that one."""
    candidates = [n for n in run if n.kind is NodeKind.CANDIDATE]
    chosen = next((n for n in candidates if n.result == node.result), None)
    if candidates and chosen is None:
        return None, None
    candidate = chosen or node.single_candidate
    requests = [n for n in (chosen.children if chosen else run) if n.kind is NodeKind.GOAL]
    if _holds(node):
        # All of its conditions hold; the one worth naming is one that was only assumed.
        return candidate, next((n for n in requests if "head_depth" in n.event), None)
    alike = [n for n in requests if _verdict(n) == _verdict(node) or n.result is None]
    exact = [n for n in alike if n.result == node.result]
    return candidate, next(iter(exact or alike), None)


def _last_run(node: Node) -> list[Node]:
    reruns = [index for index, n in enumerate(node.children) if n.event["event"] in RERUNS]
    return node.children[reruns[-1] if reruns else 0 :]


def _verdict(node: Node) -> str:
    return re.split(r"[\s:;]", node.result or "")[0]


def _holds(node: Node) -> bool:
    return _verdict(node) in ("yes", "Unique", "answer")


def _is_evaluation(node: Node) -> bool:
    return vocabulary.meaning(node.event).role is Role.OPEN


def _goal(node: Node) -> str:
    return str(node.event.get("goal"))


def _said(event: Event) -> Reason:
    return Reason(vocabulary.sentence(event), event["seq"])
