"""What a member's degree in the group says about its degree in the whole network.

The logarithm of their ratio follows a mixture. One part is centred on zero, for subjects who come with all
their contacts; the others are for members with more and more of their ties outside. The mixture is learnt.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Problem

_CENTRES = np.array([-0.7, 0.0, 0.25, 0.6, 1.1, 1.8, 2.8, 1.0])
_SPREADS = np.array([0.4, 0.03, 0.12, 0.2, 0.3, 0.4, 0.6, 2.5])
_FIRST_SHARES = np.array([0.02, 0.28, 0.22, 0.2, 0.14, 0.08, 0.03, 0.03])
_CONTACT_SHARES = np.array([0.02, 0.1, 0.1, 0.13, 0.2, 0.22, 0.18, 0.05])
_COUNTING_NOISE = 0.2  # The variance of the logarithm of a degree, times that degree.
_STRANGERS_RANGE = 4.0  # The logarithm of a stranger's degree is spread over about this much.
_PRIOR_OBSERVATIONS = 8.0
_EM_STEPS = 10


@dataclass(frozen=True, eq=False)
class DegreeRatios:
    problem: Problem
    shares: np.ndarray

    @classmethod
    def guess(cls, problem: Problem) -> DegreeRatios:
        return cls(problem, _FIRST_SHARES)

    @classmethod
    def of_contacts(cls, problem: Problem) -> DegreeRatios:
        """A guess for people who are in the group only because a subject knows them."""
        return cls(problem, _CONTACT_SHARES)

    def refitted(self, matches: Pairs) -> DegreeRatios:
        parts = _densities(self.problem.x.degrees[matches.rows], self.problem.y.degrees[matches.columns])
        return DegreeRatios(self.problem, mixture_shares(parts, _FIRST_SHARES))

    def table(self) -> tuple[np.ndarray, np.ndarray]:
        """Log-likelihood ratios by row and distinct degree of Y, and each column's place among those."""
        (own, row_kinds), (other, column_kinds) = (
            _distinct(network.degrees) for network in (self.problem.x, self.problem.y)
        )
        ratios = np.log(_STRANGERS_RANGE * _densities(own[:, None], other) @ self.shares)
        return ratios.astype(np.float32)[row_kinds], column_kinds


def mixture_shares(likelihoods: np.ndarray, first: np.ndarray) -> np.ndarray:
    """Fit the shares of a mixture by EM, from each observation's likelihood under each part."""
    shares = first
    for _ in range(_EM_STEPS):
        counts = shares * (likelihoods.T @ (1 / (likelihoods @ shares)))
        shares = (counts + _PRIOR_OBSERVATIONS * first) / (len(likelihoods) + _PRIOR_OBSERVATIONS)
    return shares


def _distinct(degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    whole = degrees.astype(np.int64)
    occurs = np.bincount(whole) > 0
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[whole]


def _densities(inside: np.ndarray, whole: np.ndarray) -> np.ndarray:
    variances = _SPREADS**2 + _COUNTING_NOISE / (inside[..., None] + 1)
    gaps = np.log((whole + 1) / (inside + 1))[..., None] - _CENTRES
    return np.exp(-0.5 * gaps**2 / variances) / np.sqrt(2 * np.pi * variances)
