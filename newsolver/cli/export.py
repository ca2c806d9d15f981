import click

from newsolver import jobs
from newsolver.cli import examples, options
from newsolver.engines.setup import Setup


@click.command(epilog=examples("export fixtures/caches/bail-taints-entries.goals --rules 1.96"))
@options.file
@options.goal
@options.rules
@options.budget()
@options.syntax
def export(file: str, goal: str | None, rules: str | None, budget: int, syntax: str | None) -> None:
    """Write a .goals scenario as a Rust UI test, with the verdicts that the rules give."""
    print(jobs.export(file, goal, setup=Setup(rules=rules, budget=budget), syntax=syntax), end="")
