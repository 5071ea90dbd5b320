from dataclasses import replace

import numpy as np
import pytest

from vncore.graph import Graph
from vncore.pipeline import run_pipeline
from vncore.settings import Settings


@pytest.fixture(scope="session")
def edited():
    """A result whose G2 is G1 with known edits, and every pair given. Vertex aN of G1 is bN of G2.

    b0 drops its ties to b1 and b2, and adds ties to b30 and to the stranger x0. a59 has no counterpart.
    The twelve strangers are a clique.
    """
    rng = np.random.default_rng(3)
    blocks = np.repeat([0, 1], 30)
    first = np.triu(rng.random((60, 60)) < np.where(blocks[:, None] == blocks, 0.5, 0.05), 1)
    first[0] = np.isin(np.arange(60), [1, 2, 3, 4, 5, 59])
    second = np.zeros((71, 71), dtype=bool)
    second[:59, :59], second[59:, 59:] = first[:59, :59], np.triu(np.ones((12, 12)), 1)
    second[0, [1, 2]], second[0, [30, 59]] = False, True
    g1 = Graph.from_edges([f"a{v}" for v in range(60)], *np.nonzero(first))
    g2 = Graph.from_edges([f"b{v}" for v in range(59)] + [f"x{v}" for v in range(12)], *np.nonzero(second))
    result = run_pipeline(g1, g2, Settings(seeds=tuple((f"a{v}", f"b{v}") for v in range(59))))
    partners = result.partners.copy()
    partners[result.g1.index["a59"]] = -1
    shortlist = replace(result.refinement.shortlist, partners=partners)
    return replace(result, refinement=replace(result.refinement, shortlist=shortlist))
