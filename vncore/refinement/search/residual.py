"""The start for block models: align what is left of the edges once the blocks are explained.

Within a block every vertex looks the same, so the only evidence is that chance fluctuations agree.
Taking the block pattern out leaves just those, and stops alike blocks from pairing at random.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Problem
from vncore.refinement.model.routes import product
from vncore.refinement.search.sinkhorn import Balancer
from vncore.runtime.progress import Progress

_BLOCK_EMPHASIS = 1.0  # Extra weight on degrees towards whole blocks, the surest evidence at first.
_OFF_BLOCK = -12.0
_LEAST_DEGREE = 10  # With fewer ties, residuals are far from normal and never lock on.
_MOST_DISPERSION = 2.0
_MOST_EXCESS_TRIANGLES = 1.5


@dataclass(frozen=True)
class Pace:
    correlation: float  # assumed between the two graphs' edges; stronger pairs align just as well with it
    memory: float  # the share of the chances that each round keeps
    rounds: int


BRISK = Pace(correlation=0.6, memory=0.6, rounds=24)
PATIENT = Pace(correlation=0.5, memory=0.75, rounds=50)  # Reaches weaker correlations.


@dataclass(frozen=True, eq=False)
class BlockGuess:
    """Each vertex's block, or -1 to leave it out, and which blocks of X may match which of Y."""

    rows: np.ndarray
    columns: np.ndarray
    allowed: np.ndarray

    def flipped(self) -> BlockGuess:
        return BlockGuess(self.columns, self.rows, self.allowed.T)


def is_block_like(network: Network, blocks: np.ndarray) -> bool:
    """Whether degrees and triangles are about what independent edges between these blocks would give."""
    if network.degrees.mean() < _LEAST_DEGREE:
        return False
    sizes, chances = _block_pattern(network, blocks)
    expected = (chances @ sizes)[blocks]
    dispersion = ((network.degrees - expected) ** 2).sum() / network.degrees.sum()
    closed_walks = np.trace(np.linalg.matrix_power(chances * sizes, 3))
    return bool(
        dispersion <= _MOST_DISPERSION
        and 2 * network.triangles.sum() <= _MOST_EXCESS_TRIANGLES * closed_walks
    )


def align_residuals(problem: Problem, guess: BlockGuess, pace: Pace, progress: Progress) -> Pairs | None:
    """The alignment that the residuals lock on to, or None if they find none."""
    rows, columns = np.flatnonzero(guess.rows >= 0), np.flatnonzero(guess.columns >= 0)
    if min(len(rows), len(columns)) < 2:
        return None
    inner = problem.within(rows, columns)
    first, second = _residuals(inner.x, guess.rows[rows]), _residuals(inner.y, guess.columns[columns])
    prior = np.where(guess.allowed, 0, _OFF_BLOCK).astype(np.float32)[guess.rows[rows]][
        :, guess.columns[columns]
    ]
    balance = Balancer(inner.pins, progress).dense
    # A block of Y may be smaller than its match, so rows need a way out even here.
    outsider = -6.0
    chances = balance(prior.copy(), outsider)
    by_block = np.float32(_BLOCK_EMPHASIS) * chances
    earlier = np.zeros_like(chances)
    for step in range(pace.rounds):
        part = progress.part(step / pace.rounds, (step + 1) / pace.rounds)
        current = chances + by_block
        predicted = product(current, second, part)
        scores = product(first, predicted, part)
        certainty, mass = float(np.vdot(chances, chances)), float(chances.sum())
        agreement = float(np.vdot(chances, scores)) / max(mass, 1e-9)
        if step > 1 and agreement > _locked_on(*inner.shape):
            leading = Pairs.leading(balance(scores, outsider), 3)
            return Pairs.of(problem.shape, rows[leading.rows], columns[leading.columns], leading.values)
        # A pair raises its neighbours' chances and then hears itself back: take that echo off.
        scores -= np.float32(pace.correlation * (mass - certainty)) * earlier
        # Without the squared term, spare columns with extreme degrees would attract every row.
        scores -= np.float32(0.3 * pace.correlation) * np.einsum("kj,kj->j", predicted, predicted)
        scores *= np.float32(pace.correlation)
        scores += prior
        earlier += np.float32(1 - pace.memory) * (current - earlier)
        chances += np.float32(1 - pace.memory) * (balance(scores, outsider) - chances)
    return None


def _locked_on(rows: int, columns: int) -> float:
    """More agreement per vertex than optimising over unrelated residuals can reach."""
    return 2.0 * float(np.sqrt(min(rows, columns) * np.log(max(rows, columns))))


def _block_pattern(network: Network, blocks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The blocks' sizes, and the share of possible edges present between each two."""
    members = np.eye(blocks.max() + 1, dtype=np.float32)[blocks]
    sizes = members.sum(axis=0)
    possible = np.maximum(np.outer(sizes, sizes) - np.diag(sizes), 1)
    return sizes, members.T @ (network.pattern @ members) / possible


def _residuals(network: Network, blocks: np.ndarray) -> np.ndarray:
    """The adjacency matrix less its block means, scaled to unit variance."""
    _, means = _block_pattern(network, blocks)
    residuals = network.pattern.toarray()
    residuals -= means[blocks][:, blocks]
    residuals /= np.sqrt(np.maximum(means * (1 - means), 0.01))[blocks][:, blocks]
    np.fill_diagonal(residuals, 0)
    return residuals
