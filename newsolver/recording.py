"""The one path from an engine to a decision log."""

import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from types import ModuleType
from typing import Any, ClassVar, cast
from weakref import ref

from newsolver.events import Event as Event

#: Of newsolver.
VERSION = "0.2.0"
LOG_FORMAT = 1

Sink = Callable[[Event], object]

_DEFAULT_CHAIN = [
    *("merge_contextvars", "add_log_level", "StackInfoRenderer"),
    *("set_exc_info", "TimeStamper", "ConsoleRenderer"),
]
_DEBUG = 10


class Recorder:
    """Numbers events and hands them to sinks.

    Engines test `enabled` before they gather an event's facts, so a silent run pays nothing.
    """

    __slots__ = ("__weakref__", "enabled", "sequence", "sinks")

    _latest_in_the_shared_log: "ClassVar[ref[Recorder] | None]" = None

    def __init__(self, *sinks: Sink) -> None:
        self.sequence = 0
        self.sinks = sinks
        self.enabled = bool(sinks)

    def send_to(self, *sinks: Sink) -> None:
        self.sinks = sinks
        self.enabled = bool(sinks)

    def takes_over_the_shared_log(self) -> bool:
        """Whether another solver has logged through structlog since this one did."""
        latest, Recorder._latest_in_the_shared_log = Recorder._latest_in_the_shared_log, ref(self)
        return latest is not None and latest() is not self

    def start(
        self,
        syntax: str,
        engine: str,
        rules: str | None,
        limits: Mapping[str, int | None],
        without: Iterable[str],
        experiments: Iterable[str],
    ) -> None:
        """Log the header."""
        setup = {"syntax": syntax, "engine": engine, "rules": rules, "limits": limits}
        switches = {"without": sorted(without), "experiments": sorted(experiments)}
        writer = f"newsolver {VERSION}"
        self.emit("log.header", 0, None, format=LOG_FORMAT, **setup, **switches, written_by=writer)

    def detach(self, sink: Sink) -> None:
        self.send_to(*(other for other in self.sinks if other is not sink))

    def skips(self, name: str, count: int) -> bool:
        """If every sink has `name` in its `ignores`, that many events only take their numbers."""
        for sink in self.sinks:
            if name not in getattr(sink, "ignores", ()):
                return False
        self.sequence += count
        return True

    def emit(self, name: str, depth: int, under: str | None, /, **facts: object) -> None:
        """Log a decision taken with `depth` goals on the stack, `under` being the top one."""
        fields = {"event": name, "seq": self.sequence, "depth": depth, "under": under, **facts}
        event = cast("Event", fields)
        self.sequence += 1
        for sink in self.sinks:
            try:
                sink(event)
            except SinkFull:
                self.detach(sink)


def feed(sink: Sink, events: Iterable[Event]) -> None:
    """Until `events` end, or `sink` wants no more."""
    with suppress(SinkFull):
        for event in events:
            sink(event)


class SinkFull(Exception):
    """Raised by a sink that wants no more events. The search goes on without it."""


def structlog_sinks(logger: Any) -> tuple[Sink, ...]:
    """A sink for `logger`, or for the application's logger if it has configured structlog."""
    if logger is None:
        # An application that never imported structlog has not configured it either.
        structlog = sys.modules.get("structlog")
        if structlog is None or not structlog.is_configured() or _has_its_defaults(structlog):
            return ()
        logger = structlog.get_logger("newsolver")
        if structlog.get_config()["wrapper_class"] is structlog.stdlib.AsyncBoundLogger:
            # A search cannot await, and may run where there is no event loop.
            wrapper = structlog.stdlib.BoundLogger
            logger = structlog.wrap_logger(
                None, wrapper_class=wrapper, logger_factory_args=["newsolver"]
            )
    # What `get_logger` returns knows its level only once it is bound.
    logger = logger.bind() if hasattr(type(logger), "bind") else logger
    logger = logger.sync_bl if type(logger).__name__ == "AsyncBoundLogger" else logger
    debug = logger.debug
    return (lambda event: debug(**event),) if _takes_debug_events(logger) else ()


def _has_its_defaults(structlog: ModuleType) -> bool:
    """`capture_logs` puts the defaults back, but leaves structlog marked as configured."""
    config = structlog.get_config()
    chain = [getattr(each, "__name__", type(each).__name__) for each in config["processors"]]
    return (
        chain == _DEFAULT_CHAIN
        and config["wrapper_class"] is structlog.make_filtering_bound_logger(0)
        and type(config["logger_factory"]) is structlog.PrintLoggerFactory
    )


def _takes_debug_events(logger: Any) -> bool:
    for name in ("is_enabled_for", "isEnabledFor"):
        # `stdlib.BoundLogger` asks the logger under it, which need not have levels.
        with suppress(AttributeError):
            if hasattr(type(logger), name):
                return bool(getattr(logger, name)(_DEBUG))
    return True
