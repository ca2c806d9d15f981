"""A decision log as JSON Lines, or as structlog shows events on a console."""

import json
from collections.abc import Mapping, MutableMapping
from typing import BinaryIO

import orjson

from newsolver.errors import printable
from newsolver.recording import Sink

_Fields = MutableMapping[str, object]


def event_json(event: Mapping[str, object]) -> str:
    return _event_bytes(event).decode()


def _event_bytes(event: Mapping[str, object]) -> bytes:
    try:
        return orjson.dumps(event)
    except TypeError:
        # Such as half a surrogate pair, from a file name.
        return json.dumps(event, separators=(",", ":")).encode()


def json_lines_sink(stream: BinaryIO) -> Sink:
    return lambda event: stream.write(_event_bytes(event) + b"\n")


def log_file_sink(stream: BinaryIO, style: str = "json", in_colour: bool = False) -> Sink:
    """Through a structlog logger of its own, which an application's configuration leaves alone."""
    import structlog

    processors: list[structlog.typing.Processor] = [
        _name_first,
        structlog.processors.JSONRenderer(lambda event, **_: event_json(event)),
    ]
    if style == "console":
        processors = [_printable, structlog.dev.ConsoleRenderer(colors=in_colour, sort_keys=False)]
    every_level = structlog.make_filtering_bound_logger(0)
    logger = structlog.wrap_logger(_Lines(stream), processors, every_level, dict).bind()
    return lambda event: logger.debug(**event)


class _Lines:
    """structlog's own loggers flush after each line, which a log of millions cannot afford."""

    def __init__(self, stream: BinaryIO) -> None:
        self._write = stream.write

    def debug(self, line: str) -> None:
        self._write(line.encode() + b"\n")


def _name_first(logger: object, method: str, event: _Fields) -> _Fields:
    return {"event": event["event"], **event}


def _printable(logger: object, method: str, event: _Fields) -> _Fields:
    return {key: printable(each) if isinstance(each, str) else each for key, each in event.items()}
