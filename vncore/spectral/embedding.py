"""Adjacency spectral embedding, and the choice of its dimension. Edge weights play no part."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vncore.graph import Graph
from vncore.runtime.progress import SILENT, Progress
from vncore.spectral.eigen import Spectrum, leading_eigenpairs, row_strips
from vncore.spectral.results import Embedding

SCREE_LENGTH = 50
SKETCH_SCREE_LENGTH = 16
_NOISE_MARGIN = 1.1  # On a finite graph the largest noise eigenvalue can pass its limit a little.
_ROUGH_RESIDUAL = 0.02


def embed(
    graph: Graph,
    dimension: int | None,
    rng: np.random.Generator,
    progress: Progress = SILENT,
    *,
    elbow: int = 2,
) -> Embedding:
    """Embed a graph in `dimension` dimensions, or when that is None in as many as the `elbow`-th elbow."""
    spectrum = leading_eigenpairs(graph.pattern, scree_length(graph.vertex_count, dimension), rng, progress)
    return embed_spectrum(graph.pattern, spectrum, dimension, elbow, progress.part(1, 1))


def scree_length(vertex_count: int, dimension: int | None, sketch: bool = False) -> int:
    """How many eigenvalues to compute."""
    return max(min(SKETCH_SCREE_LENGTH if sketch else SCREE_LENGTH, vertex_count), dimension or 1)


def embed_spectrum(
    matrix: sparse.csr_array, spectrum: Spectrum, dimension: int | None, elbow: int, progress: Progress
) -> Embedding:
    """The embedding given by the leading eigenpairs of a 0/1 matrix."""
    magnitudes = np.abs(spectrum.values[:SCREE_LENGTH])
    signal = _count_above_noise(magnitudes, matrix)
    # Elbows move with the length of the scree, so a sketch's short one is continued with a flat tail.
    scree = np.pad(magnitudes, (0, max(min(SCREE_LENGTH, matrix.shape[0]) - len(magnitudes), 0)), "edge")
    elbows = tuple(sorted({min(found, signal) for found in find_elbows(scree, max(elbow, 3))}))
    chosen = dimension or elbows[min(elbow, len(elbows)) - 1]
    return Embedding(
        project(matrix, spectrum, chosen, progress),
        spectrum.values,
        elbows,
        automatic=dimension is None,
        converged=is_converged(spectrum, chosen),
    )


def is_converged(spectrum: Spectrum, dimension: int) -> bool:
    return bool(spectrum.residuals[:dimension].max() < _ROUGH_RESIDUAL)


def project(
    edges: sparse.csr_array, spectrum: Spectrum, dimension: int, progress: Progress = SILENT
) -> np.ndarray:
    """Positions of vertices from their edges (one row each) to the vertices that `spectrum` describes.

    For those vertices themselves this is U |Λ|^½, and for others the least-squares extension of it.
    Vertices with the same neighbours get exactly the same position.
    """
    values = spectrum.values[:dimension]
    scales = np.sign(values) / np.sqrt(np.where(values == 0, 1.0, np.abs(values)))
    basis = spectrum.vectors[:, :dimension] * scales
    return np.vstack([strip @ basis for strip in row_strips(edges, progress)])


def onto_sphere(positions: np.ndarray) -> np.ndarray:
    """Each position scaled to length 1. One at the origin has no direction, and stays."""
    lengths = np.linalg.norm(positions, axis=1, keepdims=True)
    return np.divide(positions, lengths, np.zeros_like(positions), where=lengths > 1e-6 * lengths.max())


def find_elbows(magnitudes: np.ndarray, count: int) -> tuple[int, ...]:
    """Up to `count` elbows of a falling sequence, each sought beyond the last (Zhu and Ghodsi, 2006).

    With two normal groups of one variance, the likeliest split is the one of least squared error.
    """
    elbows = [0]
    while len(elbows) <= count and len(rest := magnitudes[elbows[-1] :]) > 1:
        sizes = np.arange(1, len(rest))
        explained = np.cumsum(rest - rest.mean())[:-1] ** 2 / (sizes * sizes[::-1])
        elbows.append(elbows[-1] + 1 + int(explained.argmax()))
    return tuple(elbows[1:]) or (1,)


def _count_above_noise(magnitudes: np.ndarray, matrix: sparse.csr_array) -> int:
    """How many eigenvalues come before the first that chance edges alone would produce.

    Noise with variance v per row has eigenvalues up to 2√v, and v is what the earlier values leave of
    the matrix's squared norm.
    """
    row_variance = np.maximum(matrix.nnz - np.cumsum(magnitudes**2), 0) / matrix.shape[0]
    is_noise = magnitudes[1:] <= _NOISE_MARGIN * 2 * np.sqrt(row_variance[:-1])
    return 1 + int(is_noise.argmax()) if is_noise.any() else len(magnitudes)
