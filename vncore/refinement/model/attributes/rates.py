"""Learns from matches how much each grade of agreement counts.

A counterpart's value is a mixture: unrelated (forged or wrong), equal, or somewhere among the closest
share q of all values, for a ladder of q. The weights of that mixture are fitted by EM, as in Fellegi and
Sunter's record linkage.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

_STEP, _STEPS = 0.125, 144  # Surprise is graded in eighths of a nat.
MISSING, CLOSE, EQUAL = 0, 1, 1 + _STEPS  # The last two are followed by one grade per step.
_SURPRISES = _STEP * np.arange(_STEPS)
_RUNGS = _SURPRISES[4::4]  # The ladder of q, as surprises.
_PRIOR_MATCHES = 10.0  # How many matches the first guess is worth.
_LEAST_UNRELATED = 0.005
_ROUNDS = 15
_MOST_GAIN = 3.0  # What one match can add to the case for a column, so that a coincidence proves nothing.


@dataclass(frozen=True, eq=False)
class Learnt:
    ratios: np.ndarray  # a log-likelihood ratio for each grade
    gain: float  # how much better they explain the matches than chance does


class Rates(Protocol):
    def learn(self, grades: np.ndarray, trust: np.ndarray) -> Learnt:
        """From the grades of some matches. Without any, this is the first guess."""


def steps(shares: np.ndarray) -> np.ndarray:
    """The surprise of events with these chances, rounded down so that chance alone never gains."""
    surprise = -np.log(np.maximum(shares, 1e-12, dtype=np.float32))
    return np.clip(surprise / _STEP, 0, _STEPS - 1).astype(np.uint16)


@dataclass(frozen=True)
class SurpriseRates:
    """`equal` and `close` are a first guess at the shares of counterparts whose values are so."""

    equal: float
    close: float

    def learn(self, grades: np.ndarray, trust: np.ndarray) -> Learnt:
        seen = np.bincount(grades, trust, EQUAL + _STEPS)[CLOSE:]
        parts, weights = _PARTS[seen > 0], self._guess
        for _ in range(_ROUNDS):
            weights = weights * ((seen[seen > 0] / (parts @ weights)) @ parts) + _PRIOR_MATCHES * self._guess
            weights /= weights.sum()
        close, equal = np.split(_PARTS @ weights + _LEAST_UNRELATED, 2)
        equal += _ALSO_CLOSE @ weights[2:]
        ratios = np.log(np.concatenate([close, equal]) / (1 + _LEAST_UNRELATED))
        fitted = np.minimum(np.log(parts @ weights), _MOST_GAIN)
        return Learnt(np.append(0, ratios).astype(np.float32), float(seen[seen > 0] @ fitted))

    @cached_property
    def _guess(self) -> np.ndarray:
        ladder = 1 / np.arange(4, 4 + len(_RUNGS))
        return np.concatenate([[1 - self.equal - self.close, self.equal], self.close * ladder / ladder.sum()])


@dataclass(frozen=True, eq=False)
class RecodingRates:
    """Learns a table from the values of X to those of Y."""

    rows: int
    shares: np.ndarray  # of the values of Y

    def learn(self, grades: np.ndarray, trust: np.ndarray) -> Learnt:
        seen = np.bincount(grades, trust, 1 + self.rows * len(self.shares))[1:].reshape(self.rows, -1)
        # One match is left out of every cell, or a pair would vouch for itself.
        others = np.maximum(seen - 1, 0)
        totals = seen.sum(axis=1, keepdims=True) + _PRIOR_MATCHES / 2
        ratios = np.log((others / self.shares + totals - others.sum(axis=1, keepdims=True)) / totals)
        gain = (others * np.minimum(ratios, _MOST_GAIN)).sum() - 2 * np.count_nonzero(others)
        return Learnt(np.append(0, ratios).astype(np.float32), float(gain))


def _mixture_parts() -> np.ndarray:
    """For each grade but the missing one, its likelihood ratio under each part: unrelated, equal, close."""
    parts = np.zeros((2 * _STEPS, 2 + len(_RUNGS)))
    parts[:, 0] = 1
    parts[_STEPS:, 1] = np.exp(_SURPRISES)
    parts[:_STEPS, 2:] = (_SURPRISES[:, None] >= _RUNGS) * np.exp(_RUNGS)
    return parts


_PARTS = _mixture_parts()
# Being equal is one way of being close. The fit leaves that out, or equal values would vouch for near ones.
_ALSO_CLOSE = np.exp(np.minimum(_SURPRISES[:, None], _RUNGS))
