import networkx as nx
import numpy as np
import pytest

from vncore.graph import Graph


def disguise(graph, prefix, rng, edges_kept=1.0):
    """A sample of a networkx graph's edges under shuffled names, and each node's new name."""
    nodes = list(graph)
    position = dict(zip(nodes, rng.permutation(len(nodes)).tolist(), strict=True))
    edges = [e for e in graph.edges(data="weight", default=1.0) if rng.random() < edges_kept]
    names = [f"{prefix}{number}" for number in range(len(nodes))]
    built = Graph.from_edges(
        names, [position[e[0]] for e in edges], [position[e[1]] for e in edges], [e[2] for e in edges]
    )
    return built, {node: names[position[node]] for node in nodes}


@pytest.fixture(scope="session")
def make_pair():
    """Two renamed graphs and the truth. `second` defaults to `first`; equal nodes are counterparts."""

    def make(first, second=None, edges_kept=1.0, seed=0):
        rng = np.random.default_rng(seed)
        g1, names1 = disguise(first, "a", rng, edges_kept)
        g2, names2 = disguise(first if second is None else second, "b", rng, edges_kept)
        return g1, g2, {names1[node]: names2[node] for node in names1 if node in names2}

    return make


@pytest.fixture(scope="session")
def social():
    return nx.powerlaw_cluster_graph(160, 6, 0.3, seed=1)
