"""Which goal a request asks for, when several print alike.

rust-analyzer leaves out paths, so `a::Id: Copy` and `b::Id: Copy` have one text. The search graph
tells them apart: a goal that is evaluated, though an entry of its text fits, is another goal.
"""

from collections.abc import Iterable, Iterator

from newsolver.search_graph.logging.observer import NOBODY
from newsolver.search_graph.requests import Requests
from newsolver.search_graph.structures import values
from newsolver.search_graph.structures.global_cache import GlobalEntry, GoalEntries
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry
from newsolver.search_graph.structures.sets import EMPTY
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.traces.debug_text import Input
from newsolver.traces.records import Answer, RecordedGoal, Request
from newsolver.traces.replay.agreement import is_as_recorded, recorded
from newsolver.traces.replay.earlier_runs import EarlierRuns

#: Beyond this many of one text, the one that was asked for longest ago is forgotten.
_MOST_TWINS = 256
#: How many of them an evaluation is compared with. One goal too many makes no divergence.
_MOST_COMPARED = 16


class Names:
    def __init__(self, is_strict: bool, knows_depths: bool) -> None:
        #: Whether the depth of a root is known even if it does not overflow.
        self._knows_depths = knows_depths
        #: Whether one text is one goal, and the trace shows every entry being made.
        self._is_strict = is_strict
        #: The goals of each text, the latest to be asked for first.
        self._twins: dict[Input, list[RecordedGoal]] = {}
        #: How many goals have the text of an earlier one.
        self.look_alikes = 0
        #: Hits for which the replay has no entry, as the trace does not show it being made; or as
        #: it may have taken one goal for another.
        self.unseen_hits = self.uncertain_hits = 0
        #: Whether a part of the trace is missing, in which any entry may have been made.
        self.has_a_gap = False
        self._earlier_runs = EarlierRuns()

    def of_text(self, text: Input) -> list[RecordedGoal]:
        return self._twins.get(text, [])

    def name(self, request: Request, graph: Requests) -> None:
        """Set `request.goal`, just before `graph` is asked for it."""
        twins, request.is_taken_on_trust = self._twins.setdefault(request.input, []), False
        if (
            len(twins) == 1
            and request.answer is Answer.GLOBAL_HIT
            and self._is_plain(twins[0], graph)
        ):
            # Most requests are such, and need no look-up.
            parent = recorded(graph.stack.entries[-1].goal) if graph.stack.entries else None
            if parent:
                self._earlier_runs.expected(parent, graph.stack.entries[-1].run)
                self._earlier_runs.note(parent, request, twins[0])
            request.goal = twins[0]
            return
        observer, graph.observer = graph.observer, NOBODY
        lookup = _Lookup(request, graph)
        expected = lookup.parent and self._earlier_runs.expected(
            lookup.parent, graph.stack.entries[-1].run
        )
        if expected and len(twins) > 1 and expected.input is request.input:
            _move_to_front(expected, twins)
        if request.answer is Answer.EVALUATION:
            goal = self._evaluated(lookup, twins, expected)
        else:
            goal = self._answered(lookup, twins)
        graph.observer = observer
        if goal is None:
            self.look_alikes += bool(twins)
            number = max((each.number for each in twins), default=0) + 1
            goal = RecordedGoal(request.input, number, lookup.parent)
            del twins[_MOST_TWINS - 1 :]
            twins.insert(0, goal)
        _move_to_front(goal, twins)
        self._earlier_runs.note(lookup.parent, request, goal)
        request.goal = goal

    def _is_plain(self, goal: RecordedGoal, graph: Requests) -> bool:
        """Whether a hit can only be one of this goal's entries."""
        is_cached = values.Goal(goal) in graph.global_cache.by_goal
        return is_cached and not self.has_a_gap and not graph.stack.tracked

    def _answered(self, lookup: "_Lookup", twins: list[RecordedGoal]) -> RecordedGoal | None:
        request = lookup.request
        if request.answer is Answer.CYCLE and (head := lookup.head()):
            return head
        first = next(iter(twins), None)
        if self._is_strict or request.answer in (Answer.CYCLE, Answer.OVERFLOW):
            return first
        is_global = request.answer is Answer.GLOBAL_HIT
        if first and len(twins) == 1 and self._is_plain(first, lookup.graph):
            return first
        if fitting := lookup.fitting(twins):
            return fitting
        is_unseen = is_global and (self.has_a_gap or not any(map(lookup.is_cached, twins)))
        self.unseen_hits += is_unseen
        self.has_a_gap |= is_unseen
        is_uncertain = not is_unseen and self._may_be_uncertain(lookup, twins)
        self.uncertain_hits += is_uncertain
        request.is_taken_on_trust = is_unseen or is_uncertain
        return first

    @property
    def muddled_hits(self) -> int:
        """Its released name."""
        return self.uncertain_hits

    def _may_be_uncertain(self, lookup: "_Lookup", twins: list[RecordedGoal]) -> bool:
        """Whether an entry may fit, or not fit, only because we took one goal for another."""
        nested = (each.input for twin in twins for each in lookup.nested_goals(twin))
        return len(twins) > 1 or any(e.is_vague or len(self.of_text(e)) > 1 for e in nested)

    def _evaluated(
        self, lookup: "_Lookup", twins: list[RecordedGoal], expected: RecordedGoal | None
    ) -> RecordedGoal | None:
        on_stack = lookup.graph.stack.by_goal
        free = [each for each in twins[:_MOST_COMPARED] if values.Goal(each) not in on_stack]
        if self._is_strict or not free:
            return next(iter(free), None)

        def is_like(twin: RecordedGoal) -> bool:
            return twin is expected or self._earlier_runs.may_be(lookup.request, twin)

        if lookup.request.was_refused:
            cached = (each for each in free if lookup.is_cached(each) and not lookup.answer(each))
            if refused := next(filter(is_like, cached), None):
                return refused
            if not (self.has_a_gap or self._may_be_uncertain(lookup, twins)) and is_like(twins[0]):
                # It had an entry in the trace, so it is no new goal.
                return twins[0]
        if expected and expected in free and not lookup.answer(expected):
            return expected
        if self._knows_depths:
            free = [each for each in free if not lookup.has_enough_depth(each)]
        return next(filter(is_like, filter(lookup.may_be_evaluated, free)), None)


def _move_to_front(goal: RecordedGoal, twins: list[RecordedGoal]) -> None:
    if goal is not twins[0]:
        twins[:] = [goal, *(each for each in twins if each is not goal)]


class _Lookup:
    """What the search graph would do if a request were for this or that goal."""

    def __init__(self, request: Request, graph: Requests) -> None:
        self.request, self.graph = request, graph
        entries = graph.stack.entries
        self._step = graph.rules.rank[request.step] if entries else EMPTY
        self.parent = recorded(entries[-1].goal) if entries else None

    def answer(self, twin: RecordedGoal) -> ProvisionalEntry | GlobalEntry | StackEntry | None:
        graph, goal = self.graph, values.Goal(twin)
        if goal in graph.provisional.by_goal and (
            entry := graph.find_provisional(graph.stack.entries[-1], goal, self._step)
        ):
            return entry
        if self.is_cached(twin) and (
            cached := graph.find_global(goal, self._step, self.request.available_depth)
        ):
            return cached
        return graph.stack.by_goal.get(goal)

    def is_cached(self, twin: RecordedGoal) -> bool:
        return values.Goal(twin) in self.graph.global_cache.by_goal

    def nested_goals(self, twin: RecordedGoal) -> Iterator[RecordedGoal]:
        for entry in self.graph.global_cache.by_goal.get(values.Goal(twin), GoalEntries()).values():
            yield from map(recorded, self.graph.stack.goals_in(entry.nested_goals.numbers()))

    def head(self) -> RecordedGoal | None:
        position = self.request.head or 0
        heads = (recorded(each.goal) for each in self.graph.stack.entries[position : position + 1])
        return next((each for each in heads if each.input is self.request.input), None)

    def fitting(self, twins: Iterable[RecordedGoal]) -> RecordedGoal | None:
        for twin in twins:
            entry = self.answer(twin)
            if isinstance(entry, ProvisionalEntry | GlobalEntry) and is_as_recorded(
                entry, self.request, self.graph.rules
            ):
                return twin
        return None

    def has_enough_depth(self, twin: RecordedGoal) -> bool:
        """For its global entry. Then that is a hit, or the trace shows a refusal."""
        entry = self.graph.global_cache.by_goal.get(values.Goal(twin), GoalEntries()).get(None)
        return entry is not None and entry.required_depth <= self.request.available_depth

    def may_be_evaluated(self, twin: RecordedGoal) -> bool:
        first, parent = twin.first_parent, self.parent
        if first and parent and first is not parent and first.input is parent.input:
            # Goals that print alike have subgoals that print alike.
            return False
        return not self.answer(twin)
