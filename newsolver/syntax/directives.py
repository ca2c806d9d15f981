"""Directives, which every syntax has: `%depth 16` in `.goals`, `//% depth: 16` elsewhere."""

import re
from typing import Any

from newsolver.errors import ParseError, Place, unknown_name
from newsolver.limits import MAX_DEPTH, past_limit
from newsolver.logic.programs import RULE_SET_NAMES, Settings
from newsolver.syntax.source import Source

_LEAST = {"depth": 0, "fixpoint-limit": 1, "overflow-divisor": 1}
DIRECTIVES = ["rules", *_LEAST]

_COMMENT_DIRECTIVE = re.compile(r"^[ \t]*//[@%][ \t]*([\w-]+)[ \t]*:?(.*)$", re.MULTILINE)


def whole_number(text: str, what: str, place: Place | None, least: int = 0) -> int:
    if not (text.isascii() and text.isdigit()):
        raise ParseError(f"{what} must be a whole number, not `{text[:40]}`", place)
    if len(text) > 20 or int(text) > MAX_DEPTH:
        raise past_limit(what, MAX_DEPTH, place)
    if int(text) < least:
        raise ParseError(f"{what} must be at least {least}", place)
    return int(text)


def apply_directive(settings: Settings, name: str, value: str, place: Place) -> Settings:
    if name not in DIRECTIVES:
        raise unknown_name("directive", name, DIRECTIVES, place)
    if not value:
        raise ParseError(f"`{name}` needs a value", place)
    if name == "rules":
        if value not in RULE_SET_NAMES:
            raise unknown_name("rules", value, list(RULE_SET_NAMES), place)
        return settings._replace(rules=value)
    number: Any = whole_number(value, f"`{name}`", place, _LEAST[name])
    return settings._replace(**{name.replace("-", "_"): number})


class Directives:
    """Those of one file. Each holds for the whole file, wherever it stands."""

    def __init__(self, notices: list[str]) -> None:
        self.settings = Settings()
        self._notices = notices
        self._seen: set[str] = set()

    def apply(self, name: str, value: str, place: Place) -> None:
        before, self.settings = self.settings, apply_directive(self.settings, name, value, place)
        if name in self._seen and before != self.settings:
            message = f"this `{name}` replaces the earlier one, for the queries before it too"
            self._notices.append(place._replace(column=0).annotate(message))
        self._seen.add(name)


def comment_directives(source: Source, notices: list[str] | None = None) -> Settings:
    """The `//%` lines, and the `//@` lines that are ours and not compiletest's."""
    directives = Directives([] if notices is None else notices)
    for match in _COMMENT_DIRECTIVE.finditer(source.text):
        if match[1] in DIRECTIVES:
            place = source.place(source.text.count("\n", 0, match.start()) + 1)
            directives.apply(match[1], match[2].partition("//")[0].strip(), place)
    return directives.settings
