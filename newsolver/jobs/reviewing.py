"""`review`."""

import math
import secrets
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from newsolver.engines.setup import Setup
from newsolver.errors import Error, LimitError, UsageError
from newsolver.feedback import Show, progress, warn
from newsolver.fuzz.campaigns.batches import Search
from newsolver.fuzz.campaigns.campaign import Campaign
from newsolver.fuzz.campaigns.findings import stages
from newsolver.fuzz.campaigns.workers import usable_cores
from newsolver.fuzz.steering.corpus import shipped
from newsolver.jobs.fault_folder import FaultFolder, replaying
from newsolver.jobs.fuzzing import BUDGET
from newsolver.jobs.inputs import scenario_files
from newsolver.jobs.reading import PLAINLY, users_rules
from newsolver.jobs.runs import is_scenario
from newsolver.jobs.tracing import costliest_root
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program
from newsolver.properties import BROKEN_INVARIANT, LEFTOVERS, LOGGING_OBSERVED, check
from newsolver.review import counterexamples
from newsolver.review.costs import Cost, Growth, cost_of, growth_of
from newsolver.review.findings import Review, RustTest, Unsoundness
from newsolver.review.ratios import hunted
from newsolver.review.sides import Sides, sides_of
from newsolver.review.workloads import FAMILIES, Workload, shipped_workloads
from newsolver.rustc.compiler import Compiler, CompilerError
from newsolver.rustc.ui_tests import is_confirmed
from newsolver.search_graph.rule_sets import base_of
from newsolver.shrinking.faults import Finding
from newsolver.syntax import parse
from newsolver.syntax.goals.writer import write_program

DEFAULT_SECONDS = 60
#: Of the time: for the fuzzer, and for each of the two hunts.
_FUZZING, _HUNTING = 0.7, 0.08
#: In clauses: a larger fault is not shrunk, which would take minutes.
_SMALL = 30
#: Faults that no compiler's output would show.
_INSIDE = BROKEN_INVARIANT, LEFTOVERS, LOGGING_OBSERVED


def review(
    change: Setup,
    base: Setup | None = None,
    workloads: Sequence[str] = (),
    *,
    seconds: float = DEFAULT_SECONDS,
    seed: int | None = None,
    jobs: int | None = None,
    out: str = "faults",
    rustc: str = "rustc",
) -> Review:
    """Judge `change` beside `base`. `workloads` are scenarios, traces and folders of scenarios."""
    if not math.isfinite(seconds) or seconds <= 0:
        raise UsageError("--time must be a number above 0")
    sides = sides_of(change._replace(budget=BUDGET), base, users_rules())
    own, folder = list(_workloads_in(workloads, sides.base)), FaultFolder(out)
    seed = secrets.randbelow(10**9) if seed is None else seed
    # A fault that the base's release is known for is not the patch's.
    is_inherited = sides.base.rule_set.known_fault is not None
    search = Search(sides.patch, seed, past_known=is_inherited, base=sides.base)
    with progress(at_once=True) as show:
        return _Reviewer(sides, search, seconds, jobs or usable_cores(), folder, rustc, show).run(
            own
        )


def _workloads_in(paths: Sequence[str], setup: Setup) -> Iterator[Workload]:
    for path in scenario_files(paths):
        if is_scenario(path, PLAINLY):
            program = PLAINLY.queries(path, setup._replace(budget=Setup().budget))
            yield Workload(path, program, is_traced=program.text.startswith("# Root "))
        else:
            number, text = costliest_root(path)
            yield Workload(f"{path}, root {number}", parse(text), is_traced=True)


@dataclass
class _Reviewer:
    sides: Sides
    search: Search
    seconds: float
    jobs: int
    folder: FaultFolder
    rustc: str
    show: Show

    def run(self, own: list[Workload]) -> Review:
        small = (each.program for each in own if not each.is_traced)
        corpus = [*(each for each in small if isinstance(each, GroundProgram)), *shipped()]
        fuzzed = self._campaign(self.search, corpus).run()
        if fuzzed.interrupted:
            raise KeyboardInterrupt
        warn(fuzzed.warnings)
        self._review = Review(self.sides, self.search, fuzzed)
        if fuzzed.findings:
            self._explain(fuzzed.findings[0])
        self.show(_FUZZING, "shrinking the programs whose answers change")
        self._list_changed_answers()
        self._measure([*own, *shipped_workloads()])
        if not self._review.fault:
            self._hunt()
        return self._review

    def _campaign(self, search: Search, corpus: Sequence[GroundProgram]) -> Campaign:
        aim = "a fault that Rust can show" if search.for_rustc else "a fault"
        campaign = Campaign(search, None, self.seconds * _FUZZING, jobs=self.jobs, corpus=corpus)
        campaign.shrinks_known = False
        campaign.on_progress = lambda report: self.show(
            report.seconds / self.seconds, f"looking for {aim}: {report.examples:,} programs"
        )
        return campaign

    def _explain(self, finding: Finding) -> None:
        found, path, program = self._review, self.folder.save(finding), parse(finding.scenario)
        is_in_the_base = False
        with suppress(Error):
            is_in_the_base = bool((fault := check(program, self.sides.base)) and not fault.is_known)
        parting = counterexamples.parting(program, self.sides)
        replay = replaying(finding, path, self.sides.patch)
        found.fault = Unsoundness(finding, path, parting, replay, is_in_the_base)
        assert isinstance(program, GroundProgram)
        if len(program.clauses) > _SMALL:
            found.no_test = "its program is too large"
        elif finding.property in _INSIDE:
            found.no_test = "it breaks the search graph's own state, and changes no verdict here"
        elif test := counterexamples.rust_for_a_fault(
            program, self.sides, self._campaign, self.search, found.fuzzed
        ):
            self._keep_test("the fault", finding.property, test)
        else:
            found.no_test = f"{counterexamples.why_no_rust(program)}; a search found no other"

    def _list_changed_answers(self) -> None:
        found = self._review
        for change in counterexamples.changed_answers(found.fuzzed, self.sides):
            name = f"{change.was}-becomes-{change.now}"
            expected = (f"#=> [{e}] {v}\n" for e, v in zip(self.sides, change[:2], strict=True))
            path = self._saved(name, write_program(change.program) + "".join(expected), "goals")
            found.changed_answers.append((change, path))
            if not found.fault and (test := counterexamples.rust_for(change.program, self.sides)):
                self._keep_test(f"{change.was} to {change.now}", name, test)

    def _measure(self, workloads: list[Workload]) -> None:
        found, differing = self._review, list[Program]()
        for each in workloads:
            self.show(_FUZZING, f"measuring {each.name}")
            with self._despite_a_crash(each.name):
                found.costs.append(cost := cost_of(each, self.sides))
                differing += [each.program] * (cost.differs and not each.is_traced)
        for family in FAMILIES:
            self.show(_FUZZING + 0.05, f"measuring {family.name}")
            with self._despite_a_crash(family.name):
                growth = growth_of(family, self.sides)
                found.costs.append(growth.costs[-1])
                self._note(growth)
                sized = zip(family.sizes, growth.costs, strict=False)
                differing += (family.program(size) for size, cost in sized if cost.differs)
        self._check(each for each in differing if isinstance(each, GroundProgram))

    def _check(self, programs: Iterable[GroundProgram]) -> None:
        """Some patches act only on programs that are larger than the fuzzer's."""
        roomy = self.search._replace(setup=self.sides.patch._replace(budget=5 * BUDGET))
        for program in sorted(programs, key=lambda each: len(each.clauses)):
            if self._review.fault:
                return
            with suppress(LimitError):
                if fault := roomy.check(program, thorough=False):
                    shrinking = stages(roomy, fault)
                    as_found = next(shrinking)
                    self._explain(next(shrinking) if len(program.clauses) <= _SMALL else as_found)

    @contextmanager
    def _despite_a_crash(self, name: str) -> Iterator[None]:
        """A crash of a patch that is already refuted must not cost the report."""
        try:
            yield
        except Exception as error:
            if not self._review.fault:
                raise
            self._review.costs.append(Cost(name, obstacle=f"it crashes ({type(error).__name__})"))

    def _hunt(self) -> None:
        for for_gain in (False, True):
            self.show(
                1 - _HUNTING * (2 - for_gain), f"hunting for a {'gain' if for_gain else 'loss'}"
            )
            growth, tried = hunted(self.sides, self.search.seed, self.seconds * _HUNTING, for_gain)
            self._review.ladders += tried * (not for_gain)
            if growth:
                self._note(growth)

    def _note(self, growth: Growth) -> None:
        shown = [*self._review.gains, *(each for each, _ in self._review.losses)]
        if growth.family.pattern in (each.family.pattern for each in shown):
            return
        if growth.gets_better:
            self._review.gains.append(growth)
        if growth.gets_worse:
            program = growth.family.program(growth.family.sizes[len(growth.costs) - 2])
            if isinstance(program, GroundProgram):
                settings = program.settings._replace(rules=base_of(self.sides.base.rule_set))
                program = replace(program, text=write_program(replace(program, settings=settings)))
            path = self._saved("ever-slower", program.text, program.syntax)
            self._review.losses.append((growth, path))

    def _keep_test(self, about: str, name: str, test: str) -> None:
        path, agrees = self._saved(name, test, "rust"), False
        try:
            compiler = Compiler(self.rustc)
            agrees = is_confirmed(test, compiler)
            words = f"{compiler.version} {'agrees' if agrees else 'DISAGREES'}"
            if compiler.rules != base_of(self.sides.base.rule_set):
                words += f", though it has the rules {compiler.rules}"
        except CompilerError as error:
            words = f"not confirmed: {error.message}"
        self._review.tests.append(RustTest(about, path, words, agrees))

    def _saved(self, name: str, text: str, syntax: str) -> Path:
        return self.folder.save(Finding(name, "", text, syntax))
