"""Orders and groups vertices by structure, so that names and row order cannot sway a result."""

from __future__ import annotations

import hashlib

import numpy as np
from scipy import sparse

from vncore.graph import Graph

_COLOUR_ROUNDS = 40


def in_canonical_order(graph: Graph, role: str) -> Graph:
    """The same graph with its vertices sorted by colour refinement.

    Vertices of one colour are sorted by a hash of `role` and their name. The role differs between G1 and
    G2, so a tie never falls towards equal or similar names.
    """
    digests = b"".join(
        hashlib.blake2b(f"{role}\0{name}".encode(errors="surrogatepass"), digest_size=8).digest()
        for name in graph.names
    )
    return graph.subgraph(np.lexsort((np.frombuffer(digests, dtype="<u8"), colours(graph.pattern))))


def colours(matrix: sparse.csr_array, marks: np.ndarray | None = None) -> np.ndarray:
    """Weisfeiler-Leman colours: vertices share one when their surroundings look alike, weights included.

    `marks` are whole numbers that tell vertices apart from the outset.
    """
    colour = _mix(np.zeros(matrix.shape[0], np.uint64) if marks is None else marks.astype(np.uint64))
    weights = _mix(matrix.data.astype(np.float64).view(np.uint64)) | np.uint64(1)
    distinct = 0
    for _ in range(_COLOUR_ROUNDS):
        colour = _mix(_mix(colour) + _row_sums(matrix, colour[matrix.indices] * weights))
        previous, distinct = distinct, len(np.unique(colour))
        if distinct in (previous, len(colour)):
            break
    return colour


def _row_sums(matrix: sparse.csr_array, values: np.ndarray) -> np.ndarray:
    running = np.concatenate([np.zeros(1, np.uint64), np.cumsum(values, dtype=np.uint64)])
    return running[matrix.indptr[1:]] - running[matrix.indptr[:-1]]


def _mix(values: np.ndarray) -> np.ndarray:
    """Scramble 64-bit integers, so that sums of different multisets differ."""
    values = values + np.uint64(0x9E3779B97F4A7C15)
    values = (values ^ (values >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return values ^ (values >> np.uint64(31))
