"""A graph as the refinement reads it: edges graded by weight, and each vertex's local structure."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from scipy import sparse

Operator: TypeAlias = np.ndarray | sparse.csr_array

WEIGHT_GRADES = 4
_DENSE_FROM = 0.04  # Density above which BLAS beats a sparse product.
_TRIANGLE_BATCH = 20_000_000


@dataclass(frozen=True, eq=False)
class Network:
    """`strength` holds each edge's weight as a rank between 0 and 1, so that scales do not matter."""

    strength: sparse.csr_array
    grades: int

    @classmethod
    def of(cls, adjacency: sparse.csr_array, weighted: bool) -> Network:
        ranks = np.ones(adjacency.nnz)
        if weighted:
            _, level, counts = np.unique(adjacency.data, return_inverse=True, return_counts=True)
            ranks = (np.cumsum(counts) - counts / 2)[level] / adjacency.nnz
        return cls(with_data(adjacency, ranks), WEIGHT_GRADES if weighted else 1)

    def among(self, vertices: np.ndarray) -> Network:
        return Network(sparse.csr_array(self.strength[vertices][:, vertices]).sorted_indices(), self.grades)

    @property
    def size(self) -> int:
        return int(self.strength.shape[0])

    @cached_property
    def degrees(self) -> np.ndarray:
        return np.diff(self.strength.indptr).astype(np.float64)

    @cached_property
    def relative_degrees(self) -> np.ndarray:
        smoothed = self.degrees + 0.5
        return (smoothed / smoothed.mean()).astype(np.float32)

    @cached_property
    def pattern(self) -> sparse.csr_array:
        return with_data(self.strength, np.ones(self.strength.nnz))

    @cached_property
    def memberships(self) -> np.ndarray:
        """Edges by grades: an edge is shared between the two grades nearest its strength."""
        position = self.strength.data[:, None] * (self.grades - 1)
        return np.maximum(0, 1 - np.abs(position - np.arange(self.grades))).astype(np.float32)

    @cached_property
    def grade_shares(self) -> np.ndarray:
        return (self.memberships.sum(axis=0, dtype=np.float64) + 0.1) / (
            self.strength.nnz + 0.1 * self.grades
        )

    @cached_property
    def layers(self) -> list[sparse.csr_array]:
        """One adjacency matrix per grade. They add up to `pattern`."""
        layers = [with_data(self.strength, shares).copy() for shares in self.memberships.T]
        for layer in layers:
            layer.eliminate_zeros()
        return layers

    @cached_property
    def layer_operators(self) -> list[Operator]:
        return [as_operator(layer) for layer in self.layers]

    @cached_property
    def features(self) -> np.ndarray:
        """Standardised descriptions of each vertex's surroundings. The last four need weights."""
        degrees = self.degrees
        own = [np.log1p(degrees), 2 * self.triangles / np.maximum(degrees * (degrees - 1), 1)]
        if self.grades > 1:
            own.append(np.log(0.1 + self.strength.power(2).sum(axis=1)))
            own.append(self.strength.sum(axis=1) / np.maximum(degrees, 1))
        columns = [c for value in own for c in (value, self.pattern @ value / np.maximum(degrees, 1))]
        return standardised(np.column_stack(columns))

    @cached_property
    def triangles(self) -> np.ndarray:
        """How many each vertex is in."""
        operator = as_operator(self.pattern)
        if isinstance(operator, np.ndarray):
            blocks: list[np.ndarray] = np.array_split(operator, 1 + self.size // 500)
            return np.concatenate([((block @ operator) * block).sum(axis=1) for block in blocks]) / 2
        # Pointing each edge at its busier end keeps the products small around hubs.
        order = np.argsort(self.degrees, kind="stable")
        up = sparse.csr_array(sparse.triu(self.pattern[order][:, order]))
        down = sparse.csr_array(up.T)
        counts = np.zeros(self.size)
        for part in batches(self.pattern[order][:, order] @ np.diff(up.indptr), _TRIANGLE_BATCH):
            closed = (up[part] @ up).multiply(up[part])
            counts += closed.sum(axis=0)
            counts[part] += closed.sum(axis=1) + (down[part] @ up).multiply(up[part]).sum(axis=1)
        return counts[np.argsort(order)]


def standardised(table: np.ndarray) -> np.ndarray:
    return ((table - table.mean(axis=0)) / (table.std(axis=0) + 1e-6)).astype(np.float32)


def with_data(matrix: sparse.csr_array, data: np.ndarray) -> sparse.csr_array:
    """The same pattern with other values."""
    indices, starts = matrix.indices.astype(np.int32, copy=False), matrix.indptr.astype(np.int32, copy=False)
    return sparse.csr_array((data.astype(np.float32, copy=False), indices, starts), shape=matrix.shape)


def as_operator(matrix: sparse.csr_array) -> Operator:
    """Whichever form multiplies a dense matrix faster."""
    return matrix.toarray() if matrix.nnz > _DENSE_FROM * matrix.shape[0] * matrix.shape[1] else matrix


def batches(costs: np.ndarray, budget: float) -> list[slice]:
    """Consecutive runs of items that each cost about `budget`."""
    batch = np.cumsum(costs, dtype=np.float64) // budget
    edges = [0, *(np.flatnonzero(np.diff(batch)) + 1).tolist(), len(costs)]
    return [slice(start, stop) for start, stop in pairwise(edges)]
