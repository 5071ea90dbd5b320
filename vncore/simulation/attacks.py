"""Contaminated copies of a given graph, to see what would be recovered. The graph itself stays G1."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.runtime.progress import SILENT, Progress
from vncore.simulation import contamination
from vncore.simulation.edges import EdgeChances, sample_edges
from vncore.simulation.models import Contaminated
from vncore.simulation.pair import CLEAN, DIFFUSE, SimulatedPair, named_part, noise_column, shuffled_graph
from vncore.simulation.parameters import Model, count, number
from vncore.spectral.embedding import embed


@dataclass(frozen=True, kw_only=True)
class _FromGraph(Model):
    graph: Graph
    prefix: str = "b"  # how G2's new names start
    dimension: int = count(
        2, "dimensions of the embedding in which the white noise is placed", least=1, most=100
    )

    def _by_name(self) -> Graph:
        """The graph in an order that does not depend on the rows of its file."""
        return named_part(self.graph, self.graph.names)

    def _latent_positions(
        self, graph: Graph, rng: np.random.Generator, progress: Progress
    ) -> tuple[np.ndarray, np.ndarray]:
        if not graph.edge_count:
            raise InputError("The graph has no edges, so it cannot be embedded. Choose another graph.")
        if self.dimension >= graph.vertex_count - 1:
            raise InputError(
                f"dimension is {self.dimension}, too many for {graph.vertex_count} vertices. Give fewer."
            )
        embedding = embed(graph, self.dimension, rng, progress.part(0, 0.6))
        return embedding.positions, embedding.signs

    def _pair(
        self,
        graph: Graph,
        edges: np.ndarray,
        weights: np.ndarray | None,
        noise: np.ndarray,
        rng: np.random.Generator,
    ) -> SimulatedPair:
        blank = ("",) * (len(noise) - graph.vertex_count)
        attributes = {name: values + blank for name, values in graph.attributes.items()}
        g2, names2 = shuffled_graph(
            self.prefix, len(noise), edges, rng, weights, attributes | noise_column(noise)
        )
        return SimulatedPair(self.graph, g2, tuple(zip(graph.names, names2, strict=False)))


@dataclass(frozen=True, kw_only=True)
class Attack(_FromGraph, Contaminated):
    """G2 is the graph after losing edges at random, block contamination and white noise, in that order.

    White noise is scaled so that its vertices have about the graph's mean degree. Surviving edges keep
    their weights, and new edges draw theirs from the graph's.
    """

    edges_kept: float = number(1.0, "share of all edges that survive, apart from the attack")

    def sample(self, rng: np.random.Generator, progress: Progress = SILENT) -> SimulatedPair:
        graph = self._by_name()
        upper = sparse.triu(graph.adjacency, format="coo")
        kept = rng.random(upper.nnz) < self.edges_kept
        edges, weights = np.column_stack([upper.row, upper.col]).astype(np.int64)[kept], upper.data[kept]
        noise = contamination.choose_attacked(graph.vertex_count, self.pi_plus, self.pi_minus, rng)
        survives, added = contamination.attack_edges(
            edges, noise, self.s_plus, self.s_minus, rng, progress.part(0, 0.4)
        )
        if self.white_noise:
            added = np.concatenate([added, self._white_noise_edges(graph, rng, progress.part(0.4, 0.8))])
            noise = np.pad(noise, (0, self.white_noise), constant_values=DIFFUSE)
        weights = np.concatenate(
            [weights[survives], rng.choice(upper.data if upper.nnz else [1.0], len(added))]
        )
        return self._pair(graph, np.concatenate([edges[survives], added]), weights, noise, rng)

    def _white_noise_edges(self, graph: Graph, rng: np.random.Generator, progress: Progress) -> np.ndarray:
        signal, signs = self._latent_positions(graph, rng, progress)
        axis = contamination.cone_axis(signal, signs)
        scattered = contamination.sample_cone(self.white_noise, axis, rng)
        scattered *= graph.degrees.mean() / ((scattered @ axis).mean() * (signal @ axis).sum())
        chances = EdgeChances.of_positions(np.concatenate([signal, scattered]), signs)
        return sample_edges(chances.touching(graph.vertex_count), rng, progress.part(0.6, 1))


@dataclass(frozen=True, kw_only=True)
class Resample(_FromGraph):
    """The paper's political blogs design: embed the graph, add noise positions and draw G2 afresh.

    The noise is uniform on the unit sphere within the white noise cone. An estimated position can give a
    product outside 0 to 1, which is clipped.
    """

    white_noise: int = count(500, "diffuse noise vertices added to G2")

    def sample(self, rng: np.random.Generator, progress: Progress = SILENT) -> SimulatedPair:
        graph = self._by_name()
        signal, signs = self._latent_positions(graph, rng, progress)
        axis = contamination.cone_axis(signal, signs)
        scattered = contamination.sample_cone(self.white_noise, axis, rng, on_sphere=True)
        edges = sample_edges(
            EdgeChances.of_positions(np.concatenate([signal, scattered]), signs), rng, progress.part(0.6, 1)
        )
        noise = np.repeat([CLEAN, DIFFUSE], [len(signal), len(scattered)])
        return self._pair(graph, edges, None, noise, rng)
