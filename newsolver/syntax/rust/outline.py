"""The first pass over a file: where its items, impls, macros and calls are."""

import re
from typing import NamedTuple

from tree_sitter import Node

from newsolver.errors import ParseError
from newsolver.limits import MAX_NESTING, past_limit
from newsolver.logic.terms import Term
from newsolver.syntax.rust.attributes import Attributes
from newsolver.syntax.rust.cst import RustFile, child, parts, with_attributes
from newsolver.syntax.rust.names import Item, Scope
from newsolver.syntax.rust.types import ADT_ITEMS

_NAMED_ITEMS = {*ADT_ITEMS, "trait_item", "type_item", "mod_item", "function_item"}
_WORD = re.compile(r"\w+")


class Call(NamedTuple):
    """A function named with type arguments."""

    node: Node
    scope: Scope
    #: The impl or trait, and the function, that it stands in.
    owners: tuple[Item, ...]
    #: What makes it uncertain that it is there.
    gap: Term | None


class Outline:
    def __init__(self, file: RustFile, root: Scope) -> None:
        self.file = file
        self.adts: list[Item] = []
        self.traits: list[Item] = []
        self.impls: list[Item] = []
        self.calls: list[Call] = []
        #: For each item, what makes it uncertain that it is there.
        self.gaps: dict[Item, Term] = {}
        self._macros: dict[str, str] = {}
        self._invocations: list[Node] = []
        self._names: set[str] = set()
        self._visit(file.root, root, (), None, 0)

    def macros_that_may_implement(self) -> dict[str, Node]:
        """Each word that a macro could turn into an impl's trait, with the macro's use."""
        found: dict[str, Node] = {}
        for invocation in self._invocations:
            words = set(_WORD.findall(self.file.text(invocation)))
            pending = list(words & self._macros.keys())
            while pending:
                new = set(_WORD.findall(self._macros[pending.pop()])) - words
                words |= new
                pending += new & self._macros.keys()
            if words & {"impl", "derive"}:
                found |= dict.fromkeys(words - found.keys(), invocation)
        return found

    def _visit(
        self, parent: Node, scope: Scope, owners: tuple[Item, ...], gap: Term | None, level: int
    ) -> None:
        if level > MAX_NESTING:
            raise past_limit("the nesting of blocks", MAX_NESTING, self.file.place(parent))
        for node, attribute_nodes in with_attributes(parent):
            node_gap = gap
            if attribute_nodes:
                attributes = Attributes(self.file, attribute_nodes)
                if attributes.is_configured_out():
                    continue
                node_gap = gap or attributes.gap()
            if node.type in _NAMED_ITEMS or node.type == "impl_item":
                is_member = bool(owners) and parent.type == "declaration_list"
                item = self._item(node, attribute_nodes, scope, node_gap, is_member)
                if node.type == "enum_item" and "impl" in self.file.text(node):
                    # A discriminant is an expression, and may hold items.
                    self._visit_expression(node, scope, (), node_gap, level)
                elif node.type not in ADT_ITEMS and (body := node.child_by_field_name("body")):
                    self._visit_body(item, body, owners if is_member else (), node_gap, level + 1)
            elif node.type == "use_declaration":
                scope.use(child(node, "argument"))
            elif node.type == "macro_definition":
                self._macros[self.file.name(child(node, "name"))] = self.file.text(node)
            elif parent.type != "block" and _is_statement(node):
                raise ParseError(
                    "expected an item; a query goes in a function", self.file.place(node)
                )
            else:
                self._visit_expression(node, scope, owners, node_gap, level)

    def _visit_body(
        self, item: Item, body: Node, owners: tuple[Item, ...], gap: Term | None, level: int
    ) -> None:
        scope = item.scope
        if item.inner:
            self._visit(body, item.inner, (), gap, level)
        elif body.type == "block":
            inner = scope.within(item.name + "::", is_block=True)
            self._visit(body, inner, (*owners, item), gap, level)
        else:
            self._visit(body, scope, (item,), gap, level)

    def _visit_expression(
        self, root: Node, scope: Scope, owners: tuple[Item, ...], gap: Term | None, level: int
    ) -> None:
        pending = [root]
        while pending:
            node = pending.pop()
            if node.type == "block":
                self._visit(node, scope.within(scope.prefix, is_block=True), owners, gap, level + 1)
            elif node.type == "macro_invocation":
                self._invocations.append(node)
                if "::<" in self.file.text(node) + self._macro_text(node):
                    self.file.warn(node, "macros are not expanded, so no query in this one is read")
            elif node.type == "generic_function":
                self.calls.append(Call(node, scope, owners, gap))
                pending.append(child(node, "function"))
            else:
                pending += reversed(parts(node))

    def _macro_text(self, invocation: Node) -> str:
        return self._macros.get(self.file.name(child(invocation, "macro")), "")

    def _item(
        self, node: Node, attributes: list[Node], scope: Scope, gap: Term | None, is_member: bool
    ) -> Item:
        name_node = node.child_by_field_name("name")
        name = self.file.name(name_node) if name_node else "impl"
        item = Item(scope.prefix + name, node, attributes, scope)
        if node.type in ADT_ITEMS or node.type == "trait_item":
            item.name = self._unique(item.name)
        if gap:
            self.gaps[item] = gap
        if name_node is None:
            self.impls.append(item)
        elif not is_member:
            self._declare(name, item)
        return item

    def _unique(self, name: str) -> str:
        unique = f"{name}#{len(self._names)}" if name in self._names else name
        self._names.add(unique)
        return unique

    def _declare(self, name: str, item: Item) -> None:
        node, scope = item.node, item.scope
        namespace = scope.functions if node.type == "function_item" else scope.types
        if name in namespace and item not in self.gaps:
            raise ParseError(f"`{name}` is defined twice", self.file.place(child(node, "name")))
        namespace.setdefault(name, item)
        if node.type in ADT_ITEMS:
            self.adts.append(item)
        elif node.type == "trait_item":
            self.traits.append(item)
        elif node.type == "mod_item":
            is_library = scope.library is scope
            item.inner = scope.within(scope.prefix if is_library else item.name + "::")
            if node.child_by_field_name("body") is None:
                self.file.warn(node, "other files are not read, so this module is empty")


def _is_statement(node: Node) -> bool:
    """tree-sitter allows these anywhere, and Rust only in a block."""
    if node.type == "expression_statement":
        return parts(node)[0].type != "macro_invocation"
    return node.type == "let_declaration"
