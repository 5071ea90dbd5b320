"""Vertices that hide, and adversaries that plant, copy or split them."""

import networkx as nx
import numpy as np
import pytest

import vncore
from vncore.simulation import Attack, BlockModel
from vncore.simulation.draft import disguised


def attacked(graph, seed=0, **attack):
    rng = np.random.default_rng(seed)
    parent, _ = disguised(vncore.read_graph(graph), "a", rng)
    options = {"pi_plus": 0, "pi_minus": 0, "edges_kept": 0.9, "g1_edges_kept": 0.9} | attack
    return Attack(graph=parent, **options).sample(rng)


def hits(result, pair, among=None):
    return (result.ranks([(a, b) for a, b in pair.truth if among is None or a in among]) == 1).mean()


def altered(result):
    return {result.g2.names[v] for v in result.findings.alterations.vertices}


@pytest.fixture(scope="module", params=[400, 1600], ids=["dense", "sparse"])
def network(request):
    return nx.powerlaw_cluster_graph(request.param, 8, 0.3, seed=2)


def test_camouflaged_vertices_are_found_and_called_altered(network):
    pair = attacked(network, random_targets=12, least_degree=20, drop=0.5, add=2.0)
    result, truth = vncore.nominate(pair.g1, pair.g2), dict(pair.truth)
    hiding = {truth[a] for a in pair.attacked}
    assert hits(result, pair, pair.attacked) >= 0.9
    assert len(altered(result) & hiding) >= 10
    assert len(altered(result) - hiding) <= 0.02 * len(truth)

    found = result.findings.alterations
    query = {b: a for a, b in truth.items()}[candidate := result.g2.names[found.vertices[0]]]
    evidence = result.evidence(query, candidate)
    assert (found.dropped[0], found.added[0]) == (len(evidence.dropped), len(evidence.added))
    assert found.added[0] > found.dropped[0] > 0


def test_the_papers_attackers_are_found_and_their_victims_not_accused():
    pair = attacked(nx.powerlaw_cluster_graph(400, 8, 0.3, seed=2), pi_plus=0.1, s_plus=0.2)
    result = vncore.nominate(pair.g1, pair.g2)
    assert hits(result, pair, pair.attacked) >= 0.85
    assert len(altered(result) - {dict(pair.truth)[a] for a in pair.attacked}) <= 8


def test_planted_hubs_do_not_capture_the_search():
    pair = attacked(nx.powerlaw_cluster_graph(2000, 3, 0.7, seed=3), hubs=900, hub_ties=60)
    result = vncore.nominate(pair.g1, pair.g2)
    assert hits(result, pair) >= 0.8
    assert len(pair.contamination.intersection(result.contamination)) >= 0.95 * len(pair.contamination)


@pytest.mark.parametrize("tactic", ["copies", "split"])
def test_doubles_are_listed_together_and_none_is_confident(network, tactic):
    pair = attacked(network, random_targets=5, least_degree=40, tactic=tactic)
    result, truth = vncore.nominate(pair.g1, pair.g2), dict(pair.truth)
    found = {each.query: each for each in result.findings.imitations}
    assert found.keys() == pair.doubles.keys()
    for query, others in pair.doubles.items():
        rows = list(result.nominations([query], top=1 + len(others)))
        assert {row.candidate for row in rows} == set(found[query].candidates) == {truth[query], *others}
        assert found[query].kind == tactic
        assert 0.1 < rows[-1].confidence <= rows[0].confidence <= 0.51


@pytest.mark.parametrize("tactic", ["copies", "split"])
def test_doubles_are_found_in_tight_circles_too(tactic):
    """There a stranger fits well too. Parts show by their disjoint ties, and many doubles betray the rest."""
    tissue = nx.random_geometric_graph(300, 0.3, dim=3, seed=5)
    pair = attacked(tissue, random_targets=20, least_degree=20, tactic=tactic)
    found = {each.query for each in vncore.nominate(pair.g1, pair.g2).findings.imitations}
    assert len(found & pair.doubles.keys()) >= 16
    assert len(found - pair.doubles.keys()) <= 3


def test_vertices_of_a_similar_block_are_no_doubles():
    pair = BlockModel(sizes=(100, 100), block_noise=600, rho=0.8).sample(np.random.default_rng(0))
    result = vncore.nominate(pair.g1, pair.g2)
    assert result.verdict.level == "strong"
    assert result.findings.imitations == ()


def test_camouflage_is_seen_through_when_g2_is_the_smaller_graph():
    pair = attacked(nx.random_geometric_graph(400, 0.25, dim=3, seed=5), random_targets=12, least_degree=20)
    smaller = pair.g2.subgraph(np.argsort(pair.g2.degrees, kind="stable")[3:])
    result = vncore.nominate(pair.g1, smaller)
    assert hits(result, pair, pair.attacked) >= 0.75
    assert len(altered(result)) >= 9
