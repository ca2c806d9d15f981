"""What must hold of the stack and the caches whenever an evaluator runs.

A change that breaks one of these may crash much later, and far from its cause.
"""

from collections.abc import Callable, Iterator
from functools import partial

from newsolver.errors import InvariantError
from newsolver.search_graph.graph import SearchGraph
from newsolver.search_graph.requests import Reply
from newsolver.search_graph.structures.state import SearchState
from newsolver.search_graph.structures.values import Goal, RichResult


def broken_invariants(graph: SearchState) -> Iterator[str]:
    stack, cache = graph.stack.entries, graph.provisional
    for entry in stack:
        if entry.heads >> entry.index:
            yield f"`{entry.goal}` has a head that is not lower on the stack"
        if entry.heads and not entry.nested_goals:
            yield f"`{entry.goal}` has a head, but tracks no nested goals"
    filed = {id(each): head for head, own in cache.by_highest_head.items() for each in own}
    for goal, entries in cache.by_goal.items():
        for record in (each.record for each in entries):
            if not record.heads:
                yield f"the provisional entry for `{goal}` has no head"
            elif record.heads.highest() >= len(stack):
                yield f"the provisional entry for `{goal}` has outlived its head"
            elif filed.get(id(record)) != record.heads.highest():
                yield f"the provisional entry for `{goal}` is not filed under its highest head"


class CheckInvariants(SearchGraph[Goal, RichResult]):
    def start_search(self, root: Goal) -> None:
        super().start_search(root)
        # On the instance, so that it sees what every other class has done.
        for name in ("request", "end_run"):
            method = partial(getattr(type(self), name), self)
            setattr(self, name, partial(self._checking, name, method))

    def _checking(self, name: str, method: Callable[..., Reply], *arguments: object) -> Reply:
        goal = self.stack.entries[-1].goal
        reply = method(*arguments)
        for broken in broken_invariants(self):
            raise InvariantError(f"after `{name}` of `{goal}`, {broken}")
        return reply
