"""Numbered rows of JSON in a zip file, in compressed blocks that can each be read alone."""

from functools import lru_cache
from typing import Any
from zipfile import ZipFile

import orjson
import zstandard

_ROWS_IN_A_BLOCK = 256
_BLOCKS_IN_MEMORY = 64


class TableWriter:
    def __init__(self, archive: ZipFile, name: str) -> None:
        self._archive, self._name = archive, name
        self._rows: list[object] = []
        self.count = 0
        self._compressor = zstandard.ZstdCompressor(level=1)

    def add(self, row: object) -> int:
        """Gives its number, from 1."""
        self._rows.append(row)
        self.count += 1
        if len(self._rows) == _ROWS_IN_A_BLOCK:
            self.flush()
        return self.count

    def flush(self) -> None:
        if self._rows:
            block = self._compressor.compress(orjson.dumps(self._rows, default=_plain))
            self._archive.writestr(f"{self._name}/{(self.count - 1) // _ROWS_IN_A_BLOCK}", block)
            self._rows = []


def _plain(named: tuple[object, ...]) -> tuple[object, ...]:
    return tuple(named)


class Table:
    def __init__(self, archive: ZipFile, name: str) -> None:
        self._archive, self._name = archive, name
        self._block = lru_cache(_BLOCKS_IN_MEMORY)(self._read)

    def _read(self, block: int) -> Any:
        return orjson.loads(zstandard.decompress(self._archive.read(f"{self._name}/{block}")))

    def __getitem__(self, number: int) -> Any:
        block, row = divmod(number - 1, _ROWS_IN_A_BLOCK)
        return self._block(block)[row]
