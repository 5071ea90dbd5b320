import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

from vncore.errors import InputError
from vncore.simulation import Attack, BlockModel, DotProductModel, HeavyTailedModel, Resample
from vncore.simulation.examples import EXAMPLES


def draw(model, seed=0):
    return model.sample(np.random.default_rng(seed))


def aligned(pair):
    """Both adjacency matrices on the shared vertices, in the same order."""
    sides = zip((pair.g1, pair.g2), zip(*pair.truth, strict=True), strict=True)
    return [graph.subgraph(graph.positions(names)).adjacency.toarray() for graph, names in sides]


@pytest.fixture(scope="module")
def novel():
    return EXAMPLES[0].build().g1


@pytest.mark.parametrize("white_noise", [0, 50])
def test_the_papers_simulation_has_its_sizes_and_densities(white_noise):
    pair = draw(BlockModel(block_noise=400, white_noise=white_noise))
    groups = list(zip(pair.g2.attributes["block"], pair.g2.attributes["noise"], strict=True))
    expected = {
        (b, n): size
        for b in "12"
        for n, size in [("clean", 250), ("edges added", 100), ("edges removed", 100)]
    }
    assert Counter(groups) == Counter(expected | {("", "diffuse"): white_noise})
    assert {b for _, b in pair.truth} == set(pair.g2.names) - pair.contamination
    plus1, clean2 = ([g == wanted for g in groups] for wanted in [("1", "edges added"), ("2", "clean")])
    assert pair.g2.adjacency.toarray()[plus1][:, clean2].mean() == pytest.approx(0.36, abs=0.01)
    first, second = aligned(pair)
    # Pooling the blocks adds their variance, 0.0425 of 0.2275, to what the graphs share.
    assert np.corrcoef(first.ravel(), second.ravel())[0, 1] == pytest.approx(0.756, abs=0.01)


def test_names_and_order_reveal_nothing():
    pair = draw(BlockModel(block_noise=200))
    rows, columns = pair.g1.positions(a for a, _ in pair.truth), pair.g2.positions(b for _, b in pair.truth)
    assert abs(np.corrcoef(rows, columns)[0, 1]) < 0.15
    assert columns.mean() == pytest.approx(350, abs=20)
    assert list(pair.g2.names) == sorted(pair.g2.names)


def test_blocks_by_size_or_by_probability_and_sparsity():
    assert Counter(draw(BlockModel(sizes=(30, 10))).g1.attributes["block"]) == {"1": 30, "2": 10}
    pair = draw(BlockModel(vertices=2000, block_probabilities=(0.25, 0.75), sparsity=0.02))
    assert pair.g1.attributes["block"].count("1") == pytest.approx(500, abs=60)
    assert pair.g1.degrees.mean() == pytest.approx(2000 * 0.02 * 0.2875, rel=0.05)


def test_a_seed_repeats_a_pair_and_another_does_not():
    first, again, other = (draw(DotProductModel(vertices=60, white_noise=9), seed) for seed in (1, 1, 2))
    assert (first.g2.fingerprint, first.truth) == (again.g2.fingerprint, again.truth)
    assert first.g2.fingerprint != other.g2.fingerprint


def test_given_positions_with_a_negative_sign_make_a_bipartite_graph():
    positions = np.repeat([[0.5**0.5, 0.5**0.5], [0.5**0.5, -(0.5**0.5)]], [6, 4], axis=0)
    pair = draw(DotProductModel(positions=positions, negative=1))
    assert sorted(pair.g1.degrees) == [4] * 6 + [6] * 4
    np.testing.assert_allclose(
        pair.positions2 * [1, -1] @ pair.positions2.T, pair.g2.pattern.toarray(), atol=1e-9
    )


def test_heavy_tailed_samples_share_nine_edges_in_ten():
    pair = draw(HeavyTailedModel(vertices=2000))
    first, second = aligned(pair)
    assert (pair.g1.vertex_count, pair.g2.vertex_count) == (2000, 2400)
    assert (first * second).sum() / first.sum() == pytest.approx(0.9, abs=0.01)
    assert pair.g1.degrees.mean() == pytest.approx(0.9 * 22, rel=0.08)
    assert pair.g2.degrees[pair.g2.positions(pair.contamination)].max() > 10 * np.median(pair.g2.degrees)


def test_unrelated_graphs_have_no_truth_and_no_labels():
    pair = draw(HeavyTailedModel(vertices=300, extra=0, related=False))
    assert (pair.truth, pair.noise) == ((), {})
    assert abs(pair.g1.degrees.max() - pair.g2.degrees.max()) > 10


def test_an_attack_leaves_the_clean_core_and_its_weights_alone(novel):
    pair = draw(Attack(graph=novel, pi_plus=0.2, pi_minus=0.2, s_plus=1, s_minus=1))
    before, after = aligned(pair)
    labels = np.array([pair.noise[b] for _, b in pair.truth])
    clean, plus, minus = (labels == label for label in ("clean", "edges added", "edges removed"))
    assert pair.g1 is novel
    np.testing.assert_array_equal(after[clean][:, clean], before[clean][:, clean])
    np.testing.assert_array_equal(after[plus][:, minus], before[plus][:, minus])
    assert after[plus][:, clean].all() and not after[minus][:, ~plus].any()


def test_white_noise_joins_a_graph_at_its_mean_degree_and_adds_no_other_edge(novel):
    pair = draw(Attack(graph=novel, white_noise=20))
    np.testing.assert_array_equal(*aligned(pair))
    assert pair.g2.degrees[pair.g2.positions(pair.contamination)].mean() == pytest.approx(6.6, rel=0.4)


def test_an_attack_ignores_the_order_of_the_graph(novel):
    backwards = novel.subgraph(np.arange(novel.vertex_count)[::-1])
    first, second = (draw(Attack(graph=g, pi_plus=0.1, white_noise=5)) for g in (novel, backwards))
    assert (first.g2.fingerprint, first.truth) == (second.g2.fingerprint, second.truth)


def test_resampling_keeps_the_blocks_and_labels_but_not_the_edges():
    graph = draw(BlockModel(vertices=300)).g1
    pair = draw(Resample(graph=graph, white_noise=40), seed=1)
    before, after = aligned(pair)
    first = np.array(graph.attributes["block"]) == "1"
    assert after[first][:, first].mean() == pytest.approx(0.7, abs=0.02)
    assert after[first][:, ~first].mean() == pytest.approx(0.2, abs=0.02)
    assert abs(np.corrcoef(before[first][:, ~first].ravel(), after[first][:, ~first].ravel())[0, 1]) < 0.06
    assert Counter(pair.g2.attributes["block"]) == {"1": 150, "2": 150, "": 40}


@pytest.mark.parametrize(
    ("model", "values"),
    [
        (BlockModel, {"rho": 1.5}),
        (BlockModel, {"s_plus": float("nan")}),
        (BlockModel, {"block_noise": 2.5}),
        (BlockModel, {"block_matrix": [[0.5, 0.1], [0.2, 0.5]]}),
        (BlockModel, {"block_matrix": [[0.5, 0.1]]}),
        (BlockModel, {"block_matrix": [[2]]}),
        (BlockModel, {"sizes": (1, 2, 3)}),
        (BlockModel, {"sizes": (5, -1)}),
        (BlockModel, {"block_probabilities": (0.5, 0.6)}),
        (DotProductModel, {"negative": 2}),
        (DotProductModel, {"positions": [[1.0, 0.0], [-1.0, 0.0]]}),
        (HeavyTailedModel, {"exponent": 1}),
    ],
)
def test_an_invalid_parameter_is_named(model, values):
    with pytest.raises(InputError, match=next(iter(values))):
        model(**values)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.key)
def test_an_examples_vertices_of_interest_have_counterparts(example):
    pair = example.build()
    assert len(example.suggested(pair)) >= 3
    assert set(example.suggested(pair)) <= dict(pair.truth).keys() - dict(pair.known).keys()


def test_listing_the_examples_imports_nothing_heavy():
    code = "import sys, vncore.simulation.examples; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
