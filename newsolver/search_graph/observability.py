"""When a global entry must be refused, because evaluating its goal here could go another way.

With `A :- B` and `B :- A`, the entry for A has the nested goal B. If B is now the root, then
evaluating A would end in a cycle to B, which the entry knows nothing of.
"""

from typing import TYPE_CHECKING, Any

from newsolver.search_graph.global_cache import GlobalEntry
from newsolver.search_graph.paths import PathSets, Rank, everyone, kinds_of, members
from newsolver.search_graph.provisional_cache import ProvisionalEntry
from newsolver.search_graph.stack import Stack

if TYPE_CHECKING:
    from newsolver.search_graph.graph import SearchGraph


def meets_the_search(graph: "SearchGraph[Any, Any]", entry: GlobalEntry, step: Rank) -> bool:
    """Whether a nested goal of `entry` is on the stack, or would hit the provisional cache."""
    stack, provisional = graph.stack, graph.provisional
    nested_goals = entry.nested_goals
    nested = everyone(nested_goals)
    if nested & stack.tracked and graph.guards.nested_on_stack:
        if graph.log.enabled:
            graph.narrator.nested_on_stack(entry, nested & stack.tracked)
        return True
    if nested & provisional.goals and graph.guards.nested_provisional:
        for goal in stack.goals_in(nested & provisional.goals):
            for rival in provisional.by_goal[goal]:
                if graph.may_rival(rival) and _is_on_its_path(rival, nested_goals, stack, step):
                    if graph.log.enabled:
                        graph.narrator.nested_provisional(entry, rival)
                    return True
    return False


def _is_on_its_path(
    rival: ProvisionalEntry, nested_goals: PathSets, stack: Stack, step: Rank
) -> bool:
    path = stack.path_from(rival.record.highest_head, step)
    onward = members(kinds_of(nested_goals, stack.goal_numbers[rival.goal]))
    return any(max(path, kind) == rival.record.path_from_head for kind in onward)
