"""Judges whether each of a table's first rows is a title, a header or data, by the rows below it."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from vncore.io import vocabulary
from vncore.io.tables.cells import Cells
from vncore.io.tables.numbers import looks_like_date, looks_numeric

TOP_ROWS = 30
_SAMPLE = 1000
_FEW_ROWS = 10
_WHOLE = re.compile(r"[0-9]{1,12}")
_WORD_AND_NUMBER = re.compile(r"[^\W\d_]{2,}-?\d{1,3}")


def has_row_numbers(body: Cells, column: int = 0) -> bool:
    """Whether the column holds a different whole number in every row."""
    codes = body.column(column)
    return len(body.distinct(codes)) == len(body) and all(map(str.isdecimal, body.spell(codes[:_SAMPLE])))


def _end_names(rows: Cells) -> list[str]:
    return rows.spell(rows.distinct(np.concatenate([rows.column(0), rows.column(1)])))


class FirstRows:
    """How each of the first rows compares with those below it."""

    def __init__(self, rows: Cells) -> None:
        self.rows = rows
        self.length = rows.take(slice(len(rows) // 3, None)).usual_length()

    def filled(self, row: int) -> int:
        return int(np.count_nonzero(self.rows.row_codes(row)))

    def is_short(self, row: int) -> bool:
        return self.filled(row) < self.length

    def is_foreign(self, row: int) -> bool:
        """Whether the row has words, and none of them turns up again."""
        codes = self.rows.row_codes(row)[:50]
        wordy = [c for c in codes.tolist() if c and not looks_numeric(self.rows.texts[c])]
        return bool(wordy) and not self._recur(wordy, row)

    def is_title(self, row: int, *, spaced: bool) -> bool:
        if not self.is_foreign(row):
            return False
        length = self.rows.lengths[row]
        if self.filled(row) == 1 or self.rows.row(row)[0].endswith(":"):
            return self.length > 1
        below = self.rows.take(slice(row + 1, None))
        if length + 1 == self.length and len(below.distinct(below.column(0))) == len(below):
            return False
        if length != self.length and (spaced or length < self.length):
            return self.is_heading(row) or self._stands_apart(row) or self.is_heading(row + 1)
        return self.is_heading(row) and self.is_foreign(row + 1) and self.is_heading(row + 1)

    def counts_the_table(self, row: int) -> bool:
        """Whether the row is just the number of vertices or of edges, or a matrix's height and width."""
        texts = self.rows.row(row)
        if not self.is_short(row) or not all(map(_WHOLE.fullmatch, texts)):
            return False
        below = self.rows.take(slice(row + 1, None))
        below = below.take(below.widths > 1)
        if len(below) < _FEW_ROWS:
            return False
        if len(texts) > 1:
            return self.length > 3 and list(map(int, texts)) == [len(below), self.length]
        return int(texts[0]) in (len(below), len(_end_names(below)))

    def may_be_size_line(self) -> bool:
        """Whether the first row counts the rows, or gives the last vertex and then a far larger number."""
        texts, below = self.rows.row(0), self.rows.take(slice(1, None))
        if len(texts) < 2 or len(below) < 5 or not all(map(_WHOLE.fullmatch, texts[:2])):
            return False
        size, count = map(int, texts[:2])
        if count == len(below) or count <= size + 1:
            return count == len(below)
        names = _end_names(below)
        return all(map(_WHOLE.fullmatch, names)) and size - max(map(int, names)) in (0, 1)

    def is_heading(self, row: int) -> bool:
        texts = self.rows.row(row)
        if self.has_header_words(row):
            return True
        if vocabulary.are_automatic(texts) and texts[-1].isdecimal():
            return not texts[0] or (texts[0] == "0" and self._starts_no_numbering(row))
        return self.is_foreign(row) and (
            self.heads_numbers(row) or self._is_shaped_apart(row) or self._is_sole_island(row)
        )

    def may_be_heading(self, *, spaced: bool) -> bool:
        texts = self.rows.row(0)
        if vocabulary.count_from_zero(texts) and len(self.rows) > 5 and not spaced:
            # A list that truly starts with the edge 0, 1 tends to go on with vertex 0.
            return len(texts) > 2 or "0" not in self.rows.row(1)
        if vocabulary.twin_ends(texts) and not self._recur(self.rows.row_codes(0)[:2].tolist(), 0):
            return True
        return self.is_foreign(0) and not any(letter.isdigit() for letter in "".join(texts[:2]))

    def has_known_words(self, row: int) -> bool:
        """Whether the row has words that only a header would."""
        texts = self.rows.row(row)
        if vocabulary.named_ends(texts):
            return True
        if any(
            vocabulary.is_weight(text) and self.numeric_below(row, j) for j, text in enumerate(texts[:50])
        ):
            return True
        if any(
            vocabulary.is_time(text) and self._dates_below(row, j) for j, text in enumerate(texts[2:50], 2)
        ):
            return True
        if (
            len(texts) > 2
            and not texts[0]
            and has_row_numbers(self.rows.take(slice(row + 1, row + TOP_ROWS)))
        ):
            return all(texts[1:])
        twins = self._twins(row)
        return twins is not None and (
            vocabulary.names_an_entity(texts[twins[0]]) or vocabulary.are_letter_ends(texts)
        )

    def has_header_words(self, row: int) -> bool:
        """Also twins of any stem, unless the row could be the genes cut1 and cut2 among others like them."""
        if self.has_known_words(row):
            return True
        twins = self._twins(row)
        if twins is None or any(map(looks_numeric, self.rows.row(row)[:50])):
            return False
        return not any(
            _WORD_AND_NUMBER.fullmatch(name) for column in twins for name in self._below(row, column)
        )

    def _twins(self, row: int) -> tuple[int, int] | None:
        """Two cells such as node1 and node2, if the names below are not of their kind."""
        texts = self.rows.row(row)
        lettered = vocabulary.are_letter_ends(texts) and row + 1 < len(self.rows)
        twins = (0, 1) if lettered else vocabulary.twin_ends(texts)
        if twins is None or self._recur(self.rows.row_codes(row)[list(twins)].tolist(), row):
            return None
        stem = vocabulary.name_shape(texts[twins[0]])
        alike = any(
            vocabulary.name_shape(name) == stem for column in twins for name in self._below(row, column)
        )
        return None if alike else twins

    def heads_numbers(self, row: int) -> bool:
        """Whether a word stands above a column of numbers, and no number beside it."""
        texts = self.rows.row(row)[:50]
        if any(map(looks_numeric, texts[:2])):
            return False
        return any(
            text
            and text.casefold() not in vocabulary.MISSING
            and not text.startswith("#")
            and not (column > 1 and re.search(r"(?<![^\W\d])\d", text))
            and self.numeric_below(row, column)
            for column, text in enumerate(texts)
        )

    def _is_shaped_apart(self, row: int) -> bool:
        """Whether the names below follow a few patterns, and this row's cells follow none."""
        shapes = Counter(map(vocabulary.name_shape, {*self._below(row, 0), *self._below(row, 1)}))
        # Good-Turing: patterns seen once measure how often a real name brings a new one.
        novelty = (1 + sum(count == 1 for count in shapes.values())) / (1 + shapes.total())
        return novelty <= 0.2 and not any(
            vocabulary.name_shape(text) in shapes for text in self.rows.row(row)[:2]
        )

    def _is_sole_island(self, row: int) -> bool:
        """Whether the row is all words, and as an edge would be cut off as hardly any other edge is."""
        texts, below = self.rows.row(row), self.rows.take(slice(row + 1, None))
        if len(texts) < 2 or any(re.search(r"^[#%]|^$|\d", t) or vocabulary.is_placeholder(t) for t in texts):
            return False
        first, second = below.column(0), below.column(1)
        mentions = np.bincount(np.concatenate([first, second]))
        islands = int(((mentions[first] == 1) & (mentions[second] == 1)).sum())
        return len(below) >= _FEW_ROWS and islands <= len(below) // 200

    def _starts_no_numbering(self, row: int) -> bool:
        """Whether the names below are not numbers, or are numbers that do not carry on from 0 and 1."""
        if not self.numeric_below(row, 0):
            return True
        below = self.rows.take(slice(row + 1, None))
        return len(below) > 2 and set("0123456789").isdisjoint(_end_names(below))

    def _stands_apart(self, row: int) -> bool:
        """Whether a blank line comes between this row and the table."""
        for later in range(row, min(TOP_ROWS, len(self.rows) - 1)):
            if not self.is_foreign(later):
                break
            if self.rows.lines[later + 1] > self.rows.lines[later] + 1:
                return True
        return False

    def _below(self, row: int, column: int) -> list[str]:
        below = self.rows.take(slice(row + 1, None, 1 + len(self.rows) // _SAMPLE))
        return [text for text in below.spell(below.column(column)) if text]

    def numeric_below(self, row: int, column: int) -> bool:
        """Whether the column holds numbers, once past any further headings."""
        flags = list(map(looks_numeric, self._below(row, column)))
        flags = flags[flags.index(True) :] if True in flags[:5] else []
        return bool(flags) and sum(flags) >= 0.98 * len(flags)

    def _dates_below(self, row: int, column: int) -> bool:
        texts = self._below(row, column)
        return bool(texts) and all(map(looks_like_date, texts))

    def _recur(self, codes: list[int], row: int) -> bool:
        if row + 1 >= len(self.rows):
            return False
        wanted = np.zeros(len(self.rows.texts), dtype=bool)
        wanted[codes] = True
        below = self.rows.take(slice(row + 1, None))
        return any(wanted[below.column(column)].any() for column in range(min(self.length, 4)))
