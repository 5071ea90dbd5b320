"""The confidence and the rank of named pairs, without ranking anybody."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from vncore.result import Result
    from vncore.settings import Pair


def pair_chances(result: Result, pairs: Sequence[Pair]) -> np.ndarray:
    """The confidence that each pair has in the lists. Without refinement, 1 for a given pair and else 0."""
    if (refinement := result.refinement) is None:
        given = {*result.settings.seeds, *result.settings.confirmed}
        return np.array([float(pair in given) for pair in pairs])
    rows, columns = result.g1.positions(a for a, _ in pairs), result.g2.positions(b for _, b in pairs)
    shortlist, groups = refinement.shortlist, refinement.lookalikes
    candidates, confidence = shortlist.candidates[rows], shortlist.confidence[rows]
    listed = (candidates == columns[:, None]) & np.isfinite(shortlist.scores[rows])
    # A group of look-alikes may run past the end of the shortlist.
    beyond = np.where(groups[columns] == groups[candidates[:, -1]], confidence[:, -1], 0)
    rejected = set(result.settings.rejected)
    still_open = np.array([pair not in rejected for pair in pairs], dtype=bool)
    return np.where(listed.any(axis=1), (confidence * listed).sum(axis=1), beyond) * still_open


def nominee_ranks(result: Result, pairs: Sequence[Pair]) -> np.ndarray:
    """Each pair's rank in the lists of a refined result, or 0 if it is beyond the shortlist."""
    assert result.refinement is not None
    rows, columns = result.g1.positions(a for a, _ in pairs), result.g2.positions(b for _, b in pairs)
    listed = result.refinement.shortlist.candidates[rows] == columns[:, None]
    return np.where(listed.any(axis=1), listed.argmax(axis=1) + 1, 0)
