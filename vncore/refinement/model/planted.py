"""Finds vertices that look planted, by the paper's degree trimming with G1 as the yardstick.

Planted hubs would take the search's starting places, and their ties distort everybody's degree. The suspects
are only set aside while vertices are described. They stay candidates, so a real one is re-admitted.
"""

from __future__ import annotations

import numpy as np

from vncore.refinement.model.network import Network

_SWOLLEN_FROM = 1.25  # G2's mean degree over G1's, below which planted ties are too few to matter.
_QUANTILES = np.r_[np.linspace(0.1, 0.9, 17), 0.92, 0.94, 0.96, 0.98, 0.99]
_MOST_TRIMMED = 0.5
_MOST_SIZE_RATIO = 3  # The degrees inside a small part say little about those of the whole.
_GRID, _ZOOMS = 12, 3
_WORTHWHILE_SHARE = 0.4  # A trim must leave at most this much of the misfit.


def planted_suspects(trusted: Network, network: Network) -> np.ndarray | None:
    """Flags the vertices whose removal gives `network` the degree distribution of `trusted`, if some do."""
    comparable = 2 * _GRID <= network.size <= _MOST_SIZE_RATIO * trusted.size
    if not comparable or network.degrees.mean() < _SWOLLEN_FROM * trusted.degrees.mean():
        return None
    wanted = _shape(trusted.degrees)

    def misfit(removed: np.ndarray) -> float:
        left = np.ones(network.size, np.float32)
        left[removed] = 0
        return float(np.abs(_shape((network.pattern @ left)[left > 0]) - wanted).mean())

    # Ties made at random close few triangles, which shows up planted vertices of modest degree too.
    unembedded = network.sum_by_vertex(1 / (1 + network.common_neighbours))
    best, least = None, _WORTHWHILE_SHARE * misfit(np.zeros(0, int))
    for suspicion in (network.degrees, unembedded):
        order = np.argsort(-suspicion, kind="stable")
        low, high = 1, int(_MOST_TRIMMED * network.size)
        for _ in range(_ZOOMS):
            counts = np.unique(np.geomspace(low, high, _GRID).round().astype(int))
            misfits = [misfit(order[:count]) for count in counts]
            place = int(np.argmin(misfits))
            low, high = counts[max(place - 1, 0)], counts[min(place + 1, len(counts) - 1)]
            if misfits[place] < least:
                best, least = order[: counts[place]], misfits[place]
    return None if best is None else np.isin(np.arange(network.size), best)


def _shape(degrees: np.ndarray) -> np.ndarray:
    """Quantiles of the log degree, centred, since one network may simply record more ties."""
    quantiles = np.quantile(np.log1p(degrees), _QUANTILES)
    return quantiles - quantiles.mean()
