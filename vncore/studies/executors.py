"""Worker processes on this machine. Leaving their context drops unfinished runs.

Worker processes import this module first, so it imports nothing that starts a thread pool.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any

from vncore.errors import InputError
from vncore.runtime.startup import start_blas_on_one_thread

POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Workers:
    """Where runs are computed."""

    executor: Executor
    memory_each: float | None  # what one run's process may hold; None leaves that to its machine
    hindrance: Callable[[], str] = lambda: ""  # why no run can finish just now, if so


class _TrackedSpawn(SpawnContext):
    """Spawning is safe from any thread. The processes are remembered because a pool cannot stop its own."""

    def __init__(self) -> None:
        self.processes: list[SpawnProcess] = []

    def Process(self, *args: Any, **options: Any) -> SpawnProcess:  # type: ignore[override]
        self.processes.append(SpawnProcess(*args, **options))
        return self.processes[-1]


@contextmanager
def local_processes(count: int, memory_each: float) -> Iterator[Workers]:
    context = _TrackedSpawn()
    pool = ProcessPoolExecutor(count, context, initializer=_prepare_worker)
    try:
        yield Workers(pool, memory_each)
    except (BrokenProcessPool, OSError):  # The second when one dies while others are starting.
        raise InputError(
            "A worker process ended unexpectedly, most likely for lack of memory. "
            "Use fewer workers or smaller graphs."
        ) from None
    finally:
        for process in context.processes:
            if process.is_alive():
                process.terminate()
        pool.shutdown()


def _prepare_worker() -> None:
    start_blas_on_one_thread()
    os.environ["OMP_NUM_THREADS"] = "1"  # The other cores have workers of their own.
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
