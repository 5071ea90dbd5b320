import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from vncore.graph import Graph
from vncore.views import overview
from vncore.views.communities import find_communities
from vncore.views.directory import Directory
from vncore.views.overview import lay_out


def as_graph(network):
    ends = np.array(list(network.edges), dtype=int).reshape(-1, 2)
    return Graph.from_edges([f"v{v}" for v in range(len(network))], *ends.T)


def rng():
    return np.random.default_rng(0)


def test_planted_communities_are_found_and_numbered_from_the_largest():
    network = nx.random_partition_graph([20, 60, 40], 0.5, 0.01, seed=1)
    assert find_communities(as_graph(network).pattern, rng()).tolist() == [2] * 20 + [0] * 60 + [1] * 40


@pytest.mark.parametrize("seed", range(3))
def test_modularity_is_as_high_as_networkx_reaches(seed):
    network = nx.powerlaw_cluster_graph(400, 2, 0.6, seed=seed)
    labels = find_communities(as_graph(network).pattern, rng())
    ours = [np.flatnonzero(labels == label).tolist() for label in range(labels.max() + 1)]
    theirs = nx.community.louvain_communities(network, seed=seed)
    assert nx.community.modularity(network, ours) > nx.community.modularity(network, theirs) - 0.02


def test_a_small_graph_shows_every_tie_and_keeps_tied_vertices_near():
    network = nx.connected_caveman_graph(6, 8)
    drawn = lay_out(as_graph(network), rng())
    assert drawn.discs is None
    assert {frozenset(tie) for tie in drawn.ties.tolist()} == set(map(frozenset, network.edges))
    lengths = np.linalg.norm(np.subtract(*drawn.points[drawn.ties.T]), axis=1)
    assert np.median(lengths) < np.median(pdist(drawn.points)) / 4
    order = rng().permutation(48)
    again = drawn.reordered(order)
    assert np.array_equal(again.points[again.ties], drawn.points[drawn.ties])


def test_a_large_graph_is_drawn_in_discs_that_do_not_overlap(monkeypatch):
    monkeypatch.setattr(overview, "MOST_FORCED", 50)
    monkeypatch.setattr(overview, "MOST_COMMUNITIES", 4)
    network = nx.ring_of_cliques(6, 10)
    network.add_nodes_from(range(60, 65))
    drawn = lay_out(as_graph(network), rng())
    centres, radii = drawn.discs[:, :2], drawn.discs[:, 2]
    assert np.bincount(drawn.communities).tolist() == [10, 10, 10, 10, 25] and drawn.count == 4
    assert (
        np.linalg.norm(drawn.points - centres[drawn.communities], axis=1) < radii[drawn.communities]
    ).all()
    assert (pdist(centres) > pdist(radii[:, None], lambda a, b: a[0] + b[0])).all()
    assert drawn.share_within == pytest.approx(4 * 45 / network.number_of_edges())


@pytest.mark.parametrize(
    "network",
    [nx.empty_graph(1), nx.empty_graph(5), nx.path_graph(2), nx.star_graph(30), nx.complete_graph(9)],
)
def test_degenerate_graphs_get_distinct_finite_places(network):
    points = lay_out(as_graph(network), rng()).points
    assert np.isfinite(points).all() and (pdist(points) > 1e-3).all()


def test_the_directory_searches_and_sorts_as_people_expect():
    graph = Graph.from_edges(["v10", "V2", "v1", "w"], [0, 0], [1, 2])
    directory = Directory(graph.with_attributes({"size": {"v10": "9", "V2": "10", "w": "Very big"}}))
    assert directory.name_ranks.tolist() == [2, 1, 0, 3]
    assert directory.value_ranks("size").tolist() == [0, 1, 3, 2]
    assert directory.find("v1").tolist() == [0, 2] and directory.find(" BIG").tolist() == [3]
    assert directory.named("v1").tolist() == [2] and directory.named("v2").tolist() == [1]
