"""Reads GML. Unlike networkx, it accepts repeated edges, repeated labels and text in any script."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

from vncore.errors import InputError
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.formats.builder import GraphBuilder
from vncore.io.reading import Reading, quote

_STEP = re.compile(r'(?:\s++|#.*+)*+(?:(\])|([^\W\d][\w.-]*+)\s*+(\[|"[^"]*+"|[^\s\[\]"]++)|\Z)')
_REFERENCE = re.compile(r"&(?:#[0-9]{1,7}|#x[0-9A-Fa-f]{1,6}|\w{1,30});")


def read_gml(text: str, reading: Reading) -> RawEdges:
    graph = GraphBuilder(reading)
    path: list[str] = []
    fields: dict[str, str] = {}
    opened = graphs = 0
    for line, key, value in _steps(text, reading):
        if value == "[":
            path.append(key.lower())
            graphs += path == ["graph"]
            if graphs > 1:
                raise InputError(f"A second graph starts at line {line}. Save each graph in its own file.")
            if len(path) == 2:
                fields, opened = {}, line
        elif key:
            if path == ["graph"] and key.lower() == "directed":
                graph.directed = value.strip('"') != "0"
            elif len(path) == 2:
                fields[key] = _REFERENCE.sub(lambda reference: html.unescape(reference[0]), value.strip('"'))
        elif not path:
            raise InputError(f"Line {line} closes a bracket that was never opened. Export the graph again.")
        else:
            if path == ["graph", "node"]:
                graph.add_vertex(opened, fields.pop("id", None), fields)
            elif path == ["graph", "edge"]:
                graph.add_edge(opened, fields.pop("source", None), fields.pop("target", None), fields)
            path.pop()
    if path and not reading.partial:
        raise InputError("It ends before its brackets close, so it is cut short. Get a fresh copy.")
    return graph.finish(prefer_labels=True)


def _steps(text: str, reading: Reading) -> Iterator[tuple[int, str, str]]:
    """Each key with its line and its value or opening bracket; a closing bracket has no key."""
    position = reported = 0
    line = 1
    while step := _STEP.match(text, position):
        if step.lastindex is None:
            return
        line += text.count("\n", position, step.end())
        position = step.end()
        if position > reported:
            reading.progress(0.75 * position / len(text))
            reported = position + 100_000
        yield line, step[2] or "", step[3] or ""
    if not reading.partial:
        rest = text[position : position + 1000]
        line += rest.count("\n", 0, len(rest) - len(rest.lstrip()))
        raise InputError(f"It stops being GML at line {line}: {quote(rest.strip())}. Export it again.")
