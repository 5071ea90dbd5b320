"""A first line that counts an edge list's vertices and edges, as `202 202 2540` or `34 78` does."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vncore.io import limits
from vncore.io.assembly.raw_edges import RawEdges, numbered
from vncore.io.reading import Reading
from vncore.io.tables.cells import Cells

_NUMBER = re.compile(r"[0-9]{1,12}")
_TELLING_ROWS = 20  # Above fewer, an edge could pass for the size of a matrix that is not square.


class Size(NamedTuple):
    height: int
    width: int


def find_size_line(rows: Cells, reading: Reading) -> Size | None:
    """The first row is one if it counts the rows below, and no vertex is numbered past it."""
    top, body = rows.row(0), rows.take(slice(1, None))
    if reading.options.header is False or len(top) not in (2, 3) or not all(map(_NUMBER.fullmatch, top)):
        return None
    size, count = Size(int(top[0]), int(top[-2])), int(top[-1])
    # Some programs list each edge both ways and count it once, or the reverse.
    counts = (len(body), 2 * len(body), len(body) / 2) if len(body) >= _TELLING_ROWS else (len(body),)
    if len(body) < 2 or not (count > len(body) if reading.partial else count in counts):
        return None
    for column, limit in enumerate(size):
        names = body.spell(body.distinct(body.column(column)))
        if not all(_NUMBER.fullmatch(name) and int(name) <= limit for name in names):
            return None
    if len(top) == 2:  # No vertex is numbered as high as the count of edges, unless this is an edge.
        plain = (count > size.height + (count != len(body))) and not reading.partial
    else:
        plain = size.height == size.width or (count == len(body) >= _TELLING_ROWS and not reading.partial)
    if not (plain or len(top) != body.usual_length() or reading.options.header):
        return None
    reading.resolve(header=True)
    reading.warn(
        f"Line {rows.lines[0]} ({rows.quote(0)}) was taken to count the vertices and edges. If it is an "
        'edge, turn the import option "header" off.'
    )
    return size


def sized(edges: RawEdges, size: Size, reading: Reading) -> RawEdges:
    """With the modes of a matrix that is not square, or with the vertices that no edge names."""
    if size.height != size.width:
        return replace(edges, ends_apart=True)
    present = set(edges.names)
    start_unclear = ("0" in present) == (str(size.height) in present)  # It could count from 0 or from 1.
    if reading.partial or start_unclear:
        return edges
    limits.check_declared_vertices(size.height, len(edges.sources))
    absent = np.setdiff1d(
        numbered(size.height, first=int("0" not in present)), [name.lstrip("0") or "0" for name in present]
    )
    return replace(edges, names=[*edges.names, *absent.tolist()])
