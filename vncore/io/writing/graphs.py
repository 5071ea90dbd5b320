"""Writes graphs as edge lists."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from vncore.graph import Graph
from vncore.io.writing.columns import Numbers, Texts, write_columns
from vncore.io.writing.tables import Destination
from vncore.runtime.progress import SILENT, Progress


def write_graph(destination: Destination, graph: Graph, progress: Progress = SILENT) -> None:
    """Write an edge list, with any signs, layers and directions.

    A vertex without edges gets a row with an empty target. Undirected edges start from mode 0.
    """
    ties = graph.ties
    if ties is None:
        upper = sparse.triu(graph.adjacency, format="coo")
        sources, targets, weights = upper.row, upper.col, upper.data
    else:
        sources, targets, weights = ties.sources, ties.targets, ties.weights
    if graph.modes is not None and not (ties is not None and ties.directed):
        turned = graph.modes[sources] > graph.modes[targets]
        sources, targets = np.where(turned, targets, sources), np.where(turned, sources, targets)
    isolated = np.flatnonzero(graph.degrees == 0)

    def texts(values: Sequence[str], picks: np.ndarray) -> Texts:
        return Texts((*values, ""), np.append(picks, np.full(len(isolated), len(values))))

    columns: dict[str, Texts | Numbers] = {
        "source": Texts(graph.names, np.append(sources, isolated)),
        "target": texts(graph.names, targets),
    }
    if (weights != 1).any():
        padded = np.append(weights, np.full(len(isolated), np.nan))
        columns["weight"] = Numbers(padded, lambda weight: repr(weight).removesuffix(".0"))
    if ties is not None and ties.layer_names:
        columns["layer"] = texts(ties.layer_names, ties.layers)
    if ties is not None and ties.directed:
        columns["type"] = texts(["Directed"], np.zeros(len(ties), int))  # as Gephi expects
    write_columns(destination, columns, len(sources) + len(isolated), progress)
