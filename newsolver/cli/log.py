from collections.abc import Iterable
from typing import Unpack

import click

from newsolver import jobs
from newsolver.cli import examples, options
from newsolver.cli.terminal import complain, say, say_json, say_table
from newsolver.cli.tree_output import say_event, say_heading, say_tree
from newsolver.decisions.goal_graph import MOST_MERMAID_EDGES, GoalGraph
from newsolver.decisions.markdown import bare, markdown
from newsolver.decisions.rebase_limit import REBASE
from newsolver.decisions.selection import event_keys, select
from newsolver.decisions.statistics import Statistics
from newsolver.decisions.tree import FOLDED_CAPACITY, trees
from newsolver.decisions.vocabulary import setup_text
from newsolver.errors import UsageError
from newsolver.feedback import progress
from newsolver.jobs.runs import Needs
from newsolver.recording import Event

_FORMATS = ["tree", "events", "markdown", "bare", "mermaid", "dot"]


@click.command(
    epilog=examples(
        "log fixtures/caches/bail-taints-entries.goals --goal C --event provisional",
        "log fixtures/guards/speed/rebase.goals --without rebase --stats",
        "log fixtures/caches/two-heads-one-root.goals --format mermaid",
    )
)
@click.option(
    "--format", "form", type=click.Choice(_FORMATS), help="Default: tree, unless filtered."
)
@click.option("--stats", is_flag=True, help="Count decisions, and name the busiest goals.")
@click.option("--goal", "goals", multiple=True, metavar="GOAL", help="Only events about GOAL.")
@click.option(
    "--event",
    "names",
    multiple=True,
    metavar="NAME",
    help="Only such events: `cycle`, `global`, `*.hit`, `provisional.drop/rerun`.",
)
@click.option("--entry", "entries", multiple=True, type=int, metavar="ID", help="Only one entry's.")
@click.option(
    "--min-depth", type=int, default=0, metavar="N", help="At least N goals on the stack."
)
@click.option("--max-depth", type=int, metavar="N", help="At most N goals on the stack.")
@options.root
@options.as_json
@options.full
@options.routine
@options.depth
@options.setup()
@options.scenario
def log(
    form: str | None,
    stats: bool,
    goals: list[str],
    names: list[str],
    entries: list[int],
    min_depth: int,
    max_depth: int | None,
    root: int | None,
    as_json: bool,
    full: bool,
    routine: bool,
    **run: Unpack[options.Run],
) -> None:
    """Show a decision log as a tree, as filtered events, as a graph, or in figures.

    FILE is a log from `solve --log`, a trace of the real search graph, or a scenario to run, with
    GOAL in place of its queries.
    """
    filtered = bool(goals or names or entries or min_depth or max_depth is not None)
    form = form or ("events" if filtered or as_json else "tree")
    if form in ("tree", "markdown", "bare") and filtered:
        raise UsageError(f"a filter gives flat events, so it does not go with --format {form}")
    if as_json and form != "events":
        raise UsageError(
            f"--json gives events or statistics, so it does not go with --format {form}"
        )
    needs = Needs(goals)
    if names and all(REBASE not in event_keys(name) for name in names):
        needs = Needs(goals, rebases=0)
    elif not stats and form != "events" and not full:
        # A folded tree stops before it has taken in more, and a graph shows none.
        needs = Needs(goals, rebases=2 * FOLDED_CAPACITY)
    with jobs.log(**run, root=root, needs=needs) as events:
        chosen = select(
            events,
            goals=goals,
            names=names,
            entries=entries,
            min_depth=min_depth,
            max_depth=max_depth,
        )
        if stats:
            with progress(f"reading {run['file']}"):
                statistics = Statistics.of(chosen)
            (_statistics_as_json if as_json else _say_statistics)(statistics)
        elif form == "events":
            _say_events(chosen, as_json)
        elif form in ("mermaid", "dot"):
            with progress(f"reading {run['file']}"):
                graph = GoalGraph.of(chosen)
            if form == "mermaid" and len(graph.edges) > MOST_MERMAID_EDGES:
                size = f"{len(graph.edges):,} edges, and Mermaid draws {MOST_MERMAID_EDGES}"
                complain("warning", f"this graph has {size}; give --max-depth, or --format dot")
            say("\n".join(graph.mermaid() if form == "mermaid" else graph.dot()))
        else:
            _say_trees(chosen, form, not full, routine)
            if form == "tree":
                run["reading"].say_what_is_hidden_in(run["file"], run["goal"])


def _say_events(events: Iterable[Event], as_json: bool) -> None:
    event = None
    for event in events:
        (say_json if as_json else say_event)(event)
    if event is None:
        complain("warning", "no event matches")


def _say_trees(events: Iterable[Event], form: str, fold: bool, routine: bool) -> None:
    for number, each in enumerate(trees(events, FOLDED_CAPACITY if fold else None, routine)):
        tree = each.tree
        if number:
            say()
        if form != "tree":
            say("\n".join((bare if form == "bare" else markdown)(tree, fold)))
            continue
        setup = f"{setup_text(each.header)}, depth {tree.event.get('available_depth', 'unknown')}"
        say_heading(tree.text, tree.result or "unfinished", setup, tree.event)
        say_tree(tree, fold, each.cut_short)


def _say_statistics(statistics: Statistics) -> None:
    say(
        f"{statistics.counts.total():,} events; {statistics.evaluations:,} evaluations of "
        f"{len(statistics.evaluations_by_goal):,} goals; {statistics.reruns:,} reruns; "
        f"{statistics.taints:,} taints; stack up to {statistics.deepest_stack:,}\n"
        f"The global cache stores {statistics.nested_goals:,} nested goals, and up to "
        f"{statistics.most_nested_goals:,} in one entry.\n"
    )
    busiest = [
        (goal, f"{count:>11,}", ", ".join(f"{key} ({times:,})" for key, times in causes[:2]))
        for goal, count, causes in statistics.busiest()
    ]
    say_table([("Evaluated most", "evaluations", "after"), *busiest])
    groups = {"Hits": statistics.hits, "Refusals": statistics.refusals, "Drops": statistics.drops}
    for title, counts in groups.items():
        say()
        rows = ((f"  {key:<36}", f"{count:>9,}") for key, count in counts.items())
        say_table([(f"{title:<38}", f"{sum(counts.values()):>9,}"), *rows])


def _statistics_as_json(statistics: Statistics) -> None:
    names = ("evaluations", "hits", "refusals", "drops", "reruns", "taints", "deepest_stack")
    sizes = ("nested_goals", "most_nested_goals")
    busiest = [each._asdict() | {"causes": dict(each.causes)} for each in statistics.busiest()]
    figures = {name: getattr(statistics, name) for name in (*names, *sizes)}
    say_json(figures | {"busiest": busiest, "events": statistics.counts})
