"""From a faulty program of a batch to a finding of a few lines."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from newsolver.errors import Error, UsageError
from newsolver.fuzz.batches import Search
from newsolver.fuzz.dice import replaying
from newsolver.fuzz.properties import CACHE_OBSERVED, Fault, without_cache
from newsolver.fuzz.reduction import reduce_ground, tidy
from newsolver.fuzz.rust_reduction import Reports, reduce_rust
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program
from newsolver.scenarios.errors import with_true_marks
from newsolver.scenarios.faults import title_of_fault
from newsolver.scenarios.setup import Setup
from newsolver.search_graph import rule_set
from newsolver.search_graph.rule_sets import base_of
from newsolver.syntax import parse
from newsolver.syntax.goals.writer import write_program
from newsolver.syntax.source import Source


class Finding(NamedTuple):
    property: str
    explanation: str
    #: A scenario file whose expectation fails for as long as the fault is there.
    scenario: str
    syntax: str
    is_known: bool = False


class SameFault:
    """Whether a program breaks the same property as `fault`, which follows the last that did."""

    def __init__(self, fault: Fault, search: Search) -> None:
        self.fault = fault
        self._search = search
        self._needs_thorough = True

    def __call__(self, program: Program) -> bool:
        """Once the plain runs show the fault, they must go on showing it."""
        for thorough in (False, True)[: 1 + self._needs_thorough]:
            with suppress(Error):
                fault = self._search.check(program, thorough)
                if fault and _kind(fault) == _kind(self.fault):
                    self.fault, self._needs_thorough = fault, thorough
                    return True
        return False


def _kind(fault: Fault) -> tuple[str, bool]:
    return fault.property, fault.is_known


def findings(search: Search, batch: int, index: int) -> Iterator[Finding]:
    """The fault of one program of a batch: first as it is, then shrunk."""
    rolls = search.rolls(batch, index)
    program = search.generate(batch, replaying(rolls))
    fault = search.check(program, thorough=False) or search.check(program)
    if not fault:
        raise UsageError("a fault did not show again; is the variant random, or other on a worker?")
    yield finding(fault)

    # Hypothesis takes a while to import, and a clean campaign never needs it.
    from newsolver.fuzz.hand_over import shrink

    same_fault = SameFault(fault, search)
    program = shrink(partial(search.generate, batch), rolls, same_fault)
    if isinstance(program, GroundProgram):
        same_fault(tidy(reduce_ground(program, same_fault)))
    else:
        read, reports = partial(parse, syntax="rust"), Reports(search.setup)
        same_fault(reduce_rust(program, same_fault, read, reports))
    yield finding(same_fault.fault)


def finding(fault: Fault) -> Finding:
    program, setup = fault.program, fault.setup
    marker = "#" if isinstance(program, GroundProgram) else "//"
    expectation = f"{marker}=> [{setup}] {fault.expected}".replace("[] ", "")
    if isinstance(program, GroundProgram):
        rules = base_of(rule_set(setup.rules)) if setup.rules else program.settings.rules
        settings = program.settings._replace(rules=rules if setup.engine == "next" else None)
        queries = tuple(query._replace(expected=None) for query in program.queries)
        text = write_program(replace(program, settings=settings, queries=queries))
        lines = [*text.rstrip("\n").split("\n"), *[expectation] * bool(fault.expected)]
    elif not program.queries and fault.property == CACHE_OBSERVED:
        lines = _expecting_right_errors(program.text, setup).rstrip("\n").split("\n")
    else:
        lines = program.text.rstrip().split("\n")
        # An obligation has no call that an expectation could follow.
        if fault.expected and program.queries[-1].last_line:
            lines.insert(program.queries[-1].last_line, expectation)
    title = f"{marker} {title_of_fault(fault.property, setup, fault.explanation)}".replace(
        "=>", "->"
    )
    return Finding(
        fault.property,
        fault.explanation,
        "\n".join((title, *lines, "")),
        program.syntax,
        fault.is_known,
    )


def _expecting_right_errors(text: str, setup: Setup) -> str:
    return with_true_marks(Source(f"//% check: {setup}\n{text}"), without_cache(setup))
