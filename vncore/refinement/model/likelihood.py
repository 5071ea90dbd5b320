"""The edge model: how likely a vertex's edges in X are, if its counterpart in Y is a given one.

X is the smaller graph. Each vertex k of X is a witness to the pair (i, j). If k's counterpart is
adjacent to j, the edge (i, k) is probably there, with a similar weight; if not, it is there only at a
background rate that grows with the degrees. A pair's evidence is the log-likelihood ratio, summed over
the witnesses, against edges placed by degree alone.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vncore.refinement.model.network import Network, with_data
from vncore.refinement.model.pairs import Pairs

_FIRST_SURVIVAL = 0.6
_FIRST_WEIGHT_AGREEMENT = 0.7
_MOST_SURVIVAL = 0.95
_LEAST_BACKGROUND = 0.03
_PRIOR_EDGES = 10.0


@dataclass(frozen=True, eq=False)
class EdgeModel:
    survival: np.ndarray  # [u, t]: the chance that Y's edge of grade u shows in X with grade t
    background: float  # the share of X's edges, among matched vertices, that Y does not explain

    @classmethod
    def guess(cls, x: Network, y: Network) -> EdgeModel:
        """A cautious model to start from."""
        survival = _FIRST_SURVIVAL * min(1.0, (x.degrees.mean() + 0.1) / (y.degrees.mean() + 0.1))
        grades = _FIRST_WEIGHT_AGREEMENT * np.eye(x.grades) + (1 - _FIRST_WEIGHT_AGREEMENT) * x.grade_shares
        return cls(survival * grades, 1 - _FIRST_SURVIVAL)

    @classmethod
    def fit(cls, x: Network, y: Network, matches: Pairs) -> EdgeModel:
        """Count the edges that agree under one-to-one matches, each trusted as far as its value."""
        guess, trust = cls.guess(x, y), matches.values.astype(np.float32)
        seen = [layer[matches.rows][:, matches.rows] for layer in x.layers]
        given = [layer[matches.columns][:, matches.columns] for layer in y.layers]
        both = np.array([[trust @ (u.multiply(t) @ trust) for t in seen] for u in given], dtype=np.float64)
        offered = np.array([[trust @ (u @ trust)] for u in given], dtype=np.float64)
        survival = (both + _PRIOR_EDGES * guess.survival) / (offered + _PRIOR_EDGES)
        survival *= np.minimum(1, _MOST_SURVIVAL / survival.sum(axis=1, keepdims=True))
        edges = sum(float(trust @ (t @ trust)) for t in seen)
        background = (edges - both.sum() + _PRIOR_EDGES * guess.background) / (edges + _PRIOR_EDGES)
        return cls(survival, max(background, _LEAST_BACKGROUND))

    def kernels(self, y: Network) -> list[sparse.csr_array]:
        """For each grade of X, the chance that each edge of Y shows with that grade."""
        return [with_data(y.strength, chances) for chances in (y.memberships @ self.survival).T.copy()]


@dataclass(frozen=True, eq=False)
class Witnesses:
    """The parts of the evidence that need no matrix product."""

    weights: np.ndarray  # how much each witness counts
    rates: np.ndarray  # each witness's background edge rate, towards a vertex of average degree
    row_factors: np.ndarray  # with column_factors, a product that gives the evidence of unexplained edges
    column_factors: np.ndarray

    @classmethod
    def of(
        cls, x: Network, y: Network, model: EdgeModel, matched: np.ndarray, weights: np.ndarray
    ) -> Witnesses:
        """`matched` is the chance that each witness has a counterpart. One without says nothing."""
        matched = np.minimum(matched, 1.0)
        unexplained = 1 - matched + matched * model.background
        rates = (x.degrees + 0.5) / x.size
        heard = x.pattern @ (weights * matched)
        expected = (weights * matched) @ rates
        own, other = x.relative_degrees, y.relative_degrees
        constant = x.pattern @ (weights * np.log(unexplained)) - heard * np.log(own) + expected * own
        rows = np.column_stack([constant, heard, np.full(x.size, -model.background * expected)])
        columns = np.column_stack([np.ones(y.size), np.log(other), other])
        return cls(*(part.astype(np.float32) for part in (weights, rates * unexplained, rows, columns)))


def outsider_score(matched: float, rows: int, columns: int) -> float:
    """The evidence at which a pair is as likely true as its two vertices are to have no counterparts."""
    return float(np.log(np.clip((rows - matched + 1) * (columns - matched + 1) / (matched + 1), 1, columns)))
