"""Keeping to the trace: its facts take the place of ours, and missing entries are made up."""

from collections.abc import Iterable, Iterator, Mapping
from copy import copy

from newsolver.search_graph.rule_sets.rustc_1_96 import Rustc196
from newsolver.search_graph.structures import values
from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.structures.sets import NO_KINDS, HeadKinds, Heads, Kinds, NestedGoals
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.state import SearchState
from newsolver.search_graph.structures.usage_counts import Usage
from newsolver.traces.debug_text import Input
from newsolver.traces.records import Head, RecordedGoal, Request, Stored
from newsolver.traces.replay.agreement import recorded
from newsolver.traces.spelling import input_text

#: What the trace has, and what the replay has.
Difference = tuple[str, str]

_MOST_NAMED = 3


def adopt_stored(graph: SearchState, top: StackEntry, request: Request) -> Iterator[Difference]:
    """Give `top`, after its last run, the facts of the entry that the trace made of it."""
    if not (stored := request.stored):
        return
    overflowed = top.overflowed or top.earlier_run_overflowed
    if overflowed != stored.overflowed:
        words = "an entry without overflow", "an overflowed entry"
        yield words[stored.overflowed], words[overflowed]
        top.overflowed, top.earlier_run_overflowed = stored.overflowed, False
    if top.heads or stored.heads:
        yield from _adopt_heads(graph, top, request, stored)
    if stored.required_depth is not None:
        ours = top.available_depth if stored.overflowed else top.required_depth
        if ours != stored.required_depth:
            yield f"the required depth {stored.required_depth}", f"the required depth {ours}"
        if stored.overflowed:
            top.available_depth = stored.required_depth
        top.required_depth = stored.required_depth
    if stored.nested_goals is not None and (stored.nested_goals or top.nested_goals):
        yield from _adopt_nested_goals(graph, top, stored.nested_goals)


def _adopt_heads(
    graph: SearchState, top: StackEntry, request: Request, stored: Stored
) -> Iterator[Difference]:
    ours = tuple(
        Head(index, top.head_paths.kinds_of(index), top.head_usages.kinds_of(index))
        for index in top.heads
    )
    theirs, has_kinds = stored.heads, graph.rules.has_step_kinds
    if ours == theirs:
        return
    if [each.position for each in ours] != [each.position for each in theirs]:
        yield _heads_text(theirs, False), _heads_text(ours, False)
    elif has_kinds:
        # A trace does not show candidates. That one was discarded shows only in these usages.
        is_discard = all(
            one.paths == other.paths and one.usages.includes(other.usages)
            for one, other in zip(ours, theirs, strict=True)
        )
        if is_discard:
            request.discarded_usages = usages_in(ours) - usages_in(theirs)
        if not (is_discard and graph.guards.discard_candidates):
            yield _heads_text(theirs, True), _heads_text(ours, True)
    # In a damaged trace, a goal may have heads that are not below it.
    theirs = tuple(each for each in theirs if each.position < top.index)
    top.heads = Heads.of(*(each.position for each in theirs))
    top.make_room_for_heads()
    for index, paths, usages in theirs if has_kinds else ():
        for kind in paths:
            top.head_paths.add(index, kind)
        for kind in usages:
            top.head_usages.add(index, kind)
    if top.heads:
        graph.stack.start_tracking(top)


def usages_in(heads: Iterable[Head]) -> frozenset[Usage]:
    return frozenset((head.position, kind) for head in heads for kind in head.usages)


def _heads_text(heads: tuple[Head, ...], with_kinds: bool) -> str:
    def text(head: Head) -> str:
        kinds = f" (paths {_kinds_text(head.paths)}; usages {_kinds_text(head.usages)})"
        return f"{head.position}{kinds * with_kinds}"

    if not heads:
        return "a global entry"
    return f"a provisional entry with the heads at depth {', '.join(map(text, heads))}"


def _kinds_text(kinds: Kinds) -> str:
    return ", ".join(Rustc196.kinds[rank] for rank in kinds) or "none"


def _adopt_nested_goals(
    graph: SearchState, top: StackEntry, theirs: Mapping[Input, Kinds]
) -> Iterator[Difference]:
    """They are compared by their text, since the trace does not say which twin it means."""
    has_kinds = graph.rules.has_step_kinds
    ours: dict[Input, Kinds] = {}
    goals: dict[Input, values.Goal] = {recorded(top.goal).input: top.goal}
    for kind, mask in top.nested_goals.items():
        for goal in graph.stack.goals_in(NestedGoals({kind: mask}).numbers()):
            text = recorded(goal).input
            ours[text], goals[text] = ours.get(text, NO_KINDS).plus(kind), goal
    if ours == theirs or (not has_kinds and ours.keys() == theirs.keys()):
        return
    differing = [text for text in {**theirs, **ours} if ours.get(text) != theirs.get(text)]
    yield _nested_text(theirs, differing, True), _nested_text(ours, differing, has_kinds)
    top.nested_goals = NestedGoals()
    for text, kinds in theirs.items():
        number = graph.stack.number_of(goals.get(text) or values.Goal(RecordedGoal(text, 1)))
        for kind in kinds:
            top.nested_goals.add(number, min(kind, len(graph.rules.kinds) - 1))
    graph.stack.number_of(top.goal)


def _nested_text(nested: Mapping[Input, Kinds], differing: list[Input], with_kinds: bool) -> str:
    def text(goal: Input) -> str:
        if goal not in nested:
            return f"without {input_text(goal)}"
        return f"with {input_text(goal)}" + f" ({_kinds_text(nested[goal])})" * with_kinds

    more = len(differing) - _MOST_NAMED
    listed = ", ".join(map(text, differing[:_MOST_NAMED]))
    return f"nested goals {listed}" + f" and {more:,} more differences" * (more > 0)


def global_entry_for(hit: Request, graph: SearchState) -> GlobalEntry:
    """What `hit` was answered with: an entry of its goal, amended; or else a new one."""
    entries = graph.global_cache.by_goal.get(values.Goal(hit.goal))
    if entries and (known := entries.get(hit.required_depth) or entries.get(None)):
        entry = copy(known)
    else:
        entry = GlobalEntry()
        entry.id, entry.goal, entry.reads = 0, values.Goal(hit.goal), []
        entry.overflowed, entry.stored_nested_goals = False, NestedGoals()
    entry.result, entry.required_depth = values.RichResult(hit.result), hit.required_depth or 0
    return entry


def provisional_entry_for(hit: Request, graph: SearchState) -> ProvisionalEntry:
    """Likewise."""
    goal, head = values.Goal(hit.goal), min(hit.head or 0, len(graph.stack.entries) - 1)
    path = graph.rules.rank[hit.path or hit.step]
    entries = graph.provisional.by_goal.get(goal, ())
    if known := next((each for each in entries if each.record.highest_head == head), None):
        entry = copy(known)
        record = entry.record = copy(known.record)
    else:
        entry = ProvisionalEntry()
        entry.id, entry.goal, entry.number = 0, goal, graph.stack.number_of(goal)
        record = entry.record = Record()
        record.entries, record.overflowed, record.heads = [entry], False, Heads.of(head)
        record.head_paths, record.head_usages = HeadKinds(), HeadKinds()
        record.head_paths.add(head, path)
        record.head_usages.add(head, path)
        record.usage_counts, record.nested_goals = None, NestedGoals()
    record.result, record.path_from_head = values.RichResult(hit.result), path
    return entry
