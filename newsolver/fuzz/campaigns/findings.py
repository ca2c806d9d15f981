"""From a faulty program of a batch to a finding of a few lines."""

from collections.abc import Iterator
from functools import partial

from newsolver.errors import UsageError
from newsolver.fuzz.campaigns.batches import Search
from newsolver.fuzz.generators.dice import replaying
from newsolver.logic.ground import GroundProgram
from newsolver.shrinking.faults import Finding as Finding
from newsolver.shrinking.faults import SameFault
from newsolver.shrinking.faults import finding as finding
from newsolver.shrinking.goals_programs import reduce_ground, tidy
from newsolver.syntax import parse


def findings(search: Search, batch: int, index: int) -> Iterator[Finding]:
    """The fault of one program of a batch: first as it is, then shrunk."""
    rolls = search.rolls(batch, index)
    program = search.generate(batch, replaying(rolls))
    fault = search.check(program, thorough=False) or search.check(program)
    if not fault:
        raise UsageError("a fault did not show again; is the variant random, or other on a worker?")
    yield finding(fault)

    # It takes a while to import, and a clean campaign never needs it.
    from newsolver.shrinking.rust_files import Reports, reduce_rust

    same_fault = SameFault(fault, search)
    if isinstance(program, GroundProgram):
        same_fault(tidy(reduce_ground(program, same_fault)))
    else:
        read, reports = partial(parse, syntax="rust"), Reports(search.setup)
        same_fault(reduce_rust(program, same_fault, read, reports))
    yield finding(same_fault.fault)
