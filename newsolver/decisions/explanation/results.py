"""Why a depth-first search gave a goal its result."""

import re
from collections.abc import Iterator

from newsolver.decisions import vocabulary
from newsolver.decisions.explanation.history import History, Reason, goal_of, is_evaluation, said
from newsolver.decisions.tree import Node, NodeKind
from newsolver.decisions.vocabulary import HITS, RERUNS, value_text

#: How many cache entries the chain goes back through.
_MOST_HOPS = 4
#: Remarks on a goal that decide its result by themselves.
_DECISIVE = ("fixpoint.overflow", "recursive.flounder", "recursive.too_big")


def result_chain(history: History, node: Node) -> Iterator[Reason]:
    if is_evaluation(node) and node.end is None:
        yield Reason(f"The evaluation of {goal_of(node)} never ends in this log", node.event["seq"])
        return
    if is_evaluation(node):
        yield Reason(
            f"{goal_of(node)} is evaluated, and the result is {node.result}", node.end or 0
        )
    for _ in range(_MOST_HOPS):
        if not is_evaluation(node):
            yield said(node.event)
            if node not in history.origins:
                return
            node, taints = history.origins[node]
            verb = "was first" if taints else "was evaluated as"
            yield Reason(f"That entry {verb} {node.result}", node.end or node.event["seq"])
            yield from (said(taint) for taint, _ in taints)
            node = taints[-1][1] if taints else node
        reason, hit = _cause(node)
        yield reason
        if hit is None:
            return
        node = hit


def _cause(node: Node) -> tuple[Reason, Node | None]:
    """What decided an evaluation, and the cache hit that it goes back to, if it does."""
    subject, through = f"{goal_of(node)} is {node.result}", []
    while True:
        run = _last_run(node)
        if decisive := next((n for n in run if n.event["event"] in _DECISIVE), None):
            return said(decisive.event), None
        candidate, request = _deciding(node, run)
        if request is None or not is_evaluation(request):
            break
        through.append(goal_of(request))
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
    reason = Reason(f"{subject}, through {cause} {goal_of(request)}", event["seq"])
    return reason, request if is_hit else None


def _ground(node: Node, run: list[Node], candidate: Node | None) -> str:
    """Why a goal has its result, where no single request decided it."""
    if candidate:
        return f"the candidate {candidate.text} gives {node.result}"
    if results := [f"{n.result}" for n in run if n.kind is NodeKind.CANDIDATE]:
        return f"the candidates of {goal_of(node)} give {value_text(results)}"
    if _holds(node):
        return f"all that {goal_of(node)} needs holds"
    if _verdict(node) in ("no", "No"):
        return f"no candidate proves {goal_of(node)}"
    return f"too little is known of {goal_of(node)} to decide it"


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
    return _verdict(node) in ("yes", "Unique")
