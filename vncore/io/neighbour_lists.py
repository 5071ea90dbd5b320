"""Reads SIF and adjacency lists, in which a line names a vertex and any number of its neighbours."""

from __future__ import annotations

import numpy as np

from vncore.io.assembly import RawEdges, from_cells
from vncore.io.cells import EMPTY
from vncore.io.comments import starts_plain_comment
from vncore.io.delimited import split_text
from vncore.io.reading import Reading
from vncore.io.table import filled_rows


def read_neighbour_lists(text: str, reading: Reading) -> RawEdges:
    sif = reading.options.format == "sif"
    if sif and reading.options.separator is None:
        reading.resolve(separator="\t" if "\t" in text else " ")  # the format's own rule
    cells = split_text(text, reading)
    rows = filled_rows(cells, reading)
    comments = rows.marked.copy()
    if reading.options.comments is False or (sif and reading.options.comments is None):
        comments[rows.marked] = [starts_plain_comment(row[0]) for row in rows.take(rows.marked)]
    rows = rows.take(~comments).take(slice(int(bool(reading.options.header)), None))
    reading.other_lines = len(cells) - len(rows)
    reading.show(["Source", "Interaction", "Target"] if sif else ["Vertex", "Neighbours"], rows)

    bad = (rows.column(0) == EMPTY) | (sif & (rows.widths == 2))
    for line in rows.lines[bad]:
        reading.refuse(line, "lacks a source, an interaction or a target" if sif else "lacks its vertex")
    rows = rows.take(~bad)
    row, column, codes = rows.flat()
    neighbours = column >= (2 if sif else 1)
    vertices = rows.column(0)
    sources = vertices[row[neighbours]]
    lone = int((rows.widths == 1).sum())
    return from_cells(rows, sources, codes[neighbours], np.ones(len(sources)), vertices, lone)
