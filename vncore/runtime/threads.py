"""Spreads independent pieces of work over the cores. Results never depend on how many there are."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from vncore.runtime.machine import core_count

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_THREADS = 4  # Each holds its own working matrices.
_NAME = "vncore-refinement"


def thread_count() -> int:
    """OMP_NUM_THREADS limits this, as it does for the numerical libraries."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(core_count(), _MOST_THREADS, int(limit) if limit.isdigit() else _MOST_THREADS))


def in_parallel(
    work: Callable[[Item], Outcome], items: Sequence[Item], one_at_a_time: bool = False
) -> list[Outcome]:
    """`one_at_a_time` is for items too large to hold at once; BLAS then has the cores instead."""
    nested = threading.current_thread().name.startswith(_NAME)
    if one_at_a_time or nested or len(items) < 2 or thread_count() == 1:
        return [work(item) for item in items]
    with _blas().limit(limits=1), ThreadPoolExecutor(thread_count(), thread_name_prefix=_NAME) as pool:
        return list(pool.map(work, items))


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
