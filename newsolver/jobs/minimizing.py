"""`minimize`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import count
from typing import NamedTuple

from newsolver.engines.setup import USUAL, Setup
from newsolver.errors import UsageError
from newsolver.feedback import progress, warning
from newsolver.files import protecting_inputs, refuse_an_input, write_text
from newsolver.jobs.reading import PLAINLY, Reading, obligations_of, users_rules, with_queries
from newsolver.logic.programs import Program
from newsolver.logic.rust_items.items import Crate
from newsolver.rustc.compiler import Compiler, CompilerFault
from newsolver.scenarios.checking import Scenario
from newsolver.scenarios.faults import setup_of_fault
from newsolver.shrinking.scenarios import minimized
from newsolver.shrinking.what_must_stay import Aim as Aim
from newsolver.syntax import read_source, syntax_of
from newsolver.syntax.source import Source

_RUSTC_SECONDS = 20
_ITS_FAULT = Aim()


class Minimized(NamedTuple):
    text: str
    #: With `confirm`: the compiler, its errors for `text`, and those that the original lacked.
    compiler: str | None = None
    errors: frozenset[str] = frozenset()
    new_errors: frozenset[str] = frozenset()


@protecting_inputs()
def minimize(
    file: str,
    goal: str | None = None,
    *,
    aim: Aim = _ITS_FAULT,
    setup: Setup = USUAL,
    reading: Reading = PLAINLY,
    out: str | None = None,
    confirm: bool = False,
    rustc: str = "rustc",
    show: Callable[[str], object] = lambda text: None,
) -> Minimized:
    """The result goes to `out`, or else to `show`. After an interrupt, the smallest so far does."""
    stands_alone = bool(aim.error or aim.work or aim.slow or aim.disagree == "rustc")
    choices = aim.error, aim.work, aim.slow, aim.disagree, aim.event
    if stands_alone and sum(map(bool, choices)) > 1:
        raise UsageError("give only one of --error, --event, --work, --slow and --disagree")
    scenario = Scenario.of(Source.read(file), reading.syntax or syntax_of(file), reading.build)
    if out:
        refuse_an_input(out)
    original = scenario.program
    saved = setup_of_fault(original, setup)
    if is_saved_fault := saved != setup and not original.queries:
        setup = saved
    elif saved == setup and not (setup.rules or original.settings.rules):
        setup = setup._replace(rules=users_rules())
    if confirm and not isinstance(original, Crate):
        raise UsageError("only Rust can be confirmed; `export` writes some")
    compiler = Compiler(rustc, _RUSTC_SECONDS) if confirm or aim.disagree == "rustc" else None
    if aim.disagree == "rustc":
        aim = aim._replace(compiler=compiler)

    asking = None
    if not (isinstance(original, Crate) and (stands_alone or is_saved_fault)):
        asking = _asking(original, goal, reading, setup)
        scenario = scenario._replace(program=with_queries(asking(original)))
    elif goal is not None:
        raise UsageError("what is to be kept is about the whole file, so it takes no goal")

    def read(text: str) -> Program:
        # The text is that of one block already.
        program = read_source(Source(text), original.syntax, reading.build._replace(block=None))
        return asking(program) if asking else program

    put = partial(write_text, out) if out else show
    with watched_shrinking(original.text, put) as on_try:

        def read_and_count(text: str) -> Program:
            on_try(None)
            return read(text)

        text = minimized(scenario, setup, aim, read_and_count, on_try)
    put(text)
    if not (confirm and compiler and isinstance(original, Crate)):
        return Minimized(text)
    after, before = (_errors(compiler, original, each) for each in (text, original.text))
    return Minimized(text, compiler.version, after, after - before)


@contextmanager
def watched_shrinking(
    original: str, put: Callable[[str], object]
) -> Iterator[Callable[[str | None], None]]:
    """Gives what is to be told of each try: the smaller text, or `None` if it was not kept.

    After an interrupt, the smallest so far goes to `put`.
    """
    smallest, tries = original, count(1)
    with progress(at_once=True, in_a_pipe_too=True) as show:

        def on_try(text: str | None) -> None:
            nonlocal smallest
            smallest = text or smallest
            lines = sum(bool(line.strip()) for line in smallest.splitlines())
            share = max(0, 1 - len(smallest) / (len(original) or 1))
            show(share, f"{lines:,} lines left after {next(tries):,} tries")

        try:
            yield on_try
        except KeyboardInterrupt:
            if smallest is not original:
                put(smallest)
                warning("interrupted; this is the smallest so far")
            raise


def _errors(compiler: Compiler, crate: Crate, text: str) -> frozenset[str]:
    try:
        errors = compiler.errors_of(crate, text)
    except CompilerFault as fault:
        return frozenset([fault.message])
    return frozenset(each.code or "an error without a code" for each in errors)


def _asking(
    original: Program, goal: str | None, reading: Reading, setup: Setup
) -> Callable[[Program], Program]:
    """What gives each smaller program its queries."""
    if goal is not None:
        return lambda program: with_queries(replace(program, notices=()), goal)
    if not reading.asks_obligations_of(original):
        return lambda program: program
    # Lines move as a file shrinks, so those of `--line` are known by what asks them.
    origins = {each.origin for each in obligations_of(original, setup, reading.line).queries}

    def asking(program: Program) -> Program:
        program = obligations_of(program, setup)
        kept = (each for each in program.queries if reading.line is None or each.origin in origins)
        return replace(program, queries=tuple(kept))

    return asking
