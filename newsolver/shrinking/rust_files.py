"""Shrinking a Rust file into one that rustc rejects for no new reason."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from newsolver.checking import Diagnostic, Report
from newsolver.engines.setup import Setup
from newsolver.errors import Error
from newsolver.logic.programs import Program
from newsolver.logic.rust_items.spans import SourceMap
from newsolver.shrinking.deleting import Interesting, Reader
from newsolver.shrinking.rust_cuts import Cut, Cuts, applied
from newsolver.syntax.rust.parsing.tokens import tokenize

#: Each is used up before the next, and a round of them all must change nothing.
_KINDS_OF_CUT = (
    *(Cuts.unused_items, Cuts.bodies, Cuts.statements, Cuts.unused_items, Cuts.items),
    *(Cuts.clauses, Cuts.entries, Cuts.parameters, Cuts.wrappers),
)
#: What shows that a feature is in use, for those where that is plain.
_SIGNS_OF_FEATURES = {
    "marker_trait_attr": r"#\[marker\]",
    "rustc_attrs": r"\[rustc_",
    "auto_traits": r"\bauto\s+trait\b",
    "negative_impls": r"\bimpl\b[^{]*!",
}
_TIDYING = (
    (r"(::)?<\s*>", ""),
    (r",\s*(?=[>{;])|\s*\bwhere\s*(?=[{;])", " "),
    (r"(?<=\S)[ \t]{2,}|(?<=\S)\s*\n\s*(?=\{)", " "),
    (r"(?<=\S)[ \t]+(?=[,;>)])|(?<=[(<])[ \t]+|(?<=\{)\s+(?=\})", ""),
    (r", ?(?=\))", ""),
    (r"(?m)^(\S.*\{.*;)\n *\}$", r"\1 }"),
    (r"(?m)^[ \t]*\n|[ \t]+$", ""),
)
_TRAIT = re.compile(r"`[^`]*?: (\w+)")
#: What of an error stays as the types in it shrink: its code, and the trait that it is about.
Gist = tuple[str | None, str | None]
_DIRECTIVE = re.compile(r"(?m)^//(?:@|%(?! *check\b)).*\n")


class Reports:
    """`check`, which remembers its last report: the aim and the shrinker both ask for it."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self._last: tuple[Program, Report] | None = None

    def __call__(self, program: Program) -> Report:
        if not self._last or self._last[0] is not program:
            self._last = program, self.setup.report(program)
        return self._last[1]


def reduce_rust(
    program: Program,
    interesting: Interesting,
    read: Reader,
    report_of: Reports,
    on_progress: Callable[[str], object] = lambda text: None,
) -> Program:
    """A local minimum. `on_progress` is given each smaller text."""
    allowed, tried = _reasons(report_of(program)), {program.text}

    def keep(text: str) -> bool:
        nonlocal program
        if text not in tried:
            tried.add(text)
            with suppress(Error):
                candidate = read(text)
                if interesting(candidate) and _reasons(report_of(candidate)) <= allowed:
                    program = candidate
                    on_progress(text)
                    return True
        return False

    def use_up(kind: Callable[[Cuts], Iterator[Cut]]) -> None:
        """Try all its cuts at once, then each half, and so on down to each single one."""
        cuts = list(kind(Cuts(program.text)))
        size = len(cuts)
        while size:
            start = 0
            while start < len(cuts):
                if keep(applied(program.text, cuts[start : start + size])):
                    cuts = list(kind(Cuts(program.text)))
                else:
                    start += size
            size = min(size // 2, len(cuts))

    keep(_without_comments(program.text))
    while True:
        before = program
        for kind in _KINDS_OF_CUT:
            use_up(kind)
        for pattern, replacement in _TIDYING:
            keep(re.sub(pattern, replacement, program.text))
        keep(re.sub(r"#!\[feature\((.*?)\)\]\s*", _features_in_use, program.text))
        if program is before:
            return program


def gist(error: Diagnostic) -> Gist:
    trait = _TRAIT.search(error.message)
    return error.code, trait[1] if trait else None


def _reasons(report: Report) -> set[Gist | str]:
    """A name that was cut out but is still used shows as unchecked."""
    constructs = (each.construct.partition(". ")[0] for each in report.unchecked)
    return {*map(gist, report.errors), *constructs}


def _without_comments(text: str) -> str:
    sources = SourceMap()
    pieces, end = _DIRECTIVE.findall(text), 0
    for token in tokenize(text, sources.add("<text>", text), sources):
        gap = text[end : token.start]
        if "/" in gap:
            indent = re.match(r"[ \t]*", gap.rpartition("\n")[2])
            gap = f"\n{indent[0]}" if indent and "\n" in gap else " "
        pieces += gap if end else "", text[token.start : token.end]
        end = token.end
    return "".join(pieces) + "\n"


def _features_in_use(attribute: re.Match[str]) -> str:
    names = re.findall(r"\w+", attribute[1])
    used = [each for each in names if re.search(_SIGNS_OF_FEATURES.get(each, ""), attribute.string)]
    return f"#![feature({', '.join(used)})]\n" if used else ""
