"""Shrinking a scenario that a user brings."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from newsolver.decisions import vocabulary
from newsolver.errors import BudgetError, Place, UnsupportedError, UsageError, unknown_name
from newsolver.fuzz.batches import Search
from newsolver.fuzz.reduction import Interesting, Reader, reduce_ground, reduce_text
from newsolver.fuzz.shrinking import SameFault, finding
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program
from newsolver.recording import Event
from newsolver.rustc.export import unexportable
from newsolver.scenarios.checking import Scenario
from newsolver.scenarios.expectations import without_expectations
from newsolver.scenarios.setup import Setup
from newsolver.search_graph import DEFAULT_RULES, RULE_SETS, rule_set
from newsolver.search_graph.rule_sets import base_of
from newsolver.syntax import parse
from newsolver.syntax.goals.writer import write_program


class Aim(NamedTuple):
    """What must stay. With none of the first three, it is whatever the scenario shows."""

    event: str | None = None
    disagree: str | None = None
    needless: bool = False
    exportable: bool = False


def minimized(scenario: Scenario, setup: Setup, aim: Aim, read: Reader | None = None) -> str:
    """`read` makes a program of Rust or chalk text, if that takes more than parsing it."""
    program = scenario.program
    if setup.engine == "next" and setup.rules:
        program = replace(
            program, settings=program.settings._replace(rules=base_of(rule_set(setup.rules)))
        )
    interesting, kept = _interest(scenario, setup, aim)
    if isinstance(program, GroundProgram):
        queries = tuple(query._replace(expected=None) for query in program.queries)
        reduce = _reduce_exportably if aim.exportable else reduce_ground
        program = reduce(replace(program, queries=queries), interesting)
        text = f"# {kept}\n{write_program(program)}"
    else:
        read = read or partial(parse, syntax=program.syntax)
        program = reduce_text(read(without_expectations(program.text)), interesting, read)
        text = f"// {kept}\n{program.text}"
    if isinstance(interesting, SameFault) and interesting(program):
        return finding(interesting.fault).scenario
    return text


def _interest(scenario: Scenario, setup: Setup, aim: Aim) -> tuple[Interesting, str]:
    """The test for what must stay, and that in words."""
    program = scenario.program
    problem = "it has no fault, and the rule sets agree on it; choose --event or --disagree"
    choices: list[tuple[Interesting, str]] = []
    if aim.event:
        choices, problem = [_has_event(aim.event, setup)], f"its log has no `{aim.event}`"
    elif aim.disagree:
        choices = [_disagrees(setup, setup.amended(aim.disagree), "verdict")]
        problem = f"its verdicts are the same under `{aim.disagree}`"
    else:
        # A saved fault names the setup that shows it in its expectation.
        named = [setup.amended(each.setup) for each in scenario.expectations if each.setup]
        for each in dict.fromkeys((setup, *named)):
            search = Search(each, needless=aim.needless)
            with suppress(BudgetError):
                if fault := search.check(program):
                    return SameFault(fault, search), ""
        if aim.needless:
            problem = "it has no needless `maybe`"
        else:
            choices = _disagreements(program, setup)
    for interesting, kept in choices:
        with suppress(UnsupportedError):
            if interesting(program):
                return interesting, kept
    # If the scenario cannot even run, that is the better complaint.
    list(setup.solver(program).run())
    raise UsageError(f"nothing to keep: {problem}", Place(program.file))


def _disagreements(program: Program, setup: Setup) -> list[tuple[Interesting, str]]:
    setup = setup._replace(rules=setup.rules or program.settings.rules or DEFAULT_RULES)
    others = [name for name, each in RULE_SETS.items() if name != setup.rules and not each.caveat]
    return [
        _disagrees(setup, setup._replace(without=(), experiments=()), "result"),
        *(_disagrees(setup, setup._replace(rules=name), "verdict") for name in others),
    ]


def _has_event(name: str, setup: Setup) -> tuple[Interesting, str]:
    known = [*vocabulary.EVENT_NAMES, *vocabulary.VOCABULARY]
    if name not in known:
        raise unknown_name("event", name, list(dict.fromkeys(known)))

    def has_event(program: Program) -> bool:
        seen: set[str] = set()

        def note(event: Event) -> None:
            seen.update((event["event"], vocabulary.key(event)))

        list(setup.solver(program, [note]).run())
        return name in seen

    return has_event, f"The decision log has {name}{f' ({setup})' if str(setup) else ''}."


def _disagrees(first: Setup, second: Setup, on: str) -> tuple[Interesting, str]:
    def disagrees(program: Program) -> bool:
        pairs = zip(first.solver(program).run(), second.solver(program).run(), strict=True)
        return any(getattr(one, on) != getattr(other, on) for one, other in pairs)

    return disagrees, f"A {on} differs between {str(first) or 'the default'} and {second}."


def _reduce_exportably(program: GroundProgram, interesting: Interesting) -> GroundProgram:
    """Shed what Rust cannot say first, before shrinking removes the ways around it."""
    left = len(unexportable(program))

    def no_less_exportable(candidate: Program, by: int) -> bool:
        nonlocal left
        assert isinstance(candidate, GroundProgram)
        count = len(unexportable(candidate))
        if kept := count <= left - by and interesting(candidate):
            left = count
        return kept

    if left:
        program = reduce_ground(program, partial(no_less_exportable, by=1))
    program = reduce_ground(program, partial(no_less_exportable, by=0))
    if left:
        raise unexportable(program)[0]
    return program
