"""Rust as people paste it: in a report, from documentation, or between lines of a terminal."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from newsolver.errors import ParseError
from newsolver.logic.rust_items.spans import SourceMap
from newsolver.syntax import reports
from newsolver.syntax.rust.parsing.tokens import tokenize
from newsolver.syntax.source import Source

#: rustdoc takes a block with one of these for Rust too.
_LABELS = {"rust", "rs", "compile_fail", "no_run", "should_panic", "ignore"}
_EDITION = re.compile(r"edition\W*(20\d\d)")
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


def rust_blocks(source: Source) -> list[Code]:
    """None for a file that is Rust as it stands."""
    if not reports.may_be_a_report(source) or _is_rust(source):
        return []
    blocks = [(each, _tidied(each.lines)) for each in reports.blocks_in(source.text)]
    code = [(each, lines) for each, lines in blocks if any(_CODE.match(e.lstrip()) for e in lines)]
    chosen = [
        (each, lines)
        for each, lines in blocks
        if _is_labelled_as_rust(each) or (not each.labels and (each, lines) in code)
        if any(map(str.strip, lines))
    ]
    # `$ cat main.rs` may stand in a block for the terminal.
    chosen = chosen or [pair for pair in code if pair[0].lines[0].startswith("$ ")]
    return [
        Code(each.in_place(source, lines), _edition_in(" ".join(each.labels)))
        for each, lines in chosen
    ]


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
    return Code(blank + code.text[match.end() :], _edition_in(match[0]) or "2024")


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
