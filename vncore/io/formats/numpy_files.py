"""Reads NumPy's .npy and .npz files, and the .npz files of SciPy's sparse matrices. Nothing is unpickled."""

from __future__ import annotations

import io
import math
import warnings
from typing import Any

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.formats.arrays import checked_sparse, stored_edges
from vncore.io.reading import Reading, quote
from vncore.io.registry import ZIP_MARK
from vncore.io.source import damage_as, open_archive, read_member

_DAMAGED = "It is not a whole NumPy file. Get a fresh copy."
_PICKLED = "Python objects, which could run code and are never loaded"


def read_numpy(data: bytes, reading: Reading) -> RawEdges:
    contents = {"array": data}
    if data.startswith(ZIP_MARK):
        with open_archive(data) as archive:
            contents = {
                name.removesuffix(".npy"): read_member(archive, name, reading) for name in archive.namelist()
            }
    with damage_as(_DAMAGED), warnings.catch_warnings(action="ignore"):
        arrays = {name: array for name, content in contents.items() if (array := _array(content)) is not None}
        if not arrays:
            raise InputError(f"It holds {_PICKLED}. Save an array of numbers, or use scipy.sparse.save_npz.")
        for name in sorted(contents.keys() - arrays.keys())[:1]:
            reading.warn(f"Left out {quote(name)}, which holds {_PICKLED}.")
        return stored_edges(_with_sparse_matrices(arrays, len(data)), 0, reading)


def _array(content: bytes) -> np.ndarray | None:
    """None for an array of objects. The size is checked first, since NumPy allots what the header asks."""
    file = io.BytesIO(content)
    read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, kind = read_header(file)
    if kind.hasobject:
        return None
    if math.prod(shape) * max(kind.itemsize, 1) > len(content):
        raise InputError(_DAMAGED)
    return npy.read_array(io.BytesIO(content), allow_pickle=False)


def _with_sparse_matrices(arrays: dict[str, np.ndarray], size: int) -> dict[str, Any]:
    """SciPy stores a matrix's parts by name. Public data sets put a prefix on them, as in `adj_indptr`."""
    variables: dict[str, Any] = dict(arrays)
    for prefix in [name.removesuffix("shape") for name in arrays if name.endswith("shape")]:
        parts = {
            name.removeprefix(prefix): array for name, array in arrays.items() if name.startswith(prefix)
        }
        if "data" not in parts or parts["shape"].shape != (2,):
            continue
        shape = tuple(map(int, parts["shape"]))
        limits.check_declared_vertices(max(shape), size)
        layout = (
            parts["format"].astype(str).item() if "format" in parts else "csr" if "indptr" in parts else "coo"
        )
        values = parts["data"]
        if layout == "coo":
            matrix = sparse.coo_array(
                (values, tuple(parts.get("coords", (parts.get("row"), parts.get("col"))))), shape
            )
        elif layout in ("csr", "csc"):
            matrix = checked_sparse(
                getattr(sparse, f"{layout}_array")((values, parts["indices"], parts["indptr"]), shape)
            )
        else:
            raise InputError(f"Its sparse layout {quote(layout)} is not read. Save the matrix's tocsr().")
        variables.pop(f"{prefix}coords", None)
        variables[prefix.rstrip("_.") or "matrix"] = matrix
    return variables
