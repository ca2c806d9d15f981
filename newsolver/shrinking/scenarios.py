"""Shrinking a scenario that a user brings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from newsolver.engines.setup import Setup
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program
from newsolver.rustc.export import inexpressible
from newsolver.scenarios.checking import Scenario
from newsolver.scenarios.expectations import without_expectations
from newsolver.search_graph import rule_set
from newsolver.search_graph.rule_sets import base_of
from newsolver.shrinking.chalk_text import reduce_text
from newsolver.shrinking.deleting import Interesting, Reader
from newsolver.shrinking.faults import SameFault, finding
from newsolver.shrinking.goals_programs import reduce_ground
from newsolver.shrinking.rust_files import Reports, reduce_rust
from newsolver.shrinking.what_must_stay import Aim, interest
from newsolver.syntax import parse
from newsolver.syntax.goals.writer import write_program

__all__ = ["Aim", "minimized"]


def minimized(
    scenario: Scenario,
    setup: Setup,
    aim: Aim,
    read: Reader | None = None,
    on_progress: Callable[[str], object] = lambda text: None,
) -> str:
    """`read` makes a program of Rust or chalk text, if that takes more than parsing it."""
    program, reports = scenario.program, Reports(setup)
    if setup.engine == "next" and setup.rules:
        rules = base_of(rule_set(setup.rules))
        program = replace(program, settings=program.settings._replace(rules=rules))
    interesting, kept = interest(scenario, setup, aim, reports)
    marker = "#" if isinstance(program, GroundProgram) else "//"

    def noting(candidate: Program) -> bool:
        if (is_kept := interesting(candidate)) and program.syntax != "rust":
            on_progress(
                write_program(candidate) if isinstance(candidate, GroundProgram) else candidate.text
            )
        return is_kept

    if isinstance(program, GroundProgram):
        queries = tuple(query._replace(expected=None) for query in program.queries)
        reduce = _reduce_exportably if aim.exportable else reduce_ground
        program = reduce(replace(program, queries=queries), noting)
        text = f"{marker} {kept}\n{write_program(program)}"
    else:
        read = read or partial(parse, syntax=program.syntax)
        program = read(without_expectations(program.text))
        if program.syntax == "rust":
            program = reduce_rust(program, interesting, read, reports, on_progress)
        else:
            program = reduce_text(program, noting, read)
        text = f"{marker} {kept}\n{program.text}"
    if isinstance(interesting, SameFault) and interesting(program):
        return finding(interesting.fault).scenario
    return text


def _reduce_exportably(program: GroundProgram, interesting: Interesting) -> GroundProgram:
    """Shed what Rust cannot say first, before shrinking removes the ways around it."""
    left = len(inexpressible(program))

    def no_less_exportable(candidate: Program, by: int) -> bool:
        nonlocal left
        assert isinstance(candidate, GroundProgram)
        count = len(inexpressible(candidate))
        if kept := count <= left - by and interesting(candidate):
            left = count
        return kept

    if left:
        program = reduce_ground(program, partial(no_less_exportable, by=1))
    program = reduce_ground(program, partial(no_less_exportable, by=0))
    if left:
        raise inexpressible(program)[0]
    return program
