"""Streams that may be compressed, or whose start has been looked at."""

import gzip
import io
import lzma
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, BinaryIO

from newsolver.errors import Place

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

Warn = Callable[[str], object]

_GZIP_MARK, _XZ_MARK = b"\x1f\x8b", b"\xfd7zXZ\0"
_BLOCK = 1 << 16


class _Blocks(io.RawIOBase):
    """A stream that gives `start`, and then what `read` does."""

    def __init__(self, read: Callable[[int], bytes], start: bytes = b"") -> None:
        self._read, self._start = read, memoryview(start)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        room = memoryview(buffer)
        data = self._start[: len(room)] or self._read(len(room))
        self._start = self._start[len(room) :]
        room[: len(data)] = data
        return len(data)


def rejoined(start: bytes, rest: BinaryIO) -> BinaryIO:
    """The whole of a stream whose `start` has been read. A pipe cannot be wound back."""
    return io.BufferedReader(_Blocks(rest.read, start), _BLOCK)


def unpacked(stream: BinaryIO, name: str, warn: Warn) -> BinaryIO:
    """What `stream` holds, if it is compressed with gzip or xz; else its own bytes.

    An archive that is cut off or damaged ends there, with a warning.
    """
    start = stream.read(len(_XZ_MARK))
    stream = rejoined(start, stream)
    if not start.startswith((_GZIP_MARK, _XZ_MARK)):
        return stream
    archive = lzma.LZMAFile(stream) if start == _XZ_MARK else gzip.GzipFile(fileobj=stream)  # noqa: SIM115

    def read(size: int) -> bytes:
        try:
            return b"" if archive.closed else archive.read1(size)
        except (EOFError, gzip.BadGzipFile, zlib.error, lzma.LZMAError):
            warn(Place(name).annotate("the archive is cut off or damaged; read so far"))
            archive.close()
            return b""

    return io.BufferedReader(_Blocks(read), _BLOCK)


@contextmanager
def packing(file: BinaryIO, name: str) -> Iterator[BinaryIO]:
    """Compresses what is written, if `name` ends in `.gz` or `.xz`."""
    archive: gzip.GzipFile | lzma.LZMAFile
    if name.lower().endswith(".gz"):
        # Without a name or a time, the same run gives the same bytes.
        archive = gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0)
    elif name.lower().endswith(".xz"):
        archive = lzma.LZMAFile(file, "wb", preset=1)  # noqa: SIM115
    else:
        yield file
        return
    with archive:
        buffered = io.BufferedWriter(archive, 1 << 16)
        yield buffered
        buffered.flush()
