"""Contaminated copies of a given graph, to see what would be recovered. The graph itself stays G1."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.runtime.progress import SILENT, Progress
from vncore.simulation import contamination, tactics
from vncore.simulation.draft import Draft
from vncore.simulation.edges import EdgeChances, sample_edges
from vncore.simulation.models import Contaminated
from vncore.simulation.pair import CLEAN, DIFFUSE, SimulatedPair, named_part, noise_column, shuffled_graph
from vncore.simulation.parameters import Model, count, number
from vncore.spectral.embedding import embed

TACTICS = {  # What the targets can do, and the parameters of each.
    "camouflage": ("drop", "add", "nearby"),
    "copies": ("copies", "copied"),
    "split": ("parts",),
}
_PLAIN = "G2 was drawn afresh, so it has none of the graph's directions, layers, signs or modes."


@dataclass(frozen=True, kw_only=True)
class _FromGraph(Model):
    graph: Graph
    prefix: str = "b"  # how G2's new names start
    dimension: int = count(
        2, "dimensions of the embedding in which the white noise is placed", least=1, most=100
    )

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


@dataclass(frozen=True, kw_only=True)
class Attack(_FromGraph, Contaminated):
    """G2 is the graph after random losses, block contamination, the targets' tactic, white noise and hubs.

    They happen in that order. White noise is scaled so that its vertices have about the graph's mean degree.
    Surviving edges keep their weights, directions and layers, and each new edge takes those of a random one.
    """

    edges_kept: float = number(1.0, "share of all edges that survive, apart from the attack")
    g1_edges_kept: float = number(1.0, "share of the edges that G1 keeps, independently of G2")
    targets: tuple[str, ...] = ()
    random_targets: int = count(0, "targets drawn at random, besides any that are named")
    least_degree: int = count(5, "the fewest ties that a random target has")
    tactic: str = "camouflage"  # a key of TACTICS
    drop: float = number(0.5, "camouflage: share of its ties that a target drops")
    add: float = number(2.0, "camouflage: ties that a target adds, as a multiple of those it had", most=100)
    nearby: float = number(0.0, "camouflage: share of the added ties that go to neighbours' neighbours")
    copies: int = count(2, "copies: new vertices that imitate each target", least=1, most=100)
    copied: float = number(0.9, "copies: share of its target's ties that a copy has")
    parts: int = count(2, "split: vertices over which a target divides its ties", least=2, most=100)
    hubs: int = count(0, "well-connected vertices planted in G2")
    hub_ties: int = count(50, "random ties of each planted hub", least=1)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.tactic not in TACTICS:
            raise InputError(f"tactic is {self.tactic!r}; choose one of {', '.join(TACTICS)}.")

    def sample(self, rng: np.random.Generator, progress: Progress = SILENT) -> SimulatedPair:
        whole = Draft.of(self.graph)
        graph, targets = whole.graph, self._choose_targets(whole.graph, rng)
        draft = self._contaminate_blocks(whole.sampled(self.edges_kept, rng), rng, progress.part(0, 0.3))
        draft, doubles = self._hide(draft, targets, rng, progress.part(0.3, 0.4))
        if self.white_noise:
            edges = self._white_noise_edges(graph, rng, progress.part(0.4, 0.8))
            edges[edges >= graph.vertex_count] += len(draft.labels) - graph.vertex_count
            draft = draft.with_strangers(self.white_noise, DIFFUSE, rng).with_edges(edges)
        if self.hubs:
            draft = tactics.plant_hubs(draft, self.hubs, self.hub_ties, rng, progress.part(0.8, 0.9))
        g2, names2 = draft.renamed(self.prefix, rng)
        subjects = tuple(graph.names[v] for v in targets)
        return SimulatedPair(
            self.graph if self.g1_edges_kept == 1 else whole.sampled(self.g1_edges_kept, rng).named(),
            g2,
            tuple(zip(graph.names, names2, strict=False)),
            subjects=subjects,
            warnings=draft.warnings,
            doubles={
                name: tuple(names2[v] for v in own) for name, own in zip(subjects, doubles, strict=False)
            },
        )

    def _choose_targets(self, graph: Graph, rng: np.random.Generator) -> np.ndarray:
        named = np.unique(graph.positions(self.targets, "The graph"))
        if not self.random_targets:
            return named
        eligible = np.setdiff1d(np.flatnonzero(graph.degrees >= self.least_degree), named)
        if len(eligible) < self.random_targets:
            raise InputError(
                f"random_targets is {self.random_targets:,}, but only {len(eligible):,} vertices with "
                f"{self.least_degree:,} or more ties can be drawn. Give fewer, or lower least_degree."
            )
        return np.union1d(named, rng.choice(eligible, self.random_targets, replace=False))

    def _contaminate_blocks(self, draft: Draft, rng: np.random.Generator, progress: Progress) -> Draft:
        noise = contamination.choose_attacked(len(draft.labels), self.pi_plus, self.pi_minus, rng)
        survives, added = contamination.attack_edges(
            draft.edges, noise, self.s_plus, self.s_minus, rng, progress
        )
        return replace(draft, labels=noise).keeping(survives).with_edges(added)

    def _hide(
        self, draft: Draft, targets: np.ndarray, rng: np.random.Generator, progress: Progress
    ) -> tuple[Draft, np.ndarray]:
        """The draft after the tactic, and a row of new vertices for each target, if it makes any."""
        if not len(targets):
            return draft, np.empty(0)
        if self.tactic == "copies":
            return tactics.imitate(draft, targets, self.copies, self.copied, rng)
        if self.tactic == "split":
            return tactics.split(draft, targets, self.parts, rng)
        return tactics.camouflage(draft, targets, self.drop, self.add, self.nearby, rng, progress), np.empty(
            0
        )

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
        graph = named_part(self.graph, self.graph.names)
        signal, signs = self._latent_positions(graph, rng, progress)
        axis = contamination.cone_axis(signal, signs)
        scattered = contamination.sample_cone(self.white_noise, axis, rng, on_sphere=True)
        edges = sample_edges(
            EdgeChances.of_positions(np.concatenate([signal, scattered]), signs), rng, progress.part(0.6, 1)
        )
        noise = np.repeat([CLEAN, DIFFUSE], [len(signal), len(scattered)])
        attributes = {name: values + ("",) * len(scattered) for name, values in graph.attributes.items()}
        g2, names2 = shuffled_graph(
            self.prefix, len(noise), edges, rng, None, attributes | noise_column(noise)
        )
        plain = graph.ties is None and graph.modes is None
        return SimulatedPair(
            self.graph, g2, tuple(zip(graph.names, names2, strict=False)), warnings=() if plain else (_PLAIN,)
        )
