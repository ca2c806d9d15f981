"""The work of one program, and of a family of them, with a change and without."""

import math
from collections.abc import Hashable
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from newsolver.decisions.vocabulary import meaning
from newsolver.decisions.vocabulary.roles import Role
from newsolver.engines.setup import Setup
from newsolver.errors import Error, LimitError
from newsolver.logic.programs import Program
from newsolver.recording import Event
from newsolver.review.sides import Sides
from newsolver.review.workloads import Family, Workload
from newsolver.solver import Answer

#: A change is slower if it takes over so many times the evaluations.
TOO_SLOW = 2
#: A ratio keeps growing if it is so many times larger at each size than at the one before.
_GROWTH = 1.25
#: A change is stopped at so many times the evaluations of its base.
_PATIENCE = 40
_MOST_EVALUATIONS = 50_000


class Work(NamedTuple):
    evaluations: int
    #: In all global entries together. `None` if the run was stopped.
    nested_goals: int | None = None
    verdicts: tuple[str, ...] = ()

    @property
    def was_stopped(self) -> bool:
        return self.nested_goals is None


class Cost(NamedTuple):
    name: str
    base: Work | None = None
    patch: Work | None = None
    #: Why there are no figures.
    obstacle: str | None = None

    @property
    def ratio(self) -> float:
        """If a run was stopped, the true one is further from 1."""
        if not (self.base and self.patch):
            return 1
        return max(self.patch.evaluations, 1) / max(self.base.evaluations, 1)

    @property
    def differs(self) -> bool:
        return self.base != self.patch

    @property
    def distance(self) -> float:
        """From no change, in evaluations or else in memory."""
        stored = [(each.nested_goals if each else 0) or 1 for each in (self.base, self.patch)]
        return abs(math.log(self.ratio)) + abs(math.log(stored[0] / stored[1])) / 2


class Growth(NamedTuple):
    family: Family
    #: One for each size, up to the first at which a run was stopped.
    costs: list[Cost]

    @property
    def gets_worse(self) -> bool:
        return self._keeps_growing(1)

    @property
    def gets_better(self) -> bool:
        return self._keeps_growing(-1)

    def _keeps_growing(self, power: int) -> bool:
        ratios = [each.ratio**power for each in self.costs]
        if len(ratios) < 2 or ratios[-1] <= 1.5:
            return False
        # A run that was stopped hides how much more the last ratio is.
        known = ratios[:-1] if _was_stopped(self.costs[-1]) else ratios
        return ratios[-1] > ratios[-2] and all(b >= _GROWTH * a for a, b in pairwise(known[-3:]))


def _was_stopped(cost: Cost) -> bool:
    return any(each and each.was_stopped for each in (cost.base, cost.patch))


def work_of(program: Program, setup: Setup, most: int) -> Work:
    solver, answers = setup._replace(budget=most).solver(program), list[Answer]()
    try:
        answers += solver.run()
    except LimitError:
        return Work(most + sum(each.evaluations for each in answers))
    verdicts = tuple(each.verdict for each in answers)
    return Work(sum(each.evaluations for each in answers), solver.nested_goals_stored, verdicts)


def cost_of(workload: Workload, sides: Sides, most: int = _MOST_EVALUATIONS) -> Cost:
    name, program, is_traced = workload
    try:
        base = work_of(program, sides.base, most)
        allowed = most if base.was_stopped else min(_PATIENCE * base.evaluations, 3 * most)
        patch = work_of(program, sides.patch, allowed or 1)
        if base.was_stopped and (patch.was_stopped or patch.evaluations >= base.evaluations):
            return Cost(name, obstacle=f"both take over {most:,} evaluations")
        if is_traced and (obstacle := _unrecorded(program, sides, patch)):
            return Cost(name, obstacle=obstacle)
    except Error as error:
        return Cost(name, obstacle=error.message)
    return Cost(name, base, patch)


def growth_of(family: Family, sides: Sides, most: int = _MOST_EVALUATIONS) -> Growth:
    costs: list[Cost] = []
    for size in family.sizes:
        costs.append(
            cost_of(Workload(f"{family.name} of {size}", family.program(size)), sides, most)
        )
        if costs[-1].obstacle or _was_stopped(costs[-1]):
            break
    return Growth(family, costs)


class _Exchanges(set[tuple[Hashable, Hashable, Hashable]]):
    """A sink: each goal, with each goal that it asked for and the result that it got."""

    def __init__(self) -> None:
        self._stack: list[Hashable] = []

    def __call__(self, event: Event) -> None:
        role = meaning(event).role
        if role is Role.OPEN:
            self._stack[event["depth"] :] = [event["goal"]]
        elif role in (Role.LEAF, Role.CLOSE) and event["depth"]:
            self.add((self._stack[event["depth"] - 1], event["goal"], event["result"]))


def _unrecorded(program: Program, sides: Sides, patch: Work) -> str | None:
    """A trace says what a goal does only after the results that it got there."""

    def exchanges(setup: Setup) -> _Exchanges:
        found = _Exchanges()
        with suppress(LimitError):
            list(
                setup._replace(budget=min(patch.evaluations, 10_000)).solver(program, [found]).run()
            )
        return found

    recorded = _Exchanges()
    list(Setup().solver(program, [recorded]).run())
    for goal, subgoal, result in sorted(
        (exchanges(sides.patch) | exchanges(sides.base)) - recorded, key=str
    ):
        return f"the trace does not say what {goal} does when {subgoal} is {result}"
    return None
