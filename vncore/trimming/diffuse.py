"""Diffuse trimming: robust K-means drops the vertices that lie near no cluster."""

from __future__ import annotations

import numpy as np

from vncore.progress import SILENT, Progress
from vncore.spectral.clustering import SAMPLE_SIZE
from vncore.spectral.kmeans import nearest_centre, settle_centres, spread_centres, subsample
from vncore.spectral.results import Embedding

RESTARTS = 12
_RADIUS_QUANTILE = 0.99  # A cluster's radius leaves out its few strays.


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


def cluster_radius(points: np.ndarray, labels: np.ndarray) -> float:
    """The largest radius among the clusters."""
    clusters = (points[labels == label] for label in np.unique(labels))
    return max(
        float(np.quantile(np.linalg.norm(part - part.mean(axis=0), axis=1), _RADIUS_QUANTILE))
        for part in clusters
    )


def automatic_penalty(radius: float, embedding1: Embedding, embedding2: Embedding, on_sphere: bool) -> float:
    """G1's cluster radius, carried over to G2's embedding."""
    return max(radius, 1e-3)
