"""Where tree-sitter's grammar falls short of the Rust in compiler tests."""

import re

#: What the grammar cannot read, and the character that it is shown instead. Each stand-in is as
#: long as what it hides, so positions stay true, and a node's text still comes from the original.
_STAND_INS = [
    (rb"\b(auto)\s+trait\b", b" "),
    # `where (): Trait` and `where !: Trait`
    (rb"(?:\bwhere|[,>])\s*(\( *\)|!)\s*:(?!:)", b"x"),
    # `trait A: {}`, `T: A + >` and `A<-1>`
    (rb"\btrait\s+\w+\s*(?:<[^{;:]*>\s*)?(:)\s*(?:\{|where\b)", b" "),
    (rb"(?:<|\btype\s)\s*\w+\s*(:)\s*[>,;]", b" "),
    (rb"(\+)\s*(?:[>{,;]|where\b)", b" "),
    (rb"[<,]\s*(-)\d", b"1"),
    # A unit struct has no parameters, so its where-clause says nothing about a use of it.
    (rb"\bstruct\s+\w+\s+(where\b[^;{]*);", b" "),
    (rb"\b(safe)\s+(?:fn|static)\b", b" "),
    (rb'\b(unsafe)\s+extern\s*(?:"[\w-]*"\s*)?\{', b" "),
]

_UNREADABLE = {
    r"\btrait\s+\w+[^{;]*=[^{]*;": "trait aliases",
    r"[:+]\s*!\s*\w": "negative bounds",
    r"\bdefault\s+(type|impl|const|unsafe)\b": "specialization",
    r"~const\b|\[const\]|\bconst\s+trait\b|\bimpl\b.*\bconst\s+\w+.*\bfor\b": "const traits",
}


def readable(text: bytes) -> bytes:
    shown = bytearray(text)
    for pattern, stand_in in _STAND_INS:
        for match in re.finditer(pattern, text):
            shown[slice(*match.span(1))] = re.sub(rb"[^\n]", stand_in, match[1])
    return bytes(shown)


def unreadable_construct(line: str) -> str | None:
    """The nightly syntax, if any, that explains a syntax error in `line`."""
    return next(
        (name for pattern, name in _UNREADABLE.items() if re.search(pattern, line[:500])), None
    )
