"""Diffuse trimming: robust K-means drops the vertices that lie near no cluster."""

from __future__ import annotations

import numpy as np

from vncore.graph import Graph
from vncore.runtime.progress import SILENT, Progress
from vncore.spectral.clustering import SAMPLE_SIZE
from vncore.spectral.embedding import onto_sphere
from vncore.spectral.kmeans import nearest_centre, settle_centres, spread_centres, subsample
from vncore.spectral.results import DiffuseTrim, Embedding

RESTARTS = 12
_NORMAL_QUANTILE = 3.09  # 99.9%


def robust_kmeans(
    points: np.ndarray, count: int, penalty: float, rng: np.random.Generator, progress: Progress = SILENT
) -> np.ndarray:
    """Centres that minimise the sum of each point's distance to the nearest one, capped at `penalty`."""
    sample = subsample(points, SAMPLE_SIZE, rng)
    found = []
    for restart in range(RESTARTS):
        progress(restart / RESTARTS)
        if restart % 2 == 0:
            start = settle_centres(sample, spread_centres(sample, count, rng), rounds=10)
        else:  # Plain K-means, the paper's start, can spend centres on the noise. This start does not.
            start = spread_centres(sample, count, rng, penalty)
        found.append(settle_centres(sample, start, penalty, rounds=30))
    best = min(
        found, key=lambda centres: float(np.minimum(nearest_centre(sample, centres)[1], penalty).sum())
    )
    labels, distances = nearest_centre(sample, best)
    return best[np.argsort(-np.bincount(labels[distances < penalty], minlength=count), kind="stable")]


def clustered_vertices(trim: DiffuseTrim) -> np.ndarray:
    """The vertices of G2 near enough to a centre to stay."""
    return np.flatnonzero(trim.distances < trim.penalty)


def automatic_penalty(
    g1: Graph, embedding1: Embedding, labels1: np.ndarray, g2: Graph, embedding2: Embedding, sphere: bool
) -> float:
    """G1's largest cluster radius, widened if G2's embedding is the noisier."""
    points = onto_sphere(embedding1.positions) if sphere else embedding1.positions
    radius = max(_radius(points[labels1 == label]) for label in np.unique(labels1))
    noise1, noise2 = _noise(g1, embedding1, sphere), _noise(g2, embedding2, sphere)
    widening = max(1.0, noise2 / noise1) if noise1 else 1.0
    # Clusters of coinciding points have no radius to speak of.
    return max(radius * widening if radius > 1e-6 else noise2, 1e-6)


def _radius(cluster: np.ndarray) -> float:
    """The distance holding 99.9% of a normal cluster, judged by the median, which strays cannot stretch."""
    median = float(np.median(np.linalg.norm(cluster - cluster.mean(axis=0), axis=1)))
    variance = 2 / (9 * cluster.shape[1])  # Wilson and Hilferty's approximation to chi-squared quantiles.
    return median * (1 + _NORMAL_QUANTILE * variance**0.5 / (1 - variance)) ** 1.5


def _noise(graph: Graph, embedding: Embedding, sphere: bool) -> float:
    """How far chance edges move a position: each column's variance is about density / |eigenvalue|.

    On the sphere that is relative to a position's length, so it grows as the graph gets sparser.
    """
    magnitudes = np.abs(embedding.scree[: embedding.dimension])
    if not magnitudes.any():
        return 0.0
    variance = 2 * graph.edge_count / graph.vertex_count**2 * (1 / magnitudes[magnitudes > 0]).sum()
    return float(np.sqrt(variance * graph.vertex_count / magnitudes.sum() if sphere else variance))
