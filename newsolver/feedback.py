"""How long work reaches whoever waits for it: warnings, remarks and progress.

The command line listens with a terminal. Without a listener, warnings go to Python's `logging`.
"""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TextIO

#: Takes the share that is done, if that is known, and words.
Show = Callable[[float | None, str], None]


class Listener:
    def warning(self, message: str) -> None:
        # Most runs have no warning, and start-up time counts.
        import logging

        logging.getLogger("newsolver").warning(message)

    def remark(self, message: str) -> None:
        """Advice that a program can do without."""

    def progress(
        self, text: str, at_once: bool, in_a_pipe_too: bool
    ) -> AbstractContextManager[Show]:
        return nullcontext(lambda share, text: None)


_NOBODY = Listener()
_listener = ContextVar("listener", default=_NOBODY)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def warning(message: str) -> None:
    _listener.get().warning(message)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        warning(message)


def remark(message: str) -> None:
    _listener.get().remark(message)


def progress(
    text: str = "starting", at_once: bool = False, in_a_pipe_too: bool = False
) -> AbstractContextManager[Show]:
    """Unless `at_once`, it is shown only if the work takes a while."""
    return _listener.get().progress(text, at_once, in_a_pipe_too)


def takes_colour(stream: TextIO | None = None) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    is_capable = (stream or sys.stdout).isatty() and os.environ.get("TERM") != "dumb"
    return is_capable or bool(os.environ.get("FORCE_COLOR"))
