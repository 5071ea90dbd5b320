from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from vncore.pipeline import run_pipeline
from vncore.settings import Settings
from vncore.views import neighbourhoods
from vncore.views.agreement import matched_groups, matched_positions
from vncore.views.matches import has_matches, who_is
from vncore.views.neighbourhoods import Tie, around_pair


def around(result, query, candidate, steps=1):
    return around_pair(
        result, result.g1.index[query], result.g2.index[candidate], steps, np.random.default_rng(0)
    )


def names_at(result, drawn, place):
    graphs = (result.g1, result.g2)
    return tuple(g.names[v] if v >= 0 else None for g, v in zip(graphs, drawn.vertices[place], strict=True))


def test_a_pairs_ties_are_the_edits_that_were_made(edited):
    drawn = around(edited, "a0", "b0")
    own = {
        names_at(edited, drawn, b): kind
        for (a, b), kind in zip(drawn.ends, drawn.kinds, strict=True)
        if a == 0
    }
    assert own == {
        **{(f"a{v}", f"b{v}"): Tie.KEPT for v in (3, 4, 5)},
        **{(f"a{v}", f"b{v}"): Tie.DROPPED for v in (1, 2)},
        ("a30", "b30"): Tie.ADDED,
        ("a59", None): Tie.UNMATCHED1,
        (None, "x0"): Tie.UNMATCHED2,
    }
    assert drawn.counts.tolist() == [3, 2, 1, 1, 1]
    assert np.allclose(np.linalg.norm(drawn.points, axis=1), drawn.steps)


def test_two_steps_reach_the_neighbours_neighbours_once_each(edited):
    drawn = around(edited, "a0", "b0", steps=2)
    inner, g2 = drawn.vertices[drawn.steps == 1, 1], edited.g2
    expected = {int(w) for v in inner[inner >= 0] for w in g2.neighbours(v)}
    shown = [v for v in drawn.vertices[:, 1].tolist() if v >= 0]
    assert expected <= set(shown) and len(shown) == len(set(shown))
    assert set(g2.positions(f"x{v}" for v in range(1, 12))) <= set(drawn.vertices[drawn.steps == 2, 1])
    assert len(np.unique(drawn.points.round(6), axis=0)) == len(drawn.points)


def test_a_lower_nominee_displaces_the_matches_of_both_vertices(edited):
    drawn = around(edited, "a0", "b3")
    places = {names_at(edited, drawn, place) for place in range(len(drawn.vertices))}
    assert {("a0", "b3"), ("a3", None), (None, "b0")} <= places and drawn.confidence[0] == 0


def test_a_crowded_ring_is_sampled_but_counted_in_full(edited, monkeypatch):
    monkeypatch.setattr(neighbourhoods, "MOST_IN_RING", (4, 4))
    drawn = around(edited, "a0", "b0")
    assert (len(drawn.vertices), drawn.places_left_out, drawn.counts.sum()) == (5, 4, 8)


def test_counterparts_coincide_unless_their_ties_changed(edited):
    first, second = matched_positions(edited)
    gaps = {
        f"a{v}": np.linalg.norm(first[edited.g1.index[f"a{v}"]] - second[edited.g2.index[f"b{v}"]])
        for v in range(59)
    }
    assert set(sorted(gaps, key=gaps.get)[-4:]) == {"a0", "a1", "a2", "a30"}
    assert np.median(list(gaps.values())) < 0.01 * np.median(np.linalg.norm(first, axis=1))


def test_densities_are_counted_ties_with_the_unmatched_apart(edited):
    groups = matched_groups(edited)
    count, rows = len(groups.blocks), np.flatnonzero(edited.partners >= 0)
    assert np.array_equal(groups.first.labels[rows], groups.second.labels[edited.partners[rows]])
    assert (groups.first.sizes[count:].sum(), groups.second.sizes[count:].sum()) == (1, 12)
    assert groups.second.shares[count, count] == 1
    for graph, side in ((edited.g1, groups.first), (edited.g2, groups.second)):
        tied = graph.pattern.toarray()
        for (i, j), share in np.ndenumerate(side.shares):
            these, those = np.flatnonzero(side.labels == i), np.flatnonzero(side.labels == j)
            pairs = list(combinations(these, 2) if i == j else product(these, those))
            assert share == pytest.approx(np.mean([tied[pair] for pair in pairs]) if pairs else 0)


def test_reverse_lookup_agrees_with_the_rank_lists(edited):
    lists = list(edited.nominations())
    for name in ("b7", "x0", "x5"):
        expected = {each.query: each.confidence for each in lists if each.candidate == name}
        found = {edited.g1.names[v]: chance for v, chance in who_is(edited, edited.g2.index[name], 60)}
        assert found == pytest.approx({query: chance for query, chance in expected.items() if chance >= 0.01})
    assert who_is(edited, edited.g2.index["b7"], 3) == [(edited.g1.index["a7"], 1.0)]


def test_without_refinement_reverse_lookup_follows_the_score_and_the_users_decisions(edited):
    plain = run_pipeline(edited.g1, edited.g2, Settings(refine=False, trim="none"))
    scores = {each.query: each.score for each in plain.nominations() if each.candidate == "b7"}
    vertex, nearest = plain.g2.index["b7"], sorted(scores, key=scores.get, reverse=True)
    assert not has_matches(plain)
    assert who_is(plain, vertex, 1) == [(plain.g1.index[nearest[0]], None)]
    decided = replace(plain.settings, rejected=((nearest[0], "b7"),), confirmed=((nearest[9], "b7"),))
    found = who_is(replace(plain, settings=decided), vertex, 2)
    assert [plain.g1.names[v] for v, _ in found] == [nearest[9], nearest[1]]
