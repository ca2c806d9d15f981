"""A smaller file on which the solvers differ in the same way, as a UI test for rustc."""

import re
from bisect import bisect_left
from collections.abc import Callable
from itertools import groupby

from newsolver.errors import Place, UsageError
from newsolver.limits import DEFAULT_DEPTH
from newsolver.rustc.compiler import Diagnostic
from newsolver.shrinking.rust_cuts import Cuts
from newsolver.shrinking.rust_files import KINDS_OF_CUT, reduce_text
from newsolver.triage.runs import (
    OVERFLOW_CODE,
    SOLVER_FLAGS,
    CompilerRun,
    Ending,
    Pair,
    Subject,
    Toolchain,
)

#: These take one layer off a deep type. That makes a hang no plainer, only shorter.
_CUTS_OF_LAYERS = (Cuts.wrappers, Cuts.calls, Cuts.limits, Cuts.links)
#: While cutting, a run counts as a hang after this time, or so many times that of the other solver.
_SHORT_SECONDS, _SHORT_RATIO = 1.0, 10
_HARNESS = re.compile(r"(?m)^[ \t]*//[@%].*\n|[ \t]*//(?:\[[\w,]+\])?~.*")


def shrunk_test(subject: Subject, pair: Pair, on_try: Callable[[str | None], object]) -> str:
    """`on_try` is told of each try: the test so far if it is smaller, and else `None`."""
    if subject.modules:
        raise UsageError("only one file can be shrunk; put its modules inline", Place(subject.name))
    # The run that is cheaper to refute goes first.
    runs = sorted((pair.old, pair.next), key=lambda each: each.seconds)
    hangs, hasty = runs[1].outcome is Ending.HANGS, pair.toolchain
    # The limit is lowered first, as the default one would be cut out as unused.
    kinds = (Cuts.limits, Cuts.links, *KINDS_OF_CUT, Cuts.calls)
    if hangs:
        seconds = max(_SHORT_SECONDS, _SHORT_RATIO * runs[0].seconds)
        hasty = hasty._replace(seconds=min(seconds, hasty.seconds))
        kinds = tuple(each for each in kinds if each not in _CUTS_OF_LAYERS)
    start = subject.edited(_HARNESS.sub("", subject.text))
    if any(OVERFLOW_CODE in each.codes for each in runs) and "recursion_limit" not in start.text:
        start = start.edited(f'#![recursion_limit = "{DEFAULT_DEPTH}"]\n{start.text}')

    def test_of(text: str, toolchain: Toolchain) -> str | None:
        again = []
        for each in runs:
            again.append(toolchain.run(subject.edited(text), each.solver))
            if _way(again[-1]) != _way(each):
                return None
        return as_ui_test(subject.edited(text), sorted(again, key=lambda each: each.solver)[::-1])

    tests: dict[str, str] = {}

    def accepts(text: str) -> bool:
        if test := test_of(text, hasty):
            tests[text] = test
        on_try(test)
        return bool(test)

    if not accepts(start.text):
        raise UsageError("a copy of this file alone does not show it", Place(subject.name))
    reduce_text(start.text, accepts, kinds)
    texts = list(tests)
    if hangs and not test_of(texts[-1], pair.toolchain):
        # Some cut has left a file that is only slow. The one before it is the smallest that hangs.
        slow = bisect_left(texts[:-1], True, 1, key=lambda e: not test_of(e, pair.toolchain))
        return tests[texts[max(slow - 1, 0)]]
    return tests[texts[-1]]


def _way(run: CompilerRun) -> object:
    """What must stay. The types in a message may shrink with the file."""
    kinds = {(each.code, _gist(each)) for each in run.errors}
    return run.outcome, kinds, run.outcome is Ending.CRASHES and _plain(run.fault or "")


def _gist(error: Diagnostic) -> str:
    trait = re.search(r"`[^`]*?: (\w+)", error.message)
    # Which of its goals an overflow names depends on where the depth runs out.
    return (
        "" if error.code == OVERFLOW_CODE else _plain(error.message) + (trait[1] if trait else "")
    )


def _plain(message: str) -> str:
    return re.sub(r"`[^`]*`|/\S*scenario\.rs\S*", "", message)[:60]


def as_ui_test(subject: Subject, runs: list[CompilerRun]) -> str:
    """With a revision for each solver. One that hangs or crashes is switched off."""
    flags = list(subject.flags)
    edition = flags.pop(flags.index("--edition") + 1)
    flags.remove("--edition")
    if not (subject.names_its_kind or re.search(r"\bfn\s+main\b", subject.text)):
        flags.append("--crate-type=lib")
    header = ["//@ revisions: old next", f"//@ edition: {edition}"]
    notes: list[tuple[int, str, str]] = []
    for run in runs:
        only = f"//@[{run.solver}]"
        header.append(f"{only} compile-flags: {' '.join((SOLVER_FLAGS[run.solver], *flags))}")
        if run.outcome is Ending.COMPILES:
            header.append(f"{only} check-pass")
        elif run.outcome is not Ending.FAILS:
            header.append(f"{only} ignore-test: it {run.outcome} in {run.version}")
        notes += ((e.line, run.solver, e.code or e.message.split("\n")[0]) for e in run.errors)
    lines = subject.text.rstrip().split("\n")
    for line, group in groupby(sorted(notes, reverse=True), key=lambda each: each[0]):
        first, *more = [(solver, words) for _, solver, words in group]
        if not 0 < line <= len(lines):
            lines += (f"//[{solver}]~? ERROR {words}" for solver, words in (first, *more))
        elif not more:
            lines[line - 1] += f" //[{first[0]}]~ ERROR {first[1]}"
        else:
            marks = enumerate((first, *more), 1)
            lines[line:line] = (f"//[{e}]~{'^' * n} ERROR {words}" for n, (e, words) in marks)
    return "\n".join((*header, *lines, ""))
