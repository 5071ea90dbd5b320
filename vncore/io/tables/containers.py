"""Recognises the files that hold a table but are not text. Each reader is imported on first use."""

from __future__ import annotations

from importlib import import_module

from vncore.io.reading import Reading
from vncore.io.registry import TABLE_MARKS, ZIP_MARK
from vncore.io.source import archive_kind
from vncore.io.tables.cells import Cells


def read_container(data: bytes, reading: Reading, titles: tuple[str, ...]) -> Cells | None:
    """The table in a workbook or Parquet file, or None for any other file. `titles` are likely sheets."""
    if data.startswith(ZIP_MARK):
        kind = archive_kind(data)
    else:
        kind = next((name for name, mark in TABLE_MARKS.items() if data.startswith(mark)), None)
    if kind in (None, "npz"):
        return None
    cells: Cells = import_module(f"vncore.io.tables.{kind}").read_table(data, reading, titles)
    return cells
