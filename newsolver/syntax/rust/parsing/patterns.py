"""Patterns, the locals that they declare, and the names that a body mentions."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from newsolver.logic.rust_items.bodies import (
    Annotation,
    Binding,
    Expression,
    Literal,
    LiteralKind,
    Name,
    OrPattern,
    Pattern,
    ReferencePattern,
    Rest,
    SlicePattern,
    StructPattern,
    TuplePattern,
    Unary,
    ValuePattern,
    Wildcard,
)
from newsolver.logic.rust_items.traits import FLOATS, INTEGERS
from newsolver.syntax.rust.parsing.tokens import FRAGMENT_OPENERS, Sort, Token, string_value
from newsolver.syntax.rust.parsing.tree import BlockItems, Mention, Path, Type
from newsolver.syntax.rust.parsing.types import TypeParser, named

#: The name of a local or a label, and the mark of the macro that wrote it.
LocalKey = tuple[str, int]

_RANGES = ("..", "..=", "...")
_AFTER_A_PATH = ("::", "(", "{", "!", *_RANGES)


class Local(NamedTuple):
    binding: Binding
    #: How many were in scope before it.
    number: int
    block: BlockItems | None = None


@dataclass(slots=True)
class OpenBody:
    """The body that is being read."""

    block: BlockItems = field(default_factory=lambda: BlockItems(None))
    blocks: list[BlockItems] = field(default_factory=list)
    mentions: list[Mention] = field(default_factory=list)
    #: For each name in scope, its bindings, the innermost last.
    locals: dict[LocalKey, list[Local]] = field(default_factory=dict)
    declared: list[LocalKey] = field(default_factory=list)
    #: Those of the patterns that have been read, but are not yet in scope.
    undeclared: dict[LocalKey, Binding] = field(default_factory=dict)


class PatternParser(TypeParser):
    body = OpenBody()

    @contextmanager
    def new_body(self) -> Iterator[OpenBody]:
        outer, self.body = self.body, OpenBody()
        try:
            yield self.body
        finally:
            self.body = outer

    @contextmanager
    def skimming(self) -> Iterator[None]:
        with super().skimming(), self.new_body():
            yield

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Locals that are declared inside end with it."""
        body = self.body
        count = len(body.declared)
        yield
        while len(body.declared) > count:
            body.locals[body.declared.pop()].pop()

    def take_bindings(self) -> dict[LocalKey, Binding]:
        bindings, self.body.undeclared = self.body.undeclared, {}
        return bindings

    def declare(self, bindings: dict[LocalKey, Binding]) -> None:
        for key, binding in bindings.items():
            local = Local(binding, len(self.body.declared), self.body.block)
            self.body.locals.setdefault(key, []).append(local)
            self.body.declared.append(key)

    def local(self, name: str, mark: int) -> Binding | None:
        return found.binding if (found := self._local(name, mark)) else None

    def _local(self, name: str, mark: int) -> Local | None:
        """A macro sees its own locals, then those around its definition."""
        visible = len(self.body.declared)
        while True:
            for each in reversed(self.body.locals.get((name, mark), ())):
                if each.number < visible:
                    return each
            if not mark:
                return None
            mark, macro = self.marks[mark]
            if macro.body is not self.body:
                return None
            visible = min(visible, macro.locals)

    def mention(self, path: Path, role: str = "value", mark: int = 0) -> Name:
        node, name = Name(path.span), path.lone_name if role == "value" else None
        local, _, block = (name and self._local(name, mark)) or (None, 0, None)
        self.body.mentions.append(Mention(node, path, self.body.block, role, local, None, block))
        return node

    def annotation(self, written: Type) -> Annotation:
        node = Annotation(written.span)
        self.body.mentions.append(Mention(node, written, self.body.block))
        return node

    def literal(self) -> Expression | None:
        token = self.token
        if token.sort is Sort.NUMBER:
            literal: Expression = _number(token)
        elif token.sort is Sort.QUOTED:
            literal = _quoted(token)
        elif token.text in ("true", "false"):
            literal = Literal(token.span, LiteralKind.BOOL, text=token.text)
        else:
            return None
        self.advance()
        return literal

    # Patterns

    def pattern(self) -> Pattern:
        start = self.token.start
        self.eat("|")
        choices = [self.pattern_without_or()]
        while self.eat("|"):
            choices.append(self.pattern_without_or())
        return OrPattern(self.since(start), choices) if choices[1:] else choices[0]

    def pattern_without_or(self) -> Pattern:
        self.descend("patterns")
        pattern = self._pattern(self.token.start)
        self.nesting -= 1
        return pattern

    def _pattern(self, start: int) -> Pattern:
        if self.text == "_":
            return Wildcard(self.advance().span)
        if self.text in ("ref", "mut") or (
            self.is_name(self.token) and self.peek().text not in _AFTER_A_PATH
        ):
            return self.binding()
        if self.eat_part("&"):
            mutable = self.eat("mut")
            inner = self.pattern_without_or()
            return ReferencePattern(self.since(start), inner, mutable)
        if self.eat("("):
            parts = self.listed(")", self.pattern)
            is_tuple = len(parts) != 1 or self.peek(-2).text in (",", "..")
            return TuplePattern(self.since(start), parts) if is_tuple else parts[0]
        if self.eat("["):
            parts = self.listed("]", self.pattern)
            return SlicePattern(self.since(start), parts)
        if self.text == FRAGMENT_OPENERS["pat"]:
            return self.fragment(self.pattern)
        if self.text == "box":
            raise self.unsupported("`box` patterns")
        if self.macro_ahead():
            return self._macro_pattern()
        return self._path_or_value(start)

    def _macro_pattern(self) -> Pattern:
        call = self.macro_call()
        if self.is_skimming:
            return Wildcard(call.span)
        with self.reading(self.expansion(call), call.span):
            return self.pattern()

    def binding(self) -> Binding:
        start, by_reference = self.token.start, self.eat("ref")
        mutable, token = self.eat("mut"), self.token
        name = self.advance().text if self.text == "self" else self.name()
        binding = Binding(self.since(start), name, mutable=mutable and not by_reference)
        if by_reference:
            binding.by_reference = "&mut" if mutable else "&"
        first = self.body.undeclared.setdefault((name, token.mark), binding)
        binding.same_as = None if first is binding else first
        if self.eat("@"):
            binding.inner = self.pattern_without_or()
        elif not (by_reference or mutable):
            self.body.mentions.append(Mention(binding, named(name, token.span), self.body.block))
        return binding

    def _path_or_value(self, start: int) -> Pattern:
        values: list[Expression] = []
        if self.path_ahead():
            path = self.path(in_expression=True)
            if self.eat("("):
                constructor, parts = self.mention(path, "pattern"), self.listed(")", self.pattern)
                return TuplePattern(self.since(start), parts, constructor)
            if self.eat("{"):
                constructor = self.mention(path, "struct")
                fields = self.listed("}", self._field_pattern)
                named_fields = [each for each in fields if each[0] != ".."]
                return StructPattern(
                    self.since(start), constructor, named_fields, named_fields != fields
                )
            values.append(self.mention(path, "pattern"))
        elif self.text not in _RANGES:
            values.append(self._pattern_value())
        if is_range := self.text in _RANGES:
            self.advance()
            is_literal = self.token.sort in (Sort.NUMBER, Sort.QUOTED)
            if is_literal or self.path_ahead() or self.text in ("-", FRAGMENT_OPENERS["expr"]):
                values.append(self._pattern_value())
        span = self.since(start)
        return ValuePattern(span, values, is_range) if values else Rest(span)

    def _pattern_value(self) -> Expression:
        start = self.token.start
        if self.path_ahead():
            return self.mention(self.path(in_expression=True), "pattern")
        if self.text == FRAGMENT_OPENERS["expr"]:
            return self.fragment(self._pattern_value)
        negated = self.eat("-")
        if negated and self.text == FRAGMENT_OPENERS["expr"]:
            return Unary(self.token.span, "-", self._pattern_value())
        if not (literal := self.literal()):
            raise self.expected("a pattern")
        return Unary(self.since(start), "-", literal) if negated else literal

    def _field_pattern(self) -> tuple[str, Pattern]:
        if self.eat(".."):
            return "..", Rest(self.token.span)
        if self.peek().text == ":":
            name = self.advance().text
            self.advance()
            return name, self.pattern()
        binding = self.binding()
        return binding.name, binding


def _number(token: Token) -> Literal:
    text = token.text
    suffixes = INTEGERS if text.startswith("0x") else (*INTEGERS, *FLOATS)
    suffix = next((each for each in suffixes if text.endswith(each)), "")
    digits = text.removesuffix(suffix)
    is_float = suffix in FLOATS or (not text.startswith("0x") and not set(".eE").isdisjoint(digits))
    return Literal(
        token.span, LiteralKind.FLOAT if is_float else LiteralKind.INTEGER, suffix, text=digits
    )


def _quoted(token: Token) -> Expression:
    text, value = token.text, string_value(token)
    if text[0] == "c":
        return Literal(token.span, LiteralKind.C_STRING)
    if value is None:
        kind = LiteralKind.BYTE if text[0] == "b" else LiteralKind.CHAR
        return Literal(token.span, kind, text=text)
    kind = LiteralKind.BYTES if text[0] == "b" else LiteralKind.STRING
    return Literal(token.span, kind, length=len(value))
