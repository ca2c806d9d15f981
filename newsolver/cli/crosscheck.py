import sys
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import click

from newsolver.checking import DEFAULT_EFFORT
from newsolver.cli import BAD_INPUT, FOUND_SOMETHING, examples, options
from newsolver.cli.reading import with_queries
from newsolver.cli.terminal import complain, say, say_json, styled, warn
from newsolver.errors import Error, Place, UnsupportedError, UsageError
from newsolver.logic.programs import Program
from newsolver.logic.rust_items.items import Crate
from newsolver.rustc.compiler import DEFAULT_TIMEOUT, Compiler, CompilerFault
from newsolver.rustc.crosscheck import Comparison, NoVerdictError
from newsolver.rustc.crosscheck import crosscheck as compare_queries
from newsolver.rustc.whole_files import FileComparison, compare_errors
from newsolver.scenarios.setup import Setup
from newsolver.search_graph import rule_set
from newsolver.syntax import read_source, syntax_of
from newsolver.syntax.rust.configuration import Build, revisions_of
from newsolver.syntax.source import Source

_NO_ANSWER = "hang or crash rustc"
_LABELS = {
    "agree": ("agree   ", "green"),
    "disagree": ("DISAGREE", "red"),
    "incomplete": ("in part ", "yellow"),
    _NO_ANSWER: ("FINDING ", "red"),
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
def crosscheck(
    paths: list[str],
    rustc: str,
    timeout: float,
    obligations: bool,
    goal: str | None,
    decisions: bool,
    analyzer: str | None,
    rules: str | None,
    without: tuple[str, ...],
    experiments: tuple[str, ...],
    build: Build,
    budget: int,
    as_json: bool,
    syntax: str | None,
) -> None:
    """Compare verdicts and errors with a real rustc, under the rules of its version.

    A PATH is a .rs or .goals file, or a folder of them, such as one of rustc's UI tests. Each
    query's verdict is compared, and all the errors of each revision of a Rust file. A file on
    which rustc crashes or times out is a finding, like a disagreement.
    """
    if decisions:
        from newsolver.cli.crosscheck_decisions import crosscheck_decisions
        from newsolver.rustc.tracers import tracer_of

        tracer = tracer_of(analyzer, None if rustc == "rustc" else rustc)
        setup = Setup("next", rules, without, experiments).checked()
        files = options.scenario_files(paths, (".goals", ".rs"))
        crosscheck_decisions(files, tracer, timeout, setup, (syntax, build, goal), as_json)
        return
    if analyzer or rules or without or experiments:
        raise UsageError("--rust-analyzer, --rules, --without and --with go with --decisions")
    compiler, setup, chosen = Compiler(rustc, timeout), Setup(budget=budget), build
    if caveat := rule_set(compiler.rules).caveat:
        warn([f"{compiler.version} is judged by the rules {compiler.rules}, which {caveat}"])
    elif not compiler.has_exact_rules:
        warn([f"{compiler.version} has no rule set of its own; {compiler.rules} is the nearest"])
    tally: Counter[str] = Counter(agree=0, disagree=0)
    for path, own in options.rust_inputs(paths, chosen, (".goals", ".rs")):
        try:
            if isinstance(own, Error):
                raise own
            build = own
            source, own_syntax = Source.read(path), syntax or syntax_of(path)
            revisions: Sequence[str | None] = (
                revisions_of(source) if own_syntax == "rust" and not build.revision else []
            )
            for revision in revisions or [build.revision]:
                program = read_source(source, own_syntax, build._replace(revision=revision))
                if isinstance(program, Crate) and program.block and not build.block:
                    warn(
                        [f"{path}: only its first block of Rust is compared; --block picks another"]
                    )
                if goal is not None and isinstance(program, Crate):
                    raise UsageError("rustc is asked only what a Rust file itself asks; add a call")
                program = program if goal is None else with_queries(program, goal)
                try:
                    tally.update(_compare(program, compiler, setup, obligations, as_json))
                except CompilerFault as fault:
                    _report_fault(program, compiler, setup, fault, as_json)
                    tally[_NO_ANSWER] += 1
        except Error as error:
            error.place = error.place or Place(path)
            complain("error", str(error))
            tally["files not checked"] += 1
    if not as_json:
        counts = ", ".join(f"{count} {what}" for what, count in tally.items())
        say(f"{counts} ({compiler.version}, rules {compiler.rules})")
    if tally["disagree"] or tally[_NO_ANSWER]:
        sys.exit(FOUND_SOMETHING)
    if tally["files not checked"] or tally["incomplete"]:
        sys.exit(BAD_INPUT)


def _compare(
    program: Program, compiler: Compiler, setup: Setup, only_errors: bool, as_json: bool
) -> list[str]:
    comparisons: list[Comparison] = []
    if not isinstance(program, Crate):
        comparisons = compare_queries(with_queries(program), compiler, setup).comparisons
    elif program.queries and not only_errors:
        # A call that is more than a query is still compared, as one of the file's errors.
        with suppress(UnsupportedError, NoVerdictError):
            comparisons = compare_queries(with_queries(program), compiler, setup).comparisons
    for each in comparisons:
        _report_query(program.file, each, as_json)
    outcomes = ["agree" if each.agrees else "disagree" for each in comparisons]
    if isinstance(program, Crate):
        whole = compare_errors(program, compiler, setup)
        if not comparisons or whole.outcome == "disagree" or whole.their_warnings:
            _report_file(whole, as_json)
            outcomes.append(whole.outcome)
    return outcomes


def _say(outcome: str, text: str) -> None:
    label, colour = _LABELS[outcome]
    print(styled(label, fg=colour, bold=outcome == "disagree"), styled(text))


def _report_fault(
    program: Program, compiler: Compiler, setup: Setup, fault: CompilerFault, as_json: bool
) -> None:
    where = ""
    if isinstance(program, Crate):
        report = setup._replace(rules=compiler.rules).report(program, DEFAULT_EFFORT)
        for each in report.hotspots[: report.slow_in_rustc]:
            where = f"; `check` expects that, from {each.burden} on line {each.place.line}"
    if as_json:
        facts = {"file": program.file, "line": None, "goal": None, "rules": compiler.rules}
        outcome = {"verdict": None, "rustc": None, "agrees": False}
        say_json(facts | outcome | {"finding": fault.message + where})
    else:
        _say(_NO_ANSWER, f"{program.file}: {fault.message}{where}")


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
    ours, theirs = (
        sorted({(e.line, e.code or "") for e in errors})
        for errors in (report.errors, comparison.theirs)
    )
    warned = [
        sorted({e.line for e in each}) for each in (report.warnings, comparison.their_warnings)
    ]
    if as_json:
        facts = {
            "file": report.file,
            "revision": report.revision,
            "line": None,
            "goal": None,
            "rules": report.rules,
        }
        verdicts = {
            "verdict": report.verdict,
            "rustc": "fails" if theirs else "passes",
            "agrees": outcome != "disagree",
        }
        warnings = {"warnings": warned[0], "rustc_warnings": warned[1]}
        say_json(facts | verdicts | {"errors": ours, "rustc_errors": theirs} | warnings)
        return
    name = report.file + (f" [{report.revision}]" if report.revision else "")
    here, there = (
        ", ".join(f"{code or 'error'} on line {line}" for line, code in each[:6]) or "no error"
        for each in (
            [*errors, *((line, "a retry's warning") for line in lines)]
            for errors, lines in zip((ours, theirs), warned, strict=True)
        )
    )
    unchecked = (
        f"; line {report.unchecked[0].line} is unchecked: {report.unchecked[0].construct}"
        if report.unchecked
        else ""
    )
    _say(
        outcome,
        f"{name}: {there}"
        if outcome == "agree"
        else f"{name}: {here} here; {there} in rustc{unchecked}",
    )
