"""Places in a trace that outlive its recording."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO

_BODY = re.compile(rb"(processing: \S[^\n]*? \()([^\n]+) (\d{1,12})(\.\.\d+\))")
_BEFORE_AN_ITEM = re.compile(rb"(?:\s+|//.*|#\[.*\][ \t]*\n)*")


class PlacingWriter:
    """rust-analyzer gives a body's place in bytes, and both tracers may name a temporary copy."""

    def __init__(self, out: BinaryIO, copies: Mapping[Path, str]) -> None:
        self._out, self._rest = out, b""
        self._names = {bytes(copy): name.encode(errors="replace") for copy, name in copies.items()}
        self._contents = cache(_contents)

    def write(self, block: bytes) -> None:
        end = block.rfind(b"\n") + 1
        if not end and len(self._rest) < 1 << 20:
            self._rest += block
            return
        lines, self._rest = self._rest + block[:end], block[end:]
        if b"processing: " in lines:
            lines = _BODY.sub(self._with_its_line, lines)
        for copy, name in self._names.items():
            lines = lines.replace(copy, name)
        self._out.write(lines)

    def flush(self) -> None:
        self._out.write(self._rest)
        self._rest = b""

    def _with_its_line(self, found: re.Match[bytes]) -> bytes:
        if (text := self._contents(found[2])) is None:
            return found[0]
        start = _BEFORE_AN_ITEM.match(text, int(found[3]))
        return b"%s on line %d" % (found[0], text.count(b"\n", 0, start.end() if start else 0) + 1)


def _contents(file: bytes) -> bytes | None:
    with suppress(OSError, ValueError):
        if (path := Path(file.decode())).suffix == ".rs" and path.is_file():
            # rust-analyzer counts in a text whose line ends it has made plain.
            return path.read_bytes().replace(b"\r\n", b"\n")
    return None
