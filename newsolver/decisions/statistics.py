"""Where the work of a run went."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from newsolver.decisions import vocabulary
from newsolver.decisions.vocabulary import HITS, LOSSES, RERUNS
from newsolver.decisions.vocabulary.roles import Role
from newsolver.recording import Event, feed


class BusyGoal(NamedTuple):
    goal: str
    evaluations: int
    #: The keys of the events that cost it a cached result or made it run again, most first.
    causes: list[tuple[str, int]]


@dataclass
class Statistics:
    #: How often each event came, by its name and reason.
    counts: Counter[str] = field(default_factory=Counter)
    evaluations_by_goal: Counter[str] = field(default_factory=Counter)
    deepest_stack: int = 0
    #: The sizes of the `nested_goals` of all global entries, added up; and the largest.
    nested_goals: int = 0
    most_nested_goals: int = 0
    _causes: Counter[tuple[str, str]] = field(default_factory=Counter)

    @classmethod
    def of(cls, events: Iterable[Event]) -> "Statistics":
        statistics = cls()
        feed(statistics.add, events)
        return statistics

    def add(self, event: Event) -> None:
        key, name = vocabulary.key(event), event["event"]
        role = vocabulary.VOCABULARY[key].role
        self.counts[key] += 1
        self.deepest_stack = max(self.deepest_stack, event["depth"] + (role is Role.OPEN))
        if name == "global.insert":
            self.nested_goals += (size := len(event["nested_goals"]))
            self.most_nested_goals = max(self.most_nested_goals, size)
        if role is Role.OPEN or name in RERUNS:
            self.evaluations_by_goal[event["goal"]] += 1
        if role is Role.BEFORE or name in RERUNS or name in LOSSES:
            self._causes[event["goal"], key] += 1

    @property
    def evaluations(self) -> int:
        return self.evaluations_by_goal.total()

    @property
    def hits(self) -> dict[str, int]:
        return self._named(*HITS)

    @property
    def refusals(self) -> dict[str, int]:
        return self._named("provisional.skip", "global.refuse")

    @property
    def drops(self) -> dict[str, int]:
        return self._named(*LOSSES)

    @property
    def reruns(self) -> int:
        return sum(self._named(*RERUNS).values())

    @property
    def taints(self) -> int:
        return sum(self._named("provisional.taint").values())

    def busiest(self, count: int = 5) -> list[BusyGoal]:
        top = dict(self.evaluations_by_goal.most_common(count))
        # Whatever befell a goal that was evaluated only once, it cost nothing.
        causes = [each for each in self._causes.most_common() if top.get(each[0][0], 0) > 1]
        return [
            BusyGoal(goal, total, [(key, times) for (of, key), times in causes if of == goal])
            for goal, total in top.items()
        ]

    def _named(self, *names: str) -> dict[str, int]:
        return {key: n for key, n in self.counts.most_common() if key.partition("/")[0] in names}
