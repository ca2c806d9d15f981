"""The unit of bulk search: a numbered run of programs that depends on nothing but the seed."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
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
from newsolver.logic.programs import Program
from newsolver.properties import (
    KNOWN_FAULT,
    RUSTC_FAILS,
    Fault,
    check,
    check_decisions,
    check_with_rustc,
)
from newsolver.rustc.compiler import Compiler, CompilerError, UnusableCompiler
from newsolver.syntax import parse

if TYPE_CHECKING:
    from newsolver.rustc.tracers import Tracer

#: One program in this many also gets the cold, rechecked and logged runs.
THOROUGH_EVERY = 20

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

    @property
    def batch_size(self) -> int:
        """About a tenth of a second of work."""
        return 1 if self.compiler or self.tracer else 10 if self.syntax == "rust" else 100

    def generate(self, batch: int, dice: Dice) -> Program:
        if self.syntax == "rust":
            return parse(_RUST_WRITERS[batch % len(_RUST_WRITERS)](dice), "rust")
        shapes = self.shapes or (SHAPES if self.setup.engine == "next" else CHALK_SHAPES)
        return ground_program(dice, shapes[batch % len(shapes)], self.setup.rule_set)

    def check(
        self, program: Program, thorough: bool = True, counts: Counter[str] | None = None
    ) -> Fault | None:
        """Raises an `Error` for a program that cannot be checked, such as one past the budget."""
        fault = check(
            program, self.setup, thorough=thorough, counts=counts, also_needless=self.needless
        )
        if fault and fault.is_known and self.past_known:
            fault = None
            if counts is not None:
                counts[KNOWN_FAULT] += 1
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


class Tally(NamedTuple):
    examples: int
    #: Programs that were not fully checked: past the budget, or without a verdict from rustc.
    skipped: int
    #: The programs with a fault, by index, each with the property that it breaks.
    faulty: list[tuple[int, str]]
    counts: Counter[str]
    #: Hangs and crashes of the compiler, which need not happen again elsewhere.
    of_rustc: tuple[Fault, ...] = ()


def run_batch(batch: Batch) -> Tally:
    search = batch.search
    dice = search.dice(batch.number)
    counts: Counter[str] = Counter()
    faulty, skipped = [], 0
    of_rustc: tuple[Fault, ...] = ()
    for index in range(batch.size):
        program = search.generate(batch.number, dice)
        thorough = (batch.number * search.batch_size + index) % THOROUGH_EVERY == 0
        try:
            fault = search.check(program, thorough, counts)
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
                return Tally(index + 1, skipped, faulty, counts, of_rustc)
    return Tally(batch.size, skipped, faulty, counts, of_rustc)


def batches(search: Search, examples: int | None, keep_going: bool) -> Iterator[Batch]:
    full = search.batch_size
    for number in count():
        size = full if examples is None else min(full, examples - number * full)
        if size <= 0:
            return
        yield Batch(search, number, size, keep_going)
