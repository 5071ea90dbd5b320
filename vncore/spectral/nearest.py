"""The first few nominees of many vertices, without computing the paper's distance for every pair.

The distance is the larger of two Mahalanobis distances, so either one is a lower bound. Between two
clusters that bound is one single-precision matrix product, and it rules out nearly every pair.
"""

from __future__ import annotations

import numpy as np

from vncore.runtime.progress import SILENT, Progress
from vncore.spectral.mahalanobis import paired_distances
from vncore.spectral.results import SpectralRun

_ROWS, _WIDEST_TILE = 256, 2048
_SLACK = 2e-5  # More than single precision can lose, relative to a squared length.


def nearest(
    run: SpectralRun, rows: np.ndarray, columns: np.ndarray, count: int, progress: Progress = SILENT
) -> tuple[np.ndarray, np.ndarray]:
    """For each of G1's `rows`, the `count` nearest of G2's `columns` and their distances, nearest first.

    The same as a stable sort of `distances` over all the columns in rising order.
    """
    n1, count = len(run.alignment.positions1), min(count, len(columns))
    labels1, labels2 = run.joint.labels[rows], run.joint.labels[n1 + columns]
    found = np.full((len(rows), count), len(run.alignment.positions2))
    lengths, done = np.full((len(rows), count), np.inf), 0
    for cluster in np.unique(labels1):
        # A vertex's own cluster comes first: it holds most of its nearest, which sharpens the bound.
        others = sorted(np.unique(labels2), key=lambda other: other != cluster)
        bounds = [_Bound(run, cluster, other, columns[labels2 == other]) for other in others]
        members = np.flatnonzero(labels1 == cluster)
        for start in range(0, len(members), _ROWS):
            batch = members[start : start + _ROWS]
            leaders = _Leaders(run, rows[batch], found[batch], lengths[batch])
            for bound in bounds:
                bound.scan(leaders, progress.part(done / len(rows), done / len(rows)))
            leaders.merge()
            found[batch], lengths[batch] = leaders.columns, leaders.lengths
            done += len(batch)
    return found, lengths


class _Leaders:
    """The best columns so far for a batch of rows, and pairs waiting to be compared with them."""

    def __init__(self, run: SpectralRun, rows: np.ndarray, columns: np.ndarray, lengths: np.ndarray) -> None:
        self.rows, self.columns, self.lengths, self._run = rows, columns, lengths, run
        self._waiting = np.empty((2, 0), dtype=np.int64)

    def offer(self, places: np.ndarray, columns: np.ndarray) -> None:
        self._waiting = np.hstack([self._waiting, [places, columns]])
        if self._waiting.shape[1] >= self.columns.size:
            self.merge()

    def merge(self) -> None:
        (places, columns), (size, count) = self._waiting, self.columns.shape
        lengths = np.append(self.lengths, paired_distances(self._run, self.rows[places], columns))
        places, columns = np.append(np.arange(size).repeat(count), places), np.append(self.columns, columns)
        # Complex numbers sort by real, then imaginary part: faster than a sort on two keys.
        order = np.argsort(lengths + 1j * columns)
        order = order[np.argsort(places[order].astype(np.int16), kind="stable")]
        best = order[np.searchsorted(places[order], np.arange(size))[:, None] + np.arange(count)]
        self.columns, self.lengths, self._waiting = columns[best], lengths[best], self._waiting[:, :0]


class _Bound:
    """The Mahalanobis distance from one cluster to the `columns` of another, under the tighter of the two."""

    def __init__(self, run: SpectralRun, cluster: int, other: int, columns: np.ndarray) -> None:
        tighter = min(cluster, other, key=lambda k: np.linalg.slogdet(run.joint.covariances[k])[1])
        variances, axes = np.linalg.eigh(run.joint.covariances[tighter])
        self._whitening, self._origin = axes / np.sqrt(variances), run.joint.centres[tighter]
        self._positions1, self._columns = run.alignment.positions1, columns
        points, squares = self._whiten(run.alignment.positions2[columns])
        self._table = np.column_stack([-2 * points, squares, np.ones(len(points))]).astype(np.float32)

    def scan(self, leaders: _Leaders, progress: Progress) -> None:
        """Offer every pair whose bound does not exceed its row's worst leader."""
        points, squares = self._whiten(self._positions1[leaders.rows])
        probe = np.column_stack([points, np.ones(len(points)), squares]).astype(np.float32)
        start = 0
        while start < len(self._columns):
            progress()
            # Early tiles are narrow, because until leaders are known every pair passes.
            stop = start + min(max(start, 64), _WIDEST_TILE)
            probe[:, -1] = squares - np.minimum(leaders.lengths[:, -1] ** 2 * (1 + _SLACK) + 1e-6, 1e30)
            columns, places = np.divmod(np.flatnonzero(self._table[start:stop] @ probe.T <= 0), len(probe))
            leaders.offer(places, self._columns[start + columns])
            start = stop

    def _whiten(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        points = (positions - self._origin) @ self._whitening
        return points, np.einsum("ij,ij->i", points, points) * (1 - _SLACK)
