"""Rust that stands among the prose of a report."""

import re
from collections.abc import Iterator

from newsolver.syntax.reports import Block

#: Stricter than a keyword, as a sentence may start with `type` or `use` too.
_START = (
    r"(?:#!?\[|macro_rules!|(?:(?:pub(?:\(\w+\))?|unsafe|async|const|auto) )*(?:fn \w+ ?[<(]"
    r"|(?:struct|enum|union|trait|mod) \w+ ?(?:[<({:;]|where|$)|impl(?:<| .*(?:\{|\bwhere$)"
    r"| \S+ for \S+$)|(?:type|let|const|static) [^.]*=.*(?:[;{(]|//.*)$|use \w+::.*[;{]$))"
)
_ITEM = re.compile(rf" {{0,3}}{_START}")
_MORE_CODE = re.compile(rf"{_ITEM.pattern}|\s*(?://|[\w:]+(?:::<.*>)?!?[({{].*[;{{}}]\s*$)")
#: Also in a quote, a list or a diff, and between backticks.
_ANY_CODE = re.compile(
    rf"[\s>+*-]*(?:{_START}|[\w:]+(?:::<.*>)?\(.*\);$)"
    r"|.*`(?:pub |unsafe )*(?:fn|impl)\b[^`]*\{[^`]*`"
)
_OTHER_LANGUAGES = {"c", "cpp", "toml", "llvm", "asm", "mir", "js", "ts", "swift", "go", "chalk"}
_MOST_LISTED = 5


def with_unfenced_code(lines: list[str], blocks: list[Block]) -> list[Block]:
    """What CommonMark took for an indented block may be the inside of such code."""
    free: list[str | None] = [*_uncommented(lines)]
    for each in blocks:
        if not each.is_indented:
            free[each.start : each.end] = [None] * len(each.lines)
    runs = [Block((), start, lines[start:end]) for start, end in _runs(free)]
    inside = {number for each in runs for number in range(each.start, each.end)}
    return sorted((*runs, *(e for e in blocks if e.start not in inside)), key=lambda e: e.start)


def _uncommented(lines: list[str]) -> list[str]:
    blanked = re.sub(r"(?s)<!--.*?-->", lambda e: "\n" * e[0].count("\n"), "\n".join(lines))
    return blanked.split("\n")


def _runs(lines: list[str | None]) -> Iterator[tuple[int, int]]:
    """A run starts with an item, and ends at the first line after one that is no code."""
    start, end, level, is_open = None, 0, 0, False
    for number, line in enumerate((*lines, None)):
        goes_on = (level > 0 or is_open) and not (line or "").startswith(("```", "~~~", "</"))
        if line is not None and not line.strip():
            is_open = False
        elif line and (goes_on or (_ITEM if start is None else _MORE_CODE).match(line)):
            code = re.sub(r"""//.*|"(?:\\.|[^"\\])*"|'.'""", "", line).rstrip()
            level += sum(map(code.count, "{([")) - sum(map(code.count, "})]"))
            is_open = not code.endswith((";", "}")) if code else is_open
            start, end = number if start is None else start, number + 1
        elif start is not None:
            yield start, end
            start, level, is_open = None, 0, False


def skipped_code(lines: list[str], read: list[Block], blocks: list[Block]) -> tuple[int, ...]:
    """The first line of each stretch that looks like Rust and is in none of `read`, from 1."""
    left = _uncommented(lines)
    for each in read:
        for number, line in enumerate(each.lines, each.start):
            left[number] *= not line.strip()
    for each in blocks:
        if _OTHER_LANGUAGES.intersection(each.labels[:1]):
            left[each.start : each.end] = [""] * len(each.lines)
    found = {number for number, line in enumerate(left, 1) if _ANY_CODE.match(line.rstrip()[:500])}
    return tuple(sorted(each for each in found if each - 1 not in found)[:_MOST_LISTED])
