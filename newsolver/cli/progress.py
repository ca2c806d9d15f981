"""Showing, on a terminal, that long work goes on."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from threading import Timer

from newsolver.errors import printable

#: Takes the share that is done, if that is known, and words.
Show = Callable[[float | None, str], None]

_QUIET_SECONDS = 1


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


@contextmanager
def working(text: str) -> Iterator[None]:
    """For work that prints nothing, and cannot say how far it is."""
    with late_progress_bar(text):
        yield
