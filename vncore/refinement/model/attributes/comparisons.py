"""Grades a pair of values by its surprise: how seldom two unrelated vertices would be so close.

That puts categories, numbers and texts on one scale, on which a rare value counts for more. A grade never
changes, so that learning only has to replace a short table.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from vncore.refinement.model.attributes.rates import CLOSE, EQUAL, Rates, RecodingRates, SurpriseRates, steps
from vncore.refinement.model.attributes.spelling import Spellings
from vncore.refinement.model.attributes.values import NO_VALUE, Column, tally
from vncore.refinement.model.pairs import Pairs
from vncore.runtime.progress import Progress

_BANDS = 8
_COSINE_STEPS = 200
_SAMPLED_PAIRS, _SAMPLING_NOISE = 50_000, 20
_LEAST_COINCIDENCE = 0.02
_OTHER_SCALE_FROM = 0.1  # The largest gap between the two distribution functions.
_RECODED_BELOW = 0.7  # The share of values that the other graph also has.
_MOST_RECODED = 250


class Comparison(ABC):
    """One way to compare a column. `first` and `second` hold a code for each vertex of X and of Y."""

    rates: Rates

    def __init__(self, first: np.ndarray, second: np.ndarray, size: int) -> None:
        self.first, self.second = first, second
        self._counts = tally(first, size), tally(second, size)

    @abstractmethod
    def grades(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The grade of each pair of codes."""

    def grid(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The grade of each of the first codes with each of the second."""
        return self.grades(first[:, None], second[None, :])

    @abstractmethod
    def groupings(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Labels for the vertices of X and Y that counterparts would tend to share, the coarsest first."""

    def neighbours(self) -> Pairs | None:
        """Codes of Y that are close to each code of X, where sorting would not bring them together."""
        return None

    @cached_property
    def _equal_grades(self) -> np.ndarray:
        own, other = self._counts
        # A value that only one vertex has is met by chance about as often as Good and Turing would say.
        coincidence = np.clip(2 * (other == 2).sum() / max((other == 1).sum(), 1), _LEAST_COINCIDENCE, 1)
        holders = np.where(np.maximum(own, other) > 1, np.maximum(other, 1), coincidence)
        return EQUAL + steps(holders / other.sum())


class ByDistance(Comparison):
    """Numbers and dates. Codes ascend with the values, and only the share of Y between two of them counts."""

    rates = SurpriseRates(equal=0.35, close=0.35)

    def grades(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        below = self._share_below
        between = below[np.maximum(first, second) + 1] - below[np.minimum(first, second)]
        return np.where(first == second, self._equal_grades[first], CLOSE + steps(2 * between))

    def groupings(self) -> list[tuple[np.ndarray, np.ndarray]]:
        bands = np.append((self._share_below[:-1] * _BANDS).astype(np.int32), NO_VALUE)
        return [(bands[self.first], bands[self.second]), (self.first, self.second)]

    def rescaled(self) -> ByDistance | None:
        """Each value of X as the value with the same rank in Y, if the two seem to be on other scales."""
        own = self._counts[0] / self._counts[0].sum()
        if np.abs(np.cumsum(own) - self._share_below[1:]).max() < _OTHER_SCALE_FROM:
            return None
        same_rank = np.searchsorted(self._share_below[1:-1], np.cumsum(own) - own / 2).astype(np.int32)
        return ByDistance(np.append(same_rank, NO_VALUE)[self.first], self.second, len(own))

    @cached_property
    def _share_below(self) -> np.ndarray:
        return (np.concatenate([[0], np.cumsum(self._counts[1])]) / self._counts[1].sum()).astype(np.float32)


class BySpelling(Comparison):
    """Categories and texts. Values that differ may be one value misspelt."""

    def __init__(self, first: np.ndarray, second: np.ndarray, column: Column, progress: Progress) -> None:
        super().__init__(first, second, len(column.values))
        self.rates = SurpriseRates(0.35, 0.35) if column.kind == "text" else SurpriseRates(0.68, 0.02)
        self._spellings = Spellings(column.values.tolist(), progress)
        held1, held2 = map(np.flatnonzero, self._counts)
        self._nearest = self._spellings.nearest(held1, held2)
        self._close_grades = CLOSE + steps(self._share_as_close())

    def grades(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return self._graded(first, second, self._spellings.between(first, second))

    def grid(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return self._graded(first[:, None], second, self._spellings.grid(first, second))

    def groupings(self) -> list[tuple[np.ndarray, np.ndarray]]:
        closest = np.append(np.arange(len(self._counts[0])), NO_VALUE)
        absent = self._nearest.where(self._leads & (self._counts[1][self._nearest.rows] == 0))
        closest[absent.rows] = absent.columns
        return [(closest[self.first], self.second)]

    def neighbours(self) -> Pairs:
        return self._nearest

    def _graded(self, first: np.ndarray, second: np.ndarray, cosines: np.ndarray) -> np.ndarray:
        return np.where(first == second, self._equal_grades[first], self._close_grades[_cosine_step(cosines)])

    @cached_property
    def _leads(self) -> np.ndarray:
        return self._nearest.places() == 0

    def _share_as_close(self) -> np.ndarray:
        """By cosine, the share of unrelated pairs that differ and are at least so close.

        A sample gives the common cosines. The rare ones are counted among each value's nearest, without
        the pairs that may be counterparts.
        """

        def at_least(cosines: np.ndarray, weights: np.ndarray) -> np.ndarray:
            return np.cumsum(np.bincount(_cosine_step(cosines), weights, _COSINE_STEPS + 1)[::-1])[::-1]

        (own, other), near = self._counts, self._nearest
        first, second = own[near.rows], other[near.columns]
        unrelated = (first * second - self._leads * np.minimum(first, second)) * (near.rows != near.columns)
        counted = (at_least(near.values, unrelated) + 1) / (float(own.sum()) * other.sum())
        first, second = even_sample(
            np.repeat(np.arange(len(own)), own), np.repeat(np.arange(len(own)), other)
        )
        hits = at_least(self._spellings.between(first, second), first != second)
        shares = np.maximum(counted, (hits - _SAMPLING_NOISE) / len(first) - 1 / other.sum())
        shares[0] = 1
        return shares


class ByRecoding(Comparison):
    """Categories that the two graphs write differently. Each pair of values is a grade of its own."""

    def __init__(self, first: np.ndarray, second: np.ndarray) -> None:
        super().__init__(_commonest(first), _commonest(second), _MOST_RECODED)
        own, other = (counts[counts > 0] for counts in self._counts)
        self.rates, self._width = RecodingRates(len(own), other / other.sum()), len(other)

    def grades(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return (1 + first * self._width + second).astype(np.uint16)

    def groupings(self) -> list[tuple[np.ndarray, np.ndarray]]:
        return []


def comparisons_of(column: Column, swapped: bool, progress: Progress) -> list[Comparison]:
    """The ways in which the column might agree, the plainest first."""
    first, second = (column.codes2, column.codes1) if swapped else (column.codes1, column.codes2)
    if len(column.values) < 2 or NO_VALUE in (first.max(), second.max()):
        return []
    if column.ordered:
        plain = ByDistance(first, second, len(column.values))
        return [plain, rescaled] if (rescaled := plain.rescaled()) else [plain]
    found: list[Comparison] = [BySpelling(first, second, column, progress)]
    shares1, shares2 = column.shares
    if column.kind == "category" and max(shares1 @ (shares2 > 0), shares2 @ (shares1 > 0)) < _RECODED_BELOW:
        found.append(ByRecoding(first, second))
    return found


def even_sample(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pairs that cover the two arrays evenly, as a random sample would: a lattice on the golden ratio."""
    count = min(_SAMPLED_PAIRS, len(first) * len(second))
    along = np.arange(count)
    across = (along * (np.sqrt(5) - 1) / 2) % 1
    return first[along * len(first) // count], second[(across * len(second)).astype(np.int64)]


def _cosine_step(cosines: np.ndarray) -> np.ndarray:
    return (cosines * _COSINE_STEPS + 0.01).astype(np.uint8)


def _commonest(codes: np.ndarray) -> np.ndarray:
    """Renumbered from the commonest value down. The rarest count as missing."""
    counts = tally(codes, 0)
    kept = np.argsort(-counts, kind="stable")[: min(_MOST_RECODED, np.count_nonzero(counts))]
    renumbered = np.full(len(counts) + 1, NO_VALUE, np.int32)
    renumbered[kept] = np.arange(len(kept))
    return renumbered[codes]
