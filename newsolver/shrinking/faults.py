"""Keeping a fault while its program shrinks, and writing it down as a scenario."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, Protocol

from newsolver.errors import Error
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program
from newsolver.properties import CACHE_OBSERVED, Fault, without_cache
from newsolver.scenarios.errors import with_true_marks
from newsolver.scenarios.faults import title_of_fault
from newsolver.search_graph import rule_set
from newsolver.search_graph.rule_sets import base_of
from newsolver.syntax.goals.writer import write_program
from newsolver.syntax.source import Source


class Checks(Protocol):
    def check(self, program: Program, thorough: bool = True) -> Fault | None: ...


class Finding(NamedTuple):
    property: str
    explanation: str
    #: A scenario file whose expectation fails for as long as the fault is there.
    scenario: str
    syntax: str
    is_known: bool = False
    #: The name of rustc's own fault that it is.
    known_as: str | None = None


class SameFault:
    """Whether a program breaks the same property as `fault`, which follows the last that did."""

    def __init__(self, fault: Fault, search: Checks) -> None:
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


def _kind(fault: Fault) -> tuple[str, str | None]:
    return fault.property, fault.known_as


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
        checked = Source(f"//% check: {setup}\n{program.text}")
        lines = with_true_marks(checked, without_cache(setup)).rstrip("\n").split("\n")
    else:
        lines = program.text.rstrip().split("\n")
        # An obligation has no call that an expectation could follow.
        if fault.expected and program.queries[-1].last_line:
            lines.insert(program.queries[-1].last_line, expectation)
    title = title_of_fault(fault.property, setup, fault.explanation).replace("=>", "->")
    text = "\n".join((f"{marker} {title}", *lines, ""))
    return Finding(
        fault.property, fault.explanation, text, program.syntax, fault.is_known, fault.known_as
    )
