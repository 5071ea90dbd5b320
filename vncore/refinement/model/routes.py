"""The two ways to add up what witnesses say: for every pair at once, or for a list of pairs.

A *cell* (k, j) holds what witness k of X says about candidate j of Y. The formula in `evidence` works on
arrays of cells and of pairs, and leaves their layout to a route.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy import sparse

from vncore.refinement.model.arrays import Operator, as_operator, batches, entries_of, with_data
from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.terms import PairTerm
from vncore.runtime.cache import computed_once
from vncore.runtime.progress import Progress
from vncore.runtime.threads import in_parallel

Index = np.ndarray | tuple[slice | np.ndarray, None] | slice
TypedTerm = Callable[[np.ndarray, Index, Index, np.ndarray | int], np.ndarray]
"""From the chance of a tie of some type at cells, and their witnesses, candidates and type, to evidence."""

_CELLS_AT_ONCE = 8_000_000  # How much of the types may be held while they are worked on side by side.
_PRODUCT_WORK = 5e8  # Multiplications in one batch of a matrix product.
_SPARSE_BELOW, _KEPT_CHANCE = 0.03, 0.99


class Cells(Protocol):
    """An array with one value per vertex, indexed by `witnesses` or `candidates`, lines up with the cells."""

    matched: np.ndarray  # each witness's chance of having a counterpart
    claimed: np.ndarray  # the same for the vertices of Y

    @property
    def witnesses(self) -> Index: ...

    @property
    def candidates(self) -> Index: ...

    def hear(self, values: np.ndarray) -> np.ndarray:
        """At each cell (k, j), the expected value of Y's entry from k's counterpart to j."""

    def by_candidate(self, cells: np.ndarray) -> np.ndarray:
        """The sum over all witnesses."""


class Route(Protocol):
    """Likewise, `rows` and `columns` line an array up with the pairs."""

    @property
    def rows(self) -> Index: ...

    @property
    def columns(self) -> Index: ...

    def by_tie(self, cells: np.ndarray) -> np.ndarray:
        """For each pair (i, j), the sum over i's neighbours k."""

    def by_typed_tie(
        self, channel: int, survival: np.ndarray, fidelity: np.ndarray, term: TypedTerm
    ) -> np.ndarray:
        """The same for a term that depends on the type of the tie from k to i."""

    def own(self, cells: np.ndarray) -> np.ndarray:
        """For each pair (i, j), the cell (i, j)."""

    def inner(self, by_row: np.ndarray, by_column: np.ndarray) -> np.ndarray:
        """For each pair, the inner product of its row's numbers and its column's."""

    def ends(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns of the pairs at these flat positions."""

    def term(self, term: PairTerm) -> np.ndarray: ...


class DenseRoute:
    """Cells and pairs are matrices, and sums are matrix products."""

    def __init__(self, x: Network, y: Network, chances: np.ndarray, progress: Progress) -> None:
        self._x, self._y, self._progress = x, y, progress
        self.matched, self.claimed = chances.sum(axis=1), chances.sum(axis=0)
        self._chances = _without_long_shots(chances)
        self.witnesses: Index = np.s_[:, None]
        self.candidates: Index = np.s_[:]
        self.rows, self.columns = self.witnesses, self.candidates

    def hear(self, values: np.ndarray) -> np.ndarray:
        return self._heard_by(self._chances, values)

    def by_candidate(self, cells: np.ndarray) -> np.ndarray:
        return cells.sum(axis=0)

    def by_tie(self, cells: np.ndarray) -> np.ndarray:
        return product(self._x.operator, cells, self._progress)

    def by_typed_tie(
        self, channel: int, survival: np.ndarray, fidelity: np.ndarray, term: TypedTerm
    ) -> np.ndarray:
        x, y = self._x, self._y

        def of_type(kind: int) -> np.ndarray:
            witnesses, ties = x.ties_by_type[channel][kind]
            values = y.channels[channel].types @ survival[:, kind].astype(np.float32) * fidelity
            heard = self._heard_by(self._chances[witnesses], values)
            return product(ties, term(heard, (witnesses, None), self.candidates, kind), self._progress)

        total, kinds = np.zeros((x.size, y.size), np.float32), range(len(x.ties_by_type[channel]))
        at_once = max(1, _CELLS_AT_ONCE // total.size)
        for start in kinds[::at_once]:
            for part in in_parallel(of_type, kinds[start : start + at_once]):
                total += part
        return total

    def own(self, cells: np.ndarray) -> np.ndarray:
        return cells

    def inner(self, by_row: np.ndarray, by_column: np.ndarray) -> np.ndarray:
        return by_row @ by_column.T

    def ends(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.divmod(positions, self._y.size)

    def term(self, term: PairTerm) -> np.ndarray:
        return term.everywhere()

    def _heard_by(self, chances: Operator, values: np.ndarray) -> np.ndarray:
        kernel = with_data(self._y.pattern, values)
        if isinstance(chances, np.ndarray):
            return product(chances, as_operator(kernel), self._progress)
        if isinstance(self._y.operator, np.ndarray):
            return product(chances, kernel.toarray(), self._progress)
        return (chances @ kernel).toarray()


class SparseCells:
    """Only the cells in which a likely counterpart of k is adjacent to j, sorted by j and then k."""

    def __init__(self, y: Network, chances: Pairs) -> None:
        self.matched, self.claimed = chances.row_sums(), chances.column_sums()
        # A path runs from a witness through one of its counterparts, along an entry of Y, to a candidate.
        steps = y.numbered[chances.columns]
        numbers = np.arange(steps.nnz, dtype=np.int32)
        by_witness = numbers, steps.indices, steps.indptr[chances.row_starts]
        paths = sparse.csr_array(by_witness, shape=chances.shape).tocsc()
        opens_cell = np.ones(paths.nnz + 1, bool)
        opens_cell[1:-1] = paths.indices[1:] != paths.indices[:-1]
        opens_cell[paths.indptr] = True
        starts = np.flatnonzero(opens_cell).astype(np.int32)
        count, cell_starts = len(starts) - 1, np.searchsorted(starts, paths.indptr).astype(np.int32)
        along = np.repeat(chances.values.astype(np.float32), np.diff(steps.indptr))
        by_cell = along[paths.data], steps.data[paths.data] - 1, starts
        self.paths = sparse.csr_array(by_cell, shape=(count, y.pattern.nnz))  # cells by entries of Y
        self.witnesses = paths.indices[starts[:-1]]
        self.candidates = np.repeat(np.arange(y.size, dtype=np.int32), np.diff(cell_starts))
        numbered = np.arange(1, count + 1, dtype=np.int32), self.witnesses, cell_starts
        self.numbered = sparse.csr_array(numbered, shape=chances.shape[::-1])

    def hear(self, values: np.ndarray) -> np.ndarray:
        return self.paths @ values.astype(np.float32, copy=False)

    def by_candidate(self, cells: np.ndarray) -> np.ndarray:
        return with_data(self.numbered, cells) @ np.ones(len(self.matched), np.float32)

    def by_witness(self, cells: np.ndarray) -> sparse.csr_array:
        """The cells as a matrix of witnesses by candidates."""
        return sparse.csr_array(with_data(self.numbered, cells).T)


class SparseRoute:
    """Pairs are a list, and sums run over the ties that a pair's two vertices have in common."""

    def __init__(
        self, x: Network, y: Network, cells: SparseCells, rows: np.ndarray, columns: np.ndarray
    ) -> None:
        self._x, self._y, self._cells = x, y, cells
        self.rows, self.columns = rows, columns
        common = cells.numbered[columns].multiply(x.flags[rows])
        self._common = common
        parts = np.ones(common.nnz, np.float32), common.data - 1, common.indptr
        self._sums = sparse.csr_array(parts, shape=(len(rows), cells.numbered.nnz))

    def by_tie(self, cells: np.ndarray) -> np.ndarray:
        return self._sums @ cells

    def by_typed_tie(
        self, channel: int, survival: np.ndarray, fidelity: np.ndarray, term: TypedTerm
    ) -> np.ndarray:
        own, other, cells = self._x.channels[channel].types, self._y.channels[channel].types, self._cells
        common, membership = entries_of(own.indptr, self._common_entries)
        cell, kind = self._sums.indices[common], own.indices[membership]
        typed, path = entries_of(cells.paths.indptr, cell)
        entry = cells.paths.indices[path]
        through, given = entries_of(other.indptr, entry)
        rates = other.data[given] * survival[other.indices[given], kind[typed][through]]
        chances = cells.paths.data[path] * fidelity[entry] * np.bincount(through, rates, len(path))
        heard = np.bincount(typed, chances, len(cell)).astype(np.float32)
        said = own.data[membership] * term(heard, cells.witnesses[cell], cells.candidates[cell], kind)
        pair = np.repeat(np.arange(len(self.rows)), np.diff(self._common.indptr))
        return np.bincount(pair[common], said, len(self.rows)).astype(np.float32)

    def own(self, cells: np.ndarray) -> np.ndarray:
        if not len(self.rows) or not len(cells):
            return np.zeros(len(self.rows), np.float32)
        numbers = self._cells.numbered[self.columns, self.rows]
        return np.where(numbers > 0, cells[numbers - 1], np.float32(0))

    def inner(self, by_row: np.ndarray, by_column: np.ndarray) -> np.ndarray:
        return np.einsum("pf,pf->p", by_row.take(self.rows, axis=0), by_column.take(self.columns, axis=0))

    def ends(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.rows[positions], self.columns[positions]

    def term(self, term: PairTerm) -> np.ndarray:
        return term.at(self.rows, self.columns)

    @computed_once
    def _common_entries(self) -> np.ndarray:
        """X's entry from the witness to the row, for each tie in common."""
        flags = with_data(self._common, np.ones(self._common.nnz), np.int32)
        return self._x.opposites[self._x.numbered[self.rows].multiply(flags).data - 1]


def product(left: Operator, right: Operator, progress: Progress) -> np.ndarray:
    """A matrix product. A long one goes in batches of rows, to use every core and let Cancel land."""

    def multiply(rows: slice) -> np.ndarray:
        progress()
        return np.ascontiguousarray(left[rows] @ right)

    work = right.shape[0] * right.shape[1]
    if left.shape[0] * work <= _PRODUCT_WORK:
        progress()
        return np.ascontiguousarray(left @ right)
    return np.concatenate(
        in_parallel(multiply, batches(np.ones(left.shape[0]), max(256, _PRODUCT_WORK // work)))
    )


def _without_long_shots(chances: np.ndarray) -> Operator:
    """Once nearly all the chance sits on a few pairs, a sparse copy multiplies many times faster."""
    likely = chances > 0.3 / chances.shape[1]
    if np.count_nonzero(likely) > _SPARSE_BELOW * chances.size:
        return chances
    rows, columns = np.divmod(np.flatnonzero(likely), chances.shape[1])
    kept = chances[rows, columns]
    if kept.sum() < _KEPT_CHANCE * chances.sum():
        return chances
    return Pairs(chances.shape, rows, columns, kept).matrix()
