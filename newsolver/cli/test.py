import sys
from collections import Counter

import click

from newsolver import jobs
from newsolver.cli import BAD_INPUT, FOUND_SOMETHING, examples, options
from newsolver.cli.chalk_scores import ChalkScores
from newsolver.cli.terminal import complain, say, styled
from newsolver.engines.setup import Setup
from newsolver.errors import UsageError
from newsolver.jobs.testing import IN_PART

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
    tally: Counter[str] = Counter()
    scores = ChalkScores()
    for found in jobs.test(*paths, bless=bless, trees=trees, setup=setup, syntax=syntax):
        tally[found.outcome] += 1
        for each in found.chalk_checks:
            scores.add(each)
        for line, lines in found.failures:
            print(styled("FAILED", fg="red", bold=True), styled(f"{found.file}:{line}", bold=True))
            for text in lines:
                print("  " + styled(text, fg=_DIFF_COLOURS.get(text[0])))
        if found.error:
            complain("error", str(found.error))
        if found.outcome == "blessed":
            say(f"blessed {found.file}")
    scores.say()
    counts = {"passed": 0, "failed": 0} | tally
    say(", ".join(f"{count} {outcome}" for outcome, count in counts.items()))
    if set(tally) == {"without expectations"}:
        raise UsageError("nothing was checked; write `?- A => yes`, or let --bless do it")
    if tally["with errors"] or (tally[IN_PART] and not tally["failed"]):
        sys.exit(BAD_INPUT)
    sys.exit(FOUND_SOMETHING if tally["failed"] else 0)
