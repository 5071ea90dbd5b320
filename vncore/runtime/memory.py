"""Refuses a job that cannot fit in memory, before it starts."""

from __future__ import annotations

from vncore.errors import NotEnoughMemory
from vncore.runtime import machine


def check_memory(needed: int, unrefined: int, limit: float | None = None) -> None:
    """Refuse a job that needs `needed` more bytes, or `unrefined` without the refinement.

    `limit` is what this process may hold in all. None asks the machine, and infinity refuses nothing.
    """
    used = machine.memory_used()
    free = machine.memory_available() if limit is None else max(limit - used, 0)
    if needed <= free:
        return
    remedy = (
        "Close other programs, use a machine with more memory, or cut the graphs down to the part you need"
    )
    if unrefined <= free:
        remedy += "; switching the refinement off (--no-refine) would also fit, at a large cost in accuracy"
    raise NotEnoughMemory(
        f"This job needs about {needed / 1e9:.3g} GB of memory and {free / 1e9:.3g} GB is free. {remedy}. "
        "Both figures are estimates, so you can also run it anyway (--ignore-memory), at the risk that the "
        "system ends the program.",
        used + needed,
    )
