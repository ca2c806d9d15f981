"""Which item a path means: modules, blocks, `use` and the prelude."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from typing import Literal, NamedTuple

from newsolver.limits import MAX_NESTING, past_limit
from newsolver.logic.rust_items.bodies import TraitsInScope
from newsolver.logic.rust_items.items import Slip, Unmodelled
from newsolver.logic.rust_items.spans import SourceMap, Span
from newsolver.logic.rust_items.traits import SCALARS, Alias, Signature
from newsolver.logic.types.terms import Term
from newsolver.syntax.rust.parsing import tree
from newsolver.syntax.rust.parsing.expansion import STANDARD_CRATES

#: Types, traits and modules share one namespace; functions and constants have another.
Namespace = Literal["types", "values"]
ADT_SORTS = ("struct", "enum", "union")
#: The library has modules of these names too.
_PRIMITIVES = ("str", *SCALARS)
_PRELUDE_LEFT_OUT = (
    "AsyncFn",
    "AsyncFnMut",
    "AsyncFnOnce",
    "Self",
    "self",
    "super",
    "crate",
    "::",
    "_",
)


@dataclass(eq=False, repr=False)
class Unit:
    """One crate, or the library: what all its scopes share."""

    sources: SourceMap
    edition: int
    #: The library's root module, and the names of its prelude.
    library: "Definition" = field(init=False)
    prelude: "Scope" = field(init=False)
    #: Each name that only one item of the library has.
    unimported: "Scope" = field(init=False)
    #: Those of its names that the crate uses without a `use`.
    not_imported: set[str] = field(default_factory=set, init=False)
    features: frozenset[str] = frozenset()
    implicitly_sized: bool = True
    # These are filled in as items are lowered.
    aliases: dict[str, Alias] = field(default_factory=dict)
    signatures: dict[str, Signature] = field(default_factory=dict)
    unmodelled: list[Unmodelled] = field(default_factory=list)
    slips: list[Slip] = field(default_factory=list)
    #: Whether a slip leaves an erroneous type, as in rustc, and not a gap.
    goes_past_slips: bool = False
    _taken: set[str] = field(default_factory=set)

    @property
    def is_users(self) -> bool:
        return self is not self.library.scope.unit

    @cached_property
    def needs_imports(self) -> bool:
        """A `.rs` file is checked as rustc would. Pasted text may be a part of one."""
        return self.is_users and self.sources.place(0).file.endswith(".rs")

    def unique(self, name: str) -> str:
        unique = f"{name}#{len(self._taken)}" if name in self._taken else name
        self._taken.add(unique)
        return unique


@dataclass(slots=True, eq=False, repr=False)
class Definition:
    """A named thing, before its types are read."""

    #: Unique in the program, as in `shapes::Circle`.
    name: str
    #: Its keyword, or `variant`, `primitive` or `unknown`.
    sort: str
    scope: "Scope"
    #: The library parses an item when it is first needed.
    written: tree.Item | Callable[[], tree.Item] | None = None
    public: bool = True
    #: What a module holds, or an enum's variants.
    inner: "Scope | None" = None
    #: The enum of a variant.
    parent: "Definition | None" = None
    #: See `tree.Item`.
    reach: int = 0

    @property
    def syntax(self) -> tree.Item:
        if callable(self.written):
            self.written = self.written()
        assert self.written
        return self.written

    def members(self) -> "Scope | None":
        if self.inner is None and self.sort == "enum" and isinstance(self.syntax, tree.Adt):
            self.inner = Scope(self.scope.unit)
            for variant in self.syntax.variants:
                definition = Definition(variant.name, "variant", self.scope, parent=self)
                self.inner.types[variant.name] = self.inner.values[variant.name] = definition
        return self.inner


class Resolved(NamedTuple):
    definition: Definition
    #: How many of the path's segments lead to it. The rest name its associated items.
    used: int


@dataclass(slots=True, eq=False, repr=False)
class Scope:
    unit: Unit
    #: What goes before the names of its items.
    prefix: str = ""
    #: For a module, the scope that it is in; for a block, the scope around it.
    outer: "Scope | None" = None
    is_block: bool = False
    types: dict[str, Definition] = field(default_factory=dict)
    values: dict[str, Definition] = field(default_factory=dict)
    #: By the name that they give, which may be `*` or `_`.
    imports: dict[str, list[tree.Import]] = field(default_factory=dict)
    #: Something that is not modelled, such as a macro, may define more names here.
    is_open: bool = False
    #: The types that a lone name has turned out to be, if they are the same wherever they stand.
    plain_types: dict[str, Term] = field(default_factory=dict)
    _traits: TraitsInScope | None = None
    _found: dict[tuple[str, ...], Resolved] = field(default_factory=dict)

    def resolve(self, path: Sequence[str], namespace: Namespace, span: Span) -> Resolved | None:
        """`namespace` is that of the last segment. A library item that no `use` brings in is
        still found, as reports and queries often leave their imports out."""
        key = namespace, *path
        if found := self._found.get(key) or _Search(span, self.unit).path(self, path, namespace):
            self._found[key] = found
            return found
        first: Namespace = namespace if len(path) == 1 else "types"
        if path[0] not in self.unit.unimported.names(first) or path[0] in _PRIMITIVES:
            return None
        if self.unit.is_users:
            is_slip = self.unit.needs_imports and (path[0][0].isupper() or not path[1:])
            if self.may_supply(path[0]) or (is_slip and self.unit.goes_past_slips):
                return None
            self.unit.not_imported.add(path[0])
            self.unit.slips += [Slip("E0425", f"`{path[0]}` is not imported", span)] * is_slip
            self.unit.unmodelled.append(Unmodelled(f"`{path[0]}`, which is not imported", span))
        return _Search(span, self.unit).path(self.unit.unimported, path, namespace)

    def names(self, namespace: Namespace) -> dict[str, Definition]:
        return self.types if namespace == "types" else self.values

    def module(self, levels_out: int = 0) -> "Scope":
        if self.outer and (self.is_block or levels_out):
            return self.outer.module(levels_out - (not self.is_block))
        return self

    def shows(self, own: Definition | tree.Import, viewer: "Scope") -> bool:
        return own.public or self.module(own.reach) in viewer.outwards()

    def outwards(self) -> Iterator["Scope"]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.outer

    def lexical(self) -> Iterator["Scope"]:
        """The scopes whose names can be used here without a path, the innermost first."""
        for scope in self.outwards():
            yield scope
            if not scope.is_block:
                break
        yield self.unit.prelude

    def hides(self, name: str, namespace: Namespace, outer: "Scope") -> bool:
        """Whether a block between here and `outer` has an item of this name."""
        search = _Search(Span(0, 0), self.unit)
        blocks = takewhile(lambda each: each is not outer, self.outwards())
        return any(search.member(each, name, namespace, self) for each in blocks)

    def may_supply(self, name: str) -> bool:
        """For a name that is not found: whether something that is not modelled could give it."""
        if name in _PRELUDE_LEFT_OUT or name in STANDARD_CRATES:
            return True
        return any(each._may_hold(name, set()) for each in self.lexical())

    def _may_hold(self, name: str, seen: set["Scope"]) -> bool:
        seen.add(self)
        if self.is_open or name in self.imports or name in self.types or name in self.values:
            return True
        for glob in self.imports.get("*", ()):
            inner = source.members() if (source := self.imported(glob)) else None
            if not inner or inner.unit is not self.unit:
                return True
            if inner not in seen and inner._may_hold(name, seen):
                return True
        return False

    def known_names(self, namespace: Namespace) -> list[str]:
        return [name for each in self.lexical() for name in (*each.names(namespace), *each.imports)]

    def imported(self, written: tree.Import) -> Definition | None:
        search = _Search(written.span, self.unit)
        return search.imported(self, written, "types") or search.imported(self, written, "values")

    def traits(self) -> TraitsInScope:
        """The traits whose methods can be called here."""
        if self._traits is None:
            found = [each for scope in self.lexical() for each in scope._everything(self, set())]
            names = frozenset(each.name for each in found if each and each.sort == "trait")
            is_open = any(each.is_open for each in self.lexical())
            is_unknown = any(each is None or each.sort == "unknown" for each in found)
            self._traits = TraitsInScope(names, incomplete=is_open or is_unknown)
        return self._traits

    def _everything(self, viewer: "Scope", seen: set["Scope"]) -> Iterator[Definition | None]:
        """`None` stands for an import that may be of a trait, but leads nowhere."""
        seen.add(self)
        yield from (each for each in self.types.values() if self.shows(each, viewer))
        for name, imports in self.imports.items():
            for written in (each for each in imports if self.shows(each, viewer)):
                target = self.imported(written)
                if name == "*" and target and (inner := target.members()):
                    more = inner._everything(viewer, seen) if inner not in seen else ()
                    yield from (each for each in more if not self._shadows(each))
                    yield from [None] * inner.is_open
                elif target or not written.path[-1].islower() or name == "*":
                    yield target

    def _shadows(self, other: Definition | None) -> bool:
        """What a glob would bring in gives way to an item of the same name."""
        own = other and other.sort == "trait" and self.types.get(other.syntax.name)
        return bool(own) and own is not other


class _Search:
    def __init__(self, span: Span, unit: Unit) -> None:
        self._span = span
        self._unit = unit
        #: The imports that are being followed, so that a circle of them ends.
        self._open: list[tuple[tree.Import, str]] = []

    def path(self, scope: Scope, path: Sequence[str], namespace: Namespace) -> Resolved | None:
        found, used = self._first(scope, path, namespace if len(path) == 1 else "types")
        while found and used < len(path) and (inner := found.members()):
            name, is_last = path[used], used == len(path) - 1
            if name == "super":
                member = _as_module(inner.outer.module()) if inner.outer else None
            else:
                member = self.member(inner, name, namespace if is_last else "types", scope)
            if member is None and found.sort == "enum":
                break
            found, used = member, used + 1
        return Resolved(found, used) if found else None

    def _first(
        self, scope: Scope, path: Sequence[str], namespace: Namespace
    ) -> tuple[Definition | None, int]:
        name = path[0]
        if name == "::":
            if path[1:2] and path[1] in STANDARD_CRATES:
                return self._unit.library, 2
            renames = (each.is_crate for each in _root(scope).imports.get("".join(path[1:2]), ()))
            is_root = scope.unit.edition == 2015 or len(path) == 1 or any(renames)
            return _as_module(_root(scope)) if is_root else None, 1
        if name in ("crate", "self", "super") and namespace == "types":
            start = {"crate": _root(scope), "self": scope, "super": scope.module().outer}[name]
            return _as_module(start.module()) if start else None, 1
        for each in scope.lexical():
            if found := self.member(each, name, namespace, scope):
                return found, 1
        crates = [each for each in _root(scope).imports.get(name, ()) if each.is_crate]
        if namespace == "types" and crates:
            # `extern crate a as b;` at the root gives the name `b` to every module.
            return self.imported(_root(scope), crates[0], namespace), 1
        return self._unit.library if name in STANDARD_CRATES and namespace == "types" else None, 1

    def member(
        self, scope: Scope, name: str, namespace: Namespace, viewer: Scope, by_glob: bool = False
    ) -> Definition | None:
        def is_seen(own: Definition | tree.Import) -> bool:
            return not by_glob or scope.shows(own, viewer)

        if found := scope.names(namespace).get(name):
            return found if is_seen(found) else None
        for written in scope.imports.get(name, ()):
            if is_seen(written) and (written, name) not in self._open:
                if found := self.imported(scope, written, namespace):
                    return found
                if not self.imported(scope, written, _OTHER[namespace]) and name[0].isupper():
                    return Definition(
                        "::".join(written.path).removeprefix("::::"), "unknown", scope
                    )
        for glob in scope.imports.get("*", ()):
            if is_seen(glob) and (glob, name) not in self._open:
                source = self.imported(scope, glob, "types")
                self._open.append((glob, name))
                inner = source and source.members()
                found = self.member(inner, name, namespace, scope, by_glob=True) if inner else None
                self._open.pop()
                if found and (not by_glob or found.scope.shows(found, viewer)):
                    return found
        return None

    def imported(
        self, scope: Scope, written: tree.Import, namespace: Namespace
    ) -> Definition | None:
        if (written, written.name) in self._open:
            return None
        if len(self._open) > MAX_NESTING:
            place = self._unit.sources.place(self._span.start)
            raise past_limit("the nesting of imports", MAX_NESTING, place)
        path = written.path or ["crate"]
        if scope.unit.edition == 2015 and path[0] not in ("::", "self", "super", "crate"):
            path = ["::", *path]
        self._open.append((written, written.name))
        found = self.path(scope, path, namespace)
        self._open.pop()
        return found.definition if found and found.used == len(path) else None


_OTHER: dict[Namespace, Namespace] = {"types": "values", "values": "types"}


def _root(scope: Scope) -> Scope:
    return list(scope.outwards())[-1]


def _as_module(scope: Scope) -> Definition:
    return Definition(scope.prefix, "mod", scope, inner=scope)
