"""The text and the function of a line, where the source is at hand."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from newsolver.errors import Error
from newsolver.feedback import warning
from newsolver.syntax.source import Source
from newsolver.traces.records import Origin

#: Files that were copied together have times that are this far apart.
_SECONDS_OF_A_COPY = 10
_ITEM = re.compile(r"(\s*)(?:pub(?:\([\w ]+\))? +)?(?:(?:const|async|unsafe|default) +)*fn +(\w+)")


class SourceLines:
    """A trace is a stranger's, so only `.rs` files are read for it."""

    def __init__(self, places: Sequence[Path], recorded_at: float = math.inf) -> None:
        """Each of `places` is a folder that the trace's paths start in, or the crate's root."""
        self._places, self._recorded_at = places, recorded_at
        self._source = cache(self._read)

    def _read(self, file: str) -> Source | None:
        named = Path(file)
        for place in self._places:
            is_a_root = named.name in (place.name, "lib.rs", "main.rs") and not named.is_absolute()
            path = place if place.suffix == ".rs" and is_a_root else place / file
            with suppress(Error, OSError, ValueError):
                if path.suffix == ".rs" and path.is_file():
                    if path.stat().st_mtime > self._recorded_at + _SECONDS_OF_A_COPY:
                        warning(f"{path} is newer than the trace, so its lines may have moved")
                    return Source.read(path)
        return None

    def whole_text(self, file: str) -> str | None:
        """Only of a file inside the places: it goes into a page, which may be passed on."""
        if not (source := self._source(file)):
            return None
        path = Path(source.name).resolve()
        return source.text if any(path.is_relative_to(e.resolve()) for e in self._places) else None

    def line_of(self, origin: Origin) -> int:
        if origin.line or not (source := self._source(origin.file)):
            return origin.line
        return source.text.encode()[: origin.offset].count(b"\n") + 1

    def text_of(self, origin: Origin) -> str | None:
        source, line = self._source(origin.file), self.line_of(origin)
        return source.lines[line - 1].strip() if source and 0 < line <= len(source.lines) else None

    def function_of(self, origin: Origin) -> str | None:
        """The nearest `fn` above that is further left than all between."""
        if origin.function or not self.text_of(origin):
            return origin.function or None
        source = self._source(origin.file)
        assert source
        margin = 1 << 30
        for text in reversed(source.lines[: self.line_of(origin)]):
            indent = len(text) - len(text.lstrip())
            if (item := _ITEM.match(text)) and indent < margin:
                return item[2]
            # These go on a signature that is spread over several lines.
            if text.strip() and not text.lstrip().startswith(("where", "{", ")", ">")):
                margin = min(margin, indent)
        return None
