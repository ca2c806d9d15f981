"""A model of the standard library, written in Rust in the files beside this one.

It has the declarations that decide trait goals and types, and no bodies. Fields are simplified,
but take the depth that the overflows of rustc 1.96 show them to take, in the same order.
An item is parsed when a file first needs it, so the files keep to a layout that `index` can scan.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import product
from pathlib import Path

from newsolver.logic.rust_items.items import (
    AdtItem,
    ConstantItem,
    FunctionItem,
    ImplItem,
    TraitItem,
)
from newsolver.logic.rust_items.spans import SourceMap, Span
from newsolver.logic.rust_items.traits import (
    FLOATS,
    INTEGERS,
    STD,
    Adt,
    AssociatedValue,
    Impl,
    Signature,
    Trait,
    bind,
    instantiated,
)
from newsolver.logic.types.terms import Kind, Term, parameter, scalar, substitute
from newsolver.syntax.rust.configuration import Configuration
from newsolver.syntax.rust.library.index import OTHERS, SEQUENCES, TUPLES, Index, Named, Variation
from newsolver.syntax.rust.lowering.context import Context
from newsolver.syntax.rust.lowering.functions import Owner
from newsolver.syntax.rust.lowering.items import LoweredTrait
from newsolver.syntax.rust.lowering.mentions import Lowering
from newsolver.syntax.rust.lowering.names import Definition, Scope, Unit
from newsolver.syntax.rust.parsing import tree
from newsolver.syntax.rust.parsing.modules import Parser
from newsolver.syntax.rust.parsing.tokens import Token, tokenize

_FOLDER = Path(__file__).parent
#: Of two items with one name, the earlier has the short one, so rarer items come last.
_FILES = sorted(
    _FOLDER.glob("*.rs"),
    key=lambda path: (path.stem in ("atomics", "members", "memory", "numbers", "system"), path),
)
_PRELUDE = {
    2015: "Copy Send Sized Sync Unpin Drop Fn FnMut FnOnce drop size_of size_of_val align_of Box "
    "ToOwned Clone PartialEq PartialOrd Eq Ord AsRef AsMut Into From Default Iterator Extend "
    "IntoIterator DoubleEndedIterator ExactSizeIterator Option Some None Result Ok Err String "
    "ToString Vec align_of_val",
    2021: "TryFrom TryInto FromIterator",
    2024: "Future IntoFuture",
}
PRELUDE_NAMES = frozenset(" ".join(_PRELUDE.values()).split())
_PRIMITIVE_OWNERS = {Kind.SLICE: "slice", Kind.ARRAY: "array", Kind.POINTER: "pointer"}
_VARIANTS = [
    path.split("::")
    for path in (
        "option::Option::Some",
        "option::Option::None",
        "result::Result::Ok",
        "result::Result::Err",
    )
]
_NOWHERE = Span(0, 0)


@cache
def library() -> "Library":
    return Library()


class Library:
    def __init__(self) -> None:
        self._index = Index(path.read_text("utf-8") for path in _FILES)
        self._lowering = Lowering()
        self._sources = SourceMap()
        self._definitions: dict[str, Definition] = {}
        self._texts: dict[str, str] = {}
        self._impls: dict[tuple[str, str | None], list[Impl]] = {}
        self._families: dict[Hashable, list[Impl]] = {}
        self._inherent: dict[str, list[ImplItem]] = {}
        self._adt = cache(self._lowered_adt)
        self._values: dict[str, FunctionItem | ConstantItem] = {}
        self._macros: dict[str, list[Token]] = {}
        self._declare()

    def _declare(self) -> None:
        unit = self._unit = Unit(self._sources, 2021)
        self._modules = {"": Scope(unit)}
        self.root = Definition("std", "mod", self._modules[""], inner=self._modules[""])
        self.unimported = Scope(unit)
        unit.library, unit.prelude, unit.unimported = self.root, self.unimported, self.unimported
        for name in self._index.modules:
            parent, _, own = name.rpartition("::")
            scope = self._modules[name] = Scope(unit, outer=self._modules[parent])
            self._modules[parent].types[own] = Definition(name, "mod", scope, inner=scope)
            self.unimported.types.setdefault(own, self._modules[parent].types[own])
        for name in (*INTEGERS, *FLOATS):
            self._modules[""].types.setdefault(name, Definition(name, "primitive", self.unimported))
        for entry in self._index.named:
            scope = self._modules[entry.module]
            is_short = self._index.owner_of_short_name[entry.name] is entry
            prefix = STD if is_short else f"{STD}{entry.module.rpartition('::')[2]}::"
            name = prefix + entry.name
            definition = Definition(name, entry.keyword, scope, partial(self._parse, entry.text))
            self._definitions[name], self._texts[name] = definition, entry.text
            for each in (scope, self.unimported)[: 1 + is_short]:
                if entry.keyword not in ("fn", "const"):
                    each.types[entry.name] = definition
                if entry.keyword in ("fn", "const", "struct") or entry.name == "PhantomData":
                    each.values[entry.name] = definition
            if entry.keyword == "trait":
                self._lowering.trait_definitions[name] = definition
        for module, path in (*self._index.imports, *(("", path) for path in _VARIANTS)):
            written = tree.Import(path[-1], _NOWHERE, tree.no_generics(), path, public=True)
            scope = self._modules[module] if module else self.unimported
            scope.imports.setdefault(written.name, []).append(written)

    def _parse(self, text: str) -> tree.Item:
        parser = Parser(self._sources, Configuration(), self.macro)
        return parser.crate(self._tokens(text), self._sources.size)[1][0]

    def _tokens(self, text: str) -> list[Token]:
        return tokenize(text, self._sources.add("<library>", text), self._sources)

    def new_unit(self, sources: SourceMap, edition: int) -> Unit:
        """For a crate that uses the library."""
        unit = Unit(sources, edition)
        unit.library, unit.unimported = self.root, self.unimported
        unit.prelude = self._prelude(edition)
        return unit

    def _prelude(self, edition: int) -> Scope:
        scope, known = Scope(self._unit), self.unimported
        so_far = (names for first, names in _PRELUDE.items() if first <= edition)
        for name in " ".join(so_far).split():
            if name in known.imports:
                path = ["::", "std", *known.imports[name][0].path]
                scope.imports[name] = [tree.Import(name, _NOWHERE, tree.no_generics(), path)]
            elif name in known.types:
                scope.types[name] = known.types[name]
            else:
                scope.values[name] = known.values[name]
        return scope

    def macro(self, name: str) -> list[Token] | None:
        name = name.removeprefix("r#")
        if name not in self._macros and name in self._index.macros:
            self._macros[name] = self._tokens(self._index.macros[name])[4:-1]
        return self._macros.get(name)

    def trait_names(self) -> list[str]:
        traits = (each for each in self._definitions.values() if each.sort == "trait")
        return [each.name for each in traits if "#[private]" not in self._texts[each.name]]

    def type_names(self) -> list[str]:
        types = (each for each in self._definitions.values() if each.sort in ("struct", "enum"))
        return [each.name for each in types if not each.syntax.attribute("private")]

    def path_of(self, name: str) -> str:
        """How a Rust file names the item."""
        definition = self._definitions[name]
        module = next(path for path, scope in self._modules.items() if scope is definition.scope)
        return f"std::{module}::{definition.syntax.name}"

    def paths_to(self, names: Iterable[str]) -> list[str]:
        """For a `use` of each of those that only one item or module of the library has."""
        owners = Counter(each.name for each in self._index.named)
        found = (
            self.unimported.types.get(e) or self.unimported.values[e]
            for e in sorted(names)
            if owners[e] <= 1
        )
        return [f"std::{e.name}" if e.sort == "mod" else self.path_of(e.name) for e in found]

    def adt(self, name: str) -> Adt:
        return self._adt(name)[0]

    def _lowered_adt(self, name: str) -> tuple[Adt, AdtItem]:
        if self._definitions[name].sort not in ("struct", "enum"):
            raise KeyError(name)
        return self._lowering.adt(self._definitions[name])

    def lowered_trait(self, name: str) -> LoweredTrait:
        return self._lowering.lowered_trait(name)

    def trait(self, name: str) -> Trait:
        return self.lowered_trait(name).trait

    def trait_item(self, name: str) -> TraitItem:
        return self.lowered_trait(name).item

    def impls_of(self, trait: str) -> Sequence[Impl]:
        return self._impls_about(trait, None)

    def impls_for(self, trait: str, shape: Hashable) -> Sequence[Impl]:
        """Those for the types of one `outer_shape`. Most others need not be parsed for that."""
        return [each for each in self._impls_about(trait, _subject(shape)) if each.key[1] == shape]

    def _impls_about(self, trait: str, subject: str | None) -> Sequence[Impl]:
        """With a `subject`, those that are for it and those for `OTHERS`; without, all."""
        if (trait, subject) not in self._impls and trait.startswith(STD):
            word, impls = trait.rpartition("::")[2], list[Impl]()
            for own, variation in self._index.impls_of(word):
                if subject is None or own in (subject, OTHERS):
                    key = variation.module, variation.text, repr(variation.scalars)
                    if key not in self._families:
                        self._families[key] = list(self._family(variation))
                    impls += self._families[key]
            for entry in self._index.deriving.get(word, ()):
                if subject in (None, entry.name):
                    impls += self._derived(trait, entry)
            self._impls[trait, subject] = [each for each in impls if each.header.name == trait]
        return self._impls.get((trait, subject), ())

    def _derived(self, trait: str, entry: Named) -> list[Impl]:
        if (key := (trait, entry)) not in self._families:
            definition = self._modules[entry.module].types[entry.name]
            items = self._lowering.derived(definition, *self._adt(definition.name), only=trait)
            self._families[key] = [replace(each.impl, place=None) for each in items if each.impl]
        return self._families[key]

    def _family(self, variation: Variation) -> Iterator[Impl]:
        """There are thousands of impls for numbers, so each family is read only once."""
        impl, names = self._impl(variation).impl, list(variation.scalars)
        assert impl
        for choice in product(*variation.scalars.values()):
            scalars = bind(names, list(map(scalar, choice)))
            header, *where = instantiated((impl.header, *impl.where), scalars)
            values = tuple(
                AssociatedValue(e.name, e.parameters, substitute(e.value, scalars))
                for e in impl.values
            )
            yield Impl(
                impl.parameters, header, tuple(where), values, impl.positive, None, impl.reserved
            )

    def _impl(self, variation: Variation) -> ImplItem:
        scope = self._modules[variation.module]
        if variation.scalars:
            scope = Scope(self._unit, outer=scope, is_block=True)
            scope.plain_types |= {name: parameter(name) for name in variation.scalars}
        definition = Definition("impl", "", scope, self._parse(variation.text))
        item = self._lowering.impl(definition)
        assert isinstance(item, ImplItem), variation.text
        return item

    def inherent_impls(self, of: Term) -> Sequence[ImplItem]:
        word = _owner_of(of).rpartition("::")[2]
        if word not in self._inherent:
            self._inherent[word] = [self._impl(each) for each in self._index.inherent_impls(word)]
        return self._inherent[word]

    def signature_of(self, function: str) -> Signature:
        return self._unit.signatures[function]

    def value(self, name: str) -> FunctionItem | ConstantItem:
        if name not in self._values:
            definition = self._definitions[name]
            written, owner = definition.syntax, Owner(Context(definition.scope))
            if isinstance(written, tree.Function | tree.Constant):
                self._values[name] = self._lowering.value_item(name, written, owner)
        return self._values[name]

    def traits_with(self, member: str) -> Sequence[str]:
        entries = self._index.traits_with(member)
        return [self._modules[each.module].types[each.name].name for each in entries]

    def may_lack(self, owner: str | Term, member: str) -> bool:
        name = owner if isinstance(owner, str) else _owner_of(owner)
        if isinstance(owner, Term) and owner.kind is Kind.DYNAMIC:
            return member in self._left_out.get(f"dyn-{name.removeprefix(STD)}", ())
        return member in self._left_out.get(name.removeprefix(STD), ())

    def may_lack_anywhere(self, member: str) -> bool:
        return member in self._all_left_out

    @cached_property
    def _all_left_out(self) -> set[str]:
        return set().union(*self._left_out.values())

    @cached_property
    def _left_out(self) -> dict[str, list[str]]:
        lines = (_FOLDER / "left_out.txt").read_text("utf-8").replace("\n    ", " ").splitlines()
        entries = (line.split(": ") for line in lines if not line.startswith("#"))
        return {owner: names.split() for owners, names in entries for owner in owners.split()}


def _subject(shape: Hashable) -> str:
    """What the index calls the types of an `outer_shape`."""
    match shape:
        case (Kind.ADT, str(name), _) if name.startswith(STD):
            return name.rpartition("::")[2]
        case (Kind.SCALAR, str(name), _):
            return name
        case (Kind.POINTER, str(name), _):
            return name[0]
        case (Kind.ARRAY | Kind.SLICE, _, _):
            return SEQUENCES
        case (Kind.TUPLE, _, _):
            return TUPLES
    return OTHERS


def _owner_of(of: Term) -> str:
    """The name under which a type's inherent impls are known."""
    if of.kind is Kind.POINTER and of.name[0] == "&":
        return ""
    return _PRIMITIVE_OWNERS.get(of.kind) or (of.name if isinstance(of.name, str) else "")
