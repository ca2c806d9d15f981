"""Paths, types, bounds and generics."""

from abc import abstractmethod

from newsolver.errors import UnsupportedError
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.types.terms import Kind
from newsolver.syntax.rust.parsing.expansion import Expander
from newsolver.syntax.rust.parsing.tokens import FRAGMENT_OPENERS, Sort, Token, tree_end
from newsolver.syntax.rust.parsing.tree import (
    Arguments,
    Bound,
    BoundedType,
    Captures,
    Clause,
    Compound,
    ConstantExpression,
    Constraint,
    FunctionType,
    Generics,
    Lifetime,
    Parameter,
    Path,
    Segment,
    TraitBound,
    Type,
    UnknownType,
)

TYPE_FRAGMENT = FRAGMENT_OPENERS["ty"]
_AFTER_A_TYPE = frozenset((",", ")", ">", ">>", ";", "]"))
_ARGUMENTS_START = ("<", "<<", "<-", "(")
_PATH_KEYWORDS = ("self", "Self", "super", "crate")
_BOUND_STARTS = ("?", "for", "(", "::", "~", "!", "const", "[", "async", "use", TYPE_FRAGMENT)


def unit_type(span: Span) -> Compound:
    return Compound(Kind.TUPLE, None, [], span)


def named(name: str, span: Span) -> Path:
    return Path([Segment(name, span)], span)


class TypeParser(Expander):
    #: How many `impl Trait` types have been read.
    impl_types = 0

    @abstractmethod
    def constant_of(self, tokens: list[Token], span: Span) -> ConstantExpression: ...

    # Paths

    def path_ahead(self) -> bool:
        starts = ("::", "<", "<<", TYPE_FRAGMENT, *_PATH_KEYWORDS)
        return self.is_name(self.token) or self.text in starts

    def path(self, in_expression: bool = False) -> Path:
        start, segments = self.token.start, []
        base: Type | None = None
        trait = None
        if self.text == TYPE_FRAGMENT:
            base = self.fragment(self.type)
            if isinstance(base, Path) and self.text != "::":
                return base
            self.expect("::")
        elif self.eat_part("<"):
            base = self.type()
            trait = self.path() if self.eat("as") else None
            self._close_angle()
            self.expect("::")
        elif self.text == "::":
            segments.append(Segment("::", self.advance().span))
        segments.append(self._segment(in_expression))
        while self.text == "::" and self.peek().sort is Sort.WORD:
            self.advance()
            segments.append(self._segment(in_expression))
        return Path(segments, self.since(start), base, trait)

    def _segment(self, in_expression: bool) -> Segment:
        span = self.token.span
        name = self.advance().text if self.text in _PATH_KEYWORDS else self.name()
        return Segment(name, span, self.arguments(in_expression))

    def arguments(self, in_expression: bool) -> Arguments | None:
        if self.text == "::" and self.peek().text in _ARGUMENTS_START:
            self.advance()
        elif in_expression or self.text not in _ARGUMENTS_START:
            return None
        start = self.token.start
        if self.eat("("):
            inputs = Compound(Kind.TUPLE, None, self.listed(")", self.type), self.since(start))
            output = self.output(inputs.span, allows_plus=False)
            return Arguments(
                [], [inputs], [Constraint(Segment("Output", output.span), output, [])], True
            )
        self.eat_part("<")
        arguments = Arguments([], [], [])
        while self.text[:1] != ">":
            self._argument(arguments)
            if not self.eat(","):
                break
        self._close_angle()
        return arguments

    def _argument(self, arguments: Arguments) -> None:
        if self.token.sort is Sort.LIFETIME and self.peek().text != "+":
            arguments.lifetimes.append(self.lifetime())
            return
        argument = self._type_or_constant()
        if self.text in ("=", ":") and isinstance(argument, Path) and len(argument.segments) == 1:
            is_equality = self.advance().text == "="
            value = self._type_or_constant() if is_equality else None
            bounds = [] if is_equality else self.bounds()
            arguments.constraints.append(Constraint(argument.segments[0], value, bounds))
        else:
            arguments.types.append(argument)

    def _type_or_constant(self) -> Type:
        start = self.token.start
        is_literal = self.token.sort in (Sort.NUMBER, Sort.QUOTED) or self.text in ("true", "false")
        if is_literal or self.text in ("{", "-", FRAGMENT_OPENERS["expr"]):
            tokens = [self.advance(), *self.tree()] if self.text == "-" else self.tree()
            return self.constant_of(tokens, self.since(start))
        return self.type()

    def _close_angle(self) -> None:
        if not self.eat_part(">"):
            raise self.expected("`>`")

    def lifetime(self) -> Lifetime:
        if self.token.sort is not Sort.LIFETIME:
            raise self.expected("a lifetime")
        token = self.advance()
        return Lifetime(token.text, token.span)

    # Types

    def type(self, allows_plus: bool = True) -> Type:
        if self.tokens[self.index + 1].text in _AFTER_A_TYPE and self.is_name(token := self.token):
            # Most types are a lone name.
            self.advance()
            return named(token.text, Span(token.start, token.end))
        self.descend("types")
        parsed = self._type(allows_plus)
        self.nesting -= 1
        return parsed

    def _type(self, allows_plus: bool) -> Type:
        start, text = self.token.start, self.text
        if text in ("(", "[", "&", "&&", "*", "!"):
            return self._compound(start, allows_plus)
        if text == "dyn" and (self.edition > 2015 or self._starts_a_bound_in_2015()):
            self.advance()
            return BoundedType("dyn", self.bounds(allows_plus), self.since(start))
        if text == TYPE_FRAGMENT and self.tokens[tree_end(self.tokens, self.index)].text != "::":
            return self.fragment(self.type)
        if self.path_ahead():
            if self.macro_ahead():
                return self._macro_type()
            path = self.path()
            return (
                self._bare_object(path, [], start) if allows_plus and self.text[:1] == "+" else path
            )
        if self.eat("impl"):
            self.impl_types += 1
            return BoundedType("impl", self.bounds(allows_plus), self.since(start))
        if text == "_":
            return named("_", self.advance().span)
        if self.token.sort is Sort.LIFETIME or text == "?":
            return BoundedType("", self.bounds(), self.since(start))
        binder = self.binder()
        if self.text in ("fn", "unsafe", "extern"):
            return self._function_type(binder, start)
        if text == "for":
            return self._bare_object(self.path(), binder, start)
        raise self.expected("a type")

    def _starts_a_bound_in_2015(self) -> bool:
        following = self.peek()
        is_word = self.is_name(following) or following.text in ("for", "(", "?", *_PATH_KEYWORDS)
        return is_word or following.sort is Sort.LIFETIME

    def _bare_object(self, path: Path, binder: list[str], start: int) -> Type:
        others = self.bounds() if self.eat_part("+") else []
        return BoundedType("", [TraitBound(path, binder), *others], self.since(start))

    def _macro_type(self) -> Type:
        call = self.macro_call()
        if self.is_skimming:
            return UnknownType("macros", call.span)
        try:
            tokens = self.expansion(call)
        except UnsupportedError as error:
            return UnknownType(error.message, call.span)
        with self.reading(tokens, call.span):
            return self._type_or_constant()

    def _compound(self, start: int, allows_plus: bool) -> Type:
        if self.eat_part("&"):
            lifetime = self.lifetime() if self.token.sort is Sort.LIFETIME else None
            name = "&mut" if self.eat("mut") else "&"
            return Compound(Kind.POINTER, name, [self.type(False)], self.since(start), lifetime)
        opener = self.advance().text
        if opener == "*":
            if self.text not in ("const", "mut"):
                raise self.expected("`const` or `mut`")
            name = "*" + self.advance().text
            return Compound(Kind.POINTER, name, [self.type(False)], self.since(start))
        if opener == "!":
            return Compound(Kind.SCALAR, "!", [], self.since(start))
        if opener == "[":
            parts = [self.type(), *([self.constant_until("]")] if self.eat(";") else [])]
            self.expect("]")
            return Compound(Kind.ARRAY if parts[1:] else Kind.SLICE, None, parts, self.since(start))
        parts = self.listed(")", self.type)
        if len(parts) != 1 or self.peek(-2).text == ",":
            return Compound(Kind.TUPLE, None, parts, self.since(start))
        if allows_plus and self.text == "+" and isinstance(parts[0], Path):
            return self._bare_object(parts[0], [], start)
        return parts[0]

    def constant_until(self, *ends: str) -> ConstantExpression:
        start = self.token.start
        tokens = self.until(*ends)
        if not tokens:
            raise self.expected("a value")
        return self.constant_of(tokens, self.since(start))

    def abi(self) -> str:
        """`extern "C" `, or nothing for Rust's own."""
        if not self.eat("extern"):
            return ""
        name = self.advance().text if self.token.sort is Sort.QUOTED else '"C"'
        return "" if name == '"Rust"' else f"extern {name} "

    def _function_type(self, binder: list[str], start: int) -> Type:
        qualifiers = "unsafe " * self.eat("unsafe") + self.abi()
        self.expect("fn")
        self.expect("(")
        inputs = self.listed(")", self._input_type)
        output = self.output(self.since(start), allows_plus=False)
        return FunctionType(binder, qualifiers, inputs, output, self.since(start))

    def _input_type(self) -> Type:
        if self.token.sort is Sort.WORD and self.peek().text == ":":
            self.move_to(self.index + 2)
        if self.text == "...":
            return UnknownType("variadic function pointers", self.advance().span)
        return self.type()

    def output(self, otherwise: Span, allows_plus: bool = True) -> Type:
        return self.type(allows_plus) if self.eat("->") else unit_type(otherwise)

    # Bounds and generics

    def binder(self) -> list[str]:
        if not self.eat("for"):
            return []
        if self.token.text != "<":
            self.expect("<")
        parameters, clauses = self.generics()
        if clauses or not all(each.is_lifetime for each in parameters):
            raise self.unsupported("`for<…>` over more than lifetimes")
        return [each.name for each in parameters]

    def bounds(self, allows_plus: bool = True) -> list[Bound]:
        found = []
        while self.token.sort is Sort.LIFETIME or self.text in _BOUND_STARTS or self.path_ahead():
            found.append(self._bound())
            if not (allows_plus and self.eat_part("+")):
                break
        return found

    def _bound(self) -> Bound:
        if self.token.sort is Sort.LIFETIME:
            return self.lifetime()
        if self.eat("("):
            inner = self._bound()
            self.expect(")")
            return inner
        if self.eat("use"):
            return Captures(arguments.lifetimes if (arguments := self.arguments(False)) else [])
        relaxed, binder = self.eat("?"), self.binder()
        if self.text == "!":
            raise self.unsupported("negative bounds")
        if self.text in ("~", "const", "[", "async"):
            raise self.unsupported("async bounds" if self.text == "async" else "const traits")
        relaxed |= self.eat("?")
        return TraitBound(self.path(), binder, relaxed)

    def generics(self) -> Generics:
        generics = Generics([], [])
        if self.eat_part("<"):
            while self.text[:1] != ">":
                self._parameter(generics if self.attributes() is not None else Generics([], []))
                if not self.eat(","):
                    break
            self._close_angle()
        return generics

    def _parameter(self, generics: Generics) -> None:
        is_const, span = self.eat("const"), self.token.span
        subject = self.lifetime() if self.token.sort is Sort.LIFETIME else None
        name = subject.name if subject else self.name()
        const_type = None
        if self.eat(":"):
            if is_const:
                const_type = self.type()
            elif bounds := self.bounds():
                generics.clauses.append(Clause(subject or named(name, span), bounds, []))
        default = self._type_or_constant() if self.eat("=") else None
        generics.parameters.append(Parameter(name, span, default, const_type))

    def where_clauses(self, generics: Generics) -> None:
        if self.eat("where"):
            while self.text not in ("{", ";", "=", ""):
                clauses = generics.clauses if self.attributes() is not None else []
                clauses.append(self.clause())
                if not self.eat(","):
                    break

    def clause(self) -> Clause:
        binder = self.binder()
        subject = self.lifetime() if self.token.sort is Sort.LIFETIME else self.type()
        self.expect(":")
        return Clause(subject, self.bounds(), binder)
