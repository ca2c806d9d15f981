"""Reading a saved decision log, one event at a time."""

import io
import json
import os
import warnings
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from newsolver.decisions import vocabulary
from newsolver.decisions.vocabulary.fields import FIELD_TYPES, required_fields
from newsolver.errors import ParseError, Place
from newsolver.files import LEGACY_CODEC, display_name, reading, sniff_encoding
from newsolver.limits import MAX_LOG_LINE_BYTES, past_limit
from newsolver.recording import LOG_FORMAT, Event

Warn = Callable[[str], object]

_EVENT_NAMES = frozenset(vocabulary.EVENT_NAMES)


def read_log(path: str | os.PathLike[str], warn: Warn = warnings.warn) -> Iterator[Event]:
    """The events of a JSON Lines log. Lines that an application logged in between are skipped."""
    with reading(path) as stream:
        yield from read_events(stream, display_name(path), warn)


def read_events(stream: BinaryIO, name: str, warn: Warn = warnings.warn) -> Iterator[Event]:
    """`stream` must be buffered, as an opened file is."""
    found = 0
    damaged: list[int] = []
    number = 0
    for number, line in _lines(stream, name):
        try:
            event = json.loads(line)
        except (ValueError, RecursionError):
            if line.lstrip().startswith("{") and len(damaged) < 2:
                damaged.append(number)
            continue
        if _is_ours(event):
            _check(event, name, number)
            if not found and event["event"] != "log.header":
                warn(
                    Place(name, number).annotate("the log has no header, so its start may be lost")
                )
            found += 1
            yield event
    if not found:
        message = "this is no decision log; `newsolver solve --log` writes one"
        raise ParseError(f"{message}. A scenario needs its extension, or --syntax", Place(name))
    if damaged == [number]:
        warn(Place(name, number).annotate("the log is cut off in this line; read up to here"))
    elif damaged:
        warn(
            Place(name, damaged[0]).annotate("this line is not whole JSON; such lines are skipped")
        )


def _lines(stream: BinaryIO, name: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, each with its number."""
    buffered: Any = stream
    encoding = sniff_encoding(buffered.peek(400))
    buffered.read(len(encoding.mark))
    errors = "surrogateescape" if encoding.codec == "utf-8" else "replace"
    text = io.TextIOWrapper(buffered, encoding.codec, errors)
    try:
        for number, line in enumerate(iter(lambda: text.readline(MAX_LOG_LINE_BYTES), ""), 1):
            if len(line) >= MAX_LOG_LINE_BYTES:
                raise past_limit("the length of a line", MAX_LOG_LINE_BYTES, Place(name, number))
            if not line.isspace():
                yield number, line if line.isascii() else _repaired(line)
    finally:
        if not buffered.closed:
            text.detach()


def _repaired(line: str) -> str:
    """A line that is not UTF-8 was saved in the legacy code page. Joined logs may hold a mark."""
    try:
        line.encode()
    except UnicodeEncodeError:
        line = line.encode(errors="surrogateescape").decode(LEGACY_CODEC, "replace")
    return line.lstrip("\ufeff")


def _is_ours(event: Any) -> bool:
    if not isinstance(event, dict) or not isinstance(name := event.get("event"), str):
        return False
    return name in _EVENT_NAMES and ("seq" in event or (name == "log.header" and "format" in event))


def _check(event: Event, file: str, line: int) -> None:
    name = event["event"]
    if (
        name == "log.header"
        and type(version := event.get("format")) is int
        and version != LOG_FORMAT
    ):
        found = f"this log is in format {version}"
        message = f"{found}, and this newsolver reads only format {LOG_FORMAT}; upgrade newsolver"
        raise ParseError(message, Place(file, line))
    key = vocabulary.key(event)
    if key not in vocabulary.VOCABULARY:
        raise ParseError(f"`{name}` has an unknown `reason`", Place(file, line))
    if missing := required_fields(key) - event.keys():
        raise ParseError(f"`{name}` lacks the field `{min(missing)}`", Place(file, line))
    for field, value in event.items():
        types = FIELD_TYPES.get(field)
        if types and (type(value) not in types or (type(value) is list and not _are_text(value))):
            raise ParseError(f"`{field}` cannot be {json.dumps(value)[:40]}", Place(file, line))


def _are_text(values: list[Any]) -> bool:
    return set(map(type, values)) <= {str}
