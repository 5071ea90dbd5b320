"""Reads SIF and adjacency lists, in which a line names a vertex and any number of its neighbours."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vncore.io.assembly.raw_edges import EdgeColumn, RawEdges, from_cells
from vncore.io.reading import Reading
from vncore.io.tables.cells import EMPTY, Cells
from vncore.io.tables.comments import starts_plain_comment
from vncore.io.tables.delimited import split_text
from vncore.io.tables.headers import filled_rows


def read_neighbour_lists(text: str, reading: Reading) -> RawEdges:
    sif = reading.options.format == "sif"
    if sif and reading.options.separator is None:
        reading.resolve(separator="\t" if "\t" in text else " ")  # the format's own rule
    cells = split_text(text, reading)
    rows = filled_rows(cells, reading)
    rows = rows.take(~_comments(rows, sif, reading)).take(slice(int(bool(reading.options.header)), None))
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
    edges = from_cells(rows, sources, codes[neighbours], np.ones(len(sources)), vertices, lone)
    if not sif:
        return edges
    interactions = EdgeColumn("interaction", rows.texts, rows.column(1)[row[neighbours]], 2, role="layer")
    return replace(edges, columns=(interactions,), lines=rows.lines[row[neighbours]])


def _comments(rows: Cells, sif: bool, reading: Reading) -> np.ndarray:
    if reading.options.comments or not rows.marked.any():
        return rows.marked
    plain = rows.marked.copy()
    plain[rows.marked] = [starts_plain_comment(row[0]) for row in rows.take(rows.marked)]
    if sif or reading.options.comments is False:
        return plain
    at_top = np.minimum.accumulate(rows.marked)
    # networkx opens with its command line, as in "#script.py", above its other comments.
    plain[: np.flatnonzero(plain & at_top).max(initial=0)] = True
    suspects = rows.marked & ~plain
    _, column, codes = rows.take(~plain).flat()
    if np.isin(rows.column(0)[suspects], codes[column > 0]).any():
        return plain
    if suspects.any():
        reading.warn(
            f"Line {rows.lines[suspects][0]} ({rows.take(suspects).quote(0)}) and any like it were left "
            'out as comments. If they are vertices, turn the import option "comments" off.'
        )
    return rows.marked
