import sys
from collections import Counter
from typing import TYPE_CHECKING

import click

from newsolver.cli import BAD_INPUT, FOUND_SOMETHING, examples, options
from newsolver.cli.chalk_scores import ChalkScores, complaint
from newsolver.cli.reading import Reading, with_queries
from newsolver.cli.terminal import complain, say, styled, warn
from newsolver.errors import Error, Place, UsageError
from newsolver.files import STANDARD_INPUT, write_text
from newsolver.scenarios.blessing import blessed_text
from newsolver.scenarios.checking import Scenario
from newsolver.scenarios.errors import asks_for_check, check_runs, with_true_marks
from newsolver.scenarios.expectations import near_misses
from newsolver.scenarios.setup import Setup
from newsolver.syntax import chalk_tests_in, syntax_of
from newsolver.syntax.source import Source

if TYPE_CHECKING:
    from newsolver.syntax.chalk.tests import Test

_IN_PART = "not wholly modelled"
_DIFF_COLOURS = {"-": "red", "+": "green", "@": "cyan"}


@click.command(epilog=examples("test fixtures/caches", "test --bless --trees fixtures/caches"))
@options.paths
@click.option("--bless", is_flag=True, help="Rewrite the expectations to what happens.")
@click.option("--trees", is_flag=True, help="With --bless, also add the trees that are missing.")
@options.setup()
@options.syntax
def test(paths: list[str], bless: bool, trees: bool, setup: Setup, syntax: str | None) -> None:
    """Check the results, trees and errors that scenario files expect.

    A PATH is a scenario file or a folder of them. A file may also hold tests as chalk writes them,
    in `test! { program { … } goal { … } yields { … } }`.
    """
    if trees and not bless:
        raise UsageError("--trees goes with --bless")
    if bless and STANDARD_INPUT in paths:
        raise UsageError("--bless needs a file to rewrite, not standard input")
    tally: Counter[str] = Counter()
    scores = ChalkScores()
    for path in options.scenario_files(paths):
        try:
            source, own_syntax = Source.read(path), syntax or syntax_of(path)
            if chalk_tests := chalk_tests_in(source, own_syntax):
                if bless:
                    raise UsageError("tests in chalk's own form cannot be blessed", Place(path))
                tally[_check_as_chalk(source, chalk_tests, setup, scores)] += 1
                continue
            scenario = Scenario.of(source, own_syntax)
            tally[_bless(scenario, setup, trees) if bless else _check(scenario, setup)] += 1
        except Error as error:
            complain("error", str(error))
            tally["with errors"] += 1
    scores.say()
    counts = {"passed": 0, "failed": 0} | tally
    say(", ".join(f"{count} {outcome}" for outcome, count in counts.items()))
    if set(tally) == {"without expectations"}:
        raise UsageError("nothing was checked; write `?- A => yes`, or let --bless do it")
    if tally["with errors"] or (tally[_IN_PART] and not tally["failed"]):
        sys.exit(BAD_INPUT)
    sys.exit(FOUND_SOMETHING if tally["failed"] else 0)


def _check_as_chalk(source: Source, tests: "list[Test]", setup: Setup, scores: ChalkScores) -> str:
    # Most files are not chalk's, and start-up time counts.
    from newsolver.scenarios.chalk_tests import run_chalk_test

    outcomes = [each for test in tests for each in run_chalk_test(source, test, setup.budget)]
    for outcome in outcomes:
        scores.add(outcome)
        if outcome.verdict == "wrong":
            _report(f"{source.name}:{outcome.expectation.line}", list(complaint(outcome)))
    verdicts = {each.verdict for each in outcomes}
    if not verdicts:
        return "without expectations"
    return "failed" if "wrong" in verdicts else _IN_PART if "not modelled" in verdicts else "passed"


def _check(scenario: Scenario, setup: Setup) -> str:
    checks = scenario.check(setup)
    failures = [check for check in checks if not check.passed]
    warn(scenario.program.warnings() if failures else scenario.program.notices)
    warn(near_misses(scenario.source, scenario.expectations))
    complaints = [(check.query.line, list(check.complaint())) for check in failures]
    runs = check_runs(scenario.source, setup) if _expects_errors(scenario) else []
    complaints += ((line, [text]) for run in runs for line, text in run.complaints())
    for line, lines in complaints:
        _report(f"{scenario.source.name}:{line}", lines)
    return "failed" if complaints else "passed" if checks or runs else "without expectations"


def _expects_errors(scenario: Scenario) -> bool:
    return scenario.program.syntax == "rust" and asks_for_check(scenario.source)


def _report(place: str, lines: list[str]) -> None:
    print(styled("FAILED", fg="red", bold=True), styled(place, bold=True))
    for line in lines:
        print("  " + styled(line, fg=_DIFF_COLOURS.get(line[0])))


def _bless(scenario: Scenario, setup: Setup, trees: bool) -> str:
    source = scenario.source
    program = scenario.program
    if _expects_errors(scenario) or (program.syntax == "rust" and not program.queries):
        text = blessed_text(scenario, setup, trees) if scenario.check() else source.text
        text = with_true_marks(source.edited(text), setup)
    else:
        with_queries(program)
        text = blessed_text(scenario, setup, trees)
        if not _expects_errors(scenario):
            Reading().say_what_is_hidden(
                program, None, "Add the line `//% check` to expect its errors too."
            )
    if text == source.text:
        return "passed"
    write_text(source.name, text, source.encoding)
    say(f"blessed {source.name}")
    return "blessed"
