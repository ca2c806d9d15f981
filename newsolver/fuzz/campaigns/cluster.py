"""Running batches on a Dask cluster."""

import hashlib
import logging
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import TypeVar

from newsolver.errors import UsageError
from newsolver.fuzz.campaigns.batches import Batch, Tally, run_batch
from newsolver.fuzz.campaigns.workers import Pending, Workers

T = TypeVar("T")

_CONNECT_SECONDS = 10


class Cluster(Workers):
    def __init__(self, address: str) -> None:
        try:
            distributed = import_module("distributed")
        except ImportError:
            raise UsageError("--scheduler needs Dask: install newsolver's extra `dask`") from None
        # A lost worker is routine here; Dask would log it with a traceback.
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        self._client = _in_time(
            lambda: distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False),
            f"cannot reach a Dask scheduler at {address}",
        )
        try:
            self._check_code(address)
        except UsageError:
            self.close()
            raise
        self._threads = sum(self._client.nthreads().values())

    def _check_code(self, address: str) -> None:
        """The scheduler needs newsolver too, as it unpickles each task."""
        client, advice = self._client, "install this version of newsolver there"
        _in_time(
            lambda: client.run_on_scheduler(fingerprint),
            f"the scheduler at {address} cannot load newsolver ({advice})",
        )
        theirs = _in_time(
            lambda: client.run(fingerprint), f"a worker cannot load newsolver ({advice})"
        )
        for worker, each in theirs.items():
            if each != fingerprint():
                raise UsageError(f"the worker at {worker} has other code; {advice}")

    def capacity(self) -> int:
        return max(self._threads, 2) * 3

    def submit(self, batch: Batch) -> Pending:
        future: Pending = self._client.submit(_run_if_alike, batch, fingerprint(), pure=False)
        return future

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)


@cache
def fingerprint() -> str:
    """Of newsolver's code. A seed gives the same programs and faults only where it is the same."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[2].rglob("*"), key=Path.as_posix):
        if path.suffix in (".py", ".rs", ".lark", ".txt"):
            digest.update(path.read_text("utf-8").encode())
    return digest.hexdigest()


def _run_if_alike(batch: Batch, expected: str) -> Tally:
    """A worker may join after the campaign has started."""
    if fingerprint() != expected:
        raise UsageError("a worker has other code; install this version of newsolver there")
    return run_batch(batch)


def _in_time(work: Callable[[], T], problem: str) -> T:
    """Dask's own time-out does not cover a port that accepts the connection and says nothing."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=run, daemon=True).start()
    try:
        return outcome.result(_CONNECT_SECONDS + 2)
    except Exception as error:
        raise UsageError(f"{problem}: {str(error) or 'it does not answer'}") from None
