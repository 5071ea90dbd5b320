"""Guesses which column of an edge list holds the weights, if any."""

from __future__ import annotations

import re

import numpy as np

from vncore.io import vocabulary
from vncore.io.reading import Reading, quote
from vncore.io.tables.column_profile import ColumnProfile
from vncore.io.tables.first_rows import has_row_numbers
from vncore.io.tables.numbers import EARLIEST_TIMESTAMP, looks_numeric, to_number


def guess_weight(profile: ColumnProfile, source: int, target: int, reading: Reading) -> int | None:
    table = profile.table
    others = [j for j in profile.columns if j not in (source, target)]
    if profile.named:
        declared = [j for j in others if vocabulary.is_weight(table.title(j))]
        if declared:
            return min(declared, key=lambda j: len(vocabulary.squeeze(table.title(j))))
        numeric = [
            j for j in others if profile.is_numeric(j) and not vocabulary.is_row_number(table.title(j))
        ]
        amounts = [j for j in numeric if vocabulary.is_amount(table.title(j))]
        amounts += [j for j in numeric if _holds_signs(profile, j)]
        if amounts:
            return _undeclared_weight(profile, amounts[0], reading)
        counts = [j for j in numeric if vocabulary.is_count(table.title(j))]
        if len(counts) == 1 and _is_positive(profile, counts[0]):
            reading.warn(
                f"Took the counts in {table.describe(counts[0])} for the weights. If that is wrong, set the "
                'import option "weight".'
            )
            return counts[0]
        numeric = [
            j
            for j in numeric
            if not (vocabulary.is_time(table.title(j)) or vocabulary.is_layer(table.title(j)))
        ]
        if unused := numeric or [j for j in others if profile.is_true_or_false(j)]:
            reading.warn(
                f"No column is headed as a weight, so every row is an edge, whatever the values in "
                f'{table.describe(unused[-1])}. To use a column as weights, set the import option "weight".'
            )
        return None
    numeric = [j for j in others if profile.is_numeric(j)]
    after = [j for j in numeric if j > max(source, target)]
    if not after:
        if numeric and not (numeric == [0] and has_row_numbers(table.body)):
            reading.warn(
                f"The numbers in {table.describe(numeric[-1])} were not used. If they are weights, set the "
                'import option "weight".'
            )
        return None
    column = after[0]
    if all(to_number(text) >= EARLIEST_TIMESTAMP for text in profile.sample(column)):
        reading.warn(
            f"The numbers in {table.describe(column)} look like times and were not used. If they are "
            f'weights, set the import option "weight" to {column + 1}.'
        )
        return None
    if len(after) > 1:
        reading.warn(
            f"Several columns hold numbers; took {table.describe(column)} for the weights. If that is wrong, "
            'set the import option "weight".'
        )
    return _undeclared_weight(profile, column, reading)


def _holds_signs(profile: ColumnProfile, column: int) -> bool:
    table = profile.table
    titled = vocabulary.squeeze(table.title(column)) == "sign"
    return (
        titled and set(profile.sample(column)) <= {"1", "+1", "-1"} and bool(table.body.column(column).all())
    )


def _is_positive(profile: ColumnProfile, column: int) -> bool:
    """Whether taking the column for weights would keep every row."""
    body = profile.table.body
    return bool(body.column(column).all()) and all(
        to_number(text) > 0 for text in body.spell(profile.distinct(column))
    )


def _undeclared_weight(profile: ColumnProfile, column: int, reading: Reading) -> int:
    body = profile.table.body
    codes = profile.distinct(column)
    texts = body.spell(codes)
    signed = [j for j, text in enumerate(texts) if text[0] in "-−"]
    negative = codes[[j for j in signed if looks_numeric(texts[j]) and re.search("[1-9]", texts[j])]]
    if len(negative):
        row = int(np.isin(body.column(column), negative).argmax())
        reading.warn(
            f"Line {body.lines[row]} has the negative number {quote(body.row(row)[column])} in "
            f"{profile.table.describe(column)}, which was read as signed weights. If the numbers mean "
            'something else, set the import option "weight" to none.'
        )
    return column
