"""How likely two vertices of one graph are to be tied, going by the rest of that graph."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from vncore.refinement.model.network import Network

_SAMPLED_PAIRS = 8000
_NEWTON_STEPS = 8
_RIDGE = 1.0


@dataclass(frozen=True, eq=False)
class LinkOdds:
    """A logistic regression on common neighbours, and degrees alone for pairs that have none."""

    network: Network
    coefficients: np.ndarray
    bridging: float  # the share of the ties whose ends have no common neighbour

    @classmethod
    def of(cls, network: Network, rng: np.random.Generator) -> LinkOdds:
        pattern, degrees = network.pattern, network.degrees
        if not pattern.nnz:
            return cls(network, np.zeros(5), 1.0)
        entries = rng.integers(pattern.nnz, size=min(_SAMPLED_PAIRS, pattern.nnz))
        first, middle = network.owners[entries], pattern.indices[entries]
        second = pattern.indices[pattern.indptr[middle] + rng.integers(degrees[middle].astype(np.int64))]
        of_first = pattern[first]
        bridging = (np.count_nonzero(of_first.multiply(pattern[middle]).sum(axis=1) == 0) + 1) / (
            len(first) + 2
        )
        common = of_first.multiply(pattern[second])
        tied = pattern[first, second]
        features = _features(
            common.sum(axis=1),
            common @ (1 / np.maximum(degrees, 1)),
            degrees[first] - tied,
            degrees[second] - tied,
        )
        apart = first != second
        return cls(network, logistic(np.column_stack(features)[apart], tied[apart]), bridging)

    def among(self, vertices: np.ndarray) -> np.ndarray:
        """The odds for every two of these vertices, whether or not they are tied."""
        network = self.network
        rows = network.pattern[vertices]
        degrees, tied = network.degrees[vertices].astype(np.float32), rows[:, vertices].toarray()
        odds = np.outer(degrees, degrees) * np.float32(self.bridging / max(network.pattern.nnz, 1))
        # One product gives both the count of common neighbours and their sum weighted by 1 / degree.
        shared = (
            (rows * (1 + 1j / np.maximum(network.degrees, 1)).astype(np.complex64)).tocsr() @ rows.T
        ).tocoo()
        first, second = shared.row, shared.col
        own = tied[first, second]
        features = _features(shared.data.real, shared.data.imag, degrees[first] - own, degrees[second] - own)
        odds[first, second] = np.exp(
            sum(np.float32(c) * f for c, f in zip(self.coefficients, features, strict=True))
        )
        return odds


def logistic(features: np.ndarray, outcomes: np.ndarray) -> np.ndarray:
    """The coefficients of a lightly penalised logistic regression."""
    coefficients = np.zeros(features.shape[1])
    for _ in range(_NEWTON_STEPS):
        chances = expit(features @ coefficients)
        curvature = (features.T * (chances * (1 - chances))) @ features + _RIDGE * np.eye(len(coefficients))
        coefficients += np.linalg.solve(curvature, features.T @ (outcomes - chances) - _RIDGE * coefficients)
    return coefficients


def _features(
    common: np.ndarray, close: np.ndarray, first: np.ndarray, second: np.ndarray
) -> list[np.ndarray]:
    fewer, more = (
        np.maximum(degrees - common, 0) for degrees in (np.minimum(first, second), np.maximum(first, second))
    )
    return [np.ones_like(common), np.log(common), np.log(close), np.log1p(fewer), np.log1p(more)]
