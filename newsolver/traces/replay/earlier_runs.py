"""What each goal asked when it last ran. Given the same results, a goal asks the same again.

That tells which goal a request is for, and that two evaluations of one text are of two goals.
"""

from dataclasses import dataclass

from newsolver.logic.results import AMBIGUITY, MAYBES
from newsolver.traces.debug_text import RecordedResult, simplest
from newsolver.traces.records import Answer, RecordedGoal, Request

#: How many requests of a run are kept, and how many are looked at to compare two evaluations.
_MOST_REQUESTS = 100


#: A request's goal and its result.
_Asked = tuple[RecordedGoal, RecordedResult | None]


@dataclass(slots=True)
class _Run:
    number: int
    asked: list[_Asked]
    #: The run before it, for as long as the two go alike.
    earlier: list[_Asked]


class EarlierRuns:
    def __init__(self) -> None:
        self._runs: dict[RecordedGoal, _Run] = {}

    def expected(self, parent: RecordedGoal, run: int) -> RecordedGoal | None:
        """What `parent`, in that run, would ask next."""
        current = self._runs[parent]
        if current.number != run:
            current = self._runs[parent] = _Run(run, [], current.asked)
        position = len(current.asked)
        return current.earlier[position][0] if position < len(current.earlier) else None

    def note(self, parent: RecordedGoal | None, request: Request, goal: RecordedGoal) -> None:
        if parent and len((run := self._runs[parent]).asked) < _MOST_REQUESTS:
            run.asked.append(asked := (goal, _gist(request.result)))
            if run.earlier and run.earlier[len(run.asked) - 1 : len(run.asked)] != [asked]:
                run.earlier = []
        if request.answer is Answer.EVALUATION:
            earlier = self._runs.get(goal)
            self._runs[goal] = _Run(1, [], earlier.asked if earlier else [])

    def may_be(self, evaluation: Request, goal: RecordedGoal) -> bool:
        """Not if it asks something else than `goal` did, after the same results."""
        pending, left = [(evaluation, goal)], _MOST_REQUESTS
        while pending and left > 0:
            request, goal = pending.pop()
            earlier = self._runs.get(goal)
            children = (each for each in request.children if not each.starts_search)
            end = request.reruns[0][0] if request.reruns else len(request.children)
            before = earlier.asked[:end] if earlier else ()
            for (asked, result), child in zip(before, children, strict=False):
                left -= 1
                if child.input is not asked.input:
                    return False
                if child.children:
                    pending.append((child, asked))
                if _gist(child.result) != result:
                    break
        return True


def _gist(result: RecordedResult | None) -> RecordedResult | None:
    """A goal goes on in the same way after any kind of `maybe`."""
    plain = result and simplest(result)
    return AMBIGUITY if plain in MAYBES else plain
