"""From a goal that does not hold, down to the request that decides that."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from newsolver.checking.causes.searches import Evaluation, Request, Run, Way
from newsolver.deciding import Part, deciding_requests
from newsolver.engines.traits.attempts import ASSUMPTIONS
from newsolver.logic.results import AMBIGUITY, CYCLE, NO, Result
from newsolver.logic.rust_items.traits import Impl


class Path(NamedTuple):
    #: The root first. Each was asked for by the one before.
    requests: list[Request]
    #: If the last request is for a goal earlier on the path, the position of that.
    ring_start: int | None = None


def path_to_the_cause(root: Request) -> Path:
    """A failure that comes back round a cycle is only an echo, so a `no` looks for another end."""
    path, choices = [root], [_deciding(root.evaluation, root.result)]
    positions, seen = {root.evaluation.goal: 0}, {root.evaluation}
    second_best: Path | None = None
    is_new = True
    while path:
        request = next(choices[-1], None)
        if request is None:
            if is_new and _is_an_end(path[-1], root.result):
                back = _way_back(path[-1].evaluation)
                return Path([*path, *back], len(path) - 1 if back else None)
            second_best = second_best or (Path(path.copy()) if is_new else None)
            del positions[path.pop().evaluation.goal], choices[-1]
        elif (start := positions.get(request.evaluation.goal)) is not None:
            ring = Path([*path, request], start)
            if root.result is CYCLE:
                return ring
            second_best = second_best or ring
        elif request.evaluation not in seen:
            seen.add(request.evaluation)
            positions[request.evaluation.goal] = len(path)
            path.append(request)
            choices.append(_deciding(request.evaluation, root.result))
            is_new = True
            continue
        is_new = False
    return second_best or Path([root])


def _way_back(head: Evaluation) -> list[Request]:
    """For a head without a fixpoint, the shortest of its cycles."""
    ways, seen = deque([list[Request]()] * head.has_no_fixpoint), {head}
    while ways:
        way = ways.popleft()
        for request in (way[-1].evaluation if way else head).runs[0].requests:
            if request.evaluation is head:
                return [*way, request]
            if request.way is Way.EVALUATED and request.evaluation not in seen:
                seen.add(request.evaluation)
                ways.append([*way, request])
    return []


def _is_an_end(request: Request, result: Result) -> bool:
    """Not a goal that only took its result from a head that gave up."""
    return request.way is Way.OVERFLOWED or deciding_run(request.evaluation, result) is not None


def deciding_run(evaluation: Evaluation, result: Result) -> Run | None:
    """The first with that result: the later ones only find what they assumed."""
    return next((each for each in evaluation.runs if each.result is result), None)


def _deciding(evaluation: Evaluation, result: Result) -> Iterator[Request]:
    run = deciding_run(evaluation, result)
    if run is None or evaluation.has_no_fixpoint:
        return iter(())
    if result is AMBIGUITY and sum(each is not NO for _, each in run.tried) > 1:
        return iter(())
    results = {id(attempt): each for attempt, each in run.tried}
    by_candidate: dict[int, list[Request]] = {}
    for each in run.requests:
        # A where-clause that fails only did not match.
        if not (result is NO and each.candidate and each.candidate.source in ASSUMPTIONS):
            by_candidate.setdefault(id(each.candidate), []).append(each)
    tried = []
    for key, requests in by_candidate.items():
        alike = [e for e in requests if e.result is result]
        parts = [Part(e, str(result), _promise(e, len(requests))) for e in alike]
        outcome = NO if results.get(key) is NO else result
        tried.append((Part(key, str(outcome), max((e.interest for e in parts), default=())), parts))
    return (request for _, request in deciding_requests(tried, str(result)) if request)


def _promise(request: Request, progress: int) -> tuple[int, ...]:
    """Of several impls that fail, the one that the user most likely meant got furthest."""
    origin = request.candidate.origin if request.candidate else None
    is_own = isinstance(origin, Impl) and origin.place is not None
    return (request.source is not None, is_own, progress) if request.result is NO else ()


def deepest_chain(root: Request) -> list[Request]:
    chain = [root]
    while chain[-1].way in (Way.EVALUATED, Way.CACHED):
        requests = [each for run in chain[-1].evaluation.runs for each in run.requests]
        if not requests:
            break
        chain.append(max(requests, key=_depth_taken))
    return chain


def _depth_taken(request: Request) -> int:
    takes_depth = request.way in (Way.EVALUATED, Way.CACHED)
    return request.evaluation.required_depth if takes_depth else -1
