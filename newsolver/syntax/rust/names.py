"""Which item a path means: modules, blocks and `use`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from tree_sitter import Node

from newsolver.syntax.rust.cst import RustFile, child, parts

_STANDARD_CRATES = ("std", "core", "alloc")
_PATHS = ("scoped_identifier", "scoped_type_identifier")

Path = Sequence[str]


@dataclass(slots=True, eq=False)
class Item:
    """A named thing, before its types are read."""

    #: Unique in the program, as in `shapes::Circle`.
    name: str
    node: Node
    attributes: list[Node]
    scope: "Scope"
    #: What a module holds.
    inner: "Scope | None" = None
    #: Its parameters, once they have been read.
    generics: Any = None


@dataclass(eq=False)
class Scope:
    file: RustFile
    #: What goes before the names of its items.
    prefix: str = ""
    #: For a module, the module it is in; for a block, the scope around it.
    outer: "Scope | None" = None
    is_block: bool = False
    #: The standard library's root.
    library: "Scope | None" = None
    #: Types, traits and modules share one namespace; functions have their own.
    types: dict[str, Item] = field(default_factory=dict)
    functions: dict[str, Item] = field(default_factory=dict)
    imports: dict[str, Path] = field(default_factory=dict)
    globs: list[Path] = field(default_factory=list)

    def within(self, prefix: str, is_block: bool = False) -> "Scope":
        outer = self if is_block else self._module()
        return Scope(self.file, prefix, outer, is_block, self.library)

    def use(self, tree: Node, prefix: Path = ()) -> None:
        """Add the imports of one `use` declaration."""
        match tree.type:
            case "use_list":
                for each in parts(tree):
                    self.use(each, prefix)
            case "scoped_use_list":
                self.use(child(tree, "list"), self._path(tree.child_by_field_name("path"), prefix))
            case "use_wildcard":
                self.globs.append(self._path(next(iter(parts(tree)), None), prefix))
            case "use_as_clause":
                path = self._path(child(tree, "path"), prefix)
                self.imports[self.file.name(child(tree, "alias"))] = path
            case _:
                if path := self._path(tree, prefix):
                    self.imports[path[-1]] = path

    def _path(self, node: Node | None, prefix: Path) -> Path:
        path = [*prefix, *(segments(self.file, node) or () if node else ())]
        return path[:-1] if len(path) > 1 and path[-1] == "self" else path

    def find(self, path: Path, function: bool = False) -> Item | None:
        found = self._find(path, function, set())
        return found if isinstance(found, Item) else None

    def known_names(self) -> list[str]:
        scopes = [*self._lexical_scopes(), *(self.library._modules() if self.library else ())]
        return [name for scope in scopes for name in scope.types]

    def function_names(self) -> list[str]:
        return [name for scope in self._lexical_scopes() for name in scope.functions]

    def _find(self, path: Path, function: bool, visited: set[object]) -> "Item | Scope | None":
        if not path:
            return None
        found = self._first_segment(path[0], function and len(path) == 1, visited)
        for index, name in enumerate(path[1:], 2):
            module = found.inner if isinstance(found, Item) else found
            if module is None:
                return None
            if module is self.library and name == "prelude":
                return module._in_any_module(path[-1])
            if name == "super":
                found = module.outer
            else:
                found = module._member(name, function and index == len(path), visited)
        return found

    def _first_segment(
        self, name: str, function: bool, visited: set[object]
    ) -> "Item | Scope | None":
        module = self._module()
        if name in ("self", "super"):
            return module if name == "self" else module.outer
        if name == "crate":
            while module.outer:
                module = module.outer
            return module
        for scope in self._lexical_scopes():
            if found := scope._member(name, function, visited):
                return found
            if name in scope.imports and name not in _STANDARD_CRATES:
                return None
        if name in _STANDARD_CRATES:
            return self.library
        # All that is modelled can be named without an import.
        return self.library._in_any_module(name) if self.library and not function else None

    def _member(self, name: str, function: bool, visited: set[object]) -> "Item | Scope | None":
        if item := (self.functions if function else self.types).get(name):
            return item
        # Imports may go round in circles.
        if not (self.imports or self.globs) or (self, name) in visited:
            return None
        visited.add((self, name))
        found = None
        if name in self.imports:
            found = self._find(self.imports[name], function, visited)
        else:
            members = (self._find([*glob, name], function, visited) for glob in self.globs)
            found = next(filter(None, members), None)
        if found:
            visited.discard((self, name))
        return found

    def _lexical_scopes(self) -> Iterator["Scope"]:
        scope = self
        yield scope
        while scope.is_block and scope.outer:
            scope = scope.outer
            yield scope

    def _module(self) -> "Scope":
        return list(self._lexical_scopes())[-1] if self.is_block else self

    def _modules(self) -> list["Scope"]:
        return [item.inner for item in self.types.values() if item.inner]

    def _in_any_module(self, name: str) -> Item | None:
        return next((each.types[name] for each in self._modules() if name in each.types), None)


def segments(file: RustFile, node: Node) -> list[str] | None:
    """A plain path such as `a::b::C` as its names; `None` for anything else."""
    names = []
    current: Node | None = node
    while current and current.type in _PATHS:
        names.append(file.name(child(current, "name")))
        current = current.child_by_field_name("path")
    if current:
        if current.named_child_count:
            return None
        names.append(file.name(current))
    return names[::-1]
