"""Expectation-maximisation for one Gaussian mixture.

A Gaussian's log-density is linear in a point's coordinates and their products. With those tabulated
once, each E step and each M step is a single matrix product.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vncore.runtime.progress import SILENT, Progress

COVARIANCE_TYPES = ("spherical", "diag", "tied", "full")


@dataclass(frozen=True, eq=False)
class Mixture:
    weights: np.ndarray  # (K,)
    means: np.ndarray  # (K, d)
    covariances: np.ndarray  # (K, d, d)
    covariance_type: str
    responsibilities: np.ndarray  # (K, n)
    log_likelihood: float

    @property
    def bic(self) -> float:
        """Lower is better."""
        count, d = self.means.shape
        triangle = d * (d + 1) // 2
        shape = {"spherical": count, "diag": count * d, "tied": triangle, "full": count * triangle}
        parameters = count * (d + 1) - 1 + shape[self.covariance_type]
        return parameters * math.log(self.responsibilities.shape[1]) - 2 * self.log_likelihood


class MixtureFitter:
    """Fits mixtures to one set of points, with `floor` added to every variance."""

    def __init__(self, points: np.ndarray, floor: float) -> None:
        self._points, self._floor = points, floor
        self._identity = np.eye(points.shape[1])
        self._upper = np.triu_indices(points.shape[1])
        self._scatter = points.T @ points

    def fit(
        self,
        responsibilities: np.ndarray,
        covariance_type: str,
        tolerance: float,
        rounds: int,
        progress: Progress = SILENT,
    ) -> Mixture:
        """Iterate from (K, n) memberships until the mean log-likelihood gains less than `tolerance`."""
        n, d = self._points.shape
        table = self._products if covariance_type == "full" else self._squares
        if covariance_type == "tied":
            table = table[: d + 1]
        previous = -math.inf
        for _ in range(rounds):
            progress()
            sums = responsibilities @ table.T
            sizes = sums[:, 0] + 1e-12
            moments = sums / sizes[:, None]
            means = moments[:, 1 : d + 1]
            spread = self._spread(covariance_type, sizes, means, moments[:, d + 1 :])
            coefficients, shared = self._log_density(covariance_type, sizes / n, means, spread)
            responsibilities = coefficients @ table
            peaks = responsibilities.max(axis=0)
            responsibilities -= peaks
            # The clip keeps out denormal numbers, on which arithmetic is very slow.
            np.exp(np.maximum(responsibilities, -60, out=responsibilities), out=responsibilities)
            totals = responsibilities.sum(axis=0)
            responsibilities /= totals
            likelihood = float((peaks + np.log(totals)).sum()) + shared - n * d * math.log(2 * math.pi) / 2
            if likelihood - previous < tolerance * n:
                break
            previous = likelihood
        matrices = spread[:, :, None] * self._identity if spread.ndim == 2 else spread
        covariances = np.broadcast_to(matrices, (len(means), d, d))
        return Mixture(sizes / n, means, covariances, covariance_type, responsibilities, likelihood)

    @cached_property
    def _squares(self) -> np.ndarray:
        return np.vstack([np.ones(len(self._points)), self._points.T, self._points.T**2])

    @cached_property
    def _products(self) -> np.ndarray:
        rows, columns = self._upper
        return np.vstack(
            [np.ones(len(self._points)), self._points.T, self._points.T[rows] * self._points.T[columns]]
        )

    def _spread(self, kind: str, sizes: np.ndarray, means: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Variances (K, d) for the axis-aligned types; matrices for the others, a single one if tied."""
        if kind == "tied":
            pooled = (self._scatter - (means.T * sizes) @ means) / len(self._points)
            return (pooled + self._floor * self._identity)[None]
        if kind == "full":
            rows, columns = self._upper
            matrices = np.empty((len(means), *self._identity.shape))
            matrices[:, rows, columns] = matrices[:, columns, rows] = second
            return matrices - means[:, :, None] * means[:, None, :] + self._floor * self._identity
        variances = second - means**2 + self._floor
        if kind == "spherical":
            variances[:] = variances.mean(axis=1, keepdims=True)
        return variances

    def _log_density(
        self, kind: str, weights: np.ndarray, means: np.ndarray, spread: np.ndarray
    ) -> tuple[np.ndarray, float]:
        """Each component's coefficients for the table, and the summed term that all components share."""
        shared = 0.0
        if spread.ndim == 2:
            linear, quadratic, log_determinants = means / spread, -0.5 / spread, np.log(spread).sum(axis=1)
        else:
            precisions, log_determinants = np.linalg.inv(spread), np.linalg.slogdet(spread)[1]
            linear = (precisions @ means[:, :, None])[:, :, 0]
            if kind == "tied":
                quadratic, shared = means[:, :0], -0.5 * float((precisions[0] * self._scatter).sum())
            else:
                rows, columns = self._upper
                quadratic = (precisions * (0.5 * self._identity - 1))[:, rows, columns]
        constant = np.log(weights) - 0.5 * (log_determinants + (linear * means).sum(axis=1))
        return np.concatenate([constant[:, None], linear, quadratic], axis=1), shared
