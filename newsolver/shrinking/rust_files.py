"""Shrinking a Rust file into one that rustc rejects for no new reason."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from newsolver.checking import Diagnostic, Report
from newsolver.engines.setup import Setup
from newsolver.errors import Error
from newsolver.logic.programs import Program
from newsolver.logic.rust_items.spans import SourceMap
from newsolver.shrinking.deleting import Interesting, Reader
from newsolver.shrinking.rust_cuts import Cut, Cuts, applied
from newsolver.syntax.rust.parsing.tokens import tokenize

KindOfCut = Callable[[Cuts], Iterator[Cut]]
#: Each is used up before the next, and a round of them all must change nothing.
KINDS_OF_CUT: tuple[KindOfCut, ...] = (
    *(Cuts.unused_items, Cuts.bodies, Cuts.statements, Cuts.unused_items, Cuts.items),
    *(Cuts.clauses, Cuts.entries, Cuts.parameters, Cuts.wrappers),
)
#: Their cuts exclude each other.
_ALTERNATIVES = (Cuts.links, Cuts.limits)
#: What shows that a feature is in use, for those where that is plain.
_SIGNS_OF_FEATURES = {
    "marker_trait_attr": r"#\[marker\]",
    "rustc_attrs": r"\[rustc_",
    "auto_traits": r"\bauto\s+trait\b",
    "negative_impls": r"\bimpl\b[^{]*!",
}
_TIDYING = (
    (r"(?:::|\bfor\s*)?<\s*>", ""),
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
    first = report_of(program)

    def accepts(text: str) -> bool:
        nonlocal program
        with suppress(Error):
            candidate = read(text)
            if interesting(candidate) and _has_nothing_new(report_of(candidate), first):
                program = candidate
                on_progress(text)
                return True
        return False

    reduce_text(program.text, accepts)
    return program


def reduce_text(
    text: str, accepts: Callable[[str], bool], kinds: Sequence[KindOfCut] = KINDS_OF_CUT
) -> str:
    """A local minimum of the texts that `accepts` takes. It is asked once about each."""
    tried = {text}

    def keep(candidate: str) -> bool:
        nonlocal text
        is_new = candidate not in tried
        tried.add(candidate)
        if is_kept := is_new and accepts(candidate):
            text = candidate
        return is_kept

    def use_up(kind: KindOfCut) -> None:
        """Try all its cuts at once, then each half, and so on down to each single one."""
        cuts = list(kind(Cuts(text)))
        size = 1 if kind in _ALTERNATIVES else len(cuts)
        while size:
            start = 0
            while start < len(cuts):
                if keep(applied(text, cuts[start : start + size])):
                    cuts = list(kind(Cuts(text)))
                else:
                    start += size
            size = min(size // 2, len(cuts))

    keep(_without_comments(text))
    while True:
        before = text
        for kind in kinds:
            use_up(kind)
        for pattern, replacement in _TIDYING:
            keep(re.sub(pattern, replacement, text))
        keep(re.sub(r"#!\[feature\((.*?)\)\]\s*", _features_in_use, text))
        if text is before:
            return text


def gist(error: Diagnostic) -> Gist:
    trait = _TRAIT.search(error.message)
    return error.code, trait[1] if trait else None


def is_what_is_left_of(error: Diagnostic, original: Diagnostic) -> bool:
    """Cuts only take words away. So an error that marks other words is another error."""
    return gist(error) == gist(original) and _words(error) <= _words(original)


def _words(error: Diagnostic) -> set[str]:
    """Those that it marks. A message without a trait names the types that do not match."""
    start = error.place.column - 1
    marked = error.place.line_text[start : start + error.width]
    return set(re.findall(r"\w+|\(\)", marked + f" {error.message}" * (not gist(error)[1])))


def _has_nothing_new(report: Report, first: Report) -> bool:
    """A name that was cut out but is still used shows as unchecked."""
    now, allowed = ({e.construct.partition(". ")[0] for e in r.unchecked} for r in (report, first))
    return now <= allowed and all(
        any(is_what_is_left_of(error, each) for each in first.errors) for error in report.errors
    )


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
