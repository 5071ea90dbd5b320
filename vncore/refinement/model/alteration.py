"""Vertices that dropped or added ties: which have, and the evidence for a pair if one of its two has."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from vncore.refinement.model.arrays import with_data
from vncore.refinement.model.counts import log_beta_binomial, log_choose, log_factorial
from vncore.refinement.model.network import Network

FIRST_ALTERED_SHARE = 0.02
_MOST_ALTERED_SHARE = 0.3
_FIDELITY_ROUNDS = 3
_USUAL_CONCENTRATION = 20.0  # Of the beta distribution of rates among the vertices that were left alone.


@dataclass(frozen=True, eq=False)
class Fidelity:
    """How far each vertex of one graph has its ties repeated in the other graph."""

    altered: np.ndarray  # the chance that its rate is far below the usual one
    rate: np.ndarray  # the share of its ties that are repeated, as a multiple of the usual share
    share: float  # of the matched vertices that are altered

    @classmethod
    def of(cls, network: Network, repeated: np.ndarray, matched: np.ndarray) -> Fidelity:
        """Fit a mixture by EM. `repeated` lists entries; `matched` is each vertex's chance of a match."""
        flags = np.zeros(network.pattern.nnz, np.float32)
        flags[repeated] = 1
        shared = with_data(network.pattern, flags)
        altered, share = np.zeros(network.size), FIRST_ALTERED_SHARE
        for _ in range(_FIDELITY_ROUNDS):
            # A tie to an altered vertex is that vertex's doing.
            heard = (matched * (1 - altered)).astype(np.float32)
            kept, ties = shared @ heard, network.pattern @ heard
            # Each vertex has a bounded say, so that a few with very many ties cannot set the usual rate.
            say = heard / (ties + _USUAL_CONCENTRATION)
            usual = float(np.clip((say @ kept + 0.5) / (say @ ties + 1), 0.02, 0.98))
            alone = log_beta_binomial(kept, ties, usual, _USUAL_CONCENTRATION)
            altered = expit(
                log_beta_binomial(kept, ties, usual / 2, 3.0) - alone + np.log(share / (1 - share))
            )
            share = float(
                np.clip(matched @ altered / (matched.sum() + 1), FIRST_ALTERED_SHARE, _MOST_ALTERED_SHARE)
            )
        own = np.minimum((kept + usual / 2) / (ties + 1) / usual, 1)
        return cls(altered, (1 - altered + altered * own).astype(np.float32), share)


def oddness(network: Network) -> np.ndarray:
    """The chance that a vertex made ties at random, going by how few of its own close triangles."""
    by_chance = network.degrees[network.owners] * network.popularity[network.pattern.indices]
    embedded = np.flatnonzero(network.common_neighbours > by_chance)
    return Fidelity.of(network, embedded, np.ones(network.size)).altered.astype(np.float32)


def altered_evidence(
    shared: np.ndarray,
    surprise: np.ndarray,
    own: np.ndarray,
    other: np.ndarray,
    density: np.ndarray,
    usual: float,
) -> np.ndarray:
    """How much likelier an overlap is for an altered pair than for strangers.

    Of the `own` and `other` ties of the two vertices, `shared` are common, with total `surprise`. An altered
    pair shares the `usual` part of the smaller neighbourhood if ties were only added or only dropped, and
    any part if both.
    """
    fewer = np.minimum(own, other)
    shared = np.minimum(shared, fewer)
    usual = min(usual, 0.97)
    missed = fewer - shared
    one_way = (
        log_choose(fewer, shared) + shared * np.float32(np.log(usual)) + missed * np.float32(np.log1p(-usual))
    )
    both_ways = np.log(2 * (shared + 1) / ((fewer + 1) * (fewer + 2)))
    overlap = np.logaddexp(one_way, both_ways) - np.float32(np.log(2))
    # The chances behind `surprise` hold with replacement, and a vertex's ties are drawn without.
    replacement = shared * np.log(np.maximum(other, 1)) - log_factorial(other) + log_factorial(other - shared)
    return overlap + surprise + replacement - log_choose(own, shared) - (own - shared) * np.log1p(-density)


def nothing_shared(ties: np.ndarray) -> np.ndarray:
    """About what `altered_evidence` gives if none of the smaller neighbourhood's `ties` are common."""
    return -np.log((ties + 1) * (ties + 2))
