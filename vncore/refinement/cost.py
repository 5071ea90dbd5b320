"""How much memory a run will take."""

from __future__ import annotations

from vncore.graph import Graph
from vncore.refinement.model.problem import HEAVY_CELLS, dense_cells

# Fitted to the peaks that benchmarks/scaling.py measures.
_BYTES_PER_EDGE = {False: 120, True: 270}
_BYTES_PER_VERTEX = 1_400
_BYTES_PER_DENSE_CELL = 60
_WORKING_BYTES = 120_000_000  # The refinement's libraries and batches.


def memory_needed(g1: Graph, g2: Graph, refine: bool) -> int:
    """The peak, in bytes, on top of the graphs themselves."""
    vertices, edges = g1.vertex_count + g2.vertex_count, g1.edge_count + g2.edge_count
    cells = dense_cells((g1.vertex_count, g2.vertex_count), (g1.edge_count, g2.edge_count)) if refine else 0
    at_once = 1 if cells > HEAVY_CELLS else 2
    return (
        _WORKING_BYTES * refine
        + _BYTES_PER_EDGE[refine] * edges
        + _BYTES_PER_VERTEX * vertices
        + _BYTES_PER_DENSE_CELL * at_once * cells
    )
