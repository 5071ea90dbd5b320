from dataclasses import replace

import numpy as np
import pytest

import vncore
from vncore.graph import Graph
from vncore.reporting import places
from vncore.reporting.evaluation import evaluate
from vncore.result import Result

SIZE = 1500


@pytest.fixture(scope="module")
def hopeless():
    """An unrefined run on unrelated graphs, and a truth that has pairs at every depth."""
    rng = np.random.default_rng(0)
    g1, g2 = (
        Graph.from_edges([f"{side}{v}" for v in range(SIZE)], *rng.integers(SIZE, size=(2, 8 * SIZE)))
        for side in "ab"
    )
    result = vncore.nominate(g1, g2, refine=False, trim="none", d1=2, d2=2, k1=1, k2=1, seeds={"a0": "b0"})
    truth = {f"a{v}": f"b{v}" for v in range(SIZE)}
    for rank in range(1, 26):
        truth[f"a{rank}"] = result.nominations([f"a{rank}"], top=rank)[rank - 1].candidate
    rejected = [("a22", row.candidate) for row in result.nominations(["a22"], top=5)]
    return replace(result, settings=replace(result.settings, rejected=rejected)), truth.items()


def test_a_large_evaluation_ranks_only_a_sample_in_full_and_says_so(hopeless, monkeypatch):
    exact, ranked, ranks = evaluate(*hopeless), [], Result.ranks
    monkeypatch.setattr(places, "MOST_COMPARISONS", 0)
    monkeypatch.setattr(Result, "ranks", lambda result, pairs: ranked.extend(pairs) or ranks(result, pairs))
    quick = evaluate(*hopeless, may_estimate=True)
    assert np.array_equal(np.minimum(quick.ranks, 21), np.minimum(exact.ranks, 21)) and exact.hits(20) > 0.01
    assert quick.mean_reciprocal_rank == pytest.approx(exact.mean_reciprocal_rank, abs=0.002)
    assert len(ranked) <= 200 and quick.estimated == (exact.ranks > 20).sum() - len(ranked)
    assert "estimate" in " ".join(quick.describe()) and "estimate" not in " ".join(exact.describe())


def test_an_evaluation_reports_progress_and_can_be_cancelled(hopeless):
    def stop(activity, share):
        raise vncore.Cancelled

    with pytest.raises(vncore.Cancelled):
        vncore.evaluate(*hopeless, progress=stop)
