"""Spreads independent pieces of work over the cores. Results never depend on how many there are.

BLAS is held at one thread meanwhile. Its own threads wait for each other by spinning, which is very slow
on a busy machine, and its sums come out slightly differently with their number.
"""

from __future__ import annotations

import os
import sys
import threading
import weakref
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import lru_cache, partial
from typing import Generic, TypeVar

from threadpoolctl import ThreadpoolController

from vncore.runtime.machine import core_count

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_THREADS = 4  # Each holds its own working matrices.


def thread_count() -> int:
    """OMP_NUM_THREADS limits this, as it does for the numerical libraries."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(core_count(), _MOST_THREADS, int(limit) if limit.isdigit() else _MOST_THREADS))


class _Helpers:
    """The threads that all running jobs share, and the process-wide limit on BLAS. One job or more own it."""

    def __init__(self) -> None:
        self.count = thread_count() - 1
        self.blas = _blas(len(sys.modules))
        self.pool = ThreadPoolExecutor(max(self.count, 1), "vncore-helper", self._limit_this_thread)
        # threadpoolctl lets only the thread that set a limit lift it, and the first job may not end last.
        self._keeper, self._limit = ThreadPoolExecutor(1, "vncore-blas-limit"), ExitStack()
        self._keeper.submit(lambda: self._limit.enter_context(self.blas.limit(limits=1))).result()

    def close(self) -> None:
        self.pool.shutdown()
        self._keeper.submit(self._limit.close)
        self._keeper.shutdown()

    def _limit_this_thread(self) -> None:
        self.blas.limit(limits=1)


_lock = threading.Lock()
_owners: list[_Helpers] = []  # The same helpers, once for each job.


@contextmanager
def own_threads() -> Iterator[_Helpers]:
    """Hold BLAS at one thread, and keep helper threads ready, until the last overlapping job has left."""
    with _lock:
        helpers = _owners[0] if _owners else _Helpers()
        _owners.append(helpers)
    try:
        with helpers.blas.limit(limits=1):  # MKL, and OpenBLAS built on OpenMP, count for each thread.
            yield helpers
    finally:
        with _lock:
            _owners.pop()
            if not _owners:
                helpers.close()


def in_parallel(
    work: Callable[[Item], Outcome], items: Sequence[Item], one_at_a_time: bool = False
) -> list[Outcome]:
    """`work` on each item, by this thread and by any helper that is free. Calls may nest.

    `one_at_a_time` is for items too large to hold at once; calls inside `work` then have the helpers.
    """
    if one_at_a_time or len(items) < 2:
        return [work(item) for item in items]
    batch = _Batch(work, items)
    with own_threads() as helpers:
        # A cancelled offer stays queued until a helper is free, and must not keep large arrays alive.
        offer = partial(_help_with, weakref.ref(batch))
        offers = [helpers.pool.submit(offer) for _ in range(min(helpers.count, len(items) - 1))]
        batch.work_through()
        wait([each for each in offers if not each.cancel()])
    return batch.outcomes()


class _Batch(Generic[Item, Outcome]):
    """Items that any thread may take, in order, until none is left or one has failed."""

    def __init__(self, work: Callable[[Item], Outcome], items: Sequence[Item]) -> None:
        self._work, self._waiting = work, deque(enumerate(items))
        self._outcomes: dict[int, Outcome] = {}
        self._failures: dict[int, BaseException] = {}

    def work_through(self) -> None:
        while not self._failures:
            try:
                number, item = self._waiting.popleft()
            except IndexError:
                return
            try:
                self._outcomes[number] = self._work(item)
            except BaseException as failure:
                self._failures[number] = failure

    def outcomes(self) -> list[Outcome]:
        if self._failures:
            raise self._failures[min(self._failures)]
        return [self._outcomes[number] for number in range(len(self._outcomes))]


def _help_with(reference: weakref.ref[_Batch]) -> None:
    if batch := reference():
        batch.work_through()


@lru_cache(maxsize=1)
def _blas(modules_loaded: int) -> ThreadpoolController:
    """Looked for again after any import, since NumPy and SciPy each bring their own."""
    return ThreadpoolController().select(user_api="blas")
