import sys
from collections import Counter

import click

from newsolver.cli import BAD_INPUT, FOUND_SOMETHING, examples, options
from newsolver.cli.terminal import complain, say, say_json, styled, warn
from newsolver.errors import Error, Place
from newsolver.rustc.compiler import DEFAULT_TIMEOUT, Compiler
from newsolver.rustc.crosscheck import Comparison
from newsolver.rustc.crosscheck import crosscheck as compare_with
from newsolver.scenarios.setup import Setup


@click.command(epilog=examples("crosscheck fixtures/rust"))
@options.paths
@options.rustc
@click.option(
    "--timeout",
    type=click.FloatRange(0.01, 86_400),
    default=DEFAULT_TIMEOUT,
    metavar="SECONDS",
    help=f"For each run of rustc. Default: {DEFAULT_TIMEOUT:g}.",
)
@options.budget()
@options.as_json
@options.syntax
def crosscheck(
    paths: list[str], rustc: str, timeout: float, budget: int, as_json: bool, syntax: str | None
) -> None:
    """Compare verdicts with a real rustc, under the rules of its version.

    A PATH is a .rs or .goals file, or a folder of them.
    """
    compiler = Compiler(rustc, timeout)
    if not compiler.has_exact_rules:
        warn([f"{compiler.version} has no rule set of its own; {compiler.rules} is the nearest"])
    tally: Counter[str] = Counter(agree=0, disagree=0)
    for path in options.scenario_files(paths, (".goals", ".rs")):
        try:
            program = options.load_queries(path, syntax)
            comparisons, other_errors = compare_with(program, compiler, Setup(budget=budget))
        except Error as error:
            error.place = error.place or Place(path)
            complain("error", str(error))
            tally["files not checked"] += 1
            continue
        warn(f"{path}:{e.line}: rustc also says: {e.message}" for e in other_errors[:3])
        for comparison in comparisons:
            tally["agree" if comparison.agrees else "disagree"] += 1
            _report(program.file, comparison, as_json)
    if not as_json:
        counts = ", ".join(f"{count} {what}" for what, count in tally.items())
        say(f"{counts} ({compiler.version}, rules {compiler.rules})")
    if tally["disagree"] or tally["files not checked"]:
        sys.exit(FOUND_SOMETHING if tally["disagree"] else BAD_INPUT)


def _report(file: str, comparison: Comparison, as_json: bool) -> None:
    answer, verdict = comparison
    if as_json:
        facts = {"file": file, "line": answer.line, "goal": answer.goal, "rules": answer.rules}
        say_json(facts | {"verdict": answer.verdict, "rustc": verdict, "agrees": comparison.agrees})
        return
    place = f"{file}:{answer.line}" if answer.line else file
    if comparison.agrees:
        print(styled("agree   ", fg="green"), styled(f"{place}: {answer.goal} => {verdict}"))
    else:
        both = f"{place}: {answer.goal} => {answer} here, {verdict} in rustc"
        print(styled("DISAGREE", fg="red", bold=True), styled(both))
