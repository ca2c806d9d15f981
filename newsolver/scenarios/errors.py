"""What a Rust file expects `check` to report:

//% check: rustc-1.85 rustc-1.96     asks for it, under these rules or else the usual ones
//% check: without roots-only        and with these guards off, or experiments on
call(); //~ E0277                    an error on this line; `error` is one without a code
//~^ unchecked                       each `^` is one line up
//[rustc-1.85]~ E0275                only under these rules, or in this revision
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from newsolver.engines.setup import Setup
from newsolver.errors import ParseError, Place
from newsolver.search_graph import RuleSet, rule_set
from newsolver.search_graph.rule_sets.variants import is_variant
from newsolver.syntax import read_source
from newsolver.syntax.rust.configuration import Build, revisions_of
from newsolver.syntax.source import Source

_DIRECTIVE = re.compile(r"[ \t]*//%[ \t]*check\b:?([^/]*)")
_SWITCHES = re.compile(r"(?=\bwith(?:out)?\b)")
_MARK = re.compile(r"[ \t]*//(?:\[([^\]]*)\])?~(\^*)((?:[^/]|/(?!/))*)")
_WORD = re.compile(r"E\d{4}|error|unchecked")

#: A line, and an error's code, `error` or `unchecked`.
Mark = tuple[int, str]


class CheckedRevision(NamedTuple):
    """One check of a file."""

    #: Its revision if there is one, and its rules if the file names several.
    labels: tuple[str, ...]
    expected: frozenset[Mark]
    #: Each with its message.
    found: dict[Mark, str]

    @property
    def passed(self) -> bool:
        return self.expected == self.found.keys()

    def complaints(self) -> Iterator[tuple[int, str]]:
        under = f" ({' '.join(self.labels)})" if self.labels else ""
        for line, word in sorted(self.expected ^ self.found.keys()):
            if (line, word) in self.found:
                yield line, f"unexpected {word}{under}: {self.found[line, word]}"
            else:
                yield line, f"expected {word}{under}, but there is none"


def asks_for_check(source: Source) -> bool:
    return "//%" in source.text and any(map(_DIRECTIVE.match, source.lines))


def check_runs(source: Source, setup: Setup) -> list[CheckedRevision]:
    named: list[str] = []
    for number, line in enumerate(source.lines, 1):
        if match := _DIRECTIVE.match(line):
            place, (words, *switches) = source.place(number), _SWITCHES.split(match[1], 1)
            named += (_rules_named(word, place) for word in words.split())
            setup = setup.amended("".join(switches), place)
    runs = []
    revisions: Sequence[str | None] = revisions_of(source)
    all_rules: Sequence[str | RuleSet | None] = named
    for revision in revisions or [None]:
        program = read_source(source, "rust", Build(revision=revision))
        for rules in all_rules or [setup.rules]:
            report = setup._replace(rules=rules).report(program)
            said = [(e.place, "unchecked", e.construct) for e in report.unchecked]
            said += ((e.place, e.code or "error", e.message) for e in report.errors)
            found = {(at.line, word): text for at, word, text in said if at.file == source.name}
            labels = (*[revision] * bool(revision), *[report.rules] * (len(named) > 1))
            expected = frozenset(_marks(source, {revision, report.rules}))
            runs.append(CheckedRevision(tuple(map(str, labels)), expected, found))
    return runs


def _rules_named(word: str, place: Place) -> str:
    """`amended` refuses a variant that no option has named."""
    if is_variant(word):
        return str(Setup().amended(word, place).rules)
    return rule_set(word, place).name


def _marks(source: Source, labels: set[str | None]) -> Iterator[Mark]:
    for number, line in enumerate(source.lines, 1):
        for only_in, carets, words in _MARK.findall(line):
            if not words.split() or not all(map(_WORD.fullmatch, words.split())):
                problem = "expected a code such as `E0277`, or `error` or `unchecked`, after `//~`"
                raise ParseError(problem, source.place(number))
            if not only_in or any(labels.issuperset(each.split()) for each in only_in.split(",")):
                yield from ((number - len(carets), word) for word in words.split())


def with_true_marks(source: Source, setup: Setup) -> str:
    """The text of `source`, which from now on expects what `check` reports."""
    if asks_for_check(source) and all(run.passed for run in check_runs(source, setup)):
        return source.text
    lines = [_MARK.sub("", line) for line in source.lines if not _MARK.fullmatch(line)]
    if not asks_for_check(source):
        first = next((n for n, line in enumerate(lines) if not line.startswith("// ")), 0)
        lines.insert(first, "//% check" + (f": {setup.rules}" if setup.rules else ""))
    runs = check_runs(source.edited("\n".join(lines)), setup)
    by_line: dict[tuple[int, str], list[str]] = {}
    for line, word in sorted({mark for run in runs for mark in run.found}):
        having = [" ".join(run.labels) for run in runs if (line, word) in run.found]
        only_in = "" if len(having) == len(runs) else f"[{', '.join(having)}]"
        by_line.setdefault((line, only_in), []).append(word)
    for (line, only_in), words in by_line.items():
        lines[line - 1] += f" //{only_in}~ {' '.join(words)}"
    return "\n".join(lines)
