"""Chooses the source, target and weight columns of an edge list."""

from __future__ import annotations

from vncore.errors import InputError
from vncore.io.options import NO_WEIGHT
from vncore.io.reading import Reading
from vncore.io.tables.column_profile import ColumnProfile
from vncore.io.tables.end_columns import guess_ends
from vncore.io.tables.headers import Table
from vncore.io.tables.weight_column import guess_weight


def choose_columns(table: Table, reading: Reading) -> tuple[int, int, int | None]:
    options = reading.options
    # A dynamic weight brings its own times, under a title that the table lacks.
    asked = {
        "layer": options.layer,
        "time": None if options.time == "start" and "start" not in table.header else options.time,
    }
    taken = {option: table.find(choice, option) for option, choice in asked.items() if choice is not None}
    reading.resolve(**{option: column + 1 for option, column in taken.items()})
    profile = ColumnProfile(table, list(taken.values()))
    source = None if options.source is None else table.find(options.source, "source")
    target = None if options.target is None else table.find(options.target, "target")
    unweighted = options.weight in (NO_WEIGHT, str(NO_WEIGHT)) and options.weight not in table.header
    weight = None if options.weight is None or unweighted else table.find(options.weight, "weight")
    if source is None or target is None:
        ends = [j for j in guess_ends(profile, weight, reading) if j not in (source, target)]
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
        weight = guess_weight(profile, source, target, reading)
    reading.resolve(weight=NO_WEIGHT if weight is None else weight + 1)
    reading.note("There are no weights." if weight is None else f"Weights are in {table.describe(weight)}.")
    return source, target, weight
