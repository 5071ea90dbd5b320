import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vncore.pipeline import run_pipeline
from vncore.reporting.trim_stages import trim_stages
from vncore.settings import Settings
from vncore.simulation import BlockModel
from vncore.views.shapes import ellipse
from vncore.views.values import group_values
from vncore.wording import natural_key


@pytest.fixture(scope="module")
def pair():
    return BlockModel(vertices=120, block_noise=60, white_noise=20, rho=0.95).sample(np.random.default_rng(1))


def test_the_ellipse_holds_95_percent_of_a_gaussian():
    points = np.random.default_rng(0).multivariate_normal([3, -1], [[4, 1.5], [1.5, 1]], 20_000)
    centre, outline = ellipse(points)
    sides, offsets = np.diff(outline, axis=0), points[:, None] - outline[:-1]
    turns = sides[:, 0] * offsets[..., 1] - sides[:, 1] * offsets[..., 0]
    assert ((turns > 0).all(axis=1) | (turns < 0).all(axis=1)).mean() == pytest.approx(0.95, abs=0.01)
    assert centre == pytest.approx([3, -1], abs=0.05)


def test_the_ellipse_of_one_point_is_that_point():
    assert np.array_equal(np.unique(ellipse(np.array([[1.0, 2.0]]))[1], axis=0), [[1, 2]])


@pytest.mark.parametrize(
    ("values", "labels", "places"),
    [
        (["10", "", "9"], ["9", "10"], [1, -1, 0]),
        (list("123456"), ["1 to 2", "3 to 4", "5 to 6"], [0, 0, 1, 1, 2, 2]),
        (list("bbaacd"), ["a", "b", "2 other values"], [1, 1, 0, 0, 2, 2]),
    ],
)
def test_attribute_values_are_grouped(values, labels, places):
    found, where = group_values(values, 3)
    assert (found, where.tolist()) == (labels, places)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.sampled_from(["", "nan", "x"]) | st.floats(-9, 9).map(str), max_size=30), st.integers(2, 8)
)
def test_every_value_gets_one_of_few_labels(values, most):
    labels, places = group_values(values, most)
    assert len(labels) <= most and set(places[places >= 0]) == set(range(len(labels)))
    assert (places < 0).tolist() == [not value for value in values]


@pytest.mark.parametrize("refine", [False, True])
@pytest.mark.parametrize("trim", ["two-stage", "degree", "none"])
def test_the_stages_add_up_to_the_outcome(pair, trim, refine):
    forced = {"force_trim": [pair.truth[0][1]], "force_keep": sorted(pair.contamination)[:2]}
    result = run_pipeline(pair.g1, pair.g2, Settings(trim=trim, refine=refine, d1=2, k1=2, **forced))
    *stages, outcome = trim_stages(result)
    gone = np.zeros(200, dtype=bool)
    for stage in stages:
        if not stage.advisory:
            gone = (gone | stage.removed) & ~stage.restored
    assert np.array_equal(gone, outcome.removed)
    assert sorted(np.array(result.g2.names)[gone]) == list(result.contamination)


def test_a_preview_spares_what_the_run_spares(pair):
    choices = Settings(trim="diffuse", refine=False, seeds=pair.truth[:3], force_keep=[pair.truth[5][1]])
    result = run_pipeline(pair.g1, pair.g2, choices)
    same = trim_stages(result, result.spectral.diffuse.penalty)[0].removed
    assert np.array_equal(same, trim_stages(result)[0].removed)
    assert trim_stages(result, 1e-12)[0].removed.sum() == 200 - 4


def test_names_sort_as_people_count():
    assert sorted(["v10", "V2", "v1", "100", "9"], key=natural_key) == ["9", "100", "v1", "V2", "v10"]
