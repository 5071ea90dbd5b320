"""Reverse lookup: who is this vertex of G2?"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vncore.reporting.matches import LEAST_CHANCE
from vncore.spectral.mahalanobis import distances

if TYPE_CHECKING:
    from vncore.result import Result


def has_matches(result: Result) -> bool:
    """Whether the ranking rests on matched vertices, rather than on the paper's embedding."""
    return result.refinement is not None and bool((result.partners >= 0).any())


def who_is(result: Result, vertex: int, most: int) -> list[tuple[int, float | None]]:
    """The vertices of G1 that a vertex of G2 may be, likeliest first, each with its confidence.

    Without refinement there is none, and they are the nearest in the paper's embedding.
    """
    if (refinement := result.refinement) is not None:
        shortlist, groups = refinement.shortlist, refinement.lookalikes
        rows, places = np.nonzero(np.isin(shortlist.candidates, np.flatnonzero(groups == groups[vertex])))
        chances = np.zeros(result.g1.vertex_count)
        np.maximum.at(chances, rows, shortlist.confidence[rows, places])
        likely = np.flatnonzero(chances >= LEAST_CHANCE)
        return [
            (int(v), float(chances[v])) for v in likely[np.argsort(-chances[likely], kind="stable")[:most]]
        ]
    far = distances(result.spectral, np.arange(result.g1.vertex_count), np.array([vertex]))[:, 0]
    far[result.partners == vertex] = -1
    rejected = result.g1.positions(a for a, b in result.settings.rejected if b == result.g2.names[vertex])
    order = np.argsort(far, kind="stable")
    return [(int(v), None) for v in order[~np.isin(order, rejected)][:most]]
