"""Model trimming: keep the blocks of G2 that match G1's, and drop the others."""

from __future__ import annotations

import numpy as np

from vncore.errors import InputError
from vncore.spectral.clustering import USUAL_MOST_CLUSTERS
from vncore.spectral.results import BlockMatching, ModelTrim


def contaminated_counts(k1: int) -> range:
    """How many blocks G2 may have: no fewer than G1, and past the three per block that an attack makes."""
    return range(k1, max(USUAL_MOST_CLUSTERS, 3 * k1 + 2) + 1)


def blocks_to_keep(matching: BlockMatching, also: tuple[int, ...]) -> tuple[int, ...]:
    """The matched blocks of G2, and those the user keeps as well."""
    k2 = len(matching.b2)
    if not all(0 <= block < k2 for block in also):
        raise InputError(
            f"keep_blocks does not fit these blocks: G2 has only {k2}. Pick them again, or keep none."
        )
    return tuple(sorted({*matching.chosen.blocks, *also}))


def unmatched_vertices(model: ModelTrim) -> np.ndarray:
    """The vertices of G2 whose blocks are not kept."""
    return model.vertices[~np.isin(model.clustering.labels, model.kept_blocks)]
