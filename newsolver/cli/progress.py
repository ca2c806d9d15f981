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
def working(text: str) -> Iterator[None]:
    """For work that prints nothing. A bar appears only if it takes a while."""
    if not _is_watched():
        yield
        return
    with ExitStack() as bar:
        timer = Timer(_QUIET_SECONDS, lambda: bar.enter_context(progress_bar())(None, text))
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
