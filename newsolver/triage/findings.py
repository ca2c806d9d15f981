"""All that `triage` found about one program."""

from typing import NamedTuple

from newsolver.checking import DEFAULT_EFFORT, Report
from newsolver.engines.setup import Setup
from newsolver.limits import DEFAULT_BUDGET
from newsolver.logic.rust_items.items import Crate
from newsolver.rustc.compiler import RETRY_LINT
from newsolver.rustc.whole_files import comparison_of
from newsolver.search_graph import RULE_SETS
from newsolver.triage.reasons import UNKNOWN, Reason
from newsolver.triage.runs import CompilerRun, Ending, Pair

#: For the other rule sets, once one has been past its budget.
_SMALL_BUDGET = 5_000
#: Enough to see where the work goes.
_BUDGET_OF_A_HANG = 30_000


class Triaged(NamedTuple):
    file: str
    block: int | None
    revision: str | None
    pairs: list[Pair]
    #: By rule set. It is empty if newsolver cannot read the file.
    ours: dict[str, Report]
    #: With no compiler, it is one for which the solvers could differ.
    found: Reason | None
    #: Where newsolver and a compiler disagree, and what else was not looked at or is missing.
    disagreements: list[str]
    notes: list[str]
    #: The shrunk file, if that was asked for.
    test: str | None = None

    @property
    def runs(self) -> list[CompilerRun]:
        return [run for each in self.pairs for run in (each.old, each.next)]

    @property
    def reason(self) -> str | None:
        """`None` only where the solvers are known to agree."""
        return (self.found and self.found.kind) if self.pairs else UNKNOWN


def telling(pairs: list[Pair]) -> Pair | None:
    """The newest compiler whose solvers differ, or else the newest."""
    return max(reversed(pairs), key=lambda each: each.differs, default=None)


def reports_of(crate: Crate, first: str, hangs: bool) -> dict[str, Report]:
    """Under each rule set. Only that under `first` is worth a long wait, unless rustc `hangs`."""
    setup = Setup(rules=first, budget=_BUDGET_OF_A_HANG if hangs else DEFAULT_BUDGET)
    report = setup.report(crate, DEFAULT_EFFORT)
    other = Setup(budget=_SMALL_BUDGET) if report.is_past_budget else Setup()
    return {
        name: report if name == first else other._replace(rules=name).report(crate, DEFAULT_EFFORT)
        for name in RULE_SETS
    }


def disagreement(crate: Crate, report: Report, run: CompilerRun) -> str | None:
    """`report` is under the rules of the compiler that made `run` with the next solver."""
    if run.outcome is Ending.HANGS:
        is_foreseen = report.slow_in_rustc or report.unchecked
        return None if is_foreseen else f"{run.version} hangs, and newsolver does not expect that."
    if run.outcome is Ending.CRASHES:
        return None
    # A lint has its name for a code, and `check` looks for only one.
    said = (e for e in run.diagnostics if e.code == RETRY_LINT or (e.code or "E")[0] == "E")
    compared = comparison_of(crate, report, said)
    if compared.outcome != "disagree":
        return None
    sides = ("newsolver", compared.only_ours), (run.version, compared.only_theirs)
    places = (
        f"only {who} has an error" + f" in the item on line {lines[-1]}" * bool(lines[-1])
        for who, lines in sides
        if lines
    )
    return f"newsolver and {run.version} disagree: {'; '.join(places)}. Trust the compiler."
