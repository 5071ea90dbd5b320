"""In a thick weighted graph, only each vertex's heaviest ties count.

Its hundreds of light ties err together, so that as independent witnesses they drown out the heavy ones.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from vncore.graph import Graph

BACKBONE_TIES = 30
_THICK_DEGREE = 3 * BACKBONE_TIES
_MOST_SIZE_RATIO = 2.0  # A small part's heaviest ties are not those of the whole.


def have_backbones(first: Graph, second: Graph) -> bool:
    """Whether both graphs are thick, and carry most of their weight on a few ties per vertex."""
    sizes = sorted((first.vertex_count, second.vertex_count))
    return sizes[1] <= _MOST_SIZE_RATIO * sizes[0] and all(
        graph.weighted
        and graph.degrees.mean() >= _THICK_DEGREE
        and 2 * graph.adjacency.data[_heaviest(graph)].sum() >= graph.adjacency.data.sum()
        for graph in (first, second)
    )


def backbone(graph: Graph) -> Graph:
    """The ties that are among the heaviest of either end."""
    matrix = graph.adjacency
    chosen = sparse.csr_array((_heaviest(graph), matrix.indices, matrix.indptr), shape=matrix.shape)
    adjacency = sparse.csr_array(matrix.multiply(chosen + chosen.T)).sorted_indices()
    if (ties := graph.ties) is not None:
        kept = adjacency[ties.sources, ties.targets] > 0
        parts = {name: getattr(ties, name)[kept] for name in ("sources", "targets", "weights", "layers")}
        ties = replace(ties, **parts)
    return replace(graph, adjacency=adjacency, ties=ties)


def _heaviest(graph: Graph) -> np.ndarray:
    """Flags entries. Equal weights are in or out together, so that order cannot matter."""
    matrix, owners = graph.adjacency, np.repeat(np.arange(graph.vertex_count), graph.degrees)
    descending = matrix.data[np.lexsort((-matrix.data, owners))]
    last = matrix.indptr[:-1] + np.minimum(graph.degrees, BACKBONE_TIES) - 1
    return matrix.data >= descending[last[owners]]
