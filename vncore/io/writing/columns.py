"""Writes a table a column at a time, so that millions of rows are quick."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vncore.io.writing import tables
from vncore.io.writing.tables import Destination
from vncore.runtime.progress import Progress


@dataclass(frozen=True, eq=False)
class Texts:
    """A column that picks from a list of texts."""

    texts: Sequence[str]
    picks: np.ndarray

    def speller(self, for_workbook: bool) -> Callable[[slice], list]:
        spelled = np.array(self.texts, dtype=object)
        if not for_workbook:
            used = np.flatnonzero(np.bincount(self.picks))
            spelled[used] = [tables.text_cell(text) for text in spelled[used]]
        return lambda rows: spelled[self.picks[rows]].tolist()


@dataclass(frozen=True, eq=False)
class Numbers:
    values: np.ndarray
    spell: Callable[[float], str]

    def speller(self, for_workbook: bool) -> Callable[[slice], list]:
        def cells(rows: slice) -> list:
            distinct, picks = np.unique(self.values[rows] + 0.0, return_inverse=True)  # -0.0 becomes 0.0
            spelled = np.array(list(map(self.spell, distinct.tolist())), dtype=object)
            if for_workbook:
                return spelled.astype(float)[picks].tolist()
            spelled[np.isnan(distinct)] = ""
            return spelled[picks].tolist()

        return cells


def write_columns(
    destination: Destination,
    columns: Mapping[str, Texts | Numbers],
    count: int,
    progress: Progress,
    sheets: tables.Sheets | None = None,
) -> None:
    for_workbook = tables.is_workbook(destination)
    spellers = [column.speller(for_workbook) for column in columns.values()]
    step = 500 if for_workbook else tables.ROWS_AT_ONCE

    def batches() -> Iterator[Iterator[tuple]]:
        for start in range(0, count, step):
            progress(start / count)
            yield zip(*(speller(slice(start, start + step)) for speller in spellers), strict=True)

    def blocks() -> Iterator[str]:
        separator = tables.separator_for(destination)
        yield separator.join(map(tables.text_cell, columns)) + "\n"
        for batch in batches():
            yield "\n".join(map(separator.join, batch)) + "\n"

    if for_workbook:
        tables.check_fits_sheet(count + 1)
        tables.write_table(destination, list(columns), (row for batch in batches() for row in batch), sheets)
    else:
        tables.write_text(destination, blocks())
