"""Where the work of a trace went."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from heapq import heappush, heappushpop
from typing import NamedTuple

from newsolver.search_graph.structures import values
from newsolver.search_graph.structures.endings import Drop, Ending
from newsolver.search_graph.structures.global_cache import GlobalEntry, GoalEntries
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry, Record
from newsolver.search_graph.structures.sets import GoalNumber, Kinds, Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.traces.records import UNSEEN, Answer, RecordedGoal, Root
from newsolver.traces.replay.agreement import recorded
from newsolver.traces.replay.root_replayer import Watcher
from newsolver.traces.spelling import request_text

#: The key of an event that says why a goal had to be evaluated again, and a cause without one.
RERUN = "fixpoint.rerun"
ROOT_DONE = f"provisional.drop/{Drop.ROOT_DONE}"

_MOST_ROOTS = 10


class Peak(NamedTuple):
    """The greatest of some figure, and where it is."""

    size: int = 0
    root: int = 0
    goal: RecordedGoal | None = None


@dataclass
class Cost:
    """Of one root."""

    number: int
    line: int = 0
    goal: str = ""
    requests: int = 0
    #: Runs of goals, and how many different goals had one.
    evaluations: int = 0
    goals: int = 0
    overflows: int = 0
    #: The most goals that were on the stack, and the most of them that were run again.
    height: int = 0
    nested_reruns: int = 0
    #: For each evaluation but a goal's first, the key of the event that made it necessary.
    repeats: Counter[str] = field(default_factory=Counter)

    def __lt__(self, other: "Cost") -> bool:
        return (self.requests, -self.number) < (other.requests, -other.number)


class Tally:
    """For each goal a count, and the root that added most to it."""

    def __init__(self) -> None:
        self.counts: Counter[RecordedGoal] = Counter()
        self._peaks: dict[RecordedGoal, tuple[int, int]] = {}

    def add(self, counts: dict[RecordedGoal, int], root: int) -> None:
        for goal, count in counts.items():
            self.counts[goal] += count
            if count > self._peaks.get(goal, (0, 0))[0]:
                self._peaks[goal] = count, root

    def most(self, number: int) -> list[Peak]:
        listed = self.counts.most_common(number)
        return [Peak(count, self._peaks[goal][1], goal) for goal, count in listed]


class Summary(Watcher):
    """It watches a replay, and is given each root once that has been played."""

    def __init__(self) -> None:
        self.forget_earlier_roots()
        self._start_root()

    def forget_earlier_roots(self) -> None:
        """Keep only what has been watched since a root was last added."""
        self.roots = self.requests = 0
        self.answers: Counter[Answer] = Counter()
        self.evaluations, self.reruns = Tally(), Tally()
        #: What the trace does not show, by the keys of its events; and where each is most often.
        self.decisions: Counter[str] = Counter()
        self.decision_peaks: dict[str, Peak] = {}
        self.largest_cycle = self.deepest_chain = self.most_nested_goals = Peak()
        self.nested_goals = 0
        #: The root that the trace stops in, with the goals on the stack and their runs.
        self.last: Cost | None = None
        self.last_stack: list[tuple[str, int]] = []
        self._costliest: list[Cost] = []

    @property
    def costliest(self) -> list[Cost]:
        return sorted(self._costliest, reverse=True)

    def _start_root(self) -> None:
        self._cost = Cost(0)
        self._cycle = self._most_nested = Peak()
        self._nested_goals = 0
        self._runs: dict[RecordedGoal, int] = {}
        self._decisions: dict[str, int] = {}
        self._losses: dict[values.Goal, str] = {}
        #: The goals of the cycles that are not done, and where each stack entry's begin.
        self._participants: list[values.Goal] = []
        self._starts: list[int] = []

    def add(self, root: Root) -> None:
        if root.is_a_plain_hit and len(self._costliest) == _MOST_ROOTS and not self._decisions:
            self.answers[Answer.GLOBAL_HIT] += 1
            self.roots, self.requests = self.roots + 1, self.requests + 1
            return
        cost, reruns = self._cost, dict[RecordedGoal, int]()
        cost.number = root.number
        pending = [(root.request, 1, 0)]
        while pending:
            request, height, nested = pending.pop()
            if request.input is not UNSEEN and not request.is_undecided:
                self.answers[request.answer] += 1
            cost.overflows += request.answer is Answer.OVERFLOW
            if request.reruns and request.goal:
                reruns[request.goal] = reruns.get(request.goal, 0) + len(request.reruns)
                nested += 1
                cost.nested_reruns = max(cost.nested_reruns, nested)
            if height > cost.height and request.answer is Answer.EVALUATION:
                cost.height = height
                if height > self.deepest_chain.size and request.goal:
                    self.deepest_chain = Peak(height, root.number, request.goal)
            pending += ((each, height + 1, nested) for each in request.children)
        cost.requests, cost.line = root.size, root.request.line
        cost.evaluations, cost.goals = sum(self._runs.values()), len(self._runs)
        self.roots, self.requests = self.roots + 1, self.requests + root.size
        self.evaluations.add(self._runs, root.number)
        self.reruns.add(reruns, root.number)
        for key, count in self._decisions.items():
            self.decisions[key] += count
            if count > self.decision_peaks.get(key, Peak()).size:
                self.decision_peaks[key] = Peak(count, root.number)
        self._rank(cost, root)
        if self._cycle.size > self.largest_cycle.size:
            self.largest_cycle = self._cycle._replace(root=root.number)
        if self._most_nested.size > self.most_nested_goals.size:
            self.most_nested_goals = self._most_nested._replace(root=root.number)
        self.nested_goals += self._nested_goals
        self._start_root()

    def _rank(self, cost: Cost, root: Root) -> None:
        stack = root.unfinished()
        if stack or len(self._costliest) < _MOST_ROOTS or self._costliest[0] < cost:
            cost.goal = request_text(root.shown)
            (heappush if len(self._costliest) < _MOST_ROOTS else heappushpop)(self._costliest, cost)
        if stack:
            self.last = cost
            self.last_stack = [(request_text(each), len(each.reruns) + 1) for each in stack]
            if self._participants:
                self._note_cycle(
                    {*self._participants, *(each.goal for each in stack)}, root.shown.goal
                )

    def _note_cycle(self, goals: set[object], root: RecordedGoal | None) -> None:
        if len(goals) > self._cycle.size:
            self._cycle = Peak(len(goals), goal=root)

    def _note(self, key: str, goal: values.Goal | None = None) -> None:
        self._decisions[key] = self._decisions.get(key, 0) + 1
        if goal is not None:
            self._losses[goal] = key

    def enter(self, entry: StackEntry) -> None:
        self._starts.append(len(self._participants))
        goal, loss = recorded(entry.goal), self._losses.pop(entry.goal, None)
        if goal.input is not UNSEEN:
            if (runs := self._runs.get(goal, 0)) or loss:
                self._cost.repeats[loss or ROOT_DONE] += 1
            self._runs[goal] = runs + 1

    def rerun(self, head: StackEntry, usages: Kinds) -> None:
        goal = recorded(head.goal)
        self._runs[goal] = self._runs.get(goal, 0) + 1
        self._cost.repeats[RERUN] += 1

    def exit(self, finished: StackEntry, result: values.Outcome) -> None:
        start = self._starts.pop()
        if finished.heads:
            self._participants.append(finished.goal)
        elif finished.is_head:
            self._note_cycle({finished.goal, *self._participants[start:]}, recorded(finished.goal))
            del self._participants[start:]

    def global_insert(self, entry: GlobalEntry, replaced: GlobalEntry | None) -> None:
        if entry.stored_nested_goals:
            self._nested_goals += (size := entry.nested_goals.numbers().bit_count())
            if size > self._most_nested.size:
                self._most_nested = Peak(size, goal=recorded(entry.goal))

    def head_done(
        self, head: StackEntry, ending: Ending, usages: Kinds, result: values.Outcome
    ) -> None:
        if ending in (Ending.BAIL, Ending.OVERFLOW):
            self._note("fixpoint.bail" if ending is Ending.BAIL else "fixpoint.overflow")

    def provisional_taint(
        self, record: Record, head: StackEntry, ending: Ending, before: values.Outcome
    ) -> None:
        for _ in record.entries:
            self._note(f"provisional.taint/{ending}")

    def provisional_drop(self, entry: ProvisionalEntry, reason: Drop) -> None:
        if reason is not Drop.ROOT_DONE:
            self._note(f"provisional.drop/{reason}", entry.goal)

    def provisional_skip(self, entry: ProvisionalEntry, reason: str, path: Rank) -> None:
        self._note(f"provisional.skip/{reason}", entry.goal)

    def too_little_depth(self, entry: GlobalEntry, depth: int) -> None:
        self._note("global.refuse/too-little-depth", entry.goal)

    def other_depths(self, entries: GoalEntries, depth: int) -> None:
        if overflowed := next((each for each in entries.values() if each.overflowed), None):
            self._note("global.refuse/other-depth", overflowed.goal)

    def nested_on_stack(self, entry: GlobalEntry, goals: Iterable[GoalNumber]) -> None:
        self._note("global.refuse/nested-on-stack", entry.goal)

    def nested_provisional(self, entry: GlobalEntry, rival: ProvisionalEntry) -> None:
        self._note("global.refuse/nested-provisional", entry.goal)
