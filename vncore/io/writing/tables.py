"""Writes tables as CSV, tab-separated text or xlsx, keeping every name as text."""

from __future__ import annotations

import codecs
import io
import math
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.formula_escape import escape_formula
from vncore.io.writing.atomic import atomic_write

Destination = str | PathLike[str] | TextIO
Sheets = Mapping[str, Sequence[Sequence[str]]]
"""By title, the rows of sheets to follow a workbook's table: each row a caption, then sentences."""

ROWS_AT_ONCE = 20_000
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^[#%]')
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def write_table(
    destination: Destination,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    sheets: Sheets | None = None,
) -> None:
    """Write .xlsx, .tsv or, under any other name and to a text stream, CSV. None and NaN are left empty."""
    if is_workbook(destination):
        with atomic_write(Path(destination)) as file:  # type: ignore[arg-type]
            _write_workbook(file, chain([header], rows), sheets or {})
    else:
        write_text(destination, _text_blocks(chain([header], rows), separator_for(destination)))


def table_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Tab-separated text, safe to paste into a spreadsheet."""
    return "".join(_text_blocks(chain([header], rows), "\t"))


def is_workbook(destination: Destination) -> bool:
    return _suffix(destination) == ".xlsx"


def separator_for(destination: Destination) -> str:
    return "\t" if _suffix(destination) == ".tsv" else ","


def _suffix(destination: Destination) -> str:
    return Path(destination).suffix.lower() if isinstance(destination, str | PathLike) else ""


def text_cell(value: object) -> str:
    if not isinstance(value, str) and isinstance(value, Real):  # The second test is the slow one.
        return "" if math.isnan(value) else str(value)
    text = escape_formula("" if value is None else str(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _text_blocks(rows: Iterator[Sequence[object]], separator: str) -> Iterator[str]:
    while batch := list(islice(rows, ROWS_AT_ONCE)):
        yield "".join((separator.join(map(text_cell, row)) or '""') + "\n" for row in batch)


def write_text(destination: Destination, blocks: Iterable[str]) -> None:
    """Write UTF-8. A file gets a byte-order mark only if Excel needs one to show it rightly."""
    if not isinstance(destination, str | PathLike):
        for block in blocks:
            destination.write(block)
        return
    with atomic_write(destination) as file:
        # ASCII is held back until it is known whether a mark must come before it.
        held: io.BytesIO | None = io.BytesIO()
        for block in blocks:
            if held is not None and not block.isascii():
                file.write(codecs.BOM_UTF8 + held.getvalue())
                held = None
            (file if held is None else held).write(block.encode(errors="replace"))
        if held is not None:
            held.seek(0)
            shutil.copyfileobj(held, file)


def check_fits_sheet(rows: int) -> None:
    if rows > limits.SHEET_ROWS:
        raise InputError(f"A worksheet holds only {limits.SHEET_ROWS:,} rows. Save as CSV, or list fewer.")


def _write_workbook(file: BinaryIO, rows: Iterable[Sequence[object]], sheets: Sheets) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Table")
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if value is None or value == "" or (isinstance(value, Real) and math.isnan(value)):
            return None
        if isinstance(value, Real) and math.isfinite(value):
            return value
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value)))
        text.data_type = "s"  # openpyxl would take =x for a formula and #N/A for an error.
        return text

    try:
        for count, row in enumerate(rows, 1):
            check_fits_sheet(count)
            sheet.append([cell(value) for value in row])
    except BaseException:
        sheet.close()
        raise
    for title, lines in sheets.items():
        page = book.create_sheet(title)
        for letter, width in zip("ABC", (24, 100, 26), strict=True):
            page.column_dimensions[letter].width = width
        for line in lines:
            cells = [cell(value) for value in line]
            for each in filter(None, cells):
                each.alignment = Alignment(wrap_text=True, vertical="top")
            page.append(cells)
    book.save(file)
