"""Where runs are computed: local processes or a Dask cluster. Leaving either context drops unfinished runs.

Worker processes import this module first, so it imports nothing that starts a thread pool.
"""

from __future__ import annotations

import multiprocessing
import os
import re
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any

from vncore import DISTRIBUTION
from vncore.errors import InputError

POLL_SECONDS = 0.1
CONNECT_SECONDS = 5.0
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class _TrackedSpawn(SpawnContext):
    """Spawning is safe from any thread. The processes are remembered because a pool cannot stop its own."""

    def __init__(self) -> None:
        self.processes: list[SpawnProcess] = []

    def Process(self, *args: Any, **options: Any) -> SpawnProcess:  # type: ignore[override]
        self.processes.append(SpawnProcess(*args, **options))
        return self.processes[-1]


@contextmanager
def local_processes(count: int) -> Iterator[Executor]:
    context = _TrackedSpawn()
    pool = ProcessPoolExecutor(count, context, initializer=_prepare_worker)
    try:
        yield pool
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
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def cluster(address: str, waiting: Callable[[str], None]) -> Iterator[Executor]:
    """The Dask scheduler at `address`, once it has a worker. `waiting` is told why until then."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. Install the "cluster" extra, or run: pip install distributed'
        ) from None
    if not re.fullmatch(r"((tcp|tls|ws|wss)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):[0-9]{1,5}", address):
        raise InputError(f'"{address}" is not a scheduler\'s address. Give one such as tcp://127.0.0.1:8786.')

    # Connecting blocks, so it happens in a thread while this one stays free to cancel.
    connector = ThreadPoolExecutor(1)
    connection = connector.submit(distributed.Client, address, timeout=CONNECT_SECONDS, set_as_default=False)
    connector.shutdown(wait=False)
    try:
        while not wait([connection], POLL_SECONDS).done:
            waiting("Connecting to the scheduler")
        if problem := connection.exception():
            raise InputError(
                f"Could not reach a Dask scheduler at {address} ({problem}). "
                "Check the address, and that the scheduler is running."
            )
        client = connection.result()
        while not client.nthreads():
            waiting("Waiting for a worker to join the scheduler")
            time.sleep(POLL_SECONDS)
        _check_workers(client)
        yield client.get_executor(pure=False)
    except (OSError, distributed.KilledWorker, CancelledError) as problem:
        raise InputError(
            f"The cluster at {address} did not finish the study ({str(problem) or 'connection lost'}). "
            "Check that its scheduler and workers are running and have enough memory."
        ) from None
    finally:
        connection.add_done_callback(_disconnect)


def _check_workers(client: Any) -> None:
    """Results equal local ones only if the workers run the same version."""
    from importlib.metadata import version

    wanted = version(DISTRIBUTION)
    for worker, found in client.run(version, DISTRIBUTION, on_error="return").items():
        if found != wanted:
            raise InputError(
                f"The worker at {worker} lacks Vertex Nominator {wanted}. Install it on every worker."
            )


def _disconnect(connection: Future[Any]) -> None:
    if connection.exception() is None:
        connection.result().close()
