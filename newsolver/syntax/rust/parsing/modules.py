"""Lists of items: a crate, its modules and their files, and imports."""

from collections.abc import Callable, Iterator
from pathlib import Path

from newsolver.errors import FileError, LimitError, UnsupportedError
from newsolver.limits import MAX_MODULE_FILES, past_limit
from newsolver.logic.rust_items.items import Slip
from newsolver.logic.rust_items.spans import Span
from newsolver.syntax.rust.module_files import NotOneFile
from newsolver.syntax.rust.parsing.expansion import MacroCall
from newsolver.syntax.rust.parsing.items import ItemParser
from newsolver.syntax.rust.parsing.macro_names import Macro
from newsolver.syntax.rust.parsing.tokens import (
    FRAGMENT_OPENERS,
    Sort,
    Token,
    string_value,
    tokenize,
)
from newsolver.syntax.rust.parsing.tree import (
    Attribute,
    Constant,
    Function,
    Import,
    Item,
    Module,
    Unreadable,
    no_generics,
)
from newsolver.syntax.source import Source

_ITEM_KEYWORDS = {
    "pub",
    "fn",
    "struct",
    "enum",
    "trait",
    "impl",
    "type",
    "mod",
    "use",
    "extern",
    "macro",
}
_NAMING_KEYWORDS = ("fn", "struct", "enum", "union", "trait", "type", "const", "static")


class _ConfiguredOut(Exception):
    """By a `#![cfg(…)]` inside the item."""


class Parser(ItemParser):
    #: Where `mod x;` looks for its file, and where `#[path]` starts. `None` for text.
    folders: tuple[Path, Path] | None = None
    #: Reads the one of some paths that is there.
    read_module: Callable[[tuple[Path, ...]], tuple[Path, Source]]
    files = _open_calls = 0
    slips: tuple[Slip, ...] = ()

    def crate(self, tokens: list[Token], end: int) -> tuple[list[Attribute], list[Item]]:
        self.macro_names.scan(tokens)
        self.start_on(tokens, end)
        attributes = self.attributes(inner=True)
        return ([], []) if attributes is None else (attributes, self.items())

    def items(self) -> list[Item]:
        items: list[Item] = []
        while self.token.sort not in (Sort.CLOSE, Sort.END):
            items += self.unless_configured_out(self.item)
        return items

    def braced_items(self) -> list[Item]:
        self.expect("{")
        with self.nested("items"):
            if self.attributes(inner=True) is None:
                self.until("}")
                self.expect("}")
                raise _ConfiguredOut
            items = self.items()
        self.expect("}")
        return items

    def item_ahead(self) -> bool:
        following = self.peek()
        match self.text:
            case "const" | "static" | "unsafe":
                return following.text not in ("{", "|", "||", "move")
            case "async":
                return following.text in ("fn", "unsafe", "extern")
            case "union":
                return self.is_name(following) and self.peek(2).text in ("{", "<", "where")
            case "auto":
                return following.text == "trait"
            case "macro_rules":
                return following.text == "!" and self.peek(2).sort is Sort.WORD
        return self.text in _ITEM_KEYWORDS

    def item(self, attributes: list[Attribute]) -> list[Item]:
        """A macro, an import or an `extern` block may give several."""
        index, nesting, start = self.index, self.nesting, self.token.start
        if self.macro_ahead():
            return self._macro_items()
        reach = self.reach()
        try:
            items = self._item(start, attributes)
        except _ConfiguredOut:
            return []
        except (UnsupportedError, LimitError) as error:
            if isinstance(error, LimitError) and self.is_skimming:
                raise
            self.move_to(index)
            self.nesting = nesting
            items = [self._passed_over(error.message)]
        for each in items:
            each.attributes = each.attributes or attributes
            each.public |= reach is None
            each.reach = each.reach or reach or 0
            each.end = self.last_end
        return items

    def _item(self, start: int, attributes: list[Attribute]) -> list[Item]:
        word, following = self.text, self.peek()
        if word in ("struct", "enum") or (word == "union" and self.is_name(following)):
            return [self.adt(start)]
        if word == "type":
            return [self.type_alias(start)]
        if word == "mod":
            return self._module(start, attributes)
        if self.eat("use"):
            imports = list(self._imports([]))
            self.expect(";")
            for each in imports:
                self._import_macro(each)
            return [*imports]
        if word == "macro_rules":
            self._define_macro(attributes)
            return []
        if word == "macro":
            raise self.unsupported("`macro` items")
        if word == "default" and following.sort is Sort.WORD:
            raise self.unsupported("specialization")
        if word == "extern" and following.text == "crate":
            return [self._extern_crate(start)]
        return self._qualified_item(start)

    def _qualified_item(self, start: int) -> list[Item]:
        if self.text == "const" and (self.is_name(self.peek()) or self.peek().text == "_"):
            return [self.constant(start)]
        is_const, is_async = self.eat("const"), self.eat("async")
        unsafe, safe = self.eat("unsafe"), self.eat("safe")
        if self.text == "static":
            return [self.constant(start)]
        if self.text in ("trait", "auto", "impl"):
            if is_const:
                raise self.unsupported("const traits")
            return [self.impl(start, unsafe) if self.text == "impl" else self.trait(start, unsafe)]
        is_extern, abi = self.text == "extern", self.abi()
        if is_extern and self.text == "{":
            return [_foreign(each, abi) for each in self.braced_items()]
        if self.text != "fn":
            is_call = self.token.sort is Sort.WORD and self.peek().text == "::"
            raise self.expected("an item; a query goes in a function" if is_call else "an item")
        function = self.function(start, "unsafe " * unsafe + "safe " * safe + abi, is_async)
        function.is_const = is_const
        return [function]

    def _passed_over(self, construct: str) -> Unreadable:
        start = self.token.start
        head = self.until(";", "{")
        tokens = head + (self.tree() if self.text == "{" else [])
        words = [each.text for each in head]
        if any(each in ("const", "static") for each in words[:2]) and "=" in words:
            tokens += self.until(";")
        self.eat(";")
        pairs = zip(words, head[1:], strict=False)
        names = (
            token.text for word, token in pairs if word in _NAMING_KEYWORDS and self.is_name(token)
        )
        name = "" if "impl" in words[:3] else next(names, "")
        inside = frozenset(each.text for each in tokens if each.sort is Sort.WORD)
        may_implement = inside if inside & {"impl", "derive"} else frozenset()
        return Unreadable(name, self.since(start), no_generics(), construct, may_implement)

    # Macros

    def _import_macro(self, written: Import) -> None:
        if self.is_skimming or not written.path or written.name == "*":
            return
        path = [each for each in written.path if each != "::"]
        if macro := self.users_definition(MacroCall(path, [], written.span)):
            self.macro_names.add(self.modules[-1], written.name, macro)
        if written.name != path[-1] and (macro or self.library_macros(path[-1])):
            self.macro_names.rename(path[-1], written.name)
        written.may_be_a_macro = bool(
            self.macro_names.has(path[-1]) or self.library_macros(path[-1])
        )

    def _define_macro(self, attributes: list[Attribute]) -> None:
        self.advance()
        self.expect("!")
        name = self.name()
        macro = Macro(self.bracketed(), self.body, len(self.body.declared))
        self.macros = {**self.macros, name: macro}
        if not self.is_skimming and any(each.name == "macro_export" for each in attributes):
            self.macro_names.add("crate", name, macro)
        self.eat(";")

    def _macro_items(self) -> list[Item]:
        call = self.macro_call()
        self.eat(";")
        if self.is_skimming:
            return []
        self._open_calls += 1
        try:
            with self.reading(self.expansion(call), call.span):
                return self.items()
        except (UnsupportedError, LimitError) as error:
            if isinstance(error, LimitError) and self._open_calls > 1:
                # A macro that calls itself twice would meet the limit in each of its branches.
                raise
            return [self.unknown_macro(call, error.message)]
        finally:
            self._open_calls -= 1

    def unknown_macro(self, call: MacroCall, construct: str) -> Item:
        tokens = call.tokens + (self.users_definition(call) or Macro([])).rules
        words = frozenset(each.text for each in tokens if each.sort is Sort.WORD)
        return Unreadable("", call.span, no_generics(), construct, words, call.name == "include")

    def skim_fragment(self, fragment: str) -> None:
        sort = self.token.sort
        match fragment:
            case "tt":
                self.tree()
            case "ident" if sort is Sort.WORD and self.text != "_":
                self.advance()
            case "lifetime":
                self.lifetime()
            case "literal":
                self._skim_literal()
            case "expr" if self.edition >= 2024 and self.text != "let":
                self.expression()
            case "expr" | "expr_2021" if self.text not in ("let", "_", "const"):
                self.expression()
            case "ty":
                self.type()
            case "path":
                self.path()
            case "pat" if self.edition >= 2021:
                self.pattern()
            case "pat" | "pat_param":
                self.pattern_without_or()
            case "block":
                self.block()
            case "stmt":
                self.statement(self.attributes() or [], takes_semicolon=False)
            case "item":
                self.item(self.attributes() or [])
            case "vis":
                self.visibility()
            case "meta":
                self.path(in_expression=True)
                if self.token.sort is Sort.OPEN:
                    self.tree()
                elif self.eat("="):
                    self.expression()
            case _:
                raise self.expected(f"a `{fragment}`")

    def _skim_literal(self) -> None:
        self.eat("-")
        if self.text == FRAGMENT_OPENERS["expr"]:
            self.fragment(self._skim_literal)
        elif not self.literal():
            raise self.expected("a literal")

    # Modules

    def _module(self, start: int, attributes: list[Attribute]) -> list[Item]:
        self.advance()
        name, span = self.name(), self.since(start)
        by_name = {each.name: each.arguments for each in attributes}
        written = next(map(string_value, by_name.get("path", ())), None)
        macros, folders = self.macros, self.folders
        self.modules.append(name)
        try:
            if not self.eat(";"):
                self.folders = folders and (folders[0] / (written or name),) * 2
                self.expect("{")
                with self.nested("modules"):
                    module = self._contents(name, span)
                self.expect("}")
            elif self.is_skimming:
                return []
            else:
                module = self._module_file(name, written, span)
        finally:
            self.folders = folders
            self.modules.pop()
        names = {*by_name, *(each.name for each in (module.attributes if module else ()))}
        if names.isdisjoint(("macro_use", "macro_escape")):
            self.macros = macros
        return [module] if module else []

    def _contents(self, name: str, span: Span) -> Item | None:
        if (attributes := self.attributes(inner=True)) is None:
            with self.skimming():
                self.items()
            return None
        return Module(name, span, no_generics(), self.items(), attributes=attributes)

    def _module_file(self, name: str, written: str | None, span: Span) -> Item | None:
        if self.folders is None:
            return _hidden(name, span, f"the module `{name}`, as text has no other files")
        folder, start = self.folders
        usual = folder / f"{name}.rs", folder / name / "mod.rs"
        try:
            path, source = self.read_module((start / written,) if written else usual)
        except FileError as error:
            words = f"the module `{name}`: {error}"
            # A lone file may have been pasted without its modules, but a Cargo folder is whole.
            if isinstance(error, NotOneFile) and (
                error.code == "E0761" or self.configuration.cargo
            ):
                self.slips += (Slip(error.code, words, span),)
            return _hidden(name, span, words)
        self.files += 1
        if self.files > MAX_MODULE_FILES:
            raise past_limit(
                "the number of module files", MAX_MODULE_FILES, self.sources.place(span.start)
            )
        offset = self.sources.add(source.name, source.text)
        tokens = tokenize(source.text, offset, self.sources, self.edition)
        self.macro_names.scan(tokens)
        owns_folder = written or path.name == "mod.rs"
        self.folders = path.parent if owns_folder else folder / name, path.parent
        with self.reading(tokens, span):
            return self._contents(name, span)

    def _extern_crate(self, start: int) -> Import:
        self.move_to(self.index + 2)
        crate = self.advance().text
        name = self.advance().text if self.eat("as") else crate
        self.expect(";")
        path = ["crate"] if crate == "self" else ["::", crate]
        return Import(name, self.since(start), no_generics(), path, is_crate=True)

    def _imports(self, prefix: list[str]) -> Iterator[Import]:
        start, path = self.token.start, prefix + ["::"] * self.eat("::")
        while self.token.sort is Sort.WORD:
            path.append(self.advance().text)
            if not self.eat("::"):
                if path[-1] == "self" and len(path) > 1:
                    path.pop()
                name = self.advance().text if self.eat("as") else path[-1]
                yield Import(name, self.since(start), no_generics(), path)
                return
        if self.eat("*"):
            yield Import("*", self.since(start), no_generics(), path)
            return
        self.expect("{")
        for imports in self.listed("}", lambda: list(self._imports(path))):
            yield from imports


def _hidden(name: str, span: Span, construct: str) -> Item:
    return Unreadable(name, span, no_generics(), construct, frozenset(), is_hidden_code=True)


def _foreign(item: Item, abi: str) -> Item:
    if isinstance(item, Function):
        item.qualifiers = abi if item.qualifiers == "safe " else "unsafe " + abi
    elif isinstance(item, Constant):
        # Nothing is asked of a foreign static that is not asked of a mutable one.
        item.keyword = "static mut"
    return item
