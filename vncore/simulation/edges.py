"""Independent edges, drawn in time proportional to their number. Edges are rows of two vertex positions."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from vncore.errors import InputError
from vncore.runtime.progress import SILENT, Progress

MOST_PAIRS = 100_000_000
_PAIRS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class EdgeChances:
    """Edge probabilities, with a ceiling for each two groups of vertices so most pairs are never visited."""

    groups: np.ndarray  # (n,)
    ceilings: np.ndarray  # (groups, groups)
    between: Callable[[np.ndarray, np.ndarray], np.ndarray]
    positions: np.ndarray | None = None  # the latent positions behind `between`, if any

    @classmethod
    def of_blocks(cls, blocks: np.ndarray, matrix: np.ndarray) -> EdgeChances:
        return cls(blocks, matrix, lambda u, v: matrix[blocks[u], blocks[v]])

    @classmethod
    def of_positions(cls, positions: np.ndarray, signs: np.ndarray, sparsity: float = 1.0) -> EdgeChances:
        """Signed dot products, clipped to 0 and 1. The product of two lengths is their ceiling."""
        lengths = np.linalg.norm(positions, axis=1)
        floor = max(lengths.max(initial=0.0) * 1e-6, 1e-300)
        _, groups = np.unique(np.ceil(2 * np.log2(np.maximum(lengths, floor))), return_inverse=True)
        longest = np.zeros(groups.max(initial=0) + 1)
        np.maximum.at(longest, groups, lengths)
        signed = positions * signs

        def between(u: np.ndarray, v: np.ndarray) -> np.ndarray:
            return sparsity * np.clip(np.einsum("ij,ij->i", signed[u], positions[v]), 0, 1)

        return cls(groups, sparsity * np.minimum(np.outer(longest, longest), 1), between, positions)

    def touching(self, first: int) -> EdgeChances:
        """The same, but only for pairs with a vertex at or after position `first`."""
        count = len(self.ceilings)
        ceilings = np.tile(self.ceilings, (2, 2))
        ceilings[:count, :count] = 0
        return EdgeChances(
            self.groups + count * (np.arange(len(self.groups)) >= first), ceilings, self.between
        )


def sample_edges(chances: EdgeChances, rng: np.random.Generator, progress: Progress = SILENT) -> np.ndarray:
    """One graph's edges, the lower position first."""
    return sample_correlated_edges(chances, 1.0, rng, progress)[0]


def sample_correlated_edges(
    chances: EdgeChances, rho: float, rng: np.random.Generator, progress: Progress = SILENT
) -> tuple[np.ndarray, np.ndarray]:
    """Two graphs with these edge probabilities, each pair's two indicators having correlation `rho`."""

    def in_one_only(p: np.ndarray) -> np.ndarray:
        return (1 - rho) * p * (1 - p)

    first, second = [np.empty((0, 2), np.int64)], [np.empty((0, 2), np.int64)]
    in_either = np.minimum(chances.ceilings + in_one_only(chances.ceilings), 1)
    for pairs, ceiling in _candidate_pairs(chances.groups, in_either, rng, progress):
        p = chances.between(pairs[:, 0], pairs[:, 1])
        draw = rng.random(len(pairs)) * ceiling
        # Two intervals of length p, one shifted so that they overlap by the chance of being in both.
        shifted = draw - in_one_only(p)
        first.append(pairs[draw < p])
        second.append(pairs[(shifted >= 0) & (shifted < p)])
    return np.concatenate(first), np.concatenate(second)


def _candidate_pairs(
    groups: np.ndarray, rates: np.ndarray, rng: np.random.Generator, progress: Progress
) -> Iterator[tuple[np.ndarray, float]]:
    """Batches in which each pair of vertices appears independently at the rate of its two groups."""
    sizes = np.bincount(groups, minlength=len(rates))
    members = np.split(np.argsort(groups, kind="stable"), np.cumsum(sizes)[:-1])
    expected = float(sizes @ rates @ sizes) / 2
    if expected > MOST_PAIRS:
        raise InputError(
            f"This simulation would draw about {expected:,.0f} pairs of vertices; the limit is "
            f"{MOST_PAIRS:,}. Use fewer vertices or lower edge probabilities."
        )
    drawn = 0
    for a, b in itertools.combinations_with_replacement(np.flatnonzero(sizes), 2):
        rate, columns = float(rates[a, b]), members[b]
        if rate == 0:
            continue
        batches = int(np.ceil(sizes[a] * sizes[b] * rate / _PAIRS_AT_ONCE))
        for rows in np.array_split(members[a], batches):
            progress(drawn / expected)
            cells = len(rows) * len(columns)
            chosen = rng.choice(cells, rng.binomial(cells, rate), replace=False, shuffle=False)
            u, v = rows[chosen // len(columns)], columns[chosen % len(columns)]
            pairs = np.column_stack([u, v])[u < v] if a == b else np.sort(np.column_stack([u, v]), axis=1)
            drawn += len(pairs)
            yield pairs, rate
