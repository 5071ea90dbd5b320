"""How much memory a run will take."""

from __future__ import annotations

from vncore.graph import Graph
from vncore.refinement.model.problem import dense_cells

# Fitted to the peaks that benchmarks/scaling.py measures.
_BYTES_PER_EDGE = {False: 120, True: 450}
_BYTES_PER_VERTEX = {False: 1_500, True: 3_000}
_BYTES_PER_DENSE_CELL = 48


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
