"""`export`."""

from newsolver.engines.setup import USUAL, Setup
from newsolver.errors import Place, UnsupportedError
from newsolver.feedback import progress, warning
from newsolver.jobs.reading import with_queries, with_users_rules
from newsolver.jobs.solving import NewerRules, other_verdict
from newsolver.logic.ground import GroundProgram
from newsolver.rustc.export import as_rust, as_ui_test, inexpressible, unexportable
from newsolver.syntax import load, parse

_ADVICE = (
    "Remove those parts. If the scenario shows the fault of a patch, `newsolver review` "
    "searches for another one that Rust can say."
)
_AS_A_GOAL = "`no` takes a level of depth"


def export(
    file: str, goal: str | None = None, *, setup: Setup = USUAL, syntax: str | None = None
) -> str:
    """A `.goals` scenario as a Rust UI test, with the verdicts that the rules give."""
    program = with_queries(with_users_rules(load(file, syntax)), goal)
    if not isinstance(program, GroundProgram):
        raise UnsupportedError("only a .goals scenario can be exported", Place(program.file))
    if problems := inexpressible(program):
        raise UnsupportedError("\n".join([*map(str, problems[:10]), _ADVICE]))
    used, rust = setup.resolved(program), parse(as_rust(program, exactly=False), "rust")
    cause = "helper goals take depth and cache entries" if unexportable(program) else _AS_A_GOAL
    answers, in_rust = list(used.solver(program).run()), list(used.solver(rust).run())
    newer = NewerRules(rust, used)
    for ours, theirs in zip(answers, in_rust, strict=True):
        if ours.verdict != theirs.verdict:
            verdicts = f"{ours.verdict} here but {theirs.verdict} in Rust"
            warning(f"`{ours.goal}` is {verdicts}, where {cause}")
        if changes := () if setup.rules else newer.changes(theirs):
            others = " ".join(map(other_verdict, changes))
            expected = f"`{ours.goal}` to be {theirs.verdict}, as in {theirs.rules}"
            warning(f"the test expects {expected}. {others}")
    with progress("checking the impls") as show:
        return as_ui_test(program, in_rust, setup.budget, show)
