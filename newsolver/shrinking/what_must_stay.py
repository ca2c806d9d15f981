"""What must stay as a scenario is shrunk."""

from contextlib import suppress
from typing import NamedTuple

from newsolver.checking import DEFAULT_EFFORT, Diagnostic
from newsolver.checking.work import SLOW_SECONDS
from newsolver.decisions import vocabulary
from newsolver.engines.setup import Setup
from newsolver.errors import BudgetError, Place, UnsupportedError, UsageError, unknown_name
from newsolver.logic.programs import Program
from newsolver.logic.rust_items.items import Crate
from newsolver.properties import Fault, check
from newsolver.recording import Event
from newsolver.rustc.compiler import Compiler
from newsolver.rustc.whole_files import compare_errors
from newsolver.scenarios.checking import Scenario
from newsolver.search_graph import RULE_SETS
from newsolver.shrinking.deleting import Interesting
from newsolver.shrinking.faults import SameFault
from newsolver.shrinking.rust_files import Reports, is_what_is_left_of

#: A test for what must stay, and that in words.
Choice = tuple[Interesting, str]


class Aim(NamedTuple):
    """With no choice, what stays is whatever the scenario shows."""

    event: str | None = None
    disagree: str | None = None
    needless: bool = False
    exportable: bool = False
    #: The code of an error of `check`, or words of its message.
    error: str | None = None
    #: At least this many evaluations.
    work: int | None = None
    #: A disagreement with this compiler.
    compiler: Compiler | None = None
    #: That rustc would be slow.
    slow: bool = False


class _Properties(NamedTuple):
    setup: Setup
    needless: bool

    def check(self, program: Program, thorough: bool = True) -> Fault | None:
        return check(program, self.setup, thorough=thorough, also_needless=self.needless)


def interest(scenario: Scenario, setup: Setup, aim: Aim, reports: Reports) -> Choice:
    program = scenario.program
    problem = "it has no fault or error, and the rule sets agree on it; choose --event or --work"
    choices: list[Choice] = []
    if aim.error:
        choices, problem = (
            [_has_error(aim.error, program, reports)],
            f"it has no error `{aim.error}`",
        )
    elif aim.work:
        choices, problem = [_takes(aim.work, reports)], f"it takes under {aim.work:,} evaluations"
    elif aim.slow:
        choices, problem = [_is_slow(program, setup)], "`check` does not expect rustc to be slow"
    elif aim.compiler:
        choices = [_disagrees_with(aim.compiler, setup)]
        problem = f"`check` agrees with {aim.compiler.version}"
    elif aim.event:
        choices, problem = [_has_event(aim.event, setup)], f"its log has no `{aim.event}`"
    elif aim.disagree:
        choices = [_disagrees(setup, setup.amended(aim.disagree), "verdict")]
        problem = f"its verdicts are the same under `{aim.disagree}`"
    elif _is_about_its_error(scenario, setup, aim, reports):
        error = reports(program).errors[0]
        choices = [_has_error(error.code or error.message, program, reports)]
    else:
        # A saved fault names the setup that shows it in its expectation.
        named = [setup.amended(each.setup) for each in scenario.expectations if each.setup]
        for each in dict.fromkeys((setup, *named)):
            search = _Properties(each, aim.needless)
            with suppress(BudgetError, UnsupportedError):
                if fault := search.check(program):
                    return SameFault(fault, search), ""
        if aim.needless:
            problem = "it has no needless `maybe`"
        else:
            choices = _disagreements(program, setup)
            errors = reports(program).errors if isinstance(program, Crate) else ()
            choices += (
                _has_error(each.code or each.message, program, reports) for each in errors[:1]
            )
    for interesting, kept in choices:
        with suppress(UnsupportedError):
            if interesting(program):
                return interesting, kept
    # If the scenario cannot even run, that is the better complaint.
    list(setup.solver(program).run())
    raise UsageError(f"nothing to keep: {problem}", Place(program.file))


def _is_about_its_error(scenario: Scenario, setup: Setup, aim: Aim, reports: Reports) -> bool:
    """A file that fails under rustc's own rules, and expects nothing, is a user's bug report."""
    is_changed = setup.without or setup.experiments or setup.variants() or setup.engine != "next"
    if is_changed or aim.needless or scenario.expectations:
        return False
    return isinstance(scenario.program, Crate) and bool(reports(scenario.program).errors)


def _has_error(wanted: str, original: Program, reports: Reports) -> Choice:
    """The first such error must stay, and not give way to another of its code."""

    def errors(program: Program) -> list[Diagnostic]:
        return [e for e in reports(program).errors if wanted == e.code or wanted in e.message]

    first = errors(original)[:1]

    def has_error(program: Program) -> bool:
        return any(is_what_is_left_of(e, each) for each in first for e in errors(program))

    return has_error, f"`check` reports {' '.join(wanted.split())}{_under(reports.setup)}."


def _takes(least: int, reports: Reports) -> Choice:
    def takes(program: Program) -> bool:
        if isinstance(program, Crate):
            return reports.setup.report(program, effort=least).evaluations >= least
        try:
            answers = reports.setup._replace(budget=least).solver(program).run()
            return sum(each.evaluations for each in answers) >= least
        except BudgetError:
            return True

    return takes, f"This takes at least {least:,} evaluations{_under(reports.setup)}."


def _is_slow(original: Program, setup: Setup) -> Choice:
    """The estimate is rough, so the file keeps half of its margin, up to a point."""
    report = setup.report(original, DEFAULT_EFFORT)
    least = min(report.rustc_seconds / 2, 30 * SLOW_SECONDS)

    def is_slow(program: Program) -> bool:
        now = setup.report(program, DEFAULT_EFFORT)
        return now.slow_in_rustc and (now.is_past_budget or now.rustc_seconds >= least)

    return is_slow, "`check` expects rustc to take ten seconds or more."


def _disagrees_with(compiler: Compiler, setup: Setup) -> Choice:
    def disagrees(program: Program) -> bool:
        if not isinstance(program, Crate):
            raise UsageError("only Rust can be compared with rustc; `export` writes some")
        comparison = compare_errors(program, compiler, setup)
        # Cuts can cause errors that `check` does not look for, and those are not the point.
        codes.append({each.code for each in comparison.theirs})
        return comparison.outcome == "disagree" and codes[-1] <= codes[0]

    codes: list[set[str | None]] = []
    return disagrees, f"`check` and {compiler.version} disagree."


def _under(setup: Setup) -> str:
    return f" ({setup})" if str(setup) else ""


def _disagreements(program: Program, setup: Setup) -> list[Choice]:
    setup = setup.resolved(program)
    others = [name for name, each in RULE_SETS.items() if name != setup.rules and not each.caveat]
    return [
        _disagrees(setup, setup._replace(without=(), experiments=()), "result"),
        *(_disagrees(setup, setup._replace(rules=name), "verdict") for name in others),
    ]


def _has_event(name: str, setup: Setup) -> Choice:
    known = [*vocabulary.EVENT_NAMES, *vocabulary.VOCABULARY]
    if name not in known:
        raise unknown_name("event", name, list(dict.fromkeys(known)))

    def has_event(program: Program) -> bool:
        seen: set[str] = set()

        def note(event: Event) -> None:
            seen.update((event["event"], vocabulary.key(event)))

        list(setup.solver(program, [note]).run())
        return name in seen

    return has_event, f"The decision log has {name}{_under(setup)}."


def _disagrees(first: Setup, second: Setup, on: str) -> Choice:
    def disagrees(program: Program) -> bool:
        pairs = zip(first.solver(program).run(), second.solver(program).run(), strict=True)
        return any(getattr(one, on) != getattr(other, on) for one, other in pairs)

    return disagrees, f"A {on} differs between {str(first) or 'the default'} and {second}."
