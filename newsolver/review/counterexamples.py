"""From what the fuzzer found to what a reader can check: small programs, and tests for rustc."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from newsolver.decisions.difference import first_difference
from newsolver.decisions.vocabulary import sentence
from newsolver.engines.setup import Setup
from newsolver.errors import Error
from newsolver.fuzz.campaigns.batches import Search
from newsolver.fuzz.campaigns.campaign import Campaign, Report
from newsolver.fuzz.steering.probing import changed_verdicts
from newsolver.limits import DEFAULT_DEPTH
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program, Settings
from newsolver.recording import Event
from newsolver.review.sides import Sides
from newsolver.rustc.export import inexpressible
from newsolver.rustc.lowering import depth_of
from newsolver.rustc.ui_tests import telling_test
from newsolver.search_graph.rule_sets import base_of
from newsolver.shrinking.goals_programs import reduce_ground, tidy
from newsolver.syntax import parse


class ChangedAnswer(NamedTuple):
    was: str
    now: str
    #: Of the fuzzer's programs.
    examples: int
    #: The smallest that was found. Its last query shows the change.
    program: GroundProgram


def changed_answers(report: Report, sides: Sides) -> list[ChangedAnswer]:
    def smallest(change: tuple[str, str]) -> GroundProgram:
        def shows_it(program: Program) -> bool:
            was, now = ([each.result for each in side.solver(program).run()] for side in sides)
            return change in changed_verdicts(was, now)

        program = tidy(reduce_ground(report.smallest_with[change].program(), shows_it))
        return replace(program, settings=program.settings._replace(rules=_release(sides)))

    changes = sorted(report.other_verdicts.items(), key=lambda each: each[0], reverse=True)
    return [ChangedAnswer(*change, count, smallest(change)) for change, count in changes]


def _release(sides: Sides) -> str:
    return base_of(sides.base.rule_set)


def parting(program: Program, sides: Sides) -> tuple[str, str] | None:
    """The first decision that differs, as the base and as the patch take it."""

    def events(setup: Setup) -> list[Event]:
        found: list[Event] = []
        # The patch may well crash here: that can be its fault.
        with suppress(Exception):
            list(setup.solver(program, [found.append]).run())
        return found

    if not (difference := first_difference(*map(events, sides))):
        return None
    was, now = (
        sentence(each.decisions[0]) if each.decisions else "The run ends."
        for each in (difference.first, difference.second)
    )
    return was, now


def rust_for(program: GroundProgram, sides: Sides) -> str | None:
    """A test for rustc. Queries of different depths get chains, which are best short."""
    depths = {depth_of(program, each.depth) for each in program.queries}
    lower = sorted(depths - {DEFAULT_DEPTH})
    for most in (lower[-1], lower[-1] + 4, 2 * lower[-1] + 12) if lower else ():
        queries = (e._replace(depth=min(depth_of(program, e.depth), most)) for e in program.queries)
        if test := telling_test(replace(program, queries=tuple(queries)), sides.patch, sides.base):
            return test
    return telling_test(program, sides.patch, sides.base)


def rust_for_a_fault(
    program: GroundProgram,
    sides: Sides,
    campaign: Callable[[Search, Sequence[GroundProgram]], Campaign],
    search: Search,
    found: Report,
) -> str | None:
    """If Rust cannot show this fault, a search among the programs that it can say starts here."""
    plain = replace(program, settings=Settings(program.settings.rules, program.settings.depth))
    if test := rust_for(plain, sides):
        return test
    starts = [program, *(each.program() for each in found.pool.rarest(100))]
    report = campaign(search._replace(for_rustc=True), starts).run()
    if report.interrupted:
        raise KeyboardInterrupt
    programs = (parse(each.scenario) for each in report.findings)
    return next((rust_for(e, sides) for e in programs if isinstance(e, GroundProgram)), None)


def why_no_rust(program: GroundProgram) -> str:
    problems: list[Error] = [*inexpressible(program)]
    return problems[0].message if problems else "in Rust, both give the same errors for it"
