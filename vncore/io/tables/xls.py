"""Reads a sheet of an Excel 97 to 2003 workbook."""

from __future__ import annotations

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from vncore.errors import InputError
from vncore.io.reading import Reading
from vncore.io.source import damage_as
from vncore.io.tables.cells import Cells
from vncore.io.tables.sheets import Sheet, cell_text, read_sheet

_DAMAGED = (
    "It is a damaged or password-protected Office file, or not a workbook. Save it as plain .xlsx or CSV."
)


def read_table(data: bytes, reading: Reading, titles: tuple[str, ...]) -> Cells:
    with damage_as(_DAMAGED):
        log = io.StringIO()  # xlrd would print its doubts among the results.
        _check_chains(CompDoc(data, logfile=log).SSAT)
        book = xlrd.open_workbook(file_contents=data, logfile=log, formatting_info=True, ragged_rows=True)
        sheets = [
            Sheet(each.name, not each.visibility, each.nrows, partial(_rows, book, each))
            for each in book.sheets()
        ]
        return read_sheet(sheets, reading, titles)


def _check_chains(following: list[int]) -> None:
    """xlrd would follow a ring of short sectors for ever."""
    reached_from: dict[int, int] = {}
    for start in range(len(following)):
        sector = start
        while 0 <= sector < len(following) and sector not in reached_from:
            reached_from[sector], sector = start, following[sector]
        if reached_from.get(sector) == start:
            raise InputError(_DAMAGED)


def _rows(book: Any, sheet: Any) -> Iterator[list[str]]:
    for row in sheet.get_rows():
        yield [_text(book, cell) for cell in row]


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_DATE:
        return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cell_text(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return cell_text(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")
    return cell_text(cell.value)
