"""Overflow where one impl is used for ever larger goals, and not where the stack is high.

The uses of one rule on the stack form *chains*: each use in a chain is for a larger goal than the
one before. A goal whose use makes a chain grow too often may ask for nothing more. Goals of one
size can go on for exponentially long, as a counter's do, so a very large depth still stops them.

Whether a goal overflows so depends on the stack under it. To stay unobservable, a global entry
remembers the chains that start in its own search, for each rule that it used.
"""

from bisect import bisect_left
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from newsolver.logic.results import DEPTH, Result
from newsolver.search_graph.experiments.inherited_overflow import pass_on_overflow
from newsolver.search_graph.graph import DEFAULT_DEPTH, SearchGraph
from newsolver.search_graph.structures.candidates import Candidate
from newsolver.search_graph.structures.endings import Ending
from newsolver.search_graph.structures.global_cache import GlobalEntry
from newsolver.search_graph.structures.provisional_cache import ProvisionalEntry
from newsolver.search_graph.structures.sets import Rank
from newsolver.search_graph.structures.stack import StackEntry
from newsolver.search_graph.structures.values import Goal, Outcome, RichResult

Rule = Hashable
#: At index n, a size of the chains with n growths. On the stack: the least that one ends with.
#: Under a goal: the greatest that one starts with. Those are the ones that join most easily.
Chains = tuple[int, ...]


class _Use(NamedTuple):
    rule: Rule
    size: int
    #: The rule's chains on the stack, without this use.
    before: Chains


@dataclass(slots=True)
class _Frame:
    """Goes with the stack entry of the same index."""

    #: How many growths a chain may have here. It shrinks after an overflow, as the depth does.
    room: int
    candidate: object = None
    use: _Use | None = None
    chains: dict[Rule, Chains] = field(default_factory=dict)


class _Remembered(NamedTuple):
    chains: dict[Rule, Chains]
    #: With overflow: the room, and the chains of the same rules that were on the stack.
    under: tuple[int, list[Chains]] | None


#: Of an entry that this graph did not make, as in the replay of a trace.
_NOTHING = _Remembered({}, None)


class OverflowBySize(SearchGraph[Goal, RichResult]):
    """Goals without sizes, such as those of a `.goals` file, overflow by depth as ever."""

    most_growths = 8
    least_depth = 1_024

    @property
    def goes_by_size(self) -> bool:
        return self.evaluator.has_sizes

    @cached_property
    def remembered(self) -> dict[GlobalEntry, _Remembered]:
        return {}

    def solve(self, goal: Goal, available_depth: int = DEFAULT_DEPTH) -> Outcome | Result:
        return super().solve(goal, max(available_depth, self.least_depth * self.goes_by_size))

    def start_search(self, root: Goal) -> None:
        super().start_search(root)
        self.frames: list[_Frame] = []
        #: That of the goal which is being asked for.
        self._room = self.most_growths
        self._on_stack: dict[Rule, Chains] = {}
        if self.goes_by_size:
            self.watched_candidates().on_start.append(self._start_candidate)
            self.candidates.on_finish.append(self._finish_candidate)

    def _start_candidate(self, candidate: Candidate) -> None:
        self.frames[-1].candidate = candidate.label

    def _finish_candidate(self, candidate: Candidate) -> None:
        self.frames[-1].candidate = None

    def enter(self, goal: Goal, step: Rank, depth: int) -> StackEntry:
        self.frames.append(_Frame(self._room))
        return super().enter(goal, step, depth)

    # Overflow

    def depth_for(self, parent: StackEntry, goal: Goal) -> int | None:
        if self.goes_by_size:
            room = self.frames[-1].room
            if self._growths_with(parent) > room:
                return None
            is_divided = parent.overflowed and self.guards.divide_depth
            self._room = room // self.overflow_divisor if is_divided else room
        return super().depth_for(parent, goal)

    def _growths_with(self, parent: StackEntry) -> int:
        """Put the rule that `parent` uses on the stack. The growths of the chain that it ends."""
        frame = self.frames[-1]
        self._withdraw(frame)
        rule = self.evaluator.rule_of(parent.goal, frame.candidate)
        if rule is None:
            return 0
        size, before = self.evaluator.size_of(parent.goal), self._on_stack.get(rule, ())
        growths = bisect_left(before, size)
        frame.use = _Use(rule, size, before)
        self._on_stack[rule] = (*before[:growths], size, *before[growths + 1 :])
        _unite(frame.chains, rule, (size,))
        return growths

    def _withdraw(self, frame: _Frame) -> None:
        if frame.use:
            self._on_stack[frame.use.rule], frame.use = frame.use.before, None

    def overflow(self, parent: StackEntry, goal: Goal, step: Rank) -> Outcome:
        if not (self.goes_by_size and parent.available_depth):
            return super().overflow(parent, goal, step)
        parent.overflowed = True
        self.stack.start_tracking(parent)
        kind = self.rules.kinds[step]
        self.observer.decide("overflow", goal, reason="size", result=DEPTH, step=kind)
        return DEPTH

    def find_provisional(
        self, parent: StackEntry, goal: Goal, step: Rank
    ) -> ProvisionalEntry | None:
        """Whatever the depth, an entry that overflowed might not do so under other goals."""
        entry = super().find_provisional(parent, goal, step)
        if entry and entry.record.overflowed and self.goes_by_size:
            return entry if self.may_use_overflowed(parent, entry.record.highest_head) else None
        return entry

    def rebase_entries(self, head: StackEntry, ending: Ending, result: Outcome) -> None:
        if self.goes_by_size:
            pass_on_overflow(head, self.provisional)
        super().rebase_entries(head, ending, result)

    # What the global cache remembers

    def finish(self, finished: StackEntry, result: Outcome) -> Outcome:
        self._withdraw(self.frames[-1])
        result = super().finish(finished, result)
        self._inherit(self.frames.pop().chains)
        return result

    def insert_global(self, finished: StackEntry, result: Outcome) -> GlobalEntry:
        entry, frame = super().insert_global(finished, result), self.frames[-1]
        under = (frame.room, self._under(frame.chains)) if entry.overflowed else None
        self.remembered[entry] = _Remembered(frame.chains, under)
        return entry

    def global_hit(
        self, parent: StackEntry | None, entry: GlobalEntry, step: Rank, depth: int
    ) -> Outcome:
        self._inherit(self.remembered.get(entry, _NOTHING).chains)
        return super().global_hit(parent, entry, step, depth)

    def _inherit(self, below: dict[Rule, Chains]) -> None:
        if not self.frames:
            return
        frame = self.frames[-1]
        for rule, chains in below.items():
            _unite(frame.chains, rule, chains)
        if use := frame.use:
            joined = sum(use.size < start for start in below.get(use.rule, ()))
            _unite(frame.chains, use.rule, (use.size,) * (joined + 1))

    def is_unobservable(self, entry: GlobalEntry, step: Rank) -> bool:
        chains, under = self.remembered.get(entry, _NOTHING)
        if under is not None:
            reason = None if under == (self._room, self._under(chains)) else "other-sizes"
        else:
            reason = "would-grow" if self._most_growths_of(chains) > self._room else None
        if reason:
            self.observer.decide("global.refuse", entry.goal, entry=entry.id, reason=reason)
        return not reason and super().is_unobservable(entry, step)

    def _under(self, chains: dict[Rule, Chains]) -> list[Chains]:
        return [self._on_stack.get(rule, ()) for rule in chains]

    def _most_growths_of(self, chains: dict[Rule, Chains]) -> int:
        """If `chains` were joined to those on the stack."""
        joined = (
            growths + bisect_left(self._on_stack.get(rule, ()), start)
            for rule, starts in chains.items()
            for growths, start in enumerate(starts)
        )
        return max(joined, default=0)


def _unite(known: dict[Rule, Chains], rule: Rule, starts: Chains) -> None:
    earlier = known.setdefault(rule, starts)
    if earlier != starts:
        known[rule] = tuple(map(max, zip_longest(earlier, starts, fillvalue=0)))
