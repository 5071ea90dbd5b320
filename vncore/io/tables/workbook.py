"""Reads one sheet of an xlsx workbook as cells of text."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from vncore.errors import Cancelled, InputError
from vncore.io import limits, vocabulary
from vncore.io.reading import Reading, quote
from vncore.io.tables.cells import BLANKS, END_OF_ROW, Cells, CellsBuilder

_PREVIEW_ROWS = 1000
_ROWS_AT_ONCE = 500
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff]|FFF[EF])_")


def read_sheet(data: bytes, reading: Reading, titles: tuple[str, ...]) -> Cells:
    """The chosen sheet; failing that, one with one of these titles, or the first with a table."""
    with _opened(data, reading) as book:
        reading.sheets = tuple(sheet.title for sheet in book.worksheets)
        sheet = _choose(book.worksheets, reading, titles)
        reading.resolve(sheet=sheet.title)
        reading.note(f"Read from the sheet {quote(sheet.title)}.")
        expected = sheet.max_row or limits.SHEET_ROWS
        builder = CellsBuilder(delimited=False)
        rows, count = _rows(sheet), 0
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            count += len(batch)
            limits.check(count, limits.SHEET_ROWS, "rows in one sheet")
            builder.add([cell for row in batch for cell in (*row, END_OF_ROW)])
            reading.progress(0.65 * min(1.0, count / expected))
            if reading.previewing and count >= _PREVIEW_ROWS:
                reading.partial = True
                break
        return builder.finish().padded()


@contextmanager
def _opened(data: bytes, reading: Reading) -> Iterator[Any]:
    from openpyxl import load_workbook  # It parses through defusedxml, which refuses entities.

    callback = reading.progress.callback
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        limits.check_unpacked(sum(member.file_size for member in members), len(data))
        if any(member.filename == "session.json" for member in members):
            raise InputError("It is a saved session, not a table. Open it as a session.")
        if not any(member.filename.startswith("xl/") for member in members):
            raise InputError("It is a zip archive but not an xlsx workbook. Unpack it, or save it as .xlsx.")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            file = _Watched(data, (lambda: reading.progress(0.0)) if callback else None)
            book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
            file.on_read = None
            yield book
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:  # openpyxl reports damage with exceptions of every kind.
        raise InputError(
            "The workbook is damaged, or declares XML entities, which are never read. Open it in a "
            "spreadsheet program and save it again."
        ) from error


class _Watched(io.BytesIO):
    """Lets Cancel land while openpyxl loads a large table of shared strings."""

    def __init__(self, data: bytes, on_read: Callable[[], None] | None) -> None:
        super().__init__(data)
        self.on_read = on_read

    def read(self, size: int | None = -1) -> bytes:
        if self.on_read:
            self.on_read()
        return super().read(size)


def _choose(sheets: list[Any], reading: Reading, titles: tuple[str, ...]) -> Any:
    if (choice := reading.options.sheet) is not None:
        for sheet in sheets:
            if sheet.title.casefold() == choice.casefold():
                return sheet
        raise InputError(
            f"It has no sheet {quote(choice)}. Choose {' or '.join(map(quote, reading.sheets))}."
        )
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    tops = {
        sheet: [
            row
            for row in islice(sheet.iter_rows(max_row=30, max_col=40, values_only=True), 30)
            if any(value is not None for value in row)
        ]
        for sheet in visible
    }
    filled = [sheet for sheet in visible if tops[sheet]] or visible
    for sheet in filled:
        if vocabulary.squeeze(sheet.title) in titles:
            return sheet
    headed = [
        s for s in filled if any(vocabulary.named_ends([str(value) for value in row]) for row in tops[s])
    ]
    tables = [s for s in filled if any(sum(value is not None for value in row) > 1 for row in tops[s])]
    likely = (headed if "edges" in titles else []) or tables or filled
    if not likely:
        raise InputError("The workbook has no worksheet. Choose another file.")
    if len(filled) > 1:
        reading.warn(
            f"Several sheets hold data, and only {quote(likely[0].title)} was read. For another, set the "
            'import option "sheet".'
        )
    return likely[0]


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Programs declare them wrongly, and the rows beyond would be lost.
    for row in sheet.iter_rows():
        yield ["" if cell.value is None else _text(cell) for cell in row]


def _text(cell: Any) -> str:
    """A cell as its author sees it."""
    value = cell.value
    if isinstance(value, str):
        text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value) if "_x" in value else value
        return text.replace("\0", "").strip(BLANKS)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer() and abs(value) < 1e21):
        padding = cell.number_format  # "00000" shows 123 as 00123
        return str(int(value)).zfill(0 if padding.strip("0") else len(padding))
    return str(value)
