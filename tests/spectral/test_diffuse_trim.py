import numpy as np

from vncore.spectral.kmeans import kmeans, nearest_centre
from vncore.spectral.trimming.diffuse import robust_kmeans


def test_robust_centres_ignore_noise_that_drags_plain_ones():
    rng = np.random.default_rng(0)
    truth = np.array([[0.0, 0], [1, 0]])
    signal = np.repeat(truth, [150, 100], axis=0) + 0.04 * rng.normal(size=(250, 2))
    points = np.vstack([signal, rng.uniform(2, 8, (150, 2))])
    centres = robust_kmeans(points, 2, 0.2, rng)
    np.testing.assert_allclose(centres, truth, atol=0.02)
    assert (nearest_centre(points, centres)[1] < 0.2).tolist() == [True] * 250 + [False] * 150
    assert kmeans(points, 2, rng, restarts=3).max() > 4
