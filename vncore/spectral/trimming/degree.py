"""Degree trimming, the paper's baseline: drop both ends of the degree range, by what helps modularity."""

from __future__ import annotations

from itertools import product

import numpy as np
from scipy import sparse

from vncore.graph import Graph
from vncore.runtime.progress import SILENT, Progress
from vncore.spectral.clustering import fit_mixture
from vncore.spectral.eigen import leading_eigenpairs
from vncore.spectral.embedding import project
from vncore.spectral.results import DegreeTrim, RemovedBy

SHARES = (0.0, 0.05, 0.1, 0.15, 0.2, 0.25)
_LARGEST_VERTICES, _LARGEST_EDGES = 3000, 1_000_000


def is_large(graph: Graph) -> bool:
    """Whether embedding the graph again for every pair of shares would take too long."""
    return graph.vertex_count > _LARGEST_VERTICES or graph.edge_count > _LARGEST_EDGES


def choose_degree_trim(
    graph: Graph,
    exempt: np.ndarray,
    dimension: int,
    count: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> DegreeTrim:
    """The shares that leave the graph whose embedding splits into the `count` most modular clusters.

    A large graph is embedded and clustered once, and each trim is scored on those clusters.
    """

    def cluster(edges: sparse.csr_array, report: Progress) -> np.ndarray:
        positions = project(edges, leading_eigenpairs(edges, dimension, rng, report), dimension, report)
        return fit_mixture(positions, min(count, len(positions)), rng, report, starts=1).labels

    shared = cluster(graph.pattern, progress.part(0, 0)) if is_large(graph) else None
    grid = sorted(product(SHARES, SHARES), key=sum)  # Of equally good trims, the mildest wins.
    trims: dict[bytes, DegreeTrim] = {}
    for step, (low, high) in enumerate(grid):
        report = progress.part(step / len(grid), step / len(grid))
        report()
        kept = degree_removals(graph.degrees, low, high) == RemovedBy.NOTHING
        kept[exempt] = True
        if (key := np.packbits(kept).tobytes()) not in trims:
            edges = graph.pattern[kept][:, kept]
            report()
            labels = cluster(edges, report) if shared is None else shared[kept]
            trims[key] = DegreeTrim(low, high, modularity(edges, labels))
    return max(trims.values(), key=lambda trim: trim.modularity)


def degree_removals(degrees: np.ndarray, low: float, high: float) -> np.ndarray:
    """A `RemovedBy` for each vertex. Equal degrees share a fate, so at most the given shares go."""
    ordered, n = np.sort(degrees), len(degrees)
    removed_by = np.zeros(n, dtype=np.int8)
    removed_by[degrees < ordered[int(low * n)]] = RemovedBy.LOW_DEGREE
    removed_by[degrees > ordered[n - 1 - int(high * n)]] = RemovedBy.HIGH_DEGREE
    return removed_by


def modularity(edges: sparse.csr_array, labels: np.ndarray) -> float:
    """Newman's modularity of a partition of a 0/1 graph."""
    if edges.nnz == 0:
        return 0.0
    degrees, compact = np.diff(edges.indptr), labels.astype(np.int16)
    inside = np.count_nonzero(np.repeat(compact, degrees) == compact[edges.indices])
    return float(inside / edges.nnz - ((np.bincount(labels, degrees) / edges.nnz) ** 2).sum())
