"""Parsing with lark, and its errors in the user's words."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from newsolver.errors import ParseError, printable
from newsolver.syntax.source import Source

_COMMON_WORDS = {"$END": "the end of the input", "_NEWLINE": "the end of the line"}


#: A tree, a token or `None` from lark. Only the grammar file says which, so no type can.
Parsed: TypeAlias = Any


@cache
def _parser(grammar: Path, starts: tuple[str, ...], lexer: Any, spans: bool) -> Lark:
    text = grammar.read_text("utf-8")
    return Lark(text, parser="lalr", lexer=lexer, start=list(starts), propagate_positions=spans)


class Grammar(NamedTuple):
    path: Path
    starts: tuple[str, ...]
    #: How errors name the terminals that are not fixed text.
    words: Mapping[str, str]
    lexer: str
    #: Whether each tree knows where it starts and ends.
    spans: bool = False

    def parse(self, source: Source, start: str, suffix: str = "") -> Tree[Token]:
        parser = _parser(self.path, self.starts, self.lexer, self.spans)
        try:
            return parser.parse(source.text + suffix, start=start)
        except UnexpectedCharacters as error:
            message = f"unexpected character `{printable(error.char)}`"
            raise ParseError(message, source.place(error.line, error.column)) from None
        except UnexpectedToken as error:
            raise self._unexpected(parser, error, source) from None

    def _unexpected(self, parser: Lark, error: UnexpectedToken, source: Source) -> ParseError:
        token = error.token
        expected = sorted({self._word(parser, name) for name in error.accepts or error.expected})
        listed = " or ".join(filter(None, (", ".join(expected[:-1]), expected[-1])))
        found = _COMMON_WORDS.get(token.type) or f"`{printable((token.split() or [''])[0][:40])}`"
        if token.type != "NAME" and token.isalpha() and "NAME" in error.expected:
            found = f"the reserved word {found}"
        if token.type == "$END":
            text = source.text.rstrip()
            place = source.place(text.count("\n") + 1, len(text.rpartition("\n")[2]) + 1)
        else:
            place = source.place(token.line, token.column)
        return ParseError(f"expected {listed}, but found {found}", place)

    def _word(self, parser: Lark, terminal: str) -> str:
        word = self.words.get(terminal) or _COMMON_WORDS.get(terminal)
        return word or f"`{parser.get_terminal(terminal).pattern.value}`"
