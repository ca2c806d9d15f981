"""Rust text to tree-sitter's syntax tree, and the questions that we ask of its nodes."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

from newsolver.errors import Error, ParseError, Place, UnsupportedError, printable
from newsolver.logic.terms import Gap, Kind, Term
from newsolver.syntax.rust.dialect import readable, unreadable_construct
from newsolver.syntax.source import Source

_COMMENTS = ("line_comment", "block_comment")


@cache
def _language() -> Language:
    return Language(tree_sitter_rust.language())


class RustFile:
    def __init__(self, source: Source, before: str = "", after: str = "") -> None:
        """`before` and `after` are whole lines that turn a fragment into a file."""
        self.source = source
        self._lines_before = before.count("\n")
        text = re.sub(r"[^\S\n]", " ", source.text) if not source.text.isascii() else source.text
        self._data = (before + text + after).encode(errors="replace")
        self.root = Parser(_language()).parse(readable(self._data)).root_node
        self.notices: list[str] = []
        if self.root.has_error:
            self._refuse_syntax_errors()

    def text(self, node: Node) -> str:
        return self._data[node.start_byte : node.end_byte].decode(errors="replace")

    def name(self, node: Node) -> str:
        text = self.text(node).removeprefix("r#")
        return text if text.isascii() else unicodedata.normalize("NFC", text)

    def excerpt(self, node: Node) -> str:
        text = " ".join(self.text(node)[:200].split())
        return printable(text if len(text) <= 60 else text[:57] + "...")

    def place(self, node: Node, at_end: bool = False) -> Place:
        row, column = node.end_point if at_end else node.start_point
        offset = node.end_byte if at_end else node.start_byte
        before = self._data[offset - column : offset]
        column = column if before.isascii() else len(before.decode(errors="replace"))
        line = row + 1 - self._lines_before
        if line > len(self.source.lines):
            column = len(self.source.lines[-1])
        return self.source.place(max(line, 1), column + 1)

    def is_auto(self, trait: Node) -> bool:
        keyword = next(child for child in trait.children if child.type == "trait")
        return self._data[max(0, keyword.start_byte - 200) : keyword.start_byte].split()[-1:] == [
            b"auto"
        ]

    def gap(self, node: Node, problem: str, distinct: bool = True) -> Term:
        return Term(Kind.OPAQUE, Gap(self.excerpt(node), problem, self.place(node), distinct))

    def unmodelled(self, node: Node, what: str, distinct: bool = True) -> Term:
        return self.gap(node, f"newsolver does not model {what}: `{self.excerpt(node)}`", distinct)

    def warn(self, node: Node, message: str) -> None:
        self.warn_at(self.place(node), message)

    def warn_at(self, place: Place, message: str) -> None:
        notice = place.annotate(message)
        if notice not in self.notices and len(self.notices) < 20:
            self.notices.append(notice)

    def _refuse_syntax_errors(self) -> None:
        pending = [self.root]
        while pending:
            node = pending.pop()
            # A body that holds no query cannot matter, and may use syntax newer than the grammar.
            is_body = node.type == "block" and not node.children[-1].is_missing
            if is_body and not re.search(r"::<|\bimpl\b", self.text(node)):
                continue
            is_empty_bound = node.parent is not None and node.parent.type == "trait_bounds"
            if node.is_error or (node.is_missing and not is_empty_bound):
                raise self._syntax_error(node)
            pending += reversed([child for child in node.children if child.has_error])

    def _syntax_error(self, node: Node) -> Error:
        place = self.place(node)
        if construct := unreadable_construct(place.line_text):
            return UnsupportedError(f"newsolver does not model {construct}", place)
        if node.is_missing:
            return ParseError(f"expected {'a name' if node.is_named else f'`{node.type}`'}", place)
        return ParseError(f"cannot read this as Rust: `{self.excerpt(node)}`", place)


def parts(node: Node | None) -> list[Node]:
    """The named children of `node`, without comments."""
    if node is None:
        return []
    return [each for each in node.named_children if each.type not in _COMMENTS]


def child(node: Node, field: str) -> Node:
    """A child that the grammar guarantees."""
    found = node.child_by_field_name(field)
    assert found is not None, field
    return found


def child_of_type(node: Node, kind: str) -> Node | None:
    return next((each for each in node.children if each.type == kind), None)


def with_attributes(parent: Node | None) -> Iterator[tuple[Node, list[Node]]]:
    """Each child of `parent`, with the outer attributes that stand before it."""
    attributes: list[Node] = []
    for node in parts(parent):
        if node.type == "attribute_item":
            attributes += parts(node)
        elif node.type != "visibility_modifier":
            yield node, attributes
            attributes = []
