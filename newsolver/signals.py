"""Ending on a signal as on an exception, so that temporary files and other programs go too."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


class Stopped(SystemExit):
    """By SIGTERM or SIGHUP. The status is the one that a shell would give."""


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """A signal that is ignored, as under `nohup`, stays so."""
    known = (getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP"))
    numbers = [each for each in known if each and signal.getsignal(each) is signal.SIG_DFL]

    def stop(number: int, frame: object) -> None:
        # A second signal must not cut the cleaning up short.
        for each in numbers:
            signal.signal(each, signal.SIG_IGN)
        raise Stopped(128 + number)

    for each in numbers:
        signal.signal(each, stop)
    try:
        yield
    finally:
        for each in numbers:
            signal.signal(each, signal.SIG_DFL)
