"""Which `macro_rules!` a name means, beyond the order of the text."""

from typing import NamedTuple

from newsolver.syntax.rust.parsing.tokens import Sort, Token, tree_end

_SIGNS = ("macro_export", "macro_rules")


class Macro(NamedTuple):
    rules: list[Token]
    #: If it is defined in a body: that, and how many of its locals were in scope.
    body: object = None
    locals: int = 0


class MacroNames:
    """A macro can be named by a path before the parser has come to it, so files are scanned."""

    def __init__(self) -> None:
        self._scanned: dict[str, list[Macro]] = {}
        self._scanned_exports: dict[str, list[Macro]] = {}
        #: Those that the parser has met, by the last name of their module; `crate` for the root.
        self._members: dict[tuple[str, str], Macro] = {}
        self._renamed: dict[str, str] = {}

    def scan(self, tokens: list[Token]) -> None:
        is_exported = False
        for index in [n for n, token in enumerate(tokens[:-4]) if token.text in _SIGNS]:
            is_exported |= tokens[index].text == "macro_export"
            if tokens[index].text == "macro_rules" and tokens[index + 3].sort is Sort.OPEN:
                name = tokens[index + 2].text
                macro = Macro(tokens[index + 4 : tree_end(tokens, index + 3) - 1])
                self._scanned.setdefault(name, []).append(macro)
                if is_exported:
                    self._scanned_exports.setdefault(name, []).append(macro)
                is_exported = False

    def add(self, module: str, name: str, macro: Macro) -> None:
        """For `#[macro_export]`, and for `use name;`."""
        self._members[module, name] = macro

    def rename(self, old: str, new: str) -> None:
        self._renamed[new] = old

    def original(self, name: str) -> str:
        return self._renamed.get(name, name)

    def has(self, name: str) -> bool:
        return self.original(name) in self._scanned

    def find(self, module: str, name: str) -> Macro | None:
        """`None` unless only one definition can be meant."""
        if found := self._members.get((module, name)):
            return found
        name = self.original(name)
        scanned = self._scanned_exports if module == "crate" else {}
        choices = scanned.get(name) or self._scanned.get(name, [])
        return choices[0] if len(choices) == 1 else self._members.get(("crate", name))
