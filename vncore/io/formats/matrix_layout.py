"""Tells an adjacency matrix from an edge list, and finds where its labels are."""

from __future__ import annotations

import re

import numpy as np

from vncore.io import vocabulary
from vncore.io.reading import Reading
from vncore.io.tables.cells import Cells
from vncore.io.tables.numbers import looks_numeric, to_number

_EMPTY_SHARE = 0.2
_JUDGED_COLUMNS = 8
_ONE_SCALE = 4  # the largest ratio between the columns' maxima
_MOST_DESCRIBING = 5  # columns between the row labels and the matrix


def looks_like_matrix(rows: Cells, reading: Reading) -> bool:
    rows = without_margin(rows)
    top, body = rows.row(0), rows.take(slice(1, None))
    if len(rows) < 2 or len(top) < 2 or not _holds_numbers(body):
        return False
    if has_only_row_labels(rows) or described_square(rows):
        return True
    if is_bare(rows):
        return reading.options.header is not True
    if len(rows) < 3:
        return False
    if reading.options.header is False or vocabulary.named_ends(top):
        return False
    if _has_numbers_for_labels(rows):
        return True
    if has_only_column_labels(rows):
        labelled = vocabulary.are_automatic(top) or not all(map(looks_numeric, top))
        return (len(top) > 3 and labelled) or has_empty_diagonal(body, 0) or _is_correlations(body)
    if has_labels_over_grid(rows):
        return True
    if len(np.unique(body.column(0))) < 0.9 * len(body):
        return False
    cornerless = lacks_corner(rows)
    across, down = top if cornerless else top[1:], body.spell(body.column(0))
    open_corner = cornerless or not top[0]
    if vocabulary.are_automatic(across) and len(across) < 5:  # as pandas and R head an edge list
        return open_corner and len(across) == len(down) and has_empty_diagonal(body, 1)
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


def without_margin(rows: Cells) -> Cells:
    """Without the empty columns on the left."""
    while rows.widths.any() and not rows.column(0).any():
        rows = rows.from_column(1)
    return rows


def has_only_row_labels(rows: Cells) -> bool:
    """Whether each row is a different name, and then a number for each row."""
    if len(rows) < 5 or not (rows.widths == len(rows) + 1).all() or not is_bare(rows.from_column(1)):
        return False
    names = rows.spell(rows.column(0))
    named = not any(map(looks_numeric, names)) or vocabulary.are_automatic(names)
    headed = len(set(rows.row(0))) == len(rows) + 1 and not has_empty_diagonal(rows, 1)
    return named and len(set(names) - {""}) == len(rows) and not headed


def described_square(rows: Cells) -> tuple[int, int] | None:
    """The column of row labels and the first of the matrix, if other columns stand before a square one."""
    top, body = rows.row(0), rows.take(slice(1, None))
    first = len(top) - len(body)
    if len(body) < 3 or not 1 < first <= _MOST_DESCRIBING or len(set(top[first:])) < len(body):
        return None
    return next(((j, first) for j in range(first) if body.spell(body.column(j)) == top[first:]), None)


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


def has_empty_diagonal(body: Cells, offset: int) -> bool:
    cells = ("".join(body.row(j)[j + offset : j + offset + 1]) for j in range(min(len(body), 50)))
    return all(re.fullmatch(r"[0.,]*(?:e\+00)?", cell) for cell in cells)


def is_bare(rows: Cells) -> bool:
    """Whether the rows are a matrix of numbers without any labels."""
    top = rows.row(0)
    if not top or not all(map(looks_numeric, top[1:])) or _has_numbers_for_labels(rows):
        return False
    # An empty corner goes with labels, unless it starts an empty diagonal.
    if not top[0] and (rows.lengths >= len(rows) - 1).all() and len(top) == len(rows) > 2:
        return has_empty_diagonal(rows, 0) and not all(to_number(text) % 1 == 0 for text in top[1:])
    if not (looks_numeric(top[0]) or top[0].casefold() in vocabulary.MISSING):
        return False
    if not (rows.lengths == len(rows)).all():
        return _is_grid(rows) and not vocabulary.count_from_zero(top)
    if len(rows) < 3:
        return False
    return len(rows) > 4 or has_empty_diagonal(rows, 0) or _is_grid(rows) or _is_correlations(rows)


def _has_numbers_for_labels(rows: Cells) -> bool:
    """Whether the first row and column list the same whole numbers, on another scale than the rest."""
    labels = rows.row(0)[1:]
    if (
        len(labels) < 5
        or len(set(labels)) < len(labels)
        or rows.spell(rows.column(0)[1 : len(labels) + 2]) != labels
    ):
        return False
    numbers = np.array(list(map(to_number, labels)))
    inner = _values(rows.take(slice(1, None)).from_column(1), min(len(labels), _JUDGED_COLUMNS))
    return bool((numbers % 1 == 0).all() and numbers.max() / _ONE_SCALE > np.nan_to_num(inner).max())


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


def has_labels_over_grid(rows: Cells) -> bool:
    """Whether the columns are labelled and the rows, which are other vertices, are not."""
    top = rows.row(0)
    titled = vocabulary.twin_ends(top) and not vocabulary.are_automatic(top)
    if titled or vocabulary.are_letter_ends(top) or any(map(vocabulary.is_aside, top)):
        return False
    return all(top) and len(top) == rows.lengths[1] and _is_grid(rows.take(slice(1, None)))


def has_only_column_labels(rows: Cells) -> bool:
    square = (rows.lengths == len(rows) - 1).all() and all(rows.row(0))
    return bool(square) and all(map(looks_numeric, rows.spell(rows.column(0)[1:])))


def lacks_corner(rows: Cells) -> bool:
    """R, and any file separated by spaces, leaves out the cell above the row labels."""
    return bool(rows.row(0)[0]) and rows.lengths[0] + 1 == rows.take(slice(1, None)).usual_length()
