"""Orders and groups vertices by structure, so that names and row order cannot sway a result."""

from __future__ import annotations

import hashlib

import numpy as np
from scipy import sparse

from vncore.graph import Graph

_COLOUR_ROUNDS = 6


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


def colours(matrix: sparse.csr_array) -> np.ndarray:
    """Weisfeiler-Leman colours: vertices share one when their surroundings look alike to a good depth."""
    colour = _mix(np.diff(matrix.indptr).astype(np.uint64))
    distinct = 0
    for _ in range(_COLOUR_ROUNDS):
        colour = _mix(_mix(colour) + _row_sums(matrix, colour[matrix.indices]))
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
