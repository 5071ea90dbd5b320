"""Chooses the source, target and weight columns of an edge list."""

from __future__ import annotations

import re

import numpy as np

from vncore.errors import InputError
from vncore.io import vocabulary
from vncore.io.options import NO_WEIGHT
from vncore.io.reading import Reading, quote
from vncore.io.tables.first_rows import has_row_numbers
from vncore.io.tables.headers import Table
from vncore.io.tables.numbers import EARLIEST_TIMESTAMP, looks_numeric, to_number

MOST_COLUMNS = 60  # Those further right are used only if an option names them.
_FEW_WEIGHTS = 20


class _Profile:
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

    def overlap(self, first: int, second: int) -> tuple[float, float]:
        """The values two columns share, as a share of the shorter list and of the longer."""
        a, b = self.distinct(first), self.distinct(second)
        shared = int(np.isin(a, b, kind="table").sum())
        return shared / min(len(a), len(b)), shared / max(len(a), len(b))

    def counts_rows(self) -> bool:
        """Whether the first column is 0, 1, 2 ... or 1, 2, 3 ..., in any order."""
        body = self.table.body
        if len(body) < 2 or not has_row_numbers(body):
            return False
        texts = set(body.spell(self.distinct(0)))
        first = 0 if "0" in texts else 1
        return all(str(number) in texts for number in range(first, first + len(body)))


def choose_columns(table: Table, reading: Reading) -> tuple[int, int, int | None]:
    options = reading.options
    # A dynamic weight brings its own times, under a title that the table lacks.
    asked = {
        "layer": options.layer,
        "time": None if options.time == "start" and "start" not in table.header else options.time,
    }
    taken = {option: table.find(choice, option) for option, choice in asked.items() if choice is not None}
    reading.resolve(**{option: column + 1 for option, column in taken.items()})
    profile = _Profile(table, list(taken.values()))
    source = None if options.source is None else table.find(options.source, "source")
    target = None if options.target is None else table.find(options.target, "target")
    unweighted = options.weight in (NO_WEIGHT, str(NO_WEIGHT)) and options.weight not in table.header
    weight = None if options.weight is None or unweighted else table.find(options.weight, "weight")
    if source is None or target is None:
        ends = [j for j in _guess_ends(profile, weight, reading) if j not in (source, target)]
        source = ends.pop(0) if source is None else source
        target = ends.pop() if target is None else target
    for option, column in taken.items():
        if column in (source, target, weight):
            raise InputError(
                f'The import option "{option}" asks for {table.describe(column)}, which holds '
                f"{'the weights' if column == weight else 'an end of each edge'}. Choose another."
            )
    if len({source, target, weight}) < 3:
        raise InputError('The import options "source", "target" and "weight" must be different columns.')
    reading.resolve(source=source + 1, target=target + 1)
    reading.note(f"Edges join {table.describe(source)} to {table.describe(target)}.")
    if options.weight is None:
        weight = _guess_weight(profile, source, target, reading)
    reading.resolve(weight=NO_WEIGHT if weight is None else weight + 1)
    reading.note("There are no weights." if weight is None else f"Weights are in {table.describe(weight)}.")
    return source, target, weight


def _guess_ends(profile: _Profile, weight: int | None, reading: Reading) -> tuple[int, int]:
    table = profile.table
    if profile.named and (ends := vocabulary.named_ends(table.header)):
        return ends
    free = [j for j in profile.columns if j != weight]
    if profile.named:
        free = [j for j in free if not vocabulary.is_weight(table.title(j))]
        likely = [j for j in free if not vocabulary.is_aside(table.title(j))]
        free = likely if len(likely) > 1 else free
    if len(free) < 2:
        raise InputError(
            f"An edge list needs two columns of names, and line {table.body.lines[0]} "
            f"({table.body.quote(0)}) is in a table with only one. Choose another file, or "
            'set the import option "separator".'
        )
    if len(free) > 2 and free[0] == 0 and _is_index(profile, free, reading):
        reading.note("Column 1 numbers the rows.")
        free = free[1:]
        # A table that was saved, loaded and saved again has its row numbers twice.
        while len(free) > 2 and _is_old_index(table, free[0]):
            free = free[1:]
    twins = vocabulary.twin_ends(table.header) if profile.named else None
    if twins and (
        twins[0] == free[0] or vocabulary.is_vertex(vocabulary.split_words(table.title(twins[0]))[0])
    ):
        return twins
    ends = _by_content(profile, free)
    rivalled = len(free) > 2 and (profile.named or profile.overlap(free[1], free[2])[1] >= 0.2)
    if ends != (free[0], free[1]) or (rivalled and (twins or profile.overlap(*ends)[0] < 0.1)):
        reading.warn(
            f"Took {table.describe(ends[0])} and {table.describe(ends[1])} for the two ends of each edge. "
            'If that is wrong, set the import options "source" and "target".'
        )
    if not profile.named:
        _remark_on_unheaded(profile, ends, free, reading)
    elif vocabulary.is_vertex(table.title(ends[0])) and _lists_vertices(profile, ends):
        reading.warn(
            f"Each name in {table.describe(ends[0])} occurs once, as in a table of vertices. It was read as "
            "an edge list; check that this is the file with the edges."
        )
    return ends


def _is_old_index(table: Table, column: int) -> bool:
    """Whether pandas or R named the column on loading it without a header."""
    if not re.fullmatch(r"Unnamed: 0(\.\d)?|X(\.\d)?|\.\.\.1", table.title(column)):
        return False
    return table.title(column + 1) != "Y" and has_row_numbers(table.body, column)


def _lists_vertices(profile: _Profile, ends: tuple[int, int]) -> bool:
    rows = len(profile.table.body)
    return rows > 2 and len(profile.distinct(ends[0])) == rows and not profile.overlap(*ends)[0]


def _remark_on_unheaded(profile: _Profile, ends: tuple[int, int], free: list[int], reading: Reading) -> None:
    table = profile.table
    if measures := [j for j in ends if profile.is_measure(j)]:
        reading.warn(
            f"The fractions or dates in {table.describe(measures[0])} were read as names. If they are not, "
            'check the file and the import options "source" and "target".'
        )
    elif reading.options.separator == " " and not all(map(profile.is_numeric, ends)):
        wordy = [j for j in free if j not in ends and not profile.is_numeric(j)]
        if wordy or (len(table.body) > 5 and not profile.overlap(*ends)[0]):
            reading.warn(
                f"Line {table.body.lines[0]} ({table.body.quote(0)}) was cut at its spaces. "
                "If names hold spaces, put them in quotes or separate the columns with commas."
            )


def _by_content(profile: _Profile, free: list[int]) -> tuple[int, int]:
    """The first two columns, unless another two plainly draw on one stock of names and they do not."""
    if len(free) == 2:
        return free[0], free[1]
    a, b, c = free[:3]
    if profile.is_measure(a) and not profile.is_measure(b) and not profile.is_measure(c):
        return b, c
    if profile.overlap(a, b)[0] >= 0.1:
        return a, b
    if profile.is_whole(a) and profile.is_whole(b) and profile.is_whole(c):
        # Small weights share values with small names by chance. Times come first and are larger.
        later = min(map(float, profile.sample(a))) > max(map(float, profile.sample(b) + profile.sample(c)))
        varied = len(profile.distinct(c)) > _FEW_WEIGHTS
        return (b, c) if profile.overlap(b, c)[1] >= 0.2 and (later or varied) else (a, b)
    number_first = profile.is_numeric(a) and not profile.is_numeric(b) and not profile.is_numeric(c)
    if profile.overlap(b, c)[1] >= (1e-9 if number_first else 0.2):
        return b, c
    if profile.overlap(a, c)[1] >= 0.2 and not (profile.is_numeric(c) and profile.is_numeric(b)):
        return a, c
    return a, b


def _is_index(profile: _Profile, free: list[int], reading: Reading) -> bool:
    table = profile.table
    if table.header and not table.title(0):
        return True
    if profile.named:
        return vocabulary.is_row_number(table.title(0)) and has_row_numbers(table.body)
    if not profile.counts_rows():
        return False
    _, second, third = free[:3]
    if not profile.is_whole(second):
        return not profile.is_numeric(third)
    if not profile.is_whole(third):
        return False
    # Row numbers beside two names, or a tree or ring with each vertex once, beside a name and a weight?
    rows, inside = len(table.body), profile.overlap(0, second)[0]
    chain = len(profile.distinct(second)) == rows and inside >= 1 - 1 / rows
    if inside < 0.5 and profile.overlap(second, third)[1] >= 0.2:
        return True
    doubt = "Column 1 counts up, so it could number the rows or name vertices."
    if rows < 8 or chain or profile.overlap(second, third)[1] < 0.2:
        reading.warn(f'{doubt} It was read as names; if not, set the import option "source" to 2.')
        return False
    raise InputError(f'{doubt} Set the import options "source" and "target" to 2 and 3, or to 1 and 2.')


def _guess_weight(profile: _Profile, source: int, target: int, reading: Reading) -> int | None:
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


def _holds_signs(profile: _Profile, column: int) -> bool:
    table = profile.table
    titled = vocabulary.squeeze(table.title(column)) == "sign"
    return (
        titled and set(profile.sample(column)) <= {"1", "+1", "-1"} and bool(table.body.column(column).all())
    )


def _is_positive(profile: _Profile, column: int) -> bool:
    """Whether taking the column for weights would keep every row."""
    body = profile.table.body
    return bool(body.column(column).all()) and all(
        to_number(text) > 0 for text in body.spell(profile.distinct(column))
    )


def _undeclared_weight(profile: _Profile, column: int, reading: Reading) -> int:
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
            "something "
            'else, set the import option "weight" to none.'
        )
    return column
