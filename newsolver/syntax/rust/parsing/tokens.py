"""Rust text to tokens. Comments and white space end here."""

import re
import unicodedata
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

from newsolver.errors import ParseError, printable
from newsolver.limits import MAX_NESTING, past_limit
from newsolver.logic.rust_items.spans import SourceMap, Span


class Sort(Enum):
    #: An identifier, a keyword or `_`.
    WORD = auto()
    LIFETIME = auto()
    NUMBER = auto()
    #: A string or a character, with its prefix and quotes.
    QUOTED = auto()
    PUNCTUATION = auto()
    OPEN = auto()
    CLOSE = auto()
    END = auto()


class Forwarded(NamedTuple):
    """A fragment such as `$x:item`, which the parser reads as plain tokens but a macro does not."""

    kind: str
    length: int


class Token(NamedTuple):
    text: str
    sort: Sort
    start: int
    end: int
    #: The macro expansion that wrote it. Locals with different marks do not see each other.
    mark: int = 0
    #: Set on the first token of one.
    forwarded: Forwarded | None = None

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


#: As `Token(*fields)`, and several times as fast.
new_token = partial(tuple.__new__, Token)

CLOSERS = {"(": ")", "[": "]", "{": "}"}
#: A macro's `$x:expr`, `$x:ty` or `$x:pat` stays one unit, between brackets that no one can type.
FRAGMENT_OPENERS = {"expr": "«expr", "ty": "«ty", "pat": "«pat"}
FRAGMENT_CLOSER = "»"

#: Each with the first edition in which it is one.
KEYWORDS = dict.fromkeys(
    "_ Self abstract as become box break const continue crate do else enum extern false final fn "  # noqa: SIM905
    "for if impl in let loop macro match mod move mut override priv pub ref return self static "
    "struct super trait true type typeof unsafe unsized use virtual where while yield".split(),
    2015,
) | {"async": 2018, "await": 2018, "dyn": 2018, "try": 2018, "gen": 2024}

_TOKEN = re.compile(
    r"""(?:[\s\u200e\u200f]++|//.*+)*+(?:
      (?P<raw>[bc]?r\#*")
    | (?P<QUOTED>[bc]?"(?s:[^"\\]++|\\.)*+"\w*|b?'(?:[^'\\\n]|\\.[^'\n]*)'\w*)
    | (?P<WORD>(?:r\#)?[^\W\d](?:\w|[^\0-\x7f\s\u200e\u200f])*+)
    | (?P<OPEN>[(\[{]) | (?P<CLOSE>[)\]}])
    | (?P<comment>/\*)
    | (?P<PUNCTUATION>::|->|<-|=>|\.\.[.=]?|&&|\|\||(?:<<|>>|[-+*/%^&|<>=!])=?|[,;:.@\#$?~])
    | (?P<LIFETIME>'(?:r\#)?\w+)
    | (?P<NUMBER>0[xob]\w+|\d[\d_]*(?:\.(?![.\w])|\.\d[\d_]*)?(?:[eE][-+]?_*\d[\d_]*)?\w*)
    | (?P<stray>.|\Z))""",
    re.VERBOSE,
)
_SORTS = {sort.name: sort for sort in Sort}
_COMMENT_MARK = re.compile(r"/\*|\*/")
_SHEBANG = re.compile(r"#!(?!(?:\s|//.*|/\*(?s:.)*?\*/)*+\[).*")
_DOC_LINE = re.compile(r"//(/(?!/)|!)?.*")
_DOC_BLOCK = re.compile(r"/\*(\*(?![*/])|!)")


def tokenize(text: str, offset: int, sources: SourceMap, edition: int = 2024) -> list[Token]:
    """The tokens of `text`, which starts at `offset` of `sources`. Their brackets match."""
    tokens: list[Token] = []
    opened: list[Token] = []
    position = shebang.end() if (shebang := _SHEBANG.match(text)) else 0
    match_at, punctuation = _TOKEN.match, Sort.PUNCTUATION
    plain_word = Sort.WORD if text.isascii() else None
    # How many brackets were open around the outermost macro call that is being read.
    outside_call: int | None = None
    while match := match_at(text, position):
        group = match.lastgroup or ""
        if outside_call is not None:
            for comment in _DOC_LINE.finditer(text, position, match.start(group)):
                tokens += _documentation(comment, offset)
        start, position = match.span(group)
        sort = _SORTS.get(group)
        if sort is None:
            if start == len(text):
                break
            position = _end_of_long_token(text, match, offset, sources)
            if group == "comment":
                if outside_call is not None and (block := _DOC_BLOCK.match(text, start)):
                    tokens += _documentation(block, offset)
                continue
            sort = Sort.QUOTED
        word = text[start:position]
        if sort is punctuation or (sort is plain_word and word[:2] != "r#"):
            tokens.append(new_token((word, sort, offset + start, offset + position, 0, None)))
            continue
        if sort is Sort.WORD:
            word = _plain(word, edition, offset + start, sources)
        elif edition < 2021 and word.startswith(('c"', "'r#")):
            # These prefixes are tokens of their own before the edition 2021.
            position = start + 1 + (sort is Sort.LIFETIME)
            word, sort = text[start:position], Sort.WORD if word[0] == "c" else sort
        elif sort is Sort.LIFETIME and word.startswith("'r#"):
            word = "'" + word[3:]
        tokens.append(new_token((word, sort, offset + start, offset + position, 0, None)))
        if sort is Sort.OPEN:
            if outside_call is None and _opens_a_call(tokens):
                outside_call = len(opened)
            opened.append(tokens[-1])
            if len(opened) > MAX_NESTING:
                place = sources.place(offset + start)
                raise past_limit("the nesting of brackets", MAX_NESTING, place)
        elif sort is Sort.CLOSE:
            wanted = CLOSERS[opened.pop().text] if opened else None
            outside_call = None if outside_call == len(opened) else outside_call
            if word != wanted:
                problem = (
                    f"expected `{wanted}`, not `{word}`" if wanted else f"`{word}` closes nothing"
                )
                raise ParseError(problem, sources.place(offset + start))
    if opened:
        raise ParseError(
            f"this `{opened[-1].text}` is never closed", sources.place(opened[-1].start)
        )
    return tokens


def _opens_a_call(tokens: list[Token]) -> bool:
    return len(tokens) > 2 and tokens[-2].text == "!" and tokens[-3].sort is Sort.WORD


def _documentation(comment: re.Match[str], offset: int) -> list[Token]:
    """A macro is given a doc comment as `#[doc = "…"]`."""
    parts = [("#", Sort.PUNCTUATION), *[("!", Sort.PUNCTUATION)] * (comment[1] == "!")]
    parts += ("[", Sort.OPEN), ("doc", Sort.WORD), ("=", Sort.PUNCTUATION)
    parts += ('""', Sort.QUOTED), ("]", Sort.CLOSE)
    start, end = offset + comment.start(), offset + comment.end()
    return [Token(text, sort, start, end) for text, sort in parts] if comment[1] else []


def _plain(word: str, edition: int, start: int, sources: SourceMap) -> str:
    """`r#name` is `name`, unless that is a keyword."""
    name = word.removeprefix("r#")
    if not name.isidentifier():
        index = next(n for n in range(len(name)) if not name[: n + 1].isidentifier())
        place = sources.place(start + len(word) - len(name) + index)
        raise ParseError(f"`{printable(name[index])}` cannot stand in Rust", place)
    return word if KEYWORDS.get(name, 9999) <= edition else unicodedata.normalize("NFC", name)


def _end_of_long_token(text: str, match: re.Match[str], offset: int, sources: SourceMap) -> int:
    """Block comments nest and raw strings count their `#`s, which no regular expression can."""
    group = match.lastgroup or ""
    place = sources.place(offset + match.start(group))
    if group == "raw":
        closer = '"' + "#" * match[group].count("#")
        if (found := text.find(closer, match.end())) >= 0:
            return found + len(closer)
    elif group == "comment":
        level = 1
        for mark in _COMMENT_MARK.finditer(text, match.end()):
            level += 1 if mark[0] == "/*" else -1
            if not level:
                return mark.end()
    elif match[group] != '"':
        raise ParseError(f"`{printable(match[group])}` cannot stand in Rust", place)
    raise ParseError(f"this {'comment' if group == 'comment' else 'string'} never ends", place)


def tree_end(tokens: list[Token], index: int) -> int:
    """The index after the token at `index`, or after the brackets that it opens."""
    level = 0
    while True:
        sort = tokens[index].sort
        level += (sort is Sort.OPEN) - (sort is Sort.CLOSE)
        index += 1
        if level <= 0:
            return index


def split_at_commas(tokens: list[Token]) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    index = 0
    while index < len(tokens):
        end = tree_end(tokens, index)
        if tokens[index].text == ",":
            parts.append([])
        else:
            parts[-1] += tokens[index:end]
        index = end
    return parts if parts[-1] else parts[:-1]


def string_value(token: Token) -> str | None:
    """What stands between the quotes of a string, with each escape as one character."""
    text = token.text
    if token.sort is not Sort.QUOTED or '"' not in text or text.lstrip("b")[0] == "'":
        return None
    inside = text[text.index('"') + 1 : text.rindex('"')]
    return inside if "r" in text[: text.index('"')] else _ESCAPE.sub(_unescaped, inside)


_ESCAPE = re.compile(r"\\(?:\n[ \t\n\r]*|x\w\w|u\{\w*\}|.)")


def _unescaped(match: re.Match[str]) -> str:
    return {"\n": "", "\\": "\\", '"': '"'}.get(match[0][1], "?")
