"""A generated network with close-knit groups, which the independent-edge models lack."""

from __future__ import annotations

import numpy as np

from vncore.graph import Graph
from vncore.simulation.pair import shuffled_graph

CIRCLES_PER_VERTEX = 0.45
CIRCLE_SIZES = (4, 12)
NEIGHBOURHOOD = 80  # a circle's members come from this many consecutive vertices on a ring
ACQUAINTED = 0.55  # the chance of an edge within a circle
SOCIABILITY_SPREAD = 0.6  # of the logarithm of a vertex's appetite for circles
DISTANT_TIES_PER_VERTEX = 1


def social_circles(vertices: int, rng: np.random.Generator) -> Graph:
    """Small, overlapping circles of acquaintances who live near one another, and some distant ties."""
    sociability = rng.lognormal(0, SOCIABILITY_SPREAD, vertices)
    edges = [rng.choice(vertices, (DISTANT_TIES_PER_VERTEX * vertices, 2), p=sociability / sociability.sum())]
    for first in rng.integers(vertices, size=round(CIRCLES_PER_VERTEX * vertices)):
        near = np.arange(first, first + NEIGHBOURHOOD) % vertices
        size = int(rng.integers(*CIRCLE_SIZES, endpoint=True))
        members = rng.choice(near, size, replace=False, p=sociability[near] / sociability[near].sum())
        pairs = members[np.column_stack(np.triu_indices(size, 1))]
        edges.append(pairs[rng.random(len(pairs)) < ACQUAINTED])
    return shuffled_graph("a", vertices, np.concatenate(edges), rng)[0]
