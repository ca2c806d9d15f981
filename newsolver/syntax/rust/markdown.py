"""Rust as people paste it: in a report, from documentation, or between lines of a terminal."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from newsolver.errors import ParseError
from newsolver.logic.rust_items.spans import SourceMap
from newsolver.syntax import reports
from newsolver.syntax.rust import joining, prose
from newsolver.syntax.rust.parsing.tokens import tokenize
from newsolver.syntax.source import Source

#: rustdoc takes a block with one of these for Rust too.
_LABELS = {"rust", "rs", "compile_fail", "no_run", "should_panic", "ignore"}
_EDITION = re.compile(r"edition\W*(20\d\d)")
_PLAYGROUND = re.compile(r"play\.rust-lang\.org\S*edition=(2015|2018|2021|2024)")
_CODE = re.compile(
    r"(?:#!?\[|//|/\*|(?:pub|fn|trait|struct|enum|union|impl|type|use|mod|const|static|let|async"
    r"|unsafe|extern|macro_rules)\b)"
)
_OUTPUT = re.compile(
    r"[$%❯] |(?:error|warning|note|help)(?:\[\w+\])?: |For more information|Some errors have"  # noqa: RUF001
    r"| *(?:Compiling|Checking|Finished) \w|rustc 1\.\d| *--> \S+:\d"
)
_HIDDEN = re.compile(r"^(\s*)#(?= (?![\[!])|$)")
_FRONTMATTER = re.compile(
    r"\A\s*(?:#![^\[\n].*\n\s*)?(-{3,})[ \t]*\w*[ \t]*\n(?:.*\n)*?\1[ \t]*$", re.M
)
_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d\u00a0", "''\"\" ")
_PREAMBLE = re.compile(r"(?:\s+|//.*|#!\[.*\])*")


class Code(NamedTuple):
    #: With the lines and columns that it has in the file.
    text: str
    edition: str | None = None
    #: Of a report: the blocks that it is made of, from 1. The first block also has the lines of
    #: any code that no block holds.
    blocks: tuple[int, ...] = ()
    skipped: tuple[int, ...] = ()


def rust_blocks(source: Source) -> list[Code]:
    """For each block, the program that it is a part of. None for a file that is plain Rust."""
    if not reports.may_be_a_report(source) or _is_rust(source):
        return []
    return list(_programs_in(source.text))


@lru_cache(maxsize=2)
def _programs_in(report: str) -> tuple[Code, ...]:
    source, found = Source(report), list(reports.blocks_in(report))
    chosen = _rust_among(prose.with_unfenced_code(source.lines, found))
    blocks = [each._replace(lines=_tidied(each.lines)) for each in chosen]
    parts = [
        joining.part_of(each.in_place(source, tidy.lines)[each.start :], each.start)
        for each, tidy in zip(chosen, blocks, strict=True)
    ]
    links = [(n, m[1]) for n, line in enumerate(source.lines) if (m := _PLAYGROUND.search(line))]
    skipped = prose.skipped_code(source.lines, blocks, found)

    @cache
    def program(numbers: tuple[int, ...]) -> Code:
        last, text = blocks[numbers[-1]], joining.joined([parts[each] for each in numbers])
        link = min(links, key=lambda e: max(last.start - e[0], e[0] - last.end), default=(0, None))
        edition = _edition_in(" ".join(label for e in numbers for label in blocks[e].labels))
        unread = skipped if 0 in numbers else ()
        text += "\n" * (max(unread, default=0) - last.end)
        return Code(text, edition or link[1], tuple(each + 1 for each in numbers), unread)

    return tuple(program(tuple(each)) for each in joining.programs_of(parts))


def _rust_among(blocks: list[reports.Block]) -> list[reports.Block]:
    def has_code(block: reports.Block) -> bool:
        return any(_CODE.match(each.lstrip()) for each in _tidied(block.lines))

    chosen = [
        each
        for each in blocks
        if _is_labelled_as_rust(each) or (not each.labels and has_code(each))
        if any(map(str.strip, _tidied(each.lines)))
    ]
    # `$ cat main.rs` may stand in a block for the terminal.
    return chosen or [e for e in blocks if e.lines[0].startswith("$ ") and has_code(e)]


def _is_labelled_as_rust(block: reports.Block) -> bool:
    return any(each in _LABELS or _EDITION.fullmatch(each) for each in block.labels[:1])


def _is_rust(source: Source) -> bool:
    if reports.is_named_as_a_report(source.name) or reports.starts_in_prose(source):
        return False
    sources = SourceMap()
    try:
        tokens = tokenize(source.text, sources.add(source.name, source.text), sources)
    except ParseError:
        return False
    return all(each.text != "~" for each in tokens)


def _edition_in(text: str) -> str | None:
    return match[1] if (match := _EDITION.search(text)) else None


def without_frontmatter(code: Code) -> Code:
    """A script for `cargo -Zscript` starts with its manifest, and defaults to the last edition."""
    if "---" not in code.text[:2_000] or not (match := _FRONTMATTER.match(code.text)):
        return code
    blank = re.sub(r"[^\n]", "", match[0])
    edition = _edition_in(match[0]) or "2024"
    return code._replace(text=blank + code.text[match.end() :], edition=edition)


def _tidied(lines: list[str]) -> list[str]:
    """Without what a compiler or a shell printed, and with the lines that rustdoc hides."""
    kept, is_output = [], False
    for line in lines:
        is_output = bool(_OUTPUT.match(line)) or (is_output and not _CODE.match(line))
        kept.append("" if is_output else _HIDDEN.sub(r"\1 ", line))
    return kept


def mended(text: str) -> Iterator[tuple[str, str]]:
    """For text that does not parse: what may have been meant, each with words for the change."""
    tidy = "\n".join(_tidied(text.translate(_QUOTES).split("\n")))
    if tidy != text:
        yield tidy, "it was read with plain quotes, and without any terminal output or `# `"
    if not re.search(r"\bfn\s+main\b", tidy):
        preamble = _PREAMBLE.match(tidy)
        assert preamble
        # On the line before, if that is free, so that no column moves.
        cut = tidy.rfind("\n", 0, preamble.end())
        cut = cut if cut >= 0 and not tidy[:cut].rpartition("\n")[2].strip() else preamble.end()
        body = f"{tidy[:cut]}fn main() {{ {tidy[cut:]}\n; }}\n"
        yield body, "its statements were read as the body of `fn main`"


def fenced_code(text: str) -> tuple[str, int] | None:
    """The first block of Rust in a report, at its own offsets, and how many there are."""
    if not (blocks := rust_blocks(Source(text, "report.md"))):
        return None
    lines = zip(blocks[0].text.split("\n"), text.split("\n"), strict=False)
    return "\n".join(own.ljust(len(whole)) for own, whole in lines), len(blocks)
