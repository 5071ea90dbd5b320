"""The paper's distance between a vertex of G1 and a vertex of G2."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from vncore.spectral.results import SpectralRun

_Factors = tuple[np.ndarray, np.ndarray]
_factors: WeakKeyDictionary[SpectralRun, tuple[_Factors, _Factors]] = WeakKeyDictionary()


def distances(run: SpectralRun, rows: np.ndarray, columns: np.ndarray | None = None) -> np.ndarray:
    """Distances from the vertices `rows` of G1 to the vertices `columns` of G2 (by default, all).

    Each is the larger of two Mahalanobis distances: one under each vertex's cluster covariance.
    """
    (own1, any1), (own2, any2) = _factors_of(run)
    if columns is not None:
        own2, any2 = own2[columns], any2[columns]
    return _larger_root(own1[rows] @ any2.T, any1[rows] @ own2.T)


def paired_distances(run: SpectralRun, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The distance from each of `rows` to the vertex in the same place of `columns`."""
    (own1, any1), (own2, any2) = _factors_of(run)
    return _larger_root(
        np.einsum("ij,ij->i", own1[rows], any2[columns]), np.einsum("ij,ij->i", any1[rows], own2[columns])
    )


def _larger_root(squares: np.ndarray, others: np.ndarray) -> np.ndarray:
    np.maximum(squares, others, out=squares)
    # Rounding keeps equal distances equal, however their products were batched.
    np.maximum(squares, 0, out=squares).round(7, out=squares)
    return np.sqrt(squares, out=squares)


def _factors_of(run: SpectralRun) -> tuple[_Factors, _Factors]:
    if run not in _factors:  # Ranking asks for many batches of rows from one run.
        _factors[run] = _factorise(run)
    return _factors[run]


def _factorise(run: SpectralRun) -> tuple[_Factors, _Factors]:
    """For each graph, two tables such that own[u] · any[v] is (u - v) P (u - v)ᵀ with u's precision P."""
    points = np.vstack([run.alignment.positions1, run.alignment.positions2])
    points -= points.mean(axis=0)
    labels, (n, d) = run.joint.labels, points.shape
    own, under_any = np.zeros((2, n, d + 1 + run.joint.count))
    under_any[:, :d], under_any[:, d] = points, 1
    for k, precision in enumerate(np.linalg.pinv(run.joint.covariances, hermitian=True)):
        pulled, members = points @ precision, labels == k
        under_any[:, d + 1 + k] = lengths = np.einsum("ij,ij->i", pulled, points)
        own[members, :d], own[members, d], own[members, d + 1 + k] = -2 * pulled[members], lengths[members], 1
    n1 = len(run.alignment.positions1)
    return (own[:n1], under_any[:n1]), (own[n1:], under_any[n1:])
