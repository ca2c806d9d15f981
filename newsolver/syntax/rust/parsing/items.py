"""Types, traits, impls, functions and constants."""

from abc import abstractmethod
from collections.abc import Callable

from newsolver.errors import LimitError, ParseError, UnsupportedError
from newsolver.logic.rust_items.bodies import Body, Expression, Pattern, Unsupported, Wildcard
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.types.terms import Kind
from newsolver.syntax.rust.parsing.statements import StatementParser
from newsolver.syntax.rust.parsing.tokens import CLOSERS, Sort, Token
from newsolver.syntax.rust.parsing.tree import (
    Adt,
    BodySyntax,
    Clause,
    Compound,
    Constant,
    ConstantExpression,
    Function,
    Impl,
    Item,
    Path,
    Trait,
    Type,
    TypeAlias,
    Variant,
    no_generics,
)
from newsolver.syntax.rust.parsing.types import named


class ItemParser(StatementParser):
    @abstractmethod
    def braced_items(self) -> list[Item]: ...

    def visibility(self) -> bool:
        return self.reach() != 0

    def reach(self) -> int | None:
        """How many modules further out what follows is visible, or `None` for everywhere."""
        if not self.eat("pub"):
            return 0
        inside = self.peek().text
        is_place = inside in ("crate", "self", "super") and self.peek(2).text == ")"
        if self.text != "(" or not (is_place or inside == "in"):
            return None
        path = [
            each.text for each in self.bracketed() if each.sort is Sort.WORD and each.text != "in"
        ]
        if path == ["crate"]:
            return None
        start = len(self.modules) if path[:1] in (["self"], ["super"]) else 1
        steps = (-1 if each == "super" else each not in ("self", "crate") for each in path)
        return max(len(self.modules) - start - sum(steps), 0)

    def adt(self, start: int) -> Adt:
        keyword, name, generics = self.advance().text, self.name(), self.generics()
        span = self.since(start)
        self.where_clauses(generics)
        if keyword == "enum":
            self.expect("{")
            variants = []
            while not self.eat("}"):
                attributes = self.attributes()
                self.visibility()
                is_default = any(each.name == "default" for each in attributes or ())
                variant = self._variant(self.name())._replace(is_default=is_default)
                if self.eat("="):
                    variant = variant._replace(discriminant=self._discriminant())
                variants += [variant] * (attributes is not None)
                if self.text != "}":
                    self.expect(",")
        else:
            variants = [self._variant(name)]
            if variants[0].bracket != "{":
                self.where_clauses(generics)
                self.expect(";")
        return Adt(name, span, generics, keyword, variants)

    def _discriminant(self) -> ConstantExpression:
        start, index = self.token.start, self.index
        with self.new_body():
            body = self._body([], self.expression, end=",")
        return ConstantExpression(self.tokens[index : self.index], self.since(start), body)

    def constant_of(self, tokens: list[Token], span: Span) -> ConstantExpression:
        if self.is_skimming:
            return ConstantExpression(tokens, span)
        with self.reading(tokens, span), self.new_body():
            return ConstantExpression(tokens, span, self._body([], self.expression))

    def _variant(self, name: str) -> Variant:
        if self.text not in ("{", "("):
            return Variant(name, "", [])
        bracket = self.advance().text
        fields, private = [], {}
        listed = self.listed(CLOSERS[bracket], lambda: (self.reach(), *self._field(bracket)))
        for index, (reach, own, written) in enumerate(listed):
            fields.append((own or str(index), written))
            if reach is not None:
                private[own or str(index)] = reach
        return Variant(name, bracket, fields, private=tuple(private.items()))

    def _field(self, bracket: str) -> tuple[str, Type]:
        if bracket == "(":
            return "", self.type()
        name = self.name()
        self.expect(":")
        written = self.type()
        if self.text == "=":
            raise self.unsupported("default values of fields")
        return name, written

    def trait(self, start: int, unsafe: bool) -> Trait:
        auto = self.eat("auto")
        self.expect("trait")
        name, generics = self.name(), self.generics()
        span = self.since(start)
        if self.eat(":") and (supertraits := self.bounds()):
            generics.clauses.insert(0, Clause(named("Self", span), supertraits, []))
        if self.text == "=":
            raise self.unsupported("trait aliases")
        self.where_clauses(generics)
        return Trait(name, span, generics, self.braced_items(), auto, unsafe)

    def impl(self, start: int, unsafe: bool) -> Impl:
        from_macro = bool(self.advance().mark)
        first, second = self.peek(), self.peek(2).text
        is_parameter = first.sort is Sort.LIFETIME or (self.is_name(first) and second in ">,:=")
        has_generics = self.text == "<" and (is_parameter or first.text in (">", "#", "const"))
        generics = self.generics() if has_generics else no_generics()
        if self.text == "const":
            raise self.unsupported("const traits")
        negative = self.text == "!" and self.peek().text != "{" and self.eat("!")
        self_type, trait = self.type(), None
        if self.eat("for"):
            if not isinstance(self_type, Path) or self_type.base:
                raise ParseError("expected a trait", self.sources.place(self_type.span.start))
            trait, self_type = self_type, self.type()
        span = self.since(start)
        self.where_clauses(generics)
        members = self.braced_items()
        return Impl("impl", span, generics, trait, self_type, members, negative, unsafe, from_macro)

    def type_alias(self, start: int) -> TypeAlias:
        self.advance()
        name, generics = self.name(), self.generics()
        span = self.since(start)
        bounds = self.bounds() if self.eat(":") else []
        self.where_clauses(generics)
        value = self.type() if self.eat("=") else None
        self.where_clauses(generics)
        self.expect(";")
        return TypeAlias(name, span, generics, bounds, value)

    def constant(self, start: int) -> Constant:
        keyword = self.advance().text + " mut" * self.eat("mut")
        name = self.advance().text if self.text == "_" else self.name()
        if self.text == "<":
            raise self.unsupported("generic constants")
        self.expect(":")
        written, span = self.type(), self.since(start)
        body = None
        if self.eat("="):
            with self.new_body():
                body = self._body([], self.expression)
        self.expect(";")
        return Constant(name, span, no_generics(), keyword, written, body)

    def function(self, start: int, qualifiers: str, is_async: bool) -> Function:
        self.expect("fn")
        name, generics = self.name(), self.generics()
        with self.new_body():
            self.expect("(")
            first = self.index
            parameters = self.listed(")", self._parameter_of_function)
            variadic = any(each.text == "..." for each in self.tokens[first : self.index][-3:])
            patterns = [pattern for pattern, written in parameters if written]
            inputs = [written for _, written in parameters if written]
            self.declare(self.take_bindings())
            has_self = any(key[0] == "self" for key in self.body.declared)
            impl_types = self.impl_types
            output = self.output(self.since(start))
            span, returns_impl = self.since(start), self.impl_types > impl_types
            self.where_clauses(generics)
            body = None if self.eat(";") else self._body(patterns, self.block)
        return Function(
            name,
            span,
            generics,
            inputs,
            output,
            has_self,
            qualifiers,
            is_async,
            variadic,
            returns_impl,
            body,
        )

    def _parameter_of_function(self) -> tuple[Pattern, Type | None]:
        start, index = self.token.start, self.index
        is_borrowed = self.eat("&")
        lifetime = self.lifetime() if is_borrowed and self.token.sort is Sort.LIFETIME else None
        pointer = "&mut" if is_borrowed and self.eat("mut") else "&"
        ahead = self.text == "mut"
        if self.peek(ahead).text == "self" and self.peek(ahead + 1).text != "::":
            binding = self.binding()
            own: Type = self.type() if self.eat(":") else named("Self", binding.span)
            if is_borrowed:
                own = Compound(Kind.POINTER, pointer, [own], self.since(start), lifetime)
            return binding, own
        self.move_to(index)
        pattern: Pattern = Wildcard(self.token.span)
        # In the edition 2015, a trait's function may give types alone.
        is_named = any(each.text == ":" for each in self.until(",", "<", "<<", "<-", "fn"))
        self.move_to(index)
        if is_named or (self.edition > 2015 and self.text != "..."):
            pattern = self.pattern_without_or()
            self.expect(":")
        return pattern, None if self.eat("...") else self.type()

    def _body(
        self, parameters: list[Pattern], parse: Callable[[], Expression], end: str = ";"
    ) -> BodySyntax:
        """A body that cannot be read is left unchecked, unless it may matter to other items."""
        open_body = self.body
        saved = self.index, self.nesting, self.depth, self.macros
        self.depth = 0
        try:
            value = parse()
        except (ParseError, UnsupportedError, LimitError) as error:
            self.move_to(saved[0])
            self.nesting, self.macros, start = saved[1], saved[3], self.token.start
            tokens = self.tree() if parse == self.block and self.text == "{" else self.until(end)
            words = " ".join(token.text for token in tokens)
            is_syntax = isinstance(error, ParseError)
            is_fatal = is_syntax and (":: <" in words or not words.startswith("{"))
            if self.is_skimming or " impl " in words or is_fatal:
                raise
            problem = f"a body that cannot be read: {error.message}" if is_syntax else error.message
            value = Unsupported(self.since(start), problem)
            open_body.mentions, open_body.blocks = [], []
        finally:
            self.depth = saved[2]
        return BodySyntax(Body(parameters, value), open_body.mentions, open_body.blocks)
