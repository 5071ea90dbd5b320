"""Each step of the search for a small group, on an input that needs it."""

from dataclasses import replace
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs, Pins
from vncore.refinement.model.problem import Problem
from vncore.refinement.search.groups import beam, place, placements, recognition
from vncore.refinement.search.groups.chain import Chain
from vncore.refinement.search.groups.communities import likely_communities, surroundings
from vncore.refinement.search.groups.degrees import DegreeRatios
from vncore.refinement.search.groups.joining import joining_score
from vncore.refinement.search.groups.keeping import all_but_a_circle
from vncore.refinement.search.groups.likeness import Likeness
from vncore.refinement.search.groups.links import LinkOdds
from vncore.refinement.search.groups.polish import Found, splice
from vncore.refinement.search.groups.rates import NOWHERE, Rates, Setting, as_pairs
from vncore.refinement.search.groups.region import Region
from vncore.refinement.search.groups.search import Search
from vncore.refinement.search.groups.subjects import Subjects, likely_subjects
from vncore.runtime.progress import SILENT

TOWN = nx.planted_partition_graph(5, 30, 0.35, 0.008, seed=1)
NOBODY = np.zeros(0, np.int64)


def sought(whole, members, edges_kept=0.95):
    """The first guess at the rates, and the true placement. The group is shuffled."""
    rng = np.random.default_rng(0)
    truth, networks = rng.permutation(members), []
    for order in (truth.tolist(), sorted(whole)):
        kept = nx.empty_graph(order)
        kept.add_edges_from(edge for edge in whole.subgraph(order).edges if rng.random() < edges_kept)
        networks.append(Network.of(nx.to_scipy_sparse_array(kept, order)))
    none = Pairs.none((len(truth), len(whole)))
    problem = Problem(*networks, Pins(none, none, np.zeros(len(truth), bool), np.zeros(len(whole), bool)))
    return Rates.guess(Setting.of(problem, LinkOdds.of(problem.y, rng), rng)), truth


def searching(guess):
    rng = np.random.default_rng(0)
    return Search(guess.setting, recognition.Recognition.of(guess.setting, rng), rng)


@pytest.fixture(scope="module")
def community():
    return sought(TOWN, range(30))


@pytest.fixture(scope="module")
def city():
    """Most ties lead to a few hubs, which are tied to each other."""
    return nx.expected_degree_graph(220 / np.arange(1, 501) ** 0.5, seed=1, selfloops=False)


def with_contacts(whole, degree):
    subject = min(whole, key=lambda vertex: abs(whole.degree[vertex] - degree))
    guess, truth = sought(whole, [subject, *whole[subject]])
    return guess, truth, int(np.flatnonzero(truth == subject)[0])


def test_a_subject_leads_to_contacts_who_have_most_ties_elsewhere(city):
    guess, truth, subject = with_contacts(city, 28)
    assert likely_subjects(guess.setting.problem.x)[0] == subject
    assert (Subjects(guess, np.random.default_rng(0)).grow(subject, SILENT) == truth).mean() > 0.4


def test_the_search_matches_a_large_neighbourhood_whole(monkeypatch, city):
    guess, truth, _ = with_contacts(city, 45)
    monkeypatch.setattr(Search, "_starts", lambda self, _: iter([self._community(np.arange(300, 360))]))
    monkeypatch.setattr(Search, "_improve", lambda *_: None)
    search = searching(guess)
    search._search(SILENT, rounds=1)
    assert (search._best.placement == truth).mean() > 0.6


def test_a_subjects_contacts_are_a_likelier_group_than_their_ties_alone_make_them(city):
    guess, truth, subject = with_contacts(city, 28)
    y, known = guess.setting.problem.y, np.zeros(len(truth), bool)
    without = joining_score(y, truth, known, NOBODY)
    assert joining_score(y, truth, known, truth[[subject]]) > without + len(truth)
    assert joining_score(y, truth, known, np.delete(truth, subject)[:3]) == pytest.approx(without, abs=1)


def test_triangles_suggest_a_true_pair_to_start_from(community):
    guess, truth = community
    row, column = Likeness.of(guess, np.arange(30), SILENT).anchors()[0]
    assert truth[row] == column


def test_a_narrow_beam_needs_the_triangles_of_ties(monkeypatch):
    circles = [nx.powerlaw_cluster_graph(30, 3, 0.7, seed=seed) for seed in range(10)]
    guess, truth = sought(nx.disjoint_union_all(circles), range(30))
    guide = Likeness.of(guess, np.arange(30), SILENT).guide
    order = beam.placing_order(guess.setting.ties, NOBODY, np.random.default_rng(0))

    def right():
        return (beam.Beam(guess, order, 1, guide).grow(NOBODY, SILENT) == truth).mean()

    assert right() > 0.8
    monkeypatch.setattr(beam, "_TRIANGLE_WEIGHT", 0.0)
    assert right() < 0.5


def test_a_guide_decides_between_places_that_fit_alike():
    guess, truth = sought(nx.disjoint_union_all([TOWN.subgraph(range(30))] * 2), range(30), edges_kept=1)
    order = beam.placing_order(guess.setting.ties, NOBODY, np.random.default_rng(0))
    for wanted in (truth, truth + 30):
        guided = beam.Beam(guess, order, 1, lambda row, columns, wanted=wanted: columns == wanted[row])
        assert (guided.grow(NOBODY, SILENT) == wanted).all()


def test_the_shuffles_of_a_clique_do_not_fill_the_beam():
    shuffles = [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [1, 2, 4], [3, 2, 1]]
    assert beam._few_of_each_set(np.array(shuffles)).tolist() == [True, True, True, False, True, False]


def test_the_community_most_like_the_group_comes_first():
    whole = nx.stochastic_block_model([30] * 3, np.diag([0.2, 0.7, 0.4]) + 0.004, seed=1)
    problem = sought(whole, range(60, 90))[0].setting.problem
    found = likely_communities(problem, np.array([30, 31, 70, 71]), 32, SILENT)
    assert len(found) == 2
    assert (found[0] >= 60).sum() >= 28


def test_a_few_members_draw_in_their_community(community):
    guess, truth = community
    assert (surroundings(guess.setting.problem, truth[:12], 30) < 30).sum() >= 27


def test_regrowing_mends_a_placement_that_is_half_right(community):
    guess, truth = community
    half = np.r_[truth[:15], np.roll(truth[15:], 1)]
    regrow = searching(guess)._regrow(Found(half, guess, 0, 0))
    assert (regrow(SILENT) == truth).mean() > 0.9


@pytest.fixture(scope="module")
def halves():
    """Two communities, and two placements that each have only one of them right."""
    guess, truth = sought(TOWN, range(60))
    return guess, truth, np.where(truth < 30, truth, truth + 60), np.where(truth < 30, truth + 60, truth)


def test_splicing_takes_from_each_placement_the_part_that_it_has_right(halves):
    guess, truth, first, second = halves
    assert (splice(Found(first, guess, 0, 0), Found(second, guess, 0, 0)) == truth).mean() > 0.9


def test_the_circle_whose_degrees_fit_badly_is_the_one_to_be_placed_again():
    whole = nx.disjoint_union_all([TOWN.subgraph(range(30))] * 3 + [nx.complete_graph(30)])
    guess, truth = sought(whole, range(90))
    misplaced = Found(np.where(truth < 30, truth + 90, truth), guess, 0, 0)
    rng = np.random.default_rng(0)
    kept = np.concatenate([truth[all_but_a_circle(misplaced, rng)] for _ in range(10)])
    assert (kept < 30).sum() < (kept >= 60).sum() / 2


def test_the_chain_trades_a_whole_part_that_single_moves_would_not_reach(halves):
    guess, truth, first, _ = halves
    region = Region.around(guess, [first, truth], 0)
    chain = Chain(region, first, np.random.default_rng(0))
    chain.trade(region.local(truth), 1.0)
    assert (region.in_y(chain.state) == truth).all()


def test_a_gap_in_a_clique_is_likelier_a_tie_than_a_pair_of_strangers():
    guess, _ = sought(nx.ring_of_cliques(30, 8), range(8), edges_kept=0.85)
    odds = guess.setting.links.among(np.arange(16))
    gaps = guess.setting.problem.y.pattern[:8][:, :8].toarray() + np.eye(8) == 0
    assert odds[:8, :8][gaps].min() > 1 > 100 * np.median(odds[:8, 8:])


def test_the_degrees_of_a_closed_group_come_to_count_for_more():
    guess, truth = sought(nx.disjoint_union(TOWN.subgraph(range(30)), TOWN), range(30), edges_kept=1)
    first = DegreeRatios.guess(guess.setting.problem)
    tables = (each.table() for each in (first, first.refitted(as_pairs(truth, 180))))
    before, after = (table[np.arange(30), kinds[truth]] for table, kinds in tables)
    assert (after > before).all()


def test_an_attribute_that_the_whole_place_shares_does_not_show_that_the_group_is_there():
    everybody = np.arange(10)
    town = SimpleNamespace(at=lambda rows, columns: np.full(len(rows), 3.0))
    name = SimpleNamespace(at=lambda rows, columns: np.where(rows == columns, 3.0, -3.0))
    assert recognition._beyond_the_crowd(town, everybody, everybody) == pytest.approx(0)
    assert recognition._beyond_the_crowd(name, everybody, everybody) == pytest.approx(30)


def test_a_loose_pair_is_trusted_only_if_a_known_pair_places_it():
    guess, truth = sought(nx.disjoint_union(TOWN, nx.path_graph(2)), [*range(30), 150, 151], edges_kept=1)
    problem, matches = guess.setting.problem, as_pairs(truth, 152)
    assert ((place._component_trust(problem, matches) < 0.5) == (truth >= 150)).all()
    pinned = replace(problem, pins=replace(problem.pins, known=matches.where(truth == 150)))
    assert place._component_trust(pinned, matches).min() == 1


@pytest.mark.parametrize(
    ("evidence", "others", "known", "attainable", "present"),
    [
        (20, [], 0, 50, True),
        (1, [-1, -2], 0, -20, False),
        (-30, [-35] * 5, 0, 50, False),
        (-30, [-90] * 5, 0, 50, True),  # It stands far above the resemblances,
        (-30, [-90], 0, 50, False),  # but one of those is too few to tell by.
        (-30, [], 3, 50, True),  # Known pairs vouch for it,
        (-80, [], 3, 50, False),  # up to a point,
        (-80, [], 3, -60, True),  # which is lower for a plain group.
    ],
)
def test_what_makes_a_group_of_forty_present(evidence, others, known, attainable, present):
    placement = np.arange(40)
    rates = SimpleNamespace(setting=SimpleNamespace(known=np.where(placement < known, placement, NOWHERE)))
    places = [Found(placement, rates, 0, each) for each in (evidence, *others)]
    assert (placements.presence(places, attainable) > 0.5) == present


def test_the_same_odds_give_less_confidence_where_the_graphs_agree_on_few_ties():
    chances = np.array([0.2, 0.6, 0.995, 1.0])
    clean, noisy = (placements.flattened(chances, agreement) for agreement in (0.85, 0.5))
    assert clean[2] > 0.9 > noisy[2]
    assert noisy[0] == 0.2
    assert (np.diff(noisy) > 0).all()


def test_a_member_who_dropped_half_its_ties_keeps_a_fair_chance_of_its_own_vertex():
    guess, truth = sought(TOWN, range(30), edges_kept=1)
    problem, row = guess.setting.problem, int(guess.setting.problem.x.degrees.argmax())
    altered = TOWN.copy()
    altered.remove_edges_from(list(TOWN.edges(truth[row]))[::2])
    altered.add_edges_from((truth[row], stranger) for stranger in range(40, 150, 4))
    y, rng = Network.of(nx.to_scipy_sparse_array(altered)), np.random.default_rng(0)
    placement = np.where(np.arange(30) == row, NOWHERE, truth)
    rates = Rates.guess(Setting.of(replace(problem, y=y), LinkOdds.of(y, rng), rng)).refitted(placement)
    chances = placements.member_chances([Found(placement, rates, 0, 0)], rng, SILENT).matrix().toarray()
    assert chances[row, truth[row]] > 0.3
