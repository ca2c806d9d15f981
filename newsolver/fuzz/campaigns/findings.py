"""From a faulty program of a batch to a finding of a few lines."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from newsolver.errors import UsageError
from newsolver.fuzz.campaigns.batches import Search
from newsolver.fuzz.generators.dice import replaying
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program
from newsolver.properties import Fault
from newsolver.shrinking.faults import Finding as Finding
from newsolver.shrinking.faults import SameFault
from newsolver.shrinking.faults import finding as finding
from newsolver.shrinking.goals_programs import reduce_ground, tidy
from newsolver.syntax import parse


class _AlsoKnown(NamedTuple):
    search: Search

    def check(self, program: Program, thorough: bool = True) -> Fault | None:
        known: list[Fault] = []
        return self.search.check(program, thorough, None, known) or next(iter(known), None)


def findings(search: Search, batch: int, index: int) -> Iterator[Finding]:
    """The fault of one program of a batch: first as it is, then shrunk."""
    rolls = search.rolls(batch, index)
    program = search.generate(batch, replaying(rolls))
    fault = search.check(program, thorough=False) or search.check(program)
    if not fault:
        raise UsageError("a fault did not show again; is the variant random, or other on a worker?")
    yield from stages(search, fault, program)


def stages(search: Search, fault: Fault, program: Program | None = None) -> Iterator[Finding]:
    """`fault` as it is, then shrunk. It may be one of rustc's own, which `search` passes over."""
    yield finding(fault)
    program = program or fault.program

    # It takes a while to import, and a clean campaign never needs it.
    from newsolver.shrinking.rust_files import Reports, reduce_rust

    same_fault = SameFault(fault, _AlsoKnown(search))
    if isinstance(program, GroundProgram):
        same_fault(tidy(reduce_ground(program, same_fault)))
    else:
        read, reports = partial(parse, syntax="rust"), Reports(search.setup)
        same_fault(reduce_rust(program, same_fault, read, reports))
    yield finding(same_fault.fault)
