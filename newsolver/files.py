"""Bytes on disk to text and back: the one place that opens a user's files."""

import codecs
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import count
from pathlib import Path
from typing import BinaryIO, NamedTuple

from newsolver.errors import FileError, UsageError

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


class _Inputs(NamedTuple):
    #: Each file by its device and inode, so that no link hides it.
    files: set[tuple[int, int]]
    #: Each with the ending of the names that count.
    folders: set[tuple[Path, str]]


_inputs: ContextVar[_Inputs | None] = ContextVar("inputs", default=None)


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Inside, `writing` refuses to replace a file that was read, or one in a folder that was."""
    token = _inputs.set(_inputs.get() or _Inputs(set(), set()))
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(file: str | os.PathLike[str] | int) -> None:
    """For one that is not opened by `reading`, such as one that another program reads."""
    if (inputs := _inputs.get()) and (identity := _identity(file)):
        inputs.files.add(identity)


def note_input_folder(folder: str | os.PathLike[str], ending: str = "") -> None:
    if inputs := _inputs.get():
        inputs.folders.add((Path(folder).resolve(), ending))


def _identity(file: str | os.PathLike[str] | int) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = os.stat(file)  # noqa: PTH116
        return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
    return None


def is_in_an_input_folder(path: Path) -> bool:
    inputs, path = _inputs.get(), path.resolve()
    folders = inputs.folders if inputs else ()
    return any(path.is_relative_to(each) and path.name.endswith(end) for each, end in folders)


def refuse_an_input(path: str | os.PathLike[str], is_ours: bool = False) -> None:
    """`is_ours` says that newsolver wrote the file that is there."""
    if not (inputs := _inputs.get()) or not (identity := _identity(path)):
        return
    if identity in inputs.files:
        raise UsageError(f"writing {path} would overwrite the input")
    if is_in_an_input_folder(Path(path)) and not is_ours:
        raise UsageError(
            f"writing {path} would overwrite the input: it is in a folder that is read"
        )


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "newsolver")


def output_folder() -> Path:
    """For a file that the user did not name: the current folder, unless that is an input."""
    folder = Path()
    if is_in_an_input_folder(folder):
        folder = cache_folder()
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise _file_error("write", folder, error) from None
    return folder


def names_in(folder: Path, stem: str, ending: str) -> Iterator[Path]:
    """`stem`, `stem-2` and so on, each with `ending`."""
    return (folder / f"{stem}{f'-{number}' * (number > 1)}{ending}" for number in count(1))


def can_take(path: Path, start: bytes, is_all: bool = False) -> bool:
    """Whether no file is there, or one of ours: one that has this `start`."""
    with suppress(OSError):
        if _identity(path) and not path.is_symlink():
            with path.open("rb") as stream:
                return stream.read(len(start) + is_all) == start
    return not os.path.lexists(path)


@contextmanager
def reserved(names: Iterable[Path]) -> Iterator[Path]:
    """The first of `names` that is free. An empty file keeps another run from taking it too."""
    for path in names:
        try:
            path.touch(exist_ok=False)
            break
        except FileExistsError:
            continue
        except OSError as error:
            raise _file_error("write", path, error) from None
    try:
        yield path
    finally:
        with suppress(OSError):
            if not path.stat().st_size:
                path.unlink()


def display_name(path: str | os.PathLike[str]) -> str:
    return "<stdin>" if path == STANDARD_INPUT else os.fspath(path)


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open `path` for reading; `-` is standard input."""
    if path == STANDARD_INPUT:
        if sys.stdin is None:
            raise FileError("cannot read standard input: it is closed")
        with suppress(OSError):
            note_input(sys.stdin.fileno())
        yield sys.stdin.buffer
        return
    try:
        stream = Path(path).open("rb")  # noqa: SIM115
    except (OSError, ValueError) as error:
        raise _file_error("read", path, error) from None
    with stream:
        note_input(stream.fileno())
        yield stream


@contextmanager
def writing(path: str | os.PathLike[str], is_ours: bool = False) -> Iterator[BinaryIO]:
    """Write `path` atomically: it has its old content until the block ends without an error."""
    target = Path(path)
    draft = None
    refuse_an_input(path, is_ours)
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
        # The block may have read more.
        refuse_an_input(path, is_ours)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
        note_input(target)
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
