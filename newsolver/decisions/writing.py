"""A decision log as JSON Lines."""

import json
from typing import BinaryIO

from newsolver.recording import Event, Sink

_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))


def event_json(event: Event) -> str:
    return _ENCODER.encode(event)


def json_lines_sink(stream: BinaryIO) -> Sink:
    return lambda event: stream.write(event_json(event).encode() + b"\n")
