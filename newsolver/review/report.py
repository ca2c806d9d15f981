"""A review in words: for a terminal, for a pull request, and for programs."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from newsolver.decisions.markdown import code
from newsolver.fuzz.steering.patches import quoted
from newsolver.review.costs import Cost, Growth, Work
from newsolver.review.findings import NO_FAULT, NOT_EXERCISED, SLOWER, UNSOUND, Review
from newsolver.syntax.goals.writer import write_program

_MEANINGS = {
    UNSOUND: "it breaks a property of the caches",
    SLOWER: "no fault was found, but it takes much more work on some programs",
    NOT_EXERCISED: "it changed no decision, so nothing has tested it",
    NO_FAULT: "that is no proof; the lines below say what was tried",
}
#: On a screen: rows of costs, families in each direction, and lines of the patch.
_MOST_ROWS, _MOST_FAMILIES, _MOST_LINES = 6, 2, 2
_WIDTH = 98
_HEADINGS = "Workload", "Evaluations", "with it", "Nested goals", "with it"


class _Text:
    """Each method gives the lines of one kind of thing."""

    def heading(self, words: str) -> list[str]:
        return ["", words]

    def line(self, words: str, *quotations: object) -> list[str]:
        """`words` are ours, and have a `{}` for each quotation, which may be a user's text."""
        return ["  " + words.format(*quotations)]

    def program(self, text: str) -> list[str]:
        lines: list[str] = []
        for each in _code_lines(text):
            if not lines or len(lines[-1]) + len(each) > _WIDTH:
                lines.append("   ")
            lines[-1] += f" {each}."
        return lines if len(lines) <= _MOST_ROWS else [*lines[:2], "    ...", lines[-1]]

    def table(self, rows: Sequence[Sequence[str]]) -> list[str]:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return [
            "  " + "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
            for name, *cells in rows
        ]


class _Markdown(_Text):
    def heading(self, words: str) -> list[str]:
        return ["", f"### {words}", ""]

    def line(self, words: str, *quotations: object) -> list[str]:
        return ["- " + words.format(*(code(str(each)) for each in quotations))]

    def program(self, text: str) -> list[str]:
        return ["  ```", *(f"  {each}" for each in _code_lines(text)), "  ```"]

    def table(self, rows: Sequence[Sequence[str]]) -> list[str]:
        heading, *others = rows
        named = ([code(name).replace("|", "\\|"), *cells] for name, *cells in others)
        rule = ["---", *["--:"] * (len(heading) - 1)]
        return [*(f"| {' | '.join(each)} |" for each in (heading, rule, *named)), ""]


def as_lines(review: Review, markdown: bool = False, full: bool = False) -> list[str]:
    form, (base, patch) = _Markdown() if markdown else _Text(), review.sides
    verdict = f"**{review.verdict}**" if markdown else review.verdict
    return [
        f"Verdict: {verdict} ({_MEANINGS[review.verdict]}).",
        *[""] * markdown,
        *form.line("Patch: {}", patch),
        *form.line("Base:  {}", base),
        *_soundness(review, form, full),
        *_answers(review, form),
        *_costs(review, form, full or markdown),
        *_tests(review, form),
    ]


def _soundness(review: Review, form: _Text, full: bool) -> Iterator[str]:
    fuzzed, patch = review.fuzzed, review.search.patch
    yield from form.heading("Is it sound?")
    tried = f"{fuzzed.examples:,} programs in {fuzzed.seconds:.0f} s, seed {review.search.seed}"
    if fault := review.fault:
        yield from form.line(f"No ({tried}). {{}}", fault.finding.explanation.replace("`", ""))
        yield from form.program(fault.finding.scenario)
        for whose, decision in zip(("Base: ", "Patch:"), fault.parting or (), strict=False):
            yield from form.line(f"{whose} {{}}", decision)
        if fault.is_in_the_base:
            yield from form.line("The base has a fault on this program too.")
        yield from form.line("Replay: {}", fault.replay)
        return
    yield from form.line(f"No fault in {tried}; {fuzzed.skipped:,} were too costly to check.")
    unseen, lines = quoted(fuzzed.unseen_lines), len(patch.lines()) if patch else 0
    never = f" Its lines that never ran: {len(unseen):,} of {lines:,}." * bool(lines)
    yield from form.line(f"It changed a decision in {fuzzed.changed:,} of them.{never}")
    if not fuzzed.changed and review.verdict != NOT_EXERCISED:
        yield from form.line("So only the workloads below have tested it, which is very little.")
    for each in unseen if full else unseen[:_MOST_LINES]:
        yield from form.line(
            "Never ran: {}", f"{Path(each.file).name}:{each.line}: {each.line_text}"
        )


def _answers(review: Review, form: _Text) -> Iterator[str]:
    yield from form.heading("Which answers change?")
    for change, path in review.changed_answers:
        words = f"{change.was} becomes {change.now} in {change.examples:,} of those programs: {{}}"
        tests = (part.test or part.negated for e in change.program.clauses for part in e.body)
        yield from form.line(
            words + " (with `is` or `not`, it has no true answer)" * any(tests), path
        )
        yield from form.program(write_program(change.program))
    changed = [
        e.name
        for e in review.costs
        if _verdicts(e.base) and _verdicts(e.patch) not in ((), _verdicts(e.base))
    ]
    if changed:
        yield from form.line("A verdict changes in these workloads: {}", ", ".join(changed))
    if not (changed or review.changed_answers):
        yield from form.line("None in those programs, or in the workloads.")


def _verdicts(work: Work | None) -> tuple[str, ...]:
    return work.verdicts if work else ()


def _costs(review: Review, form: _Text, full: bool) -> Iterator[str]:
    yield from form.heading("What does it cost?")
    changed = sorted((e for e in review.costs if e.differs), key=lambda each: -each.distance)
    # What decides the verdict is never cut.
    shown = (
        changed if full else list(dict.fromkeys([*review.too_costly[:3], *changed]))[:_MOST_ROWS]
    )
    if shown:
        yield from form.table([_HEADINGS, *map(_row, sorted(shown, key=lambda e: -e.ratio))])
    unknown = [each for each in review.costs if each.obstacle]
    same = len(review.costs) - len(changed) - len(unknown)
    cut = f" {len(changed) - len(shown)} more change; --full shows them." * (
        shown != changed and len(shown) < len(changed)
    )
    yield from form.line(f"The work is the same on {same} of {len(review.costs)} workloads.{cut}")
    for each in unknown if full else unknown[:1]:
        others = f" ({len(unknown) - 1} more have no figure)" * (not full and len(unknown) > 1)
        yield from form.line(f"No figure for {{}}{others}: {{}}", each.name, each.obstacle)
    for growth, path in review.losses if full else review.losses[:_MOST_FAMILIES]:
        yield from form.line(f"Ever worse on {{}}: {_ratios(growth)}", growth.family.pattern)
        yield from form.line("One of them: {}", path)
    for growth in review.gains if full else review.gains[:_MOST_FAMILIES]:
        yield from form.line(f"Ever better on {{}}: {_ratios(growth)}", growth.family.pattern)
    if review.ladders and not review.losses:
        yield from form.line(
            f"On none of {review.ladders:,} random ladders does the ratio keep rising."
        )


def _row(cost: Cost) -> list[str]:
    works = [each for each in (cost.base, cost.patch) if each]
    stored = ("?" if each.was_stopped else f"{each.nested_goals:,}" for each in works)
    return [cost.name, *map(_evaluations, works), *stored]


def _evaluations(work: Work | None) -> str:
    return f"{'over ' * work.was_stopped}{work.evaluations:,}" if work else "?"


def _ratios(growth: Growth) -> str:
    measured = list(zip(growth.family.sizes, growth.costs, strict=False))[-3:]
    return "; ".join(
        f"{_evaluations(e.base)} to {_evaluations(e.patch)} at n={n}" for n, e in measured
    )


def _tests(review: Review, form: _Text) -> Iterator[str]:
    if review.tests or review.no_test:
        yield from form.heading("Tests for rustc")
    for each in review.tests:
        yield from form.line(f"For {each.about}: {{}} ({each.confirmation})", each.path)
    if review.no_test:
        yield from form.line("None for the fault: {}", review.no_test)


def _code_lines(scenario: str) -> list[str]:
    return [each for each in scenario.splitlines() if each and not re.match("#|%rules", each)]


def as_json(review: Review) -> dict[str, object]:
    def cost(each: Cost) -> dict[str, object]:
        works = {
            side: e and e._asdict() for side, e in (("base", each.base), ("patch", each.patch))
        }
        return {"workload": each.name, **works, "ratio": each.ratio, "obstacle": each.obstacle}

    def family(growth: Growth) -> dict[str, object]:
        sizes = growth.family.sizes[: len(growth.costs)]
        return {
            "family": growth.family.pattern,
            "sizes": sizes,
            "costs": [*map(cost, growth.costs)],
        }

    fault, fuzzed = review.fault, review.fuzzed
    return {
        "verdict": review.verdict,
        "patch": str(review.sides.patch),
        "base": str(review.sides.base),
        "rules": str(review.sides.patch).split()[0],
        "seed": review.search.seed,
        "examples": fuzzed.examples,
        "skipped": fuzzed.skipped,
        "changed_examples": fuzzed.changed,
        "lines_never_run": [{"file": e.file, "line": e.line} for e in quoted(fuzzed.unseen_lines)],
        "faults": [
            {**e.finding._asdict(), "file": str(e.path), "parting": e.parting, "replay": e.replay}
            for e in filter(None, [fault])
        ],
        "changed_answers": [
            {"was": e.was, "now": e.now, "examples": e.examples, "file": str(path)}
            | {"scenario": write_program(e.program)}
            for e, path in review.changed_answers
        ],
        "costs": [*map(cost, review.costs)],
        "losses": [family(each) | {"file": str(path)} for each, path in review.losses],
        "gains": [*map(family, review.gains)],
        "tests": [each._asdict() | {"path": str(each.path)} for each in review.tests],
        "no_test": review.no_test,
    }
