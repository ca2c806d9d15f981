"""Bytes on disk to text and back: the one place that knows of encodings."""

import codecs
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

from newsolver.errors import FileError

STANDARD_INPUT = "-"
LEGACY_CODEC = "cp1252"

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Encoding(NamedTuple):
    """How a file was saved, so that a rewrite can save it the same way."""

    codec: str = "utf-8"
    mark: bytes = b""
    newline: str = "\n"

    def encode(self, text: str) -> bytes:
        return self.mark + text.replace("\n", self.newline).encode(self.codec)


def sniff_encoding(start: bytes) -> Encoding:
    """The Unicode encoding that the first bytes of a file show."""
    for mark, codec in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return Encoding(codec, mark)
    # Without a mark, UTF-16 shows by the zero byte in each ASCII character.
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    if max(even, odd) * 8 > min(len(start), 400) and min(even, odd) * 4 < max(even, odd):
        return Encoding("utf-16-le" if odd > even else "utf-16-be")
    return Encoding()


def display_name(path: str | os.PathLike[str]) -> str:
    return "<stdin>" if path == STANDARD_INPUT else os.fspath(path)


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open `path` for reading; `-` is standard input."""
    if path == STANDARD_INPUT:
        if sys.stdin is None:
            raise FileError("cannot read standard input: it is closed")
        yield sys.stdin.buffer
        return
    try:
        stream = Path(path).open("rb")  # noqa: SIM115
    except (OSError, ValueError) as error:
        raise _file_error("read", path, error) from None
    with stream:
        yield stream


@contextmanager
def writing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Write `path` atomically: it has its old content until the block ends without an error."""
    target = Path(path)
    draft = None
    try:
        if target.exists() and not target.is_file():
            # A pipe or device cannot be replaced, and has nothing to lose.
            with target.open("wb") as stream:
                yield stream
            return
        target = target.resolve()
        draft = target.with_name(f".newsolver-{os.urandom(6).hex()}.tmp")
        with draft.open("xb") as stream:
            yield stream
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _file_error("write", path, error) from None
    finally:
        if draft is not None and draft.exists():
            draft.unlink()


def write_text(path: str | os.PathLike[str], text: str, encoding: Encoding | None = None) -> None:
    encoding = encoding or Encoding()
    try:
        data = encoding.encode(text)
    except UnicodeEncodeError:
        raise FileError(f"cannot write {path} as {encoding.codec}; save it as UTF-8") from None
    with writing(path) as stream:
        stream.write(data)


def _file_error(verb: str, path: str | os.PathLike[str], error: Exception) -> FileError:
    return FileError(f"cannot {verb} {path}: {getattr(error, 'strerror', None) or error}")
