"""A position in a list of tokens, and the attributes that can stand there."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from newsolver.errors import ParseError, UnsupportedError, printable
from newsolver.limits import MAX_MACRO_DEPTH, MAX_NESTING, past_limit
from newsolver.logic.rust_items.spans import SourceMap, Span
from newsolver.syntax.rust.configuration import Configuration
from newsolver.syntax.rust.parsing.tokens import (
    FRAGMENT_CLOSER,
    KEYWORDS,
    Sort,
    Token,
    split_at_commas,
    string_value,
    tree_end,
)
from newsolver.syntax.rust.parsing.tree import Attribute

T = TypeVar("T")

#: Enough that looking ahead needs no test for the end.
_PADDING = 4
# Looking a member of an enum up is slow, and these are needed for every token.
_WORD, _END = Sort.WORD, Sort.END


class Cursor:
    def __init__(self, sources: SourceMap, configuration: Configuration) -> None:
        self.sources = sources
        self.configuration = configuration
        self.edition = configuration.edition
        self.keywords = {word for word, first in KEYWORDS.items() if first <= self.edition}
        self.nesting = 0
        #: How many macros and module files are being read, one inside the other.
        self.level = 0
        #: The names that a `cfg` has asked about.
        self.tested_cfg: set[str] = set()
        self.start_on([], 0)

    def start_on(self, tokens: list[Token], end: int) -> None:
        self.tokens = [*tokens, *[Token("", Sort.END, end, end)] * _PADDING]
        self.last_end = tokens[0].start if tokens else end
        self.move_to(0)

    def move_to(self, index: int) -> None:
        self.index = index
        self.token = self.tokens[index]
        self.text = self.token.text

    @contextmanager
    def reading(self, tokens: list[Token], span: Span) -> Iterator[None]:
        """Read all of other tokens, such as a macro's, and then go on here."""
        saved = self.tokens, self.index, self.token, self.text, self.last_end
        if self.level >= MAX_MACRO_DEPTH:
            place = self.sources.place(span.start)
            raise past_limit("the nesting of macros and modules", MAX_MACRO_DEPTH, place)
        nesting, self.nesting, self.level = self.nesting, 0, self.level + 1
        self.start_on(tokens, span.start)
        try:
            yield
            if self.token.sort is not Sort.END:
                raise self.expected("no more")
        finally:
            self.tokens, self.index, self.token, self.text, self.last_end = saved
            self.nesting, self.level = nesting, self.level - 1

    @contextmanager
    def nested(self, what: str) -> Iterator[None]:
        self.descend(what)
        try:
            yield
        finally:
            self.nesting -= 1

    def descend(self, what: str) -> None:
        if self.nesting >= MAX_NESTING:
            place = self.sources.place(self.token.start)
            raise past_limit(f"the nesting of {what}", MAX_NESTING, place)
        self.nesting += 1

    def advance(self) -> Token:
        token = self.token
        if token.sort is not _END:
            self.last_end = token.end
            self.index += 1
            self.token = self.tokens[self.index]
            self.text = self.token.text
        return token

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[self.index + ahead]

    def eat(self, text: str) -> bool:
        if self.text != text:
            return False
        self.advance()
        return True

    def eat_part(self, character: str) -> bool:
        """As `eat`, but also the first half of `>>`, `&&` and the like."""
        if self.text[:1] != character:
            return False
        if len(self.text) == 1:
            self.advance()
        else:
            self.text, self.last_end = self.text[1:], self.token.start + 1
            self.token = self.token._replace(text=self.text, start=self.last_end)
        return True

    def expect(self, text: str) -> None:
        if not self.eat(text):
            raise self.expected(f"`{text}`")

    def expected(self, what: str) -> ParseError:
        found = f"`{printable(self.text[:30])}`" if self.text else "the end"
        return ParseError(f"expected {what}, not {found}", self.sources.place(self.token.start))

    def unsupported(self, construct: str) -> UnsupportedError:
        return UnsupportedError(construct, self.sources.place(self.token.start))

    def is_name(self, token: Token) -> bool:
        return token.sort is _WORD and token.text not in self.keywords

    def name(self) -> str:
        if not self.is_name(self.token):
            raise self.expected("a name")
        return self.advance().text

    def since(self, start: int) -> Span:
        return Span(start, self.last_end if self.last_end > start else start + 1)

    def tree(self) -> list[Token]:
        """Take one token, or one pair of brackets with all inside."""
        if self.token.sort in (Sort.END, Sort.CLOSE):
            raise self.expected("more")
        taken = self.tokens[self.index : tree_end(self.tokens, self.index)]
        self.last_end = taken[-1].end
        self.move_to(self.index + len(taken))
        return taken

    def bracketed(self) -> list[Token]:
        if self.token.sort is not Sort.OPEN:
            raise self.expected("a bracket")
        return self.tree()[1:-1]

    def until(self, *ends: str) -> list[Token]:
        taken = []
        while self.text not in ends and self.token.sort not in (Sort.END, Sort.CLOSE):
            taken += self.tree()
        return taken

    def listed(self, closer: str, parse: Callable[[], T]) -> list[T]:
        """Entries between commas, up to `closer`, less those that are configured out."""
        entries = []
        while self.text != closer:
            if self.text != "#" or self.attributes() is not None:
                entries.append(parse())
            else:
                with self.skimming():
                    parse()
            if not self.eat(","):
                break
        self.expect(closer)
        return entries

    def fragment(self, parse: Callable[[], T]) -> T:
        """What stands between the brackets of a macro's `$x:ty`, `$x:expr` or `$x:pat`."""
        self.advance()
        inner = parse()
        self.expect(FRAGMENT_CLOSER)
        return inner

    @contextmanager
    def skimming(self) -> Iterator[None]:
        """What is read inside leaves no trace, and its macros are not expanded."""
        yield

    # Attributes

    def attributes(self, inner: bool = False) -> list[Attribute] | None:
        """Those that stand here, or `None` if they configure their owner out."""
        found: list[Attribute] = []
        while self.text == "#" and self.peek().text == ("!" if inner else "["):
            start = self.token.start
            self.move_to(self.index + 1 + inner)
            tokens = self.bracketed()
            found += self._applied(tokens, self.since(start))
        for attribute in found:
            is_test = attribute.name in ("test", "bench") and "test" not in self.configuration.cfg
            if is_test or (attribute.name == "cfg" and not self.holds(attribute.arguments)):
                return None
        return found

    def unless_configured_out(self, parse: Callable[[list[Attribute]], list[T]]) -> list[T]:
        """What follows the attributes that stand here. `parse` is given those."""
        if (attributes := self.attributes()) is not None:
            return parse(attributes)
        with self.skimming():
            parse([])
        return []

    def _applied(self, tokens: list[Token], span: Span) -> Iterator[Attribute]:
        tokens = _without_fragment_brackets(tokens)
        if len(tokens) > 2 and tokens[0].text == "unsafe":
            tokens = tokens[2:-1]
        length = next(
            (n for n, t in enumerate(tokens) if t.text == "=" or t.sort is Sort.OPEN), None
        )
        name = "".join(token.text for token in tokens[:length])
        rest = tokens[length:] if length else []
        arguments = rest[1:] if rest and rest[0].text == "=" else rest[1:-1]
        if name != "cfg_attr":
            yield Attribute(name, arguments, span)
        elif (parts := split_at_commas(arguments)) and self.holds(parts[0]):
            for part in parts[1:]:
                yield from self._applied(part, span)

    def holds(self, predicate: list[Token]) -> bool:
        """Whether a `cfg` predicate does."""
        predicate = _without_fragment_brackets(predicate)
        words = [token.text for token in predicate]
        match words[:-1] if words[-1:] == [","] else words:
            case ["true" | "false" as constant]:
                return constant == "true"
            case [name]:
                self.tested_cfg.add(name)
                return name in self.configuration.cfg
            case [name, "=", _]:
                self.tested_cfg.add(name)
                return f"{name}={string_value(predicate[2])}" in self.configuration.cfg
            case ["version" | "target" | "accessible" as name, "(", *_]:
                raise self.unsupported(f"`cfg({name}(…))`")
            case ["all" | "any" | "not" as operator, "(", *_]:
                inside = predicate[2 : tree_end(predicate, 1) - 1]
                values = list(map(self.holds, split_at_commas(inside)))
                return {"all": all(values), "any": any(values), "not": not any(values)}[operator]
        place = self.sources.place(predicate[0].start if predicate else self.token.start)
        raise ParseError('expected a condition such as `unix` or `feature = "x"`', place)


def _without_fragment_brackets(tokens: list[Token]) -> list[Token]:
    return [each for each in tokens if each.text[0] not in ("«", FRAGMENT_CLOSER)]
