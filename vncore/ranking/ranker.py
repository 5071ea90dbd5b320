"""Turns a run's stages into rank lists, a batch of queries at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.nominations import TRIMMED, Nominations
from vncore.refinement.model.attributes.columns import ChosenColumns
from vncore.refinement.model.attributes.rules import SameValue, breaks_any
from vncore.refinement.results import Refinement
from vncore.runtime.progress import SILENT, Progress
from vncore.settings import Pair, Settings
from vncore.spectral.mahalanobis import distances
from vncore.spectral.nearest import nearest
from vncore.spectral.results import SpectralRun

_BATCH_CELLS = 2_000_000
MAX_ROWS = 100_000_000
_RULE_PENALTY = 3.0  # Puts a pair that breaks a hard rule below all others.
_TIER = 1e9  # Further apart than any two scores.


@dataclass(frozen=True, eq=False)
class _Rows:
    """Queries by candidates. The key orders a row; minus infinity leaves a candidate out."""

    key: np.ndarray
    score: np.ndarray
    confidence: np.ndarray


@dataclass(frozen=True, eq=False)
class Ranker:
    g1: Graph
    g2: Graph
    settings: Settings
    spectral: SpectralRun
    refinement: Refinement | None
    status: np.ndarray

    def each(self, queries: np.ndarray, top: int | None, progress: Progress) -> Nominations:
        """One list per query."""
        length = self._length(top)
        if len(queries) * length > MAX_ROWS:
            raise InputError(
                f"That list would have {len(queries) * length:,} rows, and the limit is {MAX_ROWS:,}. "
                "Ask for fewer nominees per vertex, or fewer vertices of interest."
            )
        shape = (len(queries), length)
        candidate, score, confidence = np.zeros(shape, np.int32), np.zeros(shape), np.zeros(shape)
        listed = np.ones(shape, bool)
        pending = np.arange(len(queries))
        if self.refinement and length <= self.refinement.shortlist.candidates.shape[1]:
            short = self.refinement.shortlist
            candidate[:], score[:] = short.candidates[queries, :length], short.scores[queries, :length]
            confidence[:] = short.confidence[queries, :length]
            pending = np.flatnonzero(~np.isfinite(score).all(axis=1))
        elif not self.refinement and 4 * length < len(kept := np.flatnonzero(self.status != TRIMMED)):
            candidate[:], distance = nearest(self.spectral, queries, kept, length, progress)
            score[:], confidence[:] = 0.0 - distance, np.nan
            pending = np.flatnonzero((self._confirmed + self._rejected).sum(axis=1)[queries])
        for batch in self._batches(pending, progress):
            rows = self._rows(queries[batch])
            order = _best_first(rows.key, length)
            candidate[batch] = order
            score[batch] = np.take_along_axis(rows.score, order, axis=1)
            confidence[batch] = np.take_along_axis(rows.confidence, order, axis=1)
            listed[batch] = np.isfinite(np.take_along_axis(rows.key, order, axis=1))
        row, place = np.nonzero(listed)
        return self._table(queries[row], place + 1, candidate[listed], score[listed], confidence[listed])

    def combined(self, queries: np.ndarray, top: int | None, progress: Progress) -> Nominations:
        """One list for the set: each candidate stands where its best query puts it."""
        columns = np.arange(self.g2.vertex_count)
        key, score, confidence = (np.full(len(columns), -np.inf) for _ in range(3))
        owner = np.zeros(len(columns), np.int64)
        for batch in self._batches(np.sort(queries), progress):
            rows = self._rows(batch)
            best = rows.key.argmax(axis=0)
            better = rows.key[best, columns] > key
            cell = best[better], columns[better]
            key[better], score[better] = rows.key[cell], rows.score[cell]
            confidence[better], owner[better] = rows.confidence[cell], batch[cell[0]]
        order = np.argsort(-key, kind="stable")[: min(self._length(top), int(np.isfinite(key).sum()))]
        return self._table(owner[order], np.arange(1, len(order) + 1), order, score[order], confidence[order])

    def ranks(self, queries: np.ndarray, candidates: np.ndarray) -> np.ndarray:
        """Each candidate's place in its query's list. A rejected one counts as last."""
        ranks = np.zeros(len(queries), np.int64)
        if self.refinement:
            short = self.refinement.shortlist
            found = (short.candidates[queries] == candidates[:, None]) & np.isfinite(short.scores[queries])
            ranks = np.where(found.any(axis=1), found.argmax(axis=1) + 1, 0)
        columns = np.arange(self.g2.vertex_count)
        for batch in self._batches(np.flatnonzero(ranks == 0), SILENT):
            key, target = self._rows(queries[batch]).key, candidates[batch, None]
            own = np.take_along_axis(key, target, axis=1)
            ahead = ((key > own) | ((key == own) & (columns < target))).sum(axis=1)
            ranks[batch] = np.where(np.isfinite(own[:, 0]), ahead + 1, len(columns))
        return ranks

    @cached_property
    def partners(self) -> np.ndarray:
        """The match of each G1 vertex, or -1. Without refinement only known pairs are matches."""
        if self.refinement:
            return self.refinement.shortlist.partners
        known = self._pair_matrix(self.settings.seeds + self.settings.confirmed).tocoo()
        partners = np.full(self.g1.vertex_count, -1)
        partners[known.row] = known.col
        return partners

    @cached_property
    def chosen(self) -> ChosenColumns:
        return ChosenColumns(self.g1, self.g2, self.settings)

    @cached_property
    def _rules(self) -> list[SameValue]:
        """The required attributes, and the two modes as the alignment pairs them."""
        first, second, matched = self.g1.modes, self.g2.modes, self.partners >= 0
        if first is None or second is None:
            return self.chosen.rules
        alike = 2 * (first[matched] == second[self.partners[matched]]).sum() >= matched.sum()
        return [*self.chosen.rules, SameValue(first, second if alike else 1 - second, "modes")]

    def _rows(self, queries: np.ndarray) -> _Rows:
        if self.refinement:
            rows = self._refined_rows(queries, self.refinement)
        else:
            score = 0.0 - distances(self.spectral, queries).astype(np.float64)
            key = np.where(self.status == TRIMMED, score - _TIER, score)
            key[self._confirmed[queries].nonzero()] = _TIER
            rows = _Rows(key, score, np.full(score.shape, np.nan))
        rows.key[self._rejected[queries].nonzero()] = -np.inf
        return rows

    def _refined_rows(self, queries: np.ndarray, refinement: Refinement) -> _Rows:
        """The shortlist and its look-alikes, then everyone else by the share of neighbours that agree."""
        short, groups = refinement.shortlist, refinement.lookalikes
        agreeing = (self.g1.pattern[queries] @ self._matched_neighbours).toarray()
        degree1, degree2 = self.g1.degrees[queries, None] + 1.0, self.g2.degrees + 1.0
        similarity = (agreeing + 0.1 * np.minimum(degree1, degree2) / np.maximum(degree1, degree2)) / (
            degree1 + degree2 - agreeing
        )
        scores = short.scores[queries].astype(np.float64)
        filled = np.isfinite(scores)
        score = np.where(filled, scores, 0.0).min(axis=1, keepdims=True) - 1.0 + similarity
        score[:, self.g2.positions(self.settings.force_trim)] -= 1.0
        confidence = np.zeros(score.shape)
        row, place = np.nonzero(filled)
        cell = row, short.candidates[queries][filled]
        # A group of look-alikes may run past the end of the shortlist.
        cut_off = (groups == groups[short.candidates[queries, -1:]]) & filled[:, -1:]
        score = np.where(cut_off, scores[:, -1:], score)
        confidence = np.where(cut_off, short.confidence[queries, -1:], confidence)
        broken = breaks_any(self._rules, queries[:, None], np.arange(self.g2.vertex_count))
        score[broken], confidence[broken] = score[broken] - _RULE_PENALTY, 0.0
        score[cell], confidence[cell] = scores[filled], short.confidence[queries][filled]
        key = score.copy()
        key[cell] += (scores.shape[1] - place) * 1e-9  # Equal scores keep the shortlist's order.
        return _Rows(key, score, confidence)

    @cached_property
    def _matched_neighbours(self) -> sparse.csr_array:
        """Row k holds the neighbours of k's match."""
        matched = np.flatnonzero(self.partners >= 0)
        return self._indicator(matched, self.partners[matched]) @ self.g2.pattern

    @cached_property
    def _confirmed(self) -> sparse.csr_array:
        return self._pair_matrix(self.settings.confirmed)

    @cached_property
    def _rejected(self) -> sparse.csr_array:
        return self._pair_matrix(self.settings.rejected)

    def _pair_matrix(self, pairs: tuple[Pair, ...]) -> sparse.csr_array:
        return self._indicator(self.g1.positions(a for a, _ in pairs), self.g2.positions(b for _, b in pairs))

    def _indicator(self, rows: np.ndarray, columns: np.ndarray) -> sparse.csr_array:
        shape = self.g1.vertex_count, self.g2.vertex_count
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)

    def _length(self, top: int | None) -> int:
        if top is not None and not (isinstance(top, int | np.integer) and top >= 1):
            raise InputError(f"top is {top!r}; ask for a whole number of nominees, at least 1.")
        return min(top or self.g2.vertex_count, self.g2.vertex_count)

    def _batches(self, items: np.ndarray, progress: Progress) -> Iterator[np.ndarray]:
        size = max(1, _BATCH_CELLS // self.g2.vertex_count)
        for start in range(0, len(items), size):
            progress(start / len(items))
            yield items[start : start + size]

    def _table(
        self,
        query: np.ndarray,
        rank: np.ndarray,
        candidate: np.ndarray,
        score: np.ndarray,
        confidence: np.ndarray,
    ) -> Nominations:
        names = self.g1.names, self.g2.names
        return Nominations(*names, query, rank, candidate, score, confidence, self.status[candidate])


def _best_first(key: np.ndarray, length: int) -> np.ndarray:
    """The columns of each row's largest keys. Ties go by position, so a short list starts the long one."""
    if 4 * length >= key.shape[1]:
        return np.argsort(-key, axis=1, kind="stable")[:, :length]
    cut = np.partition(key, -length, axis=1)[:, -length, None]
    row, column = np.nonzero(key >= cut)
    order = np.lexsort((-key[row, column], row))
    return column[order][np.searchsorted(row, np.arange(len(key)))[:, None] + np.arange(length)]
