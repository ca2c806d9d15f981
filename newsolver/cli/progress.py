"""Showing, on a terminal, that long work goes on."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from threading import Timer

from newsolver.cli.terminal import complain, styled
from newsolver.errors import printable
from newsolver.feedback import Listener, Show

_QUIET_SECONDS, _SECONDS_BETWEEN_LINES = 1, 10


def _is_watched() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


@contextmanager
def progress_bar() -> Iterator[Show]:
    if not _is_watched():
        yield lambda share, text: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as progress:
        task = progress.add_task("starting", total=None)

        def show(share: float | None, text: str) -> None:
            total = None if share is None else 1
            progress.update(task, total=total, completed=share, description=printable(text))

        yield show


@contextmanager
def late_progress_bar(text: str = "starting") -> Iterator[Show]:
    """A bar that appears only if the work takes a while."""
    if not _is_watched():
        yield lambda share, text: None
        return
    shows: list[Show] = []

    def appear() -> None:
        shows.append(bar.enter_context(progress_bar()))
        shows[0](None, text)

    def show(share: float | None, text: str) -> None:
        for each in shows:
            each(share, text)

    with ExitStack() as bar:
        timer = Timer(_QUIET_SECONDS, appear)
        timer.start()
        try:
            yield show
        finally:
            timer.cancel()
            timer.join()


def _a_line_now_and_then() -> Show:
    last = time.monotonic()

    def show(share: float | None, text: str) -> None:
        nonlocal last
        if time.monotonic() - last > _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            print(printable(text), file=sys.stderr)

    return show


class Terminal(Listener):
    def __init__(self) -> None:
        self._said: set[str] = set()

    def warning(self, message: str) -> None:
        """A command may read a file twice."""
        if message not in self._said:
            self._said.add(message)
            complain("warning", message)

    def remark(self, message: str) -> None:
        print(styled(message, dim=True))

    def progress(
        self, text: str, at_once: bool, in_a_pipe_too: bool
    ) -> AbstractContextManager[Show]:
        if in_a_pipe_too and not _is_watched():
            return nullcontext(_a_line_now_and_then())
        return progress_bar() if at_once else late_progress_bar(text)
