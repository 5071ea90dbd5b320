"""Orders and groups vertices by structure, so that names and row order cannot sway a result."""

from __future__ import annotations

import hashlib

import numpy as np
from scipy import sparse

from vncore.graph import Graph

_COLOUR_ROUNDS = 40
# Most ties end at a hub. With the hubs side by side in memory, a large graph is searched twice as fast.
_HUBS_FIRST_ABOVE = 50_000


def in_canonical_order(graph: Graph, role: str) -> Graph:
    """The same graph with its vertices sorted by colour refinement.

    Vertices of one colour are sorted by a hash of `role` and their name. The role differs between G1 and
    G2, so a tie never falls towards equal or similar names.
    """
    colour = colours(graph.pattern)
    _, group, sizes = np.unique(colour, return_inverse=True, return_counts=True)
    tied, lots = np.flatnonzero(sizes[group] > 1), np.zeros(len(colour), np.uint64)
    digests = b"".join(
        hashlib.blake2b(f"{role}\0{graph.names[v]}".encode(errors="surrogatepass"), digest_size=8).digest()
        for v in tied.tolist()
    )
    lots[tied] = np.frombuffer(digests, dtype="<u8")
    keys = (lots, group, -graph.degrees) if graph.vertex_count > _HUBS_FIRST_ABOVE else (lots, group)
    return graph.subgraph(np.lexsort(keys))


def colours(matrix: sparse.csr_array, marks: np.ndarray | None = None) -> np.ndarray:
    """Weisfeiler-Leman colours: vertices share one when their surroundings look alike, weights included.

    `marks` are whole numbers that tell vertices apart from the outset.
    """
    colour = _mix(np.zeros(matrix.shape[0], np.uint64) if marks is None else marks.astype(np.uint64))
    weights = matrix.data[:1] if (matrix.data == matrix.data[:1]).all() else matrix.data
    factors = _mix(weights.astype(np.float64).view(np.uint64)) | np.uint64(1)
    # Its products wrap around at 64 bits, so they are exact in any order.
    mixer = sparse.csr_array(
        (np.broadcast_to(factors, matrix.nnz).copy(), matrix.indices, matrix.indptr), matrix.shape
    )
    distinct = 0
    for _ in range(_COLOUR_ROUNDS):
        colour = _mix(_mix(colour) + mixer @ colour)
        previous, distinct = distinct, 1 + int(np.count_nonzero(np.diff(np.sort(colour))))
        if distinct in (previous, len(colour)):
            break
    return colour


def _mix(values: np.ndarray) -> np.ndarray:
    """Scramble 64-bit integers, so that sums of different multisets differ."""
    values = values + np.uint64(0x9E3779B97F4A7C15)
    values = (values ^ (values >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return values ^ (values >> np.uint64(31))
