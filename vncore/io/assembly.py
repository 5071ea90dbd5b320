"""Turns the edges that any format yields into a graph, and accounts for every row."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.io import limits
from vncore.io.reading import Reading
from vncore.io.results import ImportSummary
from vncore.io.spellings import merge_spellings, remark_on_names
from vncore.io.tables.cells import Cells


@dataclass(frozen=True, eq=False)
class RawEdges:
    """One entry per readable row: loops, repeats and zero weights are still there."""

    names: Sequence[str]
    sources: np.ndarray  # positions in names
    targets: np.ndarray
    weights: np.ndarray
    vertex_only: int = 0
    attributes: Mapping[str, Sequence[str]] = field(default_factory=dict)


def from_cells(
    cells: Cells,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    others: np.ndarray,
    vertex_only: int = 0,
) -> RawEdges:
    """Edges given as cell codes. `others` are further vertices, which may have no edge."""
    codes = cells.distinct(np.concatenate([sources, targets, others]))
    position = np.zeros(len(cells.texts), dtype=np.int32)
    position[codes] = np.arange(len(codes))
    return RawEdges(cells.spell(codes), position[sources], position[targets], weights, vertex_only)


def assemble(raw: RawEdges, reading: Reading) -> tuple[Graph, ImportSummary]:
    reading.settle_refusals()
    limits.check(len(raw.names), limits.VERTICES, "vertices")
    limits.check(max(map(len, raw.names), default=0), limits.NAME_CHARACTERS, "characters in one name")
    spellings = merge_spellings(raw.names, reading)
    reading.progress(0.8)
    names = sorted(dict.fromkeys(spellings))
    reading.progress(0.83)
    index = {name: position for position, name in enumerate(names)}
    position = np.fromiter(map(index.__getitem__, spellings), np.int64, len(spellings))
    remark_on_names(names, reading)

    sources, targets = position[raw.sources], position[raw.targets]
    zero = raw.weights == 0
    loops = (sources == targets) & ~zero
    real = ~(zero | loops)
    if not real.any() and not reading.partial:
        reason = "every row is a loop or has weight 0" if len(real) else "no row joins two vertices"
        raise InputError(f"It has no edges: {reason}. Check the file and the import options.")
    reading.progress(0.85)
    low, high, weights, directed = _merge(
        sources[real], targets[real], raw.weights[real], len(names), reading
    )
    reading.progress(0.92)
    graph = Graph.from_edges(names, low, high, weights)
    if raw.attributes:
        graph = graph.with_attributes(
            {column: dict(zip(spellings, values, strict=True)) for column, values in raw.attributes.items()}
        )
    reading.progress(1.0)
    return graph, ImportSummary(
        vertices=graph.vertex_count,
        isolated=int((graph.degrees == 0).sum()),
        edges=graph.edge_count,
        weighted=graph.weighted,
        rows=len(real) + raw.vertex_only + reading.refused,
        used=len(low),
        repeats=int(real.sum()) - directed,
        reverses=directed - len(low),
        loops=int(loops.sum()),
        zero_weight=int(zero.sum()),
        vertex_only=raw.vertex_only,
        refused=reading.refused,
        other_lines=reading.other_lines,
        refusals=tuple(reading.refusals),
        notes=tuple(reading.notes),
        warnings=tuple(reading.warnings),
    )


def _merge(
    sources: np.ndarray, targets: np.ndarray, weights: np.ndarray, count: int, reading: Reading
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """Each edge once, with its largest weight, and how many there would be if direction counted."""
    keys = 2 * (np.minimum(sources, targets) * count + np.maximum(sources, targets)) + (sources > targets)
    order = np.argsort(keys)
    reading.progress(0.89)
    keys, weights = keys[order], weights[order]
    directed = int(np.count_nonzero(np.diff(keys, prepend=-1)))
    starts = np.flatnonzero(np.diff(keys // 2, prepend=-1))
    largest = np.maximum.reduceat(weights, starts)
    if disputed := np.count_nonzero(largest != np.minimum.reduceat(weights, starts)):
        reading.note(f"Edges listed with differing weights keep the largest; there are {disputed:,}.")
    low, high = np.divmod(keys[starts] // 2, max(count, 1))
    return low, high, largest, directed
