"""Pairs in which a graph holds only part of a given one: a small group, or two parts that overlap."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.runtime.progress import SILENT, Progress
from vncore.simulation.draft import Draft, disguised
from vncore.simulation.pair import SimulatedPair, named_part
from vncore.simulation.parameters import Model, count, number


@dataclass(frozen=True, kw_only=True)
class _Parts(Model):
    graph: Graph
    edges_kept: float = number(0.9, "share of its edges that each graph keeps")
    known: int = count(0, "known pairs, drawn from the better-connected half of G1")

    def _pair(
        self,
        graph: Graph,
        first: np.ndarray,
        second: np.ndarray,
        rng: np.random.Generator,
        subjects: tuple[str, ...] = (),
    ) -> SimulatedPair:
        """Edge samples of two sets of vertices. G1 keeps its names."""
        g1, part2 = (
            Draft.of(graph.subgraph(part)).sampled(self.edges_kept, rng).named() for part in (first, second)
        )
        g2, names2 = disguised(part2, "b", rng)
        truth = tuple((name, names2[name]) for name in g1.names if name in names2)
        degrees = g1.degrees[g1.positions(name for name, _ in truth)]
        better = np.lexsort((rng.random(len(truth)), -degrees))[: (len(truth) + 1) // 2]
        if truth and self.known > len(better):
            raise InputError(
                f"known is {self.known:,}, but the better-connected half has only {len(better):,} vertices "
                "with a counterpart. Give fewer."
            )
        known = tuple(sorted(truth[i] for i in rng.permutation(better)[: self.known]))
        return SimulatedPair(g1, g2, truth, known=known, subjects=subjects)


@dataclass(frozen=True, kw_only=True)
class Group(_Parts):
    """G1 is a group grown around one vertex of the graph, and G2 is everybody.

    With `subjects`, G1 is instead that many vertices, grown in the same way, all their contacts and the ties
    among them. An `absent` group is taken out of G2, and so has no known pairs.
    """

    size: int = count(40, "vertices in the group", least=2)
    subjects: int = count(0, "in place of a group of that size: so many subjects, with all their contacts")
    known: int = count(3, "known pairs, drawn from the better-connected half of G1")
    around: str | None = None  # the first vertex; without it, one is drawn
    absent: bool = False

    def sample(self, rng: np.random.Generator, progress: Progress = SILENT) -> SimulatedPair:
        graph = named_part(self.graph, self.graph.names)
        size = self.subjects or self.size
        members = grown_group(graph, self._start(graph, size, rng), size, rng, progress)
        subjects = tuple(graph.names[v] for v in members[: self.subjects])
        if subjects:
            members = np.union1d(members, graph.pattern[members].indices)
        everybody = np.setdiff1d(np.arange(graph.vertex_count), members if self.absent else [])
        if len(everybody) < 2:
            raise InputError("Without the group, nothing is left of the graph. Choose a smaller group.")
        return self._pair(graph, members, everybody, rng, subjects)

    def _start(self, graph: Graph, size: int, rng: np.random.Generator) -> int:
        _, component = connected_components(graph.adjacency, directed=False)
        reach = np.bincount(component)[component]
        starts = (
            np.arange(graph.vertex_count)
            if self.around is None
            else graph.positions([self.around], "The graph")
        )
        if (most := reach[starts].max(initial=0)) < max(size, 2):
            where = (
                "The graph's largest connected part" if self.around is None else f'"{self.around}"\'s part'
            )
            raise InputError(
                f"{where} has only {most:,} of the {max(size, 2):,} connected vertices that the group needs. "
                "Ask for fewer, or start elsewhere."
            )
        return int(rng.choice(starts[reach[starts] >= max(size, 2)]))


@dataclass(frozen=True, kw_only=True)
class Overlap(_Parts):
    """Two equally large random parts of the graph, which together cover it."""

    shared: float = number(0.5, "share of each graph's vertices that the other has too")

    def sample(self, rng: np.random.Generator, progress: Progress = SILENT) -> SimulatedPair:
        graph = named_part(self.graph, self.graph.names)
        size = int(graph.vertex_count / (2 - self.shared))
        if size < 2:
            raise InputError(f"{graph.vertex_count} vertices are too few to divide. Choose a larger graph.")
        order = rng.permutation(graph.vertex_count)
        return self._pair(graph, order[:size], order[-size:], rng)


def grown_group(
    graph: Graph, start: int, size: int, rng: np.random.Generator, progress: Progress = SILENT
) -> np.ndarray:
    """From `start`, keep adding the vertex with the most ties into the group over the root of its degree."""
    members, ties_in = [start], np.zeros(graph.vertex_count)
    roots = np.sqrt(np.maximum(graph.degrees, 1))
    while len(members) < size:
        progress(len(members) / size)
        ties_in[members[-1]] = -np.inf
        ties_in[graph.neighbours(members[-1])] += 1
        pull = ties_in / roots
        members.append(int(rng.choice(np.flatnonzero(pull == pull.max()))))
    return np.array(members)
