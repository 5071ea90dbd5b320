"""Each optional step of the search, on an input that fails without it."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

import vncore
from vncore.refinement import inputs
from vncore.refinement.confidence import ensemble
from vncore.refinement.model import problem
from vncore.refinement.model.pairs import Pairs, Pins
from vncore.refinement.search.moves import finish
from vncore.refinement.search.multistart import Search
from vncore.refinement.search.percolation import percolate
from vncore.refinement.search.sinkhorn import Balancer
from vncore.refinement.search.starts import StartPlan
from vncore.runtime.progress import SILENT
from vncore.simulation import BlockModel


def hits(pair, known=0, depth=1):
    g1, g2, truth = pair
    pairs = list(truth.items())
    return (vncore.nominate(g1, g2, seeds=pairs[:known]).ranks(pairs[known:]) <= depth).mean()


def gain(monkeypatch, pair, step, nothing, **options):
    with_it = hits(pair, **options)
    monkeypatch.setattr(*step, lambda *_, **__: nothing)
    return with_it - hits(pair, **options)


@pytest.mark.parametrize(
    ("step", "nothing", "seed"), [((Search, "pool"), None, 7), ((StartPlan, "second_opinions"), [], 12)]
)
def test_a_half_found_alignment_is_completed(monkeypatch, make_pair, step, nothing, seed):
    pair = make_pair(nx.powerlaw_cluster_graph(200, 4, 0.3, seed=seed), edges_kept=0.68, seed=seed)
    assert gain(monkeypatch, pair, step, nothing) > 0.2


def test_a_slow_search_aligns_sparse_blocks(monkeypatch):
    model = BlockModel(sizes=(90, 90), block_noise=110, rho=0.82, sparsity=0.3)
    pair = model.sample(np.random.default_rng(2))
    assert gain(monkeypatch, (pair.g1, pair.g2, dict(pair.truth)), (StartPlan, "_slowly"), None) > 0.5


def test_directions_given_at_random_leave_the_lists_as_they_were(make_pair):
    *graphs, _ = make_pair(nx.powerlaw_cluster_graph(300, 3, 0.8, seed=2), edges_kept=0.9)
    rng, directed = np.random.default_rng(0), []
    for graph in graphs:
        ends = rng.permuted(np.transpose(sparse.triu(graph.adjacency).nonzero()), axis=1)
        directed.append(vncore.Graph.from_edges(graph.names, *ends.T, directed=True))
    plain, noisy = vncore.nominate(*graphs), vncore.nominate(*directed)
    assert list(noisy.nominations(top=2)) == list(plain.nominations(top=2))
    assert [(each.name, each.share) for each in noisy.findings.contributions] == [
        ("ties", 1),
        ("direction", 0),
    ]


def test_the_bare_ties_rescue_a_start_that_weights_mislead(monkeypatch, make_pair):
    """One network records closeness and the other distance."""
    first, rng = nx.gnm_random_graph(150, 700, seed=1), np.random.default_rng(1)
    nx.set_edge_attributes(first, {edge: rng.lognormal() for edge in first.edges}, "weight")
    second = nx.Graph((u, v, {"weight": 1 / w}) for u, v, w in first.edges(data="weight"))
    pair = make_pair(first, second, edges_kept=0.93, seed=1)
    assert gain(monkeypatch, pair, (StartPlan, "other_kinds"), []) > 0.5


def test_the_untrimmed_start_rescues_a_wrong_trim(monkeypatch, make_pair):
    monkeypatch.setattr(inputs, "planted_suspects", lambda _, g2: g2.degrees > np.median(g2.degrees))
    pair = make_pair(nx.gnm_random_graph(200, 900, seed=1), edges_kept=0.95)
    assert gain(monkeypatch, pair, (StartPlan, "other_kinds"), []) > 0.5


def test_the_heaviest_ties_speak_for_a_thick_graph(monkeypatch, make_pair):
    """The light ties follow places and moods that have changed. The heavy ones last."""
    rng, weights = np.random.default_rng(2), []
    places, bonds = rng.random((100, 3)), 3 * (1 + rng.random((100, 100))) * (rng.random((100, 100)) < 0.08)
    for _ in range(2):
        moved, mood = places + 0.12 * rng.standard_normal(places.shape), rng.normal(0, 1, 100)
        light = 0.1 * np.exp(-8 * cdist(moved, moved) + np.add.outer(mood, mood))
        weights.append(light + bonds * (rng.random(bonds.shape) < 0.85))
    pair = make_pair(*(nx.from_numpy_array(np.triu(each, 1)) for each in weights))
    assert gain(monkeypatch, pair, (inputs, "have_backbones"), False, known=10) > 0.08


def test_weights_that_are_noise_do_not_cost_a_thick_graph_its_ties(make_pair):
    whole, rng = nx.gnp_random_graph(200, 0.5, seed=3), np.random.default_rng(3)
    first, second = (
        nx.Graph((u, v, {"weight": rng.lognormal(0, 2)}) for u, v in whole.edges) for _ in range(2)
    )
    assert hits(make_pair(first, second)) == 1


def test_a_soft_alignment_gives_better_lists_from_faint_evidence(monkeypatch, make_pair):
    """One network has few of the other's ties, and mostly close ones."""
    rng = np.random.default_rng(5)
    busy, places = rng.lognormal(0, 1, 300), rng.random((300, 2))
    chances = 12 * np.outer(busy, busy) * np.exp(-cdist(places, places) / 0.06)
    ties = np.triu(rng.random(chances.shape) < chances, 1)
    fewer = ties & (rng.random(ties.shape) < 0.06 * np.minimum(chances, 3) / np.sqrt(np.outer(busy, busy)))
    pair = make_pair(*(nx.from_numpy_array(each, edge_attr=None) for each in (ties, fewer)))
    with_it = hits(pair, known=60, depth=10)
    monkeypatch.setattr(ensemble, "_mixed", lambda _, regrown, __: regrown)
    assert with_it > hits(pair, known=60, depth=10) + 0.025


def test_growth_by_agreement_gets_past_false_pairs(make_pair):
    g1, g2, truth = make_pair(nx.powerlaw_cluster_graph(1450, 2, 0.9, seed=6), edges_kept=0.85)
    known = sorted(truth, key=lambda name: -g1.degrees[g1.index[name]])[20:30]
    given = inputs.Inputs(g1, g2, vncore.Settings(seeds={name: truth[name] for name in known}))
    start, true = given.problem.pins.known, given.pairs(tuple(truth.items()))
    plain, agreed = (
        finish(given.problem, start, SILENT),
        percolate(given.problem, start, SILENT, np.random.default_rng(0)),
    )
    assert true.at(agreed.matches).sum() > true.at(plain.matches).sum() + 0.07 * len(truth)


@pytest.mark.parametrize(
    ("closure", "stability", "tried"), [(0.9, 0.3, True), (0.9, 0.6, False), (0, 0.05, False)]
)
def test_growth_by_agreement_is_for_clustered_graphs_that_are_not_yet_stable(
    make_pair, closure, stability, tried
):
    g1, g2, _ = make_pair(nx.powerlaw_cluster_graph(1450, 2, closure, seed=6))
    assert ensemble._may_be_blocked(inputs.Inputs(g1, g2, vncore.Settings()).problem, stability) == tried


def test_bidding_takes_a_column_from_a_row_that_wants_it_far_less():
    """Scaling alone stops while so small a share of the rows is in conflict."""
    scores = np.full((2000, 2000), -50, np.float32)
    np.fill_diagonal(scores, 200)
    scores[0, :2] = 5, 40
    nobody, none = np.zeros(2000, bool), Pairs.none(scores.shape)
    scaled, bid = (
        Balancer(Pins(none, none, nobody, nobody), SILENT).dense(scores.copy(), 0.0, firm)
        for firm in (False, True)
    )
    assert scaled[0, 0] < 0.01 < 0.9 < bid[0, 0]


def test_ties_made_at_random_make_a_vertex_odd():
    graph, rng = nx.random_geometric_graph(300, 0.12, seed=7), np.random.default_rng(7)
    graph.add_edges_from((0, other) for other in rng.choice(range(1, 300), 25, replace=False).tolist())
    both = vncore.read_graph(graph)
    odd = problem.oddness(inputs.Inputs(both, both, vncore.Settings()).problem.x)
    assert np.flatnonzero(odd > 0.9).tolist() == [both.index["0"]]
