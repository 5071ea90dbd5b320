"""Channels: what a tie says besides being there. Each sorts the ties into a few types, or into hundreds.

The edge model learns how the types of one graph show in the other, so scales and layer names need not
agree, and a channel that is noise comes to count for nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from vncore.graph import Graph
from vncore.settings import Settings
from vncore.ties import Ties

_WEIGHT_GRADES = 5
_BY_MASS = 0.3
_DIRECTION_GRADES = 3  # inward, mutual, outward
_LAYER_SIZE_SPREAD = 0.3  # Layers whose shares differ by about this much, in logarithms, may be the same.


@dataclass(frozen=True, eq=False)
class Channel:
    """One row for each entry of a graph's adjacency matrix, so two for each tie."""

    name: str
    types: sparse.csr_array  # entries by types; each row adds up to 1
    strength: np.ndarray  # a number from 0 to 1 that means the same in both graphs
    labels: tuple[str, ...] = ()  # the types' names; without them, types correspond by position
    values: np.ndarray | None = None  # positive measurements, which the two graphs may take on one scale

    def among(self, entries: np.ndarray) -> Channel:
        values = None if self.values is None else self.values[entries]
        return replace(self, types=self.types[entries], strength=self.strength[entries], values=values)

    @cached_property
    def shares(self) -> np.ndarray:
        counts = self.types.sum(axis=0, dtype=np.float64) + 0.1
        return counts / counts.sum()

    def likely_types(self, other: Channel) -> np.ndarray:
        """[u, t]: a first guess at the chance that the other graph's type u is our type t."""
        if not self.labels:
            return np.eye(len(self.shares))
        gaps = np.log(other.shares[:, None] / self.shares) / _LAYER_SIZE_SPREAD
        by_size = self.shares * (np.exp(-0.5 * gaps**2) + 1e-3)
        by_size /= by_size.sum(axis=1, keepdims=True)
        namesakes = np.array(other.labels)[:, None] == np.array(self.labels)
        return np.where(namesakes.any(axis=1, keepdims=True), namesakes, by_size)


def _weights(graph: Graph) -> Channel | None:
    """By rank and by share of the total weight, so that scales do not matter."""
    weights = graph.adjacency.data
    if graph.ties is not None and graph.ties.signed:
        forward, backward = _entries(graph, graph.ties)
        balance = np.bincount(np.r_[forward, backward], np.tile(graph.ties.weights, 2), len(weights))
        weights = np.where(balance < 0, -weights, weights)
    if (weights == weights[:1]).all():
        return None
    levels, level, counts = np.unique(weights, return_inverse=True, return_counts=True)
    # Ranks alone would put all of a heavy tail in one grade, and that is where weights say most.
    masses = counts * np.abs(levels)
    amounts = (1 - _BY_MASS) * counts / len(weights) + _BY_MASS * masses / masses.sum()
    graded = _graded("weights", (np.cumsum(amounts) - amounts / 2)[level], _WEIGHT_GRADES)
    return replace(graded, values=graph.adjacency.data)


def _direction(graph: Graph) -> Channel | None:
    """By the share of a tie's weight that flows outward."""
    if graph.ties is None or not graph.ties.directed:
        return None
    flows = (
        np.bincount(way, np.abs(graph.ties.weights), graph.adjacency.nnz)
        for way in _entries(graph, graph.ties)
    )
    outward, inward = flows
    return _graded("direction", outward / (outward + inward), _DIRECTION_GRADES)


def _layers(graph: Graph) -> Channel | None:
    """A tie in several layers is shared between them."""
    if graph.ties is None or len(graph.ties.layer_names) < 2:
        return None
    entries, layers = np.concatenate(_entries(graph, graph.ties)), np.tile(graph.ties.layers, 2)
    shape = graph.adjacency.nnz, len(graph.ties.layer_names)
    types = sparse.csr_array((np.ones(len(entries), np.float32), (entries, layers)), shape=shape)
    counts = np.diff(types.indptr)
    types.data = np.repeat(1 / counts, counts).astype(np.float32)
    sizes = types.sum(axis=0, dtype=np.float64)
    rarity = ((sizes[:, None] < sizes) + 0.5 * (sizes[:, None] == sizes)) @ sizes / sizes.sum()
    return Channel("layers", types, (types @ rarity).astype(np.float32), graph.ties.layer_names)


_KINDS: tuple[Callable[[Graph], Channel | None], ...] = (_weights, _direction, _layers)


def shared_channels(first: Graph, second: Graph, settings: Settings) -> list[tuple[Channel, Channel]]:
    """The channels that both graphs have."""
    found = ((kind(first), kind(second)) for kind in _KINDS if settings.use_weights or kind is not _weights)
    return [(one, other) for one, other in found if one and other]


def _graded(name: str, strength: np.ndarray, grades: int) -> Channel:
    """Share each entry between the two grades nearest its strength."""
    position = strength[:, None].astype(np.float32) * (grades - 1)
    shares = np.maximum(0, 1 - np.abs(position - np.arange(grades, dtype=np.float32)))
    return Channel(name, sparse.csr_array(shares), strength.astype(np.float32))


def _entries(graph: Graph, ties: Ties) -> tuple[np.ndarray, np.ndarray]:
    """Where each tie stands in the adjacency matrix: from source to target, and the other way."""
    size = np.int64(graph.vertex_count)
    keys = np.repeat(np.arange(size), graph.degrees) * size + graph.adjacency.indices
    forward, backward = ties.sources * size + ties.targets, ties.targets * size + ties.sources
    return np.searchsorted(keys, forward), np.searchsorted(keys, backward)
