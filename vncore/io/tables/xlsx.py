"""Reads a sheet of an xlsx workbook, Strict Open XML included."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from openpyxl import load_workbook  # It parses through defusedxml, which refuses entities.

from vncore.io import limits
from vncore.io.reading import Reading
from vncore.io.source import damage_as, open_archive, read_member
from vncore.io.tables.cells import Cells
from vncore.io.tables.sheets import Sheet, cell_text, read_sheet

_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff]|FFF[EF])_")
_STRICT = re.compile(rb'(?<==["\'])http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/')
_DAMAGED = (
    "The workbook is damaged, or declares XML entities, which are never read. Open it in a spreadsheet "
    "program and save it again."
)


def read_table(data: bytes, reading: Reading, titles: tuple[str, ...]) -> Cells:
    with damage_as(_DAMAGED), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        watcher = partial(reading.progress, 0.0) if reading.progress.callback else None
        file = _Watched(_transitional(data, reading), watcher)
        book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
        file.on_read = None
        sheets = [
            Sheet(
                each.title,
                each.sheet_state == "visible",
                each.max_row or limits.SHEET_ROWS,
                partial(_rows, each),
            )
            for each in book.worksheets
        ]
        return read_sheet(sheets, reading, titles)


def _transitional(data: bytes, reading: Reading) -> bytes:
    """Strict workbooks differ from the usual ones, which openpyxl reads, in their XML namespaces."""
    with open_archive(data) as archive:
        names = archive.namelist()
        if "xl/workbook.xml" not in names or not _STRICT.search(
            read_member(archive, "xl/workbook.xml", reading)
        ):
            return data
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as usual:
            for name in dict.fromkeys(names):
                content = read_member(archive, name, reading)
                usual.writestr(name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", content))
    return copy.getvalue()


class _Watched(io.BytesIO):
    """Lets Cancel land while openpyxl loads a large table of shared strings."""

    def __init__(self, data: bytes, on_read: Callable[[], None] | None) -> None:
        super().__init__(data)
        self.on_read = on_read

    def read(self, size: int | None = -1) -> bytes:
        if self.on_read:
            self.on_read()
        return super().read(size)


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Programs declare them wrongly, and the rows beyond would be lost.
    for row in sheet.iter_rows():
        yield ["" if cell.value is None else _text(cell) for cell in row]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        return cell_text(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), value) if "_x" in value else value)
    return cell_text(value, cell.number_format)
