"""Reads the edges of a NumPy array or SciPy sparse matrix, whether from a file or from memory."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.assembly.raw_edges import EdgeColumn, RawEdges, numbered, rows_then_columns, show_edges
from vncore.io.options import NO_WEIGHT
from vncore.io.reading import Reading, quote
from vncore.io.tables.sheets import cell_text


def as_stack(array: Any) -> Any:
    """Square matrices stacked along the first axis, as in NumPy. MATLAB stacks them along the last."""
    if array.ndim == 3 and array.shape[0] == array.shape[1] != array.shape[2]:
        return np.moveaxis(array, 2, 0)
    return array


def matrix_edges(matrix: Any, names: Sequence[str], modes: np.ndarray | None = None) -> RawEdges:
    """With `modes`, the names are those of the rows and then the columns. A stack's matrices are layers."""
    columns: tuple[EdgeColumn, ...] = ()
    if sparse.issparse(matrix):
        entries = sparse.coo_array(matrix.astype(np.float64))
        entries.sum_duplicates()
        sources, targets, weights = entries.row, entries.col, entries.data
    else:
        matrix = np.asarray(matrix)
        *layers, sources, targets = place = np.nonzero(matrix)
        with np.errstate(all="ignore"):
            weights = matrix[place].astype(np.float64)
        if layers:
            columns = (EdgeColumn("matrix", numbered(len(matrix)), layers[0], role="layer"),)
    sources, targets = sources.astype(np.int64), targets.astype(np.int64)
    if modes is not None:
        targets += matrix.shape[-2]
    weights[(sources == targets) & ~np.isfinite(weights)] = 0  # Diagonals are often struck out.
    for bad in np.flatnonzero(~np.isfinite(weights))[:1]:
        raise bad_weight(names[sources[bad]], names[targets[bad]], float(weights[bad]))
    return RawEdges(names, sources, targets, weights, columns=columns, modes=modes, is_matrix=True)


def bad_weight(source: str, target: str, weight: object) -> InputError:
    return InputError(
        f"The edge {quote(source)}, {quote(target)} has the weight {weight!r}. Weights must be finite "
        "numbers, with 0 for no edge."
    )


def checked_sparse(matrix: Any) -> Any:
    """SciPy's compiled code trusts a compressed matrix's indices, and would write out of bounds."""
    matrix.check_format(full_check=True)
    if (np.diff(matrix.indptr) < 0).any():  # which SciPy leaves unchecked if the last is 0
        raise ValueError("index pointers go down")
    return matrix


def is_numeric(array: Any) -> bool:
    return bool(array.dtype.kind in "biuf")


def stored_edges(variables: Mapping[str, Any], first: int, reading: Reading) -> RawEdges:
    """The graph among a file's named arrays. Vertices without names are numbered from `first`."""
    candidates = {
        title: array
        for title, array in variables.items()
        if is_numeric(array) and array.ndim in (2, 3) and min(array.shape[:2]) > 1 and math.prod(array.shape)
    }
    if not candidates:
        raise InputError("It holds no matrix of real numbers. Save the adjacency matrix by itself.")
    arrays = list(map(as_stack, candidates.values()))
    likely = max(
        range(len(arrays)),
        key=lambda j: (_is_square(arrays[j]), sparse.issparse(arrays[j]), arrays[j].shape[-1]),
    )
    array = arrays[reading.choose(list(candidates), "matrix", likely)]
    height, width = array.shape[-2:]
    if not sparse.issparse(array):
        limits.check(int(np.count_nonzero(array)), limits.ROWS, "entries")
    if reading.options.two_mode is not True and (listed := _as_edge_list(array)) is not None:
        edges = _listed_edges(listed, reading)
    elif _is_square(array) and not (reading.options.two_mode and not is_adjacency(array)):
        limits.check(height, limits.VERTICES, "vertices")
        edges = matrix_edges(array, _names(variables, height, first, reading))
    else:
        limits.check(height + width, limits.VERTICES, "vertices")
        reading.warn(
            f'Read as a two-mode matrix, so "row {first}" and "column {first}" are different vertices.'
        )
        edges = matrix_edges(array, *rows_then_columns(height, width, first))
    if reading.options.weight == NO_WEIGHT:
        edges = replace(edges, weights=(edges.weights != 0).astype(float))
    show_edges(edges, reading)
    return edges


def is_adjacency(matrix: Any) -> bool:
    """Whether a square matrix has the same vertices down and across: it is symmetric, without loops."""
    filled = matrix != 0 if matrix.ndim == 2 else matrix.any(axis=0)
    return not (filled != filled.T).sum() and not filled.diagonal().any()


def _is_square(array: Any) -> bool:
    return bool(array.shape[-2] == array.shape[-1])


def _as_edge_list(array: Any) -> np.ndarray | None:
    """Two columns of vertex numbers and perhaps one of weights, or two such rows."""
    if sparse.issparse(array) or array.ndim != 2 or _is_square(array):
        return None
    rows = array if array.shape[1] in (2, 3) else array.T if array.shape[0] == 2 else None
    if rows is None or not (np.isfinite(rows).all() and (rows[:, :2] % 1 == 0).all()):
        return None
    return rows if rows[:, :2].min() >= 0 and 1 < rows[:, :2].max() < 2**63 else None


def _listed_edges(rows: np.ndarray, reading: Reading) -> RawEdges:
    reading.warn(
        "The array is not square and was read as a list of edges. If its rows and columns are two kinds of "
        'vertex, turn on the import option "two mode".'
    )
    numbers, ends = np.unique(rows[:, :2].astype(np.int64).ravel(), return_inverse=True)
    weights = rows[:, 2].astype(float) if rows.shape[1] == 3 else np.ones(len(rows))
    return RawEdges(list(map(str, numbers.tolist())), ends[::2], ends[1::2], weights)


def _names(variables: Mapping[str, Any], count: int, first: int, reading: Reading) -> list[str]:
    """A list of as many different texts as there are vertices, or else numbers."""
    for title, array in variables.items() if reading.options.names != "id" else ():
        if array.dtype.kind == "U" and array.size == count:
            names = [cell_text(name.encode(errors="replace").decode()) for name in array.ravel().tolist()]
            if len(set(names) - {""}) == count:
                reading.resolve(names="label")
                reading.note(f"Vertices are named by {quote(title)}.")
                return names
    reading.note(f"Vertices are numbered from {first}.")
    return numbered(count, first=first)
