"""Guesses which two columns of an edge list hold the ends of the edges."""

from __future__ import annotations

import re

import numpy as np

from vncore.errors import InputError
from vncore.io import vocabulary
from vncore.io.reading import Reading
from vncore.io.tables.column_profile import ColumnProfile
from vncore.io.tables.first_rows import has_row_numbers
from vncore.io.tables.headers import Table

_FEW_WEIGHTS = 20
_FAR_LARGER = 3  # Times exceed every vertex number by this factor; the numbers of a second mode seldom do.
_FEW_NAMES = 10  # Any two columns may have so many values in common.


def guess_ends(profile: ColumnProfile, weight: int | None, reading: Reading) -> tuple[int, int]:
    table = profile.table
    if profile.named and (ends := vocabulary.named_ends(table.header)):
        return ends
    if _joins_ends_in_one_cell(table):
        raise InputError(
            "It is Cytoscape's table of edges, which has both ends in one cell. Export the network itself, "
            "as GraphML or Cytoscape JSON."
        )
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
    ends = _by_paired_titles(profile, free, ends) if profile.named else _beside_layers(profile, free) or ends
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


def _joins_ends_in_one_cell(table: Table) -> bool:
    """Whether the first edge is named like `a (pp) b`, and `a` has no cell of its own."""
    if "shared name" not in table.header:
        return False
    name = table.body.texts[table.body.column(table.header.index("shared name"))[0]]
    return " (" in name and name.partition(" (")[0] not in table.body.row(0)


def _is_old_index(table: Table, column: int) -> bool:
    """Whether pandas or R named the column on loading it without a header."""
    if not re.fullmatch(r"Unnamed: 0(\.\d)?|X(\.\d)?|\.\.\.1", table.title(column)):
        return False
    return table.title(column + 1) != "Y" and has_row_numbers(table.body, column)


def _lists_vertices(profile: ColumnProfile, ends: tuple[int, int]) -> bool:
    rows = len(profile.table.body)
    return rows > 2 and len(profile.distinct(ends[0])) == rows and not profile.overlap(*ends)[0]


def _remark_on_unheaded(
    profile: ColumnProfile, ends: tuple[int, int], free: list[int], reading: Reading
) -> None:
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


def _by_content(profile: ColumnProfile, free: list[int]) -> tuple[int, int]:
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
        earliest = min(map(float, profile.sample(a)))
        later = earliest > _FAR_LARGER * max(map(float, profile.sample(b) + profile.sample(c)))
        varied = len(profile.distinct(c)) > _FEW_WEIGHTS and not _are_weights(profile, c, b)
        return (b, c) if profile.overlap(b, c)[1] >= 0.2 and (later or varied) else (a, b)
    number_first = profile.is_numeric(a) and not profile.is_numeric(b) and not profile.is_numeric(c)
    if profile.overlap(b, c)[1] >= (1e-9 if number_first else 0.2):
        return b, c
    if profile.overlap(a, c)[1] >= 0.2 and not (profile.is_numeric(c) and profile.is_numeric(b)):
        return a, c
    return a, b


def _by_paired_titles(profile: ColumnProfile, free: list[int], ends: tuple[int, int]) -> tuple[int, int]:
    """Two columns headed like `src_ip` and `dst_ip`, if they have more names in common than `ends` do."""
    paired = [
        pair
        for pair in vocabulary.paired_titles(profile.table.header)
        if set(pair) <= set(free) and profile.overlap(*pair)[1] >= 0.2 and not profile.is_measure(pair[0])
    ]
    best = max(paired, key=lambda pair: profile.shared(*pair), default=ends)
    return best if profile.shared(*best) > max(profile.shared(*ends), _FEW_NAMES) else ends


def _beside_layers(profile: ColumnProfile, free: list[int]) -> tuple[int, int] | None:
    """The ends among three whole numbers, of which the first or second has far fewer values.

    Multiplex networks are listed as layer, vertex, vertex, and knowledge graphs as vertex, relation, vertex.
    """
    if len(free) < 3 or not all(map(profile.is_whole, free[:3])):
        return None
    layer, other = sorted(free[:2], key=lambda j: len(profile.distinct(j)))
    last = free[2]
    layers, common = len(profile.distinct(layer)), profile.shared(other, last)
    if layers < 2 or common <= max(_FEW_NAMES, 3 * layers) or profile.overlap(other, last)[1] < 0.4:
        return None
    return None if _are_weights(profile, last, other) else (other, last)


def _are_weights(profile: ColumnProfile, column: int, end: int) -> bool:
    """Whether a column's whole numbers only resemble those of one end of the edges.

    Weights are mostly small, and equal a vertex's number as often as chance has it. The other end never
    does, or, in a network with loops, far more often.
    """
    body = profile.table.body
    ours, theirs = body.column(column), body.column(end)
    by_chance = np.bincount(theirs, minlength=len(body.texts))[ours].mean()
    equal = int(np.count_nonzero(ours == theirs))
    return 2 * profile.median(column) < profile.median(end) or 0 < equal < 2 + 2 * by_chance


def _is_index(profile: ColumnProfile, free: list[int], reading: Reading) -> bool:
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
    if rows >= 8 and inside < 0.5 and profile.overlap(second, third)[1] >= 0.2:
        return True
    doubt = "Column 1 counts up, so it could number the rows or name vertices."
    if rows < 8 or chain or profile.overlap(second, third)[1] < 0.2:
        reading.warn(f'{doubt} It was read as names; if not, set the import option "source" to 2.')
        return False
    raise InputError(f'{doubt} Set the import options "source" and "target" to 2 and 3, or to 1 and 2.')
