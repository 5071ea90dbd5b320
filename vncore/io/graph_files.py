"""Reads a graph from a file in any of the formats, or previews how it would be read."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from pathlib import Path

from vncore.errors import InputError
from vncore.io.assembly.assemble import assemble
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.decoding import decode
from vncore.io.formats.matrix_layout import looks_like_matrix
from vncore.io.formats.neo4j import has_neo4j_header
from vncore.io.options import SEPARATORS, ImportOptions
from vncore.io.reading import Reading, blaming
from vncore.io.registry import FORMATS, RECORDS, recognise, recognise_binary
from vncore.io.results import LoadedGraph, Preview
from vncore.io.source import read_bytes
from vncore.io.tables.cells import Cells
from vncore.io.tables.containers import read_container
from vncore.io.tables.delimited import split_text
from vncore.io.tables.headers import TableRows, table_rows
from vncore.runtime.progress import SILENT, Progress


def read_graph_file(
    path: str | PathLike[str], options: ImportOptions | None = None, progress: Progress = SILENT
) -> LoadedGraph:
    """Read a graph, guessing whatever `options` leaves open.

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
    data, chosen = read_bytes(path, reading), reading.options.format
    if (cells := read_container(data, reading, ("edges", "edgelist", "links", "ties"))) is not None:
        if chosen and RECORDS[chosen].takes != "table":
            raise InputError('A table holds an edge list or a matrix. Change the import option "format".')
        return _read_table(cells, reading)
    binary = recognise_binary(data)
    if chosen and chosen != binary and (binary or RECORDS[chosen].takes == "bytes"):
        raise InputError(f'It is not in the format {FORMATS[chosen]}. Change the import option "format".')
    if binary:
        reading.resolve(format=binary)
        return RECORDS[binary].read(data, reading)
    text = decode(data, reading)
    reading.show(["Text"], ([line[:200]] for line in text[:20_000].splitlines()))
    reading.resolve(format=(name := chosen or recognise(text[:200_000], reading.file_name)))
    if name is None or RECORDS[name].takes == "table":
        return _read_table(split_text(text, reading, edge_data=True), reading)
    if RECORDS[name].whole and reading.partial:
        rest = Reading(reading.options)  # Its remarks have been made.
        text, reading.partial = decode(read_bytes(path, rest), rest), False
    return RECORDS[name].read(text, reading)


def _read_table(cells: Cells, reading: Reading) -> RawEdges:
    reading.progress(0.66)
    found = table_rows(cells, reading)
    reading.progress(0.67)
    name = reading.options.format or _kind_of_table(found, reading)
    reading.resolve(format=name)
    return RECORDS[name].read(found, reading)


def _kind_of_table(found: TableRows, reading: Reading) -> str:
    if reading.options.source is not None or reading.options.target is not None:
        return "edges"
    if has_neo4j_header(found):
        return "neo4j"
    return "matrix" if looks_like_matrix(found.rows, reading) else "edges"


def _notes(reading: Reading) -> tuple[str, ...]:
    options = reading.options
    if options.format is None:
        return tuple(reading.notes)
    parts = [FORMATS[options.format]]
    if options.encoding:
        parts.append(f"{options.encoding} text")
    if options.encoding and options.separator:
        parts.append(f"{SEPARATORS.get(options.separator, repr(options.separator))}-separated")
    if options.decimal == ",":
        parts.append("with decimal commas")
    return (", ".join(parts) + ".", *reading.notes)
