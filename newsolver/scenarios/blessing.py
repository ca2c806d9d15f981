"""Rewriting a scenario's expectations to what happened. Nothing else in the file changes."""

import re

from newsolver.scenarios.checking import Check, Scenario

_QUERY = re.compile(r"\?-[^#/.]*?(?=\s*(?:[#/.]|$))")


def blessed_text(scenario: Scenario, checks: list[Check]) -> str:
    lines = list(scenario.source.lines)
    marker = "#" if scenario.program.syntax == "goals" else "//"
    # Right to left and bottom up, so that the positions still to come stay true.
    for check in reversed(checks):
        _rewrite_claim(lines, check, marker)
    for check in sorted(checks, key=lambda check: -check.expectation.tree_span.start):
        if check.tree is not None and check.tree != check.expectation.tree:
            _rewrite_tree(lines, check, check.tree, marker)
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


def _rewrite_tree(lines: list[str], check: Check, tree: list[str], marker: str) -> None:
    span = check.expectation.tree_span
    model = lines[span.start if span else span.start - 1]
    indent = model[: len(model) - len(model.lstrip())]
    lines[span.start : span.stop] = [f"{indent}{marker}| {line}" for line in tree]
