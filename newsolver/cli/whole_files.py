"""A whole Rust file as `check` sees it, for the commands that explain what `check` reports."""

import shlex
from collections.abc import Iterator
from typing import TYPE_CHECKING

from newsolver.checking import Diagnostic
from newsolver.cli.terminal import as_argument, counted, say, say_json, styled, styled_result
from newsolver.engines.setup import Setup
from newsolver.errors import Place
from newsolver.feedback import warn
from newsolver.jobs.checking import Checked
from newsolver.jobs.reading import Reading
from newsolver.syntax import is_rust_by_name

if TYPE_CHECKING:
    from newsolver.jobs.explaining import WhyItPasses

_MOST_ERRORS = 5
_MOST_LINKS = 24
_MOST_OFFERED = 5
_WIDEST_QUOTE = 110
_NOTATION = {
    " alias-relate ": "(`A alias-relate B` asks that A and B be the same type.)",
    "{opaque#": "(`name::{opaque#0}` is the `impl Trait` or future that a function returns.)",
    " ?": "(`?0` and the like are types that are yet to be inferred.)",
}


def command_for(name: str, path: str, reading: Reading, setup: Setup, *more: str) -> str:
    build = reading.build
    words = ["newsolver", name, as_argument(path)]
    words += [] if is_rust_by_name(path) else ["--syntax", "rust"]
    settings = [(f"--{each}", getattr(build, each)) for each in ("edition", "revision", "block")]
    settings += (("--cfg", each) for each in build.cfg)
    chosen = (str(word) for pair in settings if pair[1] for word in pair)
    return shlex.join([*words, *setup.flags(), *chosen, *more])


def error_as_json(error: Diagnostic) -> dict[str, object]:
    trail = [
        {"kind": kind, "text": text, "line": place.line if place else None, "goal": goal}
        for kind, text, place, goal in error.trail
    ]
    place = {"file": error.place.file, "line": error.line, "column": error.place.column}
    facts = {name: getattr(error, name) for name in ("code", "message", "goal", "result", "why")}
    return place | facts | {"trail": trail}


def explain_errors(file: str, found: Checked, numbers: list[int], as_json: bool) -> None:
    """`numbers` count from 1."""
    errors = found.report.errors
    warn(found.program.notices)
    if as_json:
        say_json(_summary(found) | {"errors": [error_as_json(errors[n - 1]) for n in numbers]})
        return
    for number in numbers[:_MOST_ERRORS]:
        error = errors[number - 1]
        if error.goal:
            print(styled(f"{error.goal} is", bold=True), styled_result(error.result or "") + ".")
        where = f"{error.place.file}:{error.line}: {error.label}: {error.message}"
        print(styled(f"  {where}") if error.goal else styled(where, bold=True))
        for line in _steps(error):
            say(f"  {line}")
        if error.root:
            tree = command_for("solve", file, found.reading, found.setup, "--at-error", str(number))
            print(styled(f"  Every decision: {tree}", dim=True))
        say()
    more = f"; --at-error N explains any of its {len(errors)} errors" * bool(numbers[_MOST_ERRORS:])
    say(f"{found.report.file} fails under {found.report.rules}{more}.")


def _quoted(place: Place | None) -> list[str]:
    text = place.line_text.strip() if place else ""
    return [f"{place.line:>7} | {text[:_WIDEST_QUOTE]}"] if place and text else []


def _steps(error: Diagnostic) -> Iterator[str]:
    yield from _quoted(error.place)
    if error.origin:
        yield f"It is asked for by {error.origin}."
    trail, half = list(error.trail), _MOST_LINKS // 2
    for index, link in enumerate(trail):
        if index < half or index >= len(trail) - half:
            yield f"{link.text[0].upper()}{link.text[1:]}."
            yield from _quoted(link.place)
        elif index == half:
            yield f"{len(trail) - 2 * half:,} more steps follow."
    if error.why and not trail:
        yield f"{error.why[0].upper()}{error.why[1:]}."
    said = " ".join((error.goal or "", error.message, *(each.text for each in trail)))
    yield from (words for sign, words in _NOTATION.items() if sign in said)


def _summary(found: Checked) -> dict[str, object]:
    return {"file": found.report.file, "verdict": found.report.verdict, "rules": found.report.rules}


def say_why_it_passes(file: str, passes: "WhyItPasses", as_json: bool) -> None:
    (found, heads, costs), report = passes, passes.found.report
    cycles = [goal for goal, _ in heads.most_common(_MOST_OFFERED)]
    if as_json:
        costliest = next((goal for goal, _ in costs.most_common(1)), None)
        say_json(_summary(found) | {"errors": [], "cycles": cycles, "costliest": costliest})
        return
    outcome = f"passes under {report.rules}"
    if count := len(report.unchecked):
        outcome = f"has no error under {report.rules}, but {count:,} of its parts are unchecked"
    print(styled(f"{report.file} {outcome}.", bold=True))
    say(f"Goals that a cycle comes back to: {len(heads):,}." if heads else "It has no cycle.")
    for goal in cycles:
        say(f"  {command_for('why', file, found.reading, found.setup, goal)}")
    for goal, cost in costs.most_common(1):
        say(f"Its costliest goal takes {counted(cost, 'evaluation')}:")
        say(f"  {command_for('why', file, found.reading, found.setup, goal)}")
