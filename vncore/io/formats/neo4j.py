"""Reads the table in which Neo4j exports a whole database: first the vertices, then the edges."""

from __future__ import annotations

from vncore.errors import InputError
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.formats.builder import GraphBuilder
from vncore.io.reading import Reading
from vncore.io.tables.headers import TableRows

_KEYS = ("_id", "_start", "_end")


def _header(found: TableRows) -> list[str]:
    return [title.lower() if title.startswith("_") else title for title in found.rows.row(0)]


def has_neo4j_header(found: TableRows) -> bool:
    return set(_KEYS) <= set(_header(found))


def read_neo4j(found: TableRows, reading: Reading) -> RawEdges:
    if not has_neo4j_header(found):
        raise InputError('It lacks the columns _id, _start and _end. Change the import option "format".')
    header, body = _header(found), found.rows.take(slice(1, None))
    reading.other_lines += 1
    graph = GraphBuilder(reading)
    graph.directed = True
    for batch in reading.batches(range(len(body)), 0.67, 0.75):
        for row in batch:
            line, cells = int(body.lines[row]), body.row(row)
            # A property of both vertices and edges heads two columns, and each row fills one.
            fields = {title: text for title, text in zip(header, cells, strict=False) if text}
            identifier, start, end = (fields.pop(key, None) for key in _KEYS)
            if len(cells) > len(header):
                reading.refuse(line, f"has {len(cells)} cells where the table has {len(header)}")
            elif start or end:
                graph.add_edge(line, start, end, fields)
            else:
                graph.add_vertex(line, identifier, fields)
    return graph.finish(prefer_labels=True, layer_field="_type")
