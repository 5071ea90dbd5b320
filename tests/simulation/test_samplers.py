import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vncore.errors import InputError
from vncore.simulation import contamination
from vncore.simulation.edges import EdgeChances, sample_correlated_edges, sample_edges
from vncore.simulation.pair import ADDED, CLEAN, REMOVED

PAPER_B = np.array([[0.7, 0.2], [0.2, 0.3]])
PRINTED = np.array(
    [
        [0.70, 0.76, 0.56, 0.20, 0.36, 0.16],
        [0.76, 0.76, 0.70, 0.36, 0.36, 0.20],
        [0.56, 0.70, 0.56, 0.16, 0.20, 0.16],
        [0.20, 0.36, 0.16, 0.30, 0.44, 0.24],
        [0.36, 0.36, 0.20, 0.44, 0.44, 0.30],
        [0.16, 0.20, 0.16, 0.24, 0.30, 0.24],
    ]
)


def dense(edges, n):
    matrix = np.zeros((n, n))
    np.add.at(matrix, (edges[:, 0], edges[:, 1]), 1)
    return matrix + matrix.T


def test_the_contaminated_matrix_is_the_one_the_paper_prints():
    np.testing.assert_allclose(contamination.contaminated_block_matrix(PAPER_B, 0.2, 0.2), PRINTED)


def test_its_positions_give_it_back_with_two_negative_signs():
    positions, signs = contamination.block_positions(PRINTED)
    np.testing.assert_allclose(positions * signs @ positions.T, PRINTED, atol=1e-12)
    assert signs.tolist() == [1, 1, 1, 1, -1, -1]


@pytest.mark.parametrize("rho", [0.0, 0.3, 0.7, 1.0])
def test_block_edges_have_their_probability_and_correlation(rho):
    blocks = np.arange(600) % 2
    pair = sample_correlated_edges(EdgeChances.of_blocks(blocks, PAPER_B), rho, np.random.default_rng(0))
    first, second = (dense(edges, 600) for edges in pair)
    for a, b in [(0, 0), (0, 1), (1, 1)]:
        cell = np.outer(blocks == a, blocks == b) & ~np.eye(600, dtype=bool)
        assert [first[cell].mean(), second[cell].mean()] == pytest.approx([PAPER_B[a, b]] * 2, abs=0.008)
        assert np.corrcoef(first[cell], second[cell])[0, 1] == pytest.approx(rho, abs=0.015)


def test_dot_product_edges_have_their_probability_and_correlation():
    rng = np.random.default_rng(1)
    positions, signs = contamination.sample_cone(900, np.eye(3)[0], rng), np.array([1.0, 1.0, -1.0])
    upper = np.triu_indices(900, 1)
    p = 0.5 * (positions * signs @ positions.T)[upper]
    pair = sample_correlated_edges(EdgeChances.of_positions(positions, signs, 0.5), 0.6, rng)
    first, second = (dense(edges, 900)[upper] for edges in pair)
    for band in np.array_split(np.argsort(p), 5):
        assert [first[band].mean(), second[band].mean()] == pytest.approx([p[band].mean()] * 2, abs=0.006)
    assert ((first - p) * (second - p)).sum() / (p * (1 - p)).sum() == pytest.approx(0.6, abs=0.01)


def test_a_sparse_graph_visits_about_as_many_pairs_as_it_has_edges():
    visited = []

    def between(u, v):
        visited.append(len(u))
        return np.full(len(u), 1e-7)

    chances = EdgeChances(np.zeros(1_000_000, int), np.array([[1e-7]]), between)
    edges = sample_edges(chances, np.random.default_rng(2))
    assert len(edges) == pytest.approx(50_000, rel=0.02)
    assert sum(visited) == len(edges)


def test_a_graph_too_large_to_hold_is_refused():
    with pytest.raises(InputError, match="fewer vertices"):
        sample_edges(
            EdgeChances.of_blocks(np.zeros(100_000, int), np.array([[0.5]])), np.random.default_rng(0)
        )


def test_attacking_a_block_model_gives_the_printed_matrix():
    rng = np.random.default_rng(3)
    rows = np.arange(1200) % 6
    edges = sample_edges(EdgeChances.of_blocks(rows // 3, PAPER_B), rng)
    survives, added = contamination.attack_edges(edges, rows % 3, 0.2, 0.2, rng)
    attacked = dense(np.concatenate([edges[survives], added]), 1200)
    members = np.eye(6)[rows]
    assert attacked.max() == 1
    np.testing.assert_allclose(
        members.T @ attacked @ members / (200**2 - 200 * np.eye(6)), PRINTED, atol=0.012
    )


def test_w_minus_is_drawn_from_outside_w_plus():
    shares = np.bincount(contamination.choose_attacked(50_000, 0.2, 0.5, np.random.default_rng(4))) / 50_000
    assert shares[[CLEAN, ADDED, REMOVED]] == pytest.approx([0.4, 0.2, 0.4], abs=0.01)


def test_the_cone_is_sampled_uniformly():
    rng = np.random.default_rng(5)
    cube = rng.uniform(-1, 1, (400_000, 4))
    lengths = np.linalg.norm(cube, axis=1)
    by_rejection = cube[(lengths <= 1) & (cube[:, 0] >= lengths / np.sqrt(2))]
    direct = contamination.sample_cone(20_000, np.eye(4)[0], rng)
    levels = [0.1, 0.5, 0.9]
    np.testing.assert_allclose(
        np.quantile(direct, levels, 0), np.quantile(by_rejection, levels, 0), atol=0.02
    )


def test_white_noise_is_spread_out_and_mostly_far_from_the_blocks():
    centres, signs = contamination.block_positions(PRINTED)
    noise = contamination.white_noise_positions(500, centres, signs, np.random.default_rng(6))
    assert (np.linalg.norm(noise[:, None] - centres, axis=2).min(axis=1) > 0.2).mean() > 0.95
    assert np.linalg.eigvalsh(np.cov(noise.T)).min() > 0.05**2


@settings(max_examples=30, derandomize=True, deadline=None)
@given(blocks=st.integers(1, 4), seed=st.integers(0, 1000))
def test_white_noise_only_gives_valid_probabilities(blocks, seed):
    rng = np.random.default_rng(seed)
    matrix = rng.uniform(0.05, 0.95, (blocks, blocks))
    centres, signs = contamination.block_positions((matrix + matrix.T) / 2)
    everything = np.concatenate([centres, contamination.white_noise_positions(50, centres, signs, rng)])
    products = everything * signs @ everything.T
    assert products.min() > -1e-9 and products.max() < 1 + 1e-9
