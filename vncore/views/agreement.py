"""How the two graphs compare under the final matches: as positions, and as densities between groups."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vncore.reporting.matches import once_per_result
from vncore.views.communities import ties_between

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.result import Result

MOST_UNMATCHED_GROUPS = 4
MANY_PAIRS = 100
LEAST_UNMATCHED_GROUP = 10  # The density of a smaller group is mostly chance.


@dataclass(frozen=True, eq=False)
class Densities:
    """One graph in groups. The matched groups come first, and hold counterparts in both graphs."""

    labels: np.ndarray  # (n,)
    sizes: np.ndarray  # (k,)
    ties: np.ndarray  # (k, k) how many ties join two groups, or lie within one
    pairs: np.ndarray  # (k, k) how many could

    @property
    def shares(self) -> np.ndarray:
        return self.ties / np.maximum(self.pairs, 1)


@dataclass(frozen=True, eq=False)
class MatchedGroups:
    blocks: tuple[int, ...]  # for each matched group, its number in the clustering of G1
    first: Densities
    second: Densities

    @property
    def highest_share(self) -> float:
        """Of the cells with many pairs, if they have ties. A few hubs would make all the rest look empty."""
        both = self.first, self.second
        among_many = max(each.shares[each.pairs >= MANY_PAIRS].max(initial=0) for each in both)
        return float(among_many or max(each.shares.max() for each in both))

    @property
    def difference(self) -> np.ndarray:
        """G2 less G1, between the matched groups."""
        count = len(self.blocks)
        return self.second.shares[:count, :count] - self.first.shares[:count, :count]


@once_per_result
def matched_positions(result: Result) -> tuple[np.ndarray, np.ndarray]:
    """Every vertex of both graphs on G1's embedding, placed by its ties to matched vertices.

    This is the least-squares out-of-sample extension of the embedding. The same rule places both graphs, so
    counterparts with the same ties coincide, and nothing among the unmatched vertices can bend the map.
    """
    embedding, rows = result.spectral.embedding1, np.flatnonzero(result.partners >= 0)
    columns, anchors = result.partners[rows], embedding.positions[rows].astype(float)
    weights = anchors @ np.linalg.pinv(anchors.T @ anchors, rcond=1e-6, hermitian=True) * embedding.signs
    first, second = _place(result.g1, rows, weights), _place(result.g2, columns, weights)
    # A graph with more ties throughout would otherwise lie further out throughout.
    sizes = np.linalg.norm(first[rows]), np.linalg.norm(second[columns])
    return first, second * (sizes[0] / sizes[1] if min(sizes) > 0 else 1)


@once_per_result
def matched_groups(result: Result) -> MatchedGroups:
    """G1's clusters, carried over to G2 by the matches. Unmatched vertices form groups of their own."""
    run, rows = result.spectral, np.flatnonzero(result.partners >= 0)
    blocks, shared = np.unique(run.clustering1.labels[rows], return_inverse=True)
    first, second = (np.full(graph.vertex_count, len(blocks)) for graph in (result.g1, result.g2))
    first[rows] = second[result.partners[rows]] = shared
    if run.blocks2 is not None:
        unmatched = second == len(blocks)
        second[unmatched] += _largest_apart(run.blocks2[unmatched])
    return MatchedGroups(tuple(blocks.tolist()), _densities(result.g1, first), _densities(result.g2, second))


def _place(graph: Graph, anchors: np.ndarray, weights: np.ndarray) -> np.ndarray:
    spread = np.zeros((graph.vertex_count, weights.shape[1]))
    spread[anchors] = weights
    return graph.pattern @ spread


def _largest_apart(blocks: np.ndarray) -> np.ndarray:
    """The largest blocks numbered from 0, and all the rest under the next number."""
    _, members, sizes = np.unique(blocks, return_inverse=True, return_counts=True)
    apart = min(int((sizes >= LEAST_UNMATCHED_GROUP).sum()), MOST_UNMATCHED_GROUPS - 1)
    return np.minimum(np.argsort(np.argsort(-sizes, kind="stable")), apart)[members]


def _densities(graph: Graph, labels: np.ndarray) -> Densities:
    sizes = np.bincount(labels)
    ties, pairs = ties_between(graph.pattern, labels, len(sizes)).toarray(), np.outer(sizes, sizes)
    np.fill_diagonal(ties, ties.diagonal() / 2)
    np.fill_diagonal(pairs, sizes * (sizes - 1) // 2)
    return Densities(labels, sizes, ties, pairs)
