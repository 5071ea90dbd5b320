"""What this process may use of the machine."""

from __future__ import annotations

import math
import os
import sys

import psutil

from vncore.runtime import cgroups

_MOST_PROCESSES_ON_WINDOWS = 61  # What a process pool can wait for there.


def core_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(cores, cgroups.cpu_quota()))


def process_count(wanted: int | None) -> int:
    """How many worker processes to start: as wanted, or one for each core, within the system's bound."""
    count = wanted or core_count()
    return min(count, _MOST_PROCESSES_ON_WINDOWS) if sys.platform == "win32" else count


def memory_available() -> int:
    """What the system can give, or less where a control group or a resource limit allows less."""
    system, process = psutil.virtual_memory(), psutil.Process()
    free = min(system.available, cgroups.memory_left())
    if sys.platform == "darwin":
        # macOS keeps memory full, and compresses other programs' pages on demand, all but the wired ones.
        free = max(free, system.total - system.wired - memory_used())
    if hasattr(psutil, "RLIMIT_AS") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        free = min(free, limit - process.memory_info().vms)
    return max(int(free), 0)


def memory_used() -> int:
    return int(psutil.Process().memory_info().rss)
