"""Reads a sheet of an OpenDocument spreadsheet.

Its XML is streamed here because the libraries for it build every repeated cell, and a few bytes can
repeat one a billion times.
"""

from __future__ import annotations

import io
from collections.abc import Iterator
from functools import partial
from itertools import repeat
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from vncore.io import limits
from vncore.io.reading import Reading
from vncore.io.source import damage_as, open_archive, read_member
from vncore.io.tables.cells import Cells
from vncore.io.tables.sheets import Sheet, cell_text, read_sheet

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "table", "text")
)
_DAMAGED = "The spreadsheet is damaged, or declares XML entities, which are never read. Save it again."

Runs = list[tuple[list[str], int]]  # rows, each with how often it is repeated


def read_table(data: bytes, reading: Reading, titles: tuple[str, ...]) -> Cells:
    with open_archive(data) as archive:
        content = read_member(archive, "content.xml", reading)
    with damage_as(_DAMAGED):
        sheets = list(_sheets(content, len(data), reading))
    return read_sheet(sheets, reading, titles)


def _sheets(content: bytes, packed: int, reading: Reading) -> Iterator[Sheet]:
    runs: Runs = []
    cells = 0
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag == f"{_TABLE}table-row":
            row, times = _row(element), _times(element, "rows")
            runs.append((row, times))
            cells += len(row) * times
            limits.check_unpacked(cells, packed)
            element.clear()
            if len(runs) % 500 == 0:
                reading.progress(0.0)
        elif element.tag == f"{_TABLE}table":
            while runs and not runs[-1][0]:  # Sheets are padded to their full height.
                runs.pop()
            yield Sheet(
                element.get(f"{_TABLE}name", ""), True, sum(times for _, times in runs), partial(_rows, runs)
            )
            runs = []


def _rows(runs: Runs) -> Iterator[list[str]]:
    for row, times in runs:
        yield from repeat(row, min(times, limits.SHEET_ROWS + 1))


def _row(element: Element) -> list[str]:
    row: list[str] = []
    width = 0
    for cell in element:
        times = _times(cell, "columns")
        if text := _text(cell):
            limits.check(width + times, limits.SHEET_COLUMNS, "columns in one sheet")
            row += [""] * (width - len(row)) + [text] * times
        width += times
    return row


def _times(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}-repeated", 1)))


def _text(cell: Element) -> str:
    shown = cell_text("\n".join("".join(_pieces(paragraph)) for paragraph in cell.findall(f"{_TEXT}p")))
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency"):  # What is shown may be rounded, or have leading zeros.
        stored = cell_text(float(cell.attrib[f"{_OFFICE}value"]))
        return shown if shown.isdecimal() and shown.lstrip("0") == stored else stored
    if kind == "date":
        return cell.attrib[f"{_OFFICE}date-value"].replace("T", " ").removesuffix(" 00:00:00")
    return cell.attrib[f"{_OFFICE}boolean-value"].upper() if kind == "boolean" else shown


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag == f"{_TEXT}s":
            yield " " * min(int(child.get(f"{_TEXT}c", 1)), 100)
        else:
            yield from {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(child.tag) or _pieces(child)
        yield child.tail or ""
