"""The edge model's rates, and how they are learnt from matches. docs/refinement.md has the formula."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import expit, rel_entr

from vncore.refinement.model.alteration import FIRST_ALTERED_SHARE, Fidelity
from vncore.refinement.model.arrays import with_data
from vncore.refinement.model.channels import Channel
from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.terms import PairTerm

_FIRST_SURVIVAL = 0.6
_FIRST_TYPE_AGREEMENT = 0.7
MOST_SURVIVAL = 0.95
_LEAST_BACKGROUND = 0.03
_LEAST_TRUST = 0.1  # In a nearly complete graph no shared tie is surprising, and terms must still learn.
_LEAST_OUTSIDER_ODDS = 0.05
_PRIOR_ENTRIES = 10.0  # How many observations the first guess is worth.


@dataclass(frozen=True, eq=False)
class ChannelRates:
    survival: np.ndarray  # [u, t]: the chance that Y's tie of type u shows in X with type t
    background: np.ndarray  # [t]: the share of X's ties of type t that Y does not explain

    def information(self, own: Channel, other: Channel) -> float:
        """What a shared tie's type in one graph says of its fate in the other: their mutual information."""
        joint = other.shares[:, None] * self.survival
        joint /= joint.sum()
        return float(rel_entr(joint, np.outer(other.shares, own.shares)).sum())


@dataclass(frozen=True, eq=False)
class Model:
    """Everything that is learnt about how the two graphs relate."""

    survival: float  # the chance that a tie of Y shows in X
    background: float  # the share of X's ties, among matched vertices, that Y does not explain
    channels: tuple[ChannelRates, ...]
    terms: tuple[PairTerm, ...]
    fidelity: tuple[Fidelity, Fidelity] | None = None  # of X and of Y, once there are matches to tell by

    @classmethod
    def guess(cls, x: Network, y: Network, terms: tuple[PairTerm, ...] = ()) -> Model:
        """A cautious model to start from."""
        thinning = (x.trimmed.degrees.mean() + 0.1) / (y.trimmed.degrees.mean() + 0.1)
        survival, background = _FIRST_SURVIVAL * min(1.0, thinning), 1 - _FIRST_SURVIVAL
        channels = tuple(
            ChannelRates(survival * _first_types(own, other), np.full(len(own.shares), background))
            for own, other in zip(x.channels, y.channels, strict=True)
        )
        return cls(survival, background, channels, terms)

    @classmethod
    def fit(cls, x: Network, y: Network, terms: tuple[PairTerm, ...], matches: Pairs) -> Model:
        """Count the ties that agree under one-to-one matches, each trusted as far as its value."""
        guess, (in_x, in_y) = cls.guess(x, y), shared_entries(x, y, matches)
        sides = Fidelity.of(x, in_x, matches.row_sums()), Fidelity.of(y, in_y, matches.column_sums())
        # The usual rates are those of the vertices that were left alone.
        alone = (
            matches.values * (1 - sides[0].altered[matches.rows]) * (1 - sides[1].altered[matches.columns])
        )
        usual = matches.with_values(alone)
        seen, offered = _tie_trust(x, usual.row_sums()), _tie_trust(y, usual.column_sums())
        both = seen[in_x].sum(dtype=np.float64)
        survival = _smoothed(both, offered.sum(dtype=np.float64), guess.survival)
        background = 1 - _smoothed(both, seen.sum(dtype=np.float64), 1 - guess.background)
        channels = []
        for own, other, first in zip(x.channels, y.channels, guess.channels, strict=True):
            joint = (other.types[in_y].T @ (own.types[in_x] * seen[in_x, None])).toarray().astype(np.float64)
            rates = _channel_rates(
                joint, other.types.T @ offered, own.types.T @ seen, first, own.shares, background
            )
            channels.append(rates)
        return cls(
            min(float(survival), MOST_SURVIVAL),
            max(float(background), _LEAST_BACKGROUND),
            tuple(channels),
            tuple(term.refitted(_corroborated(x, y, in_x, matches)) for term in terms),
            sides,
        )

    @property
    def altered_share(self) -> float:
        return max(side.share for side in self.fidelity) if self.fidelity else FIRST_ALTERED_SHARE

    def tie_survival(self, y: Network) -> np.ndarray:
        """For each entry of Y, the chance that it shows in X, going by all its types."""
        chances = np.full(y.pattern.nnz, self.survival, np.float32)
        for rates, channel in zip(self.channels, y.channels, strict=True):
            chances *= channel.types @ (rates.survival.sum(axis=1) / self.survival).astype(np.float32)
        return np.minimum(chances, MOST_SURVIVAL)


def shared_entries(x: Network, y: Network, matches: Pairs) -> tuple[np.ndarray, np.ndarray]:
    """The entries of X and of Y that one-to-one matches lay on each other."""
    if not len(matches):
        return np.zeros(0, np.int32), np.zeros(0, np.int32)
    source = np.full(y.size, -1, np.int32)
    source[matches.columns] = matches.rows
    given = y.numbered[matches.columns]
    mapped = source[given.indices]
    starts = np.zeros(x.size + 1, np.int32)
    starts[matches.rows + 1] = np.diff(given.indptr)
    parts = given.data * (mapped >= 0), np.maximum(mapped, 0), np.cumsum(starts, dtype=np.int32)
    laid = sparse.csr_array(parts, shape=x.pattern.shape)
    laid.eliminate_zeros()
    laid.sort_indices()
    in_y = laid.multiply(x.flags)
    in_x = x.numbered.multiply(with_data(in_y, np.ones(in_y.nnz), np.int32))
    return in_x.data - 1, in_y.data - 1


def _corroborated(x: Network, y: Network, in_x: np.ndarray, matches: Pairs) -> Pairs:
    """Trust matches as far as their ties alone would pick them, lest a term learn from its own guesses."""
    trust, partners = matches.row_sums(), np.zeros(x.size, np.int64)
    partners[matches.rows] = matches.columns
    witnesses = x.pattern.indices[in_x]
    shared = np.bincount(x.owners[in_x], trust[witnesses], x.size)[matches.rows] + 1e-9
    pull = x.pattern @ (trust * y.degrees[partners] / y.pattern.nnz)
    expected = np.minimum(pull[matches.rows] * y.degrees[matches.columns] + 1e-9, shared)
    surprise = shared * np.log(shared / expected) - shared + expected  # Poisson's
    return matches.with_values(matches.values * np.maximum(expit(surprise - np.log(y.size)), _LEAST_TRUST))


def outsider_score(matched: float, rows: int, columns: int) -> float:
    """The evidence at which a pair is as likely true as its two vertices are to have no counterparts."""
    odds = (rows - matched + 1) * (columns - matched + 1) / (matched + 1)
    return float(np.log(np.clip(odds, _LEAST_OUTSIDER_ODDS, columns)))


def _first_types(own: Channel, other: Channel) -> np.ndarray:
    return _FIRST_TYPE_AGREEMENT * own.likely_types(other) + (1 - _FIRST_TYPE_AGREEMENT) * own.shares


def _channel_rates(
    joint: np.ndarray,
    offered: np.ndarray,
    seen: np.ndarray,
    first: ChannelRates,
    shares: np.ndarray,
    background: float,
) -> ChannelRates:
    # One tie is left out of every cell (absolute discounting), or a pair would vouch for its own rare types.
    kept = np.maximum(joint - 2, 0)
    spread = kept + (joint - kept).sum(axis=1, keepdims=True) * shares
    survival = _smoothed(spread, offered[:, None], first.survival)
    survival *= np.minimum(1, MOST_SURVIVAL / survival.sum(axis=1, keepdims=True))
    unexplained = 1 - _smoothed(joint.sum(axis=0), seen, 1 - background)
    return ChannelRates(survival, np.maximum(unexplained, _LEAST_BACKGROUND))


def _smoothed(hits: np.ndarray | float, trials: np.ndarray | float, guess: np.ndarray | float) -> np.ndarray:
    return np.asarray((hits + _PRIOR_ENTRIES * guess) / (trials + _PRIOR_ENTRIES))


def _tie_trust(network: Network, trust: np.ndarray) -> np.ndarray:
    trust = trust.astype(np.float32)
    return trust[network.owners] * trust[network.pattern.indices]
