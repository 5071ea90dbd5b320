"""Edges with what an adjacency matrix cannot hold: a direction, a layer and a sign."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

Repeats = Literal["max", "sum", "count"]
"""What the rows of one edge amount to: the weight farthest from zero, their total, or how many there are."""


@dataclass(frozen=True, eq=False)
class Ties:
    """Distinct edges without loops, sorted by layer, source and target. Build them with `of`.

    An undirected edge is listed once, with the lower position as its source.
    """

    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray  # never 0; may be negative
    layers: np.ndarray  # positions in `layer_names`; all 0 if there are none
    layer_names: tuple[str, ...]  # sorted
    directed: bool

    @classmethod
    def of(
        cls,
        sources: ArrayLike,
        targets: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        directed: bool = False,
        layers: ArrayLike | None = None,
        layer_names: Sequence[str] = (),
        repeats: Repeats = "max",
    ) -> Ties:
        """From rows in any order. `layers` are positions in `layer_names`. Loops and zero weights go."""
        first, second = np.asarray(sources, dtype=np.int64), np.asarray(targets, dtype=np.int64)
        values = np.ones(len(first)) if weights is None else np.asarray(weights, dtype=np.float64)
        if not directed:
            first, second = np.minimum(first, second), np.maximum(first, second)
        real = (first != second) & (values != 0)
        size = int(max(first.max(initial=0), second.max(initial=0))) + 1
        keys, edge = np.unique((first * size + second)[real], return_inverse=True)
        layer, names = np.zeros(len(keys), np.int32), sorted(layer_names)
        if layers is not None and len(keys):
            by_name = np.argsort(sorted(range(len(names)), key=layer_names.__getitem__))
            each = by_name[np.asarray(layers, dtype=np.int64)[real]]
            layered, edge = np.unique(each * len(keys) + edge, return_inverse=True)
            layer, keys = (layered // len(keys)).astype(np.int32), keys[layered % len(keys)]
        merged = _merged(edge, values[real], len(keys), repeats)
        left = merged != 0
        low, high = (part.astype(np.int32) for part in np.divmod(keys[left], size))
        return cls(low, high, merged[left], layer[left], tuple(names), directed)

    def __len__(self) -> int:
        return len(self.sources)

    @cached_property
    def signed(self) -> bool:
        return bool((self.weights < 0).any())

    @property
    def plain(self) -> bool:
        """Whether an adjacency matrix says it all."""
        return not (self.directed or self.layer_names or self.signed)

    def adjacency(self, size: int, repeats: Repeats = "max") -> sparse.csr_array:
        """The symmetric matrix. Opposite directions and other layers count as repeats; signs are dropped."""
        flat = self
        if not self.plain:
            across: Repeats = "max" if repeats == "max" else "sum"
            flat = Ties.of(self.sources, self.targets, np.abs(self.weights), repeats=across)
        upper = sparse.csr_array((flat.weights, (flat.sources, flat.targets)), shape=(size, size))
        return sparse.csr_array(upper + upper.T).sorted_indices()

    def among(self, vertices: np.ndarray, size: int) -> Ties:
        """The ties between these of `size` vertices, renumbered in the order given."""
        place = np.full(size, -1)
        place[vertices] = np.arange(len(vertices))
        sources, targets = place[self.sources], place[self.targets]
        inside = (sources >= 0) & (targets >= 0)
        return Ties.of(
            sources[inside],
            targets[inside],
            self.weights[inside],
            directed=self.directed,
            layers=self.layers[inside] if self.layer_names else None,
            layer_names=self.layer_names,
        )


def _merged(edge: np.ndarray, weights: np.ndarray, count: int, repeats: Repeats) -> np.ndarray:
    if repeats == "count":
        return np.bincount(edge, minlength=count).astype(np.float64)
    if repeats == "sum":
        order = np.argsort(weights)  # Rounding would otherwise depend on the order of the rows.
        return np.bincount(edge[order], weights[order], count).astype(np.float64)
    largest, least = np.zeros(count), np.zeros(count)
    np.maximum.at(largest, edge, weights)
    np.minimum.at(least, edge, weights)
    return np.where(largest >= -least, largest, least)
