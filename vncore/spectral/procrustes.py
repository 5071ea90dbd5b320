"""The transform that carries G1's embedding onto G2's."""

from __future__ import annotations

import numpy as np

from vncore.runtime.progress import SILENT, Progress
from vncore.spectral.kmeans import squared_distances, subsample

_TRANSPORT_POINTS = 400
_RANK_TOLERANCE = 1e-6


def find_transform(
    anchors: tuple[np.ndarray, np.ndarray],
    clouds: tuple[np.ndarray, np.ndarray],
    signs: np.ndarray | None,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> tuple[np.ndarray, bool]:
    """The W that brings `anchors[0] @ W` nearest `anchors[1]`, and whether the clouds had to help.

    W is orthogonal, or with `signs` indefinite orthogonal for that signature. Directions that the
    anchors leave free are settled by optimal transport between the two clouds of points.
    """
    d = anchors[0].shape[1]
    groups = [np.arange(d)] if signs is None else [np.flatnonzero(signs == s) for s in np.unique(signs)]
    source, target = (subsample(cloud, _TRANSPORT_POINTS, rng) for cloud in clouds)
    fixed, free = np.zeros((d, d)), []
    for group in groups:
        left, strengths, right = np.linalg.svd(anchors[0][:, group].T @ anchors[1][:, group])
        rank = int((strengths > _RANK_TOLERANCE * strengths[0]).sum())
        left, right = np.eye(d)[:, group] @ left, np.eye(d)[:, group] @ right.T
        fixed += left[:, :rank] @ right[:, :rank].T
        if rank < len(group):
            free.append((left[:, rank:], right[:, rank:]))
    transform = _transport(source, target, fixed, free, rng, progress) if free else fixed
    if signs is not None and len(groups) == 2:
        transform = _improve_indefinite(*anchors, transform, signs, progress)
    return transform, bool(free)


def _nearest_orthogonal(matrix: np.ndarray) -> np.ndarray:
    left, _, right = np.linalg.svd(matrix)
    return left @ right


def _transport(
    source: np.ndarray,
    target: np.ndarray,
    fixed: np.ndarray,
    free: list[tuple[np.ndarray, np.ndarray]],
    rng: np.random.Generator,
    progress: Progress,
) -> np.ndarray:
    """Complete `fixed` by turning each free subspace (a basis on either side) to fit the clouds."""

    def complete(cross: np.ndarray) -> np.ndarray:
        return fixed + sum(a @ _nearest_orthogonal(a.T @ cross @ b) @ b.T for a, b in free)

    def descend(transform: np.ndarray, rounds: int) -> tuple[float, np.ndarray]:
        for _ in range(rounds):
            progress(0.5)
            costs = squared_distances(source @ transform, target)
            plan = _sinkhorn(costs)
            transform, previous = complete(source.T @ plan @ target), transform
            if np.abs(transform - previous).max() < 1e-3:
                break
        return float((plan * costs).sum()), transform

    # Transport only finds a nearby optimum, so several starts get a few rounds and the best goes on.
    by_axes = fixed + sum(_skewed_axes(source, a) @ _skewed_axes(target, b).T for a, b in free)
    starts = [
        by_axes,
        complete(np.eye(len(fixed))),
        *(complete(rng.normal(size=fixed.shape)) for _ in range(4)),
    ]
    _, best = min((descend(start, 4) for start in starts), key=lambda outcome: outcome[0])
    return descend(best, 25)[1]


def _skewed_axes(points: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """The principal axes of the points within a subspace, each pointing along its longer tail."""
    inside = points @ basis
    axes = np.linalg.eigh(inside.T @ inside)[1]
    along = inside @ axes
    return basis @ axes * np.where((along * along * along).sum(axis=0) < 0, -1, 1)


def _sinkhorn(costs: np.ndarray) -> np.ndarray:
    """An entropy-smoothed transport plan between two uniform distributions."""
    excess = (costs - costs.min(axis=1, keepdims=True)).astype(np.float32)
    excess -= excess.min(axis=0)
    kernel = np.exp(np.maximum(excess / -(0.05 * excess.mean() + np.float32(1e-20)), -30))
    columns = np.ones(costs.shape[1], dtype=np.float32)
    for _ in range(15):
        rows = 1 / (len(kernel) * (kernel @ columns))
        columns = 1 / (len(columns) * (rows @ kernel))
    return kernel * rows[:, None].astype(np.float64) * columns


def _improve_indefinite(
    source: np.ndarray, target: np.ndarray, transform: np.ndarray, signs: np.ndarray, progress: Progress
) -> np.ndarray:
    """Damped Gauss-Newton steps within O(p, q), each the Cayley transform of I_pq S for a skew S."""
    identity = np.eye(len(signs))
    error, damping = np.linalg.norm(source @ transform - target), 1e-2
    for _ in range(40):
        progress(1.0)
        moved = source @ transform
        squares, axes = np.linalg.eigh((moved * signs).T @ (moved * signs))
        pull = axes.T @ (moved * signs).T @ (target - moved) @ axes
        skew = (pull - pull.T) / (squares[:, None] + squares + damping * squares[-1] + 1e-300)
        half_step = signs[:, None] * (axes @ skew @ axes.T) / 2
        half_step /= max(1.0, 2 * float(np.linalg.norm(half_step)))  # Keeps the Cayley transform defined.
        trial = transform @ np.linalg.solve(identity - half_step, identity + half_step)
        trial_error = np.linalg.norm(source @ trial - target)
        if trial_error < error:
            transform, error = trial, trial_error
        else:
            damping *= 4
    return transform
