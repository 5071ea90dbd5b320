"""The leading eigenpairs of an adjacency matrix.

Large graphs use block Lanczos rather than ARPACK: its work is bounded, it finds repeated eigenvalues,
and it reorthogonalises by matrix products, which is several times faster for the 50 values of a scree.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from vncore.runtime.progress import SILENT, Progress
from vncore.runtime.threads import in_parallel

TOLERANCE = 1e-3
"""Lanczos stops once every residual is this share of its eigenvalue."""
_ZERO = 1e-5  # Eigenvalues below this share of the largest are rounding error.
_STRIP_ENTRIES = 1_000_000  # Multiplied between two progress reports.
_ROWS_AT_ONCE, _COLUMNS_AT_ONCE = 48, 32_768  # The pieces of the basis that threads share.


@dataclass(frozen=True, eq=False)
class Spectrum:
    values: np.ndarray  # (count,)
    vectors: np.ndarray  # (n, count)
    residuals: np.ndarray  # (count,) |Av - λv| / |λ|


def leading_eigenpairs(
    matrix: sparse.csr_array,
    count: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
    signs: np.ndarray | None = None,
    *,
    sketch: bool = False,
) -> Spectrum:
    """The `count` eigenpairs of largest magnitude, or the largest with each of `signs` in turn.

    Those the matrix does not have are zero. A `sketch` stops early, so its later pairs may be rough.
    """
    progress()
    basis_limit = 2 * count + 24 if sketch else max(240, 6 * count + 20)
    if matrix.shape[0] <= 1.5 * basis_limit:
        values, vectors = np.linalg.eigh(matrix.toarray())
        chosen = _select(values, count, signs)
        values, vectors, errors = values[chosen], vectors[:, chosen], np.zeros(count)
    else:
        values, vectors, errors, chosen = _block_lanczos(matrix, count, signs, basis_limit, rng, progress)
    real = (chosen >= 0) & (np.abs(values) > _ZERO * np.abs(values).max())
    # The solver's sign for each vector is arbitrary; the longer tail is not.
    vectors *= np.where(np.einsum("ij,ij,ij->j", vectors, vectors, vectors) < 0, -1, 1) * real
    return Spectrum(values * real, vectors, np.divide(errors, np.abs(values), np.zeros(count), where=real))


def _select(values: np.ndarray, count: int, signs: np.ndarray | None) -> np.ndarray:
    """Where the wanted values stand in `values`, with -1 for any that is missing."""
    # A bipartite graph has each value with both signs: rounding must not decide which comes first.
    order = np.argsort(-np.abs(values) * np.where(values > 0, 1 + _ZERO, 1), kind="stable")
    groups = (
        [(np.arange(count), order)]
        if signs is None
        else [(np.flatnonzero(signs == sign), order[values[order] * sign > 0]) for sign in (1, -1)]
    )
    chosen = np.full(count, -1)
    for slots, available in groups:
        chosen[slots[: len(available)]] = available[: len(slots)]
    return chosen


def _block_lanczos(
    matrix: sparse.csr_array,
    count: int,
    signs: np.ndarray | None,
    basis_limit: int,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Ritz values, vectors, residual norms and their `_select` positions."""
    n, width = matrix.shape[0], 4 if count <= 16 else 8
    limit = basis_limit // width * width
    strips = [_for_speed(strip) for strip in row_strips(matrix, progress)]
    basis = np.empty((limit, n), dtype=np.float32)
    projected = np.zeros((limit, limit))
    basis[:width] = _orthonormal(rng.standard_normal((width, n), dtype=np.float32), 0.0, rng)[0]
    next_check, restarted, scale = 2 * count + 4 * width, False, 0.0
    for end in range(width, limit + 1, width):
        latest, recent = slice(end - width, end), slice(max(end - 2 * width, 0), end)
        block = _times(strips, basis[latest], progress.part(end / limit, end / limit))
        projected[latest, recent] = overlap = block @ basis[recent].T
        block -= overlap @ basis[recent]
        scale = max(scale, float(np.abs(overlap).max()))
        # After a restart, small residuals do not show that every copy of a repeated value was found.
        if end == limit or (end >= next_check and not restarted):
            values, ritz = np.linalg.eigh(projected[:end, :end])
            chosen = _select(values, count, signs)
            values, ritz = values[chosen], ritz[:, chosen]
            errors = np.sqrt(np.abs((ritz[latest] * ((block @ block.T) @ ritz[latest])).sum(axis=0)))
            if end == limit or (errors <= TOLERANCE * np.abs(values)).all():
                break
            next_check = int(1.4 * end)
        block, exhausted = _orthonormal(block, _ZERO * scale, rng)
        restarted |= exhausted
        progress(end / limit)
        _remove_span(block, basis[:end])
        basis[end : end + width] = _orthonormal(block, 0.0, rng)[0]
    vectors, weights = np.empty((n, count), dtype=np.float32), ritz.astype(np.float32)
    for start in range(0, n, 100_000):
        progress(1.0)
        vectors[start : start + 100_000] = basis[:end, start : start + 100_000].T @ weights
    return values, vectors, errors, chosen


def _times(strips: list[np.ndarray | sparse.csr_array], rows: np.ndarray, progress: Progress) -> np.ndarray:
    """`rows` times the symmetric matrix that was cut into `strips`."""
    columns = np.ascontiguousarray(rows.T)

    def product(strip: np.ndarray | sparse.csr_array) -> np.ndarray:
        progress()
        return strip @ columns

    return np.ascontiguousarray(np.concatenate(in_parallel(product, strips)).T)


def _remove_span(block: np.ndarray, basis: np.ndarray) -> None:
    """Take from each row of `block` its part along the orthonormal rows of `basis`."""
    if basis.shape[1] <= _COLUMNS_AT_ONCE:
        block -= (block @ basis.T) @ basis
        return
    rows = np.array_split(basis, -(-len(basis) // _ROWS_AT_ONCE))
    overlap = np.hstack(in_parallel(lambda part: block @ part.T, rows))
    columns = np.array_split(basis, -(-basis.shape[1] // _COLUMNS_AT_ONCE), axis=1)
    block -= np.hstack(in_parallel(lambda part: overlap @ part, columns))


def row_strips(matrix: sparse.csr_array, progress: Progress) -> Iterator[sparse.csr_array]:
    """The matrix cut across into pieces that multiply quickly, with a progress report before each."""
    cuts = np.searchsorted(matrix.indptr, np.arange(_STRIP_ENTRIES, matrix.nnz, _STRIP_ENTRIES))
    for start, stop in pairwise(np.unique([0, *cuts, matrix.shape[0]])):
        progress()
        entries = slice(matrix.indptr[start], matrix.indptr[stop])
        parts = matrix.data[entries], matrix.indices[entries], matrix.indptr[start : stop + 1] - entries.start
        yield sparse.csr_array(parts, (stop - start, matrix.shape[1]))


def _for_speed(strip: sparse.csr_array) -> np.ndarray | sparse.csr_array:
    """In single precision, and dense where that multiplies faster."""
    single = sparse.csr_array((strip.data.astype(np.float32), strip.indices, strip.indptr), strip.shape)
    return single.toarray() if strip.nnz > 0.15 * strip.shape[0] * strip.shape[1] else single


def _orthonormal(rows: np.ndarray, negligible: float, rng: np.random.Generator) -> tuple[np.ndarray, bool]:
    """Orthonormal rows with the same span, and whether random ones had to replace negligible directions."""
    precise = rows.astype(np.float64)
    squares, axes = np.linalg.eigh(precise @ precise.T)
    lost = squares <= max(negligible**2, 1e-12 * squares[-1])
    result = ((axes / np.sqrt(np.where(lost, 1.0, squares))).T @ precise).astype(np.float32)
    result[lost] = rng.standard_normal((lost.sum(), rows.shape[1])) / np.sqrt(rows.shape[1])
    return result, bool(lost.any())
