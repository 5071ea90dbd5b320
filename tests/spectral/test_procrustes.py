import numpy as np
import pytest
from scipy.linalg import expm, orthogonal_procrustes

from vncore.spectral.procrustes import find_transform


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_enough_anchors_give_the_procrustes_solution(rng):
    anchors = tuple(rng.normal(size=(2, 6, 3)))
    transform, transported = find_transform(anchors, anchors, None, rng)
    np.testing.assert_allclose(transform, orthogonal_procrustes(*anchors)[0], atol=1e-10)
    assert not transported


def test_an_indefinite_transform_is_recovered(rng):
    signs, skew = np.array([1.0, -1, 1, -1]), 0.3 * rng.normal(size=(4, 4))
    truth = expm(signs[:, None] * (skew - skew.T)) * [1, -1, 1, 1]
    points = rng.normal(size=(8, 4))
    transform, _ = find_transform((points, points @ truth), (points, points @ truth), signs, rng)
    np.testing.assert_allclose(transform, truth, atol=1e-6)


def test_an_indefinite_fit_stays_in_its_group_with_few_anchors(rng):
    signs = np.array([1.0, 1, -1, 1, -1])
    transform, _ = find_transform(
        tuple(rng.normal(size=(2, 2, 5))), tuple(rng.normal(size=(2, 50, 5))), signs, rng
    )
    np.testing.assert_allclose((transform.T * signs) @ transform, np.diag(signs), atol=1e-8)


@pytest.mark.parametrize("seed", range(3))
def test_transport_settles_what_one_anchor_leaves_free(seed):
    rng = np.random.default_rng(seed)
    truth = np.linalg.qr(rng.normal(size=(4, 4)))[0]
    cloud = rng.exponential(size=(300, 4)) * [4, 3, 2, 1]
    other = rng.permutation(cloud) @ truth + 0.05 * rng.normal(size=cloud.shape)
    anchor = cloud.mean(axis=0, keepdims=True)
    transform, transported = find_transform((anchor, anchor @ truth), (cloud, other), None, rng)
    assert transported
    np.testing.assert_allclose(transform, truth, atol=0.05)
