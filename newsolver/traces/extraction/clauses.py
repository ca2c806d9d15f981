"""Clauses that do what a goal was seen to do. A trace does not show where a candidate ends."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from newsolver.logic.cases import Constrained, kind_of
from newsolver.logic.ground import Clause, Literal
from newsolver.logic.results import AMBIGUITY, NO, YES, PathKind, Result, most_doubtful
from newsolver.traces.extraction.behaviour import Seen

#: How many steps of runs are looked at before the search for clauses gives up.
_MOST_WORK = 2_000_000
_NEGATION = {YES: NO, NO: YES}


class _Progress(NamedTuple):
    """For each run: how many of its steps the clauses so far ask, and the best that they give."""

    done: tuple[int, ...]
    best: tuple[Result, ...]


def clauses_for(head: str, runs: Sequence[Seen]) -> list[Clause] | None:
    """`None` if it takes cases. Long clauses are tried before short ones."""
    if any(isinstance(run.result, Constrained) for run in runs):
        return None
    if any(step.is_discarded for run in runs for step in run.steps):
        return None
    start = _Progress((0,) * len(runs), (NO,) * len(runs))
    pending, seen, work = [(start, list[Clause]())], {start}, 0
    while pending and work < _MOST_WORK:
        progress, clauses = pending.pop()
        if all(done == len(run.steps) for done, run in zip(progress.done, runs, strict=True)):
            for fact in (NO, YES, AMBIGUITY):
                bests = (_better(best, fact) for best in progress.best)
                if all(run.result in (best, None) for run, best in zip(runs, bests, strict=True)):
                    needs_fact = fact is not NO or not clauses
                    return clauses + [Clause(head, _ending(fact))] * needs_fact
        for body, after in _next_clauses(runs, progress):
            work += len(runs) + len(body)
            if after not in seen:
                seen.add(after)
                pending.append((after, [*clauses, Clause(head, body)]))
    return None


def _next_clauses(
    runs: Sequence[Seen], progress: _Progress
) -> Iterator[tuple[tuple[Literal, ...], _Progress]]:
    """Each clause that could come next, the shortest first."""
    done, values, body = list(progress.done), [YES] * len(runs), list[Literal]()
    while True:
        # A run that the trace stops in agrees with anything from there on.
        alive = [
            index
            for index, run in enumerate(runs)
            if values[index] is not NO and (run.result or done[index] < len(run.steps))
        ]
        upcoming = {runs[index].steps[done[index] : done[index] + 1] for index in alive}
        literals = {Literal(steps[0].goal, steps[0].kind) for steps in upcoming if steps}
        if len(literals) != 1 or () in upcoming:
            return
        body += literals
        for index in alive:
            value = kind_of(runs[index].steps[done[index]].result)
            value = _NEGATION.get(value, value) if body[-1].step is PathKind.FORCED else value
            values[index], done[index] = _both(values[index], value), done[index] + 1
        for ending in (YES, AMBIGUITY, NO):
            pairs = zip(progress.best, values, strict=True)
            bests = tuple(_better(best, _both(value, ending)) for best, value in pairs)
            if all(_may_become(best, run.result) for best, run in zip(bests, runs, strict=True)):
                yield (*body, *_ending(ending)), _Progress(tuple(done), bests)
                break


def _ending(constant: Result) -> tuple[Literal, ...]:
    return () if constant is YES else (Literal(None, constant=constant),)


def _both(first: Result, second: Result) -> Result:
    return NO if NO in (first, second) else most_doubtful(first, second)


def _better(first: Result, second: Result) -> Result:
    return YES if YES in (first, second) else most_doubtful(first, second)


def _may_become(best: Result, result: Result | Constrained | None) -> bool:
    return result is None or _better(best, kind_of(result)) is result
