"""Real pairs for studies, made from the user's files or from graphs that are loaded already."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from vncore import io
from vncore.errors import InputError
from vncore.graph import Graph
from vncore.reporting.evaluation import split_truth
from vncore.runtime.progress import SILENT, Progress
from vncore.settings import Pair
from vncore.simulation.draft import disguised
from vncore.simulation.pair import SimulatedPair, named_part
from vncore.simulation.parameters import Model


@dataclass(frozen=True, kw_only=True)
class GivenPair(Model):
    """The same two graphs in every run, G2 freshly renamed and shuffled."""

    g1: Graph
    g2: Graph
    truth: tuple[Pair, ...]

    def sample(self, rng: np.random.Generator, progress: Progress = SILENT) -> SimulatedPair:
        g2, names = disguised(self.g2, "b", rng)
        return SimulatedPair(self.g1, g2, tuple(sorted((a, names[b]) for a, b in self.truth)))


class Files:
    """Reads a study's files by key, and gathers what the user must be told about them.

    What `loaded` holds under a key is taken in place of that file.
    """

    def __init__(self, paths: Mapping[str, Path], loaded: Mapping[str, Any], progress: Progress) -> None:
        self.paths, self._loaded, self._progress = paths, loaded, progress
        self.warnings: list[str] = []

    def graph(self, key: str) -> Graph:
        if key in self._loaded:
            graph: Graph = self._loaded[key]
            return graph
        loaded = io.read_graph_file(self.paths[key], None, self._progress)
        self._warn(key, loaded.summary.warnings)
        return loaded.graph

    def vertices(self, key: str, graph: Graph) -> tuple[str, ...]:
        """A list of the graph's vertices; empty if none was given."""
        if key not in self.paths:
            return tuple(self._loaded.get(key, ()))
        loaded = io.read_vertex_list(self.paths[key], graph.names)
        self._warn(key, loaded.warnings)
        graph.positions(loaded.names, "The graph")
        return tuple(loaded.names)

    def part(self, key: str, graph: Graph) -> Graph:
        """The part of `graph` that a list of vertices names."""
        return named_part(graph, self.vertices(key, graph))

    def with_attributes(self, key: str, graph: Graph) -> Graph:
        loaded = io.read_attributes(self.paths[key], graph.names)
        self._warn(key, loaded.warnings)
        return Graph(graph.names, graph.adjacency).with_attributes(loaded.table)

    def pair(self, g1: Graph, g2: Graph) -> GivenPair:
        """The graphs with the file "truth", or without one, with equal names as the truth."""
        if "truth" in self._loaded:
            return GivenPair(g1=g1, g2=g2, truth=split_truth(g1, g2, self._loaded["truth"])[0])
        if "truth" not in self.paths:
            return GivenPair(g1=g1, g2=g2, truth=tuple((name, name) for name in shared_names(g1, g2)))
        loaded = io.read_pairs(self.paths["truth"], g1.names, g2.names)
        present, absent = split_truth(g1, g2, loaded.pairs)
        self._warn("truth", loaded.warnings)
        if absent:
            self._warn(
                "truth", [f"{len(absent):,} rows name a vertex that is not in its graph and are not scored."]
            )
        return GivenPair(g1=g1, g2=g2, truth=present)

    def _warn(self, key: str, warnings: Iterable[str]) -> None:
        self.warnings += [f"{self.paths[key].name}: {warning}" for warning in warnings]


def shared_names(g1: Graph, g2: Graph) -> list[str]:
    if names := sorted(set(g1.names).intersection(g2.names)):
        return names
    raise InputError(
        "The two graphs share no vertex name, so nothing can be scored. Check them, or give the true pairs."
    )
