"""Rewriting a scenario's expectations to what happened. Nothing else in the file changes."""

import re
from itertools import groupby
from operator import attrgetter

from newsolver.engines.setup import Setup
from newsolver.errors import UsageError
from newsolver.scenarios.checking import Check, Scenario

_QUERY = re.compile(r"\?-[^#/.]*?(?=\s*(?:[#/.]|$))")


def blessed_text(scenario: Scenario, setup: Setup, all_trees: bool = False) -> str:
    """Under a setup other than the default, only the expectations that name it are touched."""
    words = str(setup)
    if words:
        scenario = _with_expectations_for(words, scenario)
    checks = scenario.check(Setup(budget=setup.budget), fill_in=not words, all_trees=all_trees)
    return _rewritten(scenario, [c for c in checks if not words or c.expectation.setup == words])


def _with_expectations_for(words: str, scenario: Scenario) -> Scenario:
    """`scenario` with an empty `[words]` expectation after each query that has none."""
    lines, marker = list(scenario.source.lines), _marker(scenario)
    for index, group in groupby(reversed(scenario.expectations), attrgetter("query_index")):
        query, own = scenario.program.queries[index], list(group)
        if any(each.setup == words for each in own):
            continue
        if query.place is None:
            lines += [f"?- {query.text}", f"{marker}=> [{words}]", ""]
            continue
        _refuse_shared_line(scenario, index)
        ends = (max(e.tree_span.stop, e.claim_span[0] + 1 if e.claim_span else 0) for e in own)
        lines.insert(max(ends), f"{_indent(query.place.line_text)}{marker}=> [{words}]")
    source = scenario.source.edited("\n".join(lines))
    return Scenario.of(source, scenario.program.syntax)


def _refuse_shared_line(scenario: Scenario, index: int) -> None:
    query, *following = scenario.program.queries[index : index + 2]
    if following and following[0].last_line == query.last_line:
        message = "a comment speaks of the last query on its line; give this one a line of its own"
        raise UsageError(message, query.place)


def _marker(scenario: Scenario) -> str:
    return "#" if scenario.program.syntax == "goals" else "//"


def _indent(line: str) -> str:
    return line[: len(line) - len(line.lstrip())]


def _rewritten(scenario: Scenario, checks: list[Check]) -> str:
    lines, marker = list(scenario.source.lines), _marker(scenario)
    for check in checks:
        if marker != "#" or check.tree is not None:
            _refuse_shared_line(scenario, check.expectation.query_index)
    # Right to left and bottom up, so that the positions still to come stay true.
    for check in reversed(checks):
        _rewrite_claim(lines, check, marker)
    for check in sorted(checks, key=lambda check: -check.expectation.tree_span.start):
        if check.tree is not None and check.tree != check.expectation.tree:
            span = check.expectation.tree_span
            indent = _indent(lines[span.start if span else span.start - 1])
            lines[span.start : span.stop] = [f"{indent}{marker}| {line}" for line in check.tree]
    return "\n".join(lines)


def _rewrite_claim(lines: list[str], check: Check, marker: str) -> None:
    expectation, query = check.expectation, check.query
    claim = expectation.claim_for(check.answer)
    if expectation.claim_span:
        number, start, end = expectation.claim_span
        if not expectation.holds_for(check.answer):
            gap = "" if expectation.claim or lines[number][:start].endswith(" ") else " "
            lines[number] = lines[number][:start] + gap + claim + lines[number][end:]
    elif query.place is None:
        # The file's query was implicit.
        lines[-1] += ("\n" if lines[-1] else "") + f"?- {query.text} => {check.answer.result}"
        expectation.tree_span = range(len(lines), len(lines))
        lines.append("")
    elif marker == "#":
        line = lines[query.last_line - 1]
        if match := _QUERY.match(line, line.rfind("?-", 0, query.place.column)):
            claim = f" => {check.answer.result}"
            lines[query.last_line - 1] = line[: match.end()] + claim + line[match.end() :]
    else:
        lines[query.last_line - 1] += f" //=> {claim}"
