"""The values of array lengths and const arguments, as far as arithmetic on literals goes."""

import operator
import re
from collections.abc import Callable
from contextlib import suppress

from newsolver.limits import MAX_NESTING
from newsolver.logic.rust_items.bodies import (
    Binary,
    Block,
    Cast,
    Expression,
    Let,
    Literal,
    LiteralKind,
    Name,
    Node,
    Unary,
)
from newsolver.logic.rust_items.traits import INTEGERS
from newsolver.syntax.rust.lowering.names import Scope
from newsolver.syntax.rust.parsing import tree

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
_LARGEST = 1 << 128
#: Constants that name each other twice would otherwise take exponential time.
_MOST_STEPS = 10_000


class _NotEvaluated(Exception):
    pass


def value_of(written: tree.BodySyntax, scope: Scope) -> str | None:
    with suppress(_NotEvaluated):
        return _Evaluation(written, scope, [0]).value(written.body.value, 0)
    return None


def named_value(path: tree.Path, scope: Scope) -> str | None:
    with suppress(_NotEvaluated):
        return _named(path, scope, [0], 0)
    return None


def lone_path(written: tree.BodySyntax) -> tree.Path | None:
    """The `N` of `N` or `{ N }`."""
    node = written.body.value
    while isinstance(node, Block) and node.tail and not node.statements:
        node = node.tail
    paths = (each.syntax for each in written.mentions if each.node is node and not each.local)
    return next((each for each in paths if isinstance(each, tree.Path)), None)


def _are_plain(block: Block) -> bool:
    """Whether no statement can leave the block with another value."""
    return block.label is None and all(isinstance(each, Let) for each, _ in block.statements)


def _bounds(name: str) -> dict[str, int]:
    bits = int(name[1:].replace("size", "64"))
    least = -(1 << bits - 1) if name[0] == "i" else 0
    return {"MIN": least, "MAX": least + (1 << bits) - 1, "BITS": bits}


def _named(path: tree.Path, scope: Scope, steps: list[int], level: int) -> str:
    *before, last = names = [each.name for each in path.segments]
    if path.base:
        raise _NotEvaluated
    if before and before[-1] in INTEGERS and last in _bounds(before[-1]):
        return str(_bounds(before[-1])[last])
    found = scope.resolve(names, "values", path.span)
    item = found.definition.syntax if found and found.definition.sort == "const" else None
    if not found or found.used < len(names) or not isinstance(item, tree.Constant):
        raise _NotEvaluated
    if not item.body or item.keyword != "const":
        raise _NotEvaluated
    return _Evaluation(item.body, found.definition.scope, steps).value(item.body.body.value, level)


class _Evaluation:
    def __init__(self, written: tree.BodySyntax, scope: Scope, steps: list[int]) -> None:
        if any(block.items for block in written.blocks):
            raise _NotEvaluated
        self._syntax: dict[Node, tree.Type] = {
            each.node: each.syntax for each in written.mentions if not each.local
        }
        self._scope, self._steps = scope, steps

    def value(self, node: Expression, level: int) -> str:
        self._steps[0] += 1
        if level > MAX_NESTING or self._steps[0] > _MOST_STEPS:
            raise _NotEvaluated
        while isinstance(node, Block) and node.tail and _are_plain(node):
            node = node.tail
        if isinstance(node, Literal):
            return _literal(node)
        if isinstance(node, Name) and isinstance(path := self._syntax.get(node), tree.Path):
            return _named(path, self._scope, self._steps, level + 1)
        return str(self._operation(node, level + 1))

    def _number(self, node: Expression, level: int) -> int:
        text = self.value(node, level)
        if not text.lstrip("-").isdigit():
            raise _NotEvaluated
        return int(text)

    def _operation(self, node: Expression, level: int) -> int:
        if isinstance(node, Unary) and node.operator == "-":
            return -self._number(node.operand, level)
        if isinstance(node, Cast) and isinstance(target := self._syntax[node.target], tree.Path):
            value = self._number(node.operand, level)
            if target.lone_name in INTEGERS and 0 <= value <= _bounds(target.lone_name)["MAX"]:
                return value
        elif isinstance(node, Binary) and node.operator in _OPERATORS:
            left, right = self._number(node.left, level), self._number(node.right, level)
            if node.operator in ("/", "%") and not right:
                raise _NotEvaluated
            if node.operator in ("<<", ">>") and not 0 <= right < 32:
                raise _NotEvaluated
            value = _OPERATORS[node.operator](left, right)
            # What a negative or huge result means depends on its type.
            if min(left, right, value) >= 0 and value < _LARGEST:
                return value
        raise _NotEvaluated


def _literal(node: Literal) -> str:
    text = node.text.replace("_", "")
    if node.kind is LiteralKind.BOOL or re.fullmatch("'.'", node.text):
        return node.text
    if re.fullmatch("b'.'", node.text):
        return str(ord(node.text[2]))
    if node.kind is LiteralKind.INTEGER and len(text) <= 130:
        with suppress(ValueError):
            return str(int(text) if text.isdigit() else int(text, 0))
    raise _NotEvaluated
