"""Streams that may be compressed, or whose start has been looked at."""

import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, BinaryIO

from newsolver.errors import Place

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

Warn = Callable[[str], object]

_GZIP_MARK, _XZ_MARK = b"\x1f\x8b", b"\xfd7zXZ\0"
_ZSTD_MARK, _ZIP_MARK = b"\x28\xb5\x2f\xfd", b"PK\3\4"
_BZIP_MARK = re.compile(rb"BZh[1-9](?:1A|\x17r)")
_BLOCK = 1 << 18


class _Blocks(io.RawIOBase):
    """A stream that gives `start`, and then what `read` does."""

    def __init__(self, read: Callable[[int], bytes], start: bytes = b"") -> None:
        self._read, self._start = read, memoryview(start)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        room = memoryview(buffer)
        waiting = self._start or memoryview(self._read(len(room)))
        data, self._start = waiting[: len(room)], waiting[len(room) :]
        room[: len(data)] = data
        return len(data)


def rejoined(start: bytes, rest: BinaryIO) -> BinaryIO:
    """The whole of a stream whose `start` has been read. A pipe cannot be wound back."""
    return io.BufferedReader(_Blocks(rest.read, start), _BLOCK)


def unpacked(stream: BinaryIO, name: str, warn: Warn) -> BinaryIO:
    """What `stream` holds, if it is a gzip, xz, zstd, bzip2 or zip file; else its own bytes.

    An archive that is cut off or damaged ends there, with a warning.
    """
    start = stream.read(len(_XZ_MARK))
    stream = rejoined(start, stream)
    if not (
        start.startswith((_GZIP_MARK, _XZ_MARK, _ZSTD_MARK, _ZIP_MARK)) or _BZIP_MARK.match(start)
    ):
        return stream

    def blocks() -> Iterator[bytes]:
        try:
            yield from _contents(stream, start)
        except (EOFError, OSError, zlib.error, lzma.LZMAError):
            warn(Place(name).annotate("the archive is cut off or damaged; read so far"))

    remaining = blocks()
    return io.BufferedReader(_Blocks(lambda size: next(remaining, b"")), _BLOCK)


def _contents(stream: BinaryIO, start: bytes) -> Iterator[bytes]:
    """Most runs need none of the rarer formats, and start-up time counts."""
    if start.startswith(_ZIP_MARK):
        yield from _members(stream)
    elif start.startswith(_ZSTD_MARK):
        import zstandard

        reader = zstandard.ZstdDecompressor(max_window_size=1 << 31).stream_reader(
            stream, read_across_frames=True
        )
        try:
            yield from iter(partial(reader.read, _BLOCK), b"")
        except zstandard.ZstdError as error:
            raise OSError from error
    else:
        import bz2

        kinds = {_XZ_MARK[0]: lzma.open, _GZIP_MARK[0]: gzip.open}
        with kinds.get(start[0], bz2.open)(stream) as archive:  # type: ignore[operator]
            yield from iter(partial(archive.read1, _BLOCK), b"")


def _members(stream: BinaryIO) -> Iterator[bytes]:
    """All files of a zip archive, one after another. Its list is at its end, so it is copied."""
    import shutil
    import tempfile
    import zipfile

    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(stream, copy)
        try:
            archive = zipfile.ZipFile(copy)
            for member in archive.infolist():
                if not member.filename.startswith("__MACOSX/"):
                    yield from iter(partial(archive.open(member).read, _BLOCK), b"")
        except (zipfile.BadZipFile, RuntimeError) as error:
            raise OSError from error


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
