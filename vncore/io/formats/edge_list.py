"""Reads a table with one edge in each row."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from vncore.errors import InputError
from vncore.io import vocabulary
from vncore.io.assembly.raw_edges import EdgeColumn, RawEdges, from_cells
from vncore.io.formats.size_line import find_size_line, sized
from vncore.io.reading import Reading, quote
from vncore.io.results import counted
from vncore.io.tables.cells import EMPTY, Cells
from vncore.io.tables.column_profile import MOST_COLUMNS
from vncore.io.tables.columns import choose_columns
from vncore.io.tables.headers import Table, TableRows, split_header
from vncore.io.tables.numbers import looks_numeric, parse_cells, weight_fault

# KONECT, SNAP and the Network Repository say in their first comment what kind of network follows.
_KIND = re.compile(r"[%#]\s*(sym|asym|bip|bipartite|directed|undirected)\b", re.IGNORECASE)
_DIRECTED = {"sym": False, "undirected": False, "mutual": False, "asym": True, "directed": True}
_DYNAMIC = re.compile(r"<(?:[\[(][^\])]*+[\])];?\s*)++>")
_SPELL = re.compile(r"[\[(]\s*([^,\])]*+),(?:[^,\])]*+,)?\s*([^,\])]*+)[\])]")


def read_edge_list(found: TableRows, reading: Reading) -> RawEdges:
    size = find_size_line(found.rows, reading)
    table = (
        Table([], found.rows.take(slice(1, None)))
        if size
        else split_header(found.rows, found.remark, reading)
    )
    reading.other_lines += len(found.rows) - len(table.body)
    reading.progress(0.68)
    edges = _read_rows(table, reading)
    if declared := _KIND.match(found.opening):
        kind = declared[1].lower()
        edges = replace(edges, directed=_DIRECTED.get(kind), ends_apart=kind.startswith("bip"))
    return sized(edges, size, reading) if size else edges


def _read_rows(table: Table, reading: Reading) -> RawEdges:
    reading.show(table.header, table.body)
    if not len(table.body):
        raise InputError("It has a header and no rows of data. Export the data again.")
    source, target, weight = choose_columns(table, reading)
    reading.edge_columns = tuple(
        (table.title(j) or f"Column {j + 1}", j + 1)
        for j in range(min(table.width, MOST_COLUMNS))
        if j not in (source, target)
    )
    reading.progress(0.7)
    body, amounts, spells = _weight_cells(table.body, weight, reading)
    first, second = body.column(source), body.column(target)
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
    bad = long | unclosed | (~lone & (missing | np.isnan(weights)))
    bad[-1] |= (totals := _ends_in_totals(body, first, second))
    for batch in reading.batches(np.flatnonzero(bad).tolist(), 0.78, 0.8):
        for row in batch:
            if unclosed[row]:
                reason = "opens a quote that never closes"
            elif long[row]:
                reason = f"has {body.widths[row]} cells where the table has {width} ({remedy})"
            elif totals and row == len(body) - 1:
                reason = f"({body.quote(row)}) is a row of totals"
            elif missing[row]:
                reason = f"({body.quote(row)}) does not name two vertices"
            else:
                reason = weight_fault(body.texts[amounts[row]], table.title(weight or 0))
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
    chosen = reading.options.layer, reading.options.time
    others = [
        j for j in range(width) if j not in (source, target, weight) and (j < MOST_COLUMNS or j + 1 in chosen)
    ]
    columns = [EdgeColumn(table.title(j), body.texts, body.column(j)[good], j + 1) for j in others]
    columns += [replace(column, codes=column.codes[good]) for column in spells]
    direction = next(filter(_states_direction, columns), None)
    return replace(
        from_cells(body, first[good], second[good], weights[good], alone, vertex_only=len(alone)),
        columns=tuple(column for column in columns if column is not direction or column.number in chosen),
        lines=body.lines[good],
        directed=None if direction is None else _directed_rows(direction),
        end_titles=(table.title(source), table.title(target)),
    )


def _ends_in_totals(body: Cells, first: np.ndarray, second: np.ndarray) -> bool:
    """Whether the last row says "Total", and has sums where the others have vertex numbers."""
    last = body.row(len(body) - 1)
    if vocabulary.squeeze(last[0]) not in vocabulary.TOTALS or not all(
        map(looks_numeric, filter(None, last[1:]))
    ):
        return False
    return not np.isin([first[-1], second[-1]], [first[:-1], second[:-1]]).any()


def _states_direction(column: EdgeColumn) -> bool:
    """Whether this is Gephi's column of "Directed" and "Undirected"."""
    kinds = column.distinct
    return 0 < len(kinds) < 4 and all(column.texts[code].lower() in _DIRECTED for code in kinds)


def _directed_rows(column: EdgeColumn) -> np.ndarray:
    return np.isin(column.codes, [code for code in column.distinct if _DIRECTED[column.texts[code].lower()]])


def _weight_cells(
    body: Cells, weight: int | None, reading: Reading
) -> tuple[Cells, np.ndarray, list[EdgeColumn]]:
    """The rows and their weights' cells. Gephi's `<[2020, 2]; [2021, 4]>` becomes a row for each time."""
    amounts = np.full(len(body), EMPTY) if weight is None else body.column(weight)
    if not any(text.startswith("<") for text in body.spell(amounts[:: 1 + len(body) // 1000])):
        return body, amounts, []
    spells = [
        (row, *spell)
        for batch in reading.batches(list(enumerate(body.spell(amounts))), 0.7, 0.7)
        for row, text in batch
        for spell in (_DYNAMIC.fullmatch(text) and _SPELL.findall(text)) or [("", text)]
    ]
    rows, starts, texts = zip(*spells, strict=True)
    values = EdgeColumn.of("", texts)
    reading.note("Weights change over time; each time counts as a row.")
    empty = values.codes == (values.texts.index("") if "" in values.texts else -1)
    return (
        replace(body.take(np.array(rows)), texts=[*body.texts, *values.texts]),
        np.where(empty, EMPTY, values.codes + len(body.texts)),
        [EdgeColumn.of("start", starts)],
    )
