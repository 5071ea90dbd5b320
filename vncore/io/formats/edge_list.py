"""Reads a table with one edge in each row."""

from __future__ import annotations

import numpy as np

from vncore.errors import InputError
from vncore.io import vocabulary
from vncore.io.assembly import RawEdges, from_cells
from vncore.io.reading import Reading, quote
from vncore.io.results import counted
from vncore.io.tables.cells import EMPTY
from vncore.io.tables.columns import choose_columns
from vncore.io.tables.headers import Table
from vncore.io.tables.numbers import parse_cells, weight_fault


def read_edge_list(table: Table, reading: Reading) -> RawEdges:
    body = table.body
    reading.show(table.header, body)
    if not len(body):
        raise InputError("It has a header and no rows of data. Export the data again.")
    source, target, weight = choose_columns(table, reading)
    reading.progress(0.7)
    first, second = body.column(source), body.column(target)
    amounts = np.full(len(body), EMPTY) if weight is None else body.column(weight)
    weights = np.ones(len(body)) if weight is None else parse_cells(body, amounts, reading)
    width = max(len(table.header) or table.width, source + 1, target + 1, (weight or 0) + 1)

    missing = (first == EMPTY) | (second == EMPTY)
    # "a," names a vertex. A bare "a" may be a line cut short or with the wrong separator.
    complete = (body.lengths > max(source, target)) | (reading.options.separator == " ")
    lone = (first != EMPTY) & (second == EMPTY) & (amounts == EMPTY) & complete
    lone[-1] &= vocabulary.squeeze(body.texts[first[-1]]) not in vocabulary.TOTALS
    long = body.widths > width
    unclosed = np.isin(first, body.unclosed) | np.isin(second, body.unclosed)
    remedy = "a name that holds the separator needs quotes"
    if not table.header and long.mean() > 0.1:
        remedy += '; for an adjacency list, set the import option "format"'
    bad = long | unclosed | (~lone & (missing | ~(weights >= 0)))
    for batch in reading.batches(np.flatnonzero(bad).tolist(), 0.78, 0.8):
        for row in batch:
            if unclosed[row]:
                reason = "opens a quote that never closes"
            elif long[row]:
                reason = f"has {body.widths[row]} cells where the table has {width} ({remedy})"
            elif missing[row]:
                reason = f"({body.quote(row)}) does not name two vertices"
            else:
                reason = weight_fault(body.texts[amounts[row]], weights[row])
            reading.refuse(body.lines[row], reason)

    lone &= ~bad
    alone = first[lone]
    good = ~(bad | lone)
    if lone.any():
        # Isolated vertices listed after the edges are deliberate. Anything else may be a lost target.
        deliberate = lone[-len(alone) :].all() and not np.isin(alone, [first[good], second[good]]).any()
        (reading.note if deliberate and table.header else reading.warn)(
            f"Line {body.lines[lone][0]} names only {quote(body.texts[alone[0]])}. Read "
            f"{counted(len(alone), 'such row')} as naming a vertex and no edge."
        )
    return from_cells(body, first[good], second[good], weights[good], alone, vertex_only=len(alone))
