"""Reads a JSON list of vertices and a list of edges, as networkx, D3, Cytoscape and their kin write them."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from vncore.errors import InputError
from vncore.io import limits, vocabulary
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.formats.builder import GraphBuilder
from vncore.io.reading import Reading, quote

Record = dict[str, Any]

_VERTEX_LISTS, _EDGE_LISTS = ("nodes", "vertices"), ("links", "edges")
_NESTED_VALUES = ("data", "attributes", "properties", "metadata")
_IDENTIFIERS = ("id", "key", "name", "label")
_SURROGATES = re.compile(r"[\ud800-\udfff\0]")
_NO_GRAPH = (
    'It is JSON without a list of "edges" or "links" that each have a source and a target. Export the graph '
    "as node-link JSON, CSV or GraphML."
)


class _Number(str):
    """A number as it was written, so that a long identifier keeps every digit."""


def read_json(text: str, reading: Reading) -> RawEdges:
    document = _graph_in(_parsed(text))
    reading.place = "Item"  # JSON is often one line. Vertices are counted first, then edges.
    vertices, edges = _lists(document, reading)
    ends = [_ends(edge) for batch in reading.batches(edges, 0.4, 0.5) for edge in batch]
    if not any(None not in pair for pair in ends):
        raise InputError(_NO_GRAPH)
    graph = GraphBuilder(reading)
    if isinstance(directed := document.get("directed"), bool):
        graph.directed = directed
    elif "elements" in document:  # Cytoscape's edges always have a direction.
        graph.directed = True
    named = {_text(end) for pair in ends for end in pair} - {""}
    key = _identifier(vertices, named, all(isinstance(end, _Number | None) for pair in ends for end in pair))
    reading.note(
        "Edges refer to vertices by their "
        f"{quote(key) if key else 'place in the list' if vertices else 'names'}."
    )
    if key != "id" and vertices and "id" in vertices[0]:
        reading.warn('Its vertices have an "id", but the edges do not refer to it. Check the names.')
    for place, vertex in _counted(vertices, 0.5, 0.6, reading):
        graph.add_vertex(place + 1, _text(vertex.pop(key, None)) if key else str(place), _fields(vertex))
    for name in () if vertices else sorted(named):
        graph.add_vertex(0, name, {})
    for place, edge in _counted(edges, 0.6, 0.75, reading):
        graph.add_edge(len(vertices) + place + 1, _text(ends[place][0]), _text(ends[place][1]), _fields(edge))
    # An id that is a word was chosen as a name. Cytoscape's numbers, and places in a list, were not.
    return graph.finish(prefer_labels=not key)


def _counted(
    records: list[Record], start: float, end: float, reading: Reading
) -> Iterator[tuple[int, Record]]:
    return enumerate(record for batch in reading.batches(records, start, end) for record in batch)


def _parsed(text: str) -> Any:
    limits.check(len(text), limits.JSON_CHARACTERS, "characters of JSON")
    try:
        return json.loads(text, parse_int=_Number, parse_float=_Number, parse_constant=_Number)
    except json.JSONDecodeError as error:
        raise InputError(
            f"Its JSON is broken at line {error.lineno} ({error.msg}). Export it again."
        ) from None
    except RecursionError:
        raise InputError("Its JSON is nested too deeply. Export it again.") from None


def _graph_in(document: Any) -> Record:
    if isinstance(document, list):
        if all(
            isinstance(row, list) and len(row) == len(document) and set(map(type, row)) == {_Number}
            for row in document
        ):
            raise InputError(_NO_GRAPH)  # A small matrix would pass for a list of edges.
        cytoscape = any(isinstance(item, dict) and "data" in item for item in document[:10])
        return {"elements" if cytoscape else "edges": document}
    if not isinstance(document, dict):
        raise InputError(_NO_GRAPH)
    inner = document.get("graph")  # as in the JSON Graph Format
    return (
        inner
        if isinstance(inner, dict) and inner.keys() & _EDGE_LISTS and not document.keys() & _EDGE_LISTS
        else document
    )


def _lists(document: Record, reading: Reading) -> tuple[list[Record], list[Record]]:
    elements = document.get("elements", document)
    if isinstance(elements, list):
        records = [_flat(item, "id") for item in elements]
        return [each for each in records if "source" not in each or "target" not in each], [
            each for each in records if "source" in each and "target" in each
        ]
    if not isinstance(elements, dict):
        raise InputError(_NO_GRAPH)
    vertices: Any
    edges: Any
    vertices, edges = (
        next((elements[key] for key in keys if key in elements), []) for keys in (_VERTEX_LISTS, _EDGE_LISTS)
    )
    if isinstance(vertices, dict):
        vertices = [{**_flat(values, "label"), "id": name} for name, values in vertices.items()]
    if not isinstance(vertices, list) or not isinstance(edges, list):
        raise InputError(_NO_GRAPH)
    limits.check(len(vertices), limits.VERTICES, "vertices")
    return (
        [_flat(item, "id") for batch in reading.batches(vertices, 0.3, 0.3) for item in batch],
        [_flat(item, "ends") for batch in reading.batches(edges, 0.3, 0.4) for item in batch],
    )


def _flat(item: Any, key: str) -> Record:
    """A record with the values that it nests brought to the top. Anything else becomes the value of `key`."""
    if not isinstance(item, dict):
        weighted = key == "ends" and isinstance(item, list) and len(item) == 3
        if weighted:
            return {**(item[2] if isinstance(item[2], dict) else {"weight": item[2]}), key: item[:2]}
        return {key: item}
    if isinstance(item.get("data"), dict) and "id" not in item and "source" not in item:
        return dict(item["data"])  # The rest is Cytoscape's drawing.
    nested = [item.pop(name) for name in _NESTED_VALUES if isinstance(item.get(name), dict)]
    return {name: value for values in (*nested, item) for name, value in values.items()}


def _ends(edge: Record) -> tuple[Any, Any]:
    """The two ends, taken out of the record."""
    if "source" in edge and "target" in edge:
        return edge.pop("source"), edge.pop("target")
    keys = list(edge)
    if named := vocabulary.named_ends(keys):
        return edge.pop(keys[named[0]]), edge.pop(keys[named[1]])
    pairs = [key for key, value in edge.items() if isinstance(value, list) and len(value) == 2]
    return tuple(edge.pop(pairs[0])) if len(pairs) == 1 else (None, None)


def _identifier(vertices: list[Record], named: set[str], numbers: bool) -> str | None:
    """The vertices' field that the edges' ends refer to. None if they refer to places, as in early D3."""
    if not vertices:
        return None
    keys = sorted(list(vertices[0])[: limits.ATTRIBUTES], key=lambda key: (*_IDENTIFIERS, key).index(key))
    found = {key: len(named.intersection(_text(vertex.get(key)) for vertex in vertices)) for key in keys}
    by_place = len(named.intersection(map(str, range(len(vertices))))) if numbers else 0
    if "id" in found and 2 * found["id"] > len(named) and found["id"] >= by_place:
        return "id"
    rivals = [key for key in keys if key in _IDENTIFIERS or not by_place]
    best = max(rivals, key=found.__getitem__, default=None)
    return best if best and found[best] >= by_place else None


def _fields(record: Record) -> dict[str, str]:
    return {_text(key): _text(value) for key, value in record.items() if isinstance(value, str | bool)}


def _text(value: Any, depth: int = 0) -> str:
    if isinstance(value, str):
        return str(value) if value.isprintable() else _SURROGATES.sub("\ufffd", value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list) and depth < 5:  # networkx writes a vertex that is a tuple so
        return f"({', '.join(_text(part, depth + 1) for part in value)})"
    return _text(value.get("id"), depth + 1) if isinstance(value, dict) and depth < 5 else ""
