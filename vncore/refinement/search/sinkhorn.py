"""Sinkhorn scaling: rows sum to 1 with the chance of having no counterpart, and columns to at most 1."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vncore.refinement.model.arrays import Operator
from vncore.refinement.model.pairs import Pairs, Pins
from vncore.runtime.progress import Progress

_FLOOR = -45.0  # Smaller chances would become denormal numbers, which are slow.
_BIDS = 3  # per row, on the dense route
_MOST_STEPS = 40
_TOLERATED_EXCESS = 0.002  # Chance claimed beyond 1 per column, as a share of the rows.


class Balancer:
    """Turns log scores into chances, round after round. `outsider` is the score of matching nothing."""

    def __init__(self, pins: Pins, progress: Progress) -> None:
        self._pins, self._progress = pins, progress
        # What each column charges for being in demand. Carrying it over saves most of the steps.
        self._prices = np.zeros(len(pins.closed_columns), np.float32)

    def dense(self, scores: np.ndarray, outsider: float | None = None, firm: bool = False) -> np.ndarray:
        """Overwrites `scores`. Without `outsider`, every open row must match. `firm` settles contests."""
        scores -= self._prices
        self._pins.rule_out(scores)
        outside = np.float32(-1e9 if outsider is None else outsider)
        if firm:
            scores -= self._bid(Pairs.leading_few(scores, _BIDS), float(outside))
        top = np.maximum(scores.max(axis=1), outside)
        scores -= top[:, None]
        np.exp(np.maximum(scores, _FLOOR, out=scores), out=scores)
        rows, columns = self._scales(scores, np.exp(np.maximum(outside - top, _FLOOR)))
        scores *= rows[:, None]
        scores *= columns
        scores[self._pins.known.rows, self._pins.known.columns] = 1
        return scores

    def sparse(self, scores: Pairs, outsider: float) -> Pairs:
        """`scores` hold the known pairs and open ones."""
        net = scores.with_values(scores.values - self._prices[scores.columns])
        net = net.with_values(net.values - self._bid(net, outsider)[net.columns])
        top = np.maximum(net.row_maxima(), outsider)
        odds = np.exp(np.maximum(net.values - top[scores.rows], _FLOOR))
        matrix = sparse.csr_array((odds, scores.columns, scores.row_starts), shape=scores.shape)
        rows, columns = self._scales(matrix, np.exp(np.maximum(outsider - top, _FLOOR)))
        chances = odds * rows[scores.rows] * columns[scores.columns]
        return scores.with_values(np.where(self._pins.known.at(scores) > 0, 1.0, chances))

    def _bid(self, net: Pairs, outsider: float) -> np.ndarray:
        """Raise each column's price to halfway between its two highest bids, as an auction would.

        Scaling reaches that price too, but only a fraction of a nat at a time.
        """
        net = net.where(np.isfinite(net.values))
        best, second, is_best = _top_two(net.rows, net.values, net.shape[0], outsider)
        bids = net.values - np.where(is_best, second[net.rows], best[net.rows])
        highest, next_highest, _ = _top_two(net.columns, bids, net.shape[1], -np.inf)
        rise = np.maximum(highest + next_highest, 0).astype(np.float32) / 2
        self._prices += rise
        return rise

    def _scales(self, odds: Operator, unmatched: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        ceiling = np.exp(np.minimum(self._prices, 15))  # A price never falls below zero.
        columns = np.ones_like(ceiling)
        for _ in range(_MOST_STEPS):
            self._progress()
            demand = odds.T @ (1 / (odds @ columns + unmatched))
            excess = np.maximum(demand * columns - 1, 0).sum()
            columns = np.clip(1 / np.maximum(demand, 1e-30), 1e-9, ceiling)
            if excess < _TOLERATED_EXCESS * len(unmatched):
                break
        self._prices -= np.log(columns)
        return 1 / (odds @ columns + unmatched), columns


def _top_two(
    groups: np.ndarray, values: np.ndarray, count: int, least: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each group's largest and second largest value, with `least` among them, and flags for the largest."""
    best, second = np.full(count, least), np.full(count, least)
    np.maximum.at(best, groups, values)
    is_best = values == best[groups]
    np.maximum.at(second, groups[~is_best], values[~is_best])
    return best, np.where(np.bincount(groups[is_best], minlength=count) > 1, best, second), is_best
