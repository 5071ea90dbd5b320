"""What the columns of a table hold, and how far they hold the same."""

from __future__ import annotations

import re

import numpy as np

from vncore.io import vocabulary
from vncore.io.tables.first_rows import has_row_numbers
from vncore.io.tables.headers import Table
from vncore.io.tables.numbers import looks_numeric, to_number

MOST_COLUMNS = 60  # Those further right are used only if an option names them.


class ColumnProfile:
    """What each column holds."""

    def __init__(self, table: Table, taken: list[int]) -> None:
        self.table = table
        self.named = bool(table.header) and not vocabulary.are_automatic(table.header)
        self._distinct: dict[int, np.ndarray] = {}
        self.columns = [
            j for j in range(min(table.width, MOST_COLUMNS)) if j not in taken and table.body.column(j).any()
        ]

    def distinct(self, column: int) -> np.ndarray:
        if column not in self._distinct:
            self._distinct[column] = self.table.body.distinct(self.table.body.column(column))
        return self._distinct[column]

    def sample(self, column: int) -> list[str]:
        codes = self.distinct(column)
        return self.table.body.spell(codes[:: 1 + len(codes) // 1000])

    def is_numeric(self, column: int) -> bool:
        """Whether most of the filled cells are numbers. The rest are then faults to report."""
        body = self.table.body
        texts = body.spell(body.column(column)[:: 1 + len(body) // 1000])
        texts = [text for text in texts if text and text.casefold() not in vocabulary.MISSING]
        return bool(texts) and 2 * sum(map(looks_numeric, texts)) >= len(texts)

    def is_true_or_false(self, column: int) -> bool:
        return {text.casefold() for text in self.sample(column)} == {"true", "false"}

    def is_whole(self, column: int) -> bool:
        return all(map(str.isdecimal, self.sample(column)))

    def is_measure(self, column: int) -> bool:
        """Whether the column holds fractions or dates, which seldom name vertices."""
        texts = self.sample(column)
        if all(re.match(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?:\d\d", text) for text in texts):
            return True
        return all(to_number(text) >= 0 for text in texts) and any(to_number(text) % 1 for text in texts)

    def shared(self, first: int, second: int) -> int:
        """How many values the two columns have in common."""
        return int(np.isin(self.distinct(first), self.distinct(second), kind="table").sum())

    def overlap(self, first: int, second: int) -> tuple[float, float]:
        """The values two columns share, as a share of the shorter list and of the longer."""
        shared, sizes = self.shared(first, second), [len(self.distinct(j)) for j in (first, second)]
        return shared / min(sizes), shared / max(sizes)

    def median(self, column: int) -> float:
        """Of a column of whole numbers."""
        body = self.table.body
        texts = body.spell(body.column(column)[:: 1 + len(body) // 1000])
        return float(np.median([float(text) for text in texts if text.isdecimal()] or [0]))

    def counts_rows(self) -> bool:
        """Whether the first column is 0, 1, 2 ... or 1, 2, 3 ..., in any order."""
        body = self.table.body
        if len(body) < 2 or not has_row_numbers(body):
            return False
        texts = set(body.spell(self.distinct(0)))
        first = 0 if "0" in texts else 1
        return all(str(number) in texts for number in range(first, first + len(body)))
