"""Where `--log` sends the events."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from newsolver.errors import LimitError
from newsolver.feedback import takes_colour
from newsolver.files import STANDARD_INPUT, writing
from newsolver.recording import Sink

LOG_STYLES = ("json", "console")


@contextmanager
def log_sinks(log: str | None, style: str = "json") -> Iterator[list[Sink]]:
    if log is None:
        yield []
        return
    # Most runs write no log, and start-up time counts.
    from newsolver.archives import packing
    from newsolver.decisions.writing import log_file_sink

    if log == STANDARD_INPUT:
        yield [log_file_sink(sys.stdout.buffer, style, takes_colour())]
        return
    refusal = None
    with writing(log) as file, packing(file, log) as stream:
        try:
            yield [log_file_sink(stream, style)]
        except LimitError as error:
            # The log of a search that blew up is the one most worth keeping.
            refusal = error
    if refusal:
        raise refusal
