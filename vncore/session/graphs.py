"""Stores graphs and sparse matrices. A graph that only reorders another is stored as that order."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from vncore.graph import Graph
from vncore.session.archive import Damage
from vncore.ties import Ties

Store = Callable[[np.ndarray, str], str]
Encode = Callable[[Any, Any, str], Any]
Decode = Callable[[Any, Any, str], Any]

_PARTS = ("data", "indices", "indptr")
_ATTRIBUTES = Mapping[str, tuple[str, ...]]


def matrix_parts(matrix: sparse.csr_array, store: Store, place: str) -> dict[str, Any]:
    arrays = {part: store(getattr(matrix, part), f"{place}.{part}") for part in _PARTS}
    return {"shape": [int(size) for size in matrix.shape], **arrays}


def unpack_matrix(stored: dict[str, Any], decode: Decode, place: str) -> sparse.csr_array:
    rows, columns = decode(stored.get("shape"), tuple[int, int], place)
    data, indices, indptr = (decode(stored.get(part), np.ndarray, place) for part in _PARTS)
    # scipy's compiled code trusts these, and would read out of bounds.
    if not (
        indices.dtype.kind == indptr.dtype.kind == "i"
        and rows >= 0
        and indptr.shape == (rows + 1,)
        and data.shape == indices.shape == (indptr[-1],)
        and indptr[0] == 0
        and (indptr[1:] >= indptr[:-1]).all()
        and ((indices >= 0) & (indices < columns)).all()
    ):
        raise Damage(f"{place} is not a sparse matrix")
    return sparse.csr_array((data, indices, indptr), shape=(rows, columns))


class GraphPacker:
    def __init__(self, store: Store, encode: Encode, on_step: Callable[[], None]) -> None:
        self._store, self._encode, self._on_step = store, encode, on_step
        self._packed: dict[str, Graph] = {}

    def pack(self, graph: Graph, place: str) -> dict[str, Any]:
        attributes = {"attributes": {column: list(values) for column, values in graph.attributes.items()}}
        for home, original in self._packed.items():
            self._on_step()
            if graph.edge_count != original.edge_count or graph.index.keys() != original.index.keys():
                continue
            order = original.positions(graph.names)
            copy = original.subgraph(order)
            self._on_step()
            if copy.fingerprint == graph.fingerprint:
                entry = {"reorders": home, "order": self._store(order, f"{place}.order")}
                return entry if copy.attributes == graph.attributes else entry | attributes
        self._on_step()
        self._packed[place] = graph
        upper = matrix_parts(sparse.triu(graph.adjacency, format="csr"), self._store, f"{place}.edges")
        more = {
            part: self._encode(getattr(graph, part), None, f"{place}.{part}") for part in ("ties", "modes")
        }
        return {"names": list(graph.names), "edges": upper, **attributes, **more}


class GraphUnpacker:
    def __init__(self, decode: Decode) -> None:
        self._decode = decode
        self._unpacked: dict[str, Graph] = {}

    def unpack(self, stored: dict[str, Any], place: str) -> Graph:
        graph = self._reordered(stored, place) if "reorders" in stored else self._whole(stored, place)
        if "attributes" in stored:
            graph = replace(graph, attributes=self._decode(stored["attributes"], _ATTRIBUTES, place))
        if any(len(values) != graph.vertex_count for values in graph.attributes.values()):
            raise Damage(f"the attributes of {place} do not fit its vertices")
        self._unpacked[place] = graph
        return graph

    def _whole(self, stored: dict[str, Any], place: str) -> Graph:
        names = self._decode(stored.get("names"), tuple[str, ...], f"{place}.names")
        upper = self._decode(stored.get("edges"), sparse.csr_array, f"{place}.edges").astype(np.float64)
        rows = np.repeat(np.arange(upper.shape[0]), np.diff(upper.indptr))
        if upper.shape != (len(names),) * 2 or len(set(names)) != len(names):
            raise Damage(f"the names of {place} do not fit its edges")
        if not ((upper.indices > rows) & (upper.data > 0) & np.isfinite(upper.data)).all():
            raise Damage(f"{place} has an impossible edge")
        ties = self._decode(stored.get("ties"), Ties | None, f"{place}.ties")
        if ties is not None and not _ties_fit(ties, len(names)):
            raise Damage(f"{place} has an impossible tie")
        modes = self._decode(stored.get("modes"), np.ndarray | None, f"{place}.modes")
        if modes is not None and not (
            modes.shape == (len(names),) and modes.dtype.kind != "f" and np.isin(modes, (0, 1)).all()
        ):
            raise Damage(f"the modes of {place} do not fit its vertices")
        return Graph(names, sparse.csr_array(upper + upper.T).sorted_indices(), ties=ties, modes=modes)

    def _reordered(self, stored: dict[str, Any], place: str) -> Graph:
        original = self._unpacked.get(self._decode(stored["reorders"], str, place))
        order = self._decode(stored.get("order"), np.ndarray, place)
        if (
            original is None
            or order.ndim != 1
            or not np.array_equal(np.sort(order), np.arange(original.vertex_count))
        ):
            raise Damage(f"{place} is not a reordering of a stored graph")
        return original.subgraph(order)


def _ties_fit(ties: Ties, size: int) -> bool:
    limits = ((ties.sources, size), (ties.targets, size), (ties.layers, len(ties.layer_names) or 1))
    return bool(
        ties.weights.ndim == 1
        and ties.weights.dtype.kind == "f"
        and all(part.shape == ties.weights.shape and part.dtype.kind == "i" for part, _ in limits)
        and all(((part >= 0) & (part < limit)).all() for part, limit in limits)
        and (np.isfinite(ties.weights) & (ties.weights != 0) & (ties.sources != ties.targets)).all()
    )
