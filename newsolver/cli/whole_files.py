"""A whole Rust file as `check` sees it, for the commands that explain what `check` reports."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from newsolver.checking import CHECK_RULES, DEFAULT_EFFORT, Diagnostic, Report, with_failed_goals
from newsolver.cli.progress import working
from newsolver.cli.reading import Reading, source_of
from newsolver.cli.terminal import say, say_json, styled, styled_result, warn
from newsolver.errors import LimitError, Place
from newsolver.files import STANDARD_INPUT
from newsolver.logic.programs import Program
from newsolver.recording import Event
from newsolver.scenarios.setup import Setup
from newsolver.syntax import is_rust_by_name
from newsolver.syntax.rust.markdown import rust_blocks

if TYPE_CHECKING:
    from newsolver.decisions.page.highlights import Problem

_MOST_ERRORS = 5
_MOST_LINKS = 24
_MOST_OFFERED = 5
_WIDEST_QUOTE = 110
_NOTATION = {
    " alias-relate ": "(`A alias-relate B` asks that A and B be the same type.)",
    "{opaque#": "(`name::{opaque#0}` is the `impl Trait` or future that a function returns.)",
    " ?": "(`?0` and the like are types that are yet to be inferred.)",
}


class Checked(NamedTuple):
    program: Program
    report: Report
    #: These choose the same block, revision and rules again.
    reading: Reading
    setup: Setup


def checked(file: str, reading: Reading, setup: Setup) -> Checked | None:
    """`None` unless it is Rust for the next solver. Of a report, the first block that fails."""
    if setup.engine != "next" or reading.syntax_of(file) != "rust":
        return None
    blocks = 0 if reading.build.block else len(rust_blocks(source_of(reading.root_of(file))))
    found = []
    for block in range(1, blocks + 1) if blocks > 1 else [reading.build.block]:
        own = reading._replace(build=reading.build._replace(block=block))
        program = own.program(file)
        if program.syntax != "rust":
            return None
        rules = setup._replace(rules=setup.rules or program.settings.rules or CHECK_RULES)
        with working(f"checking {program.file}"):
            found.append(Checked(program, rules.report(program, DEFAULT_EFFORT), own, rules))
        if found[-1].report.errors:
            return found[-1]
    return found[0]


def is_a_scenario(program: Program) -> bool:
    """Whether its queries are what it is about."""
    return bool(program.queries) and re.search(r"//\s*=>", program.text) is not None


def as_checked(
    file: str, reading: Reading, setup: Setup
) -> tuple[Program | None, Setup, list["Problem"]]:
    """The goals that fail, or else all; no program for a scenario, which has its own queries."""
    # The page takes a while to import, and `check` never needs it.
    from newsolver.decisions.page.highlights import Problem

    found = checked(file, reading, setup)
    if not found or (is_a_scenario(found.program) and not reading.chooses_obligations):
        return None, setup, []
    errors, numbers = found.report.errors, count()
    warn(found.program.notices)
    shows_errors = not reading.chooses_obligations and any(each.root for each in errors)
    problems = [
        Problem(
            f"line {each.line}: {_label(each)}: {each.message}",
            each.why or "",
            next(numbers) if each.root and shows_errors else None,
        )
        for each in errors
    ]
    if not shows_errors:
        return found.reading.obligations_in(found.program, found.setup), found.setup, problems
    _, rules, without, experiments, budget = found.setup
    program = with_failed_goals(
        found.program, rules, without, experiments=experiments, budget=budget, errors=errors
    )
    return program, found.setup, problems


def _label(error: Diagnostic) -> str:
    return f"error[{error.code}]" if error.code else "error"


def command_for(name: str, path: str, reading: Reading, setup: Setup, *more: str) -> str:
    build = reading.build
    words = [
        "newsolver",
        name,
        f"./{path}" if path.startswith("-") and path != STANDARD_INPUT else path,
    ]
    words += [] if is_rust_by_name(path) else ["--syntax", "rust"]
    settings = [
        ("--rules", setup.rules),
        ("--edition", build.edition),
        ("--revision", build.revision),
        ("--block", build.block),
    ]
    settings += (("--cfg", each) for each in build.cfg)
    settings += (("--without", each) for each in setup.without)
    settings += (("--with", each) for each in setup.experiments)
    return shlex.join(
        [*words, *(str(word) for pair in settings if pair[1] for word in pair), *more]
    )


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
        where = f"{error.place.file}:{error.line}: {_label(error)}: {error.message}"
        print(styled(f"  {where}") if error.goal else styled(where, bold=True))
        for line in _steps(error):
            say(f"  {line}")
        if error.root:
            tree = command_for("solve", file, found.reading, found.setup, "--at-error", str(number))
            print(styled(f"  Every decision: {tree}", dim=True))
        say()
    more = f"; --at-error N explains any of its {len(errors)} errors" * (
        len(numbers) > _MOST_ERRORS
    )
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


def explain_a_pass(file: str, found: Checked, as_json: bool) -> None:
    reading, report = found.reading._replace(obligations=True), found.report
    heads, costs, asked = Counter[str](), Counter[str](), [""]

    def note(event: Event) -> None:
        if event["event"] == "query.start":
            asked[0] = event["goal"]
        elif event["event"] == "cycle":
            heads[event["goal"]] += 1
        elif event["event"] in ("goal.enter", "fixpoint.rerun") and not event.get("routine"):
            costs[asked[0]] += 1

    try:
        list(found.setup.solver(reading.obligations_in(found.program, found.setup), [note]).run())
    except LimitError as error:
        warn([str(error)])
    cycles = [goal for goal, _ in heads.most_common(_MOST_OFFERED)]
    if as_json:
        costliest = next((goal for goal, _ in costs.most_common(1)), None)
        say_json(_summary(found) | {"errors": [], "cycles": cycles, "costliest": costliest})
        return
    unchecked = f", but {len(report.unchecked):,} of its parts are unchecked" * bool(
        report.unchecked
    )
    verb = "has no error" if report.unchecked else "passes"
    print(styled(f"{report.file} {verb} under {report.rules}{unchecked}.", bold=True))
    say(f"Goals that a cycle comes back to: {len(heads):,}." if heads else "It has no cycle.")
    for goal in cycles:
        say(f"  {command_for('why', file, found.reading, found.setup, goal)}")
    for goal, cost in costs.most_common(1):
        say(f"Its costliest goal takes {cost:,} evaluation{'s' * (cost != 1)}:")
        say(f"  {command_for('why', file, found.reading, found.setup, goal)}")
