"""Reads a table that is an adjacency matrix."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from vncore.errors import InputError
from vncore.io import vocabulary
from vncore.io.assembly.raw_edges import RawEdges, numbered
from vncore.io.formats import matrix_layout as layout
from vncore.io.options import NO_WEIGHT
from vncore.io.reading import Reading, quote
from vncore.io.spellings import canonical
from vncore.io.tables.cells import Cells
from vncore.io.tables.headers import TableRows
from vncore.io.tables.numbers import looks_numeric, parse_cells, weight_fault

_NO_LABEL = "(no label)"


def read_matrix(found: TableRows, reading: Reading) -> RawEdges:
    rows, labelled = layout.without_margin(found.rows), reading.options.header
    if labelled is None:
        labelled = not (layout.is_bare(rows) or layout.has_only_row_labels(rows))
    reading.resolve(header=labelled)
    reading.other_lines += labelled
    body = rows.take(slice(int(labelled), None))
    across, down, offset = _labels(rows, body, labelled, reading)
    reading.show([""] * offset + across, body)
    for side, labels in (("column", across), ("row", down)):
        if repeated := [label for label, count in Counter(labels).items() if label and count > 1]:
            raise InputError(f"Two {side}s of the matrix are labelled {quote(repeated[0])}. Rename one.")
    two_mode = set(across).isdisjoint(down)
    if two_mode and labelled:
        reading.warn(
            "Read as a matrix whose rows and columns are different vertices, since they share no label. "
            'If it is an edge list, set the import option "format".'
        )
    names = sorted({*across, *down} - {""})
    index = {name: position for position, name in enumerate(names)} | {"": -1}

    row, column, codes = body.flat()
    inside = column >= offset
    row, column, codes = row[inside], column[inside] - offset, codes[inside]
    sources = np.array([index[label] for label in down], dtype=np.int64)[row]
    targets = np.array([index[label] for label in [*across, ""]])[np.minimum(column, len(across))]
    weights = parse_cells(body, codes, reading)
    weights[(sources == targets) & np.isnan(weights)] = 0  # Diagonals are often struck out.
    gaps = np.isnan(weights)
    if gaps.any() and across == down and _fills_a_triangle(row[gaps], column[gaps], len(down)):
        reading.note("One half of the matrix is struck out.")
        weights[gaps] = 0
    bad = np.isnan(weights) | (sources < 0) | (targets < 0)
    for batch in reading.batches(np.flatnonzero(bad).tolist(), 0.78, 0.8):
        for cell in batch:
            unlabelled = min(sources[cell], targets[cell]) < 0
            fault = "has no label" if unlabelled else weight_fault(body.texts[codes[cell]])
            reading.refuse(body.lines[row[cell]], f"at column {column[cell] + offset + 1} {fault}")
    if reading.options.weight == NO_WEIGHT:
        weights = (weights != 0).astype(float)
    modes = np.isin(names, across).astype(np.int8) if two_mode else None
    return RawEdges(names, sources[~bad], targets[~bad], weights[~bad], modes=modes, is_matrix=True)


def _fills_a_triangle(rows: np.ndarray, columns: np.ndarray, size: int) -> bool:
    one_side = (rows < columns).all() or (rows > columns).all()
    return bool(one_side and 1 < len(rows) == size * (size - 1) // 2)


def _folded(labels: list[str]) -> list[str]:
    return [canonical(label).casefold() for label in labels]


def _numbered_sides(rows: Cells, reading: Reading) -> tuple[list[str], list[str]]:
    height, width = len(rows), rows.usual_length()
    square = height == width or (reading.partial and height < width)
    mirrored = all(rows.row(0)[j : j + 1] == rows.row(j)[:1] for j in range(min(height, 200)))
    advice = 'If it is an edge list, set the import option "format".'
    if square and (not reading.options.two_mode or (mirrored and layout.has_empty_diagonal(rows, 0))):
        reading.warn(
            f"Read as an adjacency matrix without labels, with its vertices named 1, 2, 3 and so on. {advice}"
        )
        return numbered(width), numbered(height)
    reading.warn(
        'Read as a two-mode matrix without labels, so "row 1" and "column 1" are different vertices. '
        f"{advice}"
    )
    return numbered(width, "column "), numbered(height, "row ")


def _labels(rows: Cells, body: Cells, labelled: bool, reading: Reading) -> tuple[list[str], list[str], int]:
    """The columns' labels, the rows' labels, and how many columns come before the numbers."""
    top = rows.row(0)
    if not labelled and layout.has_only_row_labels(rows):
        reading.warn("The columns have no labels, and were taken to be in the order of the rows.")
        return (names := rows.spell(rows.column(0))), names, 1
    if not labelled:
        return (*_numbered_sides(rows, reading), 0)
    if not len(body):
        raise InputError("The matrix has labels and no rows. Export the data again.")
    if square := layout.described_square(rows):
        first = square[1]
        titles = [title for j, title in enumerate(top[:first]) if title and j != square[0]]
        if titles:
            reading.warn(
                f"The column {quote(titles[0])} stands before the matrix and was left out. If it is a "
                "vertex, give it a row."
            )
        return top[first:], top[first:], first
    if layout.has_only_column_labels(rows):
        return top, top, 0
    if layout.has_labels_over_grid(rows):
        return top, numbered(len(body), "row "), 0
    across, down = top if layout.lacks_corner(rows) else top[1:], body.spell(body.column(0))
    if vocabulary.squeeze(down[-1]) in vocabulary.TOTALS or (
        across and vocabulary.squeeze(across[-1]) in vocabulary.TOTALS
    ):
        raise InputError("The matrix ends in a row or column of totals. Remove it.")
    if across == down and across.count("") == 1:
        reading.warn(f"One row and its column have an empty label. That vertex is named {quote(_NO_LABEL)}.")
        across = down = [label or _NO_LABEL for label in across]
    if looks_numeric(top[0]) and across == down:
        reading.warn(
            "The first row and column were taken for labels. If they are weights, turn the import option "
            '"header" off.'
        )
    if across != down and _folded(across) == _folded(down) and len(set(_folded(down))) == len(down):
        reading.warn("The rows and columns are spelled differently, and were matched by position.")
        across = down
    if len(across) == len(down) and set(across).isdisjoint(down):
        # R renames columns (1 to X1, "a b" to a.b), and programs number the side that has no labels.
        renamed = all(re.sub(r"\W", ".", b) in (a, a[1:]) for a, b in zip(across, down, strict=True))
        automatic = vocabulary.are_automatic(across) or vocabulary.are_automatic(down)
        if (renamed or automatic) and not reading.options.two_mode:
            reading.warn("The rows and columns are labelled differently, and were matched by position.")
            across = down = down if renamed or vocabulary.are_automatic(across) else across
    return across, down, 1
