"""`test`."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from newsolver.engines.setup import USUAL, Setup
from newsolver.errors import Error, Place, UsageError
from newsolver.feedback import warn
from newsolver.files import STANDARD_INPUT, write_text
from newsolver.jobs.inputs import scenario_files
from newsolver.jobs.reading import PLAINLY, with_queries
from newsolver.scenarios.blessing import blessed_text
from newsolver.scenarios.checking import Scenario
from newsolver.scenarios.errors import asks_for_check, check_runs, with_true_marks
from newsolver.scenarios.expectations import near_misses
from newsolver.syntax import chalk_tests_in, syntax_of
from newsolver.syntax.source import Source

if TYPE_CHECKING:
    from newsolver.scenarios.chalk_tests import ChalkCheck
    from newsolver.syntax.chalk.tests import Test

IN_PART = "not wholly modelled"


class Tested(NamedTuple):
    file: str
    #: `passed`, `failed`, `blessed`, `without expectations`, `with errors`, or `IN_PART`.
    outcome: str
    #: The line of each expectation that failed, with the lines of text that say how.
    failures: Sequence[tuple[int | None, list[str]]] = ()
    #: Of tests in chalk's own form.
    chalk_checks: Sequence["ChalkCheck"] = ()
    error: Error | None = None


def test(
    *paths: str,
    bless: bool = False,
    trees: bool = False,
    setup: Setup = USUAL,
    syntax: str | None = None,
) -> Iterator[Tested]:
    """Check what scenario files expect, or with `bless` rewrite that to what happens."""
    if trees and not bless:
        raise UsageError("--trees goes with --bless")
    if bless and STANDARD_INPUT in paths:
        raise UsageError("--bless needs a file to rewrite, not standard input")
    for path in scenario_files(paths):
        try:
            source, own_syntax = Source.read(path), syntax or syntax_of(path)
            if not (chalk_tests := chalk_tests_in(source, own_syntax)):
                scenario = Scenario.of(source, own_syntax)
                yield _bless(scenario, setup, trees) if bless else _check(scenario, setup)
            elif bless:
                raise UsageError("tests in chalk's own form cannot be blessed", Place(path))
            else:
                yield _check_as_chalk(source, chalk_tests, setup)
        except Error as error:
            yield Tested(path, "with errors", error=error)


def _check_as_chalk(source: Source, tests: "list[Test]", setup: Setup) -> Tested:
    # Most files are not chalk's, and start-up time counts.
    from newsolver.scenarios.chalk_tests import run_chalk_test

    checks = [each for test in tests for each in run_chalk_test(source, test, setup.budget)]
    failures = [(e.expectation.line, list(e.complaint())) for e in checks if e.verdict == "wrong"]
    is_in_part = any(each.verdict == "not modelled" for each in checks)
    outcome = IN_PART if is_in_part else "passed" if checks else "without expectations"
    return Tested(source.name, "failed" if failures else outcome, failures, checks)


def _check(scenario: Scenario, setup: Setup) -> Tested:
    checks = scenario.check(setup)
    failures = [(each.query.line, list(each.complaint())) for each in checks if not each.passed]
    warn(scenario.program.warnings() if failures else scenario.program.notices)
    warn(near_misses(scenario.source, scenario.expectations))
    runs = check_runs(scenario.source, setup) if _expects_errors(scenario) else []
    failures += ((line, [text]) for run in runs for line, text in run.complaints())
    outcome = "failed" if failures else "passed" if checks or runs else "without expectations"
    return Tested(scenario.source.name, outcome, failures)


def _expects_errors(scenario: Scenario) -> bool:
    return scenario.program.syntax == "rust" and asks_for_check(scenario.source)


def _bless(scenario: Scenario, setup: Setup, trees: bool) -> Tested:
    source, program, _ = scenario
    if _expects_errors(scenario) or (program.syntax == "rust" and not program.queries):
        text = blessed_text(scenario, setup, trees) if scenario.check() else source.text
        text = with_true_marks(source.edited(text), setup)
    else:
        with_queries(program)
        text = blessed_text(scenario, setup, trees)
        advice = "Add the line `//% check` to expect its errors too."
        PLAINLY.say_what_is_hidden(program, None, advice)
    if text != source.text:
        write_text(source.name, text, source.encoding)
    return Tested(source.name, "passed" if text == source.text else "blessed")
