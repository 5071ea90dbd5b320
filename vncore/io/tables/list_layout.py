"""Finds the header and the columns of a list, by where its graph's names turn up."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Sequence

from vncore.errors import InputError
from vncore.io import vocabulary
from vncore.io.reading import Reading
from vncore.io.spellings import canonical
from vncore.io.tables.cells import Cells
from vncore.io.tables.comments import starts_plain_comment
from vncore.io.tables.first_rows import has_row_numbers
from vncore.io.tables.headers import Table, filled_rows, headed, skip_titles
from vncore.io.tables.numbers import looks_numeric

SAMPLE = 2000


class KnownNames:
    """A graph's names, found however their accents are stored."""

    def __init__(self, names: Iterable[str] | None) -> None:
        self._names = set(names or ())
        self._spellings = {
            canonical(name): name for name in sorted(n for n in self._names if not n.isascii())
        }

    def __bool__(self) -> bool:
        return bool(self._names)

    def __contains__(self, text: str) -> bool:
        return self.spelling(text) in self._names

    def spelling(self, text: str) -> str:
        if text in self._names:
            return text
        usual = canonical(text)
        return usual if usual in self._names else self._spellings.get(usual, text)

    def count(self, rows: Cells, column: int) -> int:
        """How many different names of the graph the column holds."""
        return sum(text in self for text in set(rows.spell(rows.column(column)[:SAMPLE])))

    def resembles(self, text: str) -> bool:
        """Whether the text could be a mistyped name, and so should not vanish as a header."""
        if re.search(r"\d", text):
            shape = vocabulary.name_shape(text.casefold())
            if looks_numeric(text) or any(vocabulary.name_shape(n.casefold()) == shape for n in self._names):
                return True
        return bool(difflib.get_close_matches(text.casefold(), map(str.casefold, self._names), 1, 0.75))


def find_table(
    cells: Cells,
    sides: Sequence[KnownNames],
    reading: Reading,
    columns: int,
    *,
    usually_headed: bool = False,
    may_be_empty: bool = False,
) -> Table:
    def is_known(text: str) -> bool:
        return any(text in side for side in sides)

    rows = filled_rows(cells, reading)
    comments = rows.marked.copy()
    if not reading.options.comments:
        marked = list(rows.take(rows.marked))
        comments[rows.marked] = [_is_comment(row, sides, reading) for row in marked]
    rows = rows.take(~comments)
    if len(rows) and reading.options.skip_rows is None:
        start = next((j for j in range(min(len(rows), 30)) if any(map(is_known, rows.row(j)))), 0)
        titles = 0
        while titles < min(len(rows) - 1, 30) and _is_title(rows, titles, start, sides, columns):
            titles += 1
        rows = skip_titles(rows, titles, reading)
    if len(rows) and reading.options.header is None:
        reading.resolve(header=_has_header(rows, sides, usually_headed, reading))
    table = headed(rows) if len(rows) and reading.options.header else Table([], rows)
    if not len(table.body):
        if may_be_empty:
            return table
        raise InputError("It names no vertices. Choose another file.")
    if max(len(table.header), table.body.widths.max()) < columns:
        raise InputError(
            'It needs at least two columns and has one. Check it, or set the import option "separator".'
        )
    return table


def _is_comment(row: list[str], sides: Sequence[KnownNames], reading: Reading) -> bool:
    if any(row[0] in side for side in sides):
        return False
    if starts_plain_comment(row[0]):
        return True
    return reading.options.comments is None and any(row[0].lstrip("#%") in side for side in sides)


def _is_title(rows: Cells, row: int, start: int, sides: Sequence[KnownNames], columns: int) -> bool:
    """Whether the row stands above the header, or above the first row that names a known vertex."""
    texts = [text for text in rows.row(row) if text]
    if any(text in side for side in sides for text in texts) or _has_header_words(texts):
        return False
    if not rows.row(row)[0] and rows.widths[row] == rows.widths[row + 1] and row + 1 == start:
        return False  # a header with a blank corner
    if len(texts) < columns or any(_has_header_words(rows.row(j)) for j in range(row + 1, start)):
        return True
    # Otherwise only a blank line tells a title from a row about a vertex that the graph lacks.
    set_apart = rows.lines[start] - rows.lines[row] > start - row
    return set_apart and row + 1 < start and not any(side.resembles(texts[0]) for side in sides)


def _has_header_words(texts: list[str]) -> bool:
    named = [text for text in texts if text]
    twins = vocabulary.twin_ends(texts) and all(
        re.match(r"(?i)g|node|vertex|name|id|net", t) for t in named[-2:]
    )
    return bool(twins or vocabulary.named_ends(texts) or any(map(vocabulary.is_vertex, named[:2])))


def _has_header(rows: Cells, sides: Sequence[KnownNames], usually: bool, reading: Reading) -> bool:
    top, below = rows.row(0), rows.take(slice(1, None))
    numeric = [all(map(looks_numeric, below.spell(below.column(j)[:SAMPLE]))) for j in range(len(top[:50]))]
    known = all(text in side for text, side in zip(top, sides, strict=False))
    if [text.casefold() for text in top] == ["g1", "g2"] and not known:
        return True
    if not top[0] and (vocabulary.are_automatic(top) or top == ["", "0"]):
        return True
    if vocabulary.count_from_zero(top) and len(below):
        if not all(numeric) and (not known or len(top) > 2):
            return True
        header = any(sides) and not known
        if header or len(top) > 1:
            reading.warn(
                f"Line {rows.lines[0]} ({rows.quote(0)}) was read as {'a header' if header else 'data'}. If "
                f'that is wrong, turn the import option "header" {"off" if header else "on"}.'
            )
        return header
    if any(text in side for side in sides for text in top):
        return False
    if _has_header_words(top) or (len(top) > 1 and not top[0]):
        return True
    if not len(below):
        return False
    if usually and not any(map(looks_numeric, top)):
        return True
    if any(sides):
        header = top == ["V1", "V2"] or not any(side.resembles(text) for side in sides for text in top[:2])
    else:
        header = any(flag and not looks_numeric(text) for flag, text in zip(numeric, top, strict=False))
    if header:
        reading.warn(f"Line {rows.lines[0]} ({rows.quote(0)}) names no vertex and was taken for a header.")
    return header


def _free_columns(table: Table, needed: int) -> list[int]:
    """The columns that hold anything, other than row numbers."""
    free = [j for j in range(min(table.width, 60)) if table.body.column(j).any()]
    unnamed = table.header and vocabulary.squeeze(table.title(0)) in ("", "unnamed0")
    if len(free) > needed and unnamed and has_row_numbers(table.body):
        return free[1:]
    return free or [0]


def name_column(table: Table, known: KnownNames, reading: Reading) -> int:
    choice = reading.options.source
    column = _guess_name_column(table, known) if choice is None else table.find(choice, "source")
    reading.resolve(source=column + 1)
    return column


def _guess_name_column(table: Table, known: KnownNames) -> int:
    body, free = table.body, _free_columns(table, 1)
    if not known:
        return free[0]
    counts = {j: known.count(body, j) for j in free}
    if not any(counts.values()):
        return 0  # What looked like row numbers may be the names.
    # Ages and scores can match names that are numbers, so a header outweighs them.
    titled = [j for j in free if vocabulary.is_vertex(table.title(j))]
    rivals = [j for j in free if not titled or not looks_numeric(body.texts[body.column(j)[0]])]
    return max([*titled, *rivals], key=lambda j: counts[j] * (2 if j in (*titled, free[0]) else 1))


def pair_columns(table: Table, sides: tuple[KnownNames, KnownNames], reading: Reading) -> tuple[int, int]:
    options, free = reading.options, _free_columns(table, 2)
    titles = [vocabulary.squeeze(title) for title in table.header]
    if options.source is not None or options.target is not None:
        first = table.find(options.source or (2 if options.target == 1 else 1), "source")
        ends = first, table.find(options.target or (1 if first == 1 else 2), "target")
    elif named := _headed_pair(table.header, titles):
        ends = named
    else:
        free = free if len(free) > 1 else [0, 1]
        found = [{j: side.count(table.body, j) for j in free} for side in sides]
        choices = [(a, b) for a in free for b in free if a != b]
        merit = {(a, b): min(found[0][a], found[1][b]) for a, b in choices}
        ends = next(
            pair for pair in choices if 2 * merit[pair] > max(merit.values()) or not any(merit.values())
        )
        if ends != (0, 1) or len(free) > 2:
            reading.warn(
                f"Took G1's names from {table.describe(ends[0])} and G2's from {table.describe(ends[1])}."
            )
    reading.resolve(source=ends[0] + 1, target=ends[1] + 1)
    return ends


def _headed_pair(header: list[str], titles: list[str]) -> tuple[int, int] | None:
    for first, second in (("g1", "g2"), ("query", "candidate")):
        if first in titles and second in titles:
            return titles.index(first), titles.index(second)
    return vocabulary.twin_ends(header) if not vocabulary.are_automatic(header) else None
