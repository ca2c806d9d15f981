"""Where batches run: in this process, or on this machine's cores."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from multiprocessing.connection import wait
from typing import NamedTuple, Protocol

from newsolver.fuzz.campaigns.batches import Batch, Tally, run_batch
from newsolver.signals import Stopped, unwinding_on_signals

#: A process there can wait for no more handles.
_MOST_ON_WINDOWS = 61
_SECONDS_TO_CLEAN_UP = 0.5


class Pending(Protocol):
    def result(self, timeout: float) -> Tally: ...


class Workers:
    """Runs each batch here, when its result is asked for. The subclasses run them elsewhere."""

    def capacity(self) -> int:
        """How many batches to keep in flight."""
        return 1

    def submit(self, batch: Batch) -> Pending:
        return _Deferred(batch)

    def close(self) -> None:
        """Stop without waiting for the batches in flight."""


class _Deferred(NamedTuple):
    batch: Batch

    def result(self, timeout: float) -> Tally:
        return run_batch(self.batch)


class Processes(Workers):
    def __init__(self, jobs: int) -> None:
        self._jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
        self._pool = self._new_pool()

    def _new_pool(self) -> ProcessPoolExecutor:
        # Forking is not safe beside the progress bar's thread.
        with _starting_python():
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
        with _starting_python():
            return self._pool.submit(_run_until_stopped, batch)

    def close(self) -> None:
        # A worker that hangs must not hang the campaign, and Python 3.11 has no public way to
        # end one.
        processes = list((self._pool._processes or {}).values())
        for process in processes:
            process.terminate()
        for process in processes:
            process.join(_SECONDS_TO_CLEAN_UP)
            process.kill()
        self._pool.shutdown(cancel_futures=True)


@contextmanager
def _starting_python() -> Iterator[None]:
    """As a process loads, it must get no Ctrl-C, and no module from the current folder."""
    with ExitStack() as undo:
        if hasattr(signal, "pthread_sigmask"):
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        if not os.environ.get("PYTHONSAFEPATH"):
            os.environ["PYTHONSAFEPATH"] = "1"
            undo.callback(os.environ.pop, "PYTHONSAFEPATH")
        yield


def _run_until_stopped(batch: Batch) -> Tally:
    """A signal first ends the compiler that the batch may be running."""
    try:
        with unwinding_on_signals():
            return run_batch(batch)
    except Stopped:
        os._exit(1)


def _serve() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A batch makes many small objects, and few of them are in cycles.
    gc.freeze()
    gc.set_threshold(200_000, 50, 100)
    parent = multiprocessing.parent_process()

    def exit_with_parent() -> None:
        if parent:
            wait([parent.sentinel])
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
