"""The parts that could be cut out of Rust text.

These go by tokens and brackets alone, and may guess wrong: whoever cuts must check the result.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from newsolver.logic.rust_items.spans import SourceMap
from newsolver.syntax.rust.parsing.tokens import Sort, Token, tokenize

_DECLARING = {"struct", "enum", "union", "trait", "type", "fn", "const", "static", "mod"}
#: After a closing brace, these show that the statement goes on.
_CONTINUING = {";", "else", ".", "?", ",", "=", "=>", "as", "in", ">"}


class Edit(NamedTuple):
    start: int
    end: int
    replacement: str = ""


#: Edits that only make sense together.
Cut = tuple[Edit, ...]


_SPACES = re.compile(" *")


def applied(text: str, cuts: Iterable[Cut]) -> str:
    pieces, done = list[str](), 0
    for start, end, replacement in sorted(edit for cut in cuts for edit in cut):
        if start >= done:
            pieces += text[done:start], replacement
        done = max(done, end)
        if not replacement and text[start - 1 : start] in ("", "\n"):
            # What follows the cut takes its place at the start of the line.
            done += len(_SPACES.findall(text, done, done + 8)[0])
    return "".join(pieces) + text[done:]


class Cuts:
    """A `range` here is a run of tokens, by their indices."""

    def __init__(self, text: str) -> None:
        sources = SourceMap()
        tokens = tokenize(text, sources.add("<text>", text), sources)
        self._tokens = [part for each in tokens for part in _single_angles(each)]
        self._words = [each.text for each in self._tokens]
        #: For each opening bracket, the one that closes it.
        self._closers = _matching_brackets(self._tokens)
        self._ends = set(self._closers.values())

    def unused_items(self) -> Iterator[Cut]:
        """Those whose names nothing else mentions, so that any number of them can go at once."""
        mentions = Counter(self._words)
        for item in self._items():
            name = self._name_of(item)
            if not name or mentions[name] == self._words[item.start : item.stop].count(name):
                yield (self._without(item),)

    def items(self) -> Iterator[Cut]:
        """Each with the items that mention it."""
        items = list(self._items())
        words = [set(self._words[each.start : each.stop]) for each in items]
        for name in filter(None, map(self._name_of, items)):
            users = (item for item, used in zip(items, words, strict=True) if name in used)
            yield tuple(map(self._without, users))

    def bodies(self) -> Iterator[Cut]:
        for start in self._indices_of("fn"):
            body = self._find(start, "{", ";")
            if self._at(body) == "{" and self._closers[body] - body > 4:
                yield (self._without(range(body + 1, self._closers[body]), " loop {} "),)

    def statements(self) -> Iterator[Cut]:
        """Also the members of traits, impls and modules."""
        for inside in self._groups("{"):
            if self._find(inside.start, "=>") >= inside.stop:
                yield from ((self._without(each),) for each in self._statements(inside))

    def clauses(self) -> Iterator[Cut]:
        """Where-clauses, bounds, return types and attributes, each as a whole."""
        ends = {"where": ("{", ";"), ":": (",", "{", ";", "=", "where"), "->": ("{", ";", "where")}
        for index, word in enumerate(self._words):
            if word in ends:
                yield (self._without(range(index, self._find(index, *ends[word]))),)
            elif word == "#" and self._at(index + 1) == "[":
                yield (self._without(range(index, self._closers[index + 1] + 1)),)
            elif word == "+":
                end = self._find(index + 1, "+", *ends[":"])
                yield (self._without(range(index, end)),)
                first = next((n for n in range(index, 0, -1) if self._at(n - 1) == ":"), index)
                yield (self._without(range(first, index + 1)),)

    def entries(self) -> Iterator[Cut]:
        """Of where-clauses, fields, parameters and arguments. The arms of a `match` stay."""
        lists = [range(n + 1, self._find(n, "{", ";")) for n in self._indices_of("where")]
        for inside in (*lists, *self._groups("(", "<", "{")):
            is_feature = self._at(inside.start - 2) == "feature"
            if not is_feature and self._find(inside.start, "=>", ";") >= inside.stop:
                yield from ((self._without(each),) for each in self._entries(inside))

    def parameters(self) -> Iterator[Cut]:
        """The nth parameter of an item, together with the nth argument of each of its uses."""
        alike: dict[tuple[str, str, int], list[Edit]] = {}
        for inside in self._groups("(", "<"):
            opener = inside.start - 1
            name = next((w for w in self._words[opener - 2 : opener][::-1] if w != "::"), "")
            if name == ">":
                angle = next((a for a, b in self._closers.items() if b == opener - 1), 0)
                name = self._at(angle - 1 - (self._at(angle - 1) == "::"))
            for number, entry in enumerate(self._entries(inside)):
                alike.setdefault((name, self._at(opener), number), []).append(self._without(entry))
        return (tuple(edits) for edits in alike.values() if len(edits) > 1)

    def wrappers(self) -> Iterator[Cut]:
        """`Vec<T>` becomes `T`."""
        for inside in self._groups("<"):
            if inside and self._tokens[inside.start - 2].sort is Sort.WORD:
                around = range(inside.start - 2, inside.start), range(inside.stop, inside.stop + 1)
                yield tuple(map(self._without, around))

    def calls(self) -> Iterator[Cut]:
        """One call out of a chain of methods."""
        for inside in self._groups("("):
            if self._at(inside.start - 3) == ".":
                yield (self._without(range(inside.start - 3, inside.stop + 1)),)

    def links(self) -> Iterator[Cut]:
        """A run of items that each mention the next goes, and what it led to takes its place.

        A chain may have to stay just past the `recursion_limit`, so that is also lowered with it.
        """
        named = {name: item for item in self._items() if (name := self._name_of(item))}
        chain = self._longest_chain(named)
        length, per_link = len(chain) // 2, self._limit()[1] // max(len(chain) - 1, 1) or 1
        while length:
            for start in range(0, len(chain) - length, length):
                run, end = chain[start : start + length], chain[start + length]
                uses = (range(n, n + 1) for n, word in enumerate(self._words) if word in run)
                cut = (
                    *(self._without(named[e]) for e in run),
                    *(self._without(e, end) for e in uses),
                )
                yield cut
                for levels in sorted({1, per_link, per_link + 1}):
                    yield from (cut + each for each in self._lower_limit(levels * length))
            length //= 2

    def limits(self) -> Iterator[Cut]:
        for levels in (64, 16, 4, 1):
            yield from self._lower_limit(levels)

    def _lower_limit(self, levels: int) -> Iterator[Cut]:
        index, limit = self._limit()
        if limit > levels:
            yield (self._without(range(index, index + 1), f'"{limit - levels}"'),)

    def _limit(self) -> tuple[int, int]:
        """The index of its token, and its value; 0 if there is none."""
        index = next(iter(self._indices_of("recursion_limit")), -3) + 2
        return index, int(digits) if (digits := self._at(index).strip('"')).isdigit() else 0

    def _longest_chain(self, named: dict[str, range]) -> list[str]:
        types = {
            name for name, item in named.items() if "fn" not in self._words[item.start : item.stop]
        }
        following = {
            name: next(
                (e for e in self._words[item.start : item.stop] if e in types and e != name), ""
            )
            for name, item in named.items()
            if name in types
        }
        longest: dict[str, None] = {}
        for name in following:
            chain: dict[str, None] = {}
            while name and name not in chain:
                chain[name], name = None, following[name]
            longest = max(longest, chain, key=len)
        return list(longest)

    def _items(self) -> Iterator[range]:
        """rustc needs `main` and the features, though newsolver does not."""
        for item in self._statements(range(len(self._tokens))):
            is_feature = self._words[item.start : item.start + 4] == ["#", "!", "[", "feature"]
            if not is_feature and self._name_of(item) != "main":
                yield item

    def _name_of(self, item: range) -> str | None:
        keyword = self._find(item.start, *_DECLARING, "impl", "macro_rules")
        if keyword >= item.stop or self._at(keyword) == "impl":
            return None
        return self._at(keyword + 1 + (self._at(keyword + 1) in ("!", "fn", "mut")))

    def _statements(self, inside: range) -> Iterator[range]:
        start = index = inside.start
        while index < inside.stop:
            word, index = self._at(index), self._closers.get(index, index) + 1
            is_block_end = word == "{" and self._at(index) not in _CONTINUING
            is_inner_attribute = word == "[" and self._words[start : start + 2] == ["#", "!"]
            if word == ";" or is_block_end or is_inner_attribute or index >= inside.stop:
                yield range(start, index)
                start = index

    def _entries(self, inside: range) -> Iterator[range]:
        start = inside.start
        while start < inside.stop:
            end = min(self._find(start, ",") + 1, inside.stop)
            yield range(start, end)
            start = end

    def _groups(self, *openers: str) -> list[range]:
        return [range(a + 1, b) for a, b in sorted(self._closers.items()) if self._at(a) in openers]

    def _find(self, index: int, *words: str) -> int:
        """The first of `words` outside further brackets, or else the end of the current ones."""
        while index < len(self._words) and self._words[index] not in words:
            if index in self._ends:
                break
            index = self._closers.get(index, index) + 1
        return index

    def _indices_of(self, word: str) -> list[int]:
        return [index for index, each in enumerate(self._words) if each == word]

    def _at(self, index: int) -> str:
        return self._words[index] if 0 <= index < len(self._words) else ""

    def _without(self, run: range, replacement: str = "") -> Edit:
        start = self._tokens[run.start].start
        return Edit(start, self._tokens[run.stop - 1].end if run else start, replacement)


def _single_angles(token: Token) -> list[Token]:
    if token.text not in ("<<", ">>"):
        return [token]
    starts = token.start, token.start + 1
    return [token._replace(text=token.text[0], start=each, end=each + 1) for each in starts]


def _matching_brackets(tokens: list[Token]) -> dict[int, int]:
    """A `<` counts if a `>` follows before its statement or its own brackets end."""
    closers, opened = {}, list[int]()
    for index, token in enumerate(tokens):
        if token.sort is Sort.CLOSE or token.text in (";", "{"):
            while opened and tokens[opened[-1]].text == "<":
                opened.pop()
        if token.sort is Sort.OPEN or token.text == "<":
            opened.append(index)
        elif token.sort is Sort.CLOSE or (
            token.text == ">" and opened and tokens[opened[-1]].text == "<"
        ):
            closers[opened.pop()] = index
    return closers
