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
_LARGEST_GROUP, _GROUP_RATIO = 600, 3.5
_SHUFFLES = 30
_MOST_TIES = 20_000


def support(x: Network, y: Network, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> float:
    """How far, in standard deviations, X's ties join labels that Y's ties join too."""
    size = int(max(first.max(), second.max())) + 1
    labelled = np.flatnonzero(first != NO_VALUE)
    ties, joined = sparse.triu(x.pattern[labelled][:, labelled], format="coo"), _joined(y, second, size)
    if not joined.nnz or not ties.nnz:
        return 0.0
    chosen = rng.permutation(ties.nnz)[:_MOST_TIES]
    sources, targets, own = ties.row[chosen], ties.col[chosen], first[labelled]
    # A hub has no more say than others, or two hubs with one label by chance would decide the test.
    degrees = x.degrees[labelled]
    say = np.minimum(degrees.mean() / np.maximum(degrees[sources], degrees[targets]), 1)

    def agreement(labels: np.ndarray, table: sparse.csr_array) -> float:
        return float(table[labels[sources], labels[targets]] @ say)

    def lead_over(shuffled: list[float]) -> float:
        # The shuffles may meet no tie at all, and then one lucky tie must not look like a proof.
        spread = np.hypot(np.std(shuffled, ddof=1), joined.data.mean())
        return float((agreement(own, joined) - np.mean(shuffled)) / spread)

    lead = lead_over([agreement(rng.permutation(own), joined) for _ in range(_SHUFFLES)])
    if lead >= BORNE_OUT_FROM or x.size > min(_LARGEST_GROUP, y.size / _GROUP_RATIO):
        return lead
    # A small group may have one value throughout. Only shuffling the large graph can show that it matters.
    tables = (_joined(y, rng.permutation(second), size, own) for _ in range(_SHUFFLES))
    return lead_over([agreement(own, table) for table in tables])


def _joined(y: Network, labels: np.ndarray, size: int, wanted: np.ndarray | None = None) -> sparse.csr_array:
    """For each two labels, or each two wanted ones, how much denser the ties between them are than usual."""
    kept = labels != NO_VALUE if wanted is None else np.isin(labels, wanted)
    ties, held = y.pattern[kept][:, kept].tocoo(), labels[kept]
    joined = sparse.csr_array((np.ones(ties.nnz), (held[ties.row], held[ties.col])), shape=(size, size))
    members = np.bincount(held, minlength=size)
    pairs = np.repeat(members, np.diff(joined.indptr)) * members[joined.indices]
    joined.data = np.log1p(joined.data / pairs * y.size**2 / max(y.pattern.nnz, 1))
    return joined


def beyond_testing(x: Network, labels: np.ndarray, rng: np.random.Generator) -> bool:
    """Whether the ties are too few or too alike to check these labels, so that the user's word must do.

    A common label on many vertices fails the test just as surely, but says little and is soon learnt.
    """
    given = labels[labels != NO_VALUE]
    unprovable = len(given) <= _FEW_LABELLED or 2 * len(np.unique(given)) >= len(given)
    return unprovable and support(x, x, labels, labels, rng) < 2 * BORNE_OUT_FROM
