"""Reads Pajek networks and project files: vertices, then arcs and edges as pairs, lists or a matrix."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.formats.builder import GraphBuilder
from vncore.io.reading import Reading, quote
from vncore.io.tables.delimited import chunks

_VERTEX = re.compile(r"""(\S+)\s*(?:(["'])(.*?)\2(?=\s|$)|(\S+))?""")
_RELATION = re.compile(r'\S+\s+:\s*(\d+)\s*(?:"(.*)"|(.*))')
_PREFIX = re.compile(r"(\d+)\s*:\s*")
_DIRECTED = {"*arcs": True, "*edges": False, "*arcslist": True, "*edgeslist": False, "*matrix": True}
_VALUES = ("*partition", "*vector")  # a value for each vertex
_OBJECTS = ("*network", *_VALUES, "*cluster", "*permutation", "*hierarchy")
_DRAWING_WORDS = ("c", "l", "p", "w", "s", "a", "ap", "lp", "lr", "lc", "la", "fos")


@dataclass
class _Object:
    """A network, partition or the like. A project file holds several."""

    kind: str
    title: str
    lines: list[tuple[int, str]] = field(default_factory=list)


def read_pajek(text: str, reading: Reading) -> RawEdges:
    objects = _objects(text, reading)
    networks = [each for each in objects if each.kind == "*network" and each.lines]
    if not networks and not reading.partial:
        raise InputError("It holds no network, only values for the vertices of one. Choose the .net file.")
    titles = [each.title or "Network" for each in networks]
    network = networks[reading.choose(titles, "network")] if networks else _Object("*network", "")
    graph = GraphBuilder(reading)
    sizes = _read_network(network.lines, graph, reading)
    if not reading.partial:  # Vertices need no line of their own.
        limits.check_declared_vertices(sizes[0], len(text))
        numbers = range(sizes[0]) if "0" in graph and str(sizes[0]) not in graph else range(1, sizes[0] + 1)
        for batch in reading.batches(numbers, 0.75, 0.75):
            for number in map(str, batch):
                if number not in graph:
                    graph.add_vertex(0, number, {})
        # Among several networks, nothing says which one a partition belongs to.
        for each in objects if len(networks) == 1 else ():
            values = [content for _, content in each.lines if not content.startswith("*")]
            if each.kind in _VALUES and len(values) == sizes[0]:
                for vertex, value in zip(numbers, values, strict=True):
                    graph.describe(str(vertex), {each.title or each.kind[1:]: value})
    first_mode = sizes[1] if len(sizes) > 1 and sizes[1] < sizes[0] else 0
    return graph.finish(prefer_labels=True, layer_field="relation", first_mode=first_mode)


def _objects(text: str, reading: Reading) -> list[_Object]:
    objects = [_Object("*network", "")]
    has_vertices = False
    for line, content in _lines(text, reading):
        word = content.split()[0].lower() if content.startswith("*") else ""
        if word in _OBJECTS:
            objects.append(_Object(word, content[len(word) :].strip().strip('"')))
            has_vertices = False
        elif word == "*vertices":
            if has_vertices:
                objects.append(_Object("*network", ""))
            objects[-1].lines.append((line, content))
            has_vertices = True
        elif word == "*description":
            reading.other_lines += 1
        elif word and word not in _DIRECTED:
            reading.warn(f"Passed over the section that starts at line {line} ({quote(content)}).")
            objects.append(_Object(word, ""))
        else:
            if word and objects[-1].kind != "*network":  # The network goes on after something else.
                objects.append(
                    objects.pop(max(j for j, each in enumerate(objects) if each.kind == "*network"))
                )
            objects[-1].lines.append((line, content))
    return objects


def _read_network(lines: list[tuple[int, str]], graph: GraphBuilder, reading: Reading) -> list[int]:
    """Returns the number of vertices and, in a two-mode network, the number in the first mode."""
    headings = (_RELATION.match(content) for _, content in lines if content.startswith("*"))
    relations = {found[1]: name for found in headings if found and (name := found[2] or found[3])}
    section, relation, sizes, matrix_row = "", "", [0], 0
    for line, content in (entry for batch in reading.batches(lines, 0.65, 0.75) for entry in batch):
        if content.startswith("*"):
            section, matrix_row = content.split()[0].lower(), 0
            relation = found[1] if (found := _RELATION.match(content)) else ""
            if section == "*vertices":
                sizes = _sizes(line, content.split())
        elif section == "*vertices" and (vertex := _VERTEX.match(content)):
            graph.add_vertex(line, _identifier(vertex[1]), {"label": vertex[3] or vertex[4] or ""})
        elif section in _DIRECTED:
            prefix = _PREFIX.match(content)
            number = prefix[1] if prefix else relation
            layer = {"relation": relations.get(number, number)} if number else {}
            matrix_row += 1
            parts = content[prefix.end() if prefix else 0 :].split() or [""]
            for source, target, weight in _links(section, parts, matrix_row, sum(sizes[1:2])):
                graph.add_edge(
                    line, source, target, layer | {"weight": weight} if weight else layer, _DIRECTED[section]
                )
        else:
            reading.refuse(line, "comes before *Vertices")
    return sizes


def _links(
    section: str, parts: list[str], row: int, first_mode: int
) -> Iterator[tuple[str, str | None, str]]:
    """The two ends and any weight of each edge on one line."""
    if section == "*matrix":
        # A two-mode matrix has the first mode down and the second across.
        cells = enumerate(parts, 1 + first_mode)
        yield from ((str(row), str(column), value) for column, value in cells if value.strip("0."))
    elif section.endswith("list"):
        yield from ((_identifier(parts[0]), _identifier(target), "") for target in parts[1:])
    else:
        weighted = len(parts) > 2 and parts[2] not in _DRAWING_WORDS and not parts[2].startswith("[")
        yield (
            _identifier(parts[0]),
            _identifier(parts[1]) if len(parts) > 1 else None,
            parts[2] if weighted else "",
        )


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
