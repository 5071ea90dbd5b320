"""A small group inside a large network."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import vncore
from vncore.errors import Cancelled
from vncore.graph import Graph
from vncore.refinement import refine
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.modes import SameMode
from vncore.refinement.search.groups import search
from vncore.refinement.search.groups.chain import Chain
from vncore.refinement.search.groups.links import LinkOdds
from vncore.refinement.search.groups.place import is_group, place_group
from vncore.refinement.search.groups.placements import Placements
from vncore.refinement.search.groups.rates import NOWHERE, Rates, Setting
from vncore.refinement.search.groups.region import Region
from vncore.runtime.progress import SILENT, Progress
from vncore.settings import Settings

WEIGHTED = Path(__file__).parents[3] / "shared" / "data" / "reported" / "pair_weighted_subgraph"


@pytest.fixture(autouse=True)
def narrow_beams(monkeypatch):
    """These networks are tiny, and a full beam would only slow the tests."""
    monkeypatch.setattr(search, "_START_WORK", 1e4)
    monkeypatch.setattr(search, "_REGROW_WORK", 3e3)


@pytest.fixture(scope="module")
def town():
    """Five communities of 30, which are alike in everything but their detail."""
    return nx.planted_partition_graph(5, 30, 0.35, 0.008, seed=1)


def place(g1, g2, progress=SILENT, **settings) -> Placements:
    inputs = Inputs(g1, g2, Settings(**settings))
    return place_group(inputs.problem, inputs.rng, progress)


def true_chances(placements, g1, g2, truth):
    return placements.chances.matrix().toarray()[g1.positions(truth), g2.positions(truth.values())]


@pytest.mark.parametrize(
    ("members", "everybody", "expected"),
    [(25, 100, True), (150, 620, True), (500, 100_000, True), (500, 2000, False), (387, 765, False)],
)
def test_the_sizes_choose_the_search(members, everybody, expected):
    g1, g2 = (Graph.from_edges([str(v) for v in range(size)], [0], [1]) for size in (members, everybody))
    assert is_group(Inputs(g1, g2, Settings()).problem) == expected
    assert is_group(Inputs(g2, g1, Settings()).problem) == expected


@pytest.mark.parametrize(
    ("blocks", "sizes", "verdicts", "tried", "chosen"),
    [
        (False, (200, 800), ("strong", "none"), ["group"], "group"),
        (True, (200, 800), ("strong", "strong"), ["whole"], "whole"),
        (True, (200, 800), ("partial", "strong"), ["whole", "group"], "group"),
        (True, (200, 800), ("partial", "none"), ["whole", "group"], "whole"),
        (True, (200, 5000), ("strong", "strong"), ["group"], "group"),
        (True, (200, 5000), ("strong", "none"), ["group", "whole"], "whole"),
        (True, (200, 5000), ("none", "none"), ["group", "whole"], "group"),
        (False, (300, 1200), ("partial", "strong"), ["whole"], "whole"),
        (False, (300, 1200), ("none", "strong"), ["whole", "group"], "group"),
    ],
)
def test_block_models_and_large_groups_may_get_both_searches(
    monkeypatch, blocks, sizes, verdicts, tried, chosen
):
    levels, calls = dict(zip(("whole", "group"), verdicts, strict=True)), []

    def result_of(name):
        calls.append(name)
        return SimpleNamespace(name=name, verdict=SimpleNamespace(level=levels[name]))

    monkeypatch.setattr(refine, "is_block_model", lambda *_: blocks)
    monkeypatch.setattr(refine, "_refine_whole", lambda *_, **__: (result_of("whole"), None))
    monkeypatch.setattr(refine, "_refine_group", lambda *_: result_of("group"))
    g1, g2 = (Graph.from_edges([str(v) for v in range(size)], [0], [1]) for size in sizes)
    refinement, _ = refine.refine(Inputs(g1, g2, Settings()), None, SILENT)
    assert (calls, refinement.name) == (tried, chosen)


def test_the_chain_moves_with_the_chances_that_the_score_implies(make_pair):
    whole = nx.gnp_random_graph(12, 0.5, seed=2)
    nx.set_edge_attributes(whole, {edge: 1.0 + sum(edge) % 5 for edge in whole.edges}, "weight")
    g1, g2, _ = make_pair(whole.subgraph(range(6)), whole, edges_kept=0.9)
    problem, rng = Inputs(g1, g2, Settings()).problem, np.random.default_rng(0)
    rates = Rates.guess(Setting.of(problem, LinkOdds.of(problem.y, rng), rng))
    assert rates.channels
    region = Region.around(rates, [np.arange(6), np.arange(6, 12)], 2)
    chain, temperature = Chain(region, np.array([3, NOWHERE, 7, 0, NOWHERE, 9]), rng), 20.0
    for _ in range(4):
        state = chain.state.copy()
        scores = np.empty((6, 13))
        for row, column in np.ndindex(scores.shape):
            moved = state.copy()
            moved[state == column] = state[row]
            moved[row] = column if column < 12 else NOWHERE
            scores[row, column] = region.score(moved) / temperature
        expected = np.exp(scores) / np.exp(scores).sum(axis=1, keepdims=True)
        assert chain.sweep(temperature) == pytest.approx(expected, rel=1e-3)


def test_a_group_is_found_without_known_pairs_and_its_missing_members_are_not(make_pair, town):
    g1, g2, truth = make_pair(town.subgraph(range(30)), town.subgraph(range(3, 150)), edges_kept=0.95)
    found = place(g1, g2)
    assert found.presence > 0.95
    assert (found.alternatives, found.plain, found.advice) == ((), False, "")
    assert (true_chances(found, g1, g2, truth) > 0.9).mean() > 0.9
    assert found.chances.row_sums().max() < 1 + 1e-6
    missing = g1.positions(name for name in g1.names if name not in truth)
    assert found.chances.row_maxima(empty=0.0)[missing].max() < 0.5


def test_an_absent_group_is_not_taken_for_a_community_like_it(make_pair, town):
    g1, g2, _ = make_pair(town.subgraph(range(30)), town.subgraph(range(30, 150)))
    found = place(g1, g2)
    assert found.presence < 0.05
    assert found.chances.values.max() < 0.05
    assert not found.plain
    assert "absent" in found.advice


def test_weights_that_follow_from_the_vertices_do_not_make_an_absent_group_present(make_pair):
    whole, activity = nx.complete_graph(60), np.random.default_rng(0).lognormal(size=60)
    nx.set_edge_attributes(
        whole, {(a, b): np.ceil(3 * activity[a] * activity[b]) for a, b in whole.edges}, "weight"
    )
    g1, g2, _ = make_pair(whole.subgraph(range(12)), whole.subgraph(range(12, 60)), edges_kept=0.9)
    assert place(g1, g2).presence < 0.5


def test_a_plain_group_is_called_so(make_pair):
    g1, g2, _ = make_pair(nx.path_graph(6), nx.random_labeled_tree(80, seed=1))
    found = place(g1, g2)
    assert found.plain
    assert "known pairs" in found.advice
    assert found.chances.values.max() < 0.3


def test_two_copies_share_the_confidence_until_a_pair_is_confirmed(make_pair, town):
    half = town.subgraph(range(60))
    g1, g2, truth = make_pair(town.subgraph(range(30)), nx.disjoint_union(half, half))
    found = place(g1, g2)
    assert len(found.alternatives) == 2
    assert min(each.share for each in found.alternatives) > 0.4
    assert true_chances(found, g1, g2, truth).max() < 0.6
    decided = place(g1, g2, confirmed=(next(iter(truth.items())),))
    assert np.median(true_chances(decided, g1, g2, truth)) > 0.9


def test_a_wrong_known_pair_is_honoured_and_does_no_further_harm(make_pair, town):
    g1, g2, truth = make_pair(town.subgraph(range(30)), town, edges_kept=0.9)
    (first, _), *rest = truth.items()
    stranger = next(name for name in g2.names if name not in truth.values())
    found = place(g1, g2, seeds=((first, stranger), *rest[:2]))
    assert true_chances(found, g1, g2, {first: stranger}) == 1
    assert (true_chances(found, g1, g2, dict(rest)) > 0.9).mean() > 0.9


def test_each_part_of_a_disconnected_group_is_found(make_pair, town):
    parts = nx.compose(town.subgraph(range(30)), town.subgraph(range(60, 90)))
    g1, g2, truth = make_pair(parts, town)
    assert (true_chances(place(g1, g2), g1, g2, truth) > 0.9).mean() > 0.9


def test_rejections_and_hard_rules_hold(make_pair, town):
    g1, g2, truth = make_pair(town.subgraph(range(30)), town)
    rejected, (odd, counterpart), *rest = truth.items()
    inputs = Inputs(g1, g2, Settings(rejected=(rejected,), seeds=tuple(rest[:3])))
    kinds = np.array(g1.names) == odd, np.zeros(g2.vertex_count, bool)
    found = place_group(replace(inputs.problem, terms=(SameMode(*kinds),)), inputs.rng, SILENT)
    assert not true_chances(found, g1, g2, dict([rejected, (odd, counterpart)])).any()
    assert (true_chances(found, g1, g2, dict(rest)) > 0.9).mean() > 0.9


def test_weights_on_one_scale_place_a_group_that_its_ties_could_not(make_pair):
    whole, rng = nx.grid_2d_graph(10, 10), np.random.default_rng(3)
    nx.set_edge_attributes(whole, {edge: rng.lognormal() for edge in whole.edges}, "weight")
    g1, g2, truth = make_pair(whole.subgraph(np.ndindex(4, 4)), whole)
    assert true_chances(place(g1, g2), g1, g2, truth).min() > 0.9


@pytest.mark.skipif(not WEIGHTED.exists(), reason="needs the shared data")
def test_the_reported_weighted_subgraph_is_solved_without_seeds():
    g1, g2 = (vncore.read_graph(WEIGHTED / name) for name in ("g1.csv", "g2.csv"))
    truth = dict(line.split(",") for line in (WEIGHTED / "truth.csv").read_text().split()[1:])
    assert true_chances(place(g1, g2), g1, g2, truth).min() > 0.9


@pytest.mark.parametrize(
    ("group", "whole"), [(nx.empty_graph(3), nx.path_graph(2)), (nx.path_graph(2), nx.empty_graph(3))]
)
def test_graphs_with_hardly_any_ties_give_no_confident_answer(make_pair, group, whole):
    g1, g2, _ = make_pair(group, nx.compose(whole, nx.empty_graph(12)))
    assert place(g1, g2).chances.values.max(initial=0) < 0.5


def test_cancel_lands_during_the_search(make_pair, town):
    def cancel_soon(activity, fraction):
        if fraction > 0.05:
            raise Cancelled

    g1, g2, _ = make_pair(town.subgraph(range(30)), town)
    with pytest.raises(Cancelled):
        place(g1, g2, Progress(cancel_soon))
