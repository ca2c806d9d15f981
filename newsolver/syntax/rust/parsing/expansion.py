"""Which macro a call means, and the tokens that take its place."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from newsolver.errors import LimitError, ParseError, UnsupportedError
from newsolver.limits import MAX_MACRO_TOKENS, past_limit
from newsolver.logic.rust_items.spans import SourceMap, Span
from newsolver.syntax.rust.configuration import Configuration
from newsolver.syntax.rust.parsing.cursor import Cursor
from newsolver.syntax.rust.parsing.macro_names import Macro, MacroNames
from newsolver.syntax.rust.parsing.macros import MacroError, Part, rules_of, transcribed
from newsolver.syntax.rust.parsing.matching import Step, matches_of, steps_of
from newsolver.syntax.rust.parsing.tokens import Sort, Token, new_token, string_value

#: The definition of one of the standard library's macros, if it is modelled.
LibraryMacros = Callable[[str], list[Token] | None]

STANDARD_CRATES = ("std", "core", "alloc")
_STRINGS = ("stringify", "file", "module_path", "env", "include_str")
#: The fragments, beside its own kind, that a forwarded one can be or begin.
_ALSO_MATCHES = {
    "literal": ("expr", "pat", "stmt"),
    "path": ("expr", "pat", "stmt", "ty", "meta"),
    "block": ("expr", "stmt"),
    "item": ("stmt",),
    "vis": ("item", "stmt"),
    "stmt": ("item", "block"),
}


class MacroCall(NamedTuple):
    path: list[str]
    tokens: list[Token]
    span: Span

    @property
    def name(self) -> str:
        return self.path[-1]


class Mark(NamedTuple):
    """What one expansion does to the locals and labels that it writes."""

    #: The mark that they had in the macro's definition.
    outer: int
    macro: Macro


class Expander(Cursor, ABC):
    """Macros are expanded where the parser meets them, which is the order of their scopes too."""

    def __init__(
        self, sources: SourceMap, configuration: Configuration, library_macros: LibraryMacros
    ) -> None:
        super().__init__(sources, configuration)
        self.library_macros = library_macros
        #: The definitions in scope.
        self.macros: Mapping[str, Macro] = {}
        self.macro_names = MacroNames()
        #: The names of the modules around, the outermost first.
        self.modules = ["crate"]
        self._rules: dict[int, tuple[Macro, list[tuple[list[Step], list[Part]]]]] = {}
        self.marks = [Mark(0, Macro([]))]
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

    def users_definition(self, call: MacroCall) -> Macro | None:
        *modules, name = call.path
        if modules and modules[0] in STANDARD_CRATES:
            return None
        if not modules:
            is_shadowed = name not in self.macros and self.library_macros(name)
            by_path = None if is_shadowed else self.macro_names.find(self.modules[-1], name)
            return self.macros.get(name) or by_path
        around = {"self": self.modules[-1], "super": self.modules[-2:][0]}
        return self.macro_names.find(around.get(modules[-1], modules[-1]), name)

    def expansion(self, call: MacroCall) -> list[Token]:
        """Raises `UnsupportedError` if the macro is unknown or does not take this call."""
        users, name = self.users_definition(call), self.macro_names.original(call.name)
        is_old_panic = name in ("panic", "unreachable") and self.edition < 2021
        rules = None if users else self.library_macros(name + "_2015" * is_old_panic)
        definition = users or (Macro(rules) if rules else None)
        try:
            if definition is not None:
                return self._by_rules(call, definition, is_users=users is not None)
            if name == "cfg_select":
                return self._selected(call.tokens)
            if built_in := self._built_in(call):
                return [built_in]
            problem = f"the macro `{call.name}!`"
        except MacroError as error:
            problem = f"this call of `{call.name}!`, as {error}"
        raise UnsupportedError(problem, self.sources.place(call.span.start))

    def _selected(self, arms: list[Token]) -> list[Token]:
        with self.reading(arms, arms[0].span if arms else self.token.span):
            chosen: list[Token] | None = None
            while self.text:
                condition = self.until("=>")
                self.expect("=>")
                tokens = self.bracketed() if self.text == "{" else self.until(",")
                self.eat(",")
                is_rest = [each.text for each in condition] == ["_"]
                if chosen is None and (is_rest or self.holds(condition)):
                    chosen = tokens
        if chosen is None:
            raise MacroError("none of its conditions holds")
        return chosen

    def _built_in(self, call: MacroCall) -> Token | None:
        if call.name == "cfg":
            return Token(str(self.holds(call.tokens)).lower(), Sort.WORD, *call.span)
        if call.name in ("line", "column"):
            return Token("0u32", Sort.NUMBER, *call.span)
        if call.name == "concat":
            text = "".join(string_value(token) or "" for token in call.tokens)
            return Token(f'r"{text}"', Sort.QUOTED, *call.span)
        return Token('""', Sort.QUOTED, *call.span) if call.name in _STRINGS else None

    def _by_rules(self, call: MacroCall, macro: Macro, is_users: bool) -> list[Token]:
        if self._tokens_left < 0:
            raise self._too_many_tokens(call)
        if id(macro.rules) not in self._rules:
            rules = [(steps_of(matcher), template) for matcher, template in rules_of(macro.rules)]
            self._rules[id(macro.rules)] = macro, rules
        for steps, template in self._rules[id(macro.rules)][1]:
            if _starts_otherwise(steps, call.tokens):
                continue
            with self.reading(call.tokens, call.span), self.skimming():
                matches = matches_of(steps, self.tokens, self._fragment_end)
                self.move_to(len(self.tokens) - 1)
            if matches is not None:
                written = transcribed(template, matches, self._marker(call.span, macro, is_users))
                tokens = list(islice(written, self._tokens_left + 1))
                self._tokens_left -= len(tokens) + 1
                if self._tokens_left < 0:
                    raise self._too_many_tokens(call)
                return tokens
        raise MacroError("no rule of it fits")

    def _too_many_tokens(self, call: MacroCall) -> LimitError:
        place = self.sources.place(call.span.start)
        return past_limit("the number of tokens that macros write", MAX_MACRO_TOKENS, place)

    def _marker(self, call: Span, macro: Macro, is_users: bool) -> Callable[[Token], Token]:
        """What the library writes is shown at the call, as in rustc."""
        marks: dict[int, int] = {}

        def marked(token: Token) -> Token:
            if token.mark not in marks:
                marks[token.mark] = len(self.marks)
                self.marks.append(Mark(token.mark, macro))
            start, end = (token.start, token.end) if is_users else call
            mark = marks[token.mark]
            return new_token((token.text, token.sort, start, end, mark, token.forwarded))

        return marked

    def _fragment_end(self, fragment: str, index: int) -> int | None:
        self.move_to(index)
        if self.token.sort in (Sort.END, Sort.CLOSE):
            return index if fragment == "vis" else None
        if forwarded := self.token.forwarded:
            if fragment in ("tt", forwarded.kind):
                return index + forwarded.length
            if fragment.partition("_")[0] not in _ALSO_MATCHES.get(forwarded.kind, ()):
                return index if fragment == "vis" else None
        nesting = self.nesting
        try:
            self.skim_fragment(fragment)
        except (ParseError, UnsupportedError):
            self.nesting = nesting
            return None
        whole = self.tokens[self.index]
        if self.token is not whole:
            taken = whole._replace(text=whole.text.removesuffix(self.text), end=self.token.start)
            self.tokens[self.index : self.index + 1] = taken, self.token
            return self.index + 1
        return self.index


def _starts_otherwise(steps: list[Step], call: list[Token]) -> bool:
    """Most rules of a large macro are told apart by their first tokens."""
    for step, token in zip(steps, call, strict=False):
        if not isinstance(step, Token):
            break
        if step.text != token.text:
            return True
    return False
