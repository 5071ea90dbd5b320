"""Reads the small files that go with a graph: vertex lists, pairs and attributes.

Given the graph's names, these readers use them to tell a header from data and to find the columns.
A name that the graph lacks is handed back as written, for the caller to report.
"""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from vncore.errors import InputError
from vncore.io import words
from vncore.io.cells import BLANKS, Cells
from vncore.io.comments import starts_plain_comment
from vncore.io.delimited import split_text
from vncore.io.names import canonical
from vncore.io.numbers import looks_numeric
from vncore.io.options import SEPARATORS, ImportOptions
from vncore.io.reading import Reading, blaming, quote
from vncore.io.results import LoadedAttributes, LoadedNames, LoadedPairs, counted
from vncore.io.source import ZIP_MARK, decode, plain_lines, read_bytes
from vncore.io.table import Table, filled_rows, has_row_numbers, headed, skip_titles
from vncore.io.workbook import read_sheet

_WHOLE_LINES = "\x1f"  # a separator that text never holds
_SAMPLE = 2000


class _Known:
    """A graph's names, found however their accents are stored."""

    def __init__(self, names: Iterable[str] | None) -> None:
        self._names = set(names or ())
        self._spellings = {
            canonical(name): name for name in sorted(n for n in self._names if not n.isascii())
        }

    def __bool__(self) -> bool:
        return bool(self._names)

    def __contains__(self, text: str) -> bool:
        return self.spelling(text) in self._names

    def spelling(self, text: str) -> str:
        if text in self._names:
            return text
        usual = canonical(text)
        return usual if usual in self._names else self._spellings.get(usual, text)

    def count(self, rows: Cells, column: int) -> int:
        """How many different names of the graph the column holds."""
        return sum(text in self for text in set(rows.spell(rows.column(column)[:_SAMPLE])))

    def resembles(self, text: str) -> bool:
        """Whether the text could be a mistyped name, and so should not vanish as a header."""
        if re.search(r"\d", text):
            return True
        return bool(difflib.get_close_matches(text.casefold(), map(str.casefold, self._names), 1, 0.75))


def read_vertex_list(
    path: str | PathLike[str], names: Iterable[str] | None = None, options: ImportOptions | None = None
) -> LoadedNames:
    """Read vertex names, one on each line or in one column of a table, which `options.source` can choose."""
    reading, known = Reading(options or ImportOptions()), _Known(names)
    with blaming(Path(path).name):
        data = read_bytes(Path(path), reading)
        if data.startswith(ZIP_MARK):
            return _vertex_list(read_sheet(data, reading, ("queries", "vertices", "nodes")), known, reading)
        return _vertex_list(_split_list(decode(data, reading), known, reading), known, reading)


def parse_vertex_list(text: str, names: Iterable[str] | None = None) -> LoadedNames:
    """Read vertex names from typed or pasted text."""
    reading, known = Reading(ImportOptions()), _Known(names)
    with blaming("the list"):
        return _vertex_list(_split_list(plain_lines(text.replace("\0", "")), known, reading), known, reading)


def read_pairs(
    path: str | PathLike[str],
    names1: Iterable[str] | None = None,
    names2: Iterable[str] | None = None,
    options: ImportOptions | None = None,
) -> LoadedPairs:
    """Read seeds or truth: a G1 name and a G2 name in each row, in `options.source` and `options.target`."""
    reading, sides = Reading(options or ImportOptions()), (_Known(names1), _Known(names2))
    with blaming(Path(path).name):
        table = _table(_cells(Path(path), reading, ("pairs", "seeds", "truth")), sides, reading, columns=2)
        first, second = _pair_columns(table, sides, reading)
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
    reading, known = Reading(options or ImportOptions()), _Known(names)
    with blaming(Path(path).name):
        cells = _cells(Path(path), reading, ("attributes", "vertices", "nodes"))
        table = _table(cells, (known,), reading, columns=2, usually_headed=True)
        key = _name_column(table, known, reading)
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
    return (
        read_sheet(data, reading, sheets)
        if data.startswith(ZIP_MARK)
        else split_text(decode(data, reading), reading)
    )


def _split_list(text: str, known: _Known, reading: Reading) -> Cells:
    """A line is one name, commas and spaces included, unless cutting it finds more of the graph's names."""
    if reading.options.separator is None:
        lines = [line for line in text.split("\n", _SAMPLE)[:_SAMPLE] if line.strip() and line[0] not in "#%"]

        def merit(mark: str) -> float:
            if known:
                return sum(
                    any(cell.strip(BLANKS + '"') in known for cell in line.split(mark)) for line in lines
                )
            return 0.5 if mark in (_WHOLE_LINES, " ") else all(mark in line for line in lines)

        reading.resolve(separator=max((_WHOLE_LINES, *SEPARATORS), key=merit))
    return split_text(text, reading)


def _vertex_list(cells: Cells, known: _Known, reading: Reading) -> LoadedNames:
    table = _table(cells, (known,), reading, columns=1)
    body = table.body
    every = body.spell(body.flat()[2])
    run_on = len(body) == 1 or body.widths.min() < body.widths.max() or body.widths.min() > 2
    if (
        not table.header
        and reading.options.source is None
        and (len(body) == 1 or (run_on and known and all(text in known for text in every)))
    ):
        listed = every  # typed along the line
    else:
        column = _name_column(table, known, reading)
        listed = [name for _, name in _complete_rows(table, (column,), reading) if name]
        reading.settle_refusals()
        if table.width > 1 and len(every) > len(listed):
            reading.warn(
                f'Only {table.describe(column)} was read. For another, set the import option "source".'
            )
    return LoadedNames(
        tuple(dict.fromkeys(map(known.spelling, listed))), reading.options, tuple(reading.warnings)
    )


def _table(
    cells: Cells, sides: Sequence[_Known], reading: Reading, columns: int, usually_headed: bool = False
) -> Table:
    def is_known(text: str) -> bool:
        return any(text in side for side in sides)

    rows = filled_rows(cells, reading)
    comments = rows.marked.copy()
    if not reading.options.comments:
        marked = list(rows.take(rows.marked))
        comments[rows.marked] = [_is_comment(row, sides, reading) for row in marked]
    rows = rows.take(~comments)
    if len(rows) and reading.options.skip_rows is None:
        start = next((j for j in range(min(len(rows), 30)) if any(map(is_known, rows.row(j)))), 0)
        titles = 0
        while titles < min(len(rows) - 1, 30) and _is_title(rows, titles, start, sides, columns):
            titles += 1
        rows = skip_titles(rows, titles, reading)
    if len(rows) and reading.options.header is None:
        reading.resolve(header=_has_header(rows, sides, usually_headed, reading))
    table = headed(rows) if len(rows) and reading.options.header else Table([], rows)
    if not len(table.body):
        raise InputError("It names no vertices. Choose another file.")
    if max(len(table.header), table.body.widths.max()) < columns:
        raise InputError(
            'It needs at least two columns and has one. Check it, or set the import option "separator".'
        )
    return table


def _is_comment(row: list[str], sides: Sequence[_Known], reading: Reading) -> bool:
    if any(row[0] in side for side in sides):
        return False
    if starts_plain_comment(row[0]):
        return True
    return reading.options.comments is None and any(row[0].lstrip("#%") in side for side in sides)


def _is_title(rows: Cells, row: int, start: int, sides: Sequence[_Known], columns: int) -> bool:
    """Whether the row stands above the header, or above the first row that names a known vertex."""
    texts = [text for text in rows.row(row) if text]
    if any(text in side for side in sides for text in texts) or _has_header_words(texts):
        return False
    if not rows.row(row)[0] and rows.widths[row] == rows.widths[row + 1] and row + 1 == start:
        return False  # a header with a blank corner
    if len(texts) < columns or any(_has_header_words(rows.row(j)) for j in range(row + 1, start)):
        return True
    return row + 1 < start and not any(side.resembles(text) for side in sides for text in texts[:1])


def _has_header_words(texts: list[str]) -> bool:
    named = [text for text in texts if text]
    twins = words.twin_ends(texts) and all(re.match(r"(?i)g|node|vertex|name|id|net", t) for t in named[-2:])
    return bool(twins or words.named_ends(texts) or any(map(words.is_vertex, named[:2])))


def _has_header(rows: Cells, sides: Sequence[_Known], usually: bool, reading: Reading) -> bool:
    top, below = rows.row(0), rows.take(slice(1, None))
    numeric = [all(map(looks_numeric, below.spell(below.column(j)[:_SAMPLE]))) for j in range(len(top[:50]))]
    if not all(text in side for text, side in zip(top, sides, strict=False)):
        numbered = top in (["0"], ["0", "1"]) and not all(numeric)  # by pandas
        if numbered or [text.casefold() for text in top] == ["g1", "g2"]:
            return True
    if words.are_automatic(top) and not top[0]:
        return True
    if any(text in side for side in sides for text in top):
        return False
    if _has_header_words(top) or (len(top) > 1 and not top[0]):
        return True
    if not len(below):
        return False
    if usually and not any(map(looks_numeric, top)):
        return True
    if any(sides):
        header = top == ["V1", "V2"] or not any(side.resembles(text) for side in sides for text in top[:2])
    else:
        header = any(flag and not looks_numeric(text) for flag, text in zip(numeric, top, strict=False))
    if header:
        reading.warn(f"Line {rows.lines[0]} ({rows.quote(0)}) names no vertex and was taken for a header.")
    return header


def _free_columns(table: Table, needed: int) -> list[int]:
    """The columns that hold anything, other than row numbers."""
    free = [j for j in range(min(table.width, 60)) if table.body.column(j).any()]
    unnamed = table.header and words.squeeze(table.title(0)) in ("", "unnamed0")
    if len(free) > needed and unnamed and has_row_numbers(table.body):
        return free[1:]
    return free or [0]


def _name_column(table: Table, known: _Known, reading: Reading) -> int:
    if reading.options.source is not None:
        column = table.find(reading.options.source, "source")
    else:
        free = _free_columns(table, 1)
        counts = {j: known.count(table.body, j) for j in [0, *free]}
        if known and not any(counts[j] for j in free):
            free = [0]  # What looked like row numbers may be the names.
        # Ages and scores can match names that are numbers, so a header outweighs them.
        headed_so = [j for j in free if words.is_vertex(table.title(j))]
        rivals = [
            j for j in free if not headed_so or not looks_numeric(table.body.texts[table.body.column(j)[0]])
        ]
        column = (
            max([*headed_so, *rivals], key=lambda j: counts[j] * (2 if j in (*headed_so, free[0]) else 1))
            if known
            else free[0]
        )
    reading.resolve(source=column + 1)
    return column


def _pair_columns(table: Table, sides: tuple[_Known, _Known], reading: Reading) -> tuple[int, int]:
    options, free = reading.options, _free_columns(table, 2)
    titles = [words.squeeze(title) for title in table.header]
    if options.source is not None or options.target is not None:
        first = table.find(options.source or (2 if options.target == 1 else 1), "source")
        ends = first, table.find(options.target or (1 if first == 1 else 2), "target")
    elif named := _headed_pair(table.header, titles):
        ends = named
    else:
        free = free if len(free) > 1 else [0, 1]
        found = [{j: side.count(table.body, j) for j in free} for side in sides]
        choices = [(a, b) for a in free for b in free if a != b]
        merit = {(a, b): min(found[0][a], found[1][b]) for a, b in choices}
        ends = next(
            pair for pair in choices if 2 * merit[pair] > max(merit.values()) or not any(merit.values())
        )
        if ends != (0, 1) or len(free) > 2:
            reading.warn(
                f"Took G1's names from {table.describe(ends[0])} and G2's from {table.describe(ends[1])}."
            )
    reading.resolve(source=ends[0] + 1, target=ends[1] + 1)
    return ends


def _headed_pair(header: list[str], titles: list[str]) -> tuple[int, int] | None:
    for first, second in (("g1", "g2"), ("query", "candidate")):
        if first in titles and second in titles:
            return titles.index(first), titles.index(second)
    return words.twin_ends(header) if not words.are_automatic(header) else None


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
