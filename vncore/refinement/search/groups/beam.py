"""Beam search: place the members one by one, and keep the best partial placements at each step."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vncore.refinement.model.arrays import entries_of
from vncore.refinement.model.network import Network
from vncore.refinement.model.terms import RULED_OUT
from vncore.refinement.search.groups.rates import NOWHERE, Rates
from vncore.runtime.progress import Progress

_MOST_BACKGROUND = 0.15
_UNEXPLAINED = 0.2  # The share of the group's ties that the beam expects Y to lack.
_SKIP_CREDIT = 0.4  # A member that is left out counts as one with this share of its ties in place,
_SKIP_COST = 3.0  # less this.
_OPENING_STEPS = 12  # After these the beam narrows, since by then the true placement stands out.
_LEAST_WIDTH, _MOST_WIDTH = 12, 20_000
_MOST_LAG = 25.0  # A partial placement that is further behind the best is dropped.
_ARRANGEMENTS = 3  # Of one set of columns. Without a limit, the shuffles of a clique fill the beam.
_TRIANGLE_WEIGHT, _OUTSIDE_TRIANGLES = 0.7, 0.35
_TAKEN = np.float32(RULED_OUT)

Guide = Callable[[int, np.ndarray], np.ndarray]
"""Hints for a row and some columns, which steer a beam and are not evidence."""


def placing_order(
    ties: np.ndarray, first: np.ndarray, rng: np.random.Generator, hubs_first: bool = True
) -> np.ndarray:
    """After the `first` rows, always the one with the most ties to those before it, or that times degree."""
    degrees = ties.sum(axis=1) + 1
    weights = degrees * rng.uniform(0.8, 1, len(ties)) if hubs_first else np.ones(len(ties))
    pull = degrees * rng.uniform(0.7, 1, len(ties)) / degrees.max() ** 2 / 2  # Less than any one tie.
    order = np.empty(len(ties), np.int64)
    for step in range(len(ties)):
        order[step] = row = first[step] if step < len(first) else (pull * weights).argmax()
        pull += ties[row]
        pull[row] = -np.inf
    return order


@dataclass(frozen=True, eq=False)
class Beam:
    """Partial placements are rows of a table, with a column of Y for each step so far."""

    rates: Rates
    order: np.ndarray
    work: float  # how many ties of Y to follow in each of the opening steps
    guide: Guide | None = None

    def grow(self, start: np.ndarray, progress: Progress) -> np.ndarray:
        """The best placement that gives the first rows of the order these columns."""
        columns, scores = start[None, :].astype(np.int32), np.zeros(1, np.float32)
        costs = np.append(self.rates.setting.problem.y.degrees, 0) + 4
        for step in range(len(start), len(self.order)):
            progress(step / len(self.order))
            budget = self.work * min(1, (_OPENING_STEPS / (step - len(start) + 1)) ** 1.5)
            varying = (columns != columns[0]).any(axis=0)
            spent = np.cumsum(costs[columns[:, varying]].sum(axis=1) + costs.mean())
            width = max(int(np.searchsorted(spent, budget)), _LEAST_WIDTH)
            most = min(max(4 * width, int(budget / 40)), _MOST_WIDTH)
            parents, added, totals = self._extensions(columns[:width], scores[:width], most)
            columns = np.column_stack([columns[parents], added.astype(np.int32)])
            varied = _few_of_each_set(columns[:, np.append(varying, True)])
            columns, scores = columns[varied], totals[varied] - totals[0]
        placement = np.empty(len(self.order), np.int64)
        placement[self.order] = columns[0]
        return placement

    def _extensions(self, columns: np.ndarray, scores: np.ndarray, most: int) -> tuple[np.ndarray, ...]:
        """The best ways to place the next row: partial placement, column and score, best first."""
        count, step = columns.shape
        row, size = self.order[step], self.rates.setting.problem.y.size
        votes = self.votes(row, self.order[:step])
        tied, placed = votes > 0, columns != NOWHERE
        # What all partial placements agree on is added up once.
        common = (columns == columns[0]).all(axis=0)
        shared = self._heard(row, columns[:1], votes, common).toarray()[0]
        heard = self._heard(row, columns, votes, ~common)
        beside = shared > 0
        beside[heard.indices] = beside[self._suggested(row)] = True
        open_ = np.flatnonzero(beside) if placed[0, tied].any() else np.arange(size)
        shared[open_] += self.rates.alone(np.full(len(open_), row), open_)
        if self.guide is not None:
            shared[open_] += self.guide(row, open_)

        base = scores + _SKIP_CREDIT * (~placed[:, tied] * votes[tied]).sum(axis=1)
        skipping = scores + np.float32(_SKIP_CREDIT * votes[tied].sum() - _SKIP_COST)
        by_own = np.repeat(np.arange(count), np.diff(heard.indptr))
        own_totals = base[by_own] + heard.data + shared[heard.indices]
        floor = _floor(np.r_[own_totals, skipping], most)
        good = own_totals >= floor
        # A column that no varying row speaks of scores the same for all partial placements.
        by_common, favoured = _best_sums(base, shared[open_], floor, most)
        favoured = open_[favoured]
        spoken_of = (by_own * size + heard.indices)[np.isin(heard.indices, favoured, kind="table")]
        fresh = ~np.isin(by_common * size + favoured, spoken_of)
        by_common, favoured = by_common[fresh], favoured[fresh]

        parents = np.r_[by_own[good], by_common, np.arange(count)]
        added = np.r_[heard.indices[good], favoured, np.full(count, NOWHERE)]
        totals = np.r_[own_totals[good], base[by_common] + shared[favoured], skipping].astype(np.float32)
        best = np.flatnonzero(totals >= _floor(totals, most))
        best = best[np.argsort(-totals[best], kind="stable")[:most]]
        return parents[best], added[best], totals[best]

    def _suggested(self, row: int) -> np.ndarray:
        """The columns that a known pair or a pair term puts forward."""
        problem = self.rates.setting.problem
        tables = problem.pins.known, *(term.proposals() for term in problem.terms)
        return np.concatenate([each.columns[slice(*each.row_starts[row : row + 2])] for each in tables])

    def votes(self, row: int, earlier: np.ndarray) -> np.ndarray:
        """What a tie in Y to each earlier row's column counts: for a candidate if X has it, else against."""
        setting, survival = self.rates.setting, min(max(self.rates.survival, 0.4), 0.9)
        x = setting.problem.x
        background = np.clip(
            _UNEXPLAINED * x.degrees[row] * x.degrees[earlier] / (x.pattern.nnz + 1), 1e-4, _MOST_BACKGROUND
        )
        votes = np.where(
            setting.ties[row, earlier] > 0, survival / background, (1 - survival) / (1 - background)
        )
        return np.log(votes).astype(np.float32)

    def _heard(
        self, row: int, columns: np.ndarray, votes: np.ndarray, chosen: np.ndarray
    ) -> sparse.csr_array:
        """Partial placements by columns: the chosen earlier rows' votes, which bar their own columns."""
        y = self.rates.setting.problem.y
        steps = np.flatnonzero(chosen)
        placed = columns[:, steps] != NOWHERE
        keys, cell = np.unique(
            (columns[:, steps].astype(np.int64) * len(votes) + steps)[placed], return_inverse=True
        )
        column, step = np.divmod(keys, max(len(votes), 1))
        owner, entries = entries_of(y.pattern.indptr, column)
        said = votes[step][owner]
        tied, own = said > 0, self.rates.setting.entries[self.order[step], row]
        laid = own[owner[tied]], entries[tied]
        said[tied] += self.rates.agreement(*laid) + self.foresight(*laid)
        starts = np.r_[0, np.cumsum(y.degrees[column])].astype(np.int32)
        values = np.insert(said, starts[:-1], _TAKEN)
        heads = np.insert(y.pattern.indices[entries], starts[:-1], column)
        starts += np.arange(len(starts), dtype=np.int32)
        cells = sparse.csr_array((values, heads, starts), shape=(len(keys), y.size))
        ends = np.r_[0, np.cumsum(placed.sum(axis=1))].astype(np.int32)
        uses = np.ones(len(cell), np.float32), cell.astype(np.int32), ends
        return sparse.csr_array(uses, shape=(len(columns), len(keys))) @ cells

    def foresight(self, own: np.ndarray, other: np.ndarray) -> np.ndarray:
        """A tie is in about as many triangles in both graphs. This hints at members still to be placed."""
        return _TRIANGLE_WEIGHT * (0.5 - np.minimum(self.triangle_misfits(own, other), 4))

    def triangle_misfits(self, own: np.ndarray, other: np.ndarray) -> np.ndarray:
        """In standard deviations. Y may have somewhat more, with vertices outside the group."""
        problem = self.rates.setting.problem
        gap, noise = triangle_gaps(problem.x, problem.y, own, other)
        return np.where(gap < 0, -gap / noise, gap / (noise + _OUTSIDE_TRIANGLES))


def triangle_gaps(
    x: Network, y: Network, own: np.ndarray, other: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The log ratio of the triangles that entries of Y and of X are in, and its noise."""
    triangles = x.common_neighbours[own] + 1
    return np.log((y.common_neighbours[other] + 1) / triangles), np.sqrt(0.02 + 0.2 / triangles)


def _few_of_each_set(columns: np.ndarray) -> np.ndarray:
    """Flags the first few rows that hold the same numbers, in whatever order."""
    # A sum of scrambled numbers stands for the set.
    mixed = (columns.astype(np.int64) + 2) * 2_654_435_761 % 2_147_483_647
    marks = (mixed * mixed % 2_305_843_009_213).sum(axis=1)
    order = np.argsort(marks, kind="stable")
    early = np.ones(len(order), bool)
    early[order[_ARRANGEMENTS:]] = marks[order[_ARRANGEMENTS:]] != marks[order[:-_ARRANGEMENTS]]
    return early


def _floor(totals: np.ndarray, most: int) -> float:
    """The least total that is among the `most` best and not too far behind."""
    floor = float(totals.max()) - _MOST_LAG
    return max(floor, float(np.partition(totals, -most)[-most])) if len(totals) > most else floor


def _best_sums(
    first: np.ndarray, second: np.ndarray, floor: float, most: int
) -> tuple[np.ndarray, np.ndarray]:
    """Positions in the two arrays whose sums reach the floor, raised until they are few enough."""
    able = np.flatnonzero(second >= floor - first.max())
    able = able[np.argsort(-second[able], kind="stable")[:most]]
    while (counts := np.searchsorted(-second[able], first - floor, side="right")).sum() > 3 * most:
        floor += 0.5
    owners, places = entries_of(np.r_[0, np.cumsum(counts)], np.arange(len(first)))
    return owners.astype(np.int64), able[places - (np.cumsum(counts) - counts)[owners]]
