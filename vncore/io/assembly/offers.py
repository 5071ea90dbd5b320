"""Says what a file holds beyond bare edges, and whether each thing looks worth using."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from vncore.io import vocabulary
from vncore.io.assembly.period import holds_times
from vncore.io.assembly.raw_edges import EdgeColumn, RawEdges
from vncore.io.options import ImportOptions
from vncore.io.reading import quote
from vncore.io.results import Offer, counted
from vncore.io.tables.numbers import looks_numeric

_MOST_OFFERED = 3  # of each kind of column
_FEW_KINDS = 30  # An untitled column with more values than this is seldom a layer.
_ACCIDENTAL_SHARE = 0.05  # Fewer repeats or reverses than this may be slips.
_NEARLY_COMPLETE = 0.9
_BEYOND_CHANCE = 5  # standard deviations


def direction_offer(edges: RawEdges, used: bool) -> Offer | None:
    """`edges` has no loops or zero weights."""
    seen = _judge_direction(edges)
    if seen is None and not used:
        return None
    detail, advised = seen or ("Nothing in the file suggests that it matters.", False)
    return Offer("directed", True, "the direction of edges", detail, advised, used)


def _judge_direction(edges: RawEdges) -> tuple[str, bool] | None:
    if not len(edges.sources) or (edges.directed is not None and not np.any(edges.directed)):
        return None
    size = len(edges.names)
    weights = edges.weights / np.abs(edges.weights).max()
    arcs = sparse.csr_array((np.abs(weights), (edges.sources, edges.targets)), shape=(size, size))
    back = arcs.T.tocsr()
    if abs(arcs - back).max() <= 1e-6:
        return None
    if edges.directed is not None:
        return "The file declares its edges directed.", True
    mutual = arcs.astype(bool).multiply(back.astype(bool)).nnz // 2
    pairs = arcs.nnz - mutual
    if mutual:
        return (
            f"{mutual:,} of {counted(pairs, 'edge')} run both ways.",
            mutual >= _ACCIDENTAL_SHARE * pairs or _is_lopsided(arcs, back),
        )
    outgoing, incoming = np.diff(arcs.indptr), np.diff(back.indptr)
    if not (outgoing.astype(bool) & incoming.astype(bool)).any():
        return None  # Which end comes first follows from the vertices, as in a two-mode list.
    if vocabulary.name_a_direction(edges.end_titles):
        return f"The ends are headed {' and '.join(map(quote, edges.end_titles))}.", True
    # Programs list an undirected edge from its earlier vertex, which never leads round in a ring.
    if connected_components(arcs, connection="strong")[0] == size:
        return None if edges.is_matrix else ("The order of the ends may only be the order of listing.", False)
    if pairs >= _NEARLY_COMPLETE * size * (size - 1) / 2 and size > 3 and (edges.weights == 1).all():
        return "Nearly every two vertices are joined, in one direction only.", True
    if _is_lopsided(arcs, back):
        return "Some vertices mostly send and others mostly receive.", True
    return "The order of the ends looks arbitrary.", False


def _is_lopsided(arcs: sparse.csr_array, back: sparse.csr_array) -> bool:
    """A chi-squared test against tossing a coin for each edge's direction."""
    outgoing, incoming = np.diff(arcs.indptr).astype(float), np.diff(back.indptr)
    active = outgoing + incoming > 0
    statistic = ((outgoing - incoming)[active] ** 2 / (outgoing + incoming)[active]).sum()
    return bool(statistic > active.sum() + _BEYOND_CHANCE * np.sqrt(2 * active.sum()))


def repeats_offer(edges: RawEdges, repeats: int, options: ImportOptions, layer: Offer | None) -> Offer | None:
    """Rows that differ in the `layer` on offer are no reason to add up repeats."""
    used = options.repeats in ("sum", "count")
    if not repeats and not used:
        return None
    rule = options.repeats if used else "sum" if (edges.weights != 1).any() else "count"
    label = "the total weight of repeated rows" if rule == "sum" else "the number of repeated rows"
    detail = f"{repeats:,} of {counted(len(edges.sources), 'row')} repeat an earlier one."
    if layer is not None and not layer.used:
        codes = edges.column(layer.value, "layer").codes
        arcs = np.unique(edges.sources * len(edges.names) + edges.targets, return_inverse=True)[1]
        repeats = int((np.diff(np.sort(arcs * (int(codes.max()) + 1) + codes)) == 0).sum())
    return Offer("repeats", str(rule), label, detail, repeats >= _ACCIDENTAL_SHARE * len(edges.sources), used)


def column_offers(edges: RawEdges, options: ImportOptions) -> list[Offer]:
    layer = None if options.layer is None else edges.column(options.layer, "layer")
    time = None if options.time is None else edges.column(options.time, "time")
    times = [
        column for column in edges.columns if column is time or (column is not layer and holds_times(column))
    ]
    layers = [
        column
        for column in edges.columns
        if column is layer or (column not in times and _may_be_layers(column, edges))
    ]
    layers.sort(key=lambda column: (column is not layer, not _is_titled_layer(column)))
    times.sort(key=lambda column: column is not time)
    cut = options.from_ is not None or options.until is not None
    return [
        *(
            Offer(
                "layer",
                column.key,
                f"the layers in {column.label}",
                f"There are {len(column.distinct):,}, such as {quote(min(column.sample(), default=''))}.",
                advised=place == 0 and _is_titled_layer(column),
                used=column is layer,
            )
            for place, column in enumerate(layers[:_MOST_OFFERED])
        ),
        *(
            Offer(
                "time",
                column.key,
                f"the times in {column.label}",
                "They can limit the graph to a period.",
                False,
                cut and column is time,
            )
            for column in times[:_MOST_OFFERED]
        ),
    ]


def _is_titled_layer(column: EdgeColumn) -> bool:
    return column.role == "layer" or vocabulary.is_layer(column.title)


def _may_be_layers(column: EdgeColumn, edges: RawEdges) -> bool:
    kinds, rows, sample = len(column.distinct), len(column.codes), column.sample()
    if kinds < 2 or not sample:
        return False
    numeric = all(map(looks_numeric, sample))
    if _is_titled_layer(column):
        return kinds <= max(_FEW_KINDS, rows / 2) and (not numeric or all(map(str.isdecimal, sample)))
    if numeric or kinds > min(_FEW_KINDS, 0.75 * rows):
        return False
    for ends in (edges.sources, edges.targets):  # A value that one end settles describes that vertex.
        per_vertex = np.zeros(len(edges.names), dtype=column.codes.dtype)
        per_vertex[ends] = column.codes
        if (per_vertex[ends] == column.codes).all():
            return False
    return True
