"""Workers on a Dask cluster. Leaving their context drops unfinished runs."""

from __future__ import annotations

import re
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any

from vncore import DISTRIBUTION
from vncore.errors import InputError
from vncore.studies.executors import POLL_SECONDS, Workers

CONNECT_SECONDS = 5.0
REJOIN_SECONDS = 120.0
"""How long a cluster may be without workers in mid-study. Dask restarts a dead one well within this."""
_SECONDS_BETWEEN_HEAD_COUNTS = 1.0


@contextmanager
def cluster(address: str, waiting: Callable[[str], None]) -> Iterator[Workers]:
    """The Dask scheduler at `address`, once it has a worker. `waiting` is told why until then."""
    try:
        import distributed
    except ImportError:
        remedy = (
            "The standalone application lacks it. Use this computer, or install Vertex Nominator with pip."
            if getattr(sys, "frozen", False)
            else 'Install the "cluster" extra, or run: pip install distributed'
        )
        raise InputError(f"A scheduler needs Dask. {remedy}") from None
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
        _check_scheduler(client, address)
        while not client.nthreads():
            waiting("Waiting for a worker to join the scheduler")
            time.sleep(POLL_SECONDS)
        _check_workers(client)
        yield Workers(client.get_executor(pure=False), _memory_each(client), _HeadCount(client, address))
    except (OSError, distributed.KilledWorker, CancelledError) as problem:
        raise InputError(
            f"The cluster at {address} did not finish the study ({str(problem) or 'connection lost'}). "
            "Check that its scheduler and workers are running and have enough memory."
        ) from None
    finally:
        connection.add_done_callback(_disconnect)


class _HeadCount:
    """Notices that the last worker has gone, after which Dask itself would wait for ever."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._counted = self._last_seen = time.monotonic()

    def __call__(self) -> str:
        if (now := time.monotonic()) - self._counted >= _SECONDS_BETWEEN_HEAD_COUNTS:
            self._counted = now
            if self._client.nthreads():
                self._last_seen = now
        if self._last_seen == self._counted:
            return ""
        if self._counted - self._last_seen > REJOIN_SECONDS:
            raise InputError(
                f"The cluster at {self._address} lost its last worker, and none joined within "
                f"{REJOIN_SECONDS:g} seconds. Start workers with enough memory and run the study again."
            )
        return "The cluster has lost its last worker; waiting for another to join"


def _check_scheduler(client: Any, address: str) -> None:
    """A scheduler unpacks each task before it passes it on, so it needs the package too."""
    try:
        found = client.run_on_scheduler(version, DISTRIBUTION)
    except ImportError:
        found = None
    if found != (wanted := version(DISTRIBUTION)):
        raise InputError(
            f"The scheduler at {address} lacks Vertex Nominator {wanted}. "
            "Install it there, as on every worker, and restart the scheduler."
        )


def _check_workers(client: Any) -> None:
    """Results equal local ones only if the workers run the same version."""
    wanted = version(DISTRIBUTION)
    for worker, found in client.run(version, DISTRIBUTION, on_error="return").items():
        if found != wanted:
            raise InputError(
                f"The worker at {worker} lacks Vertex Nominator {wanted}. Install it on every worker."
            )


def _memory_each(client: Any) -> float | None:
    """The least memory that Dask allows any worker, which it ends when it takes more."""
    limits = client.run(lambda dask_worker: dask_worker.memory_manager.memory_limit)
    return min(filter(None, limits.values()), default=None)


def _disconnect(connection: Future[Any]) -> None:
    if connection.exception() is None:
        connection.result().close()
