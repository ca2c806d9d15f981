"""Finding the library's items without parsing them.

A module starts with `mod path {` at the start of a line. Each item starts at an indent of four,
after its attributes, and anything more of it is indented further, but for a closing brace. Where
two items have one name, the bare name means the one marked `#[short]`.

Two shorthands stand for families of impls:

    #[each(T: integers bool)]    the item once for each word, in place of `T`. Several such
                                 attributes multiply. A `~` in a word stands for a space.
    #[tuples(1)]                 the item once for each length from that one to 12, with `$[A: Eq]`
                                 written out as `A0: Eq, A1: Eq,` and so on. `$[A_]` repeats `A`
                                 itself, and `$N` is the length.

An item marked `#[private]` is only there for the sake of another.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from newsolver.logic.rust_items.traits import FLOATS, INTEGERS, SCALARS

_SIGNED = [name for name in INTEGERS if name[0] == "i"]
_GROUPS = {
    "signed": _SIGNED,
    "unsigned": [name for name in INTEGERS if name not in _SIGNED],
    "integers": INTEGERS,
    "floats": FLOATS,
    "numbers": [*INTEGERS, *FLOATS],
    "1..=32": [str(length) for length in range(1, 33)],
}
_LONGEST_TUPLE = 12

_ANGLES = r"<(?:->|[^<>]|<(?:->|[^<>]|<[^<>]*>)*>)*>"
_ENTRY = re.compile(
    rf"""^mod\ (?P<module>[\w:]+)\ \{{
    | ^\ {{4}}use\ (?P<path>[\w:*]+);
    | ^(?P<attributes>(?:\ {{4}}\#\[.*\n)*)\ {{4}}(?:unsafe\ |auto\ )*
      (?: (?P<keyword>struct|enum|trait|type|fn|const|macro_rules!)\ (?:r\#)?(?P<name>\w+)
        | impl(?:{_ANGLES})?[ ]
          (?:!?(?:\w+::)?(?P<trait>\w+)(?:{_ANGLES})?\ for|(?P<owner>[^{{\n]*)) )
      .*(?:\n(?:\ {{5}}.*|\ {{4}}\}}))*""",
    re.MULTILINE | re.VERBOSE,
)
TUPLES, SEQUENCES, OTHERS = "(", "[", ""
_SIGNS = (TUPLES, SEQUENCES, "&", "*")
_SUBJECT = re.compile(r" for (?:\w+::)*(\w+|[^\w<])")
_MEMBER = re.compile(r"\b(?:fn|const) (\w+)[(<:]")
_EACH = re.compile(r" {4}#\[each\((\w+): (.*)\)\]\n")
_TUPLES = re.compile(r" {4}#\[tuples\((\d)\)\]\n")
_REPEATED = re.compile(r"\$\[([^\]]*)\]")


class Named(NamedTuple):
    module: str
    keyword: str
    name: str
    text: str


class Variation(NamedTuple):
    """One impl, or several that differ only in scalar types."""

    module: str
    text: str
    #: The variables that are still in `text`, each with the scalar types that it stands for.
    scalars: dict[str, list[str]]


class _Family(NamedTuple):
    module: str
    text: str
    #: The variable of an `each` that has been decided, and its value.
    fixed: dict[str, str]


class Index:
    def __init__(self, files: Iterable[str]) -> None:
        self.modules: list[str] = []
        self.named: list[Named] = []
        self.owner_of_short_name: dict[str, Named] = {}
        self.imports: list[tuple[str, list[str]]] = []
        self.macros: dict[str, str] = {}
        #: For each trait, the types that derive it.
        self.deriving: dict[str, list[Named]] = {}
        self._of_traits: dict[str, list[_Family]] = {}
        self._inherent: dict[str, list[_Family]] = {}
        self._subjects: dict[str, list[tuple[str, Variation]]] = {}
        for text in files:
            module = ""
            for match in _ENTRY.finditer(text):
                module = match["module"] or module
                self._add(match, module)
        self.modules = sorted(set(self.modules))

    def _add(self, match: re.Match[str], module: str) -> None:
        if match["module"]:
            self.modules.append(module)
        elif match["path"]:
            self.imports.append((module, match["path"].split("::")))
        elif match["keyword"] == "macro_rules!":
            self.macros[match["name"]] = match[0]
        elif match["keyword"]:
            entry = Named(module, match["keyword"], match["name"], match[0])
            self._add_named(entry, match["attributes"])
        else:
            word = match["trait"] or _owner_word(match["owner"])
            families = self._of_traits if match["trait"] else self._inherent
            values = match["attributes"] and dict(_EACH.findall(match["attributes"])).get(word)
            for value in _words(values) if values else [word]:
                family = _Family(module, match[0], {word: value} if values else {})
                families.setdefault(value, []).append(family)

    def _add_named(self, entry: Named, attributes: str) -> None:
        self.named.append(entry)
        if "#[short]" in attributes or entry.name not in self.owner_of_short_name:
            self.owner_of_short_name[entry.name] = entry
        if derived := re.search(r"derive\((.*)\)", attributes):
            for trait in derived[1].split(", "):
                self.deriving.setdefault(trait, []).append(entry)

    def impls_of(self, trait: str) -> list[tuple[str, Variation]]:
        """Those of every trait with this name. Each comes with its subject, which is the name of
        a struct, an enum or a scalar, the sign that starts the type, or `OTHERS`."""
        if trait not in self._subjects:
            variations = _written_out(self._of_traits.get(trait, ()), keeps_scalars=True)
            self._subjects[trait] = [(self._subject(each.text), each) for each in variations]
        return self._subjects[trait]

    def _subject(self, impl: str) -> str:
        word = match[1] if (match := _SUBJECT.search(impl)) else OTHERS
        named = self.owner_of_short_name.get(word)
        is_adt = named and named.keyword in ("struct", "enum")
        return word if is_adt or word in _SIGNS or word in SCALARS else OTHERS

    def inherent_impls(self, owner: str) -> Iterator[Variation]:
        return _written_out(self._inherent.get(owner, ()))

    def traits_with(self, member: str) -> list[Named]:
        return self._traits_by_member.get(member, [])

    @cached_property
    def _traits_by_member(self) -> dict[str, list[Named]]:
        traits: dict[str, list[Named]] = {}
        for each in self.named:
            for member in _MEMBER.findall(each.text) if each.keyword == "trait" else ():
                traits.setdefault(member, []).append(each)
        return traits


def _owner_word(self_type: str) -> str:
    if self_type[0] in "[*":
        return "pointer" if self_type[0] == "*" else "array" if ";" in self_type else "slice"
    return re.split(r"\W", self_type.removeprefix("dyn "))[0]


def _words(values: str) -> list[str]:
    words = (word for each in values.split() for word in _GROUPS.get(each, [each]))
    return [word.replace("~", " ") for word in words]


def _written_out(families: Iterable[_Family], keeps_scalars: bool = False) -> Iterator[Variation]:
    for module, text, fixed in families:
        texts = [_TUPLES.sub("", _EACH.sub("", text))]
        scalars = {}
        for variable, values in _EACH.findall(text):
            words = [fixed[variable]] if variable in fixed else _words(values)
            if keeps_scalars and words[1:] and set(words) <= {*SCALARS}:
                scalars[variable] = words
                continue
            texts = [re.sub(rf"\b{variable}\b", word, each) for each in texts for word in words]
        if shortest := _TUPLES.search(text):
            lengths = range(int(shortest[1]), _LONGEST_TUPLE + 1)
            texts = [_as_tuple(each, length) for each in texts for length in lengths]
        yield from (Variation(module, each, scalars) for each in texts)


def _as_tuple(text: str, length: int) -> str:
    def repeated(match: re.Match[str]) -> str:
        return "".join(
            re.sub(r"\b([A-Z])\b", rf"\g<1>{n}", match[1]).rstrip("_") + ", " for n in range(length)
        )

    return _REPEATED.sub(repeated, text.replace("$N", str(length)))
