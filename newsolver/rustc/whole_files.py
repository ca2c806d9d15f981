"""All the errors of a Rust file, from `check` and from rustc."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from newsolver.checking import Report
from newsolver.engines.setup import Setup
from newsolver.logic.rust_items.items import Crate, ImplItem
from newsolver.rustc.compiler import RETRY_LINT, Compiler, Diagnostic

#: Errors of borrowing, mutability, exhaustiveness, unsafety, privacy and constant evaluation.
NOT_LOOKED_FOR = frozenset(
    f"E{number:04}"
    for number in (
        *(4, 5, 15, 80, 133, 373, 381, 382, 384, 446, 451, 492, 493, 499, 500, 501, 502, 503),
        *(505, 506, 507, 508, 509, 510, 512, 515, 521, 524, 594, 596, 597, 603, 616, 621, 624),
        *(700, 712, 713, 716),
    )
)


class FileComparison(NamedTuple):
    """Errors are compared by the item that they stand in: rustc often repeats one inside it."""

    report: Report
    theirs: list[Diagnostic]
    #: The first line of each item in which only one of the two has an error.
    only_ours: list[int]
    only_theirs: list[int]
    #: Of goals that hold only at twice the recursion limit. They are compared as errors are.
    their_warnings: tuple[Diagnostic, ...] = ()

    @property
    def outcome(self) -> str:
        """`agree`, `disagree`, or `incomplete` if nothing that was checked disagrees."""
        if self.only_ours or (self.only_theirs and not self.report.unchecked):
            return "disagree"
        return "incomplete" if self.report.unchecked else "agree"


def compare_errors(crate: Crate, compiler: Compiler, setup: Setup | None = None) -> FileComparison:
    said = compiler.diagnostics_of(crate)
    return comparison_of(
        crate, (setup or Setup())._replace(rules=compiler.rules).report(crate), said
    )


def comparison_of(
    crate: Crate, report: Report, diagnostics: Iterable[Diagnostic]
) -> FileComparison:
    said = [each for each in diagnostics if each.code not in NOT_LOOKED_FOR]
    theirs = [each for each in said if each.code != RETRY_LINT]
    warnings = tuple(each for each in said if each.code == RETRY_LINT)
    starts: dict[str, set[int]] = {}
    for item in crate.items:
        place = crate.sources.place(item.span.start)
        starts.setdefault(place.file, set()).add(place.line)
    for item in crate.items:
        # A type starts at its derives.
        if isinstance(item, ImplItem) and item.derived_from is not None:
            derive = crate.sources.place(item.span.start)
            own = crate.sources.place(item.self_type.span.start)
            starts[own.file] -= {own.line} - {derive.line}
    ordered = {file: [0, *sorted(lines)] for file, lines in starts.items()}

    def item_of(file: str, line: int) -> tuple[str, int]:
        lines = ordered.get(file, [0])
        return file, lines[bisect_right(lines, line) - 1]

    # rustc is given every crate as a library, which needs no `main`.
    errors = (each for each in report.errors if each.code != "E0601")
    found = {(item_of(each.place.file, each.line), False) for each in errors}
    found |= {(item_of(each.place.file, each.line), True) for each in report.warnings}
    wanted = {(item_of(each.file, each.line), each.code == RETRY_LINT) for each in said}
    only_ours = sorted({line for (_, line), _ in found - wanted})
    only_theirs = sorted({line for (_, line), _ in wanted - found})
    return FileComparison(report, theirs, only_ours, only_theirs, warnings)
