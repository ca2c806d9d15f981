"""Declaring every item of a crate in its scope, those inside bodies too."""

from collections.abc import Iterator

from newsolver.errors import ParseError
from newsolver.logic.rust_items.items import Unmodelled
from newsolver.syntax.rust.lowering.impls import DERIVABLE, derives
from newsolver.syntax.rust.lowering.names import Definition, Namespace, Scope
from newsolver.syntax.rust.parsing import tree

_BUILT_IN_ATTRIBUTES = {
    *("allow", "warn", "deny", "forbid", "expect", "cfg", "doc", "deprecated", "must_use"),
    *("derive", "repr", "non_exhaustive", "automatically_derived", "marker", "fundamental"),
    *("inline", "cold", "no_mangle", "export_name", "link", "link_name", "link_section", "used"),
    *("track_caller", "test", "bench", "ignore", "should_panic", "path", "thread_local"),
    *("macro_use", "macro_export", "stable", "unstable", "linkage", "feature"),
    *(
        "macro_escape",
        "target_feature",
        "no_link",
        "link_ordinal",
        "collapse_debuginfo",
        "may_dangle",
    ),
    *("rustc_coinductive", "rustc_reservation_impl", "rustc_on_unimplemented", "rustc_dummy"),
}
_TOOLS = ("rustfmt::", "clippy::", "diagnostic::")
_SORTS = {tree.Trait: "trait", tree.TypeAlias: "type", tree.Function: "fn", tree.Constant: "const"}


class Outline:
    def __init__(self, items: list[tree.Item], root: Scope) -> None:
        self._unit = root.unit
        #: All but modules and imports, in source order.
        self.definitions: list[Definition] = []
        self.imports: list[tuple[Scope, tree.Import]] = []
        self.unreadable: list[tree.Unreadable] = []
        self.block_scopes: dict[tree.BlockItems, Scope] = {}
        #: Items with an attribute that is not built in, each with words for that.
        self.rewritten: list[tuple[tree.Item, str]] = []
        self._declare_all(items, root)

    def _declare_all(self, items: list[tree.Item], scope: Scope) -> None:
        for item in items:
            is_nameless = isinstance(item, tree.Unreadable) and not item.name
            has_derives = any(name not in DERIVABLE for name, _ in derives(item))
            scope.is_open |= self._note_attributes(item) or is_nameless or has_derives
            if isinstance(item, tree.Import):
                scope.imports.setdefault(item.name, []).append(item)
                self.imports.append((scope, item))
                continue
            sort = item.keyword if isinstance(item, tree.Adt) else _SORTS.get(type(item), "")
            name = scope.prefix + item.name
            unique = self._unit.unique(name) if sort else name
            definition = Definition(unique, sort, scope, item, item.public, reach=item.reach)
            if isinstance(item, tree.Module):
                definition.sort, definition.inner = "mod", Scope(self._unit, name + "::", scope)
                self._declare_all(item.items, definition.inner)
            elif isinstance(item, tree.Unreadable):
                definition.sort = "unknown"
                self.unreadable.append(item)
            else:
                self.definitions.append(definition)
                self._declare_inside(item, scope)
            for namespace in _namespaces(item):
                known = scope.names(namespace).setdefault(item.name, definition)
                if known is not definition and "unknown" not in (known.sort, definition.sort):
                    place = self._unit.sources.place(item.span.start)
                    raise ParseError(f"`{item.name}` is defined twice", place)

    def _declare_inside(self, item: tree.Item, scope: Scope) -> None:
        if isinstance(item, tree.Trait | tree.Impl):
            for member in item.members:
                self._note_attributes(member)
                self._declare_inside(member, scope)
                if isinstance(member, tree.Unreadable):
                    self.unreadable.append(member)
        elif isinstance(item, tree.Function | tree.Constant) and item.body:
            self.declare_blocks(item.body, scope, f"{scope.prefix}{item.name}::")

    def declare_blocks(self, body: tree.BodySyntax, scope: Scope, prefix: str) -> None:
        for block in body.blocks:
            if block not in self.block_scopes:
                outer = self.block_scopes.get(block.outer, scope) if block.outer else scope
                inner = Scope(self._unit, prefix, outer, is_block=True) if block.items else outer
                self.block_scopes[block] = inner
                self._declare_all(block.items, inner)

    def _note_attributes(self, item: tree.Item) -> bool:
        """Whether one of them may be a macro."""
        count = len(self.rewritten)
        for name, _, span in item.attributes:
            if name not in _BUILT_IN_ATTRIBUTES and not name.startswith(_TOOLS):
                self._unit.unmodelled.append(Unmodelled(f"the attribute `{name}`", span))
                self.rewritten += [(item, f"the attribute `{name}`")] * (name[:6] != "rustc_")
        return len(self.rewritten) > count


def _namespaces(item: tree.Item) -> Iterator[Namespace]:
    if item.name in ("", "_") or isinstance(item, tree.Impl):
        return
    if not isinstance(item, tree.Function | tree.Constant):
        yield "types"
    has_constructor = (
        isinstance(item, tree.Adt) and item.keyword == "struct" and item.variants[0].bracket != "{"
    )
    if has_constructor or isinstance(item, tree.Function | tree.Constant | tree.Unreadable):
        yield "values"
