"""What `triage` found, in words and for programs."""

import shlex
import textwrap
from collections.abc import Iterator

from newsolver.checking import CHECK_RULES, Report
from newsolver.search_graph import RULE_SETS
from newsolver.triage.findings import Triaged, telling
from newsolver.triage.reasons import CACHED_DEPTH, CYCLE_RULE, NEXT_BLOWS_UP, UNKNOWN
from newsolver.triage.runs import CompilerRun, Ending, Pair

_WIDTH = 100
_LONGEST_MESSAGE = 160
#: A run that takes longer is shown with its time.
_NOTABLE_SECONDS = 1
#: With one of these, rustc may stop before it asks any trait goal.
_UNRESOLVED = {"E0405", "E0412", "E0425", "E0432", "E0433", "E0463", "E0583"}
_NEXT_COMMANDS = {
    CACHED_DEPTH: ("log", "--obligations", "--event", "global.refuse"),
    CYCLE_RULE: ("why", "--with", "old-coinduction"),
    NEXT_BLOWS_UP: ("check", "--work"),
}


def table(found: Triaged) -> list[list[str]]:
    rows = [["", "Old solver", "Next solver"]]
    rows += ([each.old.version, _outcome(each.old), _outcome(each.next)] for each in found.pairs)
    rows += ([f"newsolver, as {name}", "", _ours(each)] for name, each in found.ours.items())
    return rows


def _outcome(run: CompilerRun) -> str:
    if run.outcome is Ending.HANGS:
        return f"hangs ({(run.fault or '').removeprefix('rustc ')})"
    words = " ".join((run.outcome, *run.codes))
    return words + f" ({run.seconds:.0f} s)" * (run.seconds >= _NOTABLE_SECONDS)


def _ours(report: Report) -> str:
    words = [" ".join(("fails", *_codes(report)))] if report.errors else []
    if report.slow_in_rustc or report.is_past_budget:
        words.append("slow" if report.slow_in_rustc else "past its budget")
    elif report.unchecked:
        words.append(f"{len(report.unchecked)} unchecked")
    return ", ".join([*(words or ["compiles"]), *["with a warning"] * bool(report.warnings)])


def _codes(report: Report) -> list[str]:
    return sorted({each.code for each in report.errors if each.code})


def paragraphs(found: Triaged) -> Iterator[tuple[str, list[str]]]:
    """Each with its title."""
    pair, reason = telling(found.pairs), found.found
    if pair and (said := list(_first_words(pair.old, pair.next))):
        yield f"{pair.old.version} says:", _wrapped(said)
    if reason:
        heading = "Reason" if pair else "A reason for which the solvers could differ"
        yield f"{heading}: {reason.kind}", _wrapped(reason.lines)
    elif pair:
        yield _agreement(pair, bool(found.ours))
    # Where the old solver has no part in it, the question is why the next one fails.
    rules = pair.toolchain.compiler.rules if pair else CHECK_RULES
    ours = found.ours.get(rules)
    is_open = not (reason and reason.kind != UNKNOWN) and not (pair and not pair.next.errors)
    if ours and is_open and (error := next((each for each in ours.errors if each.why), None)):
        yield f"Why the next solver rejects line {error.line}:", _wrapped([error.why or ""])
    if found.disagreements:
        yield "Disagreement:", _wrapped(found.disagreements)
    if command := _next_command(found, rules):
        yield "To look closer:", [f"  {shlex.join(command)}"]
    if notes := [*found.notes, *_unchecked(ours), *_caveats(found)]:
        yield "Notes:", _wrapped(notes)


def title(found: Triaged) -> str:
    parts = (
        found.file,
        found.revision and f"[{found.revision}]",
        found.block and f"[block {found.block}]",
    )
    return " ".join(map(str, filter(None, parts)))


def _agreement(pair: Pair, is_readable: bool) -> tuple[str, list[str]]:
    old, new = ({(each.line, each.code) for each in run.errors} for run in (pair.old, pair.next))
    shared = {code for _, code in old & new}
    if shared & _UNRESOLVED or (None in shared and not is_readable):
        advice = "rustc gets no other crates or files, so make the report one whole program."
        return "The solvers were not put to the test: a name or the syntax is wrong.", _wrapped(
            [advice]
        )
    if old == new or pair.old.outcome is not Ending.FAILS:
        return "The solvers agree.", []
    lines = [
        f"Only the {solver} solver has {code or 'an error'} on line {line}."
        for solver, own in (("old", old - new), ("next", new - old))
        for line, code in sorted(own, key=str)[:2]
    ]
    advice = "The old one stops at an overflow. For a reason, leave just one of these errors."
    return "Both solvers reject it, but with other errors.", _wrapped([*lines, advice])


def _next_command(found: Triaged, rules: str) -> list[str] | None:
    command, *options = _NEXT_COMMANDS.get(found.found.kind if found.found else "", ("why",))
    if (
        rules not in found.ours
        or found.file == "<stdin>"
        or not (options or found.ours[rules].errors)
    ):
        return None
    options += ("--block", str(found.block)) if found.block else ()
    options += ("--revision", found.revision) if found.revision else ()
    file = f"./{found.file}" if found.file.startswith("-") else found.file
    return ["newsolver", command, file, "--rules", rules, *options]


def _first_words(*runs: CompilerRun) -> Iterator[str]:
    for run in runs:
        for each in run.errors[:1]:
            more = f" (and {len(run.errors) - 1} more)" * (len(run.errors) > 1)
            message = (
                each.message
                if len(each.message) <= _LONGEST_MESSAGE
                else f"{each.message[:_LONGEST_MESSAGE]}…"
            )
            yield f"{run.solver}{f', line {each.line}' * bool(each.line)}: {message}{more}"
        if run.outcome is Ending.CRASHES:
            yield f"{run.solver}: {run.fault}"


def _unchecked(report: Report | None) -> Iterator[str]:
    if report and not (report.slow_in_rustc or report.is_past_budget):
        yield from (f"Unchecked on line {e.line}: {e.construct}." for e in report.unchecked[:2])


def _caveats(found: Triaged) -> Iterator[str]:
    if names := [name for name in found.ours if RULE_SETS[name].caveat]:
        yield f"The rules {' and '.join(names)} have not been run against a compiler."


def _wrapped(sentences: list[str]) -> list[str]:
    return [
        line
        for each in sentences
        for line in textwrap.wrap(
            each, _WIDTH, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
        )
    ]


def as_json(found: Triaged) -> dict[str, object]:
    reason = found.found
    place = reason and reason.warming_place
    return {
        "file": found.file,
        "block": found.block,
        "revision": found.revision,
        "runs": [
            {name: getattr(run, name) for name in ("version", "solver", "outcome", "codes")}
            | {"seconds": round(run.seconds, 2), "fault": run.fault}
            | {"errors": [each._asdict() for each in run.errors]}
            for run in found.runs
        ],
        "newsolver": [
            {"rules": name, "verdict": each.verdict, "codes": _codes(each)}
            | {"warnings": len(each.warnings), "slow_in_rustc": each.slow_in_rustc}
            for name, each in found.ours.items()
        ],
        "reason": found.reason,
        "possible_reason": reason.kind if reason and not found.pairs else None,
        "explanation": reason.lines if reason else [],
        "least_recursion_limit": reason and reason.least_recursion_limit,
        "warmed_by": reason and place and {"goal": reason.warming_goal, "line": place.line},
        "disagreements": found.disagreements,
        "notes": found.notes,
        "test": found.test,
    }
