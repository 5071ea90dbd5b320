"""Finds the table among a file's lines: below any titles, without comments, under its header."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vncore.errors import InputError
from vncore.io import vocabulary
from vncore.io.reading import Reading, quote
from vncore.io.results import counted
from vncore.io.tables.cells import Cells
from vncore.io.tables.comments import find_comments
from vncore.io.tables.first_rows import TOP_ROWS, FirstRows, has_row_numbers


@dataclass(frozen=True, eq=False)
class Table:
    header: list[str]  # empty without one
    body: Cells

    @property
    def width(self) -> int:
        return max(len(self.header), self.body.usual_length())

    def title(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    def describe(self, column: int) -> str:
        return f"column {column + 1}" + (f" ({quote(self.title(column))})" if self.title(column) else "")

    def find(self, choice: int | str, option: str) -> int:
        """The position of the column that an import option names."""
        if isinstance(choice, str):
            for spelling in (str, str.casefold):
                if spelling(choice) in (titles := list(map(spelling, self.header))):
                    return titles.index(spelling(choice))
        count = max(self.width, int(self.body.widths.max(initial=0)))
        if re.fullmatch(r"[0-9]{1,9}", str(choice)) and 1 <= int(choice) <= count:
            return int(choice) - 1
        headers = f", headed {', '.join(map(quote, self.header[:12]))}" if self.header else ""
        raise InputError(
            f'The import option "{option}" asks for column {choice}, but the table has '
            f"{counted(count, 'column')}{headers}. Choose one of those."
        )


class TableRows(NamedTuple):
    rows: Cells  # any header among them
    remark: list[str]  # the words of the last comment above them
    opening: str  # the first comment above them


def filled_rows(cells: Cells, reading: Reading) -> Cells:
    """The rows that hold anything, below those the user asked to skip."""
    rows = cells.take((cells.widths > 0) & (cells.lines > min(reading.options.skip_rows or 0, 1 << 40)))
    if len(rows) and rows.row(0)[0].startswith("```") and rows.row(len(rows) - 1) == ["```"]:
        rows = rows.take(slice(1, -1))  # pasted with its Markdown fence
    reading.show((), rows)
    return rows


def table_rows(cells: Cells, reading: Reading) -> TableRows:
    rows = filled_rows(cells, reading)
    comments = find_comments(rows, reading)
    above = int(np.argmin(comments)) if len(rows) else 0
    remark = rows.row(above - 1) if above else []
    opening = " ".join(rows.row(0)) if above else ""
    if remark:
        bare = remark[0].lstrip("#% ")
        remark = [bare, *remark[1:]] if bare or len(remark) == rows.lengths[above] else remark[1:]
    rows = rows.take(~comments)
    if not len(rows):
        raise InputError("It has no rows of data. Export the data again, or choose another file.")
    # Many programs end every line with the separator, which makes no further column.
    rows = rows.up_to(max(int(rows.widths.max()), len(remark), 2))
    if reading.options.skip_rows is None:
        rows = skip_titles(rows, _count_titles(rows, reading), reading)
    reading.show((), rows)
    reading.other_lines = len(cells) - len(rows)
    return TableRows(rows, remark, opening)


def skip_titles(rows: Cells, count: int, reading: Reading) -> Cells:
    reading.resolve(skip_rows=int(rows.lines[count - 1]) if count else 0)
    if count:
        reading.warn(
            f"Passed over {counted(count, 'line')} above the table, starting with {rows.quote(0)}. If that "
            'is data, set the import option "skip rows" to 0.'
        )
    return rows.take(slice(count, None))


def split_header(rows: Cells, remark: list[str], reading: Reading) -> Table:
    """Take the header off an edge list, if it has one."""
    top = FirstRows(rows)
    choice = reading.options.header
    naming = len(remark) == rows.usual_length() and (
        vocabulary.named_ends(remark) or vocabulary.twin_ends(remark)
    )
    if naming and choice is not False and not top.has_known_words(0):
        reading.resolve(header=True)
        reading.note("The last comment above the table names its columns.")
        return Table(remark, rows)
    if choice is None:
        choice = top.is_heading(0)
        _remark_on_guess(top, choice, reading)
    reading.resolve(header=choice)
    if not choice:
        reading.note("There is no header.")
        return Table([], rows)
    reading.note(f"Line {rows.lines[0]} is the header.")
    if len(rows) > 2 and all(re.fullmatch(r"[-=]{2,}[-=+]*", text) for text in rows.row(1)):
        rows = rows.take(np.arange(len(rows)) != 1)  # Database shells underline the header.
    return _without_repeated_headers(headed(rows), rows.row_codes(0), reading)


def headed(rows: Cells) -> Table:
    """The table whose header is the first row."""
    header, body = rows.row(0), rows.take(slice(1, None))
    header += [""] * (rows.lengths[0] - len(header))
    # R writes no header above its row numbers.
    if len(body) and (body.widths == len(header) + 1).mean() > 0.5 and has_row_numbers(body):
        header.insert(0, "")
    return Table(header, body)


def _without_repeated_headers(table: Table, header: np.ndarray, reading: Reading) -> Table:
    """Files joined end to end repeat their header."""
    body = table.body
    again = np.ones(len(body), dtype=bool)
    for column, code in enumerate(header[:5]):
        again &= body.column(column) == code
    others = body.take(~again) if again.any() else body
    if others is body or not len(others) or np.isin(header[:2], others.flat()[2]).any():
        return table
    reading.warn(
        f"Line {body.lines[again][0]} repeats the header; left out {counted(again.sum(), 'repeat')}."
    )
    return Table(table.header, others)


def _count_titles(rows: Cells, reading: Reading) -> int:
    top, spaced = FirstRows(rows), reading.options.separator == " "
    reach = min(TOP_ROWS, len(rows) - 1)
    for row in range(reach):
        surplus = rows.lengths[row] - top.length
        # Below a row that could be data, only words that headers are known to use will do.
        heading = top.has_known_words(row) or (
            top.has_header_words(row) and all(map(top.is_short, range(row)))
        )
        if heading and surplus >= -1 and not (spaced and surplus > 0):
            return row
        if top.filled(row) > 1 and not top.is_foreign(row) and not rows.row(row)[0].endswith(":"):
            break
    count = 0
    while count < reach and (top.is_title(count, spaced=spaced) or top.counts_the_table(count)):
        count += 1
    return count


def _remark_on_guess(top: FirstRows, header: bool, reading: Reading) -> None:
    rows = top.rows
    first = rows.row(0)
    line = f"Line {rows.lines[0]} ({quote(', '.join(first))})"
    if header:
        plainly = top.has_known_words(0) or top.heads_numbers(0)
        automatic = vocabulary.are_automatic(first) and not (first[0] == "0" and top.numeric_below(0, 0))
        if not (automatic or (plainly and top.is_foreign(0))):
            reading.warn(
                f'{line} was taken for a header. If it is an edge, turn the import option "header" off.'
            )
    elif top.may_be_size_line():
        reading.warn(
            f"{line} was read as an edge, but may count the vertices and edges. If so, set the import "
            f'option "skip rows" to {rows.lines[0]}.'
        )
    elif len(rows) > 2 and top.may_be_heading(spaced=reading.options.separator == " "):
        reading.warn(f'{line} was read as an edge. If it is a header, turn the import option "header" on.')
