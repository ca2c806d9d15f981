import click

from newsolver.cli import examples, options
from newsolver.cli.terminal import say, say_json, say_table
from newsolver.search_graph import GUARDS
from newsolver.search_graph.experiments import EXPERIMENTS


@click.command(epilog=examples("guards"))
@options.as_json
def guards(as_json: bool) -> None:
    """List the guards (for --without) and the experiments (for --with)."""
    if as_json:
        experiments = [{"name": e.name, "summary": e.summary} for e in EXPERIMENTS.values()]
        say_json({"guards": [g._asdict() for g in GUARDS.values()], "experiments": experiments})
        return
    for protects in ("truth", "speed"):
        rows = [
            (name, when_off + f" ({only_in} only)" * bool(only_in), upstream)
            for name, kind, when_off, upstream, only_in in GUARDS.values()
            if kind == protects
        ]
        say_table([(f"Guard of {protects}", "With it off", "Upstream"), *rows])
        say()
    say_table([("Experiment", "With it on"), *((e.name, e.summary) for e in EXPERIMENTS.values())])
