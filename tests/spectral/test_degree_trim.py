import networkx as nx
import numpy as np
import pytest

from vncore.graph import Graph
from vncore.spectral.results import RemovedBy
from vncore.spectral.trimming import degree
from vncore.spectral.trimming.degree import choose_degree_trim, degree_removals, modularity


def test_modularity_agrees_with_networkx():
    network, labels = nx.karate_club_graph(), np.arange(34) // 12
    expected = nx.community.modularity(network, [np.flatnonzero(labels == k) for k in range(3)], weight=None)
    assert modularity(nx.to_scipy_sparse_array(network, weight=None), labels) == pytest.approx(expected)


def test_each_end_loses_its_share():
    expected = [RemovedBy.LOW_DEGREE] * 2 + [RemovedBy.NOTHING] * 13 + [RemovedBy.HIGH_DEGREE] * 5
    assert degree_removals(np.arange(20), 0.1, 0.25).tolist() == expected


def test_equal_degrees_share_a_fate():
    assert not degree_removals(np.repeat([1, 2], 10), 0.25, 0.25).any()


@pytest.mark.parametrize("large", [False, True])
def test_hubs_that_blur_the_communities_are_trimmed(large, monkeypatch):
    monkeypatch.setattr(degree, "is_large", lambda _: large)
    network = nx.stochastic_block_model([45, 45, 10], [[0.5, 0, 0.9], [0, 0.5, 0.9], [0.9, 0.9, 0.9]], seed=0)
    graph = Graph.from_edges(list(map(str, network)), *np.array(network.edges).T)
    trim = choose_degree_trim(graph, np.array([], dtype=int), 2, 2, np.random.default_rng(0))
    assert degree_removals(graph.degrees, trim.low, trim.high)[90:].all()
    assert trim.modularity == pytest.approx(0.5, abs=0.01)
    with_hubs = choose_degree_trim(graph, np.arange(90, 100), 2, 2, np.random.default_rng(0))
    assert with_hubs.modularity < 0.35
