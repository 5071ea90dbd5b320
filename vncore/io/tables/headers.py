"""Finds the table among a file's lines: below any titles, without comments, under its header."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vncore.errors import InputError
from vncore.io import vocabulary
from vncore.io.reading import Reading, quote
from vncore.io.results import counted
from vncore.io.tables.cells import Cells
from vncore.io.tables.comments import find_comments
from vncore.io.tables.numbers import looks_like_date, looks_numeric

_TOP = 30
_SAMPLE = 1000
_FEW_ROWS = 10
_WORD_AND_NUMBER = re.compile(r"[^\W\d_]{2,}-?\d{1,3}")


@dataclass(frozen=True, eq=False)
class Table:
    header: list[str]  # empty without one
    body: Cells

    @property
    def width(self) -> int:
        return max(len(self.header), self.body.usual_length())

    def title(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    def describe(self, column: int) -> str:
        return f"column {column + 1}" + (f" ({quote(self.title(column))})" if self.title(column) else "")

    def find(self, choice: int | str, option: str) -> int:
        """The position of the column that an import option names."""
        if isinstance(choice, str):
            for spelling in (str, str.casefold):
                if spelling(choice) in (titles := list(map(spelling, self.header))):
                    return titles.index(spelling(choice))
        count = max(self.width, int(self.body.widths.max(initial=0)))
        if re.fullmatch(r"[0-9]{1,9}", str(choice)) and 1 <= int(choice) <= count:
            return int(choice) - 1
        headers = f", headed {', '.join(map(quote, self.header[:12]))}" if self.header else ""
        raise InputError(
            f'The import option "{option}" asks for column {choice}, but the table has '
            f"{counted(count, 'column')}{headers}. Choose one of those."
        )


class TableRows(NamedTuple):
    rows: Cells  # any header among them
    remark: list[str]  # the words of the last comment above them
    opening: str  # the first comment above them


def filled_rows(cells: Cells, reading: Reading) -> Cells:
    """The rows that hold anything, below those the user asked to skip."""
    rows = cells.take((cells.widths > 0) & (cells.lines > min(reading.options.skip_rows or 0, 1 << 40)))
    if len(rows) and rows.row(0)[0].startswith("```") and rows.row(len(rows) - 1) == ["```"]:
        rows = rows.take(slice(1, -1))  # pasted with its Markdown fence
    reading.show((), rows)
    return rows


def table_rows(cells: Cells, reading: Reading) -> TableRows:
    rows = filled_rows(cells, reading)
    comments = find_comments(rows, reading)
    above = int(np.argmin(comments)) if len(rows) else 0
    remark = rows.row(above - 1) if above else []
    opening = " ".join(rows.row(0)) if above else ""
    if remark:
        bare = remark[0].lstrip("#% ")
        remark = [bare, *remark[1:]] if bare or len(remark) == rows.lengths[above] else remark[1:]
    rows = rows.take(~comments)
    if not len(rows):
        raise InputError("It has no rows of data. Export the data again, or choose another file.")
    if reading.options.skip_rows is None:
        rows = skip_titles(rows, _count_titles(rows, reading), reading)
    reading.show((), rows)
    reading.other_lines = len(cells) - len(rows)
    return TableRows(rows, remark, opening)


def skip_titles(rows: Cells, count: int, reading: Reading) -> Cells:
    reading.resolve(skip_rows=int(rows.lines[count - 1]) if count else 0)
    if count:
        reading.warn(
            f"Passed over {counted(count, 'line')} above the table, starting with {rows.quote(0)}. If that "
            'is data, set the import option "skip rows" to 0.'
        )
    return rows.take(slice(count, None))


def split_header(rows: Cells, remark: list[str], reading: Reading) -> Table:
    """Take the header off an edge list, if it has one."""
    top = _Top(rows)
    choice = reading.options.header
    naming = len(remark) == rows.usual_length() and (
        vocabulary.named_ends(remark) or vocabulary.twin_ends(remark)
    )
    if naming and choice is not False and not top.has_known_words(0):
        reading.resolve(header=True)
        reading.note("The last comment above the table names its columns.")
        return Table(remark, rows)
    if choice is None:
        choice = top.is_heading(0)
        _remark_on_guess(top, choice, reading)
    reading.resolve(header=choice)
    if not choice:
        reading.note("There is no header.")
        return Table([], rows)
    reading.note(f"Line {rows.lines[0]} is the header.")
    return _without_repeated_headers(headed(rows), rows.row_codes(0), reading)


def headed(rows: Cells) -> Table:
    """The table whose header is the first row."""
    header, body = rows.row(0), rows.take(slice(1, None))
    header += [""] * (rows.lengths[0] - len(header))
    # R writes no header above its row numbers.
    if len(body) and (body.widths == len(header) + 1).mean() > 0.5 and has_row_numbers(body):
        header.insert(0, "")
    return Table(header, body)


def has_row_numbers(body: Cells, column: int = 0) -> bool:
    """Whether the column holds a different whole number in every row."""
    codes = body.column(column)
    return len(body.distinct(codes)) == len(body) and all(map(str.isdecimal, body.spell(codes[:_SAMPLE])))


def _without_repeated_headers(table: Table, header: np.ndarray, reading: Reading) -> Table:
    """Files joined end to end repeat their header."""
    body = table.body
    again = np.ones(len(body), dtype=bool)
    for column, code in enumerate(header[:5]):
        again &= body.column(column) == code
    others = body.take(~again) if again.any() else body
    if others is body or not len(others) or np.isin(header[:2], others.flat()[2]).any():
        return table
    reading.warn(
        f"Line {body.lines[again][0]} repeats the header; left out {counted(again.sum(), 'repeat')}."
    )
    return Table(table.header, others)


def _count_titles(rows: Cells, reading: Reading) -> int:
    top, spaced = _Top(rows), reading.options.separator == " "
    reach = min(_TOP, len(rows) - 1)
    for row in range(reach):
        surplus = rows.lengths[row] - top.length
        # Below a row that could be data, only words that headers are known to use will do.
        heading = top.has_known_words(row) or (
            top.has_header_words(row) and all(map(top.is_short, range(row)))
        )
        if heading and surplus >= -1 and not (spaced and surplus > 0):
            return row
        if top.filled(row) > 1 and not top.is_foreign(row) and not rows.row(row)[0].endswith(":"):
            break
    count = 0
    while count < reach and top.is_title(count, spaced=spaced):
        count += 1
    return count


def _remark_on_guess(top: _Top, header: bool, reading: Reading) -> None:
    rows = top.rows
    first = rows.row(0)
    line = f"Line {rows.lines[0]} ({quote(', '.join(first))})"
    if header:
        plainly = top.has_known_words(0) or top.heads_numbers(0)
        automatic = vocabulary.are_automatic(first) and not (first[0] == "0" and top.numeric_below(0, 0))
        if not (automatic or (plainly and top.is_foreign(0))):
            reading.warn(
                f'{line} was taken for a header. If it is an edge, turn the import option "header" off.'
            )
    elif len(first) > 1 and first[1] == str(len(rows) - 1) and len(rows) > 5 and first[0].isdecimal():
        reading.warn(
            f"{line} was read as an edge, but may count the vertices and edges. If so, set the import "
            f'option "skip rows" to {rows.lines[0]}.'
        )
    elif len(rows) > 2 and top.may_be_heading(spaced=reading.options.separator == " "):
        reading.warn(f'{line} was read as an edge. If it is a header, turn the import option "header" on.')


class _Top:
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
        if len(texts) > 2 and not texts[0] and has_row_numbers(self.rows.take(slice(row + 1, row + _TOP))):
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
        names = below.spell(below.distinct(np.concatenate([below.column(0), below.column(1)])))
        return len(below) > 2 and set("0123456789").isdisjoint(names)

    def _stands_apart(self, row: int) -> bool:
        """Whether a blank line comes between this row and the table."""
        for later in range(row, min(_TOP, len(self.rows) - 1)):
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
