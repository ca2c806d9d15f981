import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import click

from newsolver.cli import FOUND_SOMETHING, examples, options
from newsolver.cli.progress import progress_bar
from newsolver.cli.reading import Reading, obligations_of, with_queries
from newsolver.cli.terminal import complain, say
from newsolver.errors import UsageError
from newsolver.files import protecting_inputs, refuse_an_input, write_text
from newsolver.logic.programs import Program
from newsolver.logic.rust_items.items import Crate
from newsolver.rustc.compiler import Compiler, CompilerFault
from newsolver.scenarios.checking import Scenario
from newsolver.scenarios.faults import setup_of_fault
from newsolver.scenarios.setup import Setup
from newsolver.shrinking.scenarios import Aim, minimized
from newsolver.syntax import read_source, syntax_of
from newsolver.syntax.source import Source

_RUSTC_SECONDS = 20


@click.command(
    epilog=examples(
        "minimize fixtures/caches/bail-taints-entries.goals --event provisional.taint",
        "minimize fixtures/caches/second-entry-is-reused.goals --disagree rustc-1.96",
        "minimize fixtures/questions/typed-queries.rs --error E0277",
    )
)
@options.file
@options.goal
@options.setup()
@click.option("--error", metavar="TEXT", help="Keep an error of `check` with this code or text.")
@click.option("--event", metavar="NAME[/REASON]", help="Keep this event in the decision log.")
@click.option("--work", type=click.IntRange(1), metavar="N", help="Keep at least N evaluations.")
@click.option("--slow", is_flag=True, help="Keep a Rust file slow in rustc, by `check`'s estimate.")
@click.option(
    "--disagree",
    metavar="SETUP",
    help="Keep a verdict different under SETUP, such as `rustc-1.96`, `slg` or `without rebase`; "
    "or with `rustc`, in the real compiler.",
)
@click.option("--needless", is_flag=True, help="Keep a needless `maybe`.")
@click.option("--exportable", is_flag=True, help="End with a scenario that `export` accepts.")
@click.option("--confirm", is_flag=True, help="Give the result to a real rustc too.")
@options.rustc
@click.option("--out", metavar="FILE", help="Write the result here. Default: standard output.")
@options.reading
@protecting_inputs()
def minimize(
    file: str,
    goal: str | None,
    setup: Setup,
    error: str | None,
    event: str | None,
    work: int | None,
    slow: bool,
    disagree: str | None,
    needless: bool,
    exportable: bool,
    confirm: bool,
    rustc: str,
    out: str | None,
    reading: Reading,
) -> None:
    """Shrink a scenario while its fault, or a chosen error, event, work or disagreement, stays.

    With no choice, what stays is the first of: a broken property; a result that the guards which
    are off change; a verdict on which 1.85 and 1.96 differ; the first error of a Rust file.
    With --confirm, the exit status is 1 if rustc rejects the result for a new reason.
    """
    stands_alone = bool(error or work or slow or disagree == "rustc")
    if stands_alone and sum(map(bool, (error, work, slow, disagree, event))) > 1:
        raise UsageError("give only one of --error, --event, --work, --slow and --disagree")
    scenario = Scenario.of(Source.read(file), reading.syntax or syntax_of(file), reading.build)
    if out:
        refuse_an_input(out)
    original = scenario.program
    saved = setup_of_fault(original, setup)
    if is_saved_fault := saved != setup and not original.queries:
        setup = saved
    if confirm and not isinstance(original, Crate):
        raise UsageError("only Rust can be confirmed; `export` writes some")
    compiler = Compiler(rustc, _RUSTC_SECONDS) if confirm or disagree == "rustc" else None
    aim = Aim(event, disagree, needless, exportable, error, work, slow=slow)
    if disagree == "rustc":
        aim = aim._replace(compiler=compiler)

    is_of_the_whole_file = isinstance(original, Crate) and (stands_alone or is_saved_fault)
    asking: Callable[[Program], Program] | None = None
    if is_of_the_whole_file and goal is not None:
        raise UsageError("what is to be kept is about the whole file, so it takes no goal")
    if not is_of_the_whole_file:
        if goal is not None:
            asking = partial(_asking, goal)
        elif reading.asks_obligations_of(original):
            asking = _obligations(original, reading, setup)
        scenario = scenario._replace(program=with_queries(asking(original) if asking else original))

    def read(text: str) -> Program:
        # The text is that of one block already.
        program = read_source(Source(text), original.syntax, reading.build._replace(block=None))
        return asking(program) if asking else program

    smallest: list[str] = []
    with progress_bar() as show:

        def on_progress(text: str) -> None:
            smallest[:] = [text]
            lines = sum(bool(line.strip()) for line in text.splitlines())
            show(1 - len(text) / len(original.text), f"{lines:,} lines left")

        try:
            text = minimized(scenario, setup, aim, read, on_progress)
        except KeyboardInterrupt:
            for text in smallest:
                _put(text, out)
                complain("warning", "interrupted; this is the smallest so far")
            raise
    _put(text, out)
    if confirm and compiler and isinstance(original, Crate):
        _confirm(compiler, original, text)


def _put(text: str, out: str | None) -> None:
    if out:
        write_text(out, text)
    else:
        say(text.rstrip("\n").expandtabs(4))


def _confirm(compiler: Compiler, original: Crate, text: str) -> None:
    after = _outcomes(compiler, original, text)
    print(f"{compiler.version}: {', '.join(sorted(after)) or 'no error'}", file=sys.stderr)
    if new := after - _outcomes(compiler, original, original.text):
        complain("warning", f"the file that you gave did not have: {', '.join(sorted(new))}")
        sys.exit(FOUND_SOMETHING)


def _outcomes(compiler: Compiler, crate: Crate, text: str) -> set[str]:
    try:
        return {each.code or "an error without a code" for each in compiler.errors_of(crate, text)}
    except CompilerFault as fault:
        return {fault.message}


def _asking(goal: str, program: Program) -> Program:
    return with_queries(replace(program, notices=()), goal)


def _obligations(original: Program, reading: Reading, setup: Setup) -> Callable[[Program], Program]:
    """Lines move as a file shrinks, so those of `--line` are known by what asks them."""
    origins = {each.origin for each in obligations_of(original, setup, reading.line).queries}

    def asking(program: Program) -> Program:
        program = obligations_of(program, setup)
        kept = (each for each in program.queries if reading.line is None or each.origin in origins)
        return replace(program, queries=tuple(kept))

    return asking
