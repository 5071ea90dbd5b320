"""Communities by the Louvain method (Blondel, Guillaume, Lambiotte and Lefebvre 2008).

Vertices move in batches rather than one by one, so that the work is done by array operations. networkx's
version is a Python loop over every edge, which would hold the interpreter lock against the window.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vncore.runtime.progress import SILENT, Progress

BATCHES = 16  # Neighbours that move at the same moment may swap places; more batches make that rarer.
MOST_SWEEPS = 8
MOST_LEVELS = 8
SETTLED = 0.01  # A sweep that moves less than this share of the vertices is the last.


def find_communities(
    matrix: sparse.csr_array, rng: np.random.Generator, progress: Progress = SILENT
) -> np.ndarray:
    """Each vertex's community, numbered from the largest."""
    labels = np.arange(matrix.shape[0])
    for level in range(MOST_LEVELS if matrix.nnz else 0):
        merged = _move_vertices(matrix, rng, progress.part(1 - 0.5**level, 1 - 0.5 ** (level + 1)))
        count = int(merged.max()) + 1
        if count == matrix.shape[0]:
            break
        labels, matrix = merged[labels], ties_between(matrix, merged, count)
    return np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]


def ties_between(matrix: sparse.csr_array, labels: np.ndarray, count: int) -> sparse.csr_array:
    """The sum of the matrix over each pair of groups. A tie within a group counts from both ends."""
    members = sparse.csr_array(
        (np.ones(len(labels)), labels, np.arange(len(labels) + 1)), (len(labels), count)
    )
    return sparse.csr_array(members.T.tocsr() @ (matrix @ members))


def _move_vertices(matrix: sparse.csr_array, rng: np.random.Generator, progress: Progress) -> np.ndarray:
    """Move each vertex to the neighbouring community that raises modularity most, until few move."""
    strengths = matrix.sum(axis=1)
    links = sparse.csr_array(matrix - sparse.diags_array(matrix.diagonal()))
    labels, movable = np.arange(len(strengths)), np.flatnonzero(np.diff(links.indptr))
    for sweep in range(MOST_SWEEPS if len(movable) else 0):
        before = labels.copy()
        for batch in np.array_split(rng.permutation(movable), min(BATCHES, len(movable))):
            progress(sweep / MOST_SWEEPS)
            labels[batch] = _best_communities(links[batch], batch, labels, strengths)
        if (labels != before).sum() < SETTLED * len(movable):
            break
    return np.unique(labels, return_inverse=True)[1]


def _best_communities(
    rows: sparse.csr_array, batch: np.ndarray, labels: np.ndarray, strengths: np.ndarray
) -> np.ndarray:
    own, shares = labels[batch], strengths[batch] / strengths.sum()
    totals = np.bincount(labels, strengths, len(labels))
    toward = sparse.csr_array((rows.data, labels[rows.indices], rows.indptr), rows.shape)
    toward.sum_duplicates()
    row = np.repeat(np.arange(len(batch)), np.diff(toward.indptr))
    at_home = toward.indices == own[row]
    gains = np.where(at_home, -np.inf, toward.data - shares[row] * totals[toward.indices])
    staying = np.bincount(row, toward.data * at_home) - shares * (totals[own] - strengths[batch])
    best = np.maximum.reduceat(gains, toward.indptr[:-1])
    winners = np.flatnonzero((gains == best[row]) & (gains > staying[row]))
    own[row[winners]] = toward.indices[winners]
    return own
