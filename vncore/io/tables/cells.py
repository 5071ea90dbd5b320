"""A table held as integer codes, so that whole columns can be judged at array speed."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from vncore.io import limits
from vncore.io.formula_escape import unescape_formula
from vncore.io.reading import quote
from vncore.io.vocabulary import is_placeholder

EMPTY = 0
END_OF_ROW = "\n"
BLANKS = " \t\n\v\f\xa0\u2007\u2009\u202f\u3000\u200b\ufeff"
_CELLS_AT_ONCE = 50_000  # between chances to cancel
_SPECIAL_START = BLANKS + "\"'#%"
_DOUBLED_QUOTES = re.compile(r'"(?:[^"]|"")*+"')


@dataclass(frozen=True, eq=False)
class Cells:
    """Rows of any length. Equal texts have equal codes, and the empty text has the code `EMPTY`."""

    texts: list[str]  # by code
    codes: np.ndarray  # every cell, row after row
    unclosed: list[int]  # codes of cells whose opening quote never closes
    starts: np.ndarray  # each row's place in `codes`
    lengths: np.ndarray  # cells in each row
    widths: np.ndarray  # cells up to the last one that is not empty
    lines: np.ndarray  # where each row starts in the file, from 1
    marked: np.ndarray  # whether each row starts with an unquoted # or %

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[list[str]]:
        return map(self.row, range(len(self)))

    def take(self, rows: np.ndarray | slice) -> Cells:
        per_row = ("starts", "lengths", "widths", "lines", "marked")
        return replace(self, **{name: getattr(self, name)[rows] for name in per_row})

    def row_codes(self, row: int) -> np.ndarray:
        return self.codes[self.starts[row] : self.starts[row] + self.widths[row]]

    def row(self, row: int) -> list[str]:
        return self.spell(self.row_codes(row))

    def quote(self, row: int) -> str:
        """The row's text, for a message."""
        return quote(" ".join(filter(None, self.row(row))))

    def column(self, column: int) -> np.ndarray:
        return np.where(self.widths > column, self.codes.take(self.starts + column, mode="clip"), EMPTY)

    def spell(self, codes: np.ndarray) -> list[str]:
        return list(map(self.texts.__getitem__, codes.tolist()))

    def distinct(self, codes: np.ndarray) -> np.ndarray:
        """The different codes among these, without `EMPTY`."""
        present = np.zeros(len(self.texts), dtype=bool)
        present[codes] = True
        present[EMPTY] = False
        return np.flatnonzero(present)

    def flat(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The row, column and code of every cell that is not empty."""
        rows = np.repeat(np.arange(len(self), dtype=np.int32), self.widths)
        columns = np.arange(len(rows)) - (np.cumsum(self.widths) - self.widths)[rows]
        codes = self.codes[self.starts[rows] + columns]
        filled = codes != EMPTY
        return rows[filled], columns[filled], codes[filled]

    def padded(self) -> Cells:
        """As a grid: a worksheet does not store the empty cells that end a row."""
        return replace(self, lengths=np.full(len(self), self.widths.max(initial=0)))

    def up_to(self, length: int) -> Cells:
        """Without the empty cells that come after so many."""
        return replace(self, lengths=np.minimum(self.lengths, np.maximum(self.widths, length)))

    def from_column(self, first: int) -> Cells:
        lengths, widths = (np.maximum(counts - first, 0) for counts in (self.lengths, self.widths))
        return replace(self, starts=self.starts + first, lengths=lengths, widths=widths)

    def usual_length(self) -> int:
        return int(np.bincount(self.lengths, minlength=1).argmax())


def clean_text(raw: str) -> str:
    """A cell of delimited text without its blanks, quotes and formula escape."""
    return unescape_formula(_unquoted(raw.strip(BLANKS)).strip(BLANKS))


def _unquoted(text: str) -> str:
    if _DOUBLED_QUOTES.fullmatch(text):
        return text[1:-1].replace('""', '"')
    if text.startswith('"') and text.endswith('"') and '\\"' in text:  # as R escapes them
        return text[1:-1].replace('\\"', '"')
    return text


class CellsBuilder:
    """Collects raw cells, a stretch of whole rows at a time, and cleans each different one once."""

    def __init__(self, *, delimited: bool) -> None:
        self._delimited = delimited  # Only delimited text has quotes and formula escapes to undo.
        self._index: defaultdict[str, int] = defaultdict(None, {"": EMPTY, END_OF_ROW: 1})
        self._index.default_factory = self._index.__len__
        self._texts = ["", ""]
        self._cleaned = {1: EMPTY}
        self._marked: list[int] = []
        self._unclosed: list[int] = []
        self._line_breaks: dict[int, int] = {}
        self._parts: list[np.ndarray] = []
        self._count = 0

    def add(
        self, cells: list[str], picks: np.ndarray | None = None, on_step: Callable[[], None] = lambda: None
    ) -> None:
        """Take cells in reading order, with `END_OF_ROW` after each row, or those at the places `picks`."""
        self._count += len(cells if picks is None else picks)
        limits.check(self._count, limits.CELLS, "cells")
        codes = np.empty(len(cells), np.int32)
        for start in range(0, len(cells), _CELLS_AT_ONCE):
            on_step()
            codes[start : start + _CELLS_AT_ONCE] = self._encode(cells[start : start + _CELLS_AT_ONCE])
        self._parts.append(codes if picks is None else codes[picks])

    def _encode(self, cells: list[str]) -> np.ndarray:
        codes = np.fromiter(map(self._index.__getitem__, cells), np.int32, len(cells))
        known = len(self._texts)
        new = list(islice(reversed(self._index), len(self._index) - known))[::-1]
        self._texts += new
        for code, raw in enumerate(new, known):
            if raw[0] in _SPECIAL_START or raw[-1] in BLANKS:
                self._clean(code, raw)
        return codes

    def _clean(self, code: int, raw: str) -> None:
        text = raw.strip(BLANKS)
        unclosed = False
        if text.startswith(("#", "%")) and not is_placeholder(text):
            self._marked.append(code)
        if self._delimited:
            if "\n" in raw:
                self._line_breaks[code] = raw.count("\n")
            unclosed = text.startswith('"') and text.count('"') % 2 == 1 and _unquoted(text) == text
            text = clean_text(text)
        # A clean text that looks raw is filed apart, or it would be cleaned a second time.
        clean = self._index["\0" + text if text and text[0] in _SPECIAL_START else text]
        if clean == len(self._texts):
            self._texts.append(text)
        self._cleaned[code] = clean
        if unclosed:
            self._unclosed.append(clean)

    def finish(self) -> Cells:
        raw = np.concatenate([np.empty(0, np.int32), *self._parts])
        ends = np.flatnonzero(raw == self._index[END_OF_ROW])
        starts = np.concatenate([[0], ends + 1])[:-1]
        lines = np.arange(1, len(ends) + 1)
        if self._line_breaks:
            breaks = self._lookup(self._line_breaks, np.zeros(len(self._texts), np.int32))[raw]
            lines += (np.cumsum(breaks) - breaks)[starts]
        codes = self._lookup(self._cleaned, np.arange(len(self._texts), dtype=np.int32))[raw]
        reach = np.maximum.accumulate(np.arange(1, len(codes) + 1, dtype=np.int32) * (codes != EMPTY))
        widths = np.maximum(reach[ends] - starts, 0)
        marked = np.isin(raw[starts], self._marked)
        return Cells(self._texts, codes, self._unclosed, starts, ends - starts, widths, lines, marked)

    @staticmethod
    def _lookup(exceptions: dict[int, int], usual: np.ndarray) -> np.ndarray:
        usual[list(exceptions)] = list(exceptions.values())
        return usual
