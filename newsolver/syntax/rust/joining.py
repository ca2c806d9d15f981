"""The blocks of a report that need each other, as one program. This goes by names alone."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from newsolver.syntax.rust.library import PRELUDE_NAMES

_NOISE = re.compile(r"""//.*|/\*(?s:.*?)\*/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""")
_KEYWORDS = r"\b(?:struct|enum|union|trait|type|fn|const(?! fn)|static|mod|macro_rules!)\s+(\w+)"
_DEFINITION = re.compile(rf"\s*(?:#\[.*?\]\s*)*(?:[\w\s]|\([\w :]*\))*?{_KEYWORDS}")
_IMPL = re.compile(r"\s*(?:#\[.*?\]\s*)*(?:unsafe\s+)?impl\b")
#: Also a parameter, a field or a variable.
_BINDING = re.compile(rf"{_KEYWORDS}|\blet\s+(?:mut\s+)?(\w+)|\b(\w+)\s*:(?!:)")
_NO_CALL = re.compile(
    r"(?s)(?:\s*#\[.*?\])*[\w\s]*\b(?:impl|struct|enum|trait|type|use)\b|\s*#!|.*\{\s*\}$"
)
_USE = re.compile(r"\buse\s[^;]*")
_MENTION = re.compile(r"(?<![\w.'])(?<!::)[^\W\d]\w+")


class Item(NamedTuple):
    #: An item with the same key takes its place. Statements stand for `main`.
    key: str
    start: int
    end: int


class Part(NamedTuple):
    """A block, with the index of its first line."""

    text: str
    line: int
    items: list[Item]
    gives: set[str]
    needs: set[str]
    has_impls: bool
    #: Whether it has a statement, or a free function that is not empty.
    has_calls: bool


def part_of(text: str, line: int) -> Part:
    plain = _NOISE.sub(lambda noise: " " * len(noise[0]), text)
    items = [Item(_key(plain[start:end]), start, end) for start, end in _pieces(plain)]
    imported = set(re.findall(r"\w+", " ".join(_USE.findall(plain))))
    own = {name for names in _BINDING.findall(plain) for name in names}
    # `use crate::a::B` needs `a`, while `use std::a::B` needs nothing.
    local = set(re.findall(r"\buse\s+(?:crate|self|super)::(\w+)", plain))
    needs = set(_MENTION.findall(plain)) - imported | local
    pieces = [plain[start:end] for _, start, end in items]
    has_calls = any(not _NO_CALL.match(each) for each in pieces)
    gives = {each.key for each in items} - PRELUDE_NAMES
    return Part(text, line, items, gives, needs - own, any(map(_IMPL.match, pieces)), has_calls)


def _pieces(plain: str) -> Iterator[tuple[int, int]]:
    start = level = 0
    for mark in re.finditer(r"[{(\[]|\}(?:\s*;)?|[)\];]", plain):
        level += (mark[0] in "{([") - (mark[0][0] in "})]")
        is_inner_attribute = mark[0] == "]" and plain[start : mark.end()].lstrip().startswith("#!")
        if level == 0 and (mark[0][0] in ";}" or is_inner_attribute):
            yield start, mark.end()
            start = mark.end()


def _key(item: str) -> str:
    if _IMPL.match(item):
        # Its trait and the outermost of its types: other bounds make another try at the same impl.
        header = re.split(r"\{|\bwhere\b", item)[0].replace("->", "")
        while (shorter := re.sub(r"<[^<>]*>", " ", header)) != header:
            header = shorter
        return " ".join(header.split()) if " for " in header else " ".join(item.split())
    if definition := _DEFINITION.match(item):
        return definition[1]
    return " ".join(item.split()) if re.match(r"\s*(?:#!|(?:pub )?use\b|\w+!)", item) else "main"


def programs_of(blocks: Sequence[Part]) -> list[list[int]]:
    """For each block, all that it is read with.

    A block joins those that have what it needs. Their program also stays as it was if the block
    may be a workaround: if it defines something again, or adds an impl after their functions.
    """
    programs = [[number] for number in range(len(blocks))]
    latest: dict[str, int] = {}
    first = {key: number for number in reversed(range(len(blocks))) for key in blocks[number].gives}

    def keys(program: list[int]) -> set[str]:
        return {key for each in program for key in blocks[each].gives}

    for number, block in enumerate(blocks):
        for giver in sorted({latest.get(e, first[e]) for e in block.needs if e in first})[::-1]:
            own, other = programs[number], programs[giver]
            if giver in own or not block.needs & blocks[giver].gives - keys(own):
                continue
            joined = programs[number] = sorted({*own, *other})
            may_mend = giver < number and block.has_impls and not block.has_calls
            is_another_try = any(" use " not in f" {each}" for each in keys(own) & keys(other))
            if not (is_another_try or (may_mend and any(blocks[e].has_calls for e in other))):
                for each in (e for e in joined if programs[e] is own or programs[e] is other):
                    programs[each] = joined
        latest |= dict.fromkeys(block.gives, number)
    return programs


def joined(parts: Sequence[Part]) -> str:
    """Each keeps its lines and columns. Of two items with one key, the later stays."""
    texts, taken, next_line = [], set[str](), 0
    for part in reversed(parts):
        text = part.text
        for _, start, end in (each for each in part.items if each.key in taken):
            text = text[:start] + re.sub(r"[^\n]", " ", text[start:end]) + text[end:]
        texts.append(text + "\n" * (next_line - part.line - text.count("\n")))
        taken |= part.gives
        next_line = part.line
    return "\n" * parts[0].line + "".join(reversed(texts))
