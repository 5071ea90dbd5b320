"""A simulated pair, renamed and shuffled so that nothing but the edges gives the answer away."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from vncore.graph import Graph
from vncore.settings import Pair

NOISE_LABELS = (
    "clean",
    "edges added",
    "edges removed",
    "diffuse",
    "extra",
    "camouflaged",
    "copy",
    "split",
    "planted hub",
)
CLEAN, ADDED, REMOVED, DIFFUSE, EXTRA, CAMOUFLAGED, COPY, SPLIT, HUB = range(len(NOISE_LABELS))


@dataclass(frozen=True, eq=False)
class SimulatedPair:
    """Two graphs and the answer. G2's attribute "noise" holds each vertex's entry of `NOISE_LABELS`."""

    g1: Graph
    g2: Graph
    truth: tuple[Pair, ...]
    positions2: np.ndarray | None = None  # G2's true latent positions, in a model that has them
    known: tuple[Pair, ...] = ()  # true pairs that the analyst is meant to have
    subjects: tuple[str, ...] = ()  # whom in G1 the simulation is about: an attack's targets, say
    doubles: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # a subject's copies or other parts
    warnings: tuple[str, ...] = ()

    @property
    def noise(self) -> Mapping[str, str]:
        """Each G2 name's noise label; empty when the labels are not known."""
        labels = self.g2.attributes.get("noise")
        return dict(zip(self.g2.names, labels, strict=True)) if labels else {}

    @property
    def attacked(self) -> Mapping[str, str]:
        """How each attacked vertex of G1 was attacked: its counterpart's noise label, or "copied"."""
        noise = self.noise
        changed = {a: noise[b] for a, b in self.truth if noise and noise[b] != NOISE_LABELS[CLEAN]}
        return dict.fromkeys(self.doubles, "copied") | changed

    @property
    def contamination(self) -> frozenset[str]:
        """The names of G2's vertices that are not clean."""
        return frozenset(name for name, label in self.noise.items() if label != NOISE_LABELS[CLEAN])


def named_part(graph: Graph, names: Iterable[str]) -> Graph:
    """The graph induced on these names, in the order of the names."""
    return graph.subgraph(graph.positions(sorted(set(names))))


def shuffled_graph(
    prefix: str,
    count: int,
    edges: np.ndarray,
    rng: np.random.Generator,
    weights: np.ndarray | None = None,
    attributes: Mapping[str, Sequence[str]] | None = None,
) -> tuple[Graph, list[str]]:
    """The graph under fresh names in a random order, and the name that each old position received."""
    new_position = rng.permutation(count)
    names = [f"{prefix}{number:0{len(str(count))}}" for number in range(1, count + 1)]
    graph = Graph.from_edges(names, new_position[edges[:, 0]], new_position[edges[:, 1]], weights)
    old_position = np.argsort(new_position).tolist()
    columns = {name: tuple(values[v] for v in old_position) for name, values in (attributes or {}).items()}
    return replace(graph, attributes=columns), [names[v] for v in new_position.tolist()]


def noise_column(noise: np.ndarray) -> dict[str, Sequence[str]]:
    return {"noise": [NOISE_LABELS[label] for label in noise.tolist()]}


def disguised_pair(
    core: int,
    edges1: np.ndarray,
    edges2: np.ndarray,
    noise: np.ndarray,
    rng: np.random.Generator,
    blocks: np.ndarray | None = None,
    positions: np.ndarray | None = None,
) -> SimulatedPair:
    """G1 on the first `core` positions and G2 on all of them. A negative block means none."""
    shared: dict[str, Sequence[str]] = {}
    if blocks is not None:
        shared["block"] = [str(block + 1) if block >= 0 else "" for block in blocks.tolist()]
    g1, names1 = shuffled_graph("a", core, edges1[edges1.max(axis=1) < core], rng, attributes=shared)
    g2, names2 = shuffled_graph("b", len(noise), edges2, rng, attributes=shared | noise_column(noise))
    truth = tuple(sorted(zip(names1, names2[:core], strict=True)))
    return SimulatedPair(g1, g2, truth, None if positions is None else positions[np.argsort(names2)])
