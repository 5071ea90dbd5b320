"""Reads a graph from a file in any of the formats, or previews how it would be read."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from pathlib import Path

from vncore.errors import InputError
from vncore.io.assembly.assemble import assemble
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.formats.matrix import looks_like_matrix
from vncore.io.options import SEPARATORS, ImportOptions
from vncore.io.reading import Reading, blaming
from vncore.io.registry import FORMATS, RECORDS, recognise
from vncore.io.results import LoadedGraph, Preview
from vncore.io.source import ZIP_MARK, decode, read_bytes
from vncore.io.tables.cells import Cells
from vncore.io.tables.delimited import split_text
from vncore.io.tables.headers import table_rows
from vncore.io.tables.workbook import read_sheet
from vncore.runtime.progress import SILENT, Progress


def read_graph_file(
    path: str | PathLike[str], options: ImportOptions | None = None, progress: Progress = SILENT
) -> LoadedGraph:
    """Read an undirected graph, guessing whatever `options` leaves open.

    Raises `InputError` for a file that is unreadable, has unreadable rows or is truly ambiguous. Guesses
    that could be wrong are in the summary's warnings.
    """
    path = Path(path)
    reading = Reading(
        options or ImportOptions(), progress.part(0, 1, progress.activity or f"Reading {path.name}")
    )
    with blaming(path.name or str(path)):
        graph, summary = assemble(_read_edges(path, reading), reading)
    return LoadedGraph(graph, path.name, reading.options, replace(summary, notes=_notes(reading)))


def preview_file(path: str | PathLike[str], options: ImportOptions | None = None) -> Preview:
    """How the start of a graph file reads. A refusal is described, not raised."""
    reading = Reading(options or ImportOptions(), previewing=True)
    problem = None
    try:
        assemble(_read_edges(Path(path), reading), reading)
    except InputError as error:
        problem = str(error)
    return Preview(
        reading.columns,
        reading.rows,
        reading.options,
        reading.sheets,
        _notes(reading),
        tuple(reading.warnings),
        problem,
        reading.edge_columns,
        reading.encodings,
    )


def _read_edges(path: Path, reading: Reading) -> RawEdges:
    data = read_bytes(path, reading)
    if data.startswith(ZIP_MARK):
        if reading.options.format not in (None, "edges", "matrix"):
            raise InputError('A workbook holds an edge list or a matrix. Change the import option "format".')
        return _read_table(read_sheet(data, reading, ("edges", "edgelist", "links", "ties")), reading)
    text = decode(data, reading)
    reading.show(["Text"], ([line[:200]] for line in text[:20_000].splitlines()))
    reading.resolve(format=reading.options.format or recognise(text[:200_000], path.name))
    if (name := reading.options.format) and RECORDS[name].takes == "text":
        return RECORDS[name].read(text, reading)
    return _read_table(split_text(text, reading, edge_data=True), reading)


def _read_table(cells: Cells, reading: Reading) -> RawEdges:
    reading.progress(0.66)
    found = table_rows(cells, reading)
    reading.progress(0.67)
    options = reading.options
    by_columns = options.source is not None or options.target is not None
    name = options.format or (
        "matrix" if not by_columns and looks_like_matrix(found.rows, reading) else "edges"
    )
    reading.resolve(format=name)
    return RECORDS[name].read(found, reading)


def _notes(reading: Reading) -> tuple[str, ...]:
    options = reading.options
    if options.format is None:
        return tuple(reading.notes)
    parts = [FORMATS[options.format]]
    if options.sheet is None and options.encoding:
        parts.append(f"{options.encoding} text")
    if options.sheet is None and options.separator:
        parts.append(f"{SEPARATORS.get(options.separator, repr(options.separator))}-separated")
    if options.decimal == ",":
        parts.append("with decimal commas")
    return (", ".join(parts) + ".", *reading.notes)
