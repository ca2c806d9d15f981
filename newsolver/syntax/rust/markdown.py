"""The code in a bug report that was pasted whole."""

import re

_FENCED = re.compile(
    r"^[ \t>]*(`{3,})[ \t]*([^\n`]*)\n(.*?)(?:^[ \t>]*\1`*[ \t]*$|\Z)", re.M | re.S
)
_ITEM = re.compile(r"\b(?:fn|trait|struct|enum|impl|type)\b")


def fenced_code(text: str) -> tuple[str, int] | None:
    """`text` with all but its first block of Rust blanked out, and the number of such blocks.

    Lines and columns stay as they were.
    """
    blocks = list(_FENCED.finditer(text))
    marked = [each for each in blocks if re.match(r"(?i)(rust|rs)\b", each[2])]
    found = marked or [each for each in blocks if not each[2].strip() and _ITEM.search(each[3])]
    if not found:
        return None
    start, end = found[0].span(3)
    return re.sub(r"[^\n]", " ", text[:start]) + text[start:end], len(found)
