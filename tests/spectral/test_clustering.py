import csv

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score
from sklearn.mixture import GaussianMixture

from vncore.spectral.clustering import SAMPLE_SIZE, distinct_positions, fit_mixture
from vncore.spectral.em import COVARIANCE_TYPES, MixtureFitter

CENTRES = np.array([[0.0, 0, 0], [9, 0, 3], [0, 9, 6]])


def blobs(sizes, spread=1.0):
    labels = np.repeat(np.arange(len(sizes)), sizes)
    return CENTRES[labels] + spread * np.random.default_rng(0).normal(size=(len(labels), 3)), labels


@pytest.mark.parametrize("kind", COVARIANCE_TYPES)
def test_em_reaches_the_same_fit_as_scikit_learn(kind):
    points, labels = blobs([150, 100, 60], spread=np.array([2.0, 3, 1]))
    ours = MixtureFitter(points, 1e-6).fit(np.eye(3)[labels].T, kind, 1e-12, 2000)
    theirs = GaussianMixture(
        3, covariance_type=kind, tol=1e-12, max_iter=2000, means_init=CENTRES, random_state=0
    ).fit(points)
    assert ours.bic == pytest.approx(theirs.bic(points), abs=1e-3)
    np.testing.assert_allclose(ours.means, theirs.means_, atol=1e-3)
    np.testing.assert_allclose(ours.responsibilities.T, theirs.predict_proba(points), atol=1e-3)


@pytest.mark.parametrize("scale", [1, 40])
def test_bic_finds_the_clusters_largest_first(scale):
    points, labels = blobs(np.array([50, 120, 80]) * scale)
    assert (len(points) > SAMPLE_SIZE) == (scale > 1)
    found = fit_mixture(points, range(1, 10), np.random.default_rng(0))
    np.testing.assert_array_equal(found.labels, np.array([2, 0, 1])[labels])
    np.testing.assert_allclose(found.centres, CENTRES[[1, 2, 0]], atol=0.4)
    assert found.automatic


def test_bic_finds_the_covariance_type():
    points, _ = blobs([200, 200])
    sheared = points @ np.array([[1, 0.9, 0], [0, 0.3, 0], [0, 0, 2]])
    assert fit_mixture(sheared, 2, np.random.default_rng(0)).covariance_type == "tied"


def test_the_count_stays_within_its_range():
    points, _ = blobs([60, 60, 60])
    counts = [
        fit_mixture(points, wanted, np.random.default_rng(0)).count
        for wanted in (range(5, 9), range(1, 3), 4)
    ]
    assert counts == [5, 2, 4]


def test_points_left_out_of_the_fit_are_labelled_without_moving_the_centres():
    points, _ = blobs([60, 50])
    found = fit_mixture(
        np.vstack([points, [900, 0, 300]]), 2, np.random.default_rng(0), fitted=np.arange(110)
    )
    np.testing.assert_allclose(found.centres, CENTRES[:2], atol=0.5)
    assert len(found.labels) == 111


def test_coinciding_points_make_one_cluster_each():
    points, labels = blobs([30, 20, 10], spread=1e-13)
    assert distinct_positions(points) == 3
    np.testing.assert_array_equal(fit_mixture(points, range(1, 10), np.random.default_rng(0)).labels, labels)


def test_as_accurate_as_mclust(shared_data):
    with (shared_data / "mclust" / "expected.csv").open() as file:
        cases = list(csv.DictReader(file))
    gains = []
    for case in cases:
        table = np.loadtxt(shared_data / "mclust" / case["file"], delimiter=",", skiprows=1)
        found = fit_mixture(table[:, :-1], range(1, 10), np.random.default_rng(0))
        gains.append(adjusted_rand_score(table[:, -1], found.labels) - float(case["mclust_ari"]))
    assert np.mean(gains) >= 0
