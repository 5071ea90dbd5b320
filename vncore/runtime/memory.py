"""Refuses a job that cannot fit in memory, before it starts."""

from __future__ import annotations

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.refinement.model.problem import dense_cells
from vncore.runtime.machine import memory_available
from vncore.settings import Settings

# Fitted to the peaks that benchmarks/scaling.py measures.
_BYTES_PER_EDGE = {False: 120, True: 450}
_BYTES_PER_VERTEX = {False: 1_500, True: 3_000}
_BYTES_PER_DENSE_CELL = 48


def check_memory(g1: Graph, g2: Graph, settings: Settings) -> None:
    needed, free = memory_needed(g1, g2, settings.refine), memory_available()
    if needed <= free:
        return
    remedy = (
        "Close other programs, use a machine with more memory, or cut the graphs down to the part you need"
    )
    if settings.refine and memory_needed(g1, g2, refine=False) <= free:
        remedy += "; switching the refinement off (--no-refine) would also fit, at a large cost in accuracy"
    raise InputError(
        f"This job needs about {needed / 1e9:.3g} GB of memory and {free / 1e9:.3g} GB is free. {remedy}."
    )


def memory_needed(g1: Graph, g2: Graph, refine: bool) -> int:
    """The peak, in bytes, on top of the graphs themselves."""
    vertices, edges = g1.vertex_count + g2.vertex_count, g1.edge_count + g2.edge_count
    cells = dense_cells((g1.vertex_count, g2.vertex_count), (g1.edge_count, g2.edge_count)) if refine else 0
    if cells:
        return (
            _BYTES_PER_EDGE[False] * edges
            + _BYTES_PER_VERTEX[True] * vertices
            + _BYTES_PER_DENSE_CELL * cells
        )
    return _BYTES_PER_EDGE[refine] * edges + _BYTES_PER_VERTEX[refine] * vertices
