"""Sparse tables of vertex pairs, and the pairs that the user has settled."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

Shape = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Pairs:
    """A value for some (row, column) pairs, sorted by row and then column. A zero is still an entry."""

    shape: Shape
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray

    @classmethod
    def of(
        cls, shape: Shape, rows: np.ndarray, columns: np.ndarray, values: np.ndarray | float = 1.0
    ) -> Pairs:
        """Sort the entries and add up repeats."""
        entries = np.broadcast_to(values, rows.shape).astype(np.float64), (rows, columns)
        matrix = sparse.coo_array(entries, shape=shape).tocsr()  # A counting sort, which keeps zeros.
        counts = np.diff(matrix.indptr)
        return cls(
            shape, np.repeat(np.arange(shape[0]), counts), matrix.indices.astype(np.int64), matrix.data
        )

    @classmethod
    def none(cls, shape: Shape) -> Pairs:
        return cls(shape, np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))

    @classmethod
    def total(cls, *tables: Pairs) -> Pairs:
        rows, columns, values = zip(*((t.rows, t.columns, t.values) for t in tables), strict=True)
        return cls.of(tables[0].shape, np.concatenate(rows), np.concatenate(columns), np.concatenate(values))

    @classmethod
    def leading(cls, matrix: np.ndarray, count: int) -> Pairs:
        """The `count` largest entries in each row of a dense matrix."""
        count = min(count, matrix.shape[1])
        columns = np.sort(np.argpartition(matrix, -count, axis=1)[:, -count:], axis=1).ravel()
        rows = np.repeat(np.arange(len(matrix)), count)
        return cls(matrix.shape, rows, columns, matrix[rows, columns].astype(np.float64))

    @classmethod
    def leading_few(cls, matrix: np.ndarray, count: int) -> Pairs:
        """The same by repeated maxima, which is quicker for a handful."""
        rows, found = np.arange(len(matrix)), []
        for _ in range(min(count, matrix.shape[1])):
            columns = matrix.argmax(axis=1)
            found.append((columns, matrix[rows, columns]))
            matrix[rows, columns] = -np.inf
        for columns, values in reversed(found):
            matrix[rows, columns] = values
        columns, values = (np.concatenate(part) for part in zip(*found, strict=True))
        return cls.of(matrix.shape, np.tile(rows, len(found)), columns, values)

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def keys(self) -> np.ndarray:
        return self.rows.astype(np.int64) * self.shape[1] + self.columns

    @cached_property
    def row_starts(self) -> np.ndarray:
        return np.concatenate([[0], np.cumsum(np.bincount(self.rows, minlength=self.shape[0]))])

    def with_values(self, values: np.ndarray) -> Pairs:
        return Pairs(self.shape, self.rows, self.columns, values)

    def where(self, chosen: np.ndarray | slice) -> Pairs:
        return Pairs(self.shape, self.rows[chosen], self.columns[chosen], self.values[chosen])

    def flipped(self) -> Pairs:
        order = np.argsort(self.columns, kind="stable")
        return Pairs(self.shape[::-1], self.columns[order], self.rows[order], self.values[order])

    def at(self, other: Pairs, missing: float = 0.0) -> np.ndarray:
        """This table's value at each of the other's pairs."""
        if not len(self):
            return np.full(len(other), missing)
        place = np.minimum(np.searchsorted(self.keys, other.keys), len(self) - 1)
        return np.where(self.keys[place] == other.keys, self.values[place], missing)

    def row_sums(self) -> np.ndarray:
        return np.bincount(self.rows, self.values, self.shape[0]).astype(np.float64)

    def column_sums(self) -> np.ndarray:
        return np.bincount(self.columns, self.values, self.shape[1]).astype(np.float64)

    def row_maxima(self, empty: float = -np.inf) -> np.ndarray:
        maxima = np.full(self.shape[0], empty)
        filled = np.flatnonzero(np.diff(self.row_starts))
        maxima[filled] = np.maximum.reduceat(self.values, self.row_starts[filled])
        return maxima

    def places(self) -> np.ndarray:
        """Each entry's place in its row, from 0, largest value first."""
        places = np.empty(len(self), np.int64)
        # Complex numbers sort by their real part first: one sort, several times quicker than lexsort's two.
        order = np.argsort(self.rows - 1j * np.maximum(self.values, -1e30), kind="stable")
        places[order] = np.arange(len(self)) - self.row_starts[self.rows]
        return places

    def one_to_one(self) -> Pairs:
        """A matching, taken greedily from the largest value down."""
        order = np.argsort(-self.values, kind="stable")
        chosen = np.zeros(len(self), bool)
        row_taken, column_taken = np.zeros(self.shape[0], bool), np.zeros(self.shape[1], bool)
        while len(order):
            first_in_row = np.unique(self.rows[order], return_index=True)[1]
            first_in_column = np.unique(self.columns[order], return_index=True)[1]
            mutual = order[np.intersect1d(first_in_row, first_in_column, assume_unique=True)]
            chosen[mutual] = row_taken[self.rows[mutual]] = column_taken[self.columns[mutual]] = True
            order = order[~(row_taken[self.rows[order]] | column_taken[self.columns[order]])]
        return self.where(chosen)

    def partners(self) -> np.ndarray:
        """For a matching: each row's column, or -1."""
        partners = np.full(self.shape[0], -1, np.int32)
        partners[self.rows] = self.columns
        return partners

    def matrix(self) -> sparse.csr_array:
        parts = (
            self.values.astype(np.float32),
            self.columns.astype(np.int32),
            self.row_starts.astype(np.int32),
        )
        return sparse.csr_array(parts, shape=self.shape)


@dataclass(frozen=True, eq=False)
class Pins:
    """What is known for certain: true pairs, false pairs, and vertices that may match nothing."""

    known: Pairs
    rejected: Pairs
    barred_rows: np.ndarray  # one flag per vertex
    barred_columns: np.ndarray

    @cached_property
    def closed_rows(self) -> np.ndarray:
        return self.barred_rows | (self.known.row_sums() > 0)

    @cached_property
    def closed_columns(self) -> np.ndarray:
        return self.barred_columns | (self.known.column_sums() > 0)

    def flipped(self) -> Pins:
        return Pins(self.known.flipped(), self.rejected.flipped(), self.barred_columns, self.barred_rows)

    def within(self, rows: np.ndarray, columns: np.ndarray) -> Pins:
        """The pins among these vertices, renumbered in the order given."""

        def cut(pairs: Pairs) -> Pairs:
            part = pairs.matrix()[rows][:, columns].tocoo()
            return Pairs.of((len(rows), len(columns)), part.row, part.col)

        return Pins(cut(self.known), cut(self.rejected), self.barred_rows[rows], self.barred_columns[columns])

    def without(self, hidden: Pairs) -> Pins:
        """As if these known pairs were not known."""
        return replace(self, known=self.known.where(hidden.at(self.known) == 0))

    def still_open(self, pairs: Pairs) -> np.ndarray:
        """Flags the pairs that are neither known nor ruled out."""
        closed = self.closed_rows[pairs.rows] | self.closed_columns[pairs.columns]
        return ~closed & (self.rejected.at(pairs) == 0)

    def impose(self, chances: Pairs) -> Pairs:
        if not (len(self.known) or len(self.rejected) or self.barred_rows.any() or self.barred_columns.any()):
            return chances
        return Pairs.total(chances.where(self.still_open(chances)), self.known)

    def rule_out(self, scores: np.ndarray) -> None:
        """Leave only the open pairs in a dense matrix of log scores."""
        scores[self.closed_rows] = -np.inf
        scores[:, self.closed_columns] = -np.inf
        scores[self.rejected.rows, self.rejected.columns] = -np.inf
