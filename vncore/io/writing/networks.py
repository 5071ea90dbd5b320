"""Writes GraphML and GEXF a block at a time, where networkx would build the whole document in memory."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from itertools import islice
from os import PathLike
from pathlib import Path

import numpy as np

from vncore.errors import InputError
from vncore.io.writing.atomic import atomic_write
from vncore.io.writing.tables import ROWS_AT_ONCE
from vncore.runtime.progress import Progress

SUFFIXES = (".graphml", ".gexf")
Column = Sequence[str] | np.ndarray
"""Texts, or an array of numbers. An empty text and NaN are left out."""

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WHITE_SPACE = {ord(mark): f"&#{ord(mark)};" for mark in "\t\n\r"}  # A parser would turn them into others.


@dataclass(frozen=True, eq=False)
class Network:
    description: str
    labels: Sequence[str]
    sources: np.ndarray  # positions in `labels`
    targets: np.ndarray
    directed: bool
    vertex_columns: Mapping[str, Column]
    edge_columns: Mapping[str, Column]

    @property
    def direction(self) -> str:
        return "directed" if self.directed else "undirected"

    def edges(self) -> Iterator[tuple[int, int]]:
        return zip(self.sources.tolist(), self.targets.tolist(), strict=True)


def check_network_name(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"{Path(path).name} names no format for a network. End it in .graphml or .gexf.")


def write_network(path: str | PathLike[str], network: Network, progress: Progress) -> None:
    check_network_name(path)
    lines = _gexf(network) if Path(path).suffix.lower() == ".gexf" else _graphml(network)
    total, done = len(network.labels) + len(network.sources), 0
    with atomic_write(path) as file:
        file.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
        while block := list(islice(lines, ROWS_AT_ONCE)):
            progress(min(done / total, 1))
            file.write(("\n".join(block) + "\n").encode())
            done += len(block)


def _graphml(network: Network) -> Iterator[str]:
    # Gephi shows a vertex's "label", and Cytoscape its "name".
    vertex_columns = {"label": network.labels, "name": network.labels, **network.vertex_columns}
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    yield '<key id="about" for="graph" attr.name="description" attr.type="string"/>'
    for owner, columns in (("node", vertex_columns), ("edge", network.edge_columns)):
        for key, title, kind in _declarations(owner, columns):
            yield f'<key id="{key}" for="{owner}" attr.name="{title}" attr.type="{kind}"/>'
    yield f'<graph edgedefault="{network.direction}"><data key="about">{_text(network.description)}</data>'
    datum = '<data key="{}">{}</data>'
    for number, data in enumerate(_values("node", vertex_columns, datum)):
        yield f'<node id="n{number}">{data}</node>'
    for (source, target), data in zip(
        network.edges(), _values("edge", network.edge_columns, datum), strict=True
    ):
        yield f'<edge source="n{source}" target="n{target}">{data}</edge>'
    yield "</graph></graphml>"


def _gexf(network: Network) -> Iterator[str]:
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    yield f"<meta><description>{_text(network.description)}</description></meta>"
    yield f'<graph defaultedgetype="{network.direction}" mode="static">'
    for owner, columns in (("node", network.vertex_columns), ("edge", network.edge_columns)):
        yield f'<attributes class="{owner}">'
        for key, title, kind in _declarations(owner, columns):
            yield f'<attribute id="{key}" title="{title}" type="{kind}"/>'
        yield "</attributes>"
    datum = '<attvalue for="{}" value="{}"/>'
    yield "<nodes>"
    for number, data in enumerate(_values("node", network.vertex_columns, datum)):
        label = _text(network.labels[number])
        yield f'<node id="n{number}" label="{label}"><attvalues>{data}</attvalues></node>'
    yield "</nodes><edges>"
    edges = zip(network.edges(), _values("edge", network.edge_columns, datum), strict=True)
    for number, ((source, target), data) in enumerate(edges):
        ends = f'source="n{source}" target="n{target}"'
        yield f'<edge id="e{number}" {ends}><attvalues>{data}</attvalues></edge>'
    yield "</edges></graph></gexf>"


def _declarations(owner: str, columns: Mapping[str, Column]) -> Iterator[tuple[str, str, str]]:
    for number, (title, column) in enumerate(columns.items()):
        yield f"{owner}{number}", _text(title), "double" if isinstance(column, np.ndarray) else "string"


def _values(owner: str, columns: Mapping[str, Column], datum: str) -> Iterator[str]:
    """For each vertex or edge, its values as elements."""

    def elements(key: str, column: Column) -> Iterator[str]:
        if isinstance(column, np.ndarray):
            return (datum.format(key, value) if value == value else "" for value in column.tolist())
        return (value and datum.format(key, _text(value)) for value in column)

    each = [elements(f"{owner}{number}", column) for number, column in enumerate(columns.values())]
    return map("".join, zip(*each, strict=True))


@lru_cache(maxsize=1024)
def _text(value: str) -> str:
    """Escaped, with any character that XML cannot hold spelt out."""
    return escape(_NOT_IN_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", value)).translate(_WHITE_SPACE)
