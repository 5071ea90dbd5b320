from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import vncore
from vncore.graph import Graph
from vncore.simulation import Attack, Group, Overlap, Resample
from vncore.simulation.parts import grown_group

SOURCE = nx.relabel_nodes(nx.powerlaw_cluster_graph(300, 4, 0.5, seed=1), "v{}".format)
GRAPH = vncore.read_graph(SOURCE)


def draw(kind=Attack, graph=GRAPH, seed=0, **values):
    return kind(graph=graph, **values).sample(np.random.default_rng(seed))


def contacts(pair, name2):
    """A G2 vertex's neighbours, under their G1 names where they have one."""
    back = {b: a for a, b in pair.truth}
    names = (pair.g2.names[v] for v in pair.g2.neighbours(pair.g2.index[name2]))
    return {back.get(name, name) for name in names}


def rows(graph, rename=None):
    ties, names = graph.ties, [(rename or {}).get(name, name) for name in graph.names]
    return {
        (names[u], names[v], ties.layer_names[layer], weight)
        for u, v, layer, weight in zip(ties.sources, ties.targets, ties.layers, ties.weights, strict=True)
    }


def rich_graph():
    """Directed, signed, in two layers and two modes. Every "pays" leads from mode 0 to mode 1."""
    rng = np.random.default_rng(0)
    modes = np.arange(80) % 2
    ends = np.column_stack([2 * rng.integers(40, size=400), 2 * rng.integers(40, size=400) + 1])
    layers = rng.integers(2, size=400)
    ends[layers == 1] = ends[layers == 1, ::-1]
    weights, names = rng.choice([-2, 1, 3], 400), [f"v{v}" for v in range(80)]
    graph = Graph.from_edges(
        names, *ends.T, weights, directed=True, layers=layers, layer_names=["pays", "sues"]
    )
    return replace(graph, modes=modes)


@pytest.mark.parametrize("nearby", [0, 1])
def test_camouflage_drops_and_adds_what_was_asked(nearby):
    pair, before = draw(targets=("v40",), drop=0.5, add=2, nearby=nearby), set(SOURCE["v40"])
    after = contacts(pair, dict(pair.truth)["v40"])
    assert abs(len(after & before) - len(before) / 2) <= 0.5
    assert len(after - before) == 2 * len(before)
    assert all(before & set(SOURCE[name]) for name in after - before) == bool(nearby)
    assert pair.attacked == {"v40": "camouflaged"}
    assert all(contacts(pair, b) - {"v40"} == set(SOURCE[a]) - {"v40"} for a, b in pair.truth if a != "v40")


def test_camouflage_that_does_not_fit_says_so():
    assert not draw(targets=("v40",)).warnings
    assert draw(targets=("v40", "v299"), add=40).warnings[0].startswith("1 of the 2 targets ran out")


def test_random_targets_have_the_least_degree_and_join_the_named_ones():
    pair = draw(targets=("v299",), random_targets=20, least_degree=10)
    assert len(pair.subjects) == 21
    assert set(pair.attacked) == set(pair.subjects)
    assert [name for name in pair.subjects if SOURCE.degree[name] < 10] == ["v299"]


def test_copies_have_their_targets_ties_and_parts_divide_them():
    before = set(SOURCE["v7"])
    pair = draw(targets=("v7",), tactic="copies", copies=3, copied=1)
    assert [contacts(pair, b) for b in (dict(pair.truth)["v7"], *pair.doubles["v7"])] == [before] * 4
    assert (pair.attacked, pair.contamination) == ({"v7": "copied"}, set(pair.doubles["v7"]))
    pair = draw(targets=("v7",), tactic="split", parts=3)
    parts = [contacts(pair, b) for b in (dict(pair.truth)["v7"], *pair.doubles["v7"])]
    assert sorted(name for part in parts for name in part) == sorted(before)
    assert len(parts[0]) == max(map(len, parts)) <= min(map(len, parts)) + 1


def test_hubs_and_white_noise_stay_apart_from_copies():
    pair = draw(targets=("v7",), tactic="copies", copied=1, hubs=5, hub_ties=70, white_noise=30)
    assert [len(contacts(pair, b)) for b, label in pair.noise.items() if label == "planted hub"] == [70] * 5
    assert all(contacts(pair, b) == set(SOURCE["v7"]) for b in pair.doubles["v7"])


def test_both_graphs_can_be_independent_samples():
    pair = draw(edges_kept=0.7, g1_edges_kept=0.7)
    order = pair.g2.positions(dict(pair.truth)[name] for name in pair.g1.names)
    both = pair.g1.pattern.multiply(pair.g2.subgraph(order).pattern).nnz / GRAPH.pattern.nnz
    assert (pair.g1.edge_count / GRAPH.edge_count, both) == pytest.approx((0.7, 0.49), abs=0.04)


@pytest.mark.parametrize(("kind", "values"), [(Attack, {}), (Group, {"edges_kept": 1, "size": 80})])
def test_directions_layers_and_signs_are_carried(kind, values):
    graph = rich_graph()
    pair = draw(kind, graph, **values)
    assert rows(pair.g1) == rows(pair.g2, {b: a for a, b in pair.truth}) == rows(graph)


@pytest.mark.parametrize("tactic", ["camouflage", "copies", "split"])
def test_new_ties_respect_the_modes_and_their_directions(tactic):
    values = {"random_targets": 9, "nearby": 0.5, "hubs": 3, "hub_ties": 9, "pi_plus": 0.2, "white_noise": 4}
    g2 = draw(graph=rich_graph(), tactic=tactic, **values).g2
    assert (g2.modes[g2.ties.sources] == g2.ties.layers).all()
    assert (g2.modes[g2.ties.targets] != g2.ties.layers).all()
    assert (g2.ties.adjacency(g2.vertex_count) != g2.adjacency).nnz == 0


def test_resampling_says_what_it_drops():
    assert "directions" in draw(Resample, rich_graph(), white_noise=5).warnings[0]
    assert not draw(Resample, white_noise=5).warnings


def test_each_member_of_a_grown_group_was_the_best_tied_in():
    members = [GRAPH.names[v] for v in grown_group(GRAPH, 50, 30, np.random.default_rng(0))]
    for size in range(1, 30):
        inside = set(members[:size])
        pull = {v: len(inside & set(SOURCE[v])) / SOURCE.degree[v] ** 0.5 for v in set(SOURCE) - inside}
        assert pull[members[size]] == pytest.approx(max(pull.values()))


def test_a_group_is_in_everybody_with_well_connected_known_pairs():
    pair = draw(Group, size=30, known=10, around="v50")
    assert (pair.g1.vertex_count, len(pair.truth), pair.g2.vertex_count) == (30, 30, 300)
    assert "v50" in pair.g1.index
    assert len(set(pair.known) & set(pair.truth)) == 10
    assert pair.g1.degrees[pair.g1.positions(dict(pair.known))].min() >= np.median(pair.g1.degrees)
    assert not pair.contamination


def test_subjects_come_with_all_their_contacts_and_an_absent_group_with_none():
    pair = draw(Group, subjects=3)
    assert set(pair.g1.names) == {v for subject in pair.subjects for v in SOURCE[subject]}
    pair = draw(Group, absent=True)
    assert (pair.g2.vertex_count, pair.truth, pair.known) == (260, (), ())


@pytest.mark.parametrize(("shared", "size"), [(0, 150), (0.5, 200), (1, 300)])
def test_overlapping_parts_share_what_was_asked(shared, size):
    pair = draw(Overlap, shared=shared, edges_kept=1)
    assert (pair.g1.vertex_count, pair.g2.vertex_count, len(pair.truth)) == (size, size, shared * size)
    common = set(dict(pair.truth))
    assert all(contacts(pair, b) & common == set(SOURCE[a]) & common for a, b in pair.truth)


@pytest.mark.parametrize(
    ("kind", "values"), [(Attack, {"random_targets": 9, "hubs": 2}), (Group, {}), (Overlap, {"known": 4})]
)
def test_the_order_of_the_rows_does_not_matter(kind, values):
    first, second = (draw(kind, graph, **values) for graph in (GRAPH, GRAPH.subgraph(np.arange(300)[::-1])))
    assert (first.g2.fingerprint, first.truth, first.known) == (
        second.g2.fingerprint,
        second.truth,
        second.known,
    )


@pytest.mark.parametrize(
    ("kind", "values", "message"),
    [
        (Attack, {"targets": ("v1x",)}, 'no vertex named "v1x"'),
        (Attack, {"random_targets": 50, "least_degree": 40}, "lower least_degree"),
        (Attack, {"hubs": 1, "hub_ties": 301}, "only 300"),
        (Attack, {"tactic": "flee"}, "choose one of camouflage"),
        (Group, {"size": 301}, "only 300 of the 301"),
        (Group, {"size": 300, "absent": True}, "nothing is left"),
        (Group, {"size": 4}, "known is 3"),
    ],
)
def test_what_cannot_be_drawn_is_refused(kind, values, message):
    with pytest.raises(vncore.InputError, match=message):
        draw(kind, **values)
