"""Rival readings, doubted pairs, weak but useful lists, and the calibration's arithmetic."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.special import softmax

import vncore
from vncore.pipeline import run_pipeline
from vncore.refinement.confidence import calibration
from vncore.settings import Settings
from vncore.simulation import Overlap
from vncore.simulation.draft import disguised


def hits(result, truth, depth=1):
    known = {a for a, _ in result.settings.seeds + result.settings.confirmed}
    return (result.ranks([(a, b) for a, b in truth.items() if a not in known]) <= depth).mean()


@pytest.fixture(scope="module")
def mirrored(make_pair):
    """Two samples of a graph whose halves mirror each other, ties across included."""
    half, across = nx.powerlaw_cluster_graph(70, 5, 0.3, seed=1), nx.gnm_random_graph(70, 70, seed=2)
    whole = nx.disjoint_union(half, half)
    whole.add_edges_from(edge for u, v in across.edges for edge in ((u, v + 70), (u + 70, v)))
    g1, g2, truth = make_pair(whole, edges_kept=0.9)
    return g1, g2, truth, vncore.nominate(g1, g2)


def test_a_mirror_image_shares_the_confidence(mirrored):
    _, _, truth, result = mirrored
    assert result.verdict.level == "partial"
    assert "Two readings" in result.verdict.summary
    assert [round(reading.share, 1) for reading in result.findings.readings] in ([0.5, 0.5], [0.6, 0.4])
    assert result.nominations(top=1).confidence.max() < 0.7
    assert hits(result, truth, depth=2) >= 0.9
    assert result.findings.check_next[0] == result.findings.readings[0].deciding


@pytest.mark.parametrize("decision", ["confirm the true pair", "reject the false pair"])
def test_the_deciding_pair_settles_a_mirror_image(mirrored, decision):
    g1, g2, truth, before = mirrored
    true, false = sorted((r.deciding for r in before.findings.readings), key=lambda p: truth[p[0]] != p[1])
    settings = Settings(confirmed=[true]) if decision.startswith("confirm") else Settings(rejected=[false])
    after = run_pipeline(g1, g2, settings, previous=before)
    assert (after.verdict.level, after.findings.readings) == ("strong", ())
    assert hits(after, truth) >= 0.9


def test_wrong_known_pairs_are_honoured_and_doubted(make_pair, social):
    g1, g2, truth = make_pair(social, edges_kept=0.92)
    one, other, *right = (g1.names[v] for v in np.argsort(-g1.degrees, kind="stable")[20:30])
    wrong = {one: truth[other], other: truth[one]}
    result = vncore.nominate(g1, g2, seeds=wrong | {name: truth[name] for name in right})
    found = {(each.query, each.given, each.better) for each in result.findings.doubted}
    assert found == {(name, given, truth[name]) for name, given in wrong.items()}
    assert [row.candidate for row in result.nominations([one], top=2)] == [wrong[one], truth[one]]
    assert sum("contradicts the known pair" in warning for warning in result.warnings) == 2


def test_a_confirmation_that_overrules_a_sure_nominee_is_doubted(make_pair, social):
    g1, g2, truth = make_pair(social, edges_kept=0.92)
    hub, other = (g1.names[v] for v in np.argsort(-g1.degrees, kind="stable")[[5, 90]])
    (doubted,) = vncore.nominate(g1, g2, confirmed=[(hub, truth[other])]).findings.doubted
    assert (doubted.query, doubted.better) == (hub, truth[hub])


@pytest.fixture(scope="module")
def faint(make_pair):
    """Two graphs that share only where people sit."""
    rng = np.random.default_rng(3)
    seats = rng.random((200, 3))
    chance = np.triu(np.exp(-((cdist(seats, seats) / 0.3) ** 2)), 1)
    return make_pair(
        *(nx.from_numpy_array(rng.random(chance.shape) < chance, edge_attr=None) for _ in range(2))
    )


def test_hidden_known_pairs_say_how_deep_to_read(faint):
    g1, g2, truth = faint
    result = vncore.nominate(g1, g2, seeds=list(truth.items())[:50])
    expected = result.findings.expected_hits
    assert result.verdict.level == "partial"
    assert hits(result, truth) < 0.5 < 0.85 < hits(result, truth, 20)
    measured = [hits(result, truth, depth) for depth in (1, 5, 20)]
    assert [expected.first, expected.five, expected.twenty] == pytest.approx(measured, abs=0.15)
    assert hits(result, truth, expected.depth) >= 0.55


def test_known_pairs_that_are_all_false_make_nothing_believable(faint):
    g1, g2, truth = faint
    false = zip(list(truth)[:30], list(truth.values())[30:60], strict=True)
    result = vncore.nominate(g1, g2, seeds=list(false))
    assert result.verdict.level == "none"
    assert result.findings.expected_hits.depth is None


def test_strangers_from_the_same_circle_are_not_confident():
    rng = np.random.default_rng(4)
    graph = vncore.read_graph(nx.random_geometric_graph(500, 0.28, dim=3, seed=4))
    pair = Overlap(graph=disguised(graph, "a", rng)[0], shared=0.8, known=0, edges_kept=0.95).sample(rng)
    result, truth = vncore.nominate(pair.g1, pair.g2, seeds=pair.truth[:3]), dict(pair.truth)
    sure = [row for row in result.nominations(top=1) if row.confidence >= 0.9]
    assert sum(row.candidate == truth.get(row.query) for row in sure) >= 0.6 * len(truth)
    lone = [row for row in result.nominations(top=1) if row.query not in truth]
    assert sum(row.confidence >= 0.9 for row in lone) <= sum(np.exp(row.score) >= 0.9 for row in lone) / 3


def test_hidden_pairs_shift_the_odds_as_far_as_their_number_warrants():
    odds = np.log(np.tile([0.1, 0.2, 0.3, 0.4], (50, 1)))
    shifts = (calibration.likeliest_shifts(odds, np.ones(50), np.arange(n) % 2) for n in (2, 20_000))
    few, many = (softmax(odds[0] + each) for each in shifts)
    assert 0.1 < few[0] < 0.2
    assert many == pytest.approx([0.5, 0.5, 0, 0], abs=0.01)


def test_confidences_fill_each_band_and_ties_share():
    raw = np.array([[0.6, 0.16, 0.04, 0.04, 0, 0], [0.3, 0.3, 0.3, 0, 0, 0]])
    found = calibration.confidences(np.array([[0.5, 0.4, 0.1, 0, 0]] * 2), raw)
    assert found == pytest.approx(np.array([[0.5, 0.2, 0.1, 0.1, 0, 0], [0.3, 0.3, 0.3, 0, 0, 0]]))


def test_the_risk_of_a_stranger_costs_a_nominee_its_place_among_the_confident():
    outcomes = np.array([[0.95, 0.05, 0, 0, 0], [0.95, 0, 0, 0, 0.05], [0.6, 0, 0, 0, 0.4]])
    found = calibration.confidences(outcomes, np.tile([0.9, 0.1], (3, 1)))[:, 0]
    assert found == pytest.approx([0.95, 0.89, 0.6])


def test_the_pairs_to_check_leave_out_a_hub_without_a_counterpart(make_pair):
    world = nx.powerlaw_cluster_graph(200, 2, 0.5, seed=1)
    hub = sorted(world, key=world.degree)[-2]
    g1, g2, truth = make_pair(world, world.subgraph(set(world) - {hub}), edges_kept=0.92)
    queries, candidates = zip(*vncore.nominate(g1, g2).findings.check_next, strict=True)
    assert set(queries) <= truth.keys()
    assert len(set(candidates)) == 5


def test_rejecting_a_sure_nominee_does_not_make_its_neighbour_likely(make_pair):
    g1, g2, truth = make_pair(nx.random_geometric_graph(150, 0.4, dim=3, seed=1), edges_kept=0.95)
    g2 = nx.relabel_nodes(nx.from_scipy_sparse_array(g2.adjacency), dict(enumerate(g2.names)))
    queries = sorted(truth)[:4]
    for query in queries:  # A stranger with most of the counterpart's ties.
        g2.add_edges_from((f"near {query}", other) for other in sorted(g2[truth[query]])[::3])
    after = vncore.nominate(g1, g2, rejected=[(query, truth[query]) for query in queries])
    assert max(row.confidence for row in after.nominations(queries, top=1)) < 0.5


def test_a_namesake_with_other_ties_is_not_confident_when_the_counterpart_is_missing(social):
    rng = np.random.default_rng(9)
    names = {node: "".join(rng.choice(list("abcdefghiklmnoprstu"), 10)) for node in social}
    first, victims = nx.relabel_nodes(social, names), [names[node] for node in range(60, 65)]
    second = first.copy()
    for victim in victims:
        strangers = sorted(set(first) - set(first[victim]) - set(victims))
        second.remove_node(victim)
        second.add_edges_from(
            (victim, other) for other in rng.choice(strangers, first.degree[victim]).tolist()
        )
    result = vncore.nominate(first, second, match_names=True)
    assert {query for query, _ in result.findings.name_conflicts} == set(victims)
    assert result.nominations(victims, top=1).confidence.max() <= 0.4
