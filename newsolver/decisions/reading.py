"""Reading a saved decision log, one event at a time."""

import io
import json
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, cast

import orjson

from newsolver.archives import Warn, rejoined, unpacked
from newsolver.decisions import vocabulary
from newsolver.decisions.foreign import as_our_event, context_in
from newsolver.decisions.selection import mention_of
from newsolver.decisions.vocabulary.fields import FIELD_TYPES, required_fields
from newsolver.errors import ParseError, Place
from newsolver.files import LEGACY_CODEC, display_name, reading, sniff_encoding
from newsolver.limits import MAX_LOG_LINE_BYTES, past_limit
from newsolver.recording import LOG_FORMAT, Event

_BLOCK = 1 << 16


def read_log(
    path: str | os.PathLike[str], warn: Warn = warnings.warn, goals: Iterable[str] = ()
) -> Iterator[Event]:
    """The events of a JSON Lines log. Lines that an application logged in between are skipped.

    With `goals`, most events about other goals are skipped too, without being parsed.
    """
    with reading(path) as stream:
        yield from read_events(stream, display_name(path), warn, goals)


def read_events(
    stream: BinaryIO, name: str, warn: Warn = warnings.warn, goals: Iterable[str] = ()
) -> Iterator[Event]:
    """`stream` may be compressed with gzip or xz."""
    found = number = 0

    def has_begun() -> bool:
        return found > 0

    def warn_of(line: int, message: str) -> None:
        warn(Place(name, line).annotate(message))

    damaged: list[int] = []
    context: dict[str, object] = {}
    latest, is_mixed = -1, False
    for number, line in _lines(stream, name, warn, mention_of(goals), has_begun):
        try:
            event = as_our_event(_parsed(line))
        except (ValueError, RecursionError):
            if line.lstrip().startswith("{") and len(damaged) < 2:
                damaged.append(number)
            continue
        if event:
            is_header = event["event"] == "log.header"
            context = context_in(event) if is_header else context
            _check(event, name, number, context)
            if not found and not is_header:
                warn_of(number, "the log has no header, so its start may be lost")
            if not is_header and event["seq"] <= latest and not is_mixed:
                is_mixed = True
                mixed = "another solver's events go on here, but are shown under the last header"
                warn_of(number, mixed)
            found, latest = found + 1, event.get("seq", 0)
            yield event
    if not found:
        message = "this is no decision log; `newsolver solve --log` writes one"
        raise ParseError(f"{message}. A scenario needs its extension, or --syntax", Place(name))
    if damaged == [number]:
        warn_of(number, "the log is cut off in this line; read up to here")
    elif damaged:
        warn_of(damaged[0], "this line is not whole JSON; such lines are skipped")


def _parsed(line: str) -> object:
    try:
        return orjson.loads(line)
    except ValueError:
        # An application's context may hold what only Python takes for JSON, such as `NaN`.
        return json.loads(_repaired(line))


def _lines(
    stream: BinaryIO,
    name: str,
    warn: Warn,
    wanted: re.Pattern[str] | None,
    has_begun: Callable[[], bool],
) -> Iterator[tuple[int, str]]:
    """Lines that are not blank, with their numbers; once the log `has_begun`, the `wanted`."""
    number = 1
    for block in _blocks(stream, name, warn):
        if wanted and has_begun() and block.endswith("\n"):
            done = 0
            while match := wanted.search(block, done):
                start, end = block.rfind("\n", 0, match.start()) + 1, block.find("\n", match.end())
                number += block.count("\n", done, start)
                yield number, block[start:end]
                done = end
            number += block.count("\n", done)
            continue
        for line in block.removesuffix("\n").split("\n"):
            if len(line) >= MAX_LOG_LINE_BYTES:
                raise past_limit("the length of a line", MAX_LOG_LINE_BYTES, Place(name, number))
            if line and not line.isspace():
                yield number, line
            number += 1


def _blocks(stream: BinaryIO, name: str, warn: Warn) -> Iterator[str]:
    """Whole lines, but for the last one and one that is past the limit."""
    stream = unpacked(stream, name, warn)
    start = stream.read(400)
    encoding = sniff_encoding(start)
    errors = "surrogateescape" if encoding.codec == "utf-8" else "replace"
    stream = rejoined(start.removeprefix(encoding.mark), stream)
    with io.TextIOWrapper(stream, encoding.codec, errors) as text:
        while block := text.read(_BLOCK):
            yield block + text.readline(MAX_LOG_LINE_BYTES)


def _repaired(line: str) -> str:
    """A line that is not UTF-8 was saved in the legacy code page. Joined logs may hold a mark."""
    try:
        line.encode()
    except UnicodeEncodeError:
        line = line.encode(errors="surrogateescape").decode(LEGACY_CODEC, "replace")
    return line.lstrip("\ufeff")


def _check(event: Event, file: str, line: int, context: dict[str, object]) -> None:
    """An application's `context` is taken out, where it would pass for a field of ours."""
    name = event["event"]
    version = event.get("format") if name == "log.header" else None
    if type(version) is int and version != LOG_FORMAT:
        found = f"this log is in format {version}"
        message = f"{found}, and this newsolver reads only format {LOG_FORMAT}; upgrade newsolver"
        raise ParseError(message, Place(file, line))
    key = vocabulary.key(event)
    if key not in vocabulary.VOCABULARY:
        raise ParseError(f"`{name}` has an unknown `reason`", Place(file, line))
    required = required_fields(key)
    if not event.keys() >= required:
        missing = min(required - event.keys())
        raise ParseError(f"`{name}` lacks the field `{missing}`", Place(file, line))
    fields = cast("dict[str, object]", event)
    for field, value in list(fields.items()):
        types = FIELD_TYPES.get(field)
        if types and (type(value) not in types or (type(value) is list and not _fit(field, value))):
            if field in required:
                raise ParseError(f"`{field}` cannot be {json.dumps(value)[:40]}", Place(file, line))
            del fields[field]
        elif field in context and context[field] == value and field not in required:
            del fields[field]


def _fit(field: str, values: list[object]) -> bool:
    if field == "literals":
        return all(isinstance(each, dict) and type(each.get("text")) is str for each in values)
    return set(map(type, values)) <= {str}
