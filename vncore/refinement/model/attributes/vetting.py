"""Asks, before any search, whether the ties bear a column out.

If its values mean the same in both graphs, values that are often tied in one are often tied in the other.
A column that fails must not steer the search, or the search would find the very matches that confirm it.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vncore.refinement.model.attributes.values import NO_VALUE
from vncore.refinement.model.network import Network

BORNE_OUT_FROM = 4.5  # Standard deviations above what shuffled labels give.
_FEW_LABELLED = 40
_SHUFFLES = 30
_MOST_TIES = 20_000


def support(x: Network, y: Network, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> float:
    """How far, in standard deviations, X's ties join labels that Y's ties join too."""
    size = int(max(first.max(), second.max())) + 1
    ends = second[y.owners], second[y.pattern.indices]
    given = np.minimum(*ends) != NO_VALUE
    labelled = np.flatnonzero(first != NO_VALUE)
    ties = sparse.triu(x.pattern[labelled][:, labelled], format="coo")
    if not given.any() or not ties.nnz:
        return 0.0
    joined = sparse.csr_array((np.ones(given.sum()), (ends[0][given], ends[1][given])), shape=(size, size))
    members = np.bincount(second[second != NO_VALUE], minlength=size)
    pairs = np.repeat(members, np.diff(joined.indptr)) * members[joined.indices]
    joined.data = np.log1p(joined.data / pairs * members.sum() ** 2 / given.sum())
    chosen = rng.permutation(ties.nnz)[:_MOST_TIES]
    sources, targets = ties.row[chosen], ties.col[chosen]
    # A hub has no more say than others, or two hubs with one label by chance would decide the test.
    degrees = x.degrees[labelled]
    say = np.minimum(degrees.mean() / np.maximum(degrees[sources], degrees[targets]), 1)

    def agreement(labels: np.ndarray) -> float:
        return float(joined[labels[sources], labels[targets]] @ say)

    shuffled = [agreement(rng.permutation(first[labelled])) for _ in range(_SHUFFLES)]
    # The shuffles may meet no tie at all, and then one lucky tie must not look like a proof.
    spread = np.hypot(np.std(shuffled, ddof=1), joined.data.mean())
    return float((agreement(first[labelled]) - np.mean(shuffled)) / spread)


def beyond_testing(x: Network, labels: np.ndarray, rng: np.random.Generator) -> bool:
    """Whether the ties are too few or too alike to check these labels, so that the user's word must do.

    A common label on many vertices fails the test just as surely, but says little and is soon learnt.
    """
    given = labels[labels != NO_VALUE]
    unprovable = len(given) <= _FEW_LABELLED or 2 * len(np.unique(given)) >= len(given)
    return unprovable and support(x, x, labels, labels, rng) < 2 * BORNE_OUT_FROM
