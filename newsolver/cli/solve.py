from typing import Unpack

import click

from newsolver import jobs
from newsolver.cli import examples, options
from newsolver.cli.terminal import retry_warning, say, say_caveat, say_json
from newsolver.cli.tree_output import say_heading, say_tree
from newsolver.decisions.tree import FOLDED_CAPACITY, TreeBuilder
from newsolver.errors import UsageError
from newsolver.files import STANDARD_INPUT
from newsolver.jobs.log_files import LOG_STYLES
from newsolver.jobs.solving import Solved, other_verdict


@click.command(
    epilog=examples(
        "solve fixtures/caches/bail-taints-entries.goals",
        "solve fixtures/caches/bail-taints-entries.goals B --rules rustc-1.96 --json",
    )
)
@options.depth
@options.setup()
@click.option(
    "--log",
    metavar="FILE",
    help="Write the decision log, zipped if FILE ends in .gz or .xz; - prints it and nothing else.",
)
@click.option(
    "--log-style",
    type=click.Choice(LOG_STYLES),
    default="json",
    help="console is structlog's rendering, for reading only. Default: json.",
)
@options.as_json
@options.number("--answers", help="List N answers (slg only).")
@options.full
@options.routine
@options.scenario
def solve(
    log: str | None,
    log_style: str,
    as_json: bool,
    answers: int | None,
    full: bool,
    routine: bool,
    **run: Unpack[options.Run],
) -> None:
    """Answer the queries in FILE, or GOAL, and show the goal tree.

    FILE is a .goals, .rs or .chalk file; - is standard input. A Rust file that has no query
    is asked for its obligations, as `check` finds them.
    """
    if not log and log_style != "json":
        raise UsageError("--log-style needs --log FILE, or --log - to print the log")
    builder = TreeBuilder(None if full else FOLDED_CAPACITY, routine)
    shows_trees = not (as_json or answers or log == STANDARD_INPUT)
    shown = 0
    for found in jobs.solve(
        **run,
        log=log,
        log_style=log_style,
        sinks=[builder] * shows_trees,
        answers=None if log == STANDARD_INPUT else answers,
        tries_newer_rules=shows_trees,
    ):
        if log == STANDARD_INPUT:
            continue
        if as_json:
            listed = {"answers": [each.text for each in found.listed]} if answers else {}
            say_json(_as_json(found) | listed)
        elif answers:
            _say_listed(found, answers)
        # A plain `Sized` goal is left out.
        elif not found.query.origin or found.answer.verdict != "yes" or builder.tree.children:
            if (shown := shown + 1) > 1:
                say()
            _say_with_tree(found, builder)
    if shows_trees:
        say_caveat(found.answer.rules)
        run["reading"].say_what_is_hidden(found.program, run["goal"])


def _as_json(found: Solved) -> dict[str, object]:
    answer, origin = found.answer, found.query.origin
    facts = answer._asdict() | ({"origin": origin} if origin else {})
    return {"goal": answer.goal, "verdict": answer.verdict, "answer": facts.pop("text"), **facts}


def _say_with_tree(found: Solved, builder: TreeBuilder) -> None:
    answer, available = found.answer, builder.tree.event["available_depth"]
    say_heading(answer.goal, answer.text, f"{found.setup}, depth {available}", builder.tree.event)
    say_tree(builder.finish(), builder.capacity is not None, builder.cut_short)
    for each in answer.warnings:
        say(f"warning: {retry_warning(each, available, answer.verdict == 'yes')}")
    for other in found.newer:
        say(other_verdict(other))


def _say_listed(found: Solved, most: int) -> None:
    say_heading(found.answer.goal, found.answer.text, str(found.setup))
    for number, each in enumerate(found.listed, 1):
        say(f"{number:>3}. {each.text or '(no variables)'}")
    if len(found.listed) < most:
        say("No more answers.")
