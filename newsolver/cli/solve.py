from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import click

from newsolver.cli import examples, options
from newsolver.cli.log_files import LOG_STYLES, log_sinks
from newsolver.cli.progress import working
from newsolver.cli.reading import Reading
from newsolver.cli.terminal import retry_warning, say, say_caveat, say_json
from newsolver.cli.tree_output import say_heading, say_tree
from newsolver.decisions.tree import FOLDED_CAPACITY, TreeBuilder
from newsolver.errors import Error, UsageError
from newsolver.files import STANDARD_INPUT, protecting_inputs
from newsolver.logic.programs import Program, Query
from newsolver.recording import Sink
from newsolver.scenarios.faults import setup_of_fault
from newsolver.scenarios.setup import Setup
from newsolver.search_graph import DEFAULT_RULES, RULE_SETS
from newsolver.solver import Answer, Solver


@click.command(
    epilog=examples(
        "solve fixtures/caches/bail-taints-entries.goals",
        "solve fixtures/caches/bail-taints-entries.goals B --rules rustc-1.96 --json",
    )
)
@options.file
@options.goal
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
@click.option("--answers", type=click.IntRange(1), metavar="N", help="List N answers (slg only).")
@options.full
@options.routine
@options.reading
@protecting_inputs()
def solve(
    file: str,
    goal: str | None,
    depth: int | None,
    setup: Setup,
    log: str | None,
    log_style: str,
    as_json: bool,
    answers: int | None,
    full: bool,
    routine: bool,
    reading: Reading,
) -> None:
    """Answer the queries in FILE, or GOAL, and show the goal tree.

    FILE is a .goals, .rs or .chalk file; - is standard input. A Rust file that has no query
    is asked for its obligations, as `check` finds them.
    """
    program = reading.queries(file, setup, goal)
    setup = setup_of_fault(program, setup)
    if not log and log_style != "json":
        raise UsageError("--log-style needs --log FILE, or --log - to print the log")
    with log_sinks(log, log_style) as sinks:
        if log == STANDARD_INPUT:
            list(setup.solver(program, sinks).run(depth))
        elif answers:
            _list_answers(program, setup, sinks, answers, as_json)
        elif as_json:
            for query, answer in _answers(setup.solver(program, sinks), depth):
                say_json(_as_json(answer, query))
        else:
            builder = TreeBuilder(None if full else FOLDED_CAPACITY, routine)
            _show_trees(program, setup, depth, sinks, builder)
            reading.say_what_is_hidden(program, goal)


def _answers(solver: Solver, depth: int | None) -> Iterator[tuple[Query, Answer]]:
    answers = solver.run(depth)
    for query in solver.program.queries:
        with working(f"solving {query.text}"):
            answer = next(answers)
        yield query, answer


def _as_json(answer: Answer, query: Query) -> dict[str, object]:
    facts = answer._asdict() | ({"origin": query.origin} if query.origin else {})
    return {"goal": answer.goal, "verdict": answer.verdict, "answer": facts.pop("text"), **facts}


def _show_trees(
    program: Program, setup: Setup, depth: int | None, sinks: list[Sink], builder: TreeBuilder
) -> None:
    solver = setup.solver(program, [*sinks, builder])
    second_opinions = _second_opinions(program, setup, depth)
    shown = 0
    for query, answer in _answers(solver, depth):
        other = next(second_opinions, answer)
        if query.origin and answer.verdict == "yes" and not builder.tree.children:
            # A plain `Sized` goal.
            continue
        if (shown := shown + 1) > 1:
            say()
        used = setup._replace(rules=answer.rules)
        available = builder.tree.event["available_depth"]
        say_heading(answer.goal, answer.text, f"{used}, depth {available}", builder.tree.event)
        say_tree(builder.finish(), builder.capacity is not None, builder.cut_short)
        for each in answer.warnings:
            say(f"warning: {retry_warning(each, available)}")
        if other.verdict != answer.verdict:
            say(f"Under --rules {other.rules} the verdict is {other.verdict}.")
    say_caveat(solver.rules)


def _second_opinions(program: Program, setup: Setup, depth: int | None) -> Iterator[Answer]:
    """The answers under 1.96, if the user chose no rules, for as long as it has any."""
    if setup.engine == "next" and not setup.rules and not program.settings.rules:
        other = next(name for name in RULE_SETS if name != DEFAULT_RULES)
        with suppress(Error):
            yield from setup._replace(rules=other).solver(program).run(depth)


def _list_answers(
    program: Program, setup: Setup, sinks: list[Sink], most: int, as_json: bool
) -> None:
    solver = setup.solver(program, sinks)
    for query in program.queries:
        if query.edited:
            solver.update(query.edited)
        found = list(islice(solver.answers(query), most))
        # The aggregate comes from a solver of its own: enumerating has filled the tables.
        answer = setup.solver(solver.program).solve(query)
        if as_json:
            say_json(_as_json(answer, query) | {"answers": [each.text for each in found]})
            continue
        say_heading(answer.goal, answer.text, str(setup))
        for number, each in enumerate(found, 1):
            say(f"{number:>3}. {each.text or '(no variables)'}")
        if len(found) < most:
            say("No more answers.")
