"""Reads the small files that go with a graph: vertex lists, pairs and attributes.

Given the graph's names, these readers use them to tell a header from data and to find the columns.
A name that the graph lacks is handed back as written, for the caller to report.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from vncore.errors import InputError
from vncore.io.decoding import decode, plain_lines
from vncore.io.options import SEPARATORS, ImportOptions
from vncore.io.reading import Reading, blaming, quote
from vncore.io.results import LoadedAttributes, LoadedNames, LoadedPairs, counted
from vncore.io.source import read_bytes
from vncore.io.tables.cells import Cells, clean_text
from vncore.io.tables.containers import read_container
from vncore.io.tables.delimited import split_cells, split_text
from vncore.io.tables.headers import Table
from vncore.io.tables.list_layout import SAMPLE, KnownNames, find_table, name_column, pair_columns

_WHOLE_LINES = "\x1f"  # a separator that text never holds


def read_vertex_list(
    path: str | PathLike[str],
    names: Iterable[str] | None = None,
    options: ImportOptions | None = None,
    *,
    may_be_empty: bool = False,
) -> LoadedNames:
    """Read vertex names, one on each line or in one column of a table, which `options.source` can choose."""
    reading, known = Reading(options or ImportOptions()), KnownNames(names)
    with blaming(Path(path).name):
        data = read_bytes(Path(path), reading)
        if (cells := read_container(data, reading, ("queries", "vertices", "nodes"))) is None:
            cells = _split_list(decode(data, reading), known, reading)
        return _vertex_list(cells, known, reading, may_be_empty)


def parse_vertex_list(text: str, names: Iterable[str] | None = None) -> LoadedNames:
    """Read vertex names from typed or pasted text."""
    reading, known = Reading(ImportOptions()), KnownNames(names)
    with blaming("the list"):
        return _vertex_list(_split_list(plain_lines(text.replace("\0", "")), known, reading), known, reading)


def read_pairs(
    path: str | PathLike[str],
    names1: Iterable[str] | None = None,
    names2: Iterable[str] | None = None,
    options: ImportOptions | None = None,
) -> LoadedPairs:
    """Read seeds or truth: a G1 name and a G2 name in each row, in `options.source` and `options.target`."""
    reading, sides = Reading(options or ImportOptions()), (KnownNames(names1), KnownNames(names2))
    with blaming(Path(path).name):
        table = find_table(
            _cells(Path(path), reading, ("pairs", "seeds", "truth")), sides, reading, columns=2
        )
        first, second = pair_columns(table, sides, reading)
        pairs = []
        for line, a, b in _complete_rows(table, (first, second), reading):
            if a and b:
                pairs.append((sides[0].spelling(a), sides[1].spelling(b)))
            else:
                reading.refuse(line, f"({quote(a or b)}) does not name two vertices")
        reading.settle_refusals()
    return LoadedPairs(tuple(dict.fromkeys(pairs)), reading.options, tuple(reading.warnings))


def read_attributes(
    path: str | PathLike[str], names: Iterable[str] | None = None, options: ImportOptions | None = None
) -> LoadedAttributes:
    """Read a table with a row per vertex. `options.source` can choose the column of names."""
    reading, known = Reading(options or ImportOptions()), KnownNames(names)
    with blaming(Path(path).name):
        cells = _cells(Path(path), reading, ("attributes", "vertices", "nodes"))
        table = find_table(cells, (known,), reading, columns=2, usually_headed=True)
        key = name_column(table, known, reading)
        titles = _attribute_titles(table, key)
        values: dict[str, list[str]] = {}
        for line, name, *row in _complete_rows(table, (key, *titles), reading):
            if not name:
                reading.refuse(line, "names no vertex")
            elif values.setdefault(known.spelling(name), row) != row:
                reading.refuse(line, f"gives {quote(name)} other values than an earlier line")
        reading.settle_refusals()
        strangers = [name for name in values if name not in known] if known else []
        if strangers and len(strangers) == len(values):
            raise InputError(
                f"The graph has none of its vertices, such as {quote(strangers[0])}. Check the file."
            )
    if strangers:
        reading.warn(
            f"Left out {counted(len(strangers), 'row')} for vertices not in the graph, such as "
            f"{quote(strangers[0])}."
        )
    columns = {
        title: {name: row[j] for name, row in values.items()} for j, title in enumerate(titles.values())
    }
    return LoadedAttributes(columns, reading.options, tuple(reading.warnings))


def _cells(path: Path, reading: Reading, sheets: tuple[str, ...]) -> Cells:
    data = read_bytes(path, reading)
    cells = read_container(data, reading, sheets)
    return split_text(decode(data, reading), reading) if cells is None else cells


def _split_list(text: str, known: KnownNames, reading: Reading) -> Cells:
    """A line is one name, commas and spaces included, unless cutting it finds more of the graph's names."""
    if reading.options.separator is None:
        lines = [line for line in text.split("\n", SAMPLE)[:SAMPLE] if line.strip() and line[0] not in "#%"]

        def merit(mark: str) -> float:
            if known:
                rows = (split_cells(f"{line}\n", mark) for line in lines)
                return sum(any(clean_text(cell) in known for cell in row) for row in rows)
            return 0.5 if mark in (_WHOLE_LINES, " ") else all(mark in line for line in lines)

        reading.resolve(separator=max((_WHOLE_LINES, *SEPARATORS), key=merit))
    return split_text(text, reading)


def _vertex_list(
    cells: Cells, known: KnownNames, reading: Reading, may_be_empty: bool = False
) -> LoadedNames:
    table = find_table(cells, (known,), reading, columns=1, may_be_empty=may_be_empty)
    body = table.body
    if not len(body):
        return LoadedNames((), reading.options, tuple(reading.warnings))
    every = body.spell(body.flat()[2])
    uneven_or_wide = body.widths.min() < body.widths.max() or body.widths.min() > 2
    run_on = len(body) == 1 or (uneven_or_wide and all(text in known for text in every))
    if run_on and not table.header and reading.options.source is None:
        listed = every  # typed along the line
    else:
        column = name_column(table, known, reading)
        listed = [name for _, name in _complete_rows(table, (column,), reading) if name]
        reading.settle_refusals()
        if table.width > 1 and len(every) > len(listed):
            reading.warn(
                f'Only {table.describe(column)} was read. For another, set the import option "source".'
            )
    return LoadedNames(
        tuple(dict.fromkeys(map(known.spelling, listed))), reading.options, tuple(reading.warnings)
    )


def _attribute_titles(table: Table, key: int) -> dict[int, str]:
    titles: dict[int, str] = {}
    for column in range(table.width):
        numbering = column == 0 and table.header and not table.title(0)
        if column != key and not numbering and table.body.column(column).any():
            title = table.title(column) or f"column {column + 1}"
            titles[column] = f"{title} (column {column + 1})" if title in titles.values() else title
    if not titles:
        raise InputError("It has names and no column of values beside them. Choose another file.")
    return titles


def _complete_rows(table: Table, columns: Sequence[int], reading: Reading) -> Iterable[tuple]:
    """The line and chosen cells of each row, refusing rows that were cut in the wrong places."""
    body = table.body
    width = max(len(table.header) or table.width, max(columns) + 1)
    unclosed = np.any([np.isin(body.column(column), body.unclosed) for column in columns], axis=0)
    bad = unclosed | (body.widths > width)
    for row in np.flatnonzero(bad):
        long = f"has {body.widths[row]} cells where the table has {width}"
        reading.refuse(body.lines[row], "opens a quote that never closes" if unclosed[row] else long)
    body = body.take(~bad)
    return zip(body.lines.tolist(), *(body.spell(body.column(column)) for column in columns), strict=True)
