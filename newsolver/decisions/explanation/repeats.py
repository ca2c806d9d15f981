"""Why a goal was evaluated again, and not taken from a cache."""

from bisect import bisect
from collections.abc import Iterator
from itertools import pairwise

from newsolver.decisions import vocabulary
from newsolver.decisions.explanation.history import History, Reason, goal_of, said
from newsolver.decisions.tree import Node
from newsolver.decisions.vocabulary import LOSSES, RERUNS
from newsolver.decisions.vocabulary.roles import Role

_MOST_KINDS = 4
#: The parts of a goal that its text leaves out.
_KEY = {"env": "other where-clauses", "opaques": "other opaque types", "mode": "another mode"}


def _key_of(node: Node) -> tuple[object, ...]:
    return tuple(map(node.event.get, _KEY))


def repeats(history: History, evaluations: list[Node]) -> Iterator[Reason]:
    seen: set[tuple[str, ...]] = set()
    goals = set(map(goal_of, evaluations))
    losses = [e for e in history.losses if e["event"] not in LOSSES or e["goal"] in goals]
    numbers = [event["seq"] for event in losses]
    keys = set(map(_key_of, evaluations[:1]))
    for earlier, node in pairwise(evaluations):
        start = node.event["seq"]
        refusals = [
            n.event for n in node.children if vocabulary.meaning(n.event).role is Role.BEFORE
        ]
        lost = losses[bisect(numbers, earlier.event["seq"]) : bisect(numbers, start)]
        causes = refusals[-2:] or [event for event in lost if "entry" in event][-1:] or lost[-1:]
        parts = [each for each in _KEY if earlier.event.get(each) != node.event.get(each)]
        is_new = _key_of(node) not in keys
        keys.add(_key_of(node))
        causes, parts = ([], parts) if is_new else (causes, [])
        if (kind := (*parts, *map(vocabulary.key, causes))) in seen or len(seen) >= _MOST_KINDS:
            continue
        seen.add(kind)
        yield Reason(f"{goal_of(node)} is evaluated again", start)
        yield from map(said, causes)
        for part in parts:
            was, now = (each.event.get(part) or "none" for each in (earlier, node))
            yield Reason(f"The caches' key has {_KEY[part]}: {now}, in place of {was}", start)
        if node.event["event"] == "table.push":
            yield Reason("A table is pushed for each new answer, and after each restart", start)
        elif not (causes or parts):
            yield Reason("No cache kept the result of the evaluation before", earlier.end or start)
    for node in evaluations[-1:]:
        yield from (said(n.event) for n in node.children if n.event["event"] in RERUNS)


def under_other_clauses(evaluations: list[Node]) -> Iterator[Reason]:
    for first in evaluations[:1]:
        count, env = f"{len(evaluations):,} more", first.event.get("env") or "none"
        words = f"The caches' key has other where-clauses in {count} of its evaluations, as {env}"
        yield Reason(words, first.event["seq"])
