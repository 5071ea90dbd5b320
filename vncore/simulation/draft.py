"""A copy of a graph in the making, whose edges keep their weights, directions, layers and signs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from vncore.graph import Graph
from vncore.simulation.pair import CLEAN, named_part, noise_column
from vncore.ties import Ties

NEW = -1  # in place of the edge that a row is modelled on


@dataclass(frozen=True, eq=False)
class Draft:
    """The graph's vertices come first, then any new ones.

    Each edge is modelled on one of the graph's, and stands for all of that edge's ties: its first end plays
    the part of the lower position.
    """

    graph: Graph
    originals: np.ndarray  # (m, 2) the graph's own edges, ascending
    edges: np.ndarray  # (rows, 2)
    models: np.ndarray  # (rows,) rows of `originals`, or NEW
    labels: np.ndarray  # a noise label per vertex
    modes: np.ndarray | None
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, graph: Graph) -> Draft:
        """The graph as it is, in an order that does not depend on the rows of its file."""
        graph = named_part(graph, graph.names)
        upper = sparse.triu(graph.adjacency, format="coo")
        edges = np.column_stack([upper.row, upper.col]).astype(np.int64)
        return cls(
            graph, edges, edges, np.arange(len(edges)), np.full(graph.vertex_count, CLEAN), graph.modes
        )

    def keeping(self, rows: np.ndarray) -> Draft:
        return replace(self, edges=self.edges[rows], models=self.models[rows])

    def sampled(self, share: float, rng: np.random.Generator) -> Draft:
        return self.keeping(rng.random(len(self.edges)) < share)

    def labelled(self, vertices: np.ndarray, label: int | np.ndarray) -> Draft:
        labels = self.labels.copy()
        labels[vertices] = label
        return replace(self, labels=labels)

    def with_vertices(self, like: np.ndarray, label: int) -> Draft:
        """One new vertex, in the same mode, for each of the vertices in `like`."""
        modes = None if self.modes is None else np.concatenate([self.modes, self.modes[like]])
        return replace(self, labels=np.pad(self.labels, (0, len(like)), constant_values=label), modes=modes)

    def with_strangers(self, count: int, label: int, rng: np.random.Generator) -> Draft:
        """New vertices, which fall into the modes as the graph's do."""
        if self.modes is None:
            return self.with_vertices(np.zeros(count, np.int64), label)
        return self.with_vertices(rng.integers(self.graph.vertex_count, size=count), label)

    def with_edges(self, edges: np.ndarray, models: np.ndarray | None = None) -> Draft:
        """More edges. Those within one mode of a two-mode network are left out."""
        models = np.full(len(edges), NEW) if models is None else models
        if self.modes is not None:
            across = self.modes[edges[:, 0]] != self.modes[edges[:, 1]]
            edges, models = edges[across], models[across]
        return replace(
            self, edges=np.concatenate([self.edges, edges]), models=np.concatenate([self.models, models])
        )

    def named(self) -> Graph:
        """Under the graph's own names, when nothing was added to it."""
        adjacency, ties = self._connections(self.edges, self.models)
        return replace(self.graph, adjacency=adjacency, ties=ties)

    def renamed(self, prefix: str, rng: np.random.Generator) -> tuple[Graph, list[str]]:
        """Under fresh names in a random order, and the name that each position received."""
        edges, models = self._modelled(rng)
        count = len(self.labels)
        new_position = rng.permutation(count)
        old_position = np.argsort(new_position)
        names = tuple(f"{prefix}{number:0{len(str(count))}}" for number in range(1, count + 1))
        blank = ("",) * (count - self.graph.vertex_count)
        columns: dict[str, Sequence[str]] = {t: values + blank for t, values in self.graph.attributes.items()}
        attributes = {
            title: tuple(values[v] for v in old_position.tolist())
            for title, values in (columns | noise_column(self.labels)).items()
        }
        adjacency, ties = self._connections(new_position[edges], models)
        modes = None if self.modes is None else self.modes[old_position]
        return Graph(names, adjacency, attributes, ties, modes), [names[v] for v in new_position.tolist()]

    def _modelled(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """The edges and their models, after each new edge has drawn one."""
        new = np.flatnonzero(self.models == NEW)
        edges, models = self.edges.copy(), self.models.copy()
        models[new] = rng.choice(max(len(self.originals), 1), len(new))
        if self.graph.ties is not None and self.graph.ties.directed and len(self.originals):
            if self.modes is None:
                turned = new[rng.random(len(new)) < 0.5]
            else:
                turned = new[self.modes[edges[new, 0]] != self.modes[self.originals[models[new], 0]]]
            edges[turned] = edges[turned, ::-1]
        return edges, models

    def _connections(self, edges: np.ndarray, models: np.ndarray) -> tuple[sparse.csr_array, Ties | None]:
        count, ties = len(self.labels), self.graph.ties
        if not len(self.originals):
            return Ties.of(edges[:, 0], edges[:, 1]).adjacency(count), None
        weights = sparse.triu(self.graph.adjacency, format="coo").data[models]
        adjacency = Ties.of(edges[:, 0], edges[:, 1], weights).adjacency(count)
        if ties is None:
            return adjacency, None
        as_number = np.array([self.graph.vertex_count, 1])
        ends = np.sort(np.column_stack([ties.sources, ties.targets]), axis=1)
        edge_of_tie = np.searchsorted(self.originals @ as_number, ends @ as_number)
        ties_of_edge = sparse.csr_array((np.ones(len(ties)), (edge_of_tie, np.arange(len(ties)))))
        row, tie = ties_of_edge[models].nonzero()
        backwards = (ties.sources > ties.targets)[tie].astype(np.int64)
        return adjacency, Ties.of(
            edges[row, backwards],
            edges[row, 1 - backwards],
            ties.weights[tie],
            directed=ties.directed,
            layers=ties.layers[tie] if ties.layer_names else None,
            layer_names=ties.layer_names,
        )


def disguised(graph: Graph, prefix: str, rng: np.random.Generator) -> tuple[Graph, dict[str, str]]:
    """The same graph under fresh names in a random order, and each old name's new one."""
    draft = Draft.of(graph)
    renamed, names = draft.renamed(prefix, rng)
    attributes = {title: values for title, values in renamed.attributes.items() if title != "noise"}
    return replace(renamed, attributes=attributes), dict(zip(draft.graph.names, names, strict=True))
