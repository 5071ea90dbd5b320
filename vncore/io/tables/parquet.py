"""Reads a Parquet table as cells of text."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
from pyarrow import parquet

from vncore.io import limits
from vncore.io.reading import Reading, quote
from vncore.io.source import damage_as
from vncore.io.tables.cells import Cells
from vncore.io.tables.sheets import cell_text, collect_rows

_BATCH = 5000
_PANDAS_INDEX = re.compile(r"__index_level_\d+__")


def read_table(data: bytes, reading: Reading, titles: tuple[str, ...]) -> Cells:
    with damage_as("The Parquet file is damaged or cut short. Get a fresh copy."):
        schema = parquet.read_schema(pa.BufferReader(data))
        nested = [field.name for field in schema if pa.types.is_nested(field.type)]
        if nested:
            reading.warn(f"Columns of lists or records, such as {quote(nested[0])}, were not read.")
        # A dictionary keeps a long text that every row repeats from being built for each.
        texts = [field.name for field in schema if field.name not in nested]
        file = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=texts)
        # pandas stores its index last. Row numbers are dropped; names go first, as in its CSV files.
        index = [name for name in texts if _PANDAS_INDEX.fullmatch(name)]
        columns = [name for name in index if not pa.types.is_integer(schema.field(name).type)]
        columns += [name for name in texts if name not in index]
        sizes = file.metadata
        limits.check(sizes.num_rows, limits.ROWS, "rows")
        unpacked = sum(sizes.row_group(group).total_byte_size for group in range(sizes.num_row_groups))
        limits.check_unpacked(max(unpacked, sizes.num_rows * len(columns)), len(data))
        reading.note("Read from a Parquet table.")
        reading.resolve(header=reading.options.header is not False, decimal=reading.options.decimal or ".")
        return collect_rows(
            _rows(file, columns), sizes.num_rows, min(sizes.num_rows, limits.ROWS) + 1, reading
        )


def _rows(file: Any, columns: list[str]) -> Iterator[list[str]]:
    yield ["" if _PANDAS_INDEX.fullmatch(name) else cell_text(name) for name in columns]
    for batch in file.iter_batches(_BATCH, columns=columns, use_threads=False):
        batch.validate(full=True)
        yield from map(list, zip(*(_texts(batch.column(name)) for name in columns), strict=True))


def _texts(column: Any) -> list[str]:
    if pa.types.is_dictionary(column.type):
        codes = column.indices.to_pylist()
        used = [code for code in set(codes) if code is not None]
        spelled = dict(zip(used, _texts(column.dictionary.take(pa.array(used, pa.int64()))), strict=True))
        return [spelled.get(code, "") for code in codes]
    if pa.types.is_temporal(column.type):  # Python's own times cannot hold nanoseconds.
        moments = (
            column.cast(pa.timestamp(column.type.unit)) if pa.types.is_timestamp(column.type) else column
        )
        return [
            re.sub(r"( 00:00:00)?(\.0+)?$", "", text or "", count=1)
            for text in moments.cast(pa.string()).to_pylist()
        ]
    return [_text(value) for value in column.to_pylist()]


def _text(value: object) -> str:
    if isinstance(value, bytes):
        return cell_text(value.decode(errors="backslashreplace"))
    return "" if isinstance(value, float) and math.isnan(value) else cell_text(value)
