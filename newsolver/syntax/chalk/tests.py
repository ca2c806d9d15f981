"""The form of chalk's own tests and bug reports: `test! { program { … } goal { … } yields … }`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from newsolver.errors import ParseError
from newsolver.limits import CHALK_SIZE_LIMITS
from newsolver.logic.rust_items.spans import SourceMap
from newsolver.syntax.rust.markdown import fenced_code
from newsolver.syntax.rust.parsing.tokens import Token, string_value, tokenize, tree_end
from newsolver.syntax.source import Source

_CHOICE = re.compile(
    r"(?:\w+::)*(?:(?:(?P<named>slg|recursive)_)?default\(\)"
    r"|(?P<engine>slg|recursive)\((?P<size>\d{1,6}),(?:(?P<depth>\d{1,6})|None|Some\(\d+\)),?\))"
)
_AMOUNTS = {"yields": "one", "yields_all": "all", "yields_first": "first"}


class Choice(NamedTuple):
    """A solver, and its limits where they are not its usual ones."""

    engine: str
    size_limit: int | None = None
    depth: int | None = None


class Yield(NamedTuple):
    #: Of the goal, in the file.
    start: int
    end: int
    line: int
    choice: Choice
    #: `one` solution; `all` answers; or the `first` few.
    amount: str
    expected: tuple[str, ...]
    #: Older tests give only the start of an answer, as a plain string.
    is_prefix: bool
    #: Whether its test is marked `#[should_panic]`.
    should_panic: bool


class Test(NamedTuple):
    start: int
    end: int
    #: Where each goal starts and ends.
    goals: list[tuple[int, int]]
    yields: list[Yield]


def tests_in(source: Source) -> list[Test]:
    sources = SourceMap()
    sources.add(source.name, source.text)
    try:
        tokens = tokenize(source.text, 0, sources)
    except ParseError:
        if not (fenced := fenced_code(source.text)):
            raise
        tokens = tokenize(fenced[0], 0, sources)
    return list(_Reader(tokens, sources).tests())


def only(source: Source, start: int, end: int) -> Source:
    """`source` with nothing but that part, which keeps its line and column."""
    lines, column = source.text.count("\n", 0, start), start - source.text.rfind("\n", 0, start) - 1
    return source.edited("\n" * lines + " " * column + source.text[start:end])


class _Reader:
    def __init__(self, tokens: list[Token], sources: SourceMap) -> None:
        self._tokens = tokens
        self._sources = sources
        self._at = 0
        self._should_panic = False

    def tests(self) -> Iterator[Test]:
        while self._at < len(self._tokens):
            if self._is_at("program", "{") or self._is_at("goal", "{"):
                start, end = self._block() if self._is_at("program") else (0, 0)
                test = Test(start, end, [], [])
                while self._is_at("goal", "{"):
                    test.goals.append(goal := self._block())
                    while self._word() in _AMOUNTS:
                        test.yields.extend(self._yields(*goal))
                # chalk's tests of lowering have no goal.
                yield from [test] * bool(test.goals)
                self._should_panic = False
            else:
                self._should_panic |= self._is_at("[", "should_panic")
                self._at += 1

    def _word(self, ahead: int = 0) -> str:
        at = self._at + ahead
        return self._tokens[at].text if at < len(self._tokens) else ""

    def _is_at(self, *words: str) -> bool:
        return all(self._word(ahead) == word for ahead, word in enumerate(words))

    def _block(self) -> tuple[int, int]:
        """A word, and the text between the braces after it."""
        self._at += 1
        opening = self._tokens[self._at]
        self._inside()
        return opening.end, self._tokens[self._at - 1].start

    def _inside(self) -> list[Token]:
        start, self._at = self._at, tree_end(self._tokens, self._at)
        return self._tokens[start + 1 : self._at - 1]

    def _yields(self, start: int, end: int) -> Iterator[Yield]:
        keyword = self._tokens[self._at]
        place, amount = self._sources.place(keyword.start), _AMOUNTS[keyword.text]
        self._at += 1
        choices = [Choice("slg"), Choice("recursive")][: 2 if amount == "one" else 1]
        if self._is_at("["):
            match = _CHOICE.fullmatch("".join(each.text for each in self._inside()))
            if not match:
                raise ParseError("expected a solver, such as `SolverChoice::slg(10, None)`", place)
            choices = [_choice(match)]
        if not self._is_at("{"):
            raise ParseError(f"expected `{{` and the answer after `{keyword.text}`", place)
        inside = self._inside()
        expected = tuple(text for each in inside if (text := string_value(each)) is not None)
        if amount == "one" and len(expected) != 1:
            raise ParseError("expected one answer, as a string", place)
        is_prefix = all(each.text != "expect" for each in inside)
        for choice in choices:
            yield Yield(
                start, end, place.line, choice, amount, expected, is_prefix, self._should_panic
            )


def _choice(match: re.Match[str]) -> Choice:
    engine = match["named"] or match["engine"] or "slg"
    size = int(match["size"] or CHALK_SIZE_LIMITS[engine])
    depth = int(match["depth"]) if match["depth"] else None
    return Choice(engine, None if size == CHALK_SIZE_LIMITS[engine] else size, depth)
