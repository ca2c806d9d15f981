"""A campaign: batches out to workers, and their tallies back in order.

Taking them in order means that a seed gives the same run on any number of workers.
"""

import sys
import time
from asyncio import CancelledError
from collections import Counter, deque
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field

from newsolver.errors import Error
from newsolver.fuzz.campaigns.batches import COSTLIER, Batch, Search, Tally, run_batch
from newsolver.fuzz.campaigns.cluster import Cluster
from newsolver.fuzz.campaigns.findings import Finding, findings, stages
from newsolver.fuzz.campaigns.findings import finding as finding_of
from newsolver.fuzz.campaigns.schedule import Schedule
from newsolver.fuzz.campaigns.workers import Pending, Processes, Workers
from newsolver.fuzz.generators.sketches import Sketch
from newsolver.fuzz.steering.patches import Line
from newsolver.fuzz.steering.pool import Pool
from newsolver.logic.ground import GroundProgram
from newsolver.properties import RUSTC_FAILS
from newsolver.search_graph.rule_sets.variants import check_overrides

#: A campaign that goes on after a fault shrinks only this many for each property.
MOST_SHRUNK = 5

_PATIENCE_SECONDS = 15
_MOST_LOSSES_IN_A_ROW = 50


@dataclass
class Report:
    examples: int = 0
    skipped: int = 0
    #: Programs with a fault, by property.
    faulty: Counter[str] = field(default_factory=Counter)
    findings: list[Finding] = field(default_factory=list)
    #: The decisions of the logged runs, and the needless `maybe`s.
    counts: Counter[str] = field(default_factory=Counter)
    #: Time spent searching, without shrinking.
    seconds: float = 0
    interrupted: bool = False
    warnings: list[str] = field(default_factory=list)
    #: Programs with a fault of rustc's own, by its name; and the first of each, shrunk.
    known: Counter[str] = field(default_factory=Counter)
    known_findings: list[Finding] = field(default_factory=list)
    #: Of a patch: in how many programs it changed a decision, and its lines that never ran.
    changed: int | None = None
    unseen_lines: frozenset[Line] = frozenset()
    pool: Pool = field(default_factory=Pool)
    #: For a verdict of the base and another of the patch: how many programs, and the smallest.
    other_verdicts: Counter[tuple[str, str]] = field(default_factory=Counter)
    smallest_with: dict[tuple[str, str], Sketch] = field(default_factory=dict)

    @property
    def rate(self) -> int:
        """Programs a second."""
        return round(self.examples / self.seconds) if self.seconds else 0

    @property
    def outcome(self) -> str:
        count = self.faulty.total()
        return "1 fault" if count == 1 else f"{count:,} faults" if count else "no fault"

    @property
    def is_inconclusive(self) -> bool:
        """So few programs were checked that finding no fault says nothing."""
        return self.skipped > self.examples / 2


@dataclass
class Campaign:
    search: Search
    examples: int | None = None
    seconds: float | None = None
    keep_going: bool = False
    jobs: int = 1
    scheduler: str | None = None
    #: Called after each batch.
    on_progress: Callable[[Report], object] = lambda report: None
    #: The scenarios to check first, and to mutate.
    corpus: Sequence[GroundProgram] = ()
    stops_at_known: bool = False
    #: Whether faults are shrunk, and whether rustc's own are.
    shrinks: bool = True
    shrinks_known: bool = True

    def run(self) -> Report:
        """Ctrl-C ends the campaign early, with all that it has found."""
        for variant in self.search.setup.variants():
            check_overrides(variant)
        self._schedule = Schedule(self.search, self.examples, self.keep_going, self.corpus)
        self._report = Report(pool=self._schedule.pool)
        if patch := self.search.patch:
            self._report.changed, self._report.unseen_lines = 0, patch.lines()
        self._workers = Workers()
        self._losses = 0
        usual_hook = sys.unraisablehook

        def note_interrupt(lost: "sys.UnraisableHookArgs") -> None:
            """Python drops a Ctrl-C that falls into a callback of the garbage collector."""
            if lost.exc_type is KeyboardInterrupt:
                self._report.interrupted = True
            else:
                usual_hook(lost)

        sys.unraisablehook = note_interrupt
        try:
            if self.scheduler:
                self._workers = Cluster(self.scheduler)
            elif self.jobs > 1:
                self._workers = Processes(self.jobs)
            self._search()
        except KeyboardInterrupt:
            self._report.interrupted = True
        finally:
            sys.unraisablehook = usual_hook
            self._workers.close()
        self._schedule.finish()
        return self._report

    def _search(self) -> None:
        report = self._report
        self._in_flight: deque[tuple[Batch, Pending | None]] = deque()
        # A compiler's hang is kept, but is no reason to stop looking for a fault of ours.
        while self.keep_going or not report.faulty.keys() - {RUSTC_FAILS}:
            if report.interrupted or (self.stops_at_known and report.known):
                return
            started = time.monotonic()
            while len(self._in_flight) < self._workers.capacity() and (
                batch := self._schedule.take()
            ):
                self._in_flight.append((batch, self._submit(batch)))
            if not self._in_flight or (self.seconds is not None and report.seconds >= self.seconds):
                return
            batch, pending = self._in_flight.popleft()
            tally = self._collect(batch, pending)
            report.seconds += time.monotonic() - started
            self._record(batch, tally)
            self.on_progress(report)

    def _submit(self, batch: Batch) -> Pending | None:
        try:
            return self._workers.submit(batch)
        except Exception:
            return None

    def _collect(self, batch: Batch, pending: Pending | None) -> Tally:
        """A batch that its worker lost is run here; a fault of our own then shows itself too."""
        problem = "the workers are gone"
        try:
            if pending:
                tally = pending.result(timeout=_PATIENCE_SECONDS)
                self._losses = 0
                return tally
        except TimeoutError:
            self._go_on_alone(f"no worker answered for {_PATIENCE_SECONDS} seconds")
        except Error:
            raise
        except (Exception, CancelledError) as error:
            problem = f"the workers keep failing ({type(error).__name__}: {error})"
            if not isinstance(error, BrokenExecutor | CancelledError):
                self._warn(
                    f"a batch failed on its worker ({type(error).__name__}), and was run here"
                )
        self._losses += 1
        if self._losses > max(_MOST_LOSSES_IN_A_ROW, self._workers.capacity()):
            self._go_on_alone(problem)
        return run_batch(batch)

    def _warn(self, warning: str) -> None:
        if warning not in self._report.warnings:
            self._report.warnings.append(warning)

    def _go_on_alone(self, problem: str) -> None:
        self._warn(f"{problem}, so the campaign went on in this process")
        self._workers.close()
        self._workers, self._losses = Workers(), 0
        self._in_flight = deque((batch, self._submit(batch)) for batch, _ in self._in_flight)

    def _record(self, batch: Batch, tally: Tally) -> None:
        report = self._report
        report.examples += tally.examples
        report.skipped += tally.skipped
        report.counts += tally.counts
        self._schedule.note(tally)
        if tally.lessons and report.changed is not None:
            report.changed += tally.lessons.changed + tally.counts[COSTLIER]
            report.unseen_lines &= tally.lessons.unseen_lines
            for change, sketch in tally.lessons.other_verdicts:
                report.other_verdicts[change] += 1
                earlier_one = report.smallest_with.get(change, sketch)
                report.smallest_with[change] = min(earlier_one, sketch, key=_plainness)
        self._record_known(tally)
        for place, (index, broken) in enumerate(tally.faulty):
            report.faulty[broken] += 1
            if self.shrinks and report.faulty[broken] <= MOST_SHRUNK:
                earlier = list(report.findings)
                if broken == RUSTC_FAILS:
                    report.findings += map(finding_of, tally.of_rustc)
                    continue
                # Each stage replaces the last, so Ctrl-C in between loses nothing.
                for finding in (
                    stages(self.search, tally.faults[place])
                    if tally.faults
                    else findings(self.search, batch.number, index)
                ):
                    report.findings = earlier if finding in earlier else [*earlier, finding]

    def _record_known(self, tally: Tally) -> None:
        report = self._report
        for fault in sorted(tally.known, key=lambda each: len(str(each.program))):
            report.known[name := str(fault.known_as)] += 1
            if report.known[name] == 1 and self.shrinks and self.shrinks_known:
                earlier = report.known_findings
                for finding in stages(self.search, fault):
                    report.known_findings = [*earlier, finding]


def _plainness(sketch: Sketch) -> tuple[bool, int]:
    """A program with `is` or `not` has no true answer, so a change in it says less."""
    literals = (edge.literal for way in sketch.ways for edge in way.edges)
    return any(each.test or each.negated for each in literals), sketch.size()
