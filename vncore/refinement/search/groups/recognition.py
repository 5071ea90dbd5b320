"""Whether a placement is more than a resemblance. Any clustered network has regions that look like a group.

Two accounts of the group compete, and both reveal it one member at a time. One predicts each new member's
ties from the group so far. The other picks the member in Y, pays for the choice, and predicts from there.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import entr, log_expit, logsumexp, xlogy

from vncore.refinement.model.arrays import with_data
from vncore.refinement.model.channels import Channel
from vncore.refinement.model.network import Network
from vncore.refinement.model.terms import PairTerm
from vncore.refinement.search.groups.beam import placing_order
from vncore.refinement.search.groups.joining import joining_score
from vncore.refinement.search.groups.links import logistic
from vncore.refinement.search.groups.rates import NOWHERE, Setting
from vncore.refinement.search.groups.region import Region
from vncore.refinement.search.groups.subjects import likely_subjects

# In its true place, Y predicts about this share of what is surprising in a group, at this cost per member.
_PREDICTED, _CHOICE_COST = 0.5, 2.3
_HINDSIGHT = 0.4  # Per member. The unaided account is fitted to the very ties that it predicts.
_PRIOR_TIES = 2.0


@dataclass(frozen=True, eq=False)
class Recognition:
    setting: Setting
    order: np.ndarray
    unaided: np.ndarray  # the account that does without Y: its score for each two steps of the order
    foreseeable: tuple[float, ...]  # and its score on each channel
    subjects: np.ndarray  # the rows that may have come with all their contacts, the likeliest first

    @classmethod
    def of(cls, setting: Setting, rng: np.random.Generator) -> Recognition:
        order = placing_order(setting.ties, np.zeros(0, np.int64), rng, hubs_first=False)
        unaided, x = _unaided_scores(setting.ties[np.ix_(order, order)], setting.density), setting.problem.x
        foreseeable = (
            max(_foreseeable_types(x, each), _foreseeable_strength(x, each)) for each in x.channels
        )
        return cls(setting, order, unaided, tuple(foreseeable), likely_subjects(x))

    @property
    def attainable(self) -> float:
        """About the evidence that the group's true place would have, going by the group's bare ties."""
        size, density = len(self.order), self.setting.density
        surprise = size * (size - 1) / 2 * (entr(density) + entr(1 - density)) - self.unaided.sum()
        return float(_PREDICTED * surprise - _CHOICE_COST * size - np.log(self.setting.problem.y.size))

    def evidence(self, region: Region, local: np.ndarray, chances: np.ndarray) -> float:
        """The log Bayes factor for the group lying here. `chances` say how many variations fit as well."""
        placement, rates = region.in_y(local), region.rates
        rows = np.flatnonzero(placement != NOWHERE)
        terms = sum(_beyond_the_crowd(term, rows, placement[rows]) for term in rates.terms)
        both = zip(region.channel_scores(local), self.foreseeable, strict=True)
        channels = sum(max(score - foreseeable, min(score, 0)) for score, foreseeable in both)
        missing = (len(placement) - len(rows)) * np.log(rates.missing) + len(rows) * np.log1p(-rates.missing)
        variations = float((xlogy(1 - chances, np.maximum(1 - chances, 0)) - xlogy(chances, chances)).sum())
        placed = placement[self.order] != NOWHERE
        order, unaided = self.order[placed], float(self.unaided[placed][:, placed].sum())
        known = self.setting.known[order] == placement[order]
        choice = joining_score(self.setting.problem.y, placement[order], known, placement[self.subjects])
        return (
            region.tie_score(local)
            + channels
            + terms
            + float(missing)
            + max(variations, 0)
            + choice
            - (unaided - _HINDSIGHT * len(order))
        )


def _unaided_scores(ties: np.ndarray, density: float) -> np.ndarray:
    """Regress each tie on the ties that were revealed before it."""
    later, earlier = np.tril_indices(len(ties), -1)
    below = np.tril(ties)
    before = np.cumsum(ties, axis=0) - ties  # [t, k]: k's ties to the rows before t
    so_far = (np.cumsum(below, axis=1) - below)[later, earlier]
    shared = (below @ below.T)[later, earlier]
    close = ((below / np.maximum(before, 1)) @ below.T)[later, earlier]
    own, degrees = below.sum(axis=1)[earlier], before[later, earlier]
    counts = shared, so_far - shared, own - shared, degrees, later, earlier, later - earlier, so_far
    features = np.column_stack(
        [np.ones(len(later)), shared > 0, so_far > 0, np.log(close + 0.02), *map(np.log1p, counts)]
    )
    tied = ties[later, earlier]
    odds = features @ logistic(features, tied)
    uniform = np.where(tied > 0, np.log(density), np.log1p(-density))
    scores = np.zeros(ties.shape)
    scores[later, earlier] = log_expit(np.where(tied > 0, odds, -odds)) - uniform
    return scores


def _foreseeable_types(x: Network, channel: Channel) -> float:
    """How well the types of a tie follow from those of the other ties at its two ends."""
    types, shares = channel.types.toarray(), channel.shares
    odds = np.ones(types.shape) / shares
    for end in (x.owners, x.pattern.indices):
        counts = np.zeros((x.size, len(shares)))
        np.add.at(counts, end, types)
        odds *= counts[end] - types + _PRIOR_TIES * shares
    return max(float(np.log((types * odds / shares).sum(axis=1) / odds.sum(axis=1)).sum()) / 2, 0)


def _foreseeable_strength(x: Network, channel: Channel) -> float:
    """The same for its strength, by regression on its two ends and on the paths between them."""
    strength, ends = channel.strength - channel.strength.mean(), (x.owners, x.pattern.indices)
    matrix = with_data(x.pattern, strength).toarray()
    means = [(matrix.sum(axis=1 - side)[end] - strength) / x.degrees[end] for side, end in enumerate(ends)]
    paths = [(step @ step)[ends] / (x.common_neighbours + 1) for step in (matrix, np.maximum(matrix, 0) ** 2)]
    sizes = np.log1p([x.common_neighbours, x.degrees[ends[0]], x.degrees[ends[1]]])
    features = np.column_stack([np.ones(len(strength)), *means, *paths, *sizes])
    left = strength - features @ np.linalg.lstsq(features, strength)[0]
    return (
        -x.tie_count
        / 2
        * float(np.log(max(left.var() / (strength.var() + 1e-9), 0.05)))
        * bool(strength.any())
    )


def _beyond_the_crowd(term: PairTerm, rows: np.ndarray, columns: np.ndarray) -> float:
    """A pair term's evidence, less what any member of the place would have got, as by living in one town."""
    if len(rows) < 2:
        return 0.0
    table = (
        term.at(np.repeat(rows, len(rows)), np.tile(columns, len(rows)))
        .reshape(len(rows), -1)
        .astype(np.float64)
    )
    own = np.maximum(table.diagonal(), -20)
    np.fill_diagonal(table, -np.inf)
    return float((own - np.maximum(logsumexp(table, axis=1) - np.log(len(rows) - 1), 0)).sum())
