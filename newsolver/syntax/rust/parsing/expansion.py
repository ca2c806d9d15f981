"""Which macro a call means, and the tokens that take its place."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from newsolver.errors import ParseError, UnsupportedError
from newsolver.limits import MAX_MACRO_TOKENS, past_limit
from newsolver.logic.spans import SourceMap, Span
from newsolver.syntax.rust.configuration import Configuration
from newsolver.syntax.rust.parsing.cursor import Cursor
from newsolver.syntax.rust.parsing.macros import MacroError, Rule, matches_of, rules_of, transcribed
from newsolver.syntax.rust.parsing.tokens import Sort, Token, string_value, tree_end

#: The definition of one of the standard library's macros, if it is modelled.
LibraryMacros = Callable[[str], list[Token] | None]

STANDARD_CRATES = ("std", "core", "alloc")
_STRINGS = ("stringify", "file", "module_path", "env", "include_str")


class MacroCall(NamedTuple):
    path: list[str]
    tokens: list[Token]
    span: Span

    @property
    def name(self) -> str:
        return self.path[-1]


class Expander(Cursor, ABC):
    """Macros are expanded where the parser meets them, which is the order of their scopes too."""

    def __init__(
        self, sources: SourceMap, configuration: Configuration, library_macros: LibraryMacros
    ) -> None:
        super().__init__(sources, configuration)
        self.library_macros = library_macros
        #: The definitions in scope.
        self.macros: Mapping[str, list[Token]] = {}
        #: Every definition in the files so far, for a macro that is named by its path.
        self._anywhere: dict[str, list[list[Token]]] = {}
        self._rules: dict[int, tuple[list[Token], list[Rule]]] = {}
        #: For each mark, that of the place where its macro was defined.
        self.outer_marks = [0]
        self.is_skimming = False
        self._tokens_left = MAX_MACRO_TOKENS

    @abstractmethod
    def skim_fragment(self, fragment: str) -> None: ...

    @contextmanager
    def skimming(self) -> Iterator[None]:
        saved = self.is_skimming, self.macros
        self.is_skimming = True
        try:
            yield
        finally:
            self.is_skimming, self.macros = saved

    def note_definitions(self, tokens: list[Token]) -> None:
        for index, token in enumerate(tokens[:-4]):
            if token.text == "macro_rules" and tokens[index + 3].sort is Sort.OPEN:
                definition = tokens[index + 4 : tree_end(tokens, index + 3) - 1]
                self._anywhere.setdefault(tokens[index + 2].text, []).append(definition)

    def macro_ahead(self) -> bool:
        """Whether a call such as `a::b!(…)` starts here."""
        index, tokens = self.index + (self.text == "::"), self.tokens
        while tokens[index].sort is Sort.WORD and tokens[index + 1].text == "::":
            index += 2
        is_call = self.is_name(tokens[index]) and tokens[index + 1].text == "!"
        return is_call and tokens[index + 2].sort is Sort.OPEN

    def macro_call(self) -> MacroCall:
        start = self.token.start
        path = [token.text for token in self.until("!") if token.text != "::"]
        self.advance()
        tokens = self.bracketed()
        return MacroCall(path, tokens, self.since(start))

    def users_definition(self, call: MacroCall) -> list[Token] | None:
        if call.path[0] in STANDARD_CRATES and len(call.path) > 1:
            return None
        if call.name in self.macros:
            return self.macros[call.name]
        elsewhere = self._anywhere.get(call.name, ())
        return elsewhere[0] if len(elsewhere) == 1 and not self.library_macros(call.name) else None

    def expansion(self, call: MacroCall) -> list[Token]:
        """Raises `UnsupportedError` if the macro is unknown or does not take this call."""
        users = self.users_definition(call)
        name = "panic_2015" if call.name == "panic" and self.edition < 2021 else call.name
        definition = self.library_macros(name) if users is None else users
        try:
            if definition is not None:
                return self._by_rules(call, definition, is_users=users is not None)
            if built_in := self._built_in(call):
                return [built_in]
            problem = f"the macro `{call.name}!`"
        except MacroError as error:
            problem = f"this call of `{call.name}!`, as {error}"
        raise UnsupportedError(problem, self.sources.place(call.span.start))

    def _built_in(self, call: MacroCall) -> Token | None:
        if call.name == "cfg":
            return Token(str(self.holds(call.tokens)).lower(), Sort.WORD, *call.span)
        if call.name in ("line", "column"):
            return Token("0u32", Sort.NUMBER, *call.span)
        if call.name == "concat":
            text = "".join(string_value(token) or "" for token in call.tokens)
            return Token(f'r"{text}"', Sort.QUOTED, *call.span)
        return Token('""', Sort.QUOTED, *call.span) if call.name in _STRINGS else None

    def _by_rules(self, call: MacroCall, definition: list[Token], is_users: bool) -> list[Token]:
        if id(definition) not in self._rules:
            self._rules[id(definition)] = definition, rules_of(definition)
        for matcher, template in self._rules[id(definition)][1]:
            with self.reading(call.tokens, call.span), self.skimming():
                matches = matches_of(matcher, call.tokens, self._fragment_end)
                self.move_to(len(call.tokens))
            if matches is not None:
                written = transcribed(template, matches, self._marker(call.span, is_users))
                tokens = list(islice(written, self._tokens_left + 1))
                self._tokens_left -= len(tokens) + 1
                if self._tokens_left < 0:
                    place = self.sources.place(call.span.start)
                    raise past_limit(
                        "the number of tokens that macros write", MAX_MACRO_TOKENS, place
                    )
                return tokens
        raise MacroError("no rule of it fits")

    def _marker(self, call: Span, is_users: bool) -> Callable[[Token], Token]:
        """What the library writes is shown at the call, as in rustc."""
        marks: dict[int, int] = {}

        def marked(token: Token) -> Token:
            if token.mark not in marks:
                marks[token.mark] = len(self.outer_marks)
                self.outer_marks.append(token.mark)
            start, end = token.span if is_users else call
            return Token(token.text, token.sort, start, end, marks[token.mark])

        return marked

    def _fragment_end(self, fragment: str, index: int) -> int | None:
        self.move_to(index)
        if self.token.sort in (Sort.END, Sort.CLOSE):
            return index if fragment == "vis" else None
        nesting = self.nesting
        try:
            self.skim_fragment(fragment)
        except (ParseError, UnsupportedError):
            self.nesting = nesting
            return None
        return self.index
