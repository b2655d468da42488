"""Worker processes on this machine."""

import functools
import os
import signal
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait
from pathlib import Path
from typing import Any

import loky
import numpy as np
import psutil

from .backends import Backend, Outcome, Outcomes, Reporter, Task, WorkersLost, attempt_packed, packed

ATTEMPTS = 3  # in a row in which no block is finished
POLL_SECONDS = 0.2
THREAD_LIMITS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"


class Workers(Backend):
    """They are started afresh for each piece of work, as a reused one could hold older code."""

    def __init__(self, workers: int) -> None:
        self.workers = self.local_workers = workers

    def play(self, tasks: Sequence[Task], report: Reporter | None) -> Outcomes:
        waiting, failures = dict(enumerate(packed(tasks))), 0
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            shares = Path(folder, "progress")  # each worker marks its own task's in this file
            shares.write_bytes(bytes(8 * len(tasks)))
            while waiting:
                try:
                    for index, outcome in self._one_pool(dict(waiting), shares, report):
                        del waiting[index]
                        failures = 0
                        yield tasks[index], outcome
                except BrokenExecutor as error:
                    if (failures := failures + 1) == ATTEMPTS:
                        raise WorkersLost(
                            f"A worker process died {ATTEMPTS} times in a row. It may have run out of "
                            "memory, or an agent or a payoff function may crash it. Try fewer workers."
                        ) from error

    def _one_pool(
        self, tasks: Mapping[int, Any], shares: Path, report: Reporter | None
    ) -> Iterator[tuple[int, Outcome]]:
        pool = new_pool(self.workers, self.workers)
        try:
            running: dict[Any, int] = {
                pool.submit(_work, task, index, shares): index for index, task in tasks.items()
            }
            while running:
                finished, _ = wait(running, POLL_SECONDS, FIRST_COMPLETED)
                if report:
                    report(np.fromfile(shares))
                for future in sorted(finished, key=lambda future: future.exception() is not None):
                    yield running.pop(future), future.result()
        finally:
            pool.shutdown(kill_workers=True)


def new_pool(size: int, workers: int) -> loky.ProcessPoolExecutor:
    """`size` processes, of `workers` in all that share the cores."""
    threads = str(max(loky.cpu_count() // workers, 1))
    limits = {name: os.environ.get(name, threads) for name in THREAD_LIMITS}
    return loky.ProcessPoolExecutor(size, initializer=_follow, initargs=(os.getpid(),), env=limits)


def _follow(parent: int) -> None:
    """Makes a worker end with its parent, however that ends, and leave Ctrl-C to it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        try:
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(POLL_SECONDS)
        except psutil.NoSuchProcess:
            pass
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _work(task: tuple[bytes, bytes, range], index: int, path: Path) -> Outcome:
    shares = np.memmap(path, np.float64, "r+")
    outcome = attempt_packed(*task, functools.partial(shares.__setitem__, index))
    shares[index] = 1.0
    return outcome
