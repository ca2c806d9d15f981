"""Where batches run: in this process, on this machine's cores, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import wait
from typing import Any, Protocol

from newsolver.errors import UsageError
from newsolver.fuzz.batches import Batch, Tally, run_batch

_CONNECT_SECONDS = 10


class Pending(Protocol):
    def result(self, timeout: float) -> Tally: ...


class Workers:
    """Runs each batch here, when its result is asked for. The subclasses run them elsewhere."""

    def capacity(self) -> int:
        """How many batches to keep in flight."""
        return 1

    def submit(self, batch: Batch) -> Pending:
        return _Deferred(lambda: run_batch(batch))

    def close(self) -> None:
        """Stop without waiting for the batches in flight."""


class _Deferred:
    def __init__(self, run: Callable[[], Tally]) -> None:
        self._run = run

    def result(self, timeout: float) -> Tally:
        return self._run()


class Processes(Workers):
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool = self._new_pool()

    def _new_pool(self) -> ProcessPoolExecutor:
        # Forking is not safe beside the progress bar's thread.
        return ProcessPoolExecutor(self._jobs, multiprocessing.get_context("spawn"), _serve)

    def capacity(self) -> int:
        return self._jobs * 3

    def submit(self, batch: Batch) -> Pending:
        try:
            return self._submit(batch)
        except BrokenProcessPool:
            self.close()
            self._pool = self._new_pool()
            return self._submit(batch)

    def _submit(self, batch: Batch) -> Pending:
        """A process may start here. It inherits the mask, so no Ctrl-C reaches it as it loads."""
        if not hasattr(signal, "pthread_sigmask"):
            return self._pool.submit(run_batch, batch)
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return self._pool.submit(run_batch, batch)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def close(self) -> None:
        # A worker that hangs must not hang the campaign, and Python 3.11 has no public way to
        # end one.
        for process in list((self._pool._processes or {}).values()):
            process.kill()
        self._pool.shutdown(cancel_futures=True)


def _serve() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def exit_with_parent() -> None:
        if parent:
            wait([parent.sentinel])
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


class Cluster(Workers):
    def __init__(self, address: str) -> None:
        try:
            distributed: Any = import_module("distributed")
        except ImportError:
            raise UsageError("--scheduler needs Dask: install newsolver's extra `dask`") from None
        # A lost worker is routine here; Dask would log it with a traceback.
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._threads = sum(self._client.nthreads().values())

    def capacity(self) -> int:
        return max(self._threads, 2) * 3

    def submit(self, batch: Batch) -> Pending:
        future: Pending = self._client.submit(run_batch, batch, pure=False)
        return future

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def start_workers(jobs: int, scheduler: str | None) -> Workers:
    if scheduler:
        return Cluster(scheduler)
    return Processes(jobs) if jobs > 1 else Workers()
