import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse, stats

from vncore.graph import Graph
from vncore.spectral import eigen
from vncore.spectral.eigen import leading_eigenpairs
from vncore.spectral.embedding import embed, find_elbows, onto_sphere


def as_graph(network, weights=None):
    return Graph.from_edges([str(v) for v in range(len(network))], *np.array(network.edges).T, weights)


def blocks(sizes, matrix):
    return as_graph(nx.stochastic_block_model(sizes, matrix, seed=1))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize(
    "graph",
    [
        blocks([200, 200, 200], [[0.1, 0.6, 0.2], [0.6, 0.1, 0.2], [0.2, 0.2, 0.7]]),
        as_graph(nx.barabasi_albert_graph(700, 3, seed=1)),
    ],
    ids=["dense", "sparse"],
)
def test_lanczos_agrees_with_a_dense_solver(graph, rng, monkeypatch):
    monkeypatch.setattr(eigen, "_STRIP_ENTRIES", graph.edge_count // 2)
    values, vectors = np.linalg.eigh(graph.pattern.toarray())
    order = np.argsort(-np.abs(values))
    found = embed(graph, 3, rng)
    expected = (vectors * values)[:, order[:3]] @ vectors[:, order[:3]].T
    np.testing.assert_allclose((found.positions * found.signs) @ found.positions.T, expected, atol=1e-3)
    np.testing.assert_allclose(np.abs(found.scree), np.abs(values[order[:50]]), rtol=0.02)
    assert found.converged


@pytest.mark.parametrize(
    ("network", "leading"),
    [
        (nx.star_graph(900), [30, -30, 0, 0]),
        (nx.complete_graph(500), [499, -1, -1, -1]),
        (nx.disjoint_union_all([nx.complete_graph(4)] * 200), [3] * 50),
        (nx.complete_bipartite_graph(2, 2), [2, -2, 0, 0]),
    ],
    ids=["star", "clique", "repeated", "square"],
)
def test_degenerate_spectra(network, leading, rng):
    np.testing.assert_allclose(embed(as_graph(network), None, rng).scree[: len(leading)], leading, atol=1e-3)


def test_eigenpairs_follow_the_requested_signs_and_missing_ones_are_zero(rng):
    matrix = sparse.csr_array(np.diag([5.0, 4, 3, -1]))
    found = leading_eigenpairs(matrix, 4, rng, signs=np.array([1, -1, 1, -1]))
    assert found.values.tolist() == [5, -1, 4, 0]
    assert not found.vectors[:, 3].any()


def test_signature_counts_negative_eigenvalues(rng):
    assert embed(blocks([80, 80], [[0.1, 0.7], [0.7, 0.1]]), None, rng).signature == (1, 1)


def test_an_elbow_never_reaches_into_the_noise(rng):
    found = embed(blocks([100] * 3, (0.05 + 0.6 * np.eye(3)).tolist()), None, rng)
    assert find_elbows(np.abs(found.scree), 2)[1] > 10
    assert found.dimension == 3


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.integers(0, 10_000), st.integers(4, 30))
def test_the_first_elbow_maximises_the_profile_likelihood(seed, length):
    values = np.sort(np.random.default_rng(seed).exponential(size=length))[::-1]

    def likelihood(split):
        offsets = np.concatenate([part - part.mean() for part in np.split(values, [split])])
        return stats.norm.logpdf(offsets, scale=offsets.std()).sum()

    assert find_elbows(values, 1) == (max(range(1, length), key=likelihood),)


def test_later_elbows_follow_the_steps():
    assert find_elbows(np.repeat([100.0, 20, 5, 1], [2, 3, 4, 5]), 3) == (2, 5, 9)


def test_weights_play_no_part(rng):
    network = nx.karate_club_graph()
    weighted = as_graph(network, rng.uniform(1, 9, network.number_of_edges()))
    np.testing.assert_array_equal(
        embed(weighted, 3, rng).positions, embed(as_graph(network), 3, rng).positions
    )


def test_the_origin_stays_off_the_sphere():
    np.testing.assert_allclose(onto_sphere(np.array([[3.0, 4], [0, 0]])), [[0.6, 0.8], [0, 0]])
