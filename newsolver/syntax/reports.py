"""The blocks of code in a bug report that was pasted whole."""

import html
import re
from collections.abc import Iterator
from heapq import merge
from pathlib import PurePath
from typing import NamedTuple

from newsolver.syntax.source import Source

ENDINGS = (".md", ".markdown", ".html", ".htm")

_FENCE = re.compile(r"^[ \t>*+\d.)-]*(?:```|~~~)", re.MULTILINE)
#: No program starts with a capital letter and then goes on in words.
_PROSE = re.compile(r"\s*(?:>|#{1,6} [A-Z]|[A-Z][a-z']*(?:,? [a-z]+[ :.,?!][^;{}\n]*|[:,?!])\n)")
_TAG = re.compile(r"^[ \t]*<[^\n]*>[ \t]*$", re.MULTILINE)
_CLAUSE = re.compile(r"(?m)^[ \t>]*(?:env )?\w+ *:- ")
_MOST_NESTED = 3
_FENCE_AFTER_PROSE = re.compile(r"[^`~]*\w[^`~]*(```\w*)\s*")
_PREFORMATTED = re.compile(r"(?is)<(pre|code(?=[^>]*>[^<\n]*\n))\b[^>]*>(.*?)</\1>")
_MARKUP = re.compile(r"(?i:</?(?:code|span|div|strong|em|br)\b[^<>]*>)|</?[abi](?: [^<>]*)?>")


class Block(NamedTuple):
    #: The words after its fence, in lower case.
    labels: tuple[str, ...]
    #: The index of its first line in the report.
    start: int
    lines: list[str]
    #: Whether only its indentation makes it a block.
    is_indented: bool = False

    @property
    def end(self) -> int:
        return self.start + len(self.lines)

    def in_place(self, report: Source, lines: list[str] | None = None) -> str:
        """It alone, or `lines` for it, at the lines and columns that it has in the report."""
        margins = (
            max(len(whole) - len(own), 0) if own.strip() else 0
            for whole, own in zip(report.lines[self.start : self.end], self.lines, strict=False)
        )
        pairs = zip(margins, self.lines if lines is None else lines, strict=False)
        return "\n" * self.start + "".join(" " * margin + line + "\n" for margin, line in pairs)


def is_named_as_a_report(name: str) -> bool:
    return PurePath(name).suffix.lower() in ENDINGS


def may_be_a_report(source: Source) -> bool:
    """A program can have a fence too, in a comment."""
    return is_named_as_a_report(source.name) or has_a_fence(source.text) or starts_in_prose(source)


def has_a_fence(text: str) -> bool:
    return ("```" in text or "~~~" in text) and _FENCE.search(text) is not None


def starts_in_prose(source: Source) -> bool:
    return _PROSE.match(source.text) is not None


def has_clauses(code: str) -> bool:
    """Pages on the search graph put `.goals` clauses in blocks that are labelled as Rust."""
    return _CLAUSE.search(code) is not None and not re.search(r"[{};]|\bfn ", code)


def _undoubled(text: str) -> str:
    """An issue template has a fence, and what is pasted into it often brings its own."""
    return re.sub(r"(?m)^```\w*\n(```\w+\n(?:(?!```).*\n)*```\n)```$", r"\n\1", text)


def _as_meant(text: str) -> tuple[str, list[Block]]:
    """With a line of its own for each fence, and with the code of its HTML taken out."""
    lines, prose, is_fenced = _undoubled(text).split("\n"), [], False
    for number, line in enumerate(lines):
        if (
            not is_fenced
            and (late := _FENCE_AFTER_PROSE.fullmatch(line))
            and not _FENCE.match(line)
        ):
            line = lines[number] = late[1]
        is_fenced ^= _FENCE.match(line) is not None
        prose.append("" if is_fenced else line)
    blocks, outside, start, done = [], "\n".join(prose), 0, 0
    for found in _PREFORMATTED.finditer(outside) if "</" in outside else ():
        start, done = start + outside.count("\n", done, found.start(2)), found.start(2)
        if "```" not in found[2]:
            code = html.unescape(_MARKUP.sub("", found[2])).split("\n")
            blocks.append(Block((), start, code))
            lines[start : start + len(code)] = [""] * len(code)
    return "\n".join(lines), blocks


def blocks_in(text: str, start: int = 0, level: int = 0) -> Iterator[Block]:
    text, in_html = _as_meant(text)
    in_html = [each._replace(start=start + each.start) for each in in_html]
    return merge(in_html, _marked_down(text, start, level), key=lambda each: each.start)


def _marked_down(text: str, start: int, level: int) -> Iterator[Block]:
    # Most files are no reports, and start-up time counts.
    from markdown_it import MarkdownIt

    for token in MarkdownIt("commonmark").disable("inline").parse(text):
        if not token.map or level > _MOST_NESTED:
            continue
        first, content = start + token.map[0] + (token.type == "fence"), token.content
        if token.type == "html_block" and not content.lstrip().startswith("<!--"):
            # A fence right after `<details>` is meant as one.
            yield from blocks_in(_TAG.sub("", content), first, level + 1)
        elif token.type in ("fence", "code_block"):
            if _FENCE.match(content.lstrip()):
                yield from blocks_in(content, first, level + 1)
            elif content.strip():
                labels = tuple(re.findall(r"[\w-]+", token.info.lower()))
                lines = content.removesuffix("\n").split("\n")
                yield Block(labels, first, lines, token.type == "code_block")
