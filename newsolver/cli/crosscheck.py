import sys
from collections import Counter
from collections.abc import Iterable

import click

from newsolver import jobs
from newsolver.cli import BAD_INPUT, FOUND_SOMETHING, examples, options
from newsolver.cli.terminal import complain, say, say_json, styled
from newsolver.engines.setup import Setup
from newsolver.errors import Error, UsageError
from newsolver.jobs.crosschecking import NO_ANSWER, NOT_CHECKED, Crosschecked
from newsolver.jobs.reading import Reading
from newsolver.rustc.compiler import DEFAULT_TIMEOUT, Compiler
from newsolver.rustc.crosscheck import Comparison
from newsolver.rustc.decisions import DecisionCheck
from newsolver.rustc.tracers import Tracer, tracer_of
from newsolver.rustc.whole_files import FileComparison
from newsolver.syntax.rust.configuration import Build

_LABELS = {
    "agree": ("agree   ", "green"),
    "disagree": ("DISAGREE", "red"),
    "incomplete": ("in part ", "yellow"),
    NO_ANSWER: ("FINDING ", "red"),
}


@click.command(
    epilog=examples("crosscheck fixtures/rust", "crosscheck fixtures/reports --obligations")
)
@options.paths
@options.rustc
@click.option(
    "--timeout",
    type=click.FloatRange(0.01, 86_400),
    default=DEFAULT_TIMEOUT,
    metavar="SECONDS",
    help=f"For each run of rustc. Default: {DEFAULT_TIMEOUT:g}.",
)
@click.option("--obligations", is_flag=True, help="Compare only errors, and not each query too.")
@click.option(
    "--goal", metavar="GOAL", help="For .goals files: ask this in place of their queries."
)
@click.option(
    "--decisions",
    is_flag=True,
    help="Compare each request with the search graph of rust-analyzer, or of a debug --rustc.",
)
@options.analyzer
@options.rules_option("For --decisions. Default: those that fit.")
@options.without
@options.experiments
@options.build
@options.budget()
@options.as_json
@options.syntax
@options.gathered("setup", Setup)
@options.gathered("reading", Reading)
def crosscheck(
    paths: list[str],
    rustc: str,
    timeout: float,
    goal: str | None,
    decisions: bool,
    analyzer: str | None,
    as_json: bool,
    setup: Setup,
    reading: Reading,
) -> None:
    """Compare verdicts and errors with a real rustc, under the rules of its version.

    A PATH is a .rs or .goals file, or a folder of them, such as one of rustc's UI tests. Each
    query's verdict is compared, and all the errors of each revision of a Rust file. A file on
    which rustc crashes or times out is a finding, like a disagreement.
    """
    if decisions:
        tracer = tracer_of(analyzer, None if rustc == "rustc" else rustc)
        how = reading.syntax, reading.build, goal
        crosscheck_decisions(paths, tracer, timeout, setup.checked(), how, as_json)
        return
    if analyzer or setup.rules or setup.without or setup.experiments:
        raise UsageError("--rust-analyzer, --rules, --without and --with go with --decisions")
    compiler, budget = Compiler(rustc, timeout), setup.budget
    found = jobs.crosscheck(*paths, goal=goal, compiler=compiler, reading=reading, budget=budget)
    _report(found, f"{compiler.version}, rules {compiler.rules}", compiler.rules, as_json)


def crosscheck_decisions(
    paths: Iterable[str],
    tracer: Tracer,
    timeout: float,
    setup: Setup,
    reading: tuple[str | None, Build, str | None],
    as_json: bool,
) -> None:
    """`reading` is the syntax, the build, and a goal to ask."""
    how, goal = Reading(*reading[:2]), reading[2]
    found = jobs.crosscheck_decisions(
        *paths, goal=goal, tracer=tracer, setup=setup, reading=how, timeout=timeout
    )
    _report(found, tracer.name, None, as_json)


def _report(found: Iterable[Crosschecked], who: str, rules: str | None, as_json: bool) -> None:
    tally: Counter[str] = Counter(agree=0, disagree=0)
    for file, outcome, detail in found:
        tally[outcome] += 1
        if isinstance(detail, Error):
            complain("error", str(detail))
        elif isinstance(detail, Comparison):
            _report_query(file, detail, as_json)
        elif isinstance(detail, FileComparison):
            _report_file(detail, as_json)
        elif isinstance(detail, DecisionCheck):
            _report_decisions(file, detail, who, as_json)
        elif as_json:
            facts = {"file": file, "line": None, "goal": None, "rules": rules, "verdict": None}
            say_json(facts | {"rustc": None, "agrees": False, "finding": detail})
        else:
            _say(outcome, f"{file}: {detail}")
    if not as_json:
        say(f"{', '.join(f'{count} {what}' for what, count in tally.items())} ({who})")
    if tally["disagree"] or tally[NO_ANSWER]:
        sys.exit(FOUND_SOMETHING)
    if tally[NOT_CHECKED] or tally["incomplete"]:
        sys.exit(BAD_INPUT)


def _say(outcome: str, text: str) -> None:
    label, colour = _LABELS[outcome]
    print(styled(label, fg=colour, bold=outcome == "disagree"), styled(text))


def _report_decisions(file: str, found: DecisionCheck, tracer: str, as_json: bool) -> None:
    if as_json:
        say_json({"file": file, "agrees": not found.difference} | found._asdict())
    elif found.difference:
        _say("disagree", f"{file}: {found.difference}")
    else:
        end = f", up to where {tracer} was stopped" * found.is_cut_off
        _say("agree", f"{file}: {found.requests:,} requests under {found.rules}{end}")


def _report_query(file: str, comparison: Comparison, as_json: bool) -> None:
    answer, verdict = comparison
    if as_json:
        facts = {"file": file, "line": answer.line, "goal": answer.goal, "rules": answer.rules}
        say_json(facts | {"verdict": answer.verdict, "rustc": verdict, "agrees": comparison.agrees})
        return
    place = f"{file}:{answer.line}" if answer.line else file
    if comparison.agrees:
        _say("agree", f"{place}: {answer.goal} => {verdict}")
    else:
        _say("disagree", f"{place}: {answer.goal} => {answer} here, {verdict} in rustc")


def _report_file(comparison: FileComparison, as_json: bool) -> None:
    report, outcome = comparison.report, comparison.outcome
    ours = sorted({(each.line, each.code or "") for each in report.errors})
    theirs = sorted({(each.line, each.code or "") for each in comparison.theirs})
    our_warnings = sorted({each.line for each in report.warnings})
    their_warnings = sorted({each.line for each in comparison.their_warnings})
    if as_json:
        facts = {"file": report.file, "revision": report.revision, "line": None, "goal": None}
        rustc, agrees = "fails" if theirs else "passes", outcome != "disagree"
        found = {"rules": report.rules, "verdict": report.verdict, "rustc": rustc, "agrees": agrees}
        warnings = {"warnings": our_warnings, "rustc_warnings": their_warnings}
        say_json(facts | found | {"errors": ours, "rustc_errors": theirs} | warnings)
        return
    name = report.file + (f" [{report.revision}]" if report.revision else "")
    text = _in_words(theirs, their_warnings)
    if outcome != "agree":
        text = f"{_in_words(ours, our_warnings)} here; {text} in rustc"
    for first in report.unchecked[:1]:
        text += f"; line {first.line} is unchecked: {first.construct}"
    _say(outcome, f"{name}: {text}")


def _in_words(errors: list[tuple[int, str]], warnings: list[int]) -> str:
    said = [*errors, *((line, "a retry's warning") for line in warnings)]
    return ", ".join(f"{code or 'error'} on line {line}" for line, code in said[:6]) or "no error"
