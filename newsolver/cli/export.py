import click

from newsolver.cli import examples, options
from newsolver.cli.progress import late_progress_bar
from newsolver.cli.reading import with_queries
from newsolver.cli.terminal import warn
from newsolver.errors import Place, UnsupportedError
from newsolver.logic.ground import GroundProgram
from newsolver.rustc.export import as_rust, as_ui_test, unexportable
from newsolver.solver import Solver
from newsolver.syntax import load, parse


@click.command(epilog=examples("export fixtures/caches/bail-taints-entries.goals"))
@options.file
@options.goal
@options.rules
@options.budget()
@options.syntax
def export(file: str, goal: str | None, rules: str | None, budget: int, syntax: str | None) -> None:
    """Write a .goals scenario as a Rust UI test, with the verdicts that the rules give."""
    program = with_queries(load(file, syntax), goal)
    if not isinstance(program, GroundProgram):
        raise UnsupportedError("only a .goals scenario can be exported", Place(program.file))
    if problems := unexportable(program):
        advice = (
            "\nRemove those parts. If the scenario shows a fault or a decision that you want to "
            "keep, `newsolver minimize --exportable` looks for one that Rust can say."
        )
        raise UnsupportedError("\n".join(map(str, problems[:10])) + advice)
    solver = Solver(program, rules=rules, budget=budget)
    answers = list(solver.run())
    in_rust = list(Solver(parse(as_rust(program), "rust"), rules=solver.rules, budget=budget).run())
    warn(
        f"`{ours.goal}` is {ours.verdict} here but {theirs.verdict} in Rust, where `no` takes a "
        "level of depth"
        for ours, theirs in zip(answers, in_rust, strict=True)
        if ours.verdict != theirs.verdict
    )
    with late_progress_bar("checking the impls") as show:
        text = as_ui_test(program, in_rust, budget, show)
    print(text, end="")
