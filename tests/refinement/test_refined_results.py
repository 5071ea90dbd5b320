"""Whole runs on renamed, shuffled graphs whose answer is known."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from vncore.errors import Cancelled, InputError
from vncore.graph import Graph
from vncore.pipeline import run_pipeline
from vncore.refinement.cost import memory_needed
from vncore.runtime import machine, threads
from vncore.runtime.cache import StageCache
from vncore.settings import TRIMS, Settings
from vncore.simulation import BlockModel, HeavyTailedModel

PLAIN = Settings()


def firsts(result):
    return {row.query: row for row in result.nominations(top=1)}


def hits(result, truth):
    first = firsts(result)
    return np.mean([first[a].candidate == b for a, b in dict(truth).items()])


def listed(result, **options):
    return list(result.nominations(**options))


@pytest.fixture(scope="module")
def solved(make_pair, social):
    g1, g2, truth = make_pair(social, edges_kept=0.92)
    return g1, g2, truth, run_pipeline(g1, g2, PLAIN)


def test_the_papers_simulation_is_solved_and_its_noise_named():
    pair = BlockModel(block_noise=400, rho=0.7).sample(np.random.default_rng(0))
    result = run_pipeline(pair.g1, pair.g2, PLAIN)
    assert hits(result, pair.truth) >= 0.99
    assert result.verdict.level == "strong"
    assert set(result.contamination) == pair.contamination
    assert result.refinement.starts[0].name == "model trimming"
    wrongly_trimmed = {result.g2.names[v] for v in np.flatnonzero(~result.spectral.kept)} - pair.contamination
    assert {row.candidate for row in firsts(result).values() if row.status == "readmitted"} == wrongly_trimmed


@pytest.mark.parametrize("matrix", [((0.5, 0.2), (0.2, 0.5)), ((0.1, 0.6), (0.6, 0.25))])
def test_identical_blocks_and_negative_eigenvalues(matrix):
    model = BlockModel(block_matrix=matrix, sizes=(120, 120), block_noise=120, rho=0.8)
    pair = model.sample(np.random.default_rng(1))
    assert hits(run_pipeline(pair.g1, pair.g2, PLAIN), pair.truth) >= 0.99


def test_a_named_trim_readmits_the_counterparts_it_dropped(solved):
    g1, g2, truth, _ = solved
    result = run_pipeline(g1, g2, Settings(trim="diffuse", penalty=0.3))
    dropped = {result.g2.names[v] for v in np.flatnonzero(~result.spectral.kept)}
    assert len(dropped) >= 5
    assert hits(result, truth) >= 0.95
    assert {row.candidate for row in firsts(result).values() if row.status == "readmitted"} == dropped


def test_the_sparse_route_matches_and_says_that_it_was_used():
    pair = HeavyTailedModel(vertices=2_000).sample(np.random.default_rng(2))
    result = run_pipeline(pair.g1, pair.g2, PLAIN)
    assert result.refinement.route == "sparse"
    assert any("too large to score every pair" in warning for warning in result.warnings)
    assert hits(result, pair.truth) >= 0.98
    assert len(pair.contamination.intersection(result.contamination)) >= 0.95 * len(pair.contamination)


@pytest.mark.parametrize(
    "model",
    [BlockModel(sizes=(80, 80), block_noise=80, rho=0.0), HeavyTailedModel(vertices=300, related=False)],
)
def test_unrelated_graphs_get_no_confident_nominee(model):
    pair = model.sample(np.random.default_rng(3))
    result = run_pipeline(pair.g1, pair.g2, PLAIN)
    assert result.verdict.level == "none"
    assert "known pairs" in result.verdict.advice
    assert result.nominations(top=1).confidence.max() < 0.5
    assert result.contamination == ()


def test_vertices_without_a_counterpart_get_no_confident_nominee(make_pair):
    whole = nx.barabasi_albert_graph(260, 8, seed=4)
    order = np.random.default_rng(4).permutation(260).tolist()
    g1, g2, truth = make_pair(whole.subgraph(order[25:]), whole.subgraph(order[:-25]), edges_kept=0.95)
    result = run_pipeline(g1, g2, PLAIN)
    assert hits(result, truth) >= 0.95
    assert max(row.confidence for name, row in firsts(result).items() if name not in truth) < 0.9


def test_a_larger_g1_works_too(make_pair, social):
    g1, g2, truth = make_pair(social, social.subgraph(range(130)))
    assert hits(run_pipeline(g1, g2, PLAIN), truth) >= 0.95


@pytest.mark.parametrize("leaves", [4, 40])
def test_twins_share_their_confidence(make_pair, social, leaves):
    graph = social.copy()
    graph.add_edges_from((0, 1000 + leaf) for leaf in range(leaves))
    g1, g2, _ = make_pair(graph)
    twins = {name for name, degree in zip(g2.names, g2.degrees, strict=True) if degree == 1}
    query = g1.names[int(g1.degrees.argmin())]
    rows = listed(run_pipeline(g1, g2, PLAIN), queries=[query])[:leaves]
    assert {row.candidate for row in rows} == twins
    assert len({row.confidence for row in rows}) == 1
    assert 0.5 / leaves < rows[0].confidence <= 1 / leaves


def test_a_decoy_copy_is_noticed_and_one_confirmation_settles_it(make_pair, social):
    rng = np.random.default_rng(5)
    both = nx.disjoint_union(social, social)
    both.add_edges_from(zip(rng.integers(160, size=30), rng.integers(160, 320, size=30), strict=True))
    g1, g2, truth = make_pair(social, both, edges_kept=0.97)
    result = run_pipeline(g1, g2, PLAIN)
    assert result.verdict.level != "strong"
    assert result.nominations(top=1).confidence.max() < 0.9

    hub = g1.names[int(g1.degrees.argmax())]
    settled = run_pipeline(g1, g2, Settings(confirmed=[(hub, truth[hub])]), previous=result)
    assert hits(settled, truth) >= 0.95
    assert settled.verdict.level == "strong"


@pytest.mark.parametrize("copy", [0, 160])
def test_confirming_a_minor_vertex_picks_its_copy_whichever_was_ahead(make_pair, social, copy):
    both = nx.relabel_nodes(nx.disjoint_union(social, social), lambda node: (node + copy) % 320)
    g1, g2, truth = make_pair(social, both, edges_kept=0.97)
    minor = g1.names[int(g1.degrees.argmin())]
    assert hits(run_pipeline(g1, g2, Settings(confirmed=[(minor, truth[minor])])), truth) >= 0.95


def test_weights_of_any_scale_count_and_can_be_switched_off(make_pair):
    rng = np.random.default_rng(6)
    first = nx.complete_graph(40)
    nx.set_edge_attributes(first, {edge: rng.lognormal() for edge in first.edges}, "weight")
    second = nx.Graph((a, b, {"weight": 1e6 * w**3}) for a, b, w in first.edges(data="weight"))
    g1, g2, truth = make_pair(first, second)
    assert hits(run_pipeline(g1, g2, PLAIN), truth) == 1
    blind = run_pipeline(g1, g2, Settings(use_weights=False))
    assert blind.verdict.level == "none"
    assert hits(blind, truth) < 0.2


def test_seeds_unlock_a_graph_that_has_no_other_handle(make_pair):
    g1, g2, truth = make_pair(nx.random_regular_graph(6, 200, seed=7))
    seeds = list(truth.items())[:10]
    result = run_pipeline(g1, g2, Settings(seeds=seeds))
    assert hits(result, truth) >= 0.95
    assert [firsts(result)[a].confidence for a, _ in seeds] == [1] * 10


def test_equal_names_are_no_evidence():
    ring = Graph.from_edges([f"v{i}" for i in range(60)], np.arange(60), (np.arange(60) + 1) % 60)
    result = run_pipeline(ring, ring, PLAIN)
    assert hits(result, {name: name for name in ring.names}) < 0.1
    assert result.verdict.level == "none"


def test_neither_row_order_nor_threads_nor_the_cache_change_the_list(solved, monkeypatch):
    g1, g2, _, result = solved
    rng, cache = np.random.default_rng(8), StageCache()
    g1, g2 = (g.subgraph(rng.permutation(g.vertex_count)) for g in (g1, g2))
    monkeypatch.setattr(threads, "thread_count", lambda: 3)
    run_pipeline(g1, g2, Settings(trim="model", refine=False), cache=cache)
    assert listed(run_pipeline(g1, g2, PLAIN, cache=cache), top=20) == listed(result, top=20)


@pytest.mark.parametrize("refine", [True, False])
def test_short_lists_ranks_and_the_combined_list_follow_the_full_lists(solved, refine):
    g1, g2, _, result = solved
    if not refine:
        result = run_pipeline(g1, g2, Settings(trim="model", refine=False))
    queries = g1.names[:6]
    full = listed(result, queries=queries)
    assert [sorted(r.candidate for r in full if r.query == q) for q in queries] == [sorted(g2.names)] * 6
    for top in (1, 5, 45):
        assert listed(result, queries=queries, top=top) == [row for row in full if row.rank <= top]
    assert result.ranks((r.query, r.candidate) for r in full).tolist() == [row.rank for row in full]
    best = {name: max(r.score for r in full if r.candidate == name) for name in g2.names}
    assert {row.candidate: row.score for row in listed(result, queries=queries, combine=True)} == best


def test_confidences_are_chances(solved):
    lists = solved[3].nominations()
    chances = np.zeros((160, 160))
    chances[lists.query, lists.candidate] = lists.confidence
    assert chances.sum(axis=1).max() <= 1
    assert chances.sum(axis=0).max() <= 1.02
    assert (np.diff(lists.confidence.reshape(160, 160), axis=1) <= 0).all()


def test_evidence_lists_the_neighbours_that_agree(solved):
    g1, g2, truth, result = solved
    query = g1.names[int(g1.degrees.argmax())]
    around1 = {g1.names[v] for v in g1.neighbours(g1.index[query])}
    around2 = {g2.names[v] for v in g2.neighbours(g2.index[truth[query]])}
    evidence = result.evidence(query, truth[query])
    assert set(evidence.agreeing) == {(a, truth[a]) for a in around1 if truth[a] in around2}
    assert {a for a, _ in evidence.agreeing + evidence.only_query} == around1
    assert {b for _, b in evidence.agreeing + evidence.only_candidate} == around2


def test_a_rejection_removes_the_pair_and_leaves_confident_others_alone(solved):
    g1, g2, truth, result = solved
    query = g1.names[0]
    settings = Settings(rejected=[(query, truth[query])])
    after = run_pipeline(g1, g2, settings, previous=result)
    assert "spectral" not in after.timings
    assert {row.candidate for row in listed(after, queries=[query])} == set(g2.names) - {truth[query]}
    assert firsts(after)[query].confidence < 0.5
    sure = [name for name, row in firsts(result).items() if row.confidence >= 0.9 and name != query]
    for now, then in zip(
        listed(after, queries=sure, top=1), listed(result, queries=sure, top=1), strict=True
    ):
        assert (now.candidate, now.confidence) == (then.candidate, then.confidence)
    assert listed(after, top=5) == listed(run_pipeline(g1, g2, settings), top=5)
    assert listed(run_pipeline(g1, g2, PLAIN, previous=after), top=5) == listed(result, top=5)


def test_confirming_one_twin_settles_the_other(make_pair, social):
    graph = social.copy()
    graph.add_edges_from((hub, twin) for hub in (0, 1, 2) for twin in (1000, 1001))
    g1, g2, truth = make_pair(graph)
    one, other = (g1.names[v] for v in np.flatnonzero(g1.degrees == 3))
    before = run_pipeline(g1, g2, PLAIN)
    assert firsts(before)[other].confidence == pytest.approx(0.5, abs=0.02)
    after = firsts(run_pipeline(g1, g2, Settings(confirmed=[(one, truth[one])]), previous=before))
    assert (after[one].candidate, after[one].confidence) == (truth[one], 1)
    assert after[other].candidate == truth[other]
    assert after[other].confidence >= 0.9


def test_a_vertex_forced_out_is_nobodys_nominee(solved):
    g1, g2, truth, _ = solved
    query = g1.names[0]
    rows = listed(run_pipeline(g1, g2, Settings(force_trim=[truth[query]])), queries=[query])
    assert (rows[-1].candidate, rows[-1].status, rows[-1].confidence) == (truth[query], "trimmed", 0)


@pytest.mark.parametrize("trim", TRIMS)
@pytest.mark.parametrize(
    ("first", "second"),
    [
        (nx.path_graph(3), nx.path_graph(4)),
        (nx.star_graph(9), nx.complete_graph(5)),
        (nx.disjoint_union(nx.cycle_graph(5), nx.empty_graph(4)), nx.complete_bipartite_graph(6, 6)),
    ],
)
def test_degenerate_graphs_give_complete_and_modest_lists(make_pair, first, second, trim):
    g1, g2, _ = make_pair(first, second)
    lists = run_pipeline(g1, g2, Settings(trim=trim)).nominations()
    assert len(lists) == len(first) * len(second)
    assert np.isfinite(lists.score).all()
    assert lists.confidence.max() < 0.9


def test_progress_only_rises_and_cancel_lands_anywhere(solved):
    g1, g2, *_ = solved
    shares = []
    run_pipeline(g1, g2, PLAIN, lambda _, share: shares.append(share))
    assert shares == sorted(shares)
    assert shares[-1] == 1
    for limit in (0.1, 0.3, 0.7):

        def cancel(_, share, limit=limit):
            if share >= limit:
                raise Cancelled

        with pytest.raises(Cancelled):
            run_pipeline(g1, g2, PLAIN, cancel)


def test_a_job_too_large_for_memory_is_refused_with_a_remedy(solved, monkeypatch):
    g1, g2, *_ = solved
    monkeypatch.setattr(machine, "memory_available", lambda: memory_needed(g1, g2, refine=False))
    with pytest.raises(InputError, match=r"needs about .*--no-refine"):
        run_pipeline(g1, g2, PLAIN)
    assert run_pipeline(g1, g2, replace(PLAIN, refine=False)).verdict is None


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"seeds": [("a", "x"), ("a", "y")]}, "paired with both"),
        ({"confirmed": [("a", "x")], "rejected": [("a", "x")]}, "both known and rejected"),
        ({"seeds": [("a", "x")], "force_trim": ["x"]}, "forced out"),
        ({"seeds": ["ab"]}, "give pairs"),
        ({"refine": "no"}, "True or False"),
        ({"d1": 0}, "d1 is 0"),
        ({"penalty": float("nan")}, "penalty"),
    ],
)
def test_contradictory_settings_are_named(choices, message):
    with pytest.raises(InputError, match=message):
        Settings(**choices)


def test_a_mapping_and_a_lone_name_are_taken_as_meant():
    settings = Settings(seeds={"ab": "cd"}, force_trim="12")
    assert (settings.seeds, settings.force_trim) == ((("ab", "cd"),), ("12",))


def test_a_list_can_be_sliced(solved):
    lists = solved[3].nominations(top=2)
    assert list(lists[1:4]) == [lists[1], lists[2], lists[3]]
