"""Reads Pajek networks: vertices, then arcs and edges as pairs, lists or a matrix."""

from __future__ import annotations

import re
from collections.abc import Iterator

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.assembly import RawEdges
from vncore.io.formats.builder import GraphBuilder
from vncore.io.reading import Reading, quote
from vncore.io.tables.delimited import chunks

_VERTEX = re.compile(r'(\S+)\s*(?:"(.*?)"(?=\s|$)|(\S+))?')
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_DRAWING_WORDS = ("c", "l", "p", "w", "s", "a", "ap", "lp", "lr", "lc", "la", "fos")


def read_pajek(text: str, reading: Reading) -> RawEdges:
    graph = GraphBuilder(reading)
    declared: set[str] = set()
    section, sizes, matrix_row = "", [0], 0
    for line, content in _lines(text, reading):
        parts = content.split()
        if content.startswith("*"):
            word, matrix_row = parts[0].lower(), 0
            if word == "*vertices" and section in ("", "*network"):
                sizes = _sizes(line, parts)
            elif word == "*network" and section:
                raise InputError(f"A second network starts at line {line}. Save each in its own file.")
            elif word not in (*_LINKS, "*network"):
                reading.warn(f"Passed over everything from line {line} ({quote(content)}) on.")
                break
            section = word
        elif section == "*vertices" and (vertex := _VERTEX.match(content)):
            declared.add(_identifier(vertex[1]))
            graph.add_vertex(line, _identifier(vertex[1]), {"label": vertex[2] or vertex[3] or ""})
        elif section in ("*arcs", "*edges"):
            weighted = len(parts) > 2 and parts[2] not in _DRAWING_WORDS
            target = _identifier(parts[1]) if len(parts) > 1 else None
            graph.add_edge(line, _identifier(parts[0]), target, {"weight": parts[2]} if weighted else {})
        elif section in ("*arcslist", "*edgeslist"):
            for target in parts[1:]:
                graph.add_edge(line, _identifier(parts[0]), _identifier(target), {})
        elif section == "*matrix":
            matrix_row += 1
            # A two-mode matrix has the first mode down and the second across.
            for column, value in enumerate(parts, 1 + sum(sizes[1:2])):
                if value.strip("0."):
                    graph.add_edge(line, str(matrix_row), str(column), {"weight": value})
        else:
            reading.refuse(line, "comes before *Vertices")
    if len(declared) < sizes[0] and not reading.partial:  # Vertices need no line of their own.
        limits.check_declared_vertices(sizes[0], len(text))
        for batch in reading.batches(range(1, sizes[0] + 1), 0.65, 0.75):
            for number in map(str, batch):
                if number not in declared:
                    graph.add_vertex(0, number, {})
    return graph.finish(labels_are_names=True)


def _lines(text: str, reading: Reading) -> Iterator[tuple[int, str]]:
    lines = (line.strip() for chunk in chunks(text, reading) for line in chunk[:-1].split("\n"))
    for number, line in enumerate(lines, 1):
        if not line or line.startswith(("%", "#")):
            reading.other_lines += 1
        else:
            yield number, line


def _sizes(line: int, parts: list[str]) -> list[int]:
    if len(parts) < 2 or not all(re.fullmatch(r"[0-9]{1,18}", part) for part in parts[1:3]):
        raise InputError(f"Line {line} should give the number of vertices after *Vertices. Add it.")
    return [int(part) for part in parts[1:3]]


def _identifier(number: str) -> str:
    return number.lstrip("0") or "0"
