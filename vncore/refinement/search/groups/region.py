"""The part of Y around a placement, small enough to score every move exactly."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vncore.refinement.model.pairs import Pairs
from vncore.refinement.search.groups.rates import NOWHERE, Rates, as_pairs

UNPLACED_PAIRS = 0.6
"""X predicts each of its ties from all the others, which flatters it where both ends are left out."""

_STRANGERS = 10.0  # A member that Y lacks stands in for about so many candidates of its circle.
_TIE_VOTE, _EXTRA_TIE_VOTE = 6.0, 2.0  # Rough log-likelihood ratios, only to choose the region.
_COLUMNS_PER_ROW, _SPARE_COLUMNS = 2, 200


@dataclass(frozen=True, eq=False)
class Region:
    """Columns are numbered within the region, and one more at the end stands for `NOWHERE`.

    Scores are log-likelihood ratios against ties placed uniformly within the group.
    """

    rates: Rates
    columns: np.ndarray  # their positions in Y, ascending
    numbered: sparse.csr_array  # Y's entries among them, numbered from 1
    tied: np.ndarray  # for two columns, what a tie between their rows adds
    untied: np.ndarray  # and what they score without one
    alone: np.ndarray  # rows by columns

    @classmethod
    def around(cls, rates: Rates, placements: Sequence[np.ndarray], candidates: int) -> Region:
        """All these placements, and a few more candidates for each row of the first."""
        setting, y = rates.setting, rates.setting.problem.y
        columns = np.unique(
            np.concatenate([*placements, setting.known, _candidates(rates, placements[0], candidates)])
        )
        columns = columns[columns != NOWHERE]
        numbered = sparse.csr_array(y.numbered[columns][:, columns])
        chances = rates.untied_chances(setting.links.among(columns))
        chances[numbered.nonzero()] = rates.survival
        untied = np.log((1 - chances) / np.float32(1 - setting.density))
        tied = np.log(chances / np.float32(setting.density)) - untied
        for table in (tied, untied):
            np.fill_diagonal(table, 0)
        size = setting.problem.x.size
        alone = rates.alone(np.repeat(np.arange(size), len(columns)), np.tile(columns, size)).reshape(
            size, -1
        )
        alone = np.pad(alone, ((0, 0), (0, 1)), constant_values=np.log(_STRANGERS * rates.missing))
        return cls(rates, columns, numbered, np.pad(tied, (0, 1)), np.pad(untied, (0, 1)), alone)

    def local(self, placement: np.ndarray) -> np.ndarray:
        return np.where(placement == NOWHERE, NOWHERE, np.searchsorted(self.columns, placement))

    def in_y(self, local: np.ndarray) -> np.ndarray:
        return np.append(self.columns, NOWHERE)[local]

    def score(self, local: np.ndarray) -> float:
        """The logarithm of a placement's posterior chance, up to a constant."""
        unplaced, out = self.rates.setting.unplaced, local == NOWHERE
        left_out = unplaced[out][:, ~out].sum() + UNPLACED_PAIRS * unplaced[out][:, out].sum() / 2
        alone = self.alone[np.arange(len(local)), local].sum(dtype=np.float64)
        return self.tie_score(local) + sum(self.channel_scores(local)) + float(left_out + alone)

    def row_scores(self, local: np.ndarray) -> np.ndarray:
        """Each row's part in the score, without the channels. Every pair counts half for each of its ends."""
        setting, placed = self.rates.setting, local != NOWHERE
        pairs = setting.ties * self.tied[local][:, local] + self.untied[local][:, local]
        pairs = np.where(np.outer(placed, placed), pairs, UNPLACED_PAIRS * setting.unplaced)
        return np.asarray(self.alone[np.arange(len(local)), local] + pairs.sum(axis=1) / 2)

    def tie_score(self, local: np.ndarray) -> float:
        """How well Y explains the ties, and their absence, among the rows that are placed."""
        x = self.rates.setting.problem.x
        present = self.tied[local[x.owners], local[x.pattern.indices]].sum(dtype=np.float64)
        return float(present + self.untied[local][:, local].sum(dtype=np.float64)) / 2

    def channel_scores(self, local: np.ndarray) -> list[float]:
        x, channels = self.rates.setting.problem.x, self.rates.channels
        first, second = local[x.owners], local[x.pattern.indices]
        own = np.flatnonzero((first != NOWHERE) & (second != NOWHERE))
        if not channels or not len(own):
            return [0.0] * len(channels)
        other = self.numbered[first[own], second[own]] - 1
        return [
            float(each.at(own[other >= 0], other[other >= 0]).sum(dtype=np.float64)) / 2 for each in channels
        ]


def _candidates(rates: Rates, placement: np.ndarray, count: int) -> np.ndarray:
    x, y = rates.setting.problem.x, rates.setting.problem.y
    beside = as_pairs(placement, y.size).matrix() @ y.pattern
    shared = (x.pattern @ beside).tocoo()
    pairs = Pairs.of((x.size, y.size), shared.row, shared.col, _TIE_VOTE * shared.data)
    pairs = Pairs.total(
        pairs,
        *(
            each.with_values(0 * each.values)
            for each in (term.proposals() for term in rates.setting.problem.terms)
        ),
    )
    scores = (
        pairs.values
        - _EXTRA_TIE_VOTE * beside.sum(axis=0)[pairs.columns]
        + rates.alone(pairs.rows, pairs.columns)
    )
    free = pairs.with_values(scores).where(~np.isin(pairs.columns, placement, kind="table"))
    places = free.places()
    wanted = free.columns[places < count][np.argsort(places[places < count], kind="stable")]
    first = np.sort(np.unique(wanted, return_index=True)[1])
    return wanted[first[: _COLUMNS_PER_ROW * x.size + _SPARE_COLUMNS]]
