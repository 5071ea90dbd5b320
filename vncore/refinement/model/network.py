"""A graph as the refinement reads it: its ties, their channels, and each vertex's local structure."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from vncore.refinement.model.arrays import Operator, as_operator, batches, standardised, with_data
from vncore.refinement.model.channels import Channel
from vncore.runtime.threads import in_parallel

_TRIANGLE_BATCH = 4_000_000
_DENSE_TRIANGLE_ROWS = 500
_PRIOR_NEIGHBOURS = 4.0  # How many neighbours a guess from degrees alone is worth.


@dataclass(frozen=True, eq=False)
class Network:
    """Arrays with one value per *entry* follow `pattern`, in which every tie stands twice."""

    pattern: sparse.csr_array
    channels: tuple[Channel, ...] = ()
    suspects: np.ndarray | None = None  # flags vertices that look planted; ties to them describe nobody

    @classmethod
    def of(cls, adjacency: sparse.csr_array, channels: tuple[Channel, ...] = ()) -> Network:
        return cls(with_data(adjacency, np.ones(adjacency.nnz, np.float32)), channels)

    def among(self, vertices: np.ndarray) -> Network:
        part = sparse.csr_array(self.numbered[vertices][:, vertices]).sorted_indices()
        channels = tuple(channel.among(part.data - 1) for channel in self.channels)
        suspects = None if self.suspects is None else self.suspects[vertices]
        return Network(with_data(part, np.ones(part.nnz)), channels, suspects)

    def suspecting(self, suspects: np.ndarray | None) -> Network:
        return self if suspects is None else replace(self, suspects=suspects)

    @property
    def size(self) -> int:
        return int(self.pattern.shape[0])

    @property
    def tie_count(self) -> int:
        return int(self.pattern.nnz) // 2

    @cached_property
    def numbered(self) -> sparse.csr_array:
        """The pattern with its entries numbered from 1."""
        return with_data(self.pattern, np.arange(1, self.pattern.nnz + 1), np.int32)

    @cached_property
    def flags(self) -> sparse.csr_array:
        """The pattern in whole numbers, to pick entries out of a numbered matrix."""
        return with_data(self.pattern, self.pattern.data, np.int32)

    @cached_property
    def owners(self) -> np.ndarray:
        """Each entry's row."""
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.pattern.indptr))

    @cached_property
    def opposites(self) -> np.ndarray:
        """For each entry, the same tie's other one."""
        return self.numbered.tocsc().data - 1

    @cached_property
    def operator(self) -> Operator:
        return as_operator(self.pattern)

    @cached_property
    def ties_by_type(self) -> list[list[tuple[np.ndarray, Operator]]]:
        """By channel and type: the vertices that such ties start from, and a matrix of all by those."""
        found = []
        for channel in self.channels:
            by_type, kinds = channel.types.tocsc(), []
            for start, stop in pairwise(by_type.indptr):
                entries = by_type.indices[start:stop]
                sources, source = np.unique(self.owners[entries], return_inverse=True)
                parts = by_type.data[start:stop], (self.pattern.indices[entries], source.astype(np.int32))
                kinds.append((sources, as_operator(sparse.csr_array(parts, shape=(self.size, len(sources))))))
            found.append(kinds)
        return found

    @cached_property
    def degrees(self) -> np.ndarray:
        return np.diff(self.pattern.indptr).astype(np.float64)

    @cached_property
    def trimmed(self) -> Network:
        """Without the ties of the suspects."""
        if self.suspects is None:
            return self
        entries = np.flatnonzero(~(self.suspects[self.owners] | self.suspects[self.pattern.indices]))
        starts = np.searchsorted(entries, self.pattern.indptr)
        left = sparse.csr_array((entries, self.pattern.indices[entries], starts), shape=self.pattern.shape)
        return Network.of(left, tuple(channel.among(entries) for channel in self.channels))

    @cached_property
    def relative_degrees(self) -> np.ndarray:
        """Degrees with mean 1. Suspects neither raise anybody's degree nor the mean."""
        usual = np.ones(self.size, bool) if self.suspects is None else ~self.suspects
        smoothed = self.pattern @ usual.astype(np.float64) + 0.5
        return (smoothed / smoothed[usual].mean()).astype(np.float32)

    @cached_property
    def features(self) -> np.ndarray:
        """Standardised descriptions of each vertex's surroundings: four, and four more for each channel."""
        if self.suspects is not None:
            table = self.trimmed._descriptions
            usual = table[~self.suspects]
            return ((table - usual.mean(axis=0)) / (usual.std(axis=0) + 1e-6)).astype(np.float32)
        return standardised(self._descriptions)

    @property
    def _descriptions(self) -> np.ndarray:
        degrees, ties = self.degrees, np.maximum(self.degrees, 1)
        own = [np.log1p(degrees), self.clustering]
        for channel in self.channels:
            own.append(np.log(0.1 + self.sum_by_vertex(channel.strength**2)))
            own.append(self.sum_by_vertex(channel.strength) / ties)
        return np.column_stack([column for value in own for column in (value, self.pattern @ value / ties)])

    def sum_by_vertex(self, values: np.ndarray) -> np.ndarray:
        """Add up a value per entry over each vertex's ties."""
        return with_data(self.pattern, values) @ np.ones(self.size, np.float32)

    @cached_property
    def popularity(self) -> np.ndarray:
        """The chance that somebody's neighbour is tied to each vertex, if degrees alone placed the ties."""
        return np.minimum(self.degrees * np.mean(self.relative_degrees**2) / self.size, 1)

    @property
    def surprises(self) -> np.ndarray:
        """For each entry (l, j), minus the log of the chance that a stranger in j's place has that tie too.

        That chance is high if j has many ties, or if many of j's other neighbours know l.
        """
        own = self.degrees[self.pattern.indices]
        by_degree = self.popularity[self.owners]
        circle = (self.common_neighbours + _PRIOR_NEIGHBOURS * by_degree) / (own - 1 + _PRIOR_NEIGHBOURS)
        chance = own / self.size
        return -np.log(np.maximum(chance, circle)).astype(np.float32)

    @property
    def clustering(self) -> np.ndarray:
        """The share of each vertex's pairs of neighbours that are tied."""
        return 2 * self.triangles / np.maximum(self.degrees * (self.degrees - 1), 1)

    @property
    def triangles(self) -> np.ndarray:
        """How many each vertex is in."""
        return self.sum_by_vertex(self.common_neighbours).astype(np.float64) / 2

    @cached_property
    def common_neighbours(self) -> np.ndarray:
        """For each entry, how many neighbours the tie's two ends share."""
        operator, starts = self.operator, self.pattern.indptr
        if isinstance(operator, np.ndarray):
            blocks = batches(np.ones(self.size), _DENSE_TRIANGLE_ROWS)
            return np.concatenate([(operator[rows] @ operator)[operator[rows] > 0] for rows in blocks])
        # Pointing each tie at its busier end finds every triangle once, and keeps hubs cheap.
        rank = np.argsort(np.argsort(self.degrees, kind="stable"))
        upward = np.flatnonzero(rank[self.owners] < rank[self.pattern.indices]).astype(np.int32)
        parts = upward + 1, self.pattern.indices[upward], np.searchsorted(upward, starts).astype(np.int32)
        up = sparse.csr_array(parts, shape=self.pattern.shape)
        lower, higher, widths = self.owners[upward], up.indices, np.diff(up.indptr)

        def sides(part: slice) -> np.ndarray:
            first, second = up[lower[part]], up[higher[part]]
            closing = first.multiply(with_data(second, np.ones(second.nnz), np.int32))
            third = second.multiply(with_data(closing, np.ones(closing.nnz), np.int32))
            entries = np.r_[
                np.repeat(upward[part], np.diff(closing.indptr)), closing.data - 1, third.data - 1
            ]
            return entries.astype(np.int32)

        found = in_parallel(sides, batches(widths[lower] + widths[higher], _TRIANGLE_BATCH))
        counts = np.bincount(np.concatenate(found), minlength=self.pattern.nnz).astype(np.float32)
        return counts + counts[self.opposites]
