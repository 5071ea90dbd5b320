"""Gaussian mixture clustering, with the number of clusters and their shape chosen by BIC."""

from __future__ import annotations

import numpy as np

from vncore.runtime.progress import SILENT, Progress
from vncore.spectral.em import COVARIANCE_TYPES, Mixture, MixtureFitter
from vncore.spectral.kmeans import group_means, kmeans, nearest_centre, subsample
from vncore.spectral.results import Clustering

SAMPLE_SIZE = 3000
"""Past this many points, clusters are fitted to a random sample and then extended to all."""
SKETCH_SAMPLE_SIZE = 1000
USUAL_MOST_CLUSTERS = 9
_PATIENCE = 3  # Larger counts tried in vain before the search ends.
_VARIANCE_FLOOR = 1e-4  # As a share of the mean variance; keeps coinciding points from looking certain.
_BATCH_CELLS = 500_000
_LARGEST_FULL_DIMENSION = 60  # The table of coordinate products grows with its square.


def fit_mixture(
    points: np.ndarray,
    counts: int | range,
    rng: np.random.Generator,
    progress: Progress = SILENT,
    *,
    fitted: np.ndarray | None = None,
    starts: int = 3,
    sample_size: int = SAMPLE_SIZE,
) -> Clustering:
    """Cluster points into a given number of clusters, or the best number in a range. Largest come first.

    With `fitted`, only those rows shape the clusters; all are labelled. A given number of clusters is
    fitted from `starts` starts.
    """
    progress()
    sample = points[subsample(np.arange(len(points)) if fitted is None else fitted, sample_size, rng)]
    origin = sample.mean(axis=0)
    fitter = MixtureFitter(sample - origin, _variance_floor(sample))
    automatic = isinstance(counts, range)
    ladder = _ladder(counts, sample) if isinstance(counts, range) else [counts]
    best = _search(fitter, sample, ladder, starts if len(ladder) == 1 else 1, rng, progress.part(0, 0.9))
    best = fitter.fit(best.responsibilities, best.covariance_type, 1e-5, 60, progress.part(0.9, 0.9))
    labels = _likeliest(best, points, origin, progress.part(0.9, 1))
    sizes = np.bincount(labels, minlength=len(best.means))
    order = np.argsort(-sizes, kind="stable")
    used = order[: max(int(np.count_nonzero(sizes)), ladder[0])]
    return Clustering(
        np.argsort(order)[labels],
        best.means[used] + origin,
        best.covariances[used],
        best.covariance_type,
        automatic,
    )


def describe_clusters(points: np.ndarray, labels: np.ndarray, count: int, automatic: bool) -> Clustering:
    """The centres and covariances of clusters that were found some other way."""
    centres, sizes = group_means(points, labels, count)
    offsets = (points[labels == k] - centres[k] for k in range(count))
    covariances = np.array([part.T @ part for part in offsets]) / np.maximum(sizes, 1)[:, None, None]
    floor = _variance_floor(points) * np.eye(points.shape[1])
    return Clustering(labels, centres, covariances + floor, "full", automatic)


def distinct_positions(points: np.ndarray) -> int:
    """How many points differ by more than rounding: the most clusters there can be."""
    mixed = points @ np.sqrt(np.arange(2, points.shape[1] + 2) + np.pi)
    return len(np.unique(np.round(mixed / (np.abs(points).max() or 1.0), 6)))


def _variance_floor(points: np.ndarray) -> float:
    return _VARIANCE_FLOOR * max(float(points.var(axis=0).mean()), 1e-4 * float((points**2).mean()), 1e-12)


def _ladder(counts: range, points: np.ndarray) -> list[int]:
    """The counts to try: each one up to a dozen, then in growing steps, as far as the points allow."""
    most = min(counts[-1], distinct_positions(points), len(points) // 4)
    ladder = [counts[0]]
    while ladder[-1] < most:
        ladder.append(min(ladder[-1] + max(1, ladder[-1] // 6), most))
    return ladder


def _search(
    fitter: MixtureFitter,
    points: np.ndarray,
    ladder: list[int],
    starts: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Mixture:
    # An embedding's noise is largest in its weakest columns. This scaling evens it out for K-means.
    scaled = points * np.sqrt((points**2).mean(axis=0))
    kinds = [k for k in COVARIANCE_TYPES if k != "full" or points.shape[1] <= _LARGEST_FULL_DIMENSION]
    leaders: list[Mixture] = []
    for step, count in enumerate(ladder):
        report = progress.part(step / len(ladder), step / len(ladder))
        fits = []
        for _ in range(starts):
            centres = kmeans(scaled, count, rng, report, restarts=2, rounds=8)
            start = (nearest_centre(scaled, centres)[0] == np.arange(count)[:, None]).astype(float)
            fits += [fitter.fit(start, kind, 1e-3, 20, report) for kind in kinds]
        leaders.append(min(fits, key=lambda fit: fit.bic))
        if step - np.argmin([leader.bic for leader in leaders]) >= _PATIENCE:
            break
    return min(leaders, key=lambda fit: fit.bic)


def _likeliest(mixture: Mixture, points: np.ndarray, origin: np.ndarray, progress: Progress) -> np.ndarray:
    """Each point's most probable component, in a mixture fitted about `origin`."""
    whitenings = np.linalg.inv(np.linalg.cholesky(mixture.covariances))
    constants = np.log(mixture.weights) + np.linalg.slogdet(whitenings)[1]
    labels, batch = [], max(_BATCH_CELLS // mixture.means.size, 1)
    for start in range(0, len(points), batch):
        progress(start / len(points))
        offsets = points[start : start + batch] - (origin + mixture.means)[:, None]
        whitened = offsets @ whitenings.transpose(0, 2, 1)
        labels.append((constants - 0.5 * np.einsum("kij,kij->ik", whitened, whitened)).argmax(axis=1))
    return np.concatenate(labels)
