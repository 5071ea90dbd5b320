"""Where to draw a graph's vertices: by forces when it is small, and in discs by community when large."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from vncore.graph import Graph
from vncore.runtime.progress import SILENT, Progress
from vncore.views.communities import find_communities, ties_between

MOST_FORCED = 1500  # Forces cost the square of the number of vertices, and more of them make a hairball.
MOST_COMMUNITIES = 60  # The smaller ones are pooled.
MOST_TIES = 3000  # More lines than this take too long to paint, and hide the vertices.
FORCE_STEPS = 150
GRAVITY = 0.15  # keeps the pieces of a disconnected graph in the picture
SOFTENING = 1e-4  # added to each squared distance, so that vertices in one spot push finitely
DISC_GAP = 0.1  # as a share of the radius that all the vertices would fill
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@dataclass(frozen=True, eq=False)
class Overview:
    points: np.ndarray  # (n, 2)
    communities: np.ndarray  # (n,) numbered from the largest
    pooled: bool  # whether the last number stands for all the vertices in small communities or none
    links: np.ndarray  # (k, k) how many ties join two communities, or lie within one
    discs: np.ndarray | None  # (k, 3) x, y and radius, when the vertices are grouped in discs
    ties: np.ndarray  # (m, 2) the ties to draw: all, a random sample, or none among discs

    @property
    def count(self) -> int:
        """Of communities, without the pool."""
        return len(self.links) - self.pooled

    @property
    def share_within(self) -> float:
        """The share of all ties that lie within a community."""
        return float(self.links.diagonal()[: self.count].sum() / max(np.triu(self.links).sum(), 1))

    def reordered(self, order: np.ndarray) -> Overview:
        """For the same graph with its vertices in another order; `order` gives their old positions."""
        return replace(
            self,
            points=self.points[order],
            communities=self.communities[order],
            ties=np.argsort(order)[self.ties],
        )

    def strongest_links(self, most: int) -> np.ndarray:
        """The pairs of communities that the most ties join, as rows, the strongest first."""
        pairs = np.argwhere(np.triu(self.links[: self.count, : self.count], 1))
        return pairs[np.argsort(-self.links[tuple(pairs.T)], kind="stable")[:most]]


def lay_out(graph: Graph, rng: np.random.Generator, progress: Progress = SILENT) -> Overview:
    """Weights and directions play no part."""
    labels = find_communities(graph.pattern, rng, progress.part(0, 0.6))
    count = min(int((np.bincount(labels) > 1).sum()), MOST_COMMUNITIES)
    pooled, labels = bool((labels >= count).any()), np.minimum(labels, count)
    links = ties_between(graph.pattern, labels, count + pooled).toarray()
    np.fill_diagonal(links, links.diagonal() / 2)
    discs = _pack_discs(np.bincount(labels), links)
    points = _fill_discs(discs, labels, graph.degrees, rng)
    if graph.vertex_count > MOST_FORCED:
        return Overview(points, labels, pooled, links, discs, np.empty((0, 2), dtype=np.int64))
    points = _settle(graph.pattern, points, progress.part(0.6, 1))
    ties = np.column_stack(sparse.triu(graph.pattern).nonzero())
    return Overview(points, labels, pooled, links, None, rng.permutation(ties)[:MOST_TIES])


def _pack_discs(sizes: np.ndarray, links: np.ndarray) -> np.ndarray:
    """Each disc in turn goes beside an earlier one, as near as it can to those that it is tied to."""
    radii, centres = np.sqrt(sizes / sizes.sum()), np.zeros(len(sizes), dtype=complex)
    around = np.exp(2j * np.pi * np.arange(36) / 36)
    for disc in range(1, len(sizes)):
        reach = radii[:disc] + radii[disc] + DISC_GAP
        places = (centres[:disc, None] + reach[:, None] * around).ravel()
        distances = np.abs(places[:, None] - centres[:disc])
        pull = links[disc, :disc] / max(links[disc, :disc].sum(), 1)
        # The second term keeps the whole compact, and wider than tall, as screens are.
        costs = distances @ pull + np.hypot(places.real / 2, places.imag)
        centres[disc] = places[np.where((distances > reach - 1e-9).all(axis=1), costs, np.inf).argmin()]
    return np.column_stack([centres.real, centres.imag, radii])


def _fill_discs(
    discs: np.ndarray, labels: np.ndarray, degrees: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Evenly, like the seeds of a sunflower, with the best connected vertices in the middle."""
    order, sizes = np.lexsort((rng.random(len(labels)), -degrees, labels)), np.bincount(labels)
    places = np.empty(len(labels))
    places[order] = np.arange(len(labels)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    radii, angles = discs[labels, 2] * np.sqrt((places + 0.5) / sizes[labels]), places * _GOLDEN_ANGLE
    return discs[labels, :2] + radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def _settle(pattern: sparse.csr_array, points: np.ndarray, progress: Progress) -> np.ndarray:
    """The forces of ForceAtlas2 (Jacomy, Venturini, Heymann and Bastian 2014), with steps that shrink.

    Ties pull like springs, and vertices repel each other in proportion to their degrees.
    """
    degrees = np.diff(pattern.indptr)[:, None]
    masses = ((degrees + 1) / (degrees + 1).sum()).astype(np.float32)
    for step, longest in enumerate(np.geomspace(0.3, 0.005, FORCE_STEPS)):
        progress(step / FORCE_STEPS)
        squares, ones = np.square(points).sum(axis=1), np.ones(len(points))
        left = np.column_stack([points, ones, squares + SOFTENING]).astype(np.float32)
        nearness = left @ np.vstack([-2 * points.T, squares, ones]).astype(np.float32)
        sums = np.reciprocal(nearness, out=nearness) @ (masses * left[:, :3])
        push = points * sums[:, 2:] - sums[:, :2]
        force = push + (pattern @ points - degrees * points) / (degrees + 1) - GRAVITY * points
        points = points + force * longest / np.maximum(np.linalg.norm(force, axis=1, keepdims=True), longest)
    centred = points - points.mean(axis=0)
    return centred @ np.linalg.eigh(centred.T @ centred)[1][:, ::-1]  # The longer way runs across.
