"""Chooses a workbook's sheet and reads it as cells of text, whatever the kind of workbook."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from vncore.errors import InputError
from vncore.io import limits, vocabulary
from vncore.io.reading import Reading, quote
from vncore.io.tables.cells import BLANKS, END_OF_ROW, Cells, CellsBuilder

_PREVIEW_ROWS = 1000
_ROWS_AT_ONCE = 500
_TOP_ROWS, _TOP_COLUMNS = 30, 40


@dataclass(frozen=True, eq=False)
class Sheet:
    title: str
    visible: bool
    height: int  # as declared, for progress
    rows: Callable[[], Iterator[list[str]]]


def read_sheet(sheets: Sequence[Sheet], reading: Reading, titles: tuple[str, ...]) -> Cells:
    """The chosen sheet; failing that, one with one of these titles, or the first with a table."""
    reading.sheets = tuple(sheet.title for sheet in sheets)
    sheet = _choose(sheets, reading, titles)
    reading.resolve(sheet=sheet.title)
    reading.note(f"Read from the sheet {quote(sheet.title)}.")
    return collect_rows(sheet.rows(), sheet.height, limits.SHEET_ROWS, reading)


def collect_rows(rows: Iterator[list[str]], expected: int, most: int, reading: Reading) -> Cells:
    builder, count = CellsBuilder(delimited=False), 0
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        count += len(batch)
        limits.check(count, most, "rows in one table")
        builder.add([cell for row in batch for cell in (*row, END_OF_ROW)])
        reading.progress(0.65 * count / max(count, expected))
        if reading.previewing and count >= _PREVIEW_ROWS:
            reading.partial = True
            break
    return builder.finish().padded()


def cell_text(value: object, number_format: str = "") -> str:
    """A value as a spreadsheet shows it."""
    if value is None:
        return ""
    if isinstance(value, str):
        return value.replace("\0", "").strip(BLANKS)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer() and abs(value) < 1e21):
        return str(int(value)).zfill(
            0 if number_format.strip("0") else len(number_format)
        )  # "00000" shows 00123
    return str(value)


def _choose(sheets: Sequence[Sheet], reading: Reading, titles: tuple[str, ...]) -> Sheet:
    if (choice := reading.options.sheet) is not None:
        for sheet in sheets:
            if sheet.title.casefold() == choice.casefold():
                return sheet
        raise InputError(
            f"It has no sheet {quote(choice)}. Choose {' or '.join(map(quote, reading.sheets))}."
        )
    visible = [sheet for sheet in sheets if sheet.visible] or list(sheets)
    tops = {
        sheet: [row[:_TOP_COLUMNS] for row in islice(sheet.rows(), _TOP_ROWS) if any(row)]
        for sheet in visible
    }
    filled = [sheet for sheet in visible if tops[sheet]] or visible
    for sheet in filled:
        if vocabulary.squeeze(sheet.title) in titles:
            return sheet
    headed = [sheet for sheet in filled if any(map(vocabulary.named_ends, tops[sheet]))]
    tables = [sheet for sheet in filled if any(sum(map(bool, row)) > 1 for row in tops[sheet])]
    likely = (headed if "edges" in titles else []) or tables or filled
    if not likely:
        raise InputError("The workbook has no worksheet. Choose another file.")
    if len(filled) > 1:
        reading.warn(
            f"Several sheets hold data, and only {quote(likely[0].title)} was read. For another, set the "
            'import option "sheet".'
        )
    return likely[0]
