"""Blocks, statements, control flow and closures."""

from abc import abstractmethod

from newsolver.errors import UnsupportedError
from newsolver.logic.rust_items.bodies import (
    Annotation,
    Arm,
    AsyncBlock,
    Binding,
    Block,
    Closure,
    Expression,
    If,
    Jump,
    Let,
    Loop,
    Match,
    Unsupported,
)
from newsolver.syntax.rust.parsing.expansion import MacroCall
from newsolver.syntax.rust.parsing.expressions import PRECEDENCE, ExpressionParser
from newsolver.syntax.rust.parsing.tokens import FRAGMENT_OPENERS, Sort, tree_end
from newsolver.syntax.rust.parsing.tree import Attribute, BlockItems, Item

#: Each with whether a `;` follows it.
Statements = list[tuple[Expression, bool]]

#: A statement that starts with one of these ends at its closing brace.
_BLOCK_STARTS = ("{", "if", "match", "loop", "while", "for", "unsafe", "const")


class StatementParser(ExpressionParser):
    @abstractmethod
    def item_ahead(self) -> bool: ...

    @abstractmethod
    def item(self, attributes: list[Attribute]) -> list[Item]: ...

    @abstractmethod
    def unknown_macro(self, call: MacroCall, construct: str) -> Item: ...

    def block(self, label: str | None = None) -> Block:
        start, body, macros = self.token.start, self.body, self.macros
        self.expect("{")
        self.attributes(inner=True)
        outer, body.block = body.block, BlockItems(body.block)
        body.blocks.append(body.block)
        with self.scope():
            statements = self._statements()
        self.expect("}")
        body.block, self.macros = outer, macros
        has_tail = statements and not statements[-1][1]
        tail = statements.pop()[0] if has_tail else None
        return Block(self.since(start), statements, tail, label)

    def _statements(self) -> Statements:
        statements: Statements = []
        while self.token.sort not in (Sort.CLOSE, Sort.END):
            if not self.eat(";"):
                statements += self.unless_configured_out(self.statement)
        return statements

    def statement(self, attributes: list[Attribute], takes_semicolon: bool = True) -> Statements:
        if (forwarded := self.token.forwarded) and forwarded.kind == "stmt":
            return self._forwarded_statement(forwarded.length, takes_semicolon)
        if self.item_ahead():
            items = self.item(attributes)
            self.body.block.items += items
            return []
        if self._is_macro_statement():
            return self._macro_statement()
        if self.text == "let":
            statement: Expression = self._let(is_condition=False)
            is_complete = False
        else:
            statement, is_complete = self._expression_statement()
        if takes_semicolon and self.eat(";"):
            return [(statement, True)]
        if takes_semicolon and not is_complete and self.token.sort not in (Sort.CLOSE, Sort.END):
            raise self.expected("`;`")
        return [(statement, isinstance(statement, Let))]

    def _forwarded_statement(self, length: int, takes_semicolon: bool) -> Statements:
        """It is whole, with or without a `;`."""
        first, *rest = self.tokens[self.index : self.index + length]
        self.move_to(self.index + length)
        with self.reading([first._replace(forwarded=None), *rest], first.span):
            statements = self._statements()
        ends = (takes_semicolon and self.eat(";")) or self.token.sort not in (Sort.CLOSE, Sort.END)
        return [(each, has_semicolon or ends) for each, has_semicolon in statements]

    def _expression_statement(self) -> tuple[Expression, bool]:
        """The expression, and whether it ends in a way that needs no `;` or `,`."""
        is_fragment = self.text == FRAGMENT_OPENERS["expr"] and self.peek().text in _BLOCK_STARTS
        if is_fragment and self.tokens[tree_end(self.tokens, self.index)].text not in (".", "?"):
            with self.reading(self.bracketed(), self.token.span):
                return self.expression(), True
        if self.text not in _BLOCK_STARTS and self.token.sort is not Sort.LIFETIME:
            return self.expression(), False
        start, depth = self.token.start, self.depth
        with self.nested("blocks"):
            value = self.keyword_expression(allows_struct=True)
            goes_on = self.text in (".", "?")
            if goes_on:
                value = self.operators(self.postfix(value, start), start, 0, allows_struct=True)
        self.depth = depth
        return value, not goes_on

    def _is_macro_statement(self) -> bool:
        if not self.macro_ahead():
            return False
        bracket = self.index
        while self.tokens[bracket].sort is not Sort.OPEN:
            bracket += 1
        after = self.tokens[tree_end(self.tokens, bracket)]
        is_braced = self.tokens[bracket].text == "{" and after.text not in (".", "?")
        return is_braced or after.text == ";" or after.sort in (Sort.CLOSE, Sort.END)

    def _macro_statement(self) -> Statements:
        call = self.macro_call()
        if self.is_skimming or self.is_format(call):
            statements = [(self.macro_expression(call), False)]
        else:
            try:
                tokens = self.expansion(call)
            except UnsupportedError as error:
                self.body.block.items.append(self.unknown_macro(call, error.message))
                return [(Unsupported(call.span, error.message), True)]
            with self.reading(tokens, call.span):
                statements = self._statements()
        if not self.is_skimming and self.eat(";") and statements:
            statements[-1] = statements[-1][0], True
        return statements

    def _let(self, is_condition: bool) -> Let:
        start = self.advance().start
        pattern = self.pattern()
        bindings = self.take_bindings()
        annotation = self._annotation()
        value = otherwise = None
        if is_condition:
            self.expect("=")
            value = self.expression(PRECEDENCE["&&"] + 1, allows_struct=False)
        elif self.eat("="):
            value = self.expression()
            otherwise = self.block() if self.eat("else") else None
        self.declare(bindings)
        return Let(self.since(start), pattern, annotation, value, otherwise, is_condition)

    def _annotation(self) -> Annotation | None:
        return self.annotation(self.type()) if self.eat(":") else None

    def keyword_expression(self, allows_struct: bool) -> Expression:
        start = self.token.start
        if self.token.sort is Sort.LIFETIME:
            return self._labelled()
        match self.text:
            case "unsafe" | "const" | "{":
                is_const = self.eat("const")
                self.eat("unsafe")
                block = self.block()
                block.is_const = is_const
                return block
            case "if":
                return self._if()
            case "match":
                return self._match()
            case "for" if self.peek().text == "<":
                raise self.unsupported("`for<…>` on a closure")
            case "loop" | "while" | "for":
                return self._loop(None, start)
            case "let":
                return self._let(is_condition=True)
            case "return" | "break" | "continue":
                keyword = self.advance().text
                label = self._label_to_leave()
                value = self.optional_expression(0, allows_struct)
                return Jump(self.since(start), keyword, label, value)
            case "|" | "||" | "move":
                return self._closure(allows_struct)
            case "async":
                return self._async(allows_struct)
            case "try" | "gen" | "yield" | "become" | "do" | "static" | "box":
                raise self.unsupported(f"`{self.text}` expressions")
        raise self.expected("an expression")

    def _labelled(self) -> Expression:
        token = self.advance()
        self.expect(":")
        label = f"{token.text}#{token.mark}"
        with self.scope():
            self.declare({(token.text, token.mark): Binding(token.span, label)})
            return self.block(label) if self.text == "{" else self._loop(label, token.start)

    def _label_to_leave(self) -> str | None:
        if self.token.sort is not Sort.LIFETIME or self.peek().text == ":":
            return None
        token = self.advance()
        return found.name if (found := self.local(token.text, token.mark)) else token.text

    def _if(self) -> Expression:
        start = self.advance().start
        self.deepen()
        with self.scope():
            condition, then = self.expression(allows_struct=False), self.block()
        otherwise = (
            (self._if() if self.text == "if" else self.block()) if self.eat("else") else None
        )
        return If(self.since(start), condition, then, otherwise)

    def _match(self) -> Expression:
        start = self.advance().start
        subject, arms = self.expression(allows_struct=False), []
        self.expect("{")
        self.attributes(inner=True)
        while not self.eat("}"):
            arms += self.unless_configured_out(lambda _: [self._arm()])
        return Match(self.since(start), subject, arms)

    def _arm(self) -> Arm:
        with self.scope():
            pattern = self.pattern()
            self.declare(self.take_bindings())
            guard = self.expression() if self.eat("if") else None
            self.expect("=>")
            value, is_complete = self._expression_statement()
        if not self.eat(",") and not is_complete and self.text != "}":
            raise self.expected("`,`")
        return Arm(pattern, guard, value)

    def _loop(self, label: str | None, start: int) -> Expression:
        keyword, pattern = self.advance().text, None
        with self.scope():
            if keyword == "for":
                pattern = self.pattern()
                self.expect("in")
            bindings = self.take_bindings()
            head = None if keyword == "loop" else self.expression(allows_struct=False)
            self.declare(bindings)
            body = self.block()
        return Loop(self.since(start), body, label, head, pattern)

    def _closure(self, allows_struct: bool) -> Expression:
        start, moves = self.token.start, self.eat("move")
        with self.scope():
            parameters = []
            if not self.eat("||"):
                self.expect("|")
                while not self.eat_part("|"):
                    parameters += self.unless_configured_out(
                        lambda _: [(self.pattern_without_or(), self._annotation())]
                    )
                    if not self.eat(",") and self.text[:1] != "|":
                        raise self.expected("`|`")
            self.declare(self.take_bindings())
            output = self.annotation(self.type(allows_plus=False)) if self.eat("->") else None
            body = self.block() if output else self.expression(0, allows_struct)
        return Closure(self.since(start), parameters, output, body, moves)

    def _async(self, allows_struct: bool) -> Expression:
        start = self.advance().start
        if self.peek(self.text == "move").text != "{":
            self._closure(allows_struct)
            return Unsupported(self.since(start), "async closures")
        moves = self.eat("move")
        body = self.block()
        return AsyncBlock(self.since(start), body, moves)
