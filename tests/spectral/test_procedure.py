from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from scipy.spatial.distance import mahalanobis

from vncore.errors import Cancelled, InputError
from vncore.graph import Graph
from vncore.runtime.cache import StageCache
from vncore.runtime.progress import SILENT, Progress
from vncore.settings import Settings
from vncore.simulation.models import BlockModel
from vncore.spectral import stages
from vncore.spectral.mahalanobis import distances
from vncore.spectral.nearest import nearest
from vncore.spectral.procedure import run_spectral
from vncore.spectral.results import RemovedBy

TRIMS = ("model", "diffuse", "two-stage", "degree", "none")
PAIR = BlockModel(block_noise=400, rho=0.7).sample(np.random.default_rng(0))
CACHE = StageCache(500)

# Numerical warnings mean a NaN or an infinity on its way to the ranking.
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def run(g1=PAIR.g1, g2=PAIR.g2, cache=CACHE, progress=SILENT, **choices):
    return run_spectral(g1, g2, Settings(**{"trim": "model", **choices}), progress, cache)


def hits_at_20(found, pair=PAIR):
    rows, columns = pair.g1.positions(a for a, _ in pair.truth), pair.g2.positions(b for _, b in pair.truth)
    table = distances(found, rows) + 1e9 * ~found.kept
    return ((table <= table[np.arange(len(rows)), columns, None]).sum(axis=1) <= 20).mean()


def as_graph(network):
    numbered = nx.convert_node_labels_to_integers(network)
    return Graph.from_edges([f"v{v}" for v in numbered], *np.array(numbered.edges).reshape(-1, 2).T)


@pytest.mark.parametrize("choices", [{}, {"d1": 2, "d2": 6, "k1": 2, "k2": 6}, {"alignment": "indefinite"}])
def test_model_trim_recovers_the_papers_simulation(choices):
    found = run(**choices)
    clean = ~np.isin(PAIR.g2.names, list(PAIR.contamination))
    assert (found.kept == clean).mean() > 0.97
    assert (found.embedding1.dimension, found.clustering1.count, found.model.clustering.count) == (2, 2, 6)
    np.testing.assert_allclose(np.sort(found.matching.b1.ravel()), [0.2, 0.2, 0.3, 0.7], atol=0.02)
    assert hits_at_20(found) > 0.27
    assert found.warnings == ()


def test_model_trim_without_seeds_beats_the_baselines_with_them():
    baselines = [run(trim=trim, seeds=PAIR.truth[::50]) for trim in ("degree", "none")]
    assert all(0.08 < hits_at_20(baseline) < hits_at_20(run()) for baseline in baselines)
    assert {baseline.alignment.method for baseline in baselines} == {"10 seeds"}


def test_two_stage_removes_both_kinds_of_noise():
    pair = BlockModel(block_noise=1000, white_noise=500).sample(np.random.default_rng(0))
    found = run(pair.g1, pair.g2, trim="two-stage", d1=2, d2=6, k1=2, k2=6, penalty=0.2)
    assert set(found.removed_by) == {RemovedBy.NOTHING, RemovedBy.DIFFUSE, RemovedBy.MODEL}
    assert hits_at_20(found, pair) > 0.2


@pytest.mark.parametrize("sphere", [False, True])
def test_the_automatic_penalty_separates_white_noise(sphere):
    pair = BlockModel(block_noise=0, white_noise=300).sample(np.random.default_rng(0))
    kept = run(pair.g1, pair.g2, trim="diffuse", sphere=sphere).kept
    noise = np.isin(pair.g2.names, list(pair.contamination))
    assert kept[~noise].mean() > 0.97
    assert kept[noise].mean() < 0.5


def test_distances_are_the_larger_of_two_mahalanobis_distances():
    found = run(trim="none")
    rows, columns, n1 = np.arange(0, 500, 50), np.arange(0, 900, 60), 500
    precisions = np.linalg.inv(found.joint.covariances)[found.joint.labels]
    first, second = found.alignment.positions1, found.alignment.positions2
    expected = [
        [max(mahalanobis(first[u], second[v], precisions[w]) for w in (u, n1 + v)) for v in columns]
        for u in rows
    ]
    np.testing.assert_allclose(distances(found, rows, columns), expected, atol=1e-5)


@pytest.mark.parametrize("count", [1, 20, 5000])
def test_nearest_is_a_stable_sort_of_the_distances(count):
    g1, g2 = (as_graph(nx.barabasi_albert_graph(n, 1, seed=n)) for n in (400, 500))  # Trees have many twins.
    found = run(g1, g2, trim="none", d1=3, k1=3)
    rows, columns = np.arange(400)[::-1], np.arange(7, 500)
    table = distances(found, rows, columns)
    order = np.argsort(table, axis=1, kind="stable")[:, :count]
    listed, lengths = nearest(found, rows, columns, count)
    np.testing.assert_array_equal(listed, columns[order])
    np.testing.assert_allclose(lengths, np.take_along_axis(table, order, axis=1), atol=1e-6)


def test_trimmed_vertices_are_placed_by_least_squares_on_their_kept_neighbours():
    found = run()
    positions, kept = found.alignment.positions2, found.kept
    expected = np.linalg.lstsq(positions[kept], PAIR.g2.pattern.toarray()[kept][:, ~kept])[0].T
    np.testing.assert_allclose(positions[~kept], expected, atol=1e-3)


def test_the_users_choices_and_seeds_overrule_the_trim():
    plain = run()
    out, inside = (np.flatnonzero(mask)[:2] for mask in (~plain.kept, plain.kept))
    names = PAIR.g2.names
    found = run(
        force_keep=[names[out[0]]], force_trim=[names[inside[0]]], seeds=[(PAIR.g1.names[0], names[out[1]])]
    )
    assert set(np.flatnonzero(found.kept != plain.kept)) == {*out, inside[0]}
    assert found.removed_by[inside[0]] == RemovedBy.USER
    assert found.alignment.method == "1 seed and optimal transport"


def test_another_match_and_an_extra_block_are_kept():
    runner_up = run().matching.candidates[1]
    extra = min(set(range(6)) - set(runner_up.blocks))
    found = run(block_match=runner_up.blocks, keep_blocks=[extra])
    assert found.matching.chosen == runner_up
    np.testing.assert_array_equal(found.kept, np.isin(found.blocks2, [*runner_up.blocks, extra]))


def test_a_change_reuses_earlier_stages_and_gives_what_a_fresh_run_gives(monkeypatch):
    choices = {"trim": "two-stage", "penalty": 0.12}
    fresh, cache, sizes = run(cache=StageCache(), **choices), StageCache(), []
    run(cache=cache, trim="two-stage", penalty=0.2)
    solve = stages.leading_eigenpairs
    monkeypatch.setattr(
        stages,
        "leading_eigenpairs",
        lambda a, *rest, **more: sizes.append(a.shape[0]) or solve(a, *rest, **more),
    )
    again = run(cache=cache, **choices)
    assert sizes == [len(again.model.vertices), again.kept.sum()]
    np.testing.assert_array_equal(distances(again, np.arange(9)), distances(fresh, np.arange(9)))
    assert run(cache=cache, **choices).joint is again.joint
    assert run(cache=cache, random_seed=1, **choices).embedding1 is not again.embedding1


@pytest.mark.parametrize("trim", TRIMS)
def test_progress_rises_to_one_and_a_cancelled_run_spoils_nothing(trim):
    graph, shares, cache = as_graph(nx.karate_club_graph()), [], StageCache()
    whole = run(graph, graph, StageCache(), Progress(lambda _, share: shares.append(share)), trim=trim)
    assert np.diff(shares).min() > -1e-9
    assert shares[-1] == pytest.approx(1)

    def cancel(_, share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        run(graph, graph, cache, Progress(cancel), trim=trim)
    np.testing.assert_array_equal(run(graph, graph, cache, trim=trim).joint.centres, whole.joint.centres)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"trim": "none"}, "aligned by their block centres"),
        ({"trim": "diffuse", "keep_blocks": [0]}, "were not used"),
        ({"trim": "none", "seeds": PAIR.truth[:5], "block_match": (1, 0)}, "was not used"),
        ({"g2": PAIR.g1}, "fewest blocks allowed"),
        ({"k2": 1}, "no more blocks than the 1"),
    ],
)
def test_fallbacks_are_reported(choices, words):
    assert any(words in warning for warning in run(**choices).warnings)


SMALL = as_graph(nx.star_graph(4))


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"g1": SMALL, "d1": 6}, "d1 is 6, but G1 has only 5"),
        ({"g2": SMALL, "d1": 6}, "d1 is 6, but G2 has only 5"),
        ({"g2": SMALL, "k2": 6}, "k2 is 6, but G2 has only 5"),
        ({"g1": SMALL, "k1": 3}, "G1 has room for only 2"),
        ({"g2": SMALL, "k1": 3}, "G2 has room for only 2"),
        ({"d2": 300}, "the limit is 256"),
        ({"k1": 3, "k2": 2}, "k2 at least k1"),
        ({"block_match": (0, 6)}, "one of G2's 6"),
        ({"keep_blocks": [6]}, "G2 has only 6"),
        ({"trim": "diffuse", "penalty": 1e-7}, "Raise it"),
        ({"force_trim": PAIR.g2.names}, "No vertex of G2 is left"),
        ({"force_keep": ["nobody"]}, "no vertex named"),
    ],
)
def test_settings_that_cannot_be_met_are_refused(choices, words):
    with pytest.raises(InputError, match=words):
        run(**choices)


AWKWARD = [
    as_graph(network)
    for network in (
        nx.path_graph(2),
        nx.empty_graph(4),
        nx.star_graph(30),
        nx.complete_graph(12),
        nx.complete_bipartite_graph(5, 9),
        nx.disjoint_union_all([nx.cycle_graph(3)] * 6 + [nx.empty_graph(9)]),
        nx.karate_club_graph(),
    )
]


def assert_sound(found, g1, g2):
    table = distances(found, np.arange(g1.vertex_count))
    assert table.shape == (g1.vertex_count, g2.vertex_count)
    assert np.isfinite(table).all()
    assert found.kept.any()


@pytest.mark.parametrize("trim", TRIMS)
def test_automatic_settings_cope_with_awkward_graphs(trim):
    for g1, g2 in product(AWKWARD, AWKWARD):
        assert_sound(run(g1, g2, trim=trim), g1, g2)


@hypothesis_settings(derandomize=True, max_examples=120, deadline=None)
@given(
    st.lists(st.tuples(st.integers(3, 14), st.floats(0, 1), st.integers(0, 99)), min_size=2, max_size=2),
    st.builds(
        Settings,
        trim=st.sampled_from(TRIMS),
        sphere=st.booleans(),
        alignment=st.sampled_from(["orthogonal", "indefinite"]),
        elbow=st.integers(1, 4),
        seeds=st.sampled_from([(), (("v0", "v1"),)]),
    ),
    st.dictionaries(st.sampled_from(["d1", "d2", "k1", "k2"]), st.integers(1, 5)),
)
def test_small_graphs_run_or_name_the_setting_at_fault(shapes, automatic, numbers):
    g1, g2 = (as_graph(nx.gnp_random_graph(*shape)) for shape in shapes)
    try:
        assert_sound(run_spectral(g1, g2, replace(automatic, **numbers), SILENT, StageCache()), g1, g2)
    except InputError as error:
        assert str(error)[:2] in numbers
