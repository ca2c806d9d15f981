"""The unit of bulk search: a numbered run of programs that depends on nothing but the seed."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, islice
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from newsolver.engines.setup import Setup
from newsolver.errors import LimitError
from newsolver.fuzz.generators.dice import Dice, recording, seeded
from newsolver.fuzz.generators.goals_programs import Shape, ground_program
from newsolver.fuzz.generators.goals_shapes import CHALK_SHAPES, SHAPES
from newsolver.fuzz.generators.rust_cycles import CYCLE_SHAPES, rust_cycles
from newsolver.fuzz.generators.rust_queries import RUST_SHAPES, rust_program
from newsolver.fuzz.generators.rust_whole_files import CRATE_SHAPES, rust_crate
from newsolver.fuzz.generators.sketches import as_in_rust
from newsolver.fuzz.steering.evolution import Evolution, Inheritance, Lessons
from newsolver.fuzz.steering.patches import LineWatch, Patch, patch_in
from newsolver.fuzz.steering.probing import Probe
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program
from newsolver.properties import (
    KNOWN_FAULT,
    NEEDLESS_MAYBE,
    RUSTC_FAILS,
    Fault,
    check,
    check_decisions,
    check_with_rustc,
)
from newsolver.rustc.compiler import Compiler, CompilerError, UnusableCompiler
from newsolver.rustc.ui_tests import telling_test
from newsolver.syntax import parse

if TYPE_CHECKING:
    from newsolver.rustc.tracers import Tracer

#: One program in this many also gets the cold, rechecked and logged runs.
THOROUGH_EVERY = 20
#: The probe does the work of the rechecked run.
_THOROUGH_WHEN_STEERED = 50
#: In the counts: programs that only the patch makes too costly to probe.
COSTLIER = "costlier"

_Writer = Callable[[Dice], str]
_DENSE: list[_Writer] = [partial(rust_cycles, shape=each) for each in CYCLE_SHAPES]
_SPARSE: list[_Writer] = [partial(rust_program, shape=each) for each in RUST_SHAPES]
_SPARSE += (partial(rust_crate, shape=each) for each in CRATE_SHAPES)
#: One for each batch in turn. The sparse ones have more of Rust, but seldom reach the caches.
_RUST_WRITERS = [writer for sparse in _SPARSE for writer in (*_DENSE, *_DENSE, sparse)]


class Search(NamedTuple):
    """What to generate, and what to look for."""

    setup: Setup
    seed: int = 0
    syntax: str = "goals"
    #: Count a needless `maybe` as a fault.
    needless: bool = False
    #: For Rust: also compare each program's verdicts with this compiler's.
    compiler: Compiler | None = None
    #: Only count the fault that the release is known to have.
    past_known: bool = False
    #: For `.goals` programs, in place of the usual ones.
    shapes: tuple[Shape, ...] = ()
    #: For `.goals` programs that Rust can say: also compare each decision with this one's.
    tracer: "Tracer | None" = None
    #: What the setup is a change to. By default, `patch_in` works that out.
    base: Setup | None = None
    #: Make only programs that Rust can say, and count only faults that show in that Rust.
    for_rustc: bool = False

    @property
    def can_be_steered(self) -> bool:
        is_alone = not (self.compiler or self.tracer)
        return self.syntax == "goals" and self.setup.engine == "next" and is_alone

    @property
    def patch(self) -> Patch | None:
        return patch_in(self.setup, self.base) if self.can_be_steered else None

    @property
    def thorough_every(self) -> int:
        return _THOROUGH_WHEN_STEERED if self.can_be_steered else THOROUGH_EVERY

    @property
    def batch_size(self) -> int:
        """About a tenth of a second of work."""
        return 1 if self.compiler or self.tracer else 10 if self.syntax == "rust" else 200

    def generate(self, batch: int, dice: Dice) -> Program:
        if self.syntax == "rust":
            return parse(_RUST_WRITERS[batch % len(_RUST_WRITERS)](dice), "rust")
        shapes = self.shapes or (SHAPES if self.setup.engine == "next" else CHALK_SHAPES)
        return ground_program(dice, shapes[batch % len(shapes)], self.setup.rule_set)

    def check(
        self,
        program: Program,
        thorough: bool = True,
        counts: Counter[str] | None = None,
        known: list[Fault] | None = None,
    ) -> Fault | None:
        """Raises an `Error` for a program that cannot be checked, such as one past the budget.

        A fault of rustc's own goes to `known`, and is not returned.
        """
        fault = check(
            program, self.setup, thorough=thorough, counts=counts, also_needless=self.needless
        )
        if fault and fault.is_known and (self.past_known or fault.is_rustcs_own()):
            if counts is not None:
                counts[KNOWN_FAULT] += 1
            if known is not None:
                known.append(fault)
            fault = None
        if fault and self.for_rustc and self.base and isinstance(fault.program, GroundProgram):
            fault = fault if telling_test(fault.program, self.setup, self.base) else None
        if self.compiler and not fault:
            return check_with_rustc(program, self.setup, self.compiler)
        if self.tracer and not fault:
            return check_decisions(program, self.setup, self.tracer)
        return fault

    def dice(self, batch: int) -> Dice:
        return seeded(Random(f"{self.seed}/{batch}"))

    def rolls(self, batch: int, index: int) -> list[int]:
        """The rolls that made one program of a batch."""
        dice = self.dice(batch)
        for _ in range(index):
            self.generate(batch, dice)
        rolls: list[int] = []
        self.generate(batch, recording(dice, rolls))
        return rolls


class Batch(NamedTuple):
    search: Search
    number: int
    size: int
    keep_going: bool
    #: With this, the batch is steered.
    inherited: Inheritance | None = None


class Tally(NamedTuple):
    examples: int
    #: Programs that were not fully checked: past the budget, or without a verdict from rustc.
    skipped: int
    #: The programs with a fault, by index, each with the property that it breaks.
    faulty: list[tuple[int, str]]
    counts: Counter[str]
    #: Hangs and crashes of the compiler, which need not happen again elsewhere.
    of_rustc: tuple[Fault, ...] = ()
    #: rustc's own faults, which were passed over.
    known: Sequence[Fault] = ()
    #: Of a steered batch: the fault of each of `faulty`, and what it has learned.
    faults: Sequence[Fault] = ()
    lessons: Lessons | None = None


def run_batch(batch: Batch) -> Tally:
    if batch.inherited:
        return _run_steered(batch, batch.inherited)
    search, known = batch.search, list[Fault]()
    dice = search.dice(batch.number)
    counts: Counter[str] = Counter()
    faulty, skipped = [], 0
    of_rustc: tuple[Fault, ...] = ()
    for index in range(batch.size):
        program = search.generate(batch.number, dice)
        thorough = (batch.number * search.batch_size + index) % THOROUGH_EVERY == 0
        try:
            fault = search.check(program, thorough, counts, known)
        except UnusableCompiler:
            raise
        except (LimitError, CompilerError):
            skipped += 1
            continue
        if fault:
            faulty.append((index, fault.property))
            if fault.property == RUSTC_FAILS:
                of_rustc += (fault,)
            elif not batch.keep_going:
                return Tally(index + 1, skipped, faulty, counts, of_rustc, known)
    return Tally(batch.size, skipped, faulty, counts, of_rustc, known)


def _run_steered(batch: Batch, inherited: Inheritance) -> Tally:
    """Each program is probed. Only scenarios, suspects and a sample have all properties checked."""
    search, dice = batch.search, batch.search.dice(batch.number)
    rules, shapes, patch = search.setup.rule_set, search.shapes or SHAPES, search.patch
    evolution, lines = Evolution(inherited, dice, rules), LineWatch(patch, inherited.unseen_lines)
    probe = Probe(search.setup, patch, lines, inherited.explores)
    counts, known, faults, skipped = Counter[str](), list[Fault](), dict[int, Fault](), 0
    programs = evolution.programs(lambda: ground_program(dice, dice.pick(shapes), rules))
    if search.for_rustc:
        programs = ((plain := as_in_rust(each), plain.program()) for each, _ in programs)
    for index, (sketch, program) in enumerate(islice(programs, batch.size)):
        is_scenario, passed_over = index < len(inherited.scenarios), list[Fault]()
        thorough = is_scenario or index % search.thorough_every == 0
        suspects = [program] * (thorough or search.needless)
        try:
            # Some lines run only as a graph is made.
            probed = probe(sketch, program) if index else lines.traced(probe, sketch, program)
            evolution.learn(sketch, probed)
            counts[NEEDLESS_MAYBE] += probed.needless_maybes * (not suspects)
            suspects += (each.program() for each in probed.suspects)
        except LimitError:
            suspects = [program] * is_scenario
            skipped += not is_scenario
            counts[COSTLIER] += probe.is_cheap_without_the_patch(sketch, program)
        except Exception:
            # `check` names the invariant that was broken, if that is the cause.
            if not search.check(program, thorough=False):
                raise
            suspects = [program]
        try:
            found = (search.check(each, thorough, counts, passed_over) for each in suspects)
            if fault := next(filter(None, found), None):
                faults[index] = fault
        except LimitError:
            skipped += 1
        known += passed_over[:1]
        if faults and not batch.keep_going:
            break
    faulty = [(place, each.property) for place, each in faults.items()]
    unseen = frozenset(lines.unseen)
    lessons = Lessons(
        evolution.kept,
        evolution.meetings,
        unseen,
        evolution.changed,
        evolution.stand,
        evolution.other_verdicts,
    )
    return Tally(index + 1, skipped, faulty, counts, (), known, [*faults.values()], lessons)


def batches(search: Search, examples: int | None, keep_going: bool) -> Iterator[Batch]:
    full = search.batch_size
    for number in count():
        size = full if examples is None else min(full, examples - number * full)
        if size <= 0:
            return
        yield Batch(search, number, size, keep_going)
