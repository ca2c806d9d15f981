"""The few attributes that can change an answer."""

import re

from tree_sitter import Node

from newsolver.logic.terms import Term
from newsolver.syntax.rust.cst import RustFile

_SPACE_OR_COMMENT = re.compile(r"\s+|//.*|/\*(?s:.*?)\*/")
_NEVER = ("test", "cfg(test)", "cfg(any())", "cfg(false)", "cfg(FALSE)", "cfg(doc)")
_ALWAYS = ("cfg(not(test))", "cfg(all())", "cfg(true)")
_MATTERS_IF_APPLIED = re.compile(
    r"cfg_attr\(.*\b(Clone|Copy|rustc_coinductive|cfg|recursion_limit|rustc_no_implicit_bounds)\b"
)


class Attributes:
    def __init__(self, file: RustFile, nodes: list[Node]) -> None:
        self._file = file
        self._by_text = {_SPACE_OR_COMMENT.sub("", file.text(node)): node for node in nodes}

    def __contains__(self, name: str) -> bool:
        return name in self._by_text

    def is_configured_out(self) -> bool:
        return any(text in _NEVER for text in self._by_text)

    def gap(self) -> Term | None:
        """What makes it uncertain whether, or in what form, the item is there."""
        for text, node in self._by_text.items():
            conditional = text.startswith("cfg(") and text not in _ALWAYS
            if conditional or _MATTERS_IF_APPLIED.match(text):
                return self._file.unmodelled(node, "conditional compilation", distinct=False)
            if text.startswith("rustc_reservation_impl"):
                return self._file.unmodelled(node, "reservation impls")
        return None

    def matching(self, pattern: str) -> tuple[re.Match[str], Node] | None:
        matches = ((re.fullmatch(pattern, text), node) for text, node in self._by_text.items())
        return next(((match, node) for match, node in matches if match), None)

    def derives(self) -> list[tuple[str, Node]]:
        return [
            (path.rpartition("::")[2], node)
            for text, node in self._by_text.items()
            if text.startswith("derive(")
            for path in text.removeprefix("derive(").removesuffix(")").split(",")
        ]
