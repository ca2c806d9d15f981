"""The values of array lengths and const arguments, as far as arithmetic on literals goes."""

import operator
import re
from collections.abc import Callable

from newsolver.limits import MAX_NESTING
from newsolver.logic.terms import Term, scalar
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.names import Scope
from newsolver.syntax.rust.parsing import tree
from newsolver.syntax.rust.parsing.expressions import PRECEDENCE
from newsolver.syntax.rust.parsing.tokens import Sort, Token, tree_end

_OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.floordiv,
    "%": operator.mod,
    "<<": operator.lshift,
    ">>": operator.rshift,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
}
_INTEGER = re.compile(r"(0x[\da-fA-F]{1,32}|0[ob]\d{1,128}|\d{1,39})(?:[iu](?:\d+|size))?")
_LARGEST = 1 << 128
#: Constants that name each other twice would otherwise take exponential time.
_MOST_STEPS = 10_000


class _NotEvaluated(Exception):
    pass


def constant_value(written: tree.ConstantExpression, context: Context) -> Term:
    tokens = _without_brackets(written.tokens)
    if len(tokens) == 1:
        text = tokens[0].text
        if text in context.parameters:
            return context.parameters[text]
        if text == "_" and context.holes is not None:
            return context.hole()
    try:
        return scalar(_Evaluation().constant(tokens, context.scope, 0))
    except _NotEvaluated:
        return context.unmodelled(written.span, "such constant expressions")


def _without_brackets(tokens: list[Token]) -> list[Token]:
    while (
        tokens
        and tokens[0].sort is Sort.OPEN
        and tokens[0].text != "["
        and tree_end(tokens, 0) == len(tokens)
    ):
        tokens = tokens[1:-1]
    return tokens


class _Evaluation:
    steps = 0

    def constant(self, tokens: list[Token], scope: Scope, level: int) -> str:
        tokens = _without_brackets(tokens)
        self.steps += len(tokens)
        if not tokens or level > MAX_NESTING or self.steps > _MOST_STEPS:
            raise _NotEvaluated
        words = [each.text for each in tokens]
        if len(words) == 1 and (words[0] in ("true", "false") or re.fullmatch("'.'", words[0])):
            return words[0]
        if len(words) == 1 and (number := _INTEGER.fullmatch(words[0].replace("_", ""))):
            digits = number[1]
            try:
                return str(int(digits) if digits.isdigit() else int(digits, 0))
            except ValueError:
                raise _NotEvaluated from None
        if (
            all(each.sort is Sort.WORD or each.text == "::" for each in tokens)
            and "as" not in words
        ):
            return self._named(tokens, scope, level)
        return str(self._operation(tokens, scope, level))

    def _named(self, tokens: list[Token], scope: Scope, level: int) -> str:
        path = [each.text for index, each in enumerate(tokens) if each.text != "::" or not index]
        found = scope.resolve(path, "values", tokens[0].span)
        if not found or found.used < len(path) or found.definition.sort != "const":
            raise _NotEvaluated
        item = found.definition.syntax
        if not isinstance(item, tree.Constant) or not item.value:
            raise _NotEvaluated
        return self.constant(item.value.tokens, found.definition.scope, level + 1)

    def _operation(self, tokens: list[Token], scope: Scope, level: int) -> int:
        """Split at the last of the operators that bind most loosely."""

        def number(part: list[Token]) -> int:
            text = self.constant(part, scope, level + 1)
            if not text.lstrip("-").isdigit():
                raise _NotEvaluated
            return int(text)

        operators, index = [], 0
        while (index := tree_end(tokens, index)) < len(tokens):
            if tokens[index].text in PRECEDENCE and tokens[index - 1].text not in PRECEDENCE:
                operators.append((PRECEDENCE[tokens[index].text], -index))
        if not operators and tokens[0].text == "-":
            return -number(tokens[1:])
        index = -min(operators)[1] if operators else 0
        text = tokens[index].text
        if text == "as" and [each.text for each in tokens[index + 1 :]] == ["usize"]:
            left = right = value = number(tokens[:index])
        elif operators and text in _OPERATORS:
            left, right = number(tokens[:index]), number(tokens[index + 1 :])
            if (text in "/%" and not right) or (text in "<<>>" and not 0 <= right < 64):
                raise _NotEvaluated
            value = _OPERATORS[text](left, right)
        else:
            raise _NotEvaluated
        # What a negative or huge result means depends on its type.
        if min(left, right, value) < 0 or value >= _LARGEST:
            raise _NotEvaluated
        return value
