"""The trait of a goal, and its family, straight from its text: spelling each goal would be slow."""

import re
from functools import lru_cache

_KIND = re.compile(r"predicate: (?:Binder \{ value: )?(?:Clause\()?(\w+)\(?")
_MARK = re.compile(r"->|[<>()\[\]{}]|, | as |: ")
_PATH = re.compile(r"(?:\w+::)*(\w+)")
_OTHER_KINDS = {
    "NormalizesTo": "(normalizing an alias)",
    "AliasRelate": "(relating aliases)",
    "ProjectionPredicate": "(the value of an alias)",
    "ProjectionClause": "(the value of an alias)",
    "WellFormed": "(well-formedness)",
}


@lru_cache(maxsize=8192)
def trait_and_family(predicate: str) -> tuple[str, str | None]:
    """As in `Iterator` and `Map<_, _>: Iterator`. Any other goal has only words for its kind."""
    kind = _KIND.match(predicate)
    if not kind or not kind[1].startswith("Trait"):
        return _OTHER_KINDS.get(kind[1] if kind else "", "(other goals)"), None
    # rustc writes `<S as Trait>`, and rust-analyzer `S: Trait`.
    text, level, arguments, opener = predicate[kind.end() :], 0, 1, None
    separator = " as " if text.startswith("<") else ": "
    text = text.removeprefix("<")
    for mark in _MARK.finditer(text):
        if level == 0 and mark[0] == separator:
            trait = found[1] if (found := _PATH.match(text, mark.end())) else "?"
            return trait, f"{_head(text[: mark.start()], opener, arguments)}: {trait}"
        if mark[0] in "<([{":
            level, opener = level + 1, opener or mark
        elif mark[0] in ">)]}":
            level -= 1
        elif level == 1 and mark[0] == ", ":
            arguments += 1
    return "(other goals)", None


def _head(self_type: str, opener: re.Match[str] | None, arguments: int) -> str:
    if self_type.startswith(("&", "*", "dyn ", "fn", "for<", "impl ")):
        return "&_" if self_type[0] == "&" else re.split(r"[ (<]", self_type, maxsplit=1)[0] + " _"
    before = self_type[: opener.start()].strip() if opener else self_type
    name = "_" if before.startswith("^") else before.rpartition("::")[2]
    if not opener or self_type == "()":
        return name or self_type
    holes = ", ".join("_" * (arguments - self_type.endswith("Global>")))
    if opener[0] == "<":
        return f"{name}<{holes}>" if name else "{alias}"
    if not name and opener[0] != "{":
        return f"({holes}{',' * (arguments == 1)})" if opener[0] == "(" else "[_]"
    word = name or (found[0] if (found := re.search(r"\w+", self_type)) else "")
    return f"{{{word.lower()}}}"
