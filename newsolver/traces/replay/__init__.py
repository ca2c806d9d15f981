"""A whole trace through our search graph, one root at a time."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain

from newsolver.engines.setup import Setup
from newsolver.errors import LimitError, Place, UsageError
from newsolver.recording import Sink
from newsolver.search_graph import RULE_SETS, RuleSet, rule_set
from newsolver.search_graph.experiments import EXPERIMENTS
from newsolver.search_graph.rule_sets import base_of, label_of
from newsolver.traces.debug_text import Input
from newsolver.traces.reading import Trace
from newsolver.traces.records import Answer, Guesses, Request, Root
from newsolver.traces.replay.depths import USUAL_DEPTHS, Depths
from newsolver.traces.replay.driven_graph import TraceDrivenGraph, TraceEnds
from newsolver.traces.replay.naming import Names
from newsolver.traces.replay.root_replayer import RootReplayer, Watcher

#: The rules are chosen by the first roots, up to this many requests.
_SAMPLE = 20_000


class Replay:
    """Iterating plays the roots, and gives each when it has been played.

    Without `rules`, it takes those that fit the trace best. `depth` is that of a root whose search
    does not show it. If `is_strict`, goals that print alike are one goal, and a hit of an entry
    that the trace does not show being made is a divergence.
    """

    def __init__(
        self,
        trace: Trace,
        rules: str | RuleSet | None = None,
        without: Iterable[str] = (),
        experiments: Iterable[str] = (),
        *,
        depth: int | None = None,
        is_strict: bool = False,
    ) -> None:
        self.trace = trace
        roots = iter(trace)
        sample = [] if trace.replayed_under else _first_roots(roots)
        self._roots = chain(_drained(sample), roots)
        self._depth = USUAL_DEPTHS[trace.writer] if depth is None else depth
        self._is_strict = is_strict
        if not is_strict and _lacks_its_start(sample):
            sample[0].is_whole = False

        chosen = rule_set(rules) if rules else None
        # A trace has kinds of step, so 1.85 did not write it.
        possible = [each for each in RULE_SETS.values() if each.has_step_kinds]
        if chosen and chosen.has_step_kinds:
            possible = [RULE_SETS[base_of(chosen)]] if base_of(chosen) in RULE_SETS else possible
        if trace.replayed_under:
            possible = [RULE_SETS[trace.replayed_under]]
        fitting = self._best_fit(possible, sample)
        experiments = tuple(experiments)
        for each in experiments:
            if each in EXPERIMENTS and not EXPERIMENTS[each].replays:
                advice = "cut a scenario out with `trace --extract`, and try it on that"
                raise UsageError(f"{each} is too far from rustc to replay a trace; {advice}")
        self.variant = Setup("next", chosen or fitting, tuple(without), experiments)
        #: This one works out what the trace leaves out.
        self.reference = self._reference(fitting)
        is_usual = self.variant == Setup(rules=fitting)
        #: This one has the divergences.
        self.player = self.reference if is_usual else RootReplayer(self.variant, None, None)
        self._players = list(dict.fromkeys((self.reference, self.player)))
        self._logging: tuple[RootReplayer, tuple[Sink, ...], frozenset[int]] | None = None
        self._has_logged = False
        #: With the number of a root, the divergences are only those of that root.
        self.only: int | None = None
        #: Up to the root that was played last.
        self.guesses = Guesses()

    @property
    def rules(self) -> str:
        return label_of(self.variant.rule_set)

    def watch(self, watcher: Watcher, variant: Setup | None = None) -> None:
        """`watcher` is told the decisions under `variant`; by default, under the chosen one."""
        self._spare_player(variant or self.variant).watcher = watcher

    def log_to(self, sinks: Iterable[Sink], root: int | Collection[int] | None = None) -> None:
        """`sinks` get a decision log, of all roots or of those with these numbers."""
        if sinks := tuple(sinks):
            self._logging = self._spare_player(self.variant), sinks, numbers_of(root)

    def __iter__(self) -> Iterator[Root]:
        number = 0
        for root in self._roots:
            number = root.number
            self._open_log(root)
            root.is_whole &= not self.trace.is_interleaved
            for player in self._players:
                if self.trace.is_interleaved or number == self.only:
                    player.forget_divergences()
                if number == self.only:
                    player.unchecked_roots = 0
                player.play(root, self._warn if player is self.reference else None)
            self.guesses = root.guesses
            yield root
        if self._logging and (wanted := max(self._logging[2], default=0)) > number:
            raise no_such_root(wanted, number, self.trace.name)

    def _spare_player(self, variant: Setup) -> RootReplayer:
        """A player has one observer, so a second one takes a second player."""
        logger = self._logging and self._logging[0]
        for player in self._players:
            if player.variant == variant and not player.watcher and player is not logger:
                return player
        self._players.append(RootReplayer(variant, None, None))
        return self._players[-1]

    def _open_log(self, root: Root) -> None:
        if not self._logging:
            return
        player, sinks, only = self._logging
        is_wanted = not only or root.number in only
        if only or not self._has_logged:
            player.log.send_to(*sinks * is_wanted)
        if is_wanted and not self._has_logged:
            self._has_logged = True
            limits = {"fixpoint_limit": player.graph.fixpoint_limit, "budget": None}
            limits |= {"depth": self._depth, "overflow_divisor": player.graph.overflow_divisor}
            switches = self.variant.without, self.variant.experiments
            player.log.start("trace", "next", self.rules, limits, *switches)

    def _reference(self, rules: RuleSet) -> RootReplayer:
        if self.trace.replayed_under:
            return RootReplayer(Setup(rules=rules), None, None)
        names = Names(self._is_strict, knows_depths=self.trace.writer == "rust-analyzer")
        return RootReplayer(Setup(rules=rules), Depths(self._depth, names), names)

    def _best_fit(self, possible: list[RuleSet], sample: list[Root]) -> RuleSet:
        """Of those that fit alike, the oldest."""
        misfits: dict[RuleSet, int] = {}
        for rules in possible:
            misfits[rules] = self._misfit(rules, sample) if possible[1:] else 0
            if not misfits[rules]:
                break
        return min(misfits, key=misfits.__getitem__)

    def _misfit(self, rules: RuleSet, sample: list[Root]) -> int:
        player = self._reference(rules)
        player.watcher = _Timekeeper(2 * _SAMPLE)
        for root in sample:
            player.play(root)
        return player.divergence_count

    def _warn(self, error: LimitError) -> None:
        place = Place(self.trace.name, self.trace.line)
        self.trace.warn(place.annotate(f"{error.message}; the rest of this root is not replayed"))


class _Timekeeper(Watcher):
    """Ends the trial of a rule set inside a huge root."""

    def __init__(self, requests: int) -> None:
        self._left = requests

    def next_request(self, request: Request, graph: TraceDrivenGraph) -> None:
        self._left -= 1
        if self._left < 0:
            raise TraceEnds


def numbers_of(root: int | Collection[int] | None) -> frozenset[int]:
    return frozenset([root] if isinstance(root, int) else root or ())


def no_such_root(wanted: int, count: int, name: str) -> UsageError:
    return UsageError(f"there is no root {wanted}: the trace has {count:,}", Place(name))


def _first_roots(roots: Iterator[Root]) -> list[Root]:
    sample, size = [], 0
    for root in roots:
        sample.append(root)
        if (size := size + root.size) >= _SAMPLE:
            break
    return sample


def _lacks_its_start(roots: list[Root]) -> bool:
    """Where each line repeats the spans around it, a root shows even if its start is missing."""
    evaluated: set[Input] = set()
    needed: set[Input] = set()
    pending = [root.request for root in roots]
    while pending:
        request = pending.pop()
        pending += request.children
        if request.answer is not Answer.OVERFLOW and request.result:
            (evaluated if request.answer is Answer.EVALUATION else needed).add(request.input)
        elif request.children:
            evaluated.add(request.input)
        needed.update((request.stored and request.stored.nested_goals) or ())
    return not needed <= evaluated


def _drained(sample: list[Root]) -> Iterator[Root]:
    """So that a root is freed once it has been played."""
    sample.reverse()
    while sample:
        yield sample.pop()
