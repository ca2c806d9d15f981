"""Expressions that are made of operators, calls and brackets."""

import re
from abc import abstractmethod

from newsolver.errors import UnsupportedError
from newsolver.limits import MAX_EXPRESSION_DEPTH, past_limit
from newsolver.logic.rust_items.bodies import (
    COUNT,
    Array,
    Binary,
    Borrow,
    Call,
    Cast,
    Expression,
    Field,
    Format,
    Index,
    MethodCall,
    Name,
    Postfix,
    StructValue,
    Tuple,
    Unary,
    Underscore,
    Unsupported,
)
from newsolver.logic.rust_items.spans import Span
from newsolver.syntax.rust.parsing.expansion import MacroCall
from newsolver.syntax.rust.parsing.patterns import PatternParser
from newsolver.syntax.rust.parsing.tokens import FRAGMENT_OPENERS, Sort, string_value
from newsolver.syntax.rust.parsing.tree import Path, Segment
from newsolver.syntax.rust.parsing.types import named

#: Each level binds tighter than the one before.
_LEVELS = (
    "= += -= *= /= %= ^= &= |= <<= >>=",
    ".. ..=",
    "||",
    "&&",
    "== != < > <= >=",
    "|",
    "^",
    "&",
    "<< >>",
    "+ -",
    "* / %",
    "as",
)
PRECEDENCE = {each: level for level, text in enumerate(_LEVELS) for each in text.split()}
_ASSIGNMENT, _RANGE = PRECEDENCE["="], PRECEDENCE[".."]
_NO_EXPRESSION = (",", ";", "=>", "=", ".", "?", "as", "else")

_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{\s*(\w*)\s*(?::([^{}]*))?\}")
_FORMAT_TRAITS = {
    "?": "Debug",
    "x": "LowerHex",
    "X": "UpperHex",
    "o": "Octal",
    "b": "Binary",
    "e": "LowerExp",
    "E": "UpperExp",
    "p": "Pointer",
}


class ExpressionParser(PatternParser):
    #: How far below the top of its statement the current expression stands.
    depth = 0

    @abstractmethod
    def keyword_expression(self, allows_struct: bool) -> Expression:
        """Blocks, control flow and closures."""

    def expression(self, least: int = 0, allows_struct: bool = True) -> Expression:
        """With the operators from the level `least` up."""
        self.descend("expressions")
        start, depth = self.token.start, self.depth
        whole = self.operators(self._unary(allows_struct), start, least, allows_struct)
        self.nesting, self.depth = self.nesting - 1, depth
        return whole

    def expression_ahead(self, allows_struct: bool) -> bool:
        is_over = self.token.sort in (Sort.CLOSE, Sort.END) or self.text in _NO_EXPRESSION
        return not is_over and (allows_struct or self.text != "{")

    def optional_expression(self, least: int, allows_struct: bool) -> Expression | None:
        is_there = self.expression_ahead(allows_struct)
        return self.expression(least, allows_struct) if is_there else None

    def deepen(self) -> None:
        """A chain such as `a + b + c` or `a.b().c()` nests one level with each link."""
        self.depth += 1
        if self.depth > MAX_EXPRESSION_DEPTH:
            place = self.sources.place(self.token.start)
            raise past_limit("the nesting of a chain of expressions", MAX_EXPRESSION_DEPTH, place)

    def operators(
        self, left: Expression, start: int, least: int, allows_struct: bool
    ) -> Expression:
        while (level := PRECEDENCE.get(self.text, -1)) >= least:
            self.deepen()
            if level == _RANGE:
                left = self._range(left, start, allows_struct)
            elif (operator := self.advance()).text == "as":
                target = self.annotation(self.type(allows_plus=False))
                left = Cast(self.since(start), left, target)
            else:
                right = self.expression(level + (level != _ASSIGNMENT), allows_struct)
                left = Binary(self.since(start), operator.text, left, right, operator.span)
        return left

    def _range(self, low: Expression | None, start: int, allows_struct: bool) -> Expression:
        inclusive = "Inclusive" * (self.advance().text == "..=")
        high = self.optional_expression(_RANGE + 1, allows_struct)
        name = "Range" + ("" if low and high else "From" if low else "To" if high else "Full")
        span = self.since(start)
        constructor = self.library_name(span, "struct", "ops", name + inclusive)
        fields = [(field, end) for field, end in (("start", low), ("end", high)) if end]
        return StructValue(span, constructor, fields)

    def library_name(self, span: Span, role: str, *names: str) -> Name:
        return self.mention(
            Path([Segment(name, span) for name in ("::", "std", *names)], span), role
        )

    def _unary(self, allows_struct: bool) -> Expression:
        start = self.token.start
        if self.text == "#":
            self.attributes()
        if self.text in ("..", "..="):
            return self._range(None, start, allows_struct)
        if self.text not in ("-", "!", "*", "&", "&&"):
            return self.postfix(self._primary(allows_struct), start)
        with self.nested("expressions"):
            if not self.eat_part("&"):
                operator = self.advance().text
                operand = self._unary(allows_struct)
                return Unary(self.since(start), operator, operand)
            if self.text == "raw" and self.peek().text in ("const", "mut"):
                self.advance()
                pointer = "*" + self.advance().text
            else:
                pointer = "&mut" if self.eat("mut") else "&"
            operand = self._unary(allows_struct)
            return Borrow(self.since(start), pointer, operand)

    def postfix(self, base: Expression, start: int) -> Expression:
        while self.text in ("(", "[", ".", "?"):
            self.deepen()
            token = self.advance()
            if token.text == "(":
                mention = self.body.mentions[-1] if isinstance(base, Name) else None
                arguments = self.listed(")", self.expression)
                base = Call(self.since(start), base, arguments)
                if mention:
                    mention.call = base.span
            elif token.text == "[":
                index = self.expression()
                self.expect("]")
                base = Index(self.since(start), base, index)
            elif token.text == "?":
                base = Postfix(self.since(start), "?", base, token.span)
            else:
                base = self._member(base, start)
        return base

    def _member(self, base: Expression, start: int) -> Expression:
        token = self.token
        if token.sort is Sort.NUMBER:
            # `.0.1` is read as a float.
            self.advance()
            for name in filter(None, token.text.split(".")):
                base = Field(self.since(start), base, name, token.span)
            return self._member(base, start) if token.text.endswith(".") else base
        if self.edition > 2015 and self.eat("await"):
            return Postfix(self.since(start), "await", base, token.span)
        segment = Segment(self.name(), token.span, self.arguments(in_expression=True))
        if not self.eat("("):
            return Field(self.since(start), base, segment.name, token.span)
        method = self.mention(Path([segment], token.span), "method")
        arguments = self.listed(")", self.expression)
        return MethodCall(self.since(start), base, method, arguments)

    def _primary(self, allows_struct: bool) -> Expression:
        start, mark = self.token.start, self.token.mark
        if literal := self.literal():
            return literal
        if self.path_ahead():
            if self.macro_ahead():
                return self.macro_expression(self.macro_call())
            path = self.path(in_expression=True)
            if allows_struct and self.eat("{"):
                return self._struct_value(self.mention(path, "struct"), start)
            return self.mention(path, mark=mark)
        if self.eat("("):
            parts = self.listed(")", self.expression)
            is_tuple = len(parts) != 1 or self.peek(-2).text == ","
            return Tuple(self.since(start), parts) if is_tuple else parts[0]
        if self.eat("["):
            return self._array(start)
        if self.text == FRAGMENT_OPENERS["expr"]:
            return self.fragment(self.expression)
        if self.text == "_":
            return Underscore(self.advance().span)
        return self.keyword_expression(allows_struct)

    def _array(self, start: int) -> Expression:
        parts = [] if self.text in ("]", "#") else [self.expression()]
        length = self.annotation(self.constant_until("]")) if parts and self.eat(";") else None
        if parts and self.text != "]":
            self.expect(",")
        parts += self.listed("]", self.expression)
        return Array(self.since(start), parts, length)

    def _struct_value(self, constructor: Name, start: int) -> Expression:
        fields = self.listed("}", self._field_value)
        base = fields.pop()[1] if fields and fields[-1][0] == ".." else None
        return StructValue(self.since(start), constructor, fields, base)

    def _field_value(self) -> tuple[str, Expression]:
        token = self.advance()
        if token.text == ".." and self.text == "}":
            return "..", Underscore(token.span)
        if token.text == ".." or self.eat(":"):
            return token.text, self.expression()
        return token.text, self.mention(named(token.text, token.span), mark=token.mark)

    # Macros

    def macro_expression(self, call: MacroCall) -> Expression:
        if self.is_skimming:
            return Unsupported(call.span, "macros")
        if self.is_format(call):
            with self.reading(call.tokens, call.span):
                return self._format(call.span)
        try:
            tokens = self.expansion(call)
        except UnsupportedError as error:
            return Unsupported(call.span, error.message)
        with self.reading(tokens, call.span):
            value = self.expression()
            self.eat(";")
            return value

    def is_format(self, call: MacroCall) -> bool:
        return call.name == "format_args" and self.users_definition(call) is None

    def _format(self, span: Span) -> Expression:
        written = self.until(",")
        template = next((token for token in written if token.sort is not Sort.OPEN), None)
        text = string_value(template) if template else None
        if template and template.text == "concat":
            text = "".join(string_value(token) or "" for token in written)
        self.eat(",")
        arguments = self.listed("", self._format_argument)
        if template is None or text is None:
            return Unsupported(span, "a format string that is no literal")
        by_name = {name: index for index, (name, _) in enumerate(arguments) if name}
        needs: list[tuple[Expression, list[str]]] = [(value, []) for _, value in arguments]
        for name, trait in _format_uses(text):
            if name in self.keywords and name != "self":
                name = f"r#{name}"
            if not name.isdigit() and name not in by_name:
                by_name[name] = len(needs)
                needs.append((self.mention(named(name, template.span), mark=template.mark), []))
            index = int(name[:9]) if name.isdigit() else by_name[name]
            if index >= len(needs):
                return Unsupported(span, "a format string with too few arguments")
            needs[index][1].append(trait)
        if not all(traits for _, traits in needs):
            return Unsupported(span, "a format string with too many arguments")
        return Format(span, needs)

    def _format_argument(self) -> tuple[str | None, Expression]:
        name = None
        if self.token.sort is Sort.WORD and self.peek().text == "=":
            name = self.advance().text
            self.advance()
        return name, self.expression()


def _format_uses(template: str) -> list[tuple[str, str]]:
    """For each use of an argument: its name or number, and the trait."""
    uses: list[tuple[str, str]] = []
    position = 0
    for match in _PLACEHOLDER.finditer(template):
        if match[1] is None:
            continue
        name, style = match[1], (match[2] or "").rstrip()
        uses += ((count.lstrip("0") or "0", COUNT) for count in re.findall(r"(\w+)\$", style))
        if ".*" in style:
            uses.append((str(position), COUNT))
            position += 1
        uses.append((name or str(position), _FORMAT_TRAITS.get(style[-1:], "Display")))
        position += not name
    return uses
