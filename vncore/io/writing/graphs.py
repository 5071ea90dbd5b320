"""Writes graphs as edge lists."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vncore.graph import Graph
from vncore.io.writing.columns import Numbers, Texts, write_columns
from vncore.io.writing.tables import Destination
from vncore.runtime.progress import SILENT, Progress


def write_graph(destination: Destination, graph: Graph, progress: Progress = SILENT) -> None:
    """Write an edge list. A vertex without edges gets a row with an empty target."""
    upper = sparse.triu(graph.adjacency, format="coo")
    isolated = np.flatnonzero(graph.degrees == 0)
    names = (*graph.names, "")
    columns: dict[str, Texts | Numbers] = {
        "source": Texts(names, np.concatenate([upper.row, isolated])),
        "target": Texts(names, np.concatenate([upper.col, np.full(len(isolated), graph.vertex_count)])),
    }
    if (upper.data != 1).any():
        weights = np.concatenate([upper.data, np.full(len(isolated), np.nan)])
        columns["weight"] = Numbers(weights, lambda weight: repr(weight).removesuffix(".0"))
    write_columns(destination, columns, upper.nnz + len(isolated), progress)
