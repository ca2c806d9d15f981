"""The text of a scenario, cleaned of how it was saved."""

import os
import re
from functools import cached_property

from newsolver.errors import FileError, Place, UsageError
from newsolver.files import (
    LEGACY_CODEC,
    STANDARD_INPUT,
    Encoding,
    display_name,
    reading,
    sniff_encoding,
)
from newsolver.limits import MAX_FILE_BYTES, past_limit

_NEWLINE = re.compile(r"\r+\n|\r|\n")


def _with_plain_newlines(text: str) -> str:
    """To rustc, a carriage return by itself does not end a comment."""
    if "\n" not in text:
        return text.replace("\r", "\n")
    lines = (line.partition("//") for line in re.sub(r"\r+\n", "\n", text).split("\n"))
    return "\n".join(code.replace("\r", "\n") + mark + rest for code, mark, rest in lines)


class Source:
    def __init__(self, text: str, name: str = "<text>", encoding: Encoding | None = None) -> None:
        if not isinstance(text, str):
            raise UsageError(f"expected text, not {type(text).__name__}")
        if len(text) > MAX_FILE_BYTES:
            raise past_limit("the size in bytes", MAX_FILE_BYTES, Place(name))
        self.name = name
        #: Whether `name` is a file, beside which others may lie.
        self.is_file = False
        self.encoding = encoding or Encoding()
        self.notices: list[str] = []
        if "\r" in text and (newline := _NEWLINE.search(text)):
            self.encoding = self.encoding._replace(newline=newline.group())
            text = _with_plain_newlines(text)
        # DOS editors end a file with Ctrl-Z.
        self.text = text.lstrip("\ufeff").rstrip("\x1a")

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Source":
        with reading(path) as stream:
            source = cls.decode(stream.read(MAX_FILE_BYTES + 1), display_name(path))
        source.is_file = path != STANDARD_INPUT
        return source

    @classmethod
    def decode(cls, data: bytes, name: str) -> "Source":
        if len(data) > MAX_FILE_BYTES:
            raise past_limit("the size in bytes", MAX_FILE_BYTES, Place(name))
        encoding = sniff_encoding(data)
        data = data.removeprefix(encoding.mark)
        try:
            return cls(data.decode(encoding.codec), name, encoding)
        except UnicodeDecodeError as error:
            place = Place(name, data.count(b"\n", 0, error.start) + 1)
        if encoding != Encoding() or b"\0" in data:
            raise FileError(f"this is not {encoding.codec.upper()} text", place)
        try:
            source = cls(data.decode(LEGACY_CODEC), name, Encoding(LEGACY_CODEC))
        except UnicodeDecodeError:
            raise FileError("this is not UTF-8 text; save the file as UTF-8", place) from None
        source.notices.append(place.annotate("this is not UTF-8, so it was read as Windows-1252"))
        return source

    def edited(self, text: str) -> "Source":
        """The same file with other text."""
        source = Source(text, self.name, self.encoding)
        source.is_file = self.is_file
        return source

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def place(self, line: int | None, column: int | None = 0) -> Place:
        line = min(line or 1, len(self.lines))
        return Place(self.name, line, column or 0, self.lines[line - 1])
