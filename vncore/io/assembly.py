"""Turns the edges that any format yields into a graph, and accounts for every row."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.io import limits
from vncore.io.cells import Cells
from vncore.io.reading import Reading, quote
from vncore.io.results import ImportSummary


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


def canonical(name: str) -> str:
    """One spelling for names that differ only in how accents and spaces are stored."""
    return name if name.isascii() else unicodedata.normalize("NFC", name).replace("\xa0", " ")


def assemble(raw: RawEdges, reading: Reading) -> tuple[Graph, ImportSummary]:
    reading.settle_refusals()
    limits.check(len(raw.names), limits.VERTICES, "vertices")
    limits.check(max(map(len, raw.names), default=0), limits.NAME_CHARACTERS, "characters in one name")
    spellings = _merge_lookalikes(raw.names, reading)
    reading.progress(0.8)
    names = sorted(set(spellings))
    reading.progress(0.83)
    index = {name: position for position, name in enumerate(names)}
    position = np.fromiter(map(index.__getitem__, spellings), np.int64, len(spellings))
    _remark_on_names(names, index, reading)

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


def _merge_lookalikes(names: Sequence[str], reading: Reading) -> Sequence[str]:
    """Names stay as written, unless the file spells one in two ways that no reader could tell apart."""
    groups: dict[str, set[str]] = {}
    for batch in reading.batches(names, 0.8, 0.8):
        for name in batch:
            if (usual := canonical(name)) != name:
                groups.setdefault(usual, set()).add(name)
    if not groups:
        return names
    present = set(names)
    merged = {
        name: usual for usual, group in groups.items() if usual in present or len(group) > 1 for name in group
    }
    if merged:
        reading.warn(
            f"Names such as {quote(min(merged.values()))} are stored in more than one way (accents or "
            "no-break spaces). Each was read as one vertex."
        )
    return [merged.get(name, name) for name in names]


def _remark_on_names(names: list[str], index: Mapping[str, int], reading: Reading) -> None:
    joined = "\0".join(names) + "\0"
    if "\n" in joined:
        example = next(name for name in names if "\n" in name)
        reading.warn(f"The name {quote(example)} runs over several lines. Check for a stray quote.")
    if ".0\0" in joined:
        twins = (name for name in names if name.endswith(".0") and name[:-2] in index)
        if twin := next(twins, None):
            reading.warn(f"{quote(twin)} and {quote(twin[:-2])} are two vertices, because names are text.")
    if "E+" in joined and (rounded := re.search(r"(?<![^\0])\d[.,]\d{1,5}E\+\d\d\0", joined)):
        reading.warn(
            f"The name {quote(rounded[0][:-1])} looks like a long number that a spreadsheet has rounded, "
            "which can merge different vertices. Check the file."
        )
