"""Reads the matrices in a MATLAB file of version 5 to 7, through SciPy.

SciPy's compiled reader trusts the file: it unpacks without limit, and a wrong type code crashes the process.
So each variable is unpacked and its structure checked here, and only then handed over.
"""

from __future__ import annotations

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.formats.arrays import checked_sparse, stored_edges
from vncore.io.reading import Reading
from vncore.io.source import damage_as

_DAMAGED = "It is not a whole MATLAB file. Get a fresh copy."
_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMBER_TYPES, _TEXT_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}, {1, 2, 4, 16, 17, 18}
_CELL, _STRUCT, _CHAR, _SPARSE, _NUMERIC = 1, 2, 4, 5, range(6, 16)
_COMPLEX = 0x800
_DEEPEST = 10


def read_matlab(data: bytes, reading: Reading) -> RawEdges:
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("It is a MATLAB 7.3 file, which is not read. Save it with save(..., '-v7').")
    order = "<" if data[126:_HEADER] == b"IM" else ">"
    variables: dict[str, Any] = {}
    unpacked = skipped = 0
    with damage_as(_DAMAGED), warnings.catch_warnings(action="ignore"):
        for kind, content in _elements(memoryview(data)[_HEADER:], order):
            reading.progress(0.0)
            if kind == _COMPRESSED:
                whole = zlib.decompressobj().decompress(
                    content, limits.unpacked_limit(len(data)) - unpacked + 1
                )
                limits.check_unpacked(unpacked := unpacked + len(whole), len(data))
                kind, content = next(_elements(memoryview(whole), order))
            if kind == _MATRIX and _is_plain(content, order, 0):
                single = data[:_HEADER] + struct.pack(f"{order}II", _MATRIX, len(content)) + content
                for title, value in loadmat(io.BytesIO(single)).items():
                    variables.update(() if title.startswith("__") else _flattened(title, value, len(data)))
            else:
                skipped += 1
        if skipped:
            reading.warn(
                "Left out MATLAB objects, such as graphs, strings and tables. For a graph G, save "
                "adjacency(G)."
            )
        return stored_edges(variables, 1, reading)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and content of each tagged element."""
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, position)
        if kind >> 16:  # Up to four bytes share the eight with their tag.
            kind, size, start, step = kind & 0xFFFF, kind >> 16, position + 4, 8
        else:
            start, step = position + 8, 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > min(len(data), position + step):
            raise InputError(_DAMAGED)
        yield kind, data[start : start + size]
        position += step


def _is_plain(content: memoryview, order: str, depth: int) -> bool:
    """Whether a variable holds only numbers and text, alone or in cells and structs. Damage is refused."""
    if not content:
        return True
    (flag_type, flags), *others = _elements(content, order)
    if (flag_type, len(flags)) != (6, 8):
        raise InputError(_DAMAGED)
    word = struct.unpack_from(f"{order}I", flags)[0]
    kind = word & 0xFF
    if kind not in (_CELL, _STRUCT, _CHAR, _SPARSE, *_NUMERIC) or depth > _DEEPEST:
        return False
    (_, dimensions), _, *parts = others
    shape = np.frombuffer(dimensions, f"{order}i4").tolist()
    count, types = math.prod(shape), {each for each, _ in parts}
    if len(shape) < 2 or min(shape) < 0 or (kind != _SPARSE and max(count, 1) > len(content)):
        raise InputError(_DAMAGED)
    if kind == _STRUCT:
        (_, length), (_, fields), *parts = parts
        count *= len(fields) // struct.unpack(f"{order}i", length)[0]
    if kind in (_CELL, _STRUCT):
        expected, types, allowed = count, {each for each, _ in parts}, {_MATRIX}
    elif kind == _CHAR:
        expected, allowed = 1, _TEXT_TYPES
    else:
        expected, allowed = (3 if kind == _SPARSE else 1) + bool(word & _COMPLEX), _NUMBER_TYPES
    if len(parts) != expected or not types <= allowed:
        raise InputError(_DAMAGED)
    return all(_is_plain(part, order, depth + 1) for each, part in parts if each == _MATRIX)


def _flattened(title: str, value: Any, size: int) -> Iterator[tuple[str, Any]]:
    """The arrays in a variable, under the names that MATLAB would give them."""
    if sparse.issparse(value):
        limits.check_declared_vertices(max(value.shape), size)
        yield title, checked_sparse(value.tocsc())
    elif value.dtype.names:
        for field in value.dtype.names if value.size == 1 else ():
            yield from _flattened(f"{title}.{field}", value[field].item(), size)
    elif value.dtype.hasobject:
        cells = [cell for cell in value.ravel(order="F") if cell is not None]
        if all(cell.dtype.kind == "U" and cell.shape == (1,) for cell in cells):
            yield title, np.array([cell.item()[: limits.NAME_CHARACTERS] for cell in cells], dtype=str)
        else:
            for number, cell in enumerate(cells[: limits.ATTRIBUTES], 1):
                yield from _flattened(f"{title}{{{number}}}", cell, size)
    else:
        yield title, value
