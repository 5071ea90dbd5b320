"""Reads Matrix Market files, including the loose ones that network archives publish."""

from __future__ import annotations

import re

import numpy as np

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.options import NO_WEIGHT
from vncore.io.reading import Reading
from vncore.io.tables.cells import Cells
from vncore.io.tables.delimited import split_text
from vncore.io.tables.headers import filled_rows
from vncore.io.tables.numbers import parse_cells, weight_fault

# Fortran writes 1.5D+02, and leaves the letter out of 1.5-102.
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])(?:[dDqQ](?=[+-]?\d)|(?=[+-]\d{3}\b))")


def read_matrix_market(text: str, reading: Reading) -> RawEdges:
    banner = re.match(r"(?i)\s*%+\s*MatrixMarket(.*)", text)
    kind = banner[1].lower().split() if banner else []
    if "complex" in kind:
        raise InputError("Its entries are complex numbers, which cannot be weights. Save real ones.")
    reading.resolve(separator=" ", decimal=reading.options.decimal or ".")
    cells = split_text(_FORTRAN_EXPONENT.sub("e", text), reading)
    filled = filled_rows(cells, reading)
    rows, height, width, count = _split_size(filled, "array" in kind, reading)
    reading.other_lines = len(cells) - len(rows)
    size = limits.FILE_BYTES if reading.partial else len(text)
    limits.check_declared_vertices(height if height == width else height + width, size)
    mirrored, skew = bool({"symmetric", "skew-symmetric", "hermitian"} & set(kind)), "skew-symmetric" in kind
    if "array" in kind:
        count = (height - skew) * (height - skew + 1) // 2 if mirrored else height * width
    if len(rows) != count and not (reading.partial and len(rows) < count):
        raise InputError(
            f"It declares {count:,} entries and holds {len(rows):,}, so it is cut short or altered. Get a "
            "fresh copy, or correct the size line."
        )
    if "array" in kind:
        reading.show(["Value"], rows)
        sources, targets = _array_positions(len(rows), height - skew, mirrored)
        sources = sources + skew  # Such a matrix leaves out its diagonal.
    else:
        reading.show(["Row", "Column", "Value"][: rows.usual_length()], rows)
        sources, targets = (parse_cells(rows, rows.column(j), reading) - 1 for j in (0, 1))
    amounts = rows.column(0 if "array" in kind else 2)
    unweighted = "pattern" in kind or not amounts.any()
    weights = np.ones(len(rows)) if unweighted else parse_cells(rows, amounts, reading)
    if reading.options.weight == NO_WEIGHT:
        weights = (weights != 0).astype(float)

    inside = (sources >= 0) & (sources < height) & (targets >= 0) & (targets < width)
    inside &= (sources % 1 == 0) & (targets % 1 == 0) & (rows.widths <= (1 if "array" in kind else 3))
    good = inside & ~np.isnan(weights)
    for row in np.flatnonzero(~good):
        outside = f"is not an entry of a {height} by {width} matrix"
        fault = weight_fault(rows.texts[amounts[row]]) if inside[row] else outside
        reading.refuse(rows.lines[row], fault)
    if reading.partial:  # A preview has no use for millions of names.
        return RawEdges([], np.empty(0, int), np.empty(0, int), np.empty(0))
    if height == width:
        names, modes = _numbered("", height, reading), None
    else:
        reading.warn('The matrix is not square, so "row 1" and "column 1" are different vertices.')
        names, targets = (
            _numbered("row ", height, reading) + _numbered("column ", width, reading),
            targets + height,
        )
        modes = (np.arange(len(names)) >= height).astype(np.int8)
    ends = sources[good].astype(int), targets[good].astype(int)
    return RawEdges(
        names, *ends, weights[good], directed=False if mirrored else None, modes=modes, is_matrix=True
    )


def _numbered(prefix: str, count: int, reading: Reading) -> list[str]:
    return [f"{prefix}{n}" for batch in reading.batches(range(1, count + 1), 0.78, 0.8) for n in batch]


def _split_size(filled: Cells, array: bool, reading: Reading) -> tuple[Cells, int, int, int]:
    """The entries, then the declared rows, columns and number of entries."""
    rows = filled.take(~filled.marked)
    pattern = r"([0-9]{1,18}) ([0-9]{1,18})" + ("()" if array else r" ([0-9]{1,18})")
    above = int(np.argmin(filled.marked)) if len(rows) else 0
    hidden = re.fullmatch(pattern, " ".join(filled.row(above - 1)).lstrip("% ")) if above else None
    size = re.fullmatch(pattern, " ".join(rows.row(0))) if len(rows) else None
    if hidden and (not size or hidden[3] == str(len(rows))):
        reading.note("The size line is commented out.")
        size = hidden
    elif size:
        rows = rows.take(slice(1, None))
    else:
        raise InputError(
            "It lacks Matrix Market's size line (rows, columns, entries). If it is a plain edge list, set "
            'the import option "format" to edges.'
        )
    return rows, int(size[1]), int(size[2]), int(size[3] or 0)


def _array_positions(count: int, height: int, mirrored: bool) -> tuple[np.ndarray, np.ndarray]:
    """Values run down each column: all of it, or from the diagonal."""
    entries = np.arange(count)
    if not mirrored:
        return entries % max(height, 1), entries // max(height, 1)
    lengths = np.arange(height, 0, -1)
    starts = np.cumsum(lengths) - lengths
    columns = np.searchsorted(starts, entries, side="right") - 1
    return entries - starts[columns] + columns, columns
