"""Reads networkx graphs and matrices under the import options that files have. Vertices keep their order."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.io.assembly.assemble import graph_of
from vncore.io.assembly.modes import with_modes
from vncore.io.assembly.period import within_period
from vncore.io.assembly.raw_edges import EdgeColumn, RawEdges, rows_then_columns
from vncore.io.formats.arrays import as_stack, bad_weight, is_adjacency, is_numeric, matrix_edges
from vncore.io.options import ImportOptions
from vncore.io.reading import Reading

OPTIONS = ("directed", "layer", "repeats", "two_mode", "time", "from_", "until")


def read_networkx(network: Any, options: ImportOptions) -> tuple[Graph, list[str]]:
    """The graph and any warnings. A multigraph's edge keys go by the name "key"."""
    names = _distinct_names(network)
    position = {node: number for number, node in enumerate(network)}
    if network.is_multigraph():
        edges = [(u, v, {"key": key, **data}) for u, v, key, data in network.edges(keys=True, data=True)]
    else:
        edges = list(network.edges(data=True))
    weights = [data.get("weight", 1) for *_, data in edges]
    for (u, v, _), weight in zip(edges, weights, strict=True):
        if not (isinstance(weight, Real) and math.isfinite(weight)):
            raise bad_weight(str(u), str(v), weight)
    attributes: dict[str, list[str]] = {}
    for node, values in network.nodes(data=True):
        for title, value in values.items():
            if str(title) not in attributes:
                attributes[str(title)] = [""] * len(names)
            attributes[str(title)][position[node]] = _text(value)
    wanted = any(choice is not None for choice in (options.layer, options.time, options.from_, options.until))
    titles = dict.fromkeys(title for *_, data in edges for title in data) if wanted else ()
    columns = tuple(
        EdgeColumn.of(str(title), (_text(data.get(title)) for *_, data in edges)) for title in titles
    )
    sources, targets = (np.array([position[edge[end]] for edge in edges], np.int64) for end in (0, 1))
    raw = RawEdges(
        names,
        sources,
        targets,
        np.array(weights, float),
        0,
        attributes,
        columns,
        directed=network.is_directed(),
    )
    return _graph(raw, options)


def read_array(
    matrix: Any, vertex_names: Iterable[object] | None, options: ImportOptions
) -> tuple[Graph, list[str]]:
    """The graph and any warnings."""
    matrix = as_stack(matrix)
    shaped = matrix.ndim == 2 or (matrix.ndim == 3 and options.layer is not None)
    if not shaped or not is_numeric(matrix) or not (options.two_mode or matrix.shape[-2] == matrix.shape[-1]):
        raise InputError(
            f"An adjacency matrix must be square and numeric, not {matrix.dtype} of {matrix.shape}. For rows "
            'and columns of different kinds, pass two_mode=True; for a stack of matrices, layer="matrix".'
        )
    height, width = matrix.shape[-2:]
    given = None if vertex_names is None else _distinct_names(vertex_names)
    names, modes = [str(row) for row in range(height)], None
    if options.two_mode and (
        height != width or (len(given) != height if given else not is_adjacency(matrix))
    ):
        names, modes = rows_then_columns(height, width, first=0)
    if given is not None and len(given) != len(names):
        sides = f"{height} rows" + (f" and {width} columns" if modes is not None else "")
        raise InputError(f"There are {len(given)} vertex_names for {sides}. Give one for each.")
    return _graph(matrix_edges(matrix, given or names, modes), options)


def _graph(raw: RawEdges, options: ImportOptions) -> tuple[Graph, list[str]]:
    reading = Reading(options)
    if options.two_mode:
        raw, _ = with_modes(replace(raw, declares_vertices=True), reading)
    raw, _ = within_period(raw, reading)
    for refusal in reading.refusals[:1]:
        raise InputError(f"Edge {refusal.line} {refusal.reason}. Correct it, or remove the edge.")
    return graph_of(raw, reading), reading.warnings


def _text(value: object) -> str:
    return "" if value is None else str(value)


def _distinct_names(vertices: Iterable[object]) -> list[str]:
    names = [str(vertex) for vertex in vertices]
    for name, times in Counter(names).most_common(1):
        if times > 1:
            raise InputError(f'{times} vertices are named "{name}" once written as text. Rename all but one.')
    return names
