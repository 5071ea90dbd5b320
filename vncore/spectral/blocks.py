"""Block probability matrices, and the pairing of G1's blocks with G2's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from vncore.errors import InputError
from vncore.runtime.progress import SILENT, Progress
from vncore.spectral.results import BlockMatch, BlockMatching

CANDIDATES = 8
SEARCH_BUDGET = 2_000_000
"""The search keeps at most this many, divided by K1·K2, partial pairings open. Past that it is a beam."""
_TIE_RATIO, _TIE_SHARE = 0.05, 0.01  # Near-ties exceed the best cost by this much of it, or of |B1|.


@dataclass(frozen=True, eq=False)
class Blocks:
    """One graph seen as a block model."""

    matrix: np.ndarray  # (K, K) edge probabilities
    labels: np.ndarray  # (n,)
    edges: sparse.csr_array  # (n, n)


def block_matrix(centres: np.ndarray, signs: np.ndarray) -> np.ndarray:
    """Estimated edge probabilities between blocks: ξ I_pq ξᵀ."""
    return (centres * signs) @ centres.T


def match_blocks(
    b1: np.ndarray, b2: np.ndarray, progress: Progress = SILENT, *, count: int = CANDIDATES
) -> BlockMatching:
    """The `count` pairings of every block of `b1` with its own block of `b2` that differ least."""
    order = np.argsort(-(b1**2).sum(axis=1), kind="stable")  # Heavy blocks first: they prune most.
    ordered = b1[np.ix_(order, order)]
    width = max(SEARCH_BUDGET // (len(b1) * len(b2)), count)
    found, costs, exact = _branch_and_bound(
        ordered, b2, min(width, 25 * count), np.inf, progress.part(0, 0.2)
    )
    if not exact:
        ceiling = np.sort(costs)[:count][-1] * (1 + 1e-9)
        more, more_costs, exact = _branch_and_bound(ordered, b2, width, ceiling, progress.part(0.2, 1))
        found, costs = np.vstack([found, more]), np.concatenate([costs, more_costs])
    cheapest = found[np.argsort(costs, kind="stable")[: 2 * count]][:, np.argsort(order)]
    distinct = list(dict.fromkeys(map(tuple, cheapest.tolist())))[:count]
    candidates = tuple(_priced(b1, b2, blocks) for blocks in distinct)
    return BlockMatching(b1, b2, candidates, candidates[0], exact)


def pair_blocks(first: Blocks, second: Blocks, progress: Progress = SILENT) -> BlockMatching:
    """`match_blocks`, with near-ties put in order of how well block sizes and degrees agree."""
    matching = match_blocks(first.matrix, second.matrix, progress.part(0, 0.8))
    best = matching.chosen.cost
    limit = best + max(_TIE_RATIO * best, _TIE_SHARE * float(np.linalg.norm(first.matrix)))
    tied = [match for match in matching.candidates if match.cost <= limit]
    if len(tied) == 1:
        return matching
    wanted = _profile(first, range(len(first.matrix)))

    def mismatch(match: BlockMatch) -> float:
        progress(0.9)
        return float(np.abs(_profile(second, match.blocks) - wanted).sum())

    candidates = (*sorted(tied, key=mismatch), *matching.candidates[len(tied) :])
    return replace(matching, candidates=candidates, chosen=candidates[0], near_ties=len(tied))


def override_match(matching: BlockMatching, blocks: tuple[int, ...] | None) -> BlockMatching:
    """The matching with the user's pairing, if there is one, chosen in place of the best."""
    if blocks is None:
        return matching
    k1, k2 = len(matching.b1), len(matching.b2)
    if len(blocks) != k1 or len(set(blocks)) != k1 or not all(0 <= block < k2 for block in blocks):
        raise InputError(
            f"block_match does not fit these blocks: each of G1's {k1} needs a different one of G2's {k2}. "
            "Pick the match again, or leave it automatic."
        )
    return replace(matching, chosen=_priced(matching.b1, matching.b2, blocks))


def _priced(b1: np.ndarray, b2: np.ndarray, blocks: tuple[int, ...]) -> BlockMatch:
    return BlockMatch(blocks, float(np.linalg.norm(b1 - b2[np.ix_(blocks, blocks)])))


def _profile(model: Blocks, blocks: Sequence[int]) -> np.ndarray:
    """The log size and log median degree of each block, in the graph that only these blocks induce."""
    degrees = model.edges @ np.isin(model.labels, blocks).astype(float)
    groups = (degrees[model.labels == block] for block in blocks)
    return np.log1p([(len(group), np.median(group) if len(group) else 0) for group in groups])


def _branch_and_bound(
    b1: np.ndarray, b2: np.ndarray, width: int, ceiling: float, progress: Progress
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Pairings with squared cost up to `ceiling`, their costs, and whether `width` left none untried.

    All partial pairings grow together, one block of G1 at a time. `extra[p, i, j]` is what pairing the
    i-th remaining block with block j would add to pairing p; its row minima sum to a lower bound.
    """
    pairings, costs, complete = np.zeros((1, 0), dtype=np.int64), np.zeros(1), True
    extra = ((b1.diagonal()[:, None] - b2.diagonal()) ** 2)[None]
    for block in range(len(b1)):
        progress(block / len(b1))
        bounds = extra[:, 0] + (costs + extra[:, 1:].min(axis=2).sum(axis=1))[:, None]
        alive = np.flatnonzero((bounds <= ceiling) & np.isfinite(bounds))
        if len(alive) > width:
            alive = alive[np.argpartition(bounds.ravel()[alive], width)[:width]]
            complete &= block == len(b1) - 1  # At the last block, bounds are costs: the best stay.
        parents, partners = np.divmod(alive, len(b2))
        pairings = np.column_stack([pairings[parents], partners])
        costs = costs[parents] + extra[parents, 0, partners]
        extra = extra[parents, 1:] + 2 * (b1[block, block + 1 :, None] - b2[partners, None, :]) ** 2
        extra[np.arange(len(alive)), :, partners] = np.inf
    return pairings, costs, complete
