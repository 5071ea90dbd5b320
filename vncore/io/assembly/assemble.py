"""Turns the edges that any format yields into a graph, and accounts for every row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.io import limits
from vncore.io.assembly.modes import with_modes
from vncore.io.assembly.offers import column_offers, direction_offer, repeats_offer
from vncore.io.assembly.period import within_period
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.reading import Reading
from vncore.io.results import ImportSummary
from vncore.io.spellings import canonical, merge_spellings, remark_on_layers, remark_on_names
from vncore.ties import Repeats

_NO_LAYER = "(none)"


def assemble(raw: RawEdges, reading: Reading) -> tuple[Graph, ImportSummary]:
    """The graph of a file, with its vertices in the order of their names."""
    reading.edge_columns += tuple(
        (each.title, each.key) for each in raw.columns if not (each.number and reading.edge_columns)
    )
    if not reading.options.skip_bad_rows:
        reading.settle_refusals()
    limits.check(len(raw.names), limits.VERTICES, "vertices")
    limits.check(max(map(len, raw.names), default=0), limits.NAME_CHARACTERS, "characters in one name")
    raw = _in_order(raw, merge_spellings(raw.names, reading))
    reading.progress(0.83)
    remark_on_names(raw.names, reading)
    count = len(raw.names)
    raw, two_modes = with_modes(raw, reading)  # before the period, so that two periods of one log agree
    if len(raw.names) > count:
        raw = _in_order(raw, raw.names)
    raw, outside = within_period(raw, reading)
    reading.settle_refusals()

    zero = raw.weights == 0
    loops = (raw.sources == raw.targets) & ~zero
    edges = raw.take(~(zero | loops))
    if not len(edges.sources) and not reading.partial:
        reason = "every row is a loop or has weight 0" if len(zero) else "no row joins two vertices"
        raise InputError(f"It has no edges: {reason}. Check the file and the import options.")
    reading.progress(0.85)
    graph = graph_of(edges, reading)
    if not graph.edge_count and not reading.partial:
        raise InputError('Its weights add up to 0 on every edge. Change the import option "repeats".')
    directed = graph.ties is not None and graph.ties.directed
    reading.progress(0.92)
    used, repeats, reverses = _fates(edges, directed, reading)
    reading.progress(0.96)
    columns = column_offers(edges, reading.options)
    offers = (
        direction_offer(edges, directed),
        *columns,
        repeats_offer(
            edges, repeats, reading.options, next((each for each in columns if each.advised), None)
        ),
        two_modes,
    )
    reading.progress(1.0)
    return graph, ImportSummary(
        vertices=graph.vertex_count,
        isolated=int((graph.degrees == 0).sum()),
        edges=graph.edge_count,
        weighted=graph.weighted,
        rows=len(zero) + outside + raw.vertex_only + reading.refused,
        used=used,
        repeats=repeats,
        reverses=reverses,
        loops=int(loops.sum()),
        zero_weight=int(zero.sum()),
        vertex_only=raw.vertex_only,
        outside_period=outside,
        refused=reading.refused,
        other_lines=reading.other_lines,
        refusals=tuple(reading.refusals),
        notes=tuple(reading.notes),
        warnings=tuple(reading.warnings),
        offers=tuple(filter(None, offers)),
    )


def _in_order(raw: RawEdges, spellings: Sequence[str]) -> RawEdges:
    names = sorted(dict.fromkeys(spellings))
    index = {name: position for position, name in enumerate(names)}
    return raw.renumbered(names, np.fromiter(map(index.__getitem__, spellings), np.int64, len(spellings)))


def graph_of(edges: RawEdges, reading: Reading) -> Graph:
    """The graph under the options for direction, layers and repeats."""
    options = reading.options
    directed = bool(options.directed)
    if directed and edges.directed is not None and not np.any(edges.directed):
        reading.warn("Its edges are declared undirected, so direction was not used.")
        directed = False
    if edges.is_matrix and not directed and options.repeats in ("sum", "count"):
        edges = _without_mirror_image(edges)
    sources, targets, weights = edges.sources, edges.targets, edges.weights
    layers, layer_names = _layers(edges, reading)
    if directed and isinstance(edges.directed, np.ndarray):  # An undirected edge among arcs runs both ways.
        both = ~edges.directed
        sources, targets = np.append(sources, targets[both]), np.append(targets, sources[both])
        weights = np.append(weights, weights[both])
        layers = None if layers is None else np.append(layers, layers[both])
    with np.errstate(over="ignore"):
        limits.check_weights(float(np.abs(weights).sum()))
    graph = Graph.from_edges(
        edges.names,
        sources,
        targets,
        weights,
        directed=directed,
        layers=layers,
        layer_names=layer_names,
        repeats=cast(Repeats, options.repeats or "max"),
    )
    if directed:
        reading.note("Edges run from their first end to their second.")
    if layers is not None:
        reading.note(f"The number of layers is {len(layer_names):,}.")
        remark_on_layers(layer_names, reading)
    if graph.ties is not None and graph.ties.signed:
        reading.note(
            f"Weights are signed; {(graph.ties.weights < 0).sum():,} of {len(graph.ties):,} are negative."
        )
    attributes = {title: tuple(values) for title, values in edges.attributes.items()}
    return replace(graph, attributes=attributes, modes=edges.modes)


def _layers(edges: RawEdges, reading: Reading) -> tuple[np.ndarray | None, list[str]]:
    if reading.options.layer is None:
        return None, []
    column = edges.column(reading.options.layer, "layer")
    if len(column.distinct) > limits.LAYERS:
        raise InputError(
            f"There are more than {limits.LAYERS:,} different values in {column.label}, too many for layers. "
            'Change the import option "layer".'
        )
    spelled = [canonical(column.texts[code]) or _NO_LAYER for code in column.distinct]
    index = {name: position for position, name in enumerate(dict.fromkeys(spelled))}
    positions = np.array([index[name] for name in spelled], dtype=np.int64)
    return positions[np.searchsorted(column.distinct, column.codes)], list(index)


def _without_mirror_image(edges: RawEdges) -> RawEdges:
    """A symmetric matrix states each edge twice, and that is no repeat."""
    upper = edges.sources < edges.targets
    low, high = np.minimum(edges.sources, edges.targets), np.maximum(edges.sources, edges.targets)
    order = np.lexsort((edges.weights, high, low))
    halves = ([part[order[side[order]]] for part in (low, high, edges.weights)] for side in (upper, ~upper))
    return edges.take(upper) if all(map(np.array_equal, *halves)) else edges


def _fates(edges: RawEdges, directed: bool, reading: Reading) -> tuple[int, int, int]:
    """How many rows made an edge, repeated one, and reversed one."""
    sources, targets, count = edges.sources, edges.targets, len(edges.names)
    layers, _ = _layers(edges, reading)
    low = np.minimum(sources, targets) + (0 if layers is None else layers * count)
    keys = 2 * (low * count + np.maximum(sources, targets)) + (sources > targets)
    order = np.argsort(keys)
    keys, weights = keys[order], edges.weights[order]
    arcs = int(np.count_nonzero(np.diff(keys, prepend=-1)))
    starts = np.flatnonzero(np.diff(keys if directed else keys // 2, prepend=-1))
    if reading.options.repeats in ("sum", "count"):
        measure = (
            "the total of its rows' weights" if reading.options.repeats == "sum" else "the number of its rows"
        )
        reading.note(f"An edge's weight is {measure}.")
    elif disputed := np.count_nonzero(
        np.maximum.reduceat(weights, starts) != np.minimum.reduceat(weights, starts)
    ):
        rule = "the one farthest from zero" if weights.min() < 0 else "the largest"
        reading.note(f"Edges listed with differing weights keep {rule}; there are {disputed:,}.")
    return len(starts), len(keys) - arcs, arcs - len(starts)
