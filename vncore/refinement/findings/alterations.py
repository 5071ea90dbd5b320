"""Which vertices of G2 have tried to hide."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vncore.refinement.inputs import Inputs
from vncore.refinement.model.alteration import Fidelity
from vncore.refinement.model.likelihood import shared_entries
from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.results import Alterations, DoubtedPair, Shortlist

NO_ALTERATIONS = Alterations(*(np.zeros(0, np.int64) for _ in range(3)))
_ALTERED_FROM = 0.95
_MATCHED_FROM = 0.25  # A less confident match that fits badly is more likely just wrong.


def find_alterations(inputs: Inputs, shortlist: Shortlist, doubted: Sequence[DoubtedPair]) -> Alterations:
    """The counts are those that the evidence for the pair shows. A doubted pair is wrong, not altered."""
    matches = partner_confidence(shortlist, inputs.g2.vertex_count)
    matches = matches.where(~np.isin(matches.rows, inputs.g1.positions(each.query for each in doubted)))
    first, second = inputs.networks
    if inputs.thinned:
        first, second = Network.of(inputs.g1.adjacency), Network.of(inputs.g2.adjacency)
    in_first, in_second = shared_entries(first, second, matches)
    dropping = Fidelity.of(first, in_first, matches.row_sums()).altered[matches.rows]
    adding = Fidelity.of(second, in_second, matches.column_sums()).altered[matches.columns]
    altered = matches.where(
        (1 - (1 - dropping) * (1 - adding) >= _ALTERED_FROM) & (matches.values >= _MATCHED_FROM)
    )
    order, flags = np.argsort(altered.columns), matches.with_values(np.ones(len(matches)))
    rows, columns = altered.rows[order], altered.columns[order]
    kept = np.bincount(first.owners[in_first], minlength=first.size)[rows]
    own, other = (first.pattern @ flags.row_sums())[rows], (second.pattern @ flags.column_sums())[columns]
    return Alterations(columns, own.astype(np.int64) - kept, other.astype(np.int64) - kept)


def partner_confidence(shortlist: Shortlist, columns: int) -> Pairs:
    """The one consistent alignment, with each pair's confidence."""
    rows = np.flatnonzero(shortlist.partners >= 0)
    partners = shortlist.partners[rows].astype(np.int64)
    confidence = (shortlist.confidence[rows] * (shortlist.candidates[rows] == partners[:, None])).sum(axis=1)
    return Pairs((len(shortlist.partners), columns), rows, partners, confidence)
