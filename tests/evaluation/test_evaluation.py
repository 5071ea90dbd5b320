import math

import numpy as np
import pytest

import vncore
from vncore.reporting.evaluation import Evaluation, evaluate
from vncore.reporting.labels import precision_by_label
from vncore.simulation import BlockModel


@pytest.fixture(scope="module")
def pair():
    return BlockModel(sizes=(50, 30), white_noise=20).sample(np.random.default_rng(0))


@pytest.fixture(scope="module")
def result(pair):
    return vncore.nominate(
        pair.g1,
        pair.g2,
        trim="diffuse",
        refine=False,
        d1=2,
        d2=2,
        k1=2,
        k2=2,
        penalty=0.2,
        seeds=pair.truth[:4],
    )


def test_figures_from_known_ranks():
    evaluation = Evaluation((), np.array([1, 2, 4, 4]), 4, (), (), math.nan, 0.5)
    assert evaluation.curve(5).tolist() == [0.25, 0.5, 0.5, 1, 1]
    assert evaluation.chance(5).tolist() == [0.25, 0.5, 0.75, 1, 1]
    assert evaluation.scores() == {
        "hits@1": 0.25,
        "hits@5": 1,
        "hits@20": 1,
        "mean reciprocal rank": 0.5,
        "trim recall": 0.5,
    }


def test_ranks_are_places_in_the_lists_and_seeds_are_not_scored(pair, result):
    place = {(row.query, row.candidate): row.rank for row in result.nominations()}
    evaluation = evaluate(result, pair.truth)
    assert (evaluation.given, evaluation.pairs) == (pair.truth[:4], pair.truth[4:])
    assert evaluation.ranks.tolist() == [place[row] for row in pair.truth[4:]]
    assert {b for _, b in evaluation.pairs} & set(result.contamination), (
        "a trimmed counterpart must be among them"
    )


def test_the_trim_is_scored_by_the_truth_or_by_given_names(pair, result):
    trimmed = set(result.contamination)
    caught = len(trimmed & pair.contamination)
    evaluation = evaluate(result, pair.truth)
    assert (evaluation.trim_precision, evaluation.trim_recall) == (caught / len(trimmed), caught / 20)
    named = evaluate(result, pair.truth, result.contamination[:2])
    assert (named.trim_precision, named.trim_recall) == (2 / len(trimmed), 1)


def test_rows_naming_absent_vertices_are_reported(pair, result):
    evaluation = evaluate(result, [*pair.truth, pair.truth[9], ("a01", "gone"), ("ghost", "b001")])
    assert evaluation.absent == (("a01", "gone"), ("ghost", "b001")) and len(evaluation.ranks) == 76
    assert "2 of the truth's rows" in evaluation.describe()[-1]


def test_a_truth_that_scores_nothing(pair, result):
    with pytest.raises(vncore.InputError, match="swapped"):
        evaluate(result, [(b, a) for a, b in pair.truth])
    assert evaluate(result, pair.truth[:4]).describe()[0] == "No true pair is scored."


def test_precision_by_label_against_a_direct_count(pair, result):
    label1, label2 = (dict(zip(g.names, g.attributes["block"], strict=True)) for g in (pair.g1, pair.g2))
    found = precision_by_label(result, "block", 500)
    for label, size in [("1", 50), ("2", 30)]:
        alike = [
            label2[row.candidate] == label for row in result.nominations(top=35) if label1[row.query] == label
        ]
        assert found[label].curve[34] == pytest.approx(np.mean(alike))
        assert found[label].curve[-1] == found[label].chance == size / 100
    with pytest.raises(vncore.InputError, match='G1 has no attribute "noise"'):
        precision_by_label(result, "noise")
