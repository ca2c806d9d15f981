"""The depth of a root, which a trace does not log. It shows wherever a search overflows."""

from collections.abc import Iterator

from newsolver.limits import MAX_DEPTH
from newsolver.search_graph.requests import Requests
from newsolver.search_graph.structures import values
from newsolver.traces.records import Answer, Request
from newsolver.traces.replay.naming import Names

USUAL_DEPTHS = {"rustc": 128, "rust-analyzer": 50}


class Depths:
    def __init__(self, usual: int, names: Names) -> None:
        self.usual = self._given = usual
        self._names = names
        self._is_confirmed = False

    def of(self, root: Request, graph: Requests) -> int:
        """Without an overflow, any depth that is enough gives the same search."""
        if root.stored and root.stored.required_depth is not None:
            needed, is_exact = root.stored.required_depth, root.stored.overflowed
        elif root.answer is Answer.GLOBAL_HIT:
            needed, is_exact = root.required_depth or 0, self._hits_an_overflow(root, graph)
        else:
            needed, is_exact = self._from_requests(root, graph)
        needed = min(needed, MAX_DEPTH)
        # The overlap check has a depth of its own, and a retry has twice the limit.
        if is_exact and not self._is_confirmed and not root.input.is_in_coherence:
            self.usual, self._is_confirmed = needed, True
        if is_exact:
            return needed
        # From 1.100 on, the level that closes a cycle is not counted as required.
        needed += bool(root.children) and not graph.rules.cycles_require_depth
        depth = self.usual if needed <= self.usual else max(self.usual, self._given)
        while depth < min(needed, MAX_DEPTH):
            depth = min(2 * depth or 1, MAX_DEPTH)
        return depth

    def _from_requests(self, root: Request, graph: Requests) -> tuple[int, bool]:
        """Up to the first overflow, each level has taken one from the root's depth."""
        needed = 0
        for request, spent in _levels(root, graph.has_free_goals):
            if request.answer is Answer.OVERFLOW:
                return max(spent - 1, 0), True
            required = request.required_depth or 0
            if request.answer is Answer.GLOBAL_HIT and self._hits_an_overflow(request, graph):
                return spent + required, True
            needed = max(needed, spent + required)
        return needed, False

    def _hits_an_overflow(self, hit: Request, graph: Requests) -> bool:
        found = [
            entry.overflowed
            for twin in self._names.of_text(hit.input)
            if (entries := graph.global_cache.by_goal.get(values.Goal(twin)))
            for entry in (entries.get(None), entries.get(hit.required_depth))
            if entry and entry.required_depth == hit.required_depth
        ]
        return bool(found) and all(found)


def _levels(root: Request, has_free_goals: bool) -> Iterator[tuple[Request, int]]:
    pending = [(root, 0)]
    while pending:
        request, spent = pending.pop()
        yield request, spent
        pending += (
            (child, spent + (not (has_free_goals and child.input.is_normalizing)))
            for child in reversed(request.children)
            if not child.starts_search
        )
