"""A Markov chain over the placements within a region. Cooled, it polishes one; warm, it gives chances."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.special import expit

from vncore.refinement.search.groups.rates import NOWHERE
from vncore.refinement.search.groups.region import UNPLACED_PAIRS, Region

_FLOOR = -60.0  # Smaller chances would become denormal numbers, which are slow.
_LEAST_BLOCK = 3


class Chain:
    """A row moves to a free column, swaps with another row, or leaves. Columns are the region's."""

    def __init__(self, region: Region, placement: np.ndarray, rng: np.random.Generator) -> None:
        self._region, self._rng = region, rng
        self._setting, self._x = region.rates.setting, region.rates.setting.problem.x
        size = self._x.size
        self.state = np.full(size, NOWHERE)
        self._holders = np.full(len(region.columns) + 1, NOWHERE)
        self._fields = region.alone.copy()  # what each row's ties and own evidence give it in each column
        self._fields[:, NOWHERE] += (UNPLACED_PAIRS - 1) * self._setting.unplaced.sum(axis=1)
        self._crowding = np.zeros(len(self._holders), np.float32)  # the `untied` scores of each column
        self._entries = region.numbered.toarray() - 1 if region.rates.channels else None
        self._move(np.arange(size), region.local(placement))

    def sweep(self, temperature: float) -> np.ndarray:
        """Give every row a chance to move. Returns each row's chances beforehand, given all the others."""
        rows = np.arange(self._x.size)
        chances = self._chances(rows, temperature)
        draws = self._rng.random(len(rows))
        restless = np.flatnonzero(draws >= chances[rows, self.state])
        for row in self._rng.permutation(restless):
            fresh, old = self._chances(rows[row : row + 1], temperature)[0], self.state[row]
            beyond, fresh[old] = draws[row] - fresh[old], 0
            new = int(np.searchsorted(np.cumsum(fresh), beyond, side="right"))
            if beyond < 0 or new == len(fresh):
                continue
            new, holder = (NOWHERE if new == len(fresh) - 1 else new), self._holders[new]
            if holder == NOWHERE:
                self._move(np.array([row]), np.array([new]))
            else:
                self._move(np.array([row, holder]), np.array([new, old]))
        return chances

    def trade(self, other: np.ndarray, temperature: float) -> None:
        """Exchange whole parts with another placement, which single moves could not do. Changes `other`."""
        score = self._region.score(self.state)
        for rows in self._differences(other):
            tried = self.state.copy()
            tried[rows] = other[rows]
            new_score = self._region.score(tried)
            if self._rng.random() < expit((new_score - score) / temperature):
                other[rows], score = self.state[rows], new_score
                self._move(rows, tried[rows])

    def _differences(self, other: np.ndarray) -> list[np.ndarray]:
        """The rows that differ, in parts that neither share a tie nor want each other's columns."""
        rows = np.flatnonzero(other != self.state)
        if len(rows) < _LEAST_BLOCK:
            return []
        wanted = (other[rows, None] == self.state[rows]) & (other[rows, None] != NOWHERE)
        _, part = connected_components(
            sparse.csr_array(wanted | (self._setting.ties[rows][:, rows] > 0)), directed=False
        )
        return [rows[part == each] for each in np.flatnonzero(np.bincount(part) >= _LEAST_BLOCK)]

    def _chances(self, rows: np.ndarray, temperature: float) -> np.ndarray:
        region, state, fields = self._region, self.state, self._fields
        own = state[rows]
        gains = fields[rows] + self._crowding - region.untied[own]
        gains -= gains[np.arange(len(rows)), own][:, None]
        held = np.flatnonzero(state != NOWHERE)
        theirs = state[held]
        swaps = (
            fields[rows][:, theirs]
            + fields[:, own][held].T
            - fields[rows, own][:, None]
            - fields[held, theirs]
        )
        swaps += 2 * self._setting.ties[rows][:, held] * region.tied[own][:, theirs]
        out = own == NOWHERE
        if out.any():
            swaps[out] += (2 - UNPLACED_PAIRS) * self._setting.unplaced[rows[out]][:, held]
        if self._entries is not None:
            self._add_own_ties(swaps, rows, held, self._entries)
        gains[:, theirs] = swaps
        gains -= gains.max(axis=1, keepdims=True)
        chances = np.exp(np.maximum(gains / np.float32(temperature), _FLOOR))
        return chances / chances.sum(axis=1, keepdims=True)

    def _add_own_ties(
        self, swaps: np.ndarray, rows: np.ndarray, held: np.ndarray, entries: np.ndarray
    ) -> None:
        """A tie between two rows that swap stays on the same tie of Y, but the other way round."""
        first, second = np.nonzero(self._setting.ties[rows][:, held] * (self.state[rows] != NOWHERE)[:, None])
        ends = self.state[rows[first]], self.state[held[second]]
        laid = entries[ends] >= 0
        own = self._setting.entries[rows[first], held[second]][laid]
        agreement = self._region.rates.agreement
        swaps[first[laid], second[laid]] += agreement(own, entries[ends][laid]) + agreement(
            own, entries.T[ends][laid]
        )

    def _move(self, rows: np.ndarray, columns: np.ndarray) -> None:
        for row in rows:
            self._count(row, -1)
        self._holders[self.state[rows]] = NOWHERE
        self.state[rows], self._holders[columns] = columns, rows
        self._holders[NOWHERE] = NOWHERE
        for row in rows:
            self._count(row, 1)

    def _count(self, row: int, sign: int) -> None:
        """Add or take away what a placed row says about the others."""
        region, column, pattern = self._region, self.state[row], self._x.pattern
        if column == NOWHERE:
            return
        start, stop = pattern.indptr[row : row + 2]
        neighbours = pattern.indices[start:stop]
        self._fields[neighbours] += sign * region.tied[column]
        self._fields[:, NOWHERE] += sign * (2 - UNPLACED_PAIRS) * self._setting.unplaced[row]
        self._crowding += sign * region.untied[column]
        if self._entries is not None:
            beside = np.flatnonzero(self._entries[column] >= 0)
            said = region.rates.agreement(np.arange(start, stop)[:, None], self._entries[column, beside])
            self._fields[neighbours[:, None], beside] += sign * said
