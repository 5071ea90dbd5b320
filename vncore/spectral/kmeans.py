"""K-means, plain or ignoring far points: the start of every mixture, and the core of the diffuse trim."""

from __future__ import annotations

import math

import numpy as np

from vncore.runtime.progress import SILENT, Progress


def subsample(points: np.ndarray, size: int, rng: np.random.Generator) -> np.ndarray:
    """All the points, or `size` of them at random if there are more."""
    return points if len(points) <= size else points[rng.choice(len(points), size, replace=False)]


def squared_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    squares = (-2 * first) @ second.T
    squares += np.einsum("ij,ij->i", first, first)[:, None]
    squares += np.einsum("ij,ij->i", second, second)
    return np.maximum(squares, 0, out=squares)


def nearest_centre(points: np.ndarray, centres: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each point's nearest centre, and its distance from it."""
    labels = (points @ (-2 * centres.T) + np.einsum("ij,ij->i", centres, centres)).argmin(axis=1)
    offsets = points - centres[labels]
    return labels, np.sqrt(np.einsum("ij,ij->i", offsets, offsets))


def group_means(points: np.ndarray, labels: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The mean (zero if empty) and size of each of `count` groups. Other labels belong to none."""
    members = labels == np.arange(count)[:, None]
    sizes = members.sum(axis=1)
    return (members @ points) / np.maximum(sizes, 1)[:, None], sizes


def spread_centres(
    points: np.ndarray, count: int, rng: np.random.Generator, radius: float = math.inf
) -> np.ndarray:
    """Greedy k-means++ starting centres. No point pulls harder than one at `radius`."""
    chosen = [int(rng.integers(len(points)))]
    costs = np.minimum(squared_distances(points[chosen], points)[0], radius**2)
    for _ in range(count - 1):
        cumulative = np.cumsum(costs)
        trials = np.searchsorted(cumulative, rng.random(6) * cumulative[-1])
        outcomes = np.minimum(squared_distances(points[trials], points), costs)
        best = outcomes.sum(axis=1).argmin()
        chosen.append(int(trials[best]))
        costs = outcomes[best]
    return points[chosen]


def settle_centres(
    points: np.ndarray, centres: np.ndarray, radius: float = math.inf, rounds: int = 50
) -> np.ndarray:
    """Lloyd's iteration, in which points at `radius` or more from every centre join no cluster."""
    previous = None
    for _ in range(rounds):
        labels, distances = nearest_centre(points, centres)
        labels[distances >= radius] = -1
        if previous is not None and np.array_equal(labels, previous):
            break
        means, sizes = group_means(points, labels, len(centres))
        centres, previous = np.where(sizes[:, None] > 0, means, centres), labels
    return centres


def kmeans(
    points: np.ndarray,
    count: int,
    rng: np.random.Generator,
    progress: Progress = SILENT,
    *,
    restarts: int = 1,
    rounds: int = 50,
) -> np.ndarray:
    """The centres with the least squared error over the restarts."""
    found = []
    for restart in range(restarts):
        progress(restart / restarts)
        found.append(settle_centres(points, spread_centres(points, count, rng), rounds=rounds))
    return min(found, key=lambda centres: float((nearest_centre(points, centres)[1] ** 2).sum()))
