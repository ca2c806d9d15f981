"""Every name of a chalk program with its parameters, so that an item may mention those after it."""

import re
from dataclasses import replace

from newsolver.errors import unknown_name
from newsolver.logic.rust_items.chalk_programs import FN_PTR, TUPLE, ChalkProgram
from newsolver.logic.rust_items.traits import (
    CLONE,
    COPY,
    FN,
    FN_MUT,
    FN_ONCE,
    SCALARS,
    SIZED,
    Adt,
    AssociatedType,
    Signature,
    Trait,
)
from newsolver.logic.types.terms import UNIT, Gap
from newsolver.syntax.chalk.types import Types
from newsolver.syntax.directives import comment_directives
from newsolver.syntax.grammars import Parsed
from newsolver.syntax.source import Source

_OF_TYPES = ["upstream", "fundamental", "phantom_data", "repr", "variance", "one_zst"]
_OF_TRAITS = ["auto", "marker", "non_enumerable", "coinductive", "upstream", "fundamental"]
_ATTRIBUTES = {
    "struct": _OF_TYPES,
    "enum": _OF_TYPES,
    "trait": [*_OF_TRAITS, "object_safe", "lang"],
}
#: Each with the number of its parameters, `Self` included.
_LANG_ITEMS = {
    "sized": (SIZED, 1),
    "copy": (COPY, 1),
    "clone": (CLONE, 1),
    "fn": (FN, 2),
    "fn_mut": (FN_MUT, 2),
    "fn_once": (FN_ONCE, 2),
    "tuple_trait": (TUPLE, 1),
    "fn_ptr_trait": (FN_PTR, 1),
}
#: These have rules only for coroutines and for coherence.
_ORDINARY_LANG_ITEMS = ("unpin", "drop", "future")
_UNMODELLED_ITEM = re.compile(r"(\w+)\s+(?:(?:static|type)\s+)?(\w+)")
_UNMODELLED = {"opaque": "opaque types", "extern": "extern types"}
_WELL_KNOWN = {"Vec": ("T",), "Box": ("T",), "Option": ("T",), "Result": ("T", "E")}


def of_kind(items: list[Parsed], *kinds: str) -> list[Parsed]:
    return [item for item in items if item.data in kinds]


def attributes_of(item: Parsed) -> dict[str, list[Parsed]]:
    """Each with its arguments."""
    return {each.children[0]: each.children[1:] for each in item.children[0].children}


class Outline(Types):
    def __init__(self, source: Source, items: list[Parsed]) -> None:
        self._adts: dict[str, Adt] = {}
        self._traits: dict[str, Trait] = {}
        self._lang_items: dict[str, str] = {}
        self._signatures: dict[str, Signature] = {}
        self._unmodelled: dict[str, Gap] = {}
        notices = list(source.notices)
        program = ChalkProgram(
            syntax="chalk",
            file=source.name,
            text=source.text,
            settings=comment_directives(source, notices),
            notices=tuple(notices[:20]),
            adts=self._adts,
            traits=self._traits,
            lang_items=self._lang_items,
            signatures=self._signatures,
            unmodelled_types=self._unmodelled,
        )
        super().__init__(source, program)
        for item in items:
            self._declare_item(item)
        self._declare_the_obvious(items)
        upstream, object_safe = self._having("upstream", items), self._having("object_safe", items)
        self.program = replace(program, upstream=upstream, object_safe=object_safe)

    def _having(self, attribute: str, items: list[Parsed]) -> frozenset[str]:
        having = (e for e in of_kind(items, *_ATTRIBUTES) if attribute in attributes_of(e))
        return frozenset(self._lang_items.get(e.children[1], e.children[1].value) for e in having)

    def _declare_item(self, item: Parsed) -> None:
        for attribute in attributes_of(item) if item.data in _ATTRIBUTES else ():
            if attribute not in (known := _ATTRIBUTES[item.data]):
                raise unknown_name("attribute", attribute, known, self.place(attribute))
        match item.data:
            case "struct" | "enum":
                name = self._new_type(item.children[1])
                self._adts[name] = Adt(name, self.declare(item.children[2].children, ()))
            case "function_item":
                names = self.declare(item.children[4].children, ())
                self._signatures[self._new_type(item.children[3])] = Signature(names, (), UNIT)
            case "unmodelled" if match := _UNMODELLED_ITEM.match(text := item.children[1]):
                error = self.unsupported(text, _UNMODELLED.get(match[1], f"{match[1]}s"))
                # An opaque type is an alias, and so may equal another type.
                self._unmodelled[match[2]] = Gap(
                    match[2], error.message, error.place, match[1] != "opaque"
                )
            case "trait":
                self._declare_trait(item)

    def _new_type(self, name: Parsed) -> str:
        if name in self._adts or name in self._signatures:
            raise self.error(name, f"`{name}` is defined twice")
        if name in SCALARS:
            raise self.error(name, f"`{name}` is a built-in type")
        return str(name)

    def _declare_trait(self, item: Parsed) -> None:
        _, name, parameters, _, *members = item.children
        if name in self._traits or name in self._lang_items:
            raise self.error(name, f"`{name}` is defined twice")
        names = ("Self", *self.declare(parameters.children, ("Self",)))
        declared = tuple(
            AssociatedType(each.children[1].value, self.declare(each.children[2].children, names))
            for each in members
        )
        if len({each.name for each in declared}) < len(declared):
            raise self.error(name, f"`{name}` declares an associated type twice")
        trait = Trait(name.value, names, associated_types=declared)
        if (lang := attributes_of(item).get("lang")) is not None:
            if len(lang) != 1:
                raise self.error(name, "expected one lang item, as in `#[lang(sized)]`")
            trait = self._as_lang_item(trait, lang[0])
        self._traits[trait.name] = trait

    def _as_lang_item(self, trait: Trait, lang: Parsed) -> Trait:
        if lang in _ORDINARY_LANG_ITEMS:
            return trait
        name, count = _LANG_ITEMS.get(lang, (None, 0))
        if name is None or count != len(trait.parameters):
            error = self.unsupported(lang, f"the lang item `{lang}`" + " in this form" * bool(name))
            return replace(trait, gap=Gap(trait.name, error.message, error.place))
        if name in self._traits:
            raise self.error(lang, f"the lang item `{lang}` is defined twice")
        self._lang_items[trait.name] = name
        return replace(trait, name=name)

    def _declare_the_obvious(self, items: list[Parsed]) -> None:
        """chalk's book leaves out `Vec` and its like, and a list of clauses declares no trait."""
        is_a_clause_list = not self._traits and bool(of_kind(items, "clause", "fact"))
        for node in (each for item in items for each in item.iter_subtrees()):
            if node.data == "named" and (name := node.children[0].value) in _WELL_KNOWN:
                self._adts.setdefault(name, Adt(name, _WELL_KNOWN[name]))
            elif node.data == "bound" and is_a_clause_list:
                name, *arguments = node.children
                parameters = ("Self", *(f"P{number}" for number in range(len(arguments))))
                self._traits.setdefault(name.value, Trait(name.value, parameters))
