"""Where batches run: in this process, or on this machine's cores."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import wait
from typing import Protocol

from newsolver.fuzz.campaigns.batches import Batch, Tally, run_batch

#: A process there can wait for no more handles.
_MOST_ON_WINDOWS = 61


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
        self._jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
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


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
