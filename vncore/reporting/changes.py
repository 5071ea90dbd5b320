"""The two networks laid over each other by their likely matches, and the ties that changed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from vncore.io.writing.columns import Numbers, Texts, write_columns
from vncore.io.writing.tables import Destination
from vncore.reporting.matches import likely_matches
from vncore.runtime.progress import SILENT, Progress
from vncore.ties import Ties

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.result import Result

CHANGES = ("kept", "dropped", "added", "only in G1", "only in G2")
"""The first three are between matched vertices. The others have an end that is not matched."""
_KEPT, _DROPPED, _ADDED, _ONLY_1, _ONLY_2 = range(5)


@dataclass(frozen=True, eq=False)
class Overlay:
    """Its vertices are those of G1, each joined with its match, and then the rest of G2's."""

    in1: np.ndarray  # each vertex's position in G1, or -1
    in2: np.ndarray  # and in G2
    confidence: np.ndarray  # of its match; NaN without one
    sources: np.ndarray
    targets: np.ndarray
    layers: np.ndarray  # positions in `layer_names`
    weights1: np.ndarray  # NaN where G1 lacks the tie
    weights2: np.ndarray
    layer_names: tuple[str, ...]  # empty unless ties are compared layer by layer
    directed: bool

    @property
    def changes(self) -> np.ndarray:
        """For each tie, its position in `CHANGES`."""
        matched = (self.in1 >= 0) & (self.in2 >= 0)
        comparable = matched[self.sources] & matched[self.targets]
        lacks1, lacks2 = np.isnan(self.weights1), np.isnan(self.weights2)
        cases = [lacks2 & comparable, lacks1 & comparable, lacks2, lacks1]
        return np.select(cases, [_DROPPED, _ADDED, _ONLY_1, _ONLY_2], _KEPT)


def overlay(result: Result) -> Overlay:
    """Directions are compared if both graphs have them, and layers if they have one's name in common."""
    g1, g2, matches = result.g1, result.g2, likely_matches(result)
    n1, matched = g1.vertex_count, np.flatnonzero(matches.others >= 0)
    rest = np.setdiff1d(np.arange(g2.vertex_count), matches.others)
    place2 = np.empty(g2.vertex_count, np.int64)
    place2[matches.others[matched]], place2[rest] = matched, n1 + np.arange(len(rest))
    confidence = np.full(n1 + len(rest), np.nan)
    confidence[matched] = matches.confidence[matched]

    directed = all(graph.ties is not None and graph.ties.directed for graph in (g1, g2))
    names1, names2 = (set(graph.ties.layer_names if graph.ties is not None else ()) for graph in (g1, g2))
    layer_names = tuple(sorted(names1 | names2)) if names1 & names2 else ()
    first = _renumbered(g1, np.arange(n1), directed, layer_names)
    second = _renumbered(g2, place2, directed, layer_names)
    layers, sources, targets = (
        np.concatenate([getattr(first, part), getattr(second, part)]).astype(np.int64)
        for part in ("layers", "sources", "targets")
    )
    _, pair = np.unique(sources * len(confidence) + targets, return_inverse=True)
    _, one, tie = np.unique(pair * (len(layer_names) + 1) + layers, return_index=True, return_inverse=True)
    weights1, weights2 = np.full((2, len(one)), np.nan)
    weights1[tie[: len(first)]], weights2[tie[len(first) :]] = first.weights, second.weights
    return Overlay(
        in1=np.concatenate([np.arange(n1), np.full(len(rest), -1)]),
        in2=np.concatenate([matches.others, rest]),
        confidence=confidence,
        sources=sources[one],
        targets=targets[one],
        layers=layers[one],
        weights1=weights1,
        weights2=weights2,
        layer_names=layer_names,
        directed=directed,
    )


def _renumbered(graph: Graph, places: np.ndarray, directed: bool, layer_names: tuple[str, ...]) -> Ties:
    if (ties := graph.ties) is None:
        upper = sparse.triu(graph.adjacency, format="coo")
        return Ties.of(places[upper.row], places[upper.col], upper.data)
    layers = None
    if layer_names:
        number = {name: place for place, name in enumerate(layer_names)}
        layers = np.array([number[name] for name in ties.layer_names])[ties.layers]
    sources, targets = places[ties.sources], places[ties.targets]
    return Ties.of(sources, targets, ties.weights, directed=directed, layers=layers, layer_names=layer_names)


def overlay_caution(result: Result) -> str:
    """A warning if few ties can be compared, or if the comparison rests on one of several readings."""
    matched, cautions = int((likely_matches(result).others >= 0).sum()), []
    if 2 * matched < min(result.g1.vertex_count, result.g2.vertex_count):
        cautions.append(
            f"Only {matched:,} of G1's {result.g1.vertex_count:,} vertices have a match that is more likely "
            "right than wrong. The rest are not merged, and their ties are not compared."
        )
    if result.findings and result.findings.readings:
        cautions.append("More than one reading fits, and under another one other ties would have changed.")
    return " ".join(cautions)


def write_changes(destination: Destination, result: Result, progress: Progress = SILENT) -> None:
    """Write the ties between matched vertices that only one of the graphs has: dropped first, then added."""
    both = overlay(result)
    changes = both.changes
    rows = np.concatenate([np.flatnonzero(changes == change) for change in (_DROPPED, _ADDED)])
    sources, targets = both.sources[rows], both.targets[rows]
    columns: dict[str, Texts | Numbers] = {
        "change": Texts(CHANGES, changes[rows]),
        "g1_source": Texts(result.g1.names, both.in1[sources]),
        "g1_target": Texts(result.g1.names, both.in1[targets]),
        "g2_source": Texts(result.g2.names, both.in2[sources]),
        "g2_target": Texts(result.g2.names, both.in2[targets]),
        "confidence": Numbers(
            np.minimum(both.confidence[sources], both.confidence[targets]), "{:.6g}".format
        ),
        "weight": Numbers(np.fmax(both.weights1[rows], both.weights2[rows]), "{:.15g}".format),
    }
    if both.layer_names:
        columns["layer"] = Texts(both.layer_names, both.layers[rows])
    write_columns(destination, columns, len(rows), progress)
