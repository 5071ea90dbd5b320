"""The two networks as one, for Gephi and Cytoscape."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from vncore.io.writing.networks import SUFFIXES as MERGED_SUFFIXES
from vncore.io.writing.networks import Column, Network, write_network
from vncore.reporting.answers import VERDICT_TITLES
from vncore.reporting.changes import CHANGES, overlay, overlay_caution
from vncore.reporting.flags import decision_of
from vncore.reporting.kinds import KINDS, vertex_kinds
from vncore.runtime.progress import SILENT, Progress

if TYPE_CHECKING:
    from vncore.result import Result

__all__ = ["MERGED_SUFFIXES", "write_merged"]


def write_merged(path: str | PathLike[str], result: Result, progress: Progress = SILENT) -> None:
    """Write GraphML or GEXF, as the name ends. Each likely pair becomes one vertex."""
    both, g1, g2 = overlay(result), result.g1, result.g2
    names1, names2 = _picked(g1.names, both.in1), _picked(g2.names, both.in2)
    pairs = list(zip(names1, names2, strict=True))
    found_in = (both.in1 >= 0) + 2 * (both.in2 >= 0)
    vertices: dict[str, Column] = {
        "g1_name": names1,
        "g2_name": names2,
        "found_in": _picked(("G1", "G2", "both"), found_in - 1),
        "confidence": both.confidence,
        "decision": [decision_of(result.settings, pair) for pair in pairs],
        "kind": _picked(KINDS, np.where(both.in2 >= 0, vertex_kinds(result)[both.in2], -1)),
    }
    for side, graph, positions in (("g1", g1, both.in1), ("g2", g2, both.in2)):
        # A space, where the columns above have an underscore, keeps any title from clashing with them.
        vertices |= {
            f"{side} {title}": _picked(values, positions) for title, values in graph.attributes.items()
        }
    ties: dict[str, Column] = {
        "change": _picked(CHANGES, both.changes),
        "g1_weight": both.weights1,
        "g2_weight": both.weights2,
    }
    if both.layer_names:
        ties["layer"] = _picked(both.layer_names, both.layers)
    verdict = result.verdict
    description = f"{VERDICT_TITLES[verdict.level]}. {verdict.summary}" if verdict else "No verdict."
    network = Network(
        description=f"{description} {overlay_caution(result)}".rstrip(),
        labels=[" = ".join(filter(None, pair)) for pair in pairs],
        sources=both.sources,
        targets=both.targets,
        directed=both.directed,
        vertex_columns=vertices,
        edge_columns=ties,
    )
    write_network(path, network, progress)


def _picked(texts: Sequence[str], places: np.ndarray) -> list[str]:
    """The place -1 gives an empty text."""
    return np.array([*texts, ""], dtype=object)[places].tolist()
