"""The refinement's parts, each against a slow computation written out in full."""

from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from vncore.ordering import colours, in_canonical_order
from vncore.refinement.confidence.lookalikes import Lookalikes
from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs, Pins
from vncore.refinement.search.sinkhorn import Balancer
from vncore.runtime.progress import SILENT

seeded = settings(derandomize=True, max_examples=30, deadline=None)


def table(matrix):
    return Pairs.of(matrix.shape, *np.nonzero(matrix), matrix[np.nonzero(matrix)])


def no_pins(rows, columns):
    empty = table(np.zeros((rows, columns)))
    return Pins(empty, empty, np.zeros(rows, bool), np.zeros(columns, bool))


@pytest.mark.parametrize(
    "graph", [nx.gnp_random_graph(40, 0.4, seed=1), nx.powerlaw_cluster_graph(400, 3, 0.6, seed=1)]
)
def test_triangles_are_those_networkx_counts(graph):
    network = Network.of(nx.to_scipy_sparse_array(graph))
    assert network.triangles.tolist() == [nx.triangles(graph, node) for node in graph]
    ends = zip(network.owners.tolist(), network.pattern.indices.tolist(), strict=True)
    assert network.common_neighbours.tolist() == [len(set(graph[u]) & set(graph[v])) for u, v in ends]


@seeded
@given(st.integers(0, 10**6))
def test_one_to_one_takes_the_largest_values_first(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.random((7, 9)) * (rng.random((7, 9)) < 0.5)
    left, expected = matrix.copy(), set()
    while left.any():
        row, column = np.unravel_index(left.argmax(), left.shape)
        expected.add((row, column))
        left[row], left[:, column] = 0, 0
    found = table(matrix).one_to_one()
    assert set(zip(found.rows, found.columns, strict=True)) == expected


@seeded
@given(st.integers(0, 10**6))
def test_places_rank_each_row(seed):
    matrix = np.random.default_rng(seed).normal(size=(5, 6))
    assert (table(matrix).places().reshape(5, 6) == (-matrix).argsort(axis=1).argsort(axis=1)).all()


def test_balancing_sharp_scores_gives_the_optimal_assignment():
    scores = np.random.default_rng(3).normal(size=(8, 11)).astype(np.float32) * 60
    balance = Balancer(no_pins(8, 11), SILENT)
    for _ in range(10):
        chances = balance.dense(scores.copy())
    assert chances.sum(axis=1) == pytest.approx(1, abs=1e-4)
    assert chances.sum(axis=0).max() < 1.05
    assert chances.argmax(axis=1).tolist() == linear_sum_assignment(-scores)[1].tolist()


def test_dense_and_sparse_balancing_agree():
    scores = np.random.default_rng(4).normal(size=(6, 7)) * 3
    full = Balancer(no_pins(6, 7), SILENT).dense(scores.astype(np.float32), 1.0, firm=True)
    listed = Balancer(no_pins(6, 7), SILENT).sparse(table(scores), 1.0)
    assert listed.values == pytest.approx(full.ravel(), abs=3e-3)


def test_sharing_averages_over_each_pair_of_groups():
    chances = np.random.default_rng(5).random((5, 6))
    groups1, groups2 = np.array([0, 1, 0, 2, 1]), np.array([1, 0, 1, 1, 2, 0])
    expected = [chances[groups1 == a][:, groups2 == b].mean() for a in groups1 for b in groups2]
    assert Lookalikes(groups1, groups2).shared(table(chances), most=6).values == pytest.approx(expected)


def test_colours_of_a_path_pair_up_its_mirror_images():
    colour = colours(nx.to_scipy_sparse_array(nx.path_graph(21)))
    assert (colour == colour[::-1]).all()
    assert len(set(colour.tolist())) == 11


@seeded
@given(st.integers(0, 10**6), st.sampled_from([0, 100]))
def test_the_canonical_order_ignores_the_input_order(make_pair, seed, large_above):
    graph, *_ = make_pair(nx.gnm_random_graph(15, 18, seed=seed))
    shuffled = graph.subgraph(np.random.default_rng(seed).permutation(15))
    with mock.patch("vncore.ordering._HUBS_FIRST_ABOVE", large_above):
        assert in_canonical_order(graph, "G1").fingerprint == in_canonical_order(shuffled, "G1").fingerprint
