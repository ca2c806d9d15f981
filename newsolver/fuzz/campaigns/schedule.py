"""Which batch comes next. A steered one is made from the tallies of earlier ones."""

from collections import deque
from collections.abc import Sequence
from random import Random

from newsolver.fuzz.campaigns.batches import Batch, Search, Tally, batches
from newsolver.fuzz.steering.corpus import under
from newsolver.fuzz.steering.evolution import Inheritance, Lessons
from newsolver.fuzz.steering.pool import Pool
from newsolver.fuzz.steering.probing import Nearness
from newsolver.fuzz.steering.walks import Stand
from newsolver.logic.ground import GroundProgram

_PARENTS = 20
#: A pool tends to fill with one family of programs, which may lead nowhere. So the search for a
#: patch's fault starts anew after so many programs, and again whenever their number has doubled.
_FIRST_RESTART = 12_000


def _last_learned_by(number: int) -> int:
    """The later batches may be running still. This is the same for any number of workers, so a
    seed is too; and the gap grows, so that a cluster soon has work for all."""
    return number - 3 - number // 24


class Schedule:
    def __init__(
        self,
        search: Search,
        examples: int | None,
        keep_going: bool,
        corpus: Sequence[GroundProgram],
    ) -> None:
        self._search, self._waiting = search, batches(search, examples, keep_going)
        self._next = next(self._waiting, None)
        self._scenarios = list(under(search.setup.rule_set, corpus))
        self._lessons: deque[Lessons] = deque()
        self._learned = 0
        #: All that was learned, and what was since the last restart.
        self.pool, self._recent = Pool(), Pool()
        self._taken, self._next_restart, self._first_recent_batch = 0, _FIRST_RESTART, 0
        self._unfinished_walks: deque[Stand] = deque()
        self._unseen_lines = patch.lines() if (patch := search.patch) else frozenset()

    def take(self) -> Batch | None:
        """`None` at the end, and for as long as the next batch waits for a tally."""
        batch = self._next
        if batch and self._search.can_be_steered:
            while self._learned <= _last_learned_by(batch.number):
                if not self._lessons:
                    return None
                self._learn(self._lessons.popleft())
            self._restart_if_due(batch)
            batch = batch._replace(inherited=self._inheritance(batch))
        self._next = next(self._waiting, None)
        return batch

    def note(self, tally: Tally) -> None:
        if tally.lessons:
            self._lessons.append(tally.lessons)

    def finish(self) -> None:
        while self._lessons:
            self._learn(self._lessons.popleft())

    def _restart_if_due(self, batch: Batch) -> None:
        self._taken += batch.size
        if self._taken > self._next_restart and self._search.patch:
            self._recent, self._first_recent_batch = Pool(), batch.number
            self._next_restart *= 2
            self._unfinished_walks.clear()

    def _learn(self, lessons: Lessons) -> None:
        self._learned += 1
        self._unseen_lines &= lessons.unseen_lines
        self.pool.add(lessons.kept, lessons.meetings)
        if self._learned <= self._first_recent_batch:
            return
        self._recent.add(lessons.kept, lessons.meetings)
        if lessons.stand:
            self._unfinished_walks.append(lessons.stand)

    def _walks(self, number: int) -> bool:
        """Walks are best for a patch that matters with depth to spare, and the pool for others."""
        changed = self._recent.at(Nearness.DECISION)
        if sum(each.is_about_depth() for each in changed) >= 0.75 * len(changed):
            return number % 4 == 0 and bool(self._recent.at(Nearness.CHANGE))
        return number % 3 != 0

    def _inheritance(self, batch: Batch) -> Inheritance:
        scenarios, self._scenarios = self._scenarios[: batch.size], self._scenarios[batch.size :]
        random = Random(f"{self._search.seed}/{batch.number}/parents")
        parents = self._recent.parents(random, _PARENTS)
        explores, stand = not self._recent.at(Nearness.DECISION), None
        if self._walks(batch.number):
            stand = self._unfinished_walks.popleft() if self._unfinished_walks else Stand()
        sizes = dict(self._recent.sizes)
        return Inheritance(scenarios, parents, sizes, self._unseen_lines, explores, stand)
