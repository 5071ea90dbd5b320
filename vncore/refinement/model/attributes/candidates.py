"""Finds pairs whose attributes are alike without looking at every pair.

Vertices with the same values throughout are one *record*. Both graphs' records are sorted together, by
the columns in several orders, and each record of X meets the records of Y that land beside it. That also
finds the pairs which only a combination of weak columns singles out.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vncore.refinement.model.arrays import entries_of
from vncore.refinement.model.attributes.fields import Field
from vncore.refinement.model.attributes.values import NO_VALUE
from vncore.refinement.model.pairs import Pairs
from vncore.runtime.progress import Progress

_SORTINGS = 12
_WINDOW = 3  # Records met on each side, in each sorting.
_KEPT = 12  # Records kept for each record.
_PROPOSALS = 8
_FAR_BEHIND = 6.0  # A candidate this far below the best in log ratio is not proposed.


@dataclass(frozen=True, eq=False)
class Records:
    of_vertex: np.ndarray
    examples: np.ndarray  # a vertex that has each record
    sizes: np.ndarray

    @classmethod
    def of(cls, codes: Sequence[np.ndarray]) -> Records:
        numbers = np.zeros(len(codes[0]), np.int64)
        for column in codes:
            numbers = np.unique(numbers * (column.max() + 2) + column + 1, return_inverse=True)[1]
        _, examples, sizes = np.unique(numbers, return_index=True, return_counts=True)
        return cls(numbers, examples, sizes)


@dataclass(frozen=True, eq=False)
class Candidates:
    """Some pairs of a record of X and a record of Y, with their log ratios by the first guess."""

    first: Records
    second: Records
    pairs: Pairs

    @classmethod
    def among(cls, fields: Sequence[Field], rng: np.random.Generator, progress: Progress) -> Candidates:
        first, second = Records.of([f.first for f in fields]), Records.of([f.second for f in fields])
        shape = len(first.sizes), len(second.sizes)
        met = [_spelt_alike(field, first, second) for field in fields]
        keys = [
            [np.concatenate([own[first.examples], other[second.examples]]) for own, other in groupings]
            for field in fields
            if (groupings := field.comparison.groupings())
        ]
        found = cls(first, second, Pairs.none(shape))
        for sorting in range(min(_SORTINGS, len(keys) ** 2)):
            progress()
            met.append(_side_by_side(keys, sorting, shape, rng))
        pairs = Pairs.total(*met)
        ratios = np.zeros(len(pairs))
        for field in fields:
            progress()
            ratios += field.guess.ratios[field.grades(*found._vertices(pairs))]
        pairs = pairs.with_values(ratios)
        return cls(first, second, pairs.where(pairs.places() < _KEPT))

    @cached_property
    def vertices(self) -> tuple[np.ndarray, np.ndarray]:
        """A pair of vertices for each pair of records."""
        return self._vertices(self.pairs)

    def grouping(self) -> tuple[np.ndarray, np.ndarray]:
        """Labels that put each vertex of X with the record of Y that it is most like."""
        best = self.pairs.where(self.pairs.places() == 0)
        labels = np.full(len(self.first.sizes), NO_VALUE)
        labels[best.rows] = best.columns
        return labels[self.first.of_vertex], self.second.of_vertex

    def best_and_mean(self, ratios: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each vertex of X, the logs of its best and mean ratio over Y, from a log ratio per pair."""
        pairs = self.pairs
        best = pairs.with_values(ratios).row_maxima(empty=0.0)
        like_it = pairs.with_values(np.exp(ratios - best[pairs.rows]) * self.second.sizes[pairs.columns])
        mean = best + np.log(np.maximum(like_it.row_sums(), 1) / len(self.second.of_vertex))
        return best[self.first.of_vertex], mean[self.first.of_vertex]

    def proposals(self, degrees1: np.ndarray, degrees2: np.ndarray) -> Pairs:
        """A few vertices of Y for each of X. Of a record that many share, those closest in degree."""
        pairs = self.pairs
        pairs = pairs.where(pairs.values > np.maximum(pairs.row_maxima()[pairs.rows] - _FAR_BEHIND, 0))
        rows, pair = entries_of(pairs.row_starts, self.first.of_vertex)
        record, sizes = pairs.columns[pair], self.second.sizes[pairs.columns[pair]]
        own, other = (np.log((degrees + 0.5) / (degrees.mean() + 0.5)) for degrees in (degrees1, degrees2))
        span = 2 * max(np.abs(own).max(), np.abs(other).max()) + 1
        keys = self.second.of_vertex * span + other
        order = np.argsort(keys, kind="stable")
        counts, ends = np.minimum(sizes, _PROPOSALS), np.cumsum(self.second.sizes)[record]
        middle = np.searchsorted(keys[order], record * span + own[rows])
        starts = np.clip(middle - counts // 2, ends - sizes, ends - counts)
        entry = np.repeat(np.arange(len(rows)), counts)
        columns = order[np.arange(len(entry)) + (starts - np.cumsum(counts) + counts)[entry]]
        merit = pairs.values[pair[entry]] - np.abs(own[rows[entry]] - other[columns])
        found = Pairs.of((len(own), len(other)), rows[entry], columns, merit)
        found = found.where(found.places() < _PROPOSALS)
        return found.with_values(np.zeros(len(found)))

    def _vertices(self, pairs: Pairs) -> tuple[np.ndarray, np.ndarray]:
        return self.first.examples[pairs.rows], self.second.examples[pairs.columns]


def _side_by_side(
    keys: list[list[np.ndarray]], sorting: int, shape: tuple[int, int], rng: np.random.Generator
) -> Pairs:
    """Each column leads in turn. It is taken finely and coarsely by turns, and the others coarsely first."""
    round_, leader = divmod(sorting, len(keys))
    others = [keys[other] for other in rng.permutation(len(keys)) if other != leader]
    by = [keys[leader][round_ % 2 - 1], *(k[0] for k in others), keys[leader][-1], *(k[-1] for k in others)]
    order = np.lexsort(by[::-1])
    in_y = order >= shape[0]
    rows, ranked = order[~in_y], order[in_y] - shape[0]
    places = np.cumsum(in_y)[~in_y, None] + np.arange(-_WINDOW, _WINDOW)
    return Pairs.of(shape, np.repeat(rows, 2 * _WINDOW), ranked[np.clip(places.ravel(), 0, shape[1] - 1)])


def _spelt_alike(field: Field, first: Records, second: Records) -> Pairs:
    """Pairs of records whose values are close in spelling. Sorting finds the values that many share."""
    shape, near = (len(first.sizes), len(second.sizes)), field.comparison.neighbours()
    if near is None:
        return Pairs.none(shape)
    own, other = field.first[first.examples], field.second[second.examples]
    given = np.flatnonzero(other != NO_VALUE)
    holders = Pairs.of((near.shape[1], shape[1]), other[given], given)
    near = near.where(np.diff(holders.row_starts)[near.columns] <= _WINDOW)
    rows = np.flatnonzero(own != NO_VALUE)
    asker, value = entries_of(near.row_starts, own[rows])
    asked, holder = entries_of(holders.row_starts, near.columns[value])
    return Pairs.of(shape, rows[asker[asked]], holders.columns[holder])
