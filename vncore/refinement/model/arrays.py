"""Small operations on sparse matrices and ragged arrays."""

from __future__ import annotations

from itertools import pairwise
from typing import TypeAlias

import numpy as np
from scipy import sparse

Operator: TypeAlias = np.ndarray | sparse.csr_array

_DENSE_FROM = 0.04  # Density above which BLAS beats a sparse product.


def with_data(matrix: sparse.csr_array, data: np.ndarray, dtype: type = np.float32) -> sparse.csr_array:
    """The same pattern with other values."""
    indices, starts = matrix.indices.astype(np.int32, copy=False), matrix.indptr.astype(np.int32, copy=False)
    return sparse.csr_array((data.astype(dtype, copy=False), indices, starts), shape=matrix.shape)


def as_operator(matrix: sparse.csr_array) -> Operator:
    """Whichever form multiplies a dense matrix faster."""
    return matrix.toarray() if matrix.nnz > _DENSE_FROM * matrix.shape[0] * matrix.shape[1] else matrix


def batches(costs: np.ndarray, budget: float) -> list[slice]:
    """Consecutive runs of items that each cost about `budget`."""
    batch = np.cumsum(costs, dtype=np.float64) // budget
    edges = [0, *(np.flatnonzero(np.diff(batch)) + 1).tolist(), len(costs)]
    return [slice(start, stop) for start, stop in pairwise(edges)]


def entries_of(starts: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each entry of these compressed rows: its row's place in `rows`, and its own position."""
    first = starts[rows]
    counts = starts[rows + 1] - first
    owners = np.repeat(np.arange(len(rows), dtype=np.int32), counts)
    return owners, np.arange(len(owners)) + np.repeat(first - (np.cumsum(counts) - counts), counts)


def standardised(table: np.ndarray) -> np.ndarray:
    return ((table - table.mean(axis=0)) / (table.std(axis=0) + 1e-6)).astype(np.float32)
