"""One comparison, laid over some vertices of X and Y."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vncore.refinement.model.arrays import batches
from vncore.refinement.model.attributes.comparisons import Comparison
from vncore.refinement.model.attributes.rates import MISSING, Learnt
from vncore.refinement.model.attributes.values import NO_VALUE

_MOST_TABLE_CELLS = 10_000_000  # Up to here, grading every pair of distinct values once is the quickest way.
_BATCH_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Field:
    title: str
    comparison: Comparison
    first: np.ndarray
    second: np.ndarray

    def grades(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        (codes1, places1), (codes2, places2) = self._distinct
        if len(codes1) * len(codes2) <= _MOST_TABLE_CELLS:
            return self._table.ravel()[(places1 * len(codes2))[rows] + places2[columns]]
        first, second = self.first[rows], self.second[columns]
        given = (first != NO_VALUE) & (second != NO_VALUE)
        grades = np.full(len(rows), MISSING, np.uint16)
        grades[given] = self.comparison.grades(first[given], second[given])
        return grades

    def add_everywhere(self, ratios: np.ndarray, total: np.ndarray) -> None:
        """Add to `total` every pair's entry of a table by grade."""
        (_, places1), (_, places2) = self._distinct
        for part in batches(np.full(len(places1), len(places2)), _BATCH_CELLS):
            held, places = np.unique(places1[part], return_inverse=True)
            total[part] += ratios.take(self._table[held]).take(places2, axis=1).take(places, axis=0)

    def within(self, rows: np.ndarray, columns: np.ndarray) -> Field:
        return replace(self, first=self.first[rows], second=self.second[columns])

    @cached_property
    def guess(self) -> Learnt:
        return self.comparison.rates.learn(np.zeros(0, np.uint16), np.zeros(0))

    @cached_property
    def _distinct(self) -> list[tuple[np.ndarray, np.ndarray]]:
        return [np.unique(codes, return_inverse=True) for codes in (self.first, self.second)]

    @cached_property
    def _table(self) -> np.ndarray:
        (codes1, _), (codes2, _) = self._distinct
        table = np.empty((len(codes1), len(codes2)), np.uint16)
        for part in batches(np.full(len(codes1), len(codes2)), _BATCH_CELLS):
            table[part] = self.comparison.grid(np.maximum(codes1[part], 0), np.maximum(codes2, 0))
        table[codes1 == NO_VALUE] = table[:, codes2 == NO_VALUE] = MISSING
        return table
