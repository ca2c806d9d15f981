import sys
from collections import Counter
from collections.abc import Callable
from functools import partial

import click

from newsolver import jobs
from newsolver.checking import CHECK_RULES, Diagnostic, Report
from newsolver.checking.work import SLOW_SECONDS
from newsolver.cli import BAD_INPUT, FOUND_SOMETHING, examples, options
from newsolver.cli.terminal import (
    complain,
    counted,
    retry_warning,
    say,
    say_caveat,
    say_json,
    styled,
    styled_result,
)
from newsolver.cli.whole_files import command_for, error_as_json
from newsolver.engines.setup import Setup
from newsolver.errors import Place, printable
from newsolver.jobs.reading import RULES_VARIABLE
from newsolver.syntax.rust.configuration import Build

_WIDEST_LINE = 120
_LEAST_SHARE = 0.02
#: In megabytes.
_MUCH_MEMORY = 250
_PAST_BUDGET = "the work is past newsolver's budget, so rustc may well take long too"
_SCOPE = (
    "`check` is about trait goals and types. It does not look for borrow, privacy or lint errors."
)


@click.command(
    epilog=examples(
        "check fixtures/reports/sibling-bounds-prove-each-other.rs  # status 1",
        "check fixtures/reports --rules rustc-1.85 --json  # status 1",
    )
)
@options.paths
@options.rules_option(f"Default: the file's, or ${RULES_VARIABLE}, or {CHECK_RULES}.")
@options.build
@options.without
@options.experiments
@options.budget()
@click.option("--work", is_flag=True, help="Say where the work goes, even if it is little.")
@click.option(
    "--least-limit", is_flag=True, help="Find the least recursion_limit at which no goal overflows."
)
@options.as_json
@options.gathered("setup", Setup)
def check(
    paths: list[str], setup: Setup, build: Build, work: bool, least_limit: bool, as_json: bool
) -> None:
    """Prove all that rustc would of whole Rust files, and report its errors.

    A PATH is a Rust file, a Markdown report with Rust in it, a Cargo folder, or a folder of .rs
    files; - is standard input. Each block of a report and each revision of a file is checked.
    This is about trait goals and types: it does not
    look for borrow, privacy or lint errors. What is not modelled is listed as unchecked.

    The exit status is 0 if all passes, 1 if a file fails, and else 2.
    """
    tally: Counter[str] = Counter()
    for found in jobs.check(*paths, setup=setup, build=build, least_limit=least_limit):
        path, reading, report, refusal = found
        tally["unreadable" if refusal else report.verdict] += 1
        if refusal:
            complain("error", str(refusal))
        if as_json:
            facts = _as_json(report)
            if not least_limit:
                del facts["least_recursion_limit"]
            say_json(facts)
        elif not refusal:
            used = setup._replace(rules=report.rules)
            _say_report(report, used, partial(command_for, "solve", path, reading, used), work)
            if least_limit:
                _say_least_limit(report)
    if not as_json and tally.total() > 1:
        say(
            ", ".join(
                f"{tally[word]} {word}"
                for word in ("passes", "fails", "incomplete", "unreadable")
                if tally[word]
            )
        )
    if not as_json and tally["passes"] + tally["incomplete"]:
        print(styled(_SCOPE, dim=True))
    sys.exit(FOUND_SOMETHING if tally["fails"] else 0 if set(tally) == {"passes"} else BAD_INPUT)


def _as_json(report: Report) -> dict[str, object]:
    def at(place: Place) -> dict[str, object]:
        return {"file": place.file, "line": place.line, "column": place.column}

    errors = list(map(error_as_json, report.errors))
    unchecked = [at(each.place) | {"construct": each.construct} for each in report.unchecked]
    hotspots = [
        at(each.place) | dict(zip(each._fields[1:], each[1:], strict=True))
        for each in report.hotspots
    ]
    warnings = [at(each.place) | {"goal": each.goal} for each in report.warnings]
    lists = {"errors": errors, "unchecked": unchecked, "hotspots": hotspots, "warnings": warnings}
    derived = {"verdict": report.verdict, "rustc_megabytes": report.rustc_megabytes}
    return report._asdict() | derived | lists


def _say_report(
    report: Report, setup: Setup, command: Callable[[str, str], str], shows_work: bool
) -> None:
    for number, error in enumerate(report.errors, 1):
        _say_error(error, command("--at-error", str(number)), command)
    for place, goal, limit in report.warnings:
        words = retry_warning(goal, limit, all(e.line != place.line for e in report.errors))
        _say_remark("warning", f"{place.file}:{place.line}: {words}")
    for place, construct in report.unchecked:
        _say_remark("unchecked", f"{place.file}:{place.line}: {construct}")
    if shows_work or report.slow_in_rustc:
        _say_work(report)
    if report.rustc_megabytes >= (1 if shows_work else _MUCH_MEMORY):
        size = f"{report.nested_goals:,} nested goals, in about {report.rustc_megabytes:,} MB"
        _say_remark("memory", f"rustc's global cache would store {size}")
    name = report.file + (f" [{report.revision}]" if report.revision else "")
    name += f" [block {report.block}]" if report.block else ""
    counts = [counted(len(report.errors), "error")] * bool(report.errors)
    counts += [counted(len(report.warnings), "warning")] * bool(report.warnings)
    counts += [f"{len(report.unchecked):,} unchecked"] * bool(report.unchecked)
    counts += [str(setup), counted(report.evaluations, "evaluation")]
    colour = {"passes": "green", "fails": "red", "incomplete": "yellow"}[report.verdict]
    print(
        styled(f"{name}:"),
        styled(report.verdict, fg=colour, bold=True),
        styled(f"({', '.join(counts)})"),
    )
    say_caveat(report.rules)


def _say_least_limit(report: Report) -> None:
    if (least := report.least_recursion_limit) is None:
        say("No recursion_limit that was tried keeps all its goals from overflowing.")
    else:
        doubt = " of those that are checked" * bool(report.unchecked)
        say(f"The least recursion_limit at which no goal{doubt} overflows is {least}.")


def _say_work(report: Report) -> None:
    if report.slow_in_rustc:
        is_known = report.rustc_seconds >= SLOW_SECONDS
        words = "by the work done here, rustc would take ten seconds or more"
        _say_remark("slow", words if is_known else _PAST_BUDGET)
    for each in report.hotspots:
        if (share := each.rustc_seconds / report.rustc_seconds) >= _LEAST_SHARE:
            say(f"{share:>5.0%} {each.place.file}:{each.place.line}: {each.origin}")
            say(f"      {each.burden}: {each.detail}")


def _say_remark(label: str, text: str) -> None:
    print(styled(f"{label}:", fg="yellow", bold=True), styled(text))


def _say_error(error: Diagnostic, tree: str, command: Callable[[str, str], str]) -> None:
    place = error.place
    margin = " " * len(str(place.line))
    start = max(0, place.column - _WIDEST_LINE * 3 // 4)
    text = place.line_text.replace("\t", " ")
    before, marked = (
        text[start : place.column - 1],
        text[place.column - 1 : start + _WIDEST_LINE][: error.width],
    )
    underline = " " * len(printable(before)) + "^" * max(1, len(printable(marked)))
    print(styled(error.label, fg="red", bold=True) + styled(f": {error.message}", bold=True))
    say(f"{margin}--> {place.file}:{place.line}:{place.column}\n{margin} |")
    shown = text[start : start + _WIDEST_LINE].rstrip()
    say(f"{place.line} | {'...' + shown[3:] if start else shown}")
    print(f"{margin} | {styled(underline, fg='red', bold=True)}")
    if error.goal:
        print(styled(f"{margin} = goal: {error.goal} =>"), styled_result(error.result or ""))
    if error.why:
        say(f"{margin} = why: {error.why}")
    if error.root or error.asked_on:
        say(f"{margin} = tree: {tree if error.root else command('--line', str(error.asked_on))}")
    say()
