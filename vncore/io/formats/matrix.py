"""Recognises and reads a table that is an adjacency matrix."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from vncore.errors import InputError
from vncore.io import vocabulary
from vncore.io.assembly.raw_edges import RawEdges, numbered
from vncore.io.options import NO_WEIGHT
from vncore.io.reading import Reading, quote
from vncore.io.tables.cells import Cells
from vncore.io.tables.headers import TableRows
from vncore.io.tables.numbers import looks_numeric, parse_cells, to_number, weight_fault

_EMPTY_SHARE = 0.2
_JUDGED_COLUMNS = 8
_ONE_SCALE = 4  # the largest ratio between the columns' maxima
_NO_LABEL = "(no label)"


def looks_like_matrix(rows: Cells, reading: Reading) -> bool:
    top, body = rows.row(0), rows.take(slice(1, None))
    if len(rows) < 2 or len(top) < 2 or not _holds_numbers(body):
        return False
    if _is_bare(rows):
        return reading.options.header is not True
    if len(rows) < 3:
        return False
    if reading.options.header is False or vocabulary.named_ends(top):
        return False
    if _has_only_column_labels(rows):
        return len(top) > 3 or _has_empty_diagonal(body, 0) or _is_correlations(body)
    if _has_labels_over_grid(rows):
        return True
    if len(np.unique(body.column(0))) < 0.9 * len(body):
        return False
    cornerless = _lacks_corner(rows)
    across, down = top if cornerless else top[1:], body.spell(body.column(0))
    open_corner = cornerless or not top[0]
    if vocabulary.are_automatic(across) and len(across) < 5:  # as pandas and R head an edge list
        return open_corner and len(across) == len(down) and _has_empty_diagonal(body, 1)
    if set(across) == set(down) and len(across) > 1:
        return open_corner or not looks_numeric(top[0])
    shared = len(set(across) & set(down))
    if (
        shared > 2
        and 2 * shared >= min(len(across), len(down))
        and (open_corner or not looks_numeric(top[0]))
    ):
        return True
    if vocabulary.are_automatic(down[:10]) and len(down) != len(across):
        return False  # a table with row numbers
    if len(across) <= 4 or vocabulary.twin_ends(top) or any(map(vocabulary.is_aside, top)):
        return False
    return open_corner or (not any(map(looks_numeric, down[:30])) and _is_mostly_zero(body, len(across)))


def _is_mostly_zero(body: Cells, columns: int) -> bool:
    rows = [row[1:] for row in body.take(slice(30))]
    return 2 * sum(bool(cell.strip("0.,")) for row in rows for cell in row) < len(rows) * columns


def _holds_numbers(body: Cells) -> bool:
    """Whether the cells right of the first column are numbers, by a look at some rows."""
    _, columns, codes = body.take(slice(None, None, 1 + len(body) // 30)).flat()
    texts = body.spell(codes[columns > 0][:5000])
    fitting = sum(
        looks_numeric(text) or text.casefold() in (*vocabulary.MISSING, "true", "false") for text in texts
    )
    return bool(texts) and fitting >= 0.8 * len(texts)


def _has_empty_diagonal(body: Cells, offset: int) -> bool:
    cells = ("".join(body.row(j)[j + offset : j + offset + 1]) for j in range(min(len(body), 50)))
    return all(re.fullmatch(r"[0.,]*(?:e\+00)?", cell) for cell in cells)


def _is_bare(rows: Cells) -> bool:
    """Whether the rows are a matrix of numbers without any labels."""
    top = rows.row(0)
    if not all(map(looks_numeric, top[1:])) or not (
        looks_numeric(top[0]) or top[0].casefold() in vocabulary.MISSING
    ):
        return False
    if not (rows.lengths == len(rows)).all():
        return _is_grid(rows) and not vocabulary.count_from_zero(top)
    if len(rows) < 3:
        return False
    return len(rows) > 4 or _has_empty_diagonal(rows, 0) or _is_grid(rows) or _is_correlations(rows)


def _is_correlations(rows: Cells) -> bool:
    """Whether a small square is symmetric with ones on its diagonal."""
    values = _values(rows, len(rows))
    return bool(np.allclose(values, values.T) and (values.diagonal() == 1).all())


def _values(rows: Cells, columns: int) -> np.ndarray:
    """Some rows' numbers, column by column."""
    sample = rows.take(slice(None, None, 1 + len(rows) // 200))
    return np.array(
        [
            [to_number(text.replace(",", ".")) for text in sample.spell(sample.column(j))]
            for j in range(columns)
        ]
    )


def _is_grid(rows: Cells) -> bool:
    """Whether the first two columns hold values like the rest, and not names."""
    width = int(rows.lengths[0])
    if width < 3 or len(rows) < 2 or not (rows.lengths == width).all():
        return False
    values = _values(rows, min(width, _JUDGED_COLUMNS))
    if np.isnan(values[:3]).sum(axis=1).max() > 1:
        return False
    values = np.nan_to_num(values)
    ends = values[:2]
    if np.isin(ends, (0, 1)).all():
        return len(rows) > 2 or bool(np.isin(values[2], (0, 1)).all())
    if (ends == 0).all(axis=0).mean() >= _EMPTY_SHARE:  # As edges, these rows would be loops.
        return True
    if width > 3 and (ends % 1 != 0).any(axis=1).all():
        return True
    # Counts or ratings: many columns on one scale, of which the first does not number the rows.
    peaks = np.abs(values).max(axis=1)
    return bool(width > 4 and peaks.max() / _ONE_SCALE <= peaks.min() and len(set(ends[0])) < len(ends[0]))


def _has_labels_over_grid(rows: Cells) -> bool:
    """Whether the columns are labelled and the rows, which are other vertices, are not."""
    top = rows.row(0)
    titled = vocabulary.twin_ends(top) and not vocabulary.are_automatic(top)
    if titled or vocabulary.are_letter_ends(top) or any(map(vocabulary.is_aside, top)):
        return False
    return all(top) and len(top) == rows.lengths[1] and _is_grid(rows.take(slice(1, None)))


def _has_only_column_labels(rows: Cells) -> bool:
    square = (rows.lengths == len(rows) - 1).all() and all(rows.row(0))
    return bool(square) and all(map(looks_numeric, rows.spell(rows.column(0)[1:])))


def _lacks_corner(rows: Cells) -> bool:
    """R, and any file separated by spaces, leaves out the cell above the row labels."""
    return bool(rows.row(0)[0]) and rows.lengths[0] + 1 == rows.take(slice(1, None)).usual_length()


def read_matrix(found: TableRows, reading: Reading) -> RawEdges:
    rows = found.rows
    labelled = not _is_bare(rows) if reading.options.header is None else reading.options.header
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


def _numbered_sides(rows: Cells, reading: Reading) -> tuple[list[str], list[str]]:
    height, width = len(rows), rows.usual_length()
    square = height == width or (reading.partial and height < width)
    mirrored = all(rows.row(0)[j : j + 1] == rows.row(j)[:1] for j in range(min(height, 200)))
    advice = 'If it is an edge list, set the import option "format".'
    if square and (not reading.options.two_mode or (mirrored and _has_empty_diagonal(rows, 0))):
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
    if not labelled:
        return (*_numbered_sides(rows, reading), 0)
    if not len(body):
        raise InputError("The matrix has labels and no rows. Export the data again.")
    if _has_only_column_labels(rows):
        return top, top, 0
    if _has_labels_over_grid(rows):
        return top, numbered(len(body), "row "), 0
    across, down = top if _lacks_corner(rows) else top[1:], body.spell(body.column(0))
    if vocabulary.squeeze(down[-1]) in vocabulary.TOTALS or (
        across and vocabulary.squeeze(across[-1]) in vocabulary.TOTALS
    ):
        raise InputError("The matrix ends in a row or column of totals. Remove it.")
    if across == down and across.count("") == 1:
        reading.warn(f"One row and its column have an empty label. That vertex is named {quote(_NO_LABEL)}.")
        across = down = [label or _NO_LABEL for label in across]
    if len(across) == len(down) and set(across).isdisjoint(down):
        # R renames columns (1 to X1, "a b" to a.b), and programs number the side that has no labels.
        renamed = all(re.sub(r"\W", ".", b) in (a, a[1:]) for a, b in zip(across, down, strict=True))
        automatic = vocabulary.are_automatic(across) or vocabulary.are_automatic(down)
        if (renamed or automatic) and not reading.options.two_mode:
            reading.warn("The rows and columns are labelled differently, and were matched by position.")
            across = down = down if renamed or vocabulary.are_automatic(across) else across
    return across, down, 1
