"""Reads the edges of a NumPy array or SciPy sparse matrix, whether from a file or from memory."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from vncore.errors import InputError
from vncore.io.assembly.raw_edges import EdgeColumn, RawEdges, numbered
from vncore.io.reading import quote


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
        "numbers, "
        "with 0 for no edge."
    )
