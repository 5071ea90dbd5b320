"""The paper's two kinds of contamination: block noise and diffuse white noise."""

from __future__ import annotations

import numpy as np
from scipy import special

from vncore.errors import InputError
from vncore.runtime.progress import SILENT, Progress
from vncore.simulation.edges import EdgeChances, sample_edges
from vncore.simulation.pair import ADDED, CLEAN, REMOVED

# Which of clean, W+ and W- gain or lose edges between them.
_GAINS = np.array([[0, 1, 0], [1, 1, 0], [0, 0, 0]])
_LOSES = np.array([[0, 0, 1], [0, 0, 0], [1, 0, 1]])
_ROUNDING = 1e-9
_DRAWS_PER_POINT = 2_000


def contaminated_block_matrix(matrix: np.ndarray, s_plus: float, s_minus: float) -> np.ndarray:
    """The 3K-block matrix of the paper's section 3.1: each block, then its W+ part, then its W- part."""
    return (
        np.kron(matrix, np.ones((3, 3)))
        + s_plus * np.kron(1 - matrix, _GAINS)
        - s_minus * np.kron(matrix, _LOSES)
    )


def choose_attacked(count: int, pi_plus: float, pi_minus: float, rng: np.random.Generator) -> np.ndarray:
    """A noise label per vertex: W+ with chance `pi_plus`, and W- from the rest with chance `pi_minus`."""
    in_plus, in_minus = rng.random(count) < pi_plus, rng.random(count) < pi_minus
    return np.where(in_plus, ADDED, np.where(in_minus, REMOVED, CLEAN))


def attack_edges(
    edges: np.ndarray,
    noise: np.ndarray,
    s_plus: float,
    s_minus: float,
    rng: np.random.Generator,
    progress: Progress = SILENT,
) -> tuple[np.ndarray, np.ndarray]:
    """Block contamination of any graph: which of `edges` survive, and the new edges."""
    deleted = rng.random(len(edges)) < s_minus * _LOSES[noise[edges[:, 0]], noise[edges[:, 1]]]
    offered = sample_edges(EdgeChances.of_blocks(noise, s_plus * _GAINS), rng, progress)
    as_number = np.array([len(noise), 1])
    return ~deleted, offered[~np.isin(offered @ as_number, edges @ as_number)]


def block_positions(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One latent position per block, and the signs under which their products give `matrix` back."""
    values, vectors = np.linalg.eigh(matrix)
    vectors *= np.where(vectors[0] < 0, -1, 1)  # The solver's choice of sign differs between systems.
    order = np.argsort(-values)
    used = order[np.abs(values[order]) > _ROUNDING]
    return vectors[:, used] * np.sqrt(np.abs(values[used])), np.sign(values[used])


def are_probabilities(products: np.ndarray) -> np.ndarray:
    return (products >= -_ROUNDING) & (products <= 1 + _ROUNDING)


def cone_axis(signal: np.ndarray, signs: np.ndarray) -> np.ndarray:
    """The mean direction of the signal, within the dimensions of positive sign."""
    axis = signal.mean(axis=0) * (signs > 0)
    if not axis.any():
        raise InputError("white_noise needs a graph with edges to take its scale from. Set it to 0.")
    return axis / np.linalg.norm(axis)


def sample_cone(
    count: int, axis: np.ndarray, rng: np.random.Generator, *, on_sphere: bool = False
) -> np.ndarray:
    """Uniform points of the unit ball, or of its surface, within 45 degrees of `axis`.

    In two dimensions that is the positive quadrant, rotated. In any, the product of two such points lies
    between 0 and 1, whatever the signs of the dimensions across the axis.
    """
    dimension = len(axis)
    lengths = np.ones((count, 1)) if on_sphere else rng.random((count, 1)) ** (1 / dimension)
    if dimension == 1:
        return lengths * axis
    # The squared sine of a uniform direction's angle to an axis is beta distributed.
    shape = ((dimension - 1) / 2, 0.5)
    sine_squared = special.betaincinv(*shape, rng.random((count, 1)) * special.betainc(*shape, 0.5))
    across = rng.standard_normal((count, dimension))
    across -= np.outer(across @ axis, axis)
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    return lengths * (np.sqrt(1 - sine_squared) * axis + np.sqrt(sine_squared) * across)


def white_noise_positions(
    count: int, signal: np.ndarray, signs: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Uniform points of the cone that also have a valid edge probability with every signal position."""
    found = np.empty((0, signal.shape[1]))
    if count == 0:
        return found
    distinct = np.unique(signal, axis=0)
    axis, signed = cone_axis(distinct, signs), (distinct * signs).T
    batch = int(np.clip(5_000_000 // len(distinct), 16, 4 * count + 1_000))
    for _ in range(_DRAWS_PER_POINT * count // batch + 1):
        points = sample_cone(batch, axis, rng)
        found = np.concatenate([found, points[are_probabilities(points @ signed).all(axis=1)]])
        if len(found) >= count:
            return found[:count]
    raise InputError(
        "white_noise has almost no room here: few positions have valid edge probabilities with every block. "
        "Move the probabilities away from 0 and 1, or set white_noise to 0."
    )
